"""The first step of a round: the best path through each genome, and each edge's belief.

Both sweeps are limited by the latency of a chain of maxima. They use the idle time to prefetch, and to move data to
and from the auction.
"""

from typing import Any, NamedTuple

import numpy as np

from mcsp.engine.graph import Graph
from mcsp.engine.search.auction import FAR, Auction
from mcsp.engine.vectors import WIDTH, first_above, highest, larger, load, prefetch, row, smaller, spread, where_above
from mcsp.runtime.arrays import Doubles, Floats, Indices, Integer, Real
from mcsp.runtime.compiled import kernel, routine

_ZERO, _CAP = np.float32(0), np.float32(1e3)
_ONE = np.uint64(1)
_TILE = 512  # edges; several short loops over a tile stay in the processor's cache
_LINE = 16  # edges per cache line
_NOTICE = 160  # the prefetch distance for scattered values, in edges


class State(NamedTuple):
    """One run's variables, per edge."""

    gain: Floats  # the edge's share of its word's joins, with fixed noise to break ties
    message: Floats  # from the edge's word
    offer: Floats  # to the edge's word; during a sweep, its lead and then its belief
    peak: Floats  # the highest belief since the last pruning
    seat: Indices  # its place in the auction
    overlapping: Indices  # the first earlier edge that overlaps this one
    ring: int  # not per edge: the length of the circular buffers, a power of two


def ring_length(longest_jump: int) -> int:
    return 1 << (longest_jump + _TILE + _LINE).bit_length()


@kernel
def find_overlaps(graph: Graph, genome: int, overlapping: Indices) -> int:
    """Fill in `overlapping` for one genome. Returns the most edges that any edge jumps over."""
    first, end = np.uint64(graph.genome_start[genome]), np.uint64(graph.genome_start[genome + 1])
    furthest, earliest = np.uint64(0), np.uint32(end)
    for step in range(end - first):
        edge = end - _ONE - step
        overlapping[edge] = overlapping[graph.after[edge] - _ONE] = edge
        furthest = max(furthest, graph.after[edge] - edge)
    for step in range(end - first):
        edge = end - _ONE - step
        overlapping[edge] = earliest = min(earliest, overlapping[edge])
    return int(furthest)


@kernel
def sweep_paths(
    graph: Graph, state: State, auction: Auction, genome: int, damping: float, reinforcement: float, path: Indices
) -> int:
    """Turn the words' margins into one genome's messages, beliefs and new offers. Returns the length of `path`.

    An edge's *lead* is the worth of the best path from there on that takes it, minus that of the best that skips it.
    Its *belief* is the worth of the best whole path with it, minus that of the best without.
    """
    start, stop = np.int64(graph.genome_start[genome]), np.int64(graph.genome_start[genome + 1])
    _find_leads(graph, state, auction.margins[genome].view(np.uint64), start, stop, np.float32(damping))
    return int(_find_offers(graph, state, auction.offers, start, stop, np.float32(reinforcement), path))


@routine
def _find_leads(graph: Graph, state: State, margins: np.ndarray, start: int, stop: int, damping: Real) -> None:
    """The backward sweep: update messages and compute leads. `margins` packs a word's two margins into 64 bits."""
    ahead = np.empty(state.ring)  # the worth of the best path from each recent edge on
    weight, fetched = np.empty(_TILE), np.empty(_TILE, np.uint64)
    halves, reach = fetched.view(np.float32), 0
    ahead[np.uint64(stop & (state.ring - 1))] = best = 0.0
    for end in range(stop, start, -_TILE):
        first = np.uint64(max(end - _TILE, start))
        count = np.uint64(end) - first
        if not reach:
            for i in range(count):
                fetched[i] = margins[graph.word[first + i]]
        _update_messages(state, halves, weight, first, count, damping)
        reach = 1 if end - start >= 2 * _TILE + _NOTICE else 0  # Is there a whole next tile to fetch for?
        for line in range(end, np.int64(first), -_LINE):
            for array in (state.gain, state.message, state.offer):
                prefetch(array, line - _TILE)
            prefetch(graph.after, line - _TILE)
            prefetch(graph.word, line - 2 * _TILE)
            arrays, left = (graph, state, margins, fetched, weight, ahead), line - np.int64(first)
            if left >= _LINE:  # A constant count lets the compiler unroll the loop.
                best = _sweep_back(arrays, first, np.uint64(line - _LINE), _LINE, reach, best)
            else:
                best = _sweep_back(arrays, first, first, left, reach, best)


@routine
def _sweep_back(arrays: tuple, first: Integer, lowest: Integer, count: int, reach: int, best: float) -> float:
    """Compute the leads in one cache line of the tile that starts at `first`, and fetch the next tile's margins."""
    graph, state, margins, fetched, weight, ahead = arrays
    ring = np.uint64(state.ring - 1)
    for step in range(count):
        edge = lowest + np.uint64(count - 1 - step)
        prefetch(margins, graph.word[edge - np.uint64(reach * (_TILE + _NOTICE))])
        fetched[edge - first] = margins[graph.word[edge - np.uint64(reach * _TILE)]]
        taking = weight[edge - first] + ahead[graph.after[edge] & ring]
        state.offer[edge] = taking - best
        ahead[edge & ring] = best = larger(taking, best)
    return best


