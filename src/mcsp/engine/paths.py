"""The search's first half: best paths through the genomes, and what each edge is worth to them."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from mcsp.compiled import Number, kernel, routine
from mcsp.engine.graph import Graph, Indices
from mcsp.engine.lanes import WIDTH, highest, larger, load, prefetch, smaller, spread, where_above

Floats = NDArray[np.float32]
FAR = np.float32(1e30)
_CAP = np.float32(1e3)
_ONE = np.uint64(1)
TILE = 1024  # edges; several short loops over a tile stay in the processor's cache


class State(NamedTuple):
    """One run's variables. Unless noted, each has an entry per edge."""

    gain: Floats  # the edge's share of its word's joins, with fixed noise to break ties
    message: Floats  # from the edge's word
    offer: Floats  # to the edge's word
    peak: Floats  # the highest belief since the last pruning
    overlapping: Indices  # the first earlier edge that overlaps this one
    margins: Floats  # per side, two numbers: the lowest offer that gets in, the highest that stays out


class Sweep(NamedTuple):
    """Working space for the edges from `first` to before `end`, which are those of whole genomes."""

    first: int
    end: int
    value: Floats  # an edge's margin, then its weight, then its belief: one array is less memory to go through
    ahead: NDArray[np.float64]  # the best path from each edge on
    behind: NDArray[np.float64]  # a ring, 2ⁿ long: the best path that lands on each coming edge, else zero
    path: Indices  # the best path of all


@kernel
def find_overlaps(graph: Graph, overlapping: Indices) -> int:
    """Returns the most edges that any edge jumps over."""
    earlier = furthest = 0
    for edge in range(len(overlapping)):
        while graph.after[earlier] <= edge:
            earlier += 1
        overlapping[edge] = earlier
        furthest = max(furthest, edge - earlier)
    return furthest


@kernel
def sweep_paths(graph: Graph, state: State, sweep: Sweep, damping: float, reinforcement: float) -> int:
    """Turn the words' margins into messages, beliefs and new offers. Returns the length of `sweep.path`.

    An edge's belief is the best path with it, minus the best path without.
    """
    sweep.ahead[sweep.end] = 0.0
    for stop in range(sweep.end, sweep.first, -TILE):
        first, end = np.uint64(max(stop - TILE, sweep.first)), np.uint64(stop)
        _update_messages(graph, state, sweep.value, first, end, np.float32(damping))
        _sweep_backward(graph, sweep, first, end)

    kappa, so_far = np.float32(reinforcement), 0.0
    edge, taken, offered = np.uint64(sweep.first), 0, 0
    for start in range(sweep.first, sweep.end, TILE):
        first, end = np.uint64(start), np.uint64(min(start + TILE, sweep.end))
        so_far = _sweep_forward(graph, sweep, first, end, so_far)
        for each in range(first, end):
            state.offer[each] = smaller(kappa * sweep.value[each] - state.message[each], _CAP)
            state.peak[each] = larger(sweep.value[each], state.peak[each])
        # That was right for all but the edges of the best path, which are measured against their rivals.
        while edge < end:
            if sweep.ahead[edge] == sweep.ahead[edge + _ONE]:
                edge += _ONE
                continue
            landing = np.uint64(graph.after[edge])
            sweep.path[taken] = edge
            sweep.value[edge] = sweep.ahead[landing] - sweep.ahead[edge]  # Simply dropping it is one rival.
            prefetch(state.overlapping, edge)
            edge, taken = landing, taken + 1
        while offered < taken and graph.after[sweep.path[offered]] <= end:
            own = sweep.path[offered]
            state.offer[own] = smaller(-kappa * _best_rival(graph, state, sweep, own) - state.message[own], _CAP)
            offered += 1
    sweep.behind[sweep.end & (len(sweep.behind) - 1)] = 0.0
    return taken


@routine
def _update_messages(graph: Graph, state: State, value: Floats, first: Number, end: Number, damping: Number) -> None:
    """An edge's new message is minus the margin that it would have to cross."""
    for edge in range(first, end):
        slot = np.uint64(2) * graph.side[edge]
        high, low = state.margins[slot], state.margins[slot + _ONE]
        value[edge] = high + low - larger(smaller(state.offer[edge], high), low)
    for edge in range(first, end):
        message = state.message[edge] - damping * (value[edge] + state.message[edge])
        state.message[edge], value[edge] = message, state.gain[edge] + message


@routine
def _sweep_backward(graph: Graph, sweep: Sweep, first: Number, end: Number) -> None:
    best = sweep.ahead[end]
    for step in range(end - first):
        edge = end - _ONE - step
        sweep.ahead[edge] = best = larger(sweep.value[edge] + sweep.ahead[graph.after[edge]], best)


@routine
def _sweep_forward(graph: Graph, sweep: Sweep, first: Number, end: Number, so_far: Number) -> Number:
    """Each edge's best path against the best of all. `so_far` is the best path up to `first`, then up to `end`."""
    best, ring = sweep.ahead[sweep.first], np.uint64(len(sweep.behind) - 1)
    for edge in range(first, end):
        landing = graph.after[edge]
        so_far = larger(sweep.behind[edge & ring], so_far)
        sweep.behind[edge & ring] = 0.0
        with_edge = so_far + sweep.value[edge]
        sweep.behind[landing & ring] = larger(with_edge, sweep.behind[landing & ring])
        sweep.value[edge] = with_edge + sweep.ahead[landing] - best
    return so_far


@routine
def _best_rival(graph: Graph, state: State, sweep: Sweep, edge: Number) -> Number:
    """The highest value among an edge and those that overlap it."""
    landing, best = graph.after[edge], spread(-FAR)
    for other in range(np.int64(state.overlapping[edge]), np.int64(landing), WIDTH):
        values, landings = load(sweep.value, other, landing, -FAR), load(graph.after, other, landing, 0)
        best = larger(where_above(landings, spread(edge), values, best), best)
    return highest(best)
