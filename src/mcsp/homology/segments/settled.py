"""A chain is *settled* if it is the best match of some single-copy DNA in both genomes.

So is one that lies in line with such a chain. The flanks then decide which copies of its repeats are partners.
"""

from collections.abc import Sequence

import numpy as np

from mcsp.homology.segments.anchors import base_at
from mcsp.homology.segments.chains import Chains, corners, partner, select_chains
from mcsp.homology.segments.room import BIN, Room, claim
from mcsp.homology.segments.text import Text
from mcsp.runtime.arrays import Bytes, Flags, Longs, Table
from mcsp.runtime.compiled import kernel, routine


def settle(chains: Chains, texts: Sequence[Text], is_repeat: Sequence[Flags], least: int) -> Chains:
    """Set `is_settled`, and part the settled chains that overlap at an indel. The chains must come best first."""
    start, end = corners(chains)
    single_copy = Room(*(np.where(bins, 0, BIN).astype(np.int32) for bins in is_repeat))
    _mark(chains, np.arange(len(start)), single_copy, least, 0.0)
    if chains.is_settled.any():
        candidates = np.append(np.flatnonzero(chains.is_settled), _in_line(chains, start + end))
        _mark(chains, candidates, Room(*(np.full_like(bins, BIN) for bins in single_copy)), least, 0.5)
    low, high, pairs = start.copy(), end.copy(), _overlapping_neighbours(chains, start, end)
    _find_switches(texts[0].codes, texts[1].codes, chains, pairs, low, high)
    # What is cut off stays as an unsettled chain: it is how a tandem duplicate finds its source.
    numbers = np.arange(len(start))
    chosen, low, high = (np.concatenate(each) for each in ((numbers,) * 3, (low, start, high), (high, low, end)))
    is_main = np.arange(len(chosen)) < len(start)
    is_kept = (high - low).min(axis=1) >= np.where(is_main, 1, least)
    parts = select_chains(chains, chosen[is_kept])
    low, high = (np.repeat(corner[is_kept], np.diff(parts.first), axis=0) for corner in (low, high))
    share = (high - low)[parts.first[:-1], 0] / (end - start)[chosen[is_kept], 0]
    return Chains(parts.knots.clip(low, high), parts.first, parts.score * share, parts.is_settled & is_main[is_kept])


@kernel
def _mark(chains: Chains, candidates: Longs, room: Room, least: int, share: float) -> None:
    """Settle each candidate that finds room in both texts, for half of `least` and for this share of its length."""
    for chain in candidates:
        knots = chains.knots[chains.first[chain] : chains.first[chain + 1]]
        needed = max(least / 2, share * (knots[-1, 0] - knots[0, 0]))
        if chains.is_settled[chain] or min(claim(room, knots, least, False)) >= needed:
            chains.is_settled[chain] = True
            claim(room, knots, least, True)


def _in_line(chains: Chains, middle: np.ndarray) -> np.ndarray:
    """The unsettled chains that have the same settled neighbour, on the same side and strand, in both texts."""
    settled, neighbours = np.flatnonzero(chains.is_settled), []
    for side in range(2):
        along = settled[np.argsort(np.abs(middle[settled, side]), kind="stable")]
        place = np.searchsorted(np.abs(middle[along, side]), np.abs(middle[:, side]))
        around = np.concatenate([[-1], along, [-1]])[[place, place + 1]]
        neighbours.append(np.where(middle[:, side] > 0, around, around[::-1]))
    in_a, in_b = neighbours
    is_same = (in_a == in_b) & (in_a >= 0) & (np.sign(middle[in_a, 1]) == np.sign(middle[:, 1]))
    return np.flatnonzero(is_same.any(axis=0) & ~chains.is_settled)


def _overlapping_neighbours(chains: Chains, start: np.ndarray, end: np.ndarray) -> Table[Longs]:
    """Pairs of settled chains that follow each other in both texts, and overlap in one or both."""
    settled = np.flatnonzero(chains.is_settled)
    settled = settled[np.argsort(start[settled, 0], kind="stable")]
    rank = np.argsort(np.argsort(np.abs(start + end)[settled, 1], kind="stable")) * np.sign(start[settled, 1])
    left, right = settled[:-1], settled[1:]
    in_order = (np.diff(rank) == 1) & (start[left, 1] * start[right, 1] > 0)
    in_order &= ((start[left] < start[right]) & (end[left] < end[right])).all(axis=1)
    return np.column_stack([left, right])[in_order & (end[left] > start[right]).any(axis=1)]


@kernel
def _find_switches(
    first: Bytes, second: Bytes, chains: Chains, pairs: Table[Longs], low: Table[Longs], high: Table[Longs]
) -> None:
    """Let each pair switch from its left chain to its right one where that leaves the most equal bases."""
    for pair in range(len(pairs)):
        left, right = pairs[pair, 0], pairs[pair, 1]
        before = chains.knots[chains.first[left] : chains.first[left + 1]]
        after = chains.knots[chains.first[right] : chains.first[right + 1]]
        side = int(high[left, 1] - low[right, 1] > high[left, 0] - low[right, 0])
        switch = max(low[left, side], low[right, side])
        lead = best = 0
        for position in range(switch, high[left, side]):
            lead += _agrees(first, second, before, side, position) - _agrees(first, second, after, side, position)
            if lead > best:
                best, switch = lead, position + 1
        high[left, side] = low[right, side] = switch
        high[left, 1 - side], low[right, 1 - side] = partner(before, side, switch), partner(after, side, switch)


@routine
def _agrees(first: np.ndarray, second: np.ndarray, knots: np.ndarray, side: int, position: int) -> int:
    other = partner(knots, side, position)
    return int(first[other if side else position] == base_at(second, position if side else other))
