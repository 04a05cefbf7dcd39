"""Chains of anchors. Each is one homology, and maps positions from one genome to another."""

import math
from typing import NamedTuple

import numpy as np

from mcsp.homology.segments.anchors import LENGTH, MATCH, SCORE, A, B, extend_with_gaps
from mcsp.homology.segments.room import Room, claim
from mcsp.homology.segments.text import Text
from mcsp.problem.strings import offsets, ranges
from mcsp.runtime.arrays import Bytes, Doubles, Flags, Ints, Longs, Table
from mcsp.runtime.compiled import kernel, routine

_LINK_COST, _GAP_COST, _DRIFT_COST = 10, 0.03, 0.4  # the last two per base
_NONE = -1
_SPARE_BASES = 100_000
# Scores per base: 0.5 is 70% identity, 1.2 is 84%, and a difference of 0.3 is six points.
_LOWEST_BAR, _HIGHEST_BAR, _BELOW_USUAL = 0.5, 1.2, 0.3
_FURTHEST = 10  # the longest extension of a chain's end, in least segment lengths


class Chains(NamedTuple):
    """Chain c passes through the *knots* first[c], …, first[c + 1] − 1.

    From an even knot to the next it is aligned, and from an odd one it bridges a gap. Positions rise in both texts.
    """

    knots: Table[Longs]  # a position in each text, the second signed
    first: Longs
    score: Doubles
    is_settled: Flags  # See settled.py.


def corners(chains: Chains) -> np.ndarray:
    """The first knot of every chain, and the last."""
    return np.stack([chains.knots[chains.first[:-1]], chains.knots[chains.first[1:] - 1]])


def find_chains(
    first: Text, second: Text, anchors: np.ndarray, least: int, room: Room, with_ends: bool, bar: float = 0.0
) -> Chains | None:
    """The chains that span `least` bases, score far above chance and find room, best first; None if there is none.

    They use up that room. `with_ends` takes each on from its outer anchors to its breakpoints. `bar` is
    the score per base that some part of a chain must exceed; by default it follows from the genomes' identity.
    """
    anchors = anchors[np.argsort(anchors[:, A], kind="stable")]
    # Random DNA reaches this about once in 10⁵ comparisons, even if it is three quarters A and T.
    enough = (math.log(len(first.codes) * len(second.codes)) + 12) / 0.45
    strand = np.sign(anchors[:, B])
    # Anchors can be chained only if they have the same strand and the same pair of records.
    context = np.searchsorted(first.border, anchors[:, A]) * (2 * len(second.end) + 1)
    context += strand * (1 + np.searchsorted(second.border, np.abs(anchors[:, B])))
    total, before = np.empty(len(anchors)), np.empty(len(anchors), np.int64)
    _link(anchors, context, least, total, before, np.empty(len(anchors), np.int64))
    ends = np.flatnonzero(total >= enough / 2)
    if not len(ends):
        return None
    bar = bar or _identity_bar(anchors[total >= enough])
    ends = ends[np.argsort(-total[ends], kind="stable")]
    chains = Chains(
        np.empty((2 * len(anchors) + 4 * len(ends), 2), np.int64),
        np.zeros(len(ends) + 1, np.int64),
        np.empty(len(ends)),
        np.zeros(len(ends), np.bool_),
    )
    count = _peel(first.codes, second.codes, anchors, ends, total, before, least, enough, bar, room, with_ends, chains)
    if not count:
        return None
    return select_chains(chains, np.argsort(-chains.score[:count], kind="stable"))


def _identity_bar(anchors: np.ndarray) -> float:
    """The score per base that some part of a chain must clearly exceed.

    A stretch that is far more diverged than the genomes are is an old paralogue, and would pass for a move.
    """
    usual = anchors[:, SCORE].sum(dtype=np.int64) / max(anchors[:, LENGTH].sum(dtype=np.int64), 1)
    return float(min(max(usual - _BELOW_USUAL, _LOWEST_BAR), _HIGHEST_BAR))


def merge_chains(parts: list[tuple[Chains, tuple[int, int]]]) -> Chains:
    """Merge the chains of several pairs of genomes: settled ones first, and then by score.

    Each part comes with the offsets of its two texts.
    """
    knots: Longs = np.concatenate([chains.knots + np.sign(chains.knots) * shifts for chains, shifts in parts])
    sizes = np.concatenate([np.diff(chains.first) for chains, _ in parts])
    score = np.concatenate([chains.score for chains, _ in parts])
    is_settled = np.concatenate([chains.is_settled for chains, _ in parts])
    merged = Chains(knots, offsets(sizes).astype(np.int64), score, is_settled)
    return select_chains(merged, np.lexsort((-score, ~is_settled)))


def select_chains(chains: Chains, chosen: np.ndarray) -> Chains:
    sizes = np.diff(chains.first)[chosen]
    knots = chains.knots[ranges(chains.first[chosen], sizes)]
    return Chains(knots, offsets(sizes).astype(np.int64), chains.score[chosen], chains.is_settled[chosen])


