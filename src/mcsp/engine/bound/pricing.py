"""The Lagrangian bound from prices on words, which approaches the LP bound."""

import math

import numpy as np

from mcsp.engine.bound.certificate import certify
from mcsp.engine.bound.descent import descend, new_descent
from mcsp.engine.bound.network import Network, build_network
from mcsp.engine.bound.smoothing import new_flow
from mcsp.engine.graph import choose_cuts, crossings
from mcsp.problem.strings import Strings, genome_starts
from mcsp.runtime.arrays import Floats, Ints
from mcsp.runtime.clock import Clock
from mcsp.words.index import index_words, longest_affordable
from mcsp.words.readings import Readings

_TEMPERATURES = (0.2, 0.08, 0.03, 0.01, 0.004, 0.0015, 0.0005)
_STEPS, _FEWEST_STEPS = 40, 12  # at each temperature
_FEW_NODES, _NODES_PER_SYMBOL = 200_000, 12
_MANY_GENOMES = 16  # With this many, nearly every node has a price of its own, and takes three times the memory.
_LONGEST_WINDOW = 20
_NODE_STEPS_PER_CALL = 200_000


def open_circles(strings: Strings, readings: Readings) -> tuple[Ints, int]:
    """Where to open each record, and how many joins that may lose: one per cut that a word crosses."""
    if not strings.circular.any():
        return strings.record_start[:-1], 0
    crossed = crossings(strings, readings.longest[: len(strings.codes)])
    cuts = choose_cuts(strings, crossed)
    return cuts, int(np.count_nonzero(crossed[cuts[np.diff(strings.record_start) > 0]]))


def price_bound(
    strings: Strings, readings: Readings, max_edges: int, joins: int, clock: Clock, deadline: float
) -> float:
    """A proven upper bound on the joins of any partition. Stops early once it proves `joins` optimal."""
    per_symbol = _NODES_PER_SYMBOL if strings.genomes < _MANY_GENOMES else _NODES_PER_SYMBOL // 3
    allowance = min(max_edges, _FEW_NODES + per_symbol * len(strings.codes))
    longest = longest_affordable(strings, readings, allowance)
    if longest >= readings.longest.max():
        window = longest + 1
    elif longest >= 3:
        window = min(longest - 1, _LONGEST_WINDOW)
    else:
        return math.inf
    cuts, lost = open_circles(strings, readings)
    network = build_network(strings, index_words(strings, readings, 2, window + 1), cuts, window)
    return lost + lower_prices(network, strings, joins - lost, clock, deadline)[0]


def lower_prices(network: Network, strings: Strings, joins: int, clock: Clock, deadline: float) -> tuple[float, Floats]:
    """Descend at each temperature in turn, sharing the time. Returns the lowest bound and the last prices."""
    prices = _prices_for(network, best_shares(network, strings))
    drift = prices[:0]
    if not _equally_long(strings):
        drift = _prices_for(network, _shares_by_lean(strings, 1)) * math.sqrt(50 / len(strings.codes))
    flow, descent = new_flow(network), new_descent(prices, drift)
    per_call = min(_STEPS, 1 + _NODE_STEPS_PER_CALL // (len(network.take) + 1))
    # Prices that do not start at zero are good already, and steps at the highest temperature would spoil them.
    temperatures = list(_TEMPERATURES[1:] if prices.any() else _TEMPERATURES)
    most, pace = math.inf, 0.0
    while temperatures and most >= joins + 1 and not clock.past(deadline - 3 * pace):
        started, temperature = clock.elapsed(), temperatures.pop(0)
        for step in range(0, _STEPS, per_call):
            before = clock.elapsed()
            descend(network, prices, temperature, flow, descent, per_call, step > 0)
            pace = (clock.elapsed() - before) / (per_call + (step == 0))
            # The lowest temperatures add little, so they are dropped first when time is short.
            if len(temperatures) * _FEWEST_STEPS * pace > max(deadline - before, 0) and temperatures[-1] < 0.01:
                temperatures.pop()
            if clock.past(started + (deadline - started) / (len(temperatures) + 1) - 1.5 * pace):
                break
        most = min(most, certify(network, prices).most_joins)
    return most, prices


def _prices_for(network: Network, shares: Floats) -> Floats:
    """The prices under which each genome's edges are worth its share of their joins."""
    return np.outer(network.word_gain, shares[1:] - np.float32(1 / network.genomes)).ravel()


def _shares_by_lean(strings: Strings, lean: float) -> Floats:
    shortest = np.arange(strings.genomes) == np.diff(genome_starts(strings)).argmin()
    return ((1 - lean) / strings.genomes + lean * shortest).astype(np.float32)


def best_shares(network: Network, strings: Strings) -> Floats:
    """Each genome's initial share of a word's joins.

    Longer genomes have symbols that no partition covers, so the shortest limits the joins and may get a larger share.
    """

    def worth(lean: float) -> float:
        # With nearly equal lengths the worth hardly depends on the lean, so a small penalty favours equal shares.
        return certify(network, _prices_for(network, _shares_by_lean(strings, lean))).most_joins * (1 + 0.01 * lean)

    return _shares_by_lean(strings, 0 if _equally_long(strings) else min((0, 0.5, 1), key=worth))


def _equally_long(strings: Strings) -> bool:
    return np.ptp(np.diff(genome_starts(strings))) == 0
