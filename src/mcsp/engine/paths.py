"""The search's first half: best paths through the genomes, and what each edge is worth to them."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from mcsp.compiled import Number, kernel, routine
from mcsp.engine.graph import Graph, Indices
from mcsp.engine.lanes import WIDTH, choose, highest, larger, load, smaller, spread, where_above

Floats = NDArray[np.float32]
FAR = np.float32(1e30)
_CAP = np.float32(1e3)
_ONE = np.uint64(1)


class State(NamedTuple):
    """One run's variables. Unless noted, each has an entry per edge."""

    gain: Floats  # the edge's share of its word's joins, with fixed noise to break ties
    message: Floats  # from the edge's word
    offer: Floats  # to the edge's word
    belief: Floats  # the best path with the edge, minus the best without
    peak: Floats  # the highest belief since the last pruning
    overlapping: Indices  # the first earlier edge that overlaps this one
    margins: Floats  # per side, two numbers: the lowest offer that gets in, the highest that stays out


class Sweep(NamedTuple):
    """Working space for the edges from `first` to before `end`, which are those of whole genomes."""

    first: int
    end: int
    ahead: NDArray[np.float64]  # the best path from each edge on
    next_taken: Indices  # the first edge that this path takes
    behind: NDArray[np.float64]  # the best path that lands on each edge; zero between rounds
    path: Indices  # the best path of all


@kernel
def find_overlaps(graph: Graph, overlapping: Indices) -> None:
    earlier = 0
    for edge in range(len(overlapping)):
        while graph.after[earlier] <= edge:
            earlier += 1
        overlapping[edge] = earlier


@kernel
def sweep_paths(graph: Graph, state: State, sweep: Sweep, damping: float, reinforcement: float) -> int:
    """Turn the words' margins into messages, beliefs and new offers. Returns the length of `sweep.path`."""
    _update_messages(graph, state, sweep, np.float32(damping))
    _sweep_backward(graph, state, sweep)
    _sweep_forward(graph, state, sweep)
    taken = _follow_best_path(graph, state, sweep)
    kappa = np.float32(reinforcement)
    for edge in range(np.uint64(sweep.first), np.uint64(sweep.end)):
        state.offer[edge] = smaller(kappa * state.belief[edge] - state.message[edge], _CAP)
        state.peak[edge] = larger(state.belief[edge], state.peak[edge])
    return taken


@routine
def _update_messages(graph: Graph, state: State, sweep: Sweep, damping: Number) -> None:
    """An edge's new message is minus the margin that it would have to cross."""
    weight = state.belief  # Holds margins, then weights, until the forward sweep: less memory to go through.
    for edge in range(np.uint64(sweep.first), np.uint64(sweep.end)):
        slot = np.uint64(2) * graph.side[edge]
        high, low = state.margins[slot], state.margins[slot + _ONE]
        weight[edge] = high + low - larger(smaller(state.offer[edge], high), low)
    for edge in range(np.uint64(sweep.first), np.uint64(sweep.end)):
        message = state.message[edge] - damping * (weight[edge] + state.message[edge])
        state.message[edge], weight[edge] = message, state.gain[edge] + message


@routine
def _sweep_backward(graph: Graph, state: State, sweep: Sweep) -> None:
    end = np.uint64(sweep.end)
    best = sweep.ahead[end] = 0.0
    next_taken = sweep.next_taken[end] = end
    for step in range(end - np.uint64(sweep.first)):
        edge = end - _ONE - step
        with_edge = state.belief[edge] + sweep.ahead[graph.after[edge]]
        next_taken = choose(with_edge > best, edge, next_taken)
        best = larger(with_edge, best)
        sweep.ahead[edge], sweep.next_taken[edge] = best, next_taken


@routine
def _sweep_forward(graph: Graph, state: State, sweep: Sweep) -> None:
    """Each edge's best path against the best of all, which is its belief if it is not on that one."""
    best, so_far = sweep.ahead[sweep.first], 0.0
    for edge in range(np.uint64(sweep.first), np.uint64(sweep.end)):
        landing = graph.after[edge]
        so_far = larger(sweep.behind[edge], so_far)
        sweep.behind[edge] = 0.0
        with_edge = so_far + state.belief[edge]
        sweep.behind[landing] = larger(with_edge, sweep.behind[landing])
        state.belief[edge] = with_edge + sweep.ahead[landing] - best
    sweep.behind[sweep.end] = 0.0


@routine
def _follow_best_path(graph: Graph, state: State, sweep: Sweep) -> int:
    """Without one of its edges, the best path just drops that edge or takes one that overlaps it."""
    # Three loops, since reading many beliefs at once just after writing one of them stalls the processor.
    taken = 0
    edge = sweep.next_taken[sweep.first]
    while edge < sweep.end:
        sweep.path[taken] = edge
        taken += 1
        state.belief[edge] = -(state.gain[edge] + state.message[edge])
        edge = sweep.next_taken[graph.after[edge]]
    for edge in sweep.path[:taken]:
        landing = graph.after[edge]
        without = spread(-FAR)
        for other in range(np.int64(state.overlapping[edge]), np.int64(landing), WIDTH):
            beliefs, landings = load(state.belief, other, landing, -FAR), load(graph.after, other, landing, 0)
            without = larger(where_above(landings, spread(edge), beliefs, without), without)
        sweep.ahead[edge] = highest(without)
    for edge in sweep.path[:taken]:
        state.belief[edge] = -sweep.ahead[edge]
    return taken
