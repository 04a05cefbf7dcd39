"""The bound from prices on words, which approaches that of the linear relaxation."""

import math

import numpy as np

from mcsp.clock import Clock
from mcsp.engine.certificate import certify
from mcsp.engine.descent import descend, new_descent
from mcsp.engine.graph import choose_cuts, crossings
from mcsp.engine.network import Network, build_network
from mcsp.engine.paths import Floats
from mcsp.engine.smoothing import Flow, new_flow
from mcsp.problem.strings import Ints, Strings, genome_starts
from mcsp.words.index import index_words, longest_affordable
from mcsp.words.readings import Readings

_TEMPERATURES = (0.2, 0.1, 0.05, 0.02, 0.01, 0.004, 0.0015, 0.0005)
_STEPS = 40  # at each temperature
_FEW_NODES, _NODES_PER_SYMBOL = 200_000, 12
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
    """A proven limit on the joins of any partition. It stops early if that shows `joins` to be the most."""
    allowance = min(max_edges, _FEW_NODES + _NODES_PER_SYMBOL * len(strings.codes))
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
    """Cool through the temperatures, sharing the time among them. Returns the best limit and the last prices."""
    flow = new_flow(network)
    prices = _first_prices(network, strings, flow)
    descent = new_descent(prices)
    per_call = min(_STEPS, 1 + _NODE_STEPS_PER_CALL // (len(network.take) + 1))
    most, pace = math.inf, 0.0
    for stage, temperature in enumerate(_TEMPERATURES):
        now = clock.elapsed()
        if clock.past(deadline - 3 * pace) or most < joins + 1:
            break
        # The first temperature has furthest to go.
        stage_end = now + (deadline - now) * (2 if stage == 0 else 1) / (len(_TEMPERATURES) - stage + (stage == 0))
        for step in range(0, _STEPS, per_call):
            before = clock.elapsed()
            descend(network, prices, temperature, flow, descent, per_call, step > 0)
            pace = (clock.elapsed() - before) / (per_call + (step == 0))
            if clock.past(stage_end - 1.5 * pace):
                break
        most = min(most, certify(network, prices).most_joins)
    return most, prices


def _first_prices(network: Network, strings: Strings, flow: Flow) -> Floats:
    """Prices that move worth to the shortest genome, as far as helps: the others have room to spare."""
    lengths = np.diff(genome_starts(strings))
    shares = (np.arange(strings.genomes) == lengths.argmin()) - 1 / strings.genomes
    shift = np.outer(network.word_gain, shares[1:].astype(np.float32)).ravel()
    if (lengths == lengths[0]).all():
        return np.zeros_like(shift)
    descent = new_descent(shift)
    best = min((0, 0.5, 0.9), key=lambda part: descend(network, shift * part, _TEMPERATURES[0], flow, descent, 0, False))
    return shift * best
