"""The best path's worth, smoothed to T · log Σ exp(worth / T) over all paths, and its gradient in the prices."""

import math
from typing import NamedTuple

import numpy as np

from mcsp.compiled import routine
from mcsp.engine.lanes import choose, larger
from mcsp.engine.network import Network
from mcsp.engine.paths import Floats

_ONE = np.uint64(1)
_RESCALE = 2.0**16
_TINY = np.float32(1e-15)  # Added to flows, which would otherwise sink into slow subnormal numbers.


class Flow(NamedTuple):
    """Paths drawn in proportion to exp(worth / T)."""

    price: Floats  # per side
    use: Floats  # per side, how often a path is expected to use it
    taken: Floats  # per node, the chance that its move is taken
    level: np.ndarray  # per node, the paths from it sum to count × exp(level / T)
    count: Floats


def new_flow(network: Network) -> Flow:
    nodes = len(network.take)
    price, use = np.zeros((2, len(network.word_gain) * network.genomes), np.float32)
    return Flow(price, use, np.empty(nodes, np.float32), np.empty(nodes + 2), np.empty(nodes + 2, np.float32))


@routine
def smoothed_worth(network: Network, prices: Floats, temperature: float, flow: Flow, gradient: Floats) -> float:
    others = network.genomes - 1
    for word in range(len(network.word_gain)):
        total = np.float32(0)
        for other in range(others):
            flow.price[word * (others + 1) + 1 + other] = prices[word * others + other]
            total += prices[word * others + other]
        flow.price[word * (others + 1)] = -total
    worth = _sum_paths(network, temperature, flow)
    _send_flow(network, flow)
    for word in range(len(network.word_gain)):
        for other in range(others):
            gradient[word * others + other] = flow.use[word * (others + 1) + 1 + other] - flow.use[word * (others + 1)]
    return worth


@routine
def _half_to_the(power: float) -> float:
    """2 ** −power for power ≥ 0, to five digits, several times faster than the library's."""
    x = larger(np.float32(-power), np.float32(-45))
    whole = np.floor(x)
    rest = x - whole
    mantissa = np.float32(1) + rest * (
        np.float32(0.69304495) + rest * (np.float32(0.24128021) + rest * (np.float32(0.05224248) + rest * np.float32(0.01342668)))
    )
    return mantissa * np.int32((np.int32(whole) + 127) << 23).view(np.float32)


@routine
def _sum_paths(network: Network, temperature: float, flow: Flow) -> float:
    """Sum the paths from each node, and leave in `taken` the chance of taking its move once there."""
    nodes = np.uint64(len(network.take))
    share, halvings = np.float32(1 / network.genomes), 1 / (temperature * math.log(2))
    level, count = 0.0, np.float32(1)
    flow.level[nodes], flow.level[nodes + _ONE] = level, -1e18
    flow.count[nodes] = flow.count[nodes + _ONE] = count
    for step in range(nodes):
        node = nodes - _ONE - step
        if network.skip[node] != node + _ONE:
            level, count = flow.level[network.skip[node]], flow.count[network.skip[node]]
        landing = network.take[node]
        with_move = flow.level[landing] + (network.gain[node] * share + flow.price[network.side[node]])
        lead = np.float32((with_move - level) * halvings)
        discount = _half_to_the(abs(lead))
        taking = flow.count[landing] * choose(lead > 0, np.float32(1), discount)
        count = taking + count * choose(lead > 0, discount, np.float32(1))
        level = larger(with_move, level)
        flow.taken[node] = taking / count
        if count > _RESCALE:
            level, count = level + temperature * math.log(_RESCALE), count * np.float32(1 / _RESCALE)
        flow.level[node], flow.count[node] = level, count
    return level + temperature * math.log(count)


@routine
def _send_flow(network: Network, flow: Flow) -> None:
    arriving = flow.count
    for node in range(len(arriving)):
        arriving[node] = _TINY
    for side in range(len(flow.use)):
        flow.use[side] = 0
    passing = np.float32(1)
    for node in range(np.uint64(len(network.take))):
        here, chance = passing + arriving[node], flow.taken[node]
        taken, passing = here * chance, here * (np.float32(1) - chance)
        flow.taken[node] = taken
        flow.use[network.side[node]] += taken
        arriving[network.take[node]] += taken
        if network.skip[node] != node + _ONE:
            arriving[network.skip[node]] += passing
            passing = np.float32(0)
