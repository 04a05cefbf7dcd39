"""The best path's worth, smoothed to T · log Σ exp(worth / T) over all paths, and its gradient in the prices."""

import math
from typing import NamedTuple

import numpy as np

from mcsp.engine.bound.network import Network
from mcsp.engine.vectors import larger
from mcsp.runtime.arrays import Doubles, Floats, Integer, Real
from mcsp.runtime.compiled import routine

_ONE = np.uint64(1)
_BATCH = 64  # nodes; a count at most doubles at each, so it cannot overflow before it is rescaled
_RESCALE = 2.0**8
_POWER_OF_TWO = tuple(map(np.float32, (0.01342668, 0.05224248, 0.24128021, 0.69304495, 1)))  # 2 ** x on [0, 1]
_TINY = np.float32(1e-15)  # Added to flows, which would otherwise sink into slow subnormal numbers.


class Flow(NamedTuple):
    """The distribution over paths in which a path's probability is proportional to exp(worth / T)."""

    price: Floats  # per side
    use: Floats  # per side, how often a path is expected to use it
    taken: Floats  # per node, the chance that its move is taken
    level: Doubles  # per node: the sum of exp(worth / T) over the paths from it is `paths` × exp(level / T)
    paths: Floats


def new_flow(network: Network) -> Flow:
    nodes = len(network.take)
    price, use = np.zeros((2, len(network.word_gain) * network.genomes), np.float32)
    return Flow(price, use, np.empty(nodes, np.float32), np.empty(nodes + 2), np.empty(nodes + 2, np.float32))


@routine
def smoothed_worth(network: Network, prices: Floats, temperature: Real, flow: Flow, gradient: Floats) -> Real:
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
def _half_to_the(power: Real) -> Real:
    """2 ** −power for power ≥ 0, to five digits. Unlike the library's, it can be vectorised."""
    x = larger(-power, np.float32(-60))
    whole = np.floor(x)
    mantissa = np.float32(0)
    for coefficient in _POWER_OF_TWO:
        mantissa = mantissa * (x - whole) + coefficient
    return mantissa * np.int32((np.int32(whole) + 127) << 23).view(np.float32)


@routine
def _sum_paths(network: Network, temperature: Real, flow: Flow) -> Real:
    """Return the smoothed worth, and leave in `taken` the chance that a path which reaches a node takes its move."""
    nodes = len(network.take)
    flow.level[nodes], flow.level[nodes + 1] = 0.0, -1e18
    flow.paths[nodes] = flow.paths[nodes + 1] = 1
    for stop in range(nodes, 0, -_BATCH):
        first, end = np.uint64(max(stop - _BATCH, 0)), np.uint64(stop)
        _find_levels(network, flow, first, end)
        _count_paths(network, flow, first, end, np.float32(1 / (temperature * math.log(2))))
        if flow.paths[first] > _RESCALE:
            lift, shrink = temperature * math.log(flow.paths[first]), np.float32(1) / flow.paths[first]
            for node in range(first, end):
                flow.level[node] += lift
                flow.paths[node] *= shrink
    return flow.level[0] + temperature * math.log(flow.paths[0])


@routine
def _find_levels(network: Network, flow: Flow, first: Integer, end: Integer) -> None:
    """Set each node's level to the better of taking and skipping its move. `taken` gets taking minus skipping."""
    share, level = np.float32(1 / network.genomes), flow.level[end]
    for step in range(end - first):
        node = end - _ONE - step
        if network.skip[node] != node + _ONE:
            level = flow.level[network.skip[node]]
        with_move = flow.level[network.take[node]] + (network.gain[node] * share + flow.price[network.side[node]])
        flow.taken[node] = with_move - level
        flow.level[node] = level = larger(with_move, level)


@routine
def _count_paths(network: Network, flow: Flow, first: Integer, end: Integer, halvings: Real) -> None:
    """Add each node's path counts for taking and for skipping, discounting the one with the lower level."""
    for node in range(first, end):
        lead = flow.taken[node]
        discount = _half_to_the(abs(lead) * halvings)
        flow.taken[node] = np.float32(1) if lead > 0 else discount
        flow.paths[node] = discount if lead > 0 else np.float32(1)
    count = flow.paths[end]
    for step in range(end - first):
        node = end - _ONE - step  # type: ignore[assignment]
        if network.skip[node] != node + _ONE:
            count = flow.paths[network.skip[node]]
        flow.taken[node] *= flow.paths[network.take[node]]
        flow.paths[node] = count = flow.taken[node] + count * flow.paths[node]
    for node in range(first, end):
        flow.taken[node] /= flow.paths[node]


@routine
def _send_flow(network: Network, flow: Flow) -> None:
    arriving = flow.paths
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
