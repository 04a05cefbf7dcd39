"""How alike a segment is to its homologue: the share of equal bases along its best chain."""

import numpy as np

from mcsp.homology.segments.anchors import base_at
from mcsp.homology.segments.chains import Chains, count_up_to, image, merge_chains
from mcsp.homology.segments.cuts import Cover, Records, find_best_sides, find_cover, middles
from mcsp.homology.segments.families import Segments
from mcsp.homology.segments.text import UNKNOWN
from mcsp.runtime.arrays import Bytes, Doubles, Longs
from mcsp.runtime.compiled import kernel, routine

_MOST_EDITS = 16
_UNREACHED = -(2**30)


def measure_identities(
    segments: Segments, records: Records, parts: list[tuple[Chains, tuple[int, int]]], codes: dict[int, Bytes]
) -> Doubles:
    """Each segment's lowest identity with another genome; NaN if it has none. `codes` has each text by its shift."""
    least = np.full(len(segments.start), np.nan)
    middle = middles(records, segments.record, segments.start, segments.end)
    start = middle - (segments.end - segments.start) // 2
    for part in parts:
        chains, (shift, other_shift) = merge_chains([part]), part[1]
        cover, sides = find_cover(chains, int(records.border[-1])), np.empty(len(middle), np.int64)
        find_best_sides(cover, middle, sides)
        texts, own = (codes[shift], codes[other_shift], shift, other_shift), np.full(len(middle), np.nan)
        _measure(*texts, chains, cover, sides, start, start + segments.end - segments.start, own)
        least = np.fmin(least, own)
    return least


@kernel
def _measure(
    first: Bytes,
    second: Bytes,
    shift: int,
    other_shift: int,
    chains: Chains,
    cover: Cover,
    sides: Longs,
    start: Longs,
    end: Longs,
    identities: Doubles,
) -> None:
    for segment in range(len(sides)):
        side = sides[segment]
        if side < 0:
            continue
        chain, low, high = side // 2, max(start[segment], cover.low[side]), min(end[segment], cover.high[side])
        if side % 2:
            low, high = image(chains, chain, side % 2, low), image(chains, chain, side % 2, high)
            low, high = min(low, high), max(low, high)
        knots = chains.knots[chains.first[chain] : chains.first[chain + 1]]
        equal = columns = 0
        for knot in range(count_up_to(knots[:, 0], low) - 1, len(knots) - 1):
            a, b = knots[knot, 0], knots[knot, 1]
            if a >= high:
                break
            length, other_length = knots[knot + 1, 0] - a, knots[knot + 1, 1] - b
            b -= other_shift if b > 0 else -other_shift
            if knot % 2 or knot in (0, len(knots) - 2):  # A bridge, or an end that was extended with gaps.
                same, compared = _align(first, second, a - shift, b, length, other_length)
            else:
                skipped = max(low - a, 0)
                same, compared = _compare(
                    first, second, a - shift + skipped, b + skipped, min(length, high - a) - skipped
                )
            equal, columns = equal + same, columns + compared
        if columns:
            identities[segment] = equal / columns


@routine
def _compare(first: Bytes, second: Bytes, a: int, b: int, length: int) -> tuple[int, int]:
    equal = known = 0
    for i in range(length):
        own, other = first[a + i], base_at(second, b + i)
        is_known = (own | other) < UNKNOWN
        equal, known = equal + (is_known & (own == other)), known + is_known
    return equal, known


@routine
def _align(first: Bytes, second: Bytes, a: int, b: int, length: int, other_length: int) -> tuple[int, int]:
    """Count the equal bases and the columns, by edit distance (Ukkonen, 1985). A difference in length counts once.

    If a stretch needs too many edits, the identity of its aligned start is extrapolated.
    """
    shorter, has_indel = min(length, other_length), length != other_length
    for i in range(shorter):
        if (first[a + i] | base_at(second, b + i)) >= UNKNOWN:
            return 0, 0
    middle, reached = _MOST_EDITS + 1, 0
    furthest = np.empty(2 * middle + 1, np.int64)  # per diagonal, how far into the first text these edits reach
    furthest[middle] = -1
    for edits in range(middle):
        furthest[middle - edits - 1] = furthest[middle + edits + 1] = before = _UNREACHED
        for diagonal in range(-edits, edits + 1):
            here, last = furthest[middle + diagonal], min(length, other_length - diagonal)
            i = min(max(before, here + 1, furthest[middle + diagonal + 1] + 1), last)
            while max(0, -diagonal) <= i < last and first[a + i] == base_at(second, b + i + diagonal):
                i += 1
            before, furthest[middle + diagonal] = here, i
            reached = max(reached, i + diagonal if other_length < length else i)
        if reached >= shorter:
            return shorter - edits, shorter + has_indel
    return shorter - shorter * _MOST_EDITS // reached, shorter + has_indel
