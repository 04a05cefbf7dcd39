"""Extends seed hits into *anchors*, which are matches without gaps, and extends the ends of chains with gaps."""

import numpy as np

from mcsp.homology.segments.hits import MOST_COPIES, ORIGIN, hits_at
from mcsp.homology.segments.seeds import BIN_BITS
from mcsp.homology.segments.text import STOP, UNKNOWN
from mcsp.runtime.arrays import Bytes, Ints, Keys, Table
from mcsp.runtime.compiled import kernel, routine

A, B, LENGTH, SCORE = range(4)  # the columns of an anchor
MATCH, _MISMATCH, _GAP = 2, -3, -6
_DROP = 28  # X-drop: an extension ends once its score has fallen this far below its best.
_LEAST_SCORE = 30
_DEEPEST = 2 * MOST_COPIES  # anchors over one place; this keeps the work linear in any repeat
_BAND = 16
_WORTH_A_GAP = 12  # the least score of an extension with gaps; less is easily gained by chance
_OUT = -(10**6)


def find_anchors(first: Bytes, second: Bytes, hits: Keys, span: int) -> tuple[np.ndarray, bool]:
    """The anchors of sorted hits, and whether some in repeats were left out."""
    anchors = np.empty((len(hits), 4), np.int32)
    depth = np.zeros((len(first) >> BIN_BITS) + 1, np.int32)
    count = _extend_hits(first, second, hits, span, depth, anchors)
    too_deep = bool(depth.max() >= _DEEPEST)
    if too_deep:  # Extend again, so that the diagonals with the most hits use up the depth limit first.
        _, diagonal, sizes = np.unique(hits >> np.uint64(32), return_inverse=True, return_counts=True)
        depth.fill(0)
        count = _extend_hits(first, second, hits[np.argsort(-sizes[diagonal], kind="stable")], span, depth, anchors)
    return anchors[:count].copy(), too_deep


def outside_anchors(hits: Keys, anchors: np.ndarray, span: int) -> Keys:
    """The sorted hits, without those whose middles lie in one of the anchors."""
    starts = hits_at(anchors[:, A], anchors[:, B])
    started, ended = (
        np.searchsorted(np.sort(edges), hits + np.uint64(span // 2), "right")
        for edges in (starts, starts + anchors[:, LENGTH].astype(np.uint64))
    )
    return hits[started == ended]


@routine
def base_at(codes: np.ndarray, position: int) -> int:
    """The code of the base at a signed position, complemented if the position is negative."""
    # One load for both strands. With two, a vectorised loop also addresses outside the array, which can be very slow.
    index, complement = (position, 0) if position >= 0 else (-position - 1, 3)
    return int(codes[index] ^ complement)


@routine
def _extend(first: np.ndarray, second: np.ndarray, a: int, b: int, step: int, depth: np.ndarray) -> tuple[int, int]:
    """The length and score of the best match without gaps from here on."""
    length = score = best_length = best = 0
    while score > best - _DROP and depth[a >> BIN_BITS] < _DEEPEST:
        own, other = first[a], base_at(second, b)
        if (own | other) & STOP:
            break
        score += MATCH if own == other and own < UNKNOWN else _MISMATCH
        a, b, length = a + step, b + step, length + 1
        if score > best:
            best, best_length = score, length
    return best_length, best


@kernel
def _extend_hits(first: Bytes, second: Bytes, hits: Keys, span: int, depth: Ints, anchors: Table[Ints]) -> int:
    count = 0
    extended = covered = np.uint64(0)  # Hits between these lie in the anchor made last.
    for hit in hits:
        if extended <= hit < covered:
            continue
        a = np.int64(hit & np.uint64(2**32 - 1)) + span // 2
        b = a - (np.int64(hit >> np.uint64(32)) - ORIGIN)
        before, score_before = _extend(first, second, a - 1, b - 1, -1, depth)
        after, score_after = _extend(first, second, a, b, 1, depth)
        extended, covered = hit, hit + np.uint64(after)
        if score_before + score_after >= _LEAST_SCORE:
            anchors[count, A], anchors[count, B] = a - before, b - before
            anchors[count, LENGTH], anchors[count, SCORE] = before + after, score_before + score_after
            count += 1
            for place in range((a - before) >> BIN_BITS, ((a + after) >> BIN_BITS) + 1):
                depth[place] += 1
    return count


@routine
def extend_with_gaps(
    first: np.ndarray, second: np.ndarray, a: int, b: int, step: int, furthest: int
) -> tuple[int, int, int]:
    """How far a banded alignment from these bases reaches in each text, and its score."""
    row = np.empty(2 * _BAND + 2, np.int64)  # per diagonal, the best score after so many bases of the first text
    for diagonal in range(len(row)):
        row[diagonal] = _GAP * (diagonal - _BAND) if _BAND <= diagonal <= 2 * _BAND else _OUT
    best = reach = other_reach = room = 0
    for used in range(1, furthest + 1):
        own = first[a + step * (used - 1)]
        while room < used + _BAND and not base_at(second, b + step * room) & STOP:
            room += 1
        if own & STOP:
            break
        left = highest = _OUT
        for diagonal in range(2 * _BAND + 1):
            other_used = used + diagonal - _BAND
            score = _OUT
            if 0 <= other_used <= room:
                score = max(left, row[diagonal + 1]) + _GAP
                if other_used:
                    equal = own < UNKNOWN and own == base_at(second, b + step * (other_used - 1))
                    score = max(score, row[diagonal] + (MATCH if equal else _MISMATCH))
            row[diagonal] = left = score
            highest = max(highest, score)
            if score > best:
                best, reach, other_reach = score, used, other_used
        if highest < best - 2 * _DROP:
            break
    return (reach, other_reach, best) if best >= _WORTH_A_GAP else (0, 0, 0)