@routine
def _update_messages(
    state: State, margins: Floats, weight: Doubles, first: Integer, count: Integer, damping: Real
) -> None:
    """Move each edge's message toward minus the margin that its offer would have to cross, and set its weight."""
    for i in range(count):
        edge, high, low = first + i, margins[i + i], margins[i + i + _ONE]
        margin = high + low - larger(smaller(state.offer[edge], high), low)
        state.message[edge] = message = state.message[edge] - damping * (margin + state.message[edge])
        weight[i] = state.gain[edge] + message


@routine
def _find_offers(
    graph: Graph, state: State, offers: Floats, start: int, stop: int, reinforcement: Real, path: Indices
) -> Integer:
    """The forward sweep: compute beliefs, offers and path. Worths are relative to the best, so float32 is enough."""
    behind = np.empty(state.ring, np.float32)  # the worth of the best path that lands on each coming edge
    lead = np.empty(_TILE + WIDTH, np.float32)  # each edge's lead, or 0 if that is negative
    for i in range(len(behind)):
        behind[i] = -FAR
    so_far, reached, taken, offered = _ZERO, start, 0, np.uint64(start)
    for tile in range(start, stop, _TILE):
        first, end = np.uint64(tile), np.uint64(min(tile + _TILE, stop))
        for i in range(end - first):
            lead[i] = larger(state.offer[first + i], _ZERO)
            state.offer[first + i] -= lead[i]
        so_far = _sweep_forward(graph, state, offers, lead, behind, start, first, end, so_far)
        reached, taken = _follow_path(graph, state, lead, first, end, reached, path, taken)
        # Coming edges of the path still need the beliefs of those that overlap them.
        known = np.uint64(state.overlapping[end]) if tile + _TILE < stop else end
        for edge in range(offered, known):
            # Without the sum this compiles to a masked store, which is slow on some processors.
            state.peak[edge] = larger(state.offer[edge], state.peak[edge] + _ZERO)
            state.offer[edge] = smaller(reinforcement * state.offer[edge] - state.message[edge], _CAP)
        offered = known
    for edge in range(np.uint64(max(stop - state.ring, start)), np.uint64(stop)):
        offers[state.seat[edge]] = state.offer[edge]
    return taken


@routine
def _sweep_forward(
    graph: Graph,
    state: State,
    offers: Floats,
    lead: Floats,
    behind: Floats,
    start: int,
    first: Integer,
    end: Integer,
    so_far: Real,
) -> Real:
    """Compute the beliefs of edges off the best path, and copy finished offers, one ring back, to their seats."""
    ring = np.uint64(state.ring - 1)
    stop: Integer = np.int64(end)
    for line in range(np.int64(first), stop, _LINE):
        for values in (state.message, state.offer, state.peak):
            prefetch(values, line + _TILE)
        for indices in (graph.after, state.seat, state.overlapping):
            prefetch(indices, line + _TILE)
        # Until any offers are finished, this copies those of the first line, which are overwritten later.
        finished = np.uint64(max(line - state.ring, start))
        coming = np.uint64(max(line - state.ring + _NOTICE, start))
        for step in range(np.uint64(min(_LINE, stop - line))):
            prefetch(offers, state.seat[coming + step])
            offers[state.seat[finished + step]] = state.offer[finished + step]
            edge = np.uint64(line) + step
            landing = graph.after[edge] & ring
            so_far = larger(behind[edge & ring], so_far)
            behind[edge & ring] = -FAR
            state.offer[edge] = belief = so_far + state.offer[edge]
            behind[landing] = larger(belief, behind[landing])
            so_far = so_far - lead[edge - first]  # type: ignore[assignment]
    return so_far


@routine
def _follow_path(
    graph: Graph, state: State, lead: Floats, first: Integer, end: Integer, edge: Integer, path: Indices, taken: int
) -> tuple[Any, int]:
    """Extend the best path from `edge` through a tile. Each edge taken gets its belief from the best rival path."""
    lead[end - first] = 1  # Stops the search for the next edge to take.
    while edge < np.int64(end):
        skipped = first_above(row(lead, edge - np.int64(first)), spread(_ZERO))
        edge += skipped
        if skipped < WIDTH and edge < np.int64(end):
            own = np.uint64(edge)
            rival = spread(-lead[own - first])
            for other in range(np.int64(state.overlapping[own]), edge, WIDTH):
                beliefs, landings = load(state.offer, other, edge, -FAR), load(graph.after, other, edge, 0)
                rival = larger(where_above(landings, spread(np.uint32(edge)), beliefs, rival), rival)
            state.offer[own], path[taken] = -highest(rival), own
            edge, taken = np.int64(graph.after[own]), taken + 1
    return edge, taken