@kernel
def _link(anchors: Table[Ints], context: Longs, least: int, total: Doubles, before: Longs, near: Longs) -> None:
    """For each anchor, store the score of the best chain that ends with it, and its predecessor in that chain."""
    count = 0  # the size of `near`, the earlier anchors that end within reach
    for i in range(len(anchors)):
        length, score = anchors[i, LENGTH], anchors[i, SCORE]
        total[i], before[i] = score, _NONE
        kept = 0
        for j in near[:count]:
            gap = np.int64(anchors[i, A]) - anchors[j, A] - anchors[j, LENGTH]
            if gap > 2 * least:
                continue
            near[kept] = j
            kept += 1
            other_gap = np.int64(anchors[i, B]) - anchors[j, B] - anchors[j, LENGTH]
            drift, overlap = abs(gap - other_gap), max(-gap, -other_gap, 0)
            if 2 * drift > least or context[i] != context[j] or overlap >= min(length, anchors[j, LENGTH]):
                continue
            cost = _LINK_COST + _GAP_COST * max(min(gap, other_gap), 0) + _DRIFT_COST * drift
            linked = total[j] + score - cost - overlap * max(score / length, MATCH / 2)
            if linked > total[i]:
                total[i], before[i] = linked, j
        near[kept] = i
        count = kept + 1


@kernel
def _peel(
    first: Bytes,
    second: Bytes,
    anchors: Table[Ints],
    ends: Longs,
    total: Doubles,
    before: Longs,
    least: int,
    enough: float,
    bar: float,
    room: Room,
    with_ends: bool,
    chains: Chains,
) -> int:
    """Trace chains back from the best ends, stopping at anchors that better chains took. Returns how many are kept."""
    taken = np.zeros(len(anchors), np.bool_)
    members = np.empty(len(anchors), np.int64)
    count, allowance = 0, len(first) + _SPARE_BASES  # bases left for extending with gaps, which is slow
    for end in ends:
        size, anchor = 0, end
        while anchor != _NONE and not taken[anchor]:
            members[size], taken[anchor] = anchor, True
            size, anchor = size + 1, before[anchor]
        if not size:
            continue
        score = total[end] - total[members[size - 1]] + anchors[members[size - 1], SCORE]
        surplus = 0.0
        for member in members[:size]:
            surplus += max(anchors[member, SCORE] - bar * anchors[member, LENGTH], 0)
        if min(score, surplus) < enough / 2:
            continue
        knots = chains.knots[chains.first[count] :][: 2 * size + 4]
        _place_knots(anchors, members[:size], knots)
        if 4 * max(claim(room, knots[2:-2], least, False)) < least:
            continue
        score += _reach_ends(first, second, knots, _FURTHEST * least if with_ends and allowance > 0 else 0)
        allowance -= knots[1, 0] - knots[0, 0] + knots[-1, 0] - knots[-2, 0]
        aligned = 0
        for knot in range(0, len(knots), 2):
            aligned += knots[knot + 1, 0] - knots[knot, 0]
        span = min(knots[-1, 0] - knots[0, 0], knots[-1, 1] - knots[0, 1])
        if score >= enough and span >= least and 3 * aligned >= 2 * least:
            chains.score[count], chains.first[count + 1] = score, chains.first[count] + len(knots)
            claim(room, knots, least, True)
            count += 1
    return count


@routine
def _place_knots(anchors: np.ndarray, backward: np.ndarray, knots: np.ndarray) -> None:
    """Write two knots per anchor, trimming overlaps. Two knots at each end are left for `_reach_ends`."""
    for step in range(len(backward)):
        anchor, knot = backward[len(backward) - 1 - step], 2 * step + 2
        a, b = anchors[anchor, A], anchors[anchor, B]
        overlap = max(knots[knot - 1, 0] - a, knots[knot - 1, 1] - b, 0) if step else 0
        knots[knot, 0], knots[knot, 1] = a + overlap, b + overlap
        knots[knot + 1, 0], knots[knot + 1, 1] = a + anchors[anchor, LENGTH], b + anchors[anchor, LENGTH]


@routine
def _reach_ends(first: np.ndarray, second: np.ndarray, knots: np.ndarray, furthest: int) -> int:
    """Extend the chain over the indels that part its outer anchors from the true breakpoints. Returns the gain."""
    gain = 0
    for step in (-1, 1):
        last, outer = (2, 0) if step < 0 else (len(knots) - 3, len(knots) - 1)
        a, b = knots[last, 0], knots[last, 1]
        reach, other_reach, score = extend_with_gaps(first, second, a - (step < 0), b - (step < 0), step, furthest)
        knots[outer - step, 0], knots[outer - step, 1] = a, b
        knots[outer, 0], knots[outer, 1] = a + step * reach, b + step * other_reach
        gain += score
    return gain


@routine
def count_up_to(values: np.ndarray, limit: int) -> int:
    """How many of the rising values are at most the limit."""
    low, high = 0, len(values)
    while low < high:
        middle = (low + high) // 2
        if values[middle] <= limit:
            low = middle + 1
        else:
            high = middle
    return low


@routine
def image(chains: Chains, chain: int, side: int, position: int) -> int:
    """Where the chain maps a position of one side (0 or 1) that it covers. Neither position is signed."""
    knots = chains.knots[chains.first[chain] : chains.first[chain + 1]]
    return int(abs(partner(knots, side, position if knots[0, side] > 0 else -position)))


@routine
def partner(knots: np.ndarray, side: int, position: int) -> int:
    """Where a chain's knots map a position of one side. Both positions are signed."""
    own, other = knots[:, side], knots[:, 1 - side]
    knot = min(count_up_to(own, position), len(own) - 1) - 1
    width, other_width = own[knot + 1] - own[knot], other[knot + 1] - other[knot]
    return int(other[knot] + (position - own[knot]) * other_width // max(width, 1))
