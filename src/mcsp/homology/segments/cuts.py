"""Cuts: the ends of chains, and their images through every other chain, so that copies are cut alike."""

import heapq
from typing import NamedTuple

import numpy as np

from mcsp.homology.segments.chains import Chains, corners, count_up_to, image
from mcsp.problem.strings import offsets, ranges
from mcsp.runtime.arrays import Flags, Ints, Longs
from mcsp.runtime.compiled import kernel, routine

_BUCKET_BITS = 10
_POSITION_BITS = 36  # A proposed cut packs its chain's rank above this many bits of position.
_NONE = -1


class Records(NamedTuple):
    """The records of all genomes, with the texts laid end to end."""

    start: Longs
    end: Longs
    circular: Flags
    border: Longs  # a position between each record's margin and the next one's


class Cover(NamedTuple):
    """Which chains lie over a position. Side 2c is chain c in its first genome, and 2c + 1 in its second."""

    low: Longs  # per side
    high: Longs
    first: Ints  # per bucket of positions, where its sides start
    sides: Longs  # best first within a bucket


def find_cover(chains: Chains, size: int) -> Cover:
    """Index the chains by position. `size` is the total length of the texts."""
    ends = np.abs(corners(chains)).reshape(2, -1)
    low, high = ends.min(axis=0), ends.max(axis=0)
    counts = (high >> _BUCKET_BITS) - (low >> _BUCKET_BITS) + 1
    buckets = ranges(low >> _BUCKET_BITS, counts)
    sides = np.repeat(np.arange(len(low)), counts)[np.argsort(buckets, kind="stable")]
    return Cover(low, high, offsets(np.bincount(buckets, minlength=(size >> _BUCKET_BITS) + 1)), sides)


def middles(records: Records, record: np.ndarray, start: np.ndarray, end: np.ndarray) -> np.ndarray:
    """The midpoints of intervals, which may run over a circle's origin."""
    return records.start[record] + ((start + end) // 2 - records.start[record]) % (records.end - records.start)[record]


def place_cuts(records: Records, chains: Chains, cover: Cover, least: int) -> np.ndarray:
    """The cuts in rising order, at least half the least length apart. Every circle gets one.

    Where some chains are settled, the others keep the whole least length from any cut, and so make no slivers.
    """
    spacing = least // 2
    keep_off = np.where(chains.is_settled | ~chains.is_settled.any(), spacing, least)
    grid = np.full(records.border[-1] // spacing + 3, _NONE, np.int64)
    line_ends = np.concatenate([records.start[~records.circular], records.end[~records.circular]])
    grid[line_ends // spacing] = line_ends
    _cut(records, chains, cover, spacing, keep_off, grid)
    cuts = grid[grid != _NONE]
    record = np.searchsorted(records.border, cuts)
    return cuts[(cuts >= records.start[record]) & (cuts < records.end[record] + ~records.circular[record])]


@kernel
def _cut(records: Records, chains: Chains, cover: Cover, spacing: int, keep_off: Longs, grid: Longs) -> None:
    """Place cuts in `grid`. Those of better chains go first, so that a long chain is cut alike on both sides."""
    proposals = [np.int64(0) for _ in range(0)]
    for chain in range(len(chains.score)):
        for knot in (chains.first[chain], chains.first[chain + 1] - 1):
            a, b = chains.knots[knot, 0], abs(chains.knots[knot, 1])
            # In a margin, a chain may end only because the text does. Its true ends show elsewhere.
            if _is_inside(records, a) and _is_inside(records, b):
                heapq.heappush(proposals, chain << _POSITION_BITS | a)
                heapq.heappush(proposals, chain << _POSITION_BITS | b)
    is_cut = np.zeros(len(records.start), np.bool_)
    for record in range(-1, len(records.start)):
        if record >= 0 and records.circular[record] and not is_cut[record]:
            heapq.heappush(proposals, records.start[record])
        while proposals:
            rank, position = divmod(heapq.heappop(proposals), 1 << _POSITION_BITS)
            own = count_up_to(records.border, position)
            length = records.end[own] - records.start[own]
            if records.circular[own]:
                position = records.start[own] + (position - records.start[own]) % length
            if _is_near_cut(grid, spacing, position, keep_off[rank]):
                continue
            is_cut[own] = True
            for copy in (position - length, position, position + length):  # A circle's margins get the cut too.
                in_margin = records.start[own] - 2 * spacing < copy < records.end[own] + 2 * spacing
                if copy == position or (records.circular[own] and in_margin):
                    grid[copy // spacing] = copy
            for side in _sides_near(cover, position):
                if cover.low[side] < position < cover.high[side]:
                    heapq.heappush(
                        proposals, side // 2 << _POSITION_BITS | image(chains, side // 2, side % 2, position)
                    )


@routine
def _is_inside(records: Records, position: int) -> bool:
    record = count_up_to(records.border, position)
    return bool(records.start[record] <= position <= records.end[record])


@routine
def _is_near_cut(grid: np.ndarray, spacing: int, position: int, reach: int) -> bool:
    near = False
    for cell in range(max(position // spacing - 2, 0), position // spacing + 3):
        near |= grid[cell] != _NONE and abs(grid[cell] - position) < reach
    return near


@routine
def _sides_near(cover: Cover, position: int) -> np.ndarray:
    return cover.sides[cover.first[position >> _BUCKET_BITS] : cover.first[(position >> _BUCKET_BITS) + 1]]


@kernel
def find_best_sides(cover: Cover, positions: Longs, best: Longs) -> None:
    """Per position, the side of the best chain over it, or −1."""
    for i, position in enumerate(positions):
        best[i] = _NONE
        for side in _sides_near(cover, position):
            if cover.low[side] <= position < cover.high[side]:
                best[i] = side
                break
