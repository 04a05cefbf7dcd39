"""Hits: pairs of equal seeds of two genomes.

A hit has its diagonal in the high half, and its position in the first genome in the low.
"""

from collections.abc import Sequence

import numpy as np

from mcsp.homology.segments.seeds import BIN_BITS, HASH, Seeds, is_single, position_of
from mcsp.homology.segments.text import Text
from mcsp.runtime.arrays import Flags, Ints, Keys, Longs, Table
from mcsp.runtime.compiled import kernel, routine

MOST_COPIES = 100
ORIGIN = 2**31  # the diagonal 0, as it is stored in a hit
_HITS_PER_SEED = 2
_CELL_BITS = 5  # One single-copy hit is kept per 32 bases.
_WINDOW_BITS, _WEAK = 8, 4  # A diagonal is weak if 256 bases of it have under a quarter of the best one's hits.
_HALF, _ONE = np.uint64(32), np.uint64(1)


def positions(hits: Keys) -> tuple[Longs, Longs]:
    """Where the hits start in each text. The second position is signed."""
    a = (hits & ~HASH).astype(np.int64)
    return a, a - (hits >> _HALF).astype(np.int64) + ORIGIN


def hits_at(a: np.ndarray, b: np.ndarray) -> Keys:
    return (ORIGIN + a.astype(np.int64) - b).astype(np.uint64) << _HALF | a.astype(np.uint64)


def equal_record_hits(first: Text, second: Text) -> Keys:
    """A hit for each record that both texts have. It is homologous even if it is all repeat, and so has no seed."""
    starts = dict(zip(second.digests, second.start, strict=True))
    pairs = [(at, starts[digest]) for digest, at in zip(first.digests, first.start, strict=True) if digest in starts]
    return hits_at(*np.array(pairs, np.int64).reshape(-1, 2).T)


def single_copy_hits(first: Seeds, second: Seeds, span: int) -> Keys:
    """A sample of the hits of the seeds that occur once in each genome."""
    cells = np.zeros((len(first.is_repeat) << BIN_BITS >> _CELL_BITS) + 1, np.uint64)
    _pair_single_copies(first.entries, second.entries, span, cells)
    return cells[1:][cells[1:] > 0]


@kernel
def _pair_single_copies(first: Keys, second: Keys, span: int, cells: Keys) -> None:
    """Store each hit in the cell of its position. Cell 0 takes all else, which spares the loop a branch."""
    i = j = 0
    while i < len(first) and j < len(second):
        own, other = first[i] & HASH, second[j] & HASH
        is_hit = (own == other) & is_single(first, i) & is_single(second, j)
        cells[is_hit * (1 + (position_of(first[i]) >> _CELL_BITS))] = _hit(first[i], second[j], span)
        i, j = i + int(own <= other), j + int(other <= own)


@routine
def _hit(own: np.uint64, other: np.uint64, span: int) -> np.uint64:
    a, b = position_of(own), position_of(other)
    return np.uint64(ORIGIN + a - (-b - span if (own ^ other) & _ONE else b)) << _HALF | np.uint64(a)


def entries_in(seeds: Seeds, bins: Flags) -> Keys:
    """The entries in these bins, except in tandem repeats."""
    chosen = np.empty(len(seeds.entries) + 1, np.uint64)  # Only the pages that get written take memory.
    return chosen[: _choose_entries(seeds.entries, bins & ~seeds.in_tandem, chosen)]


@kernel
def _choose_entries(entries: Keys, bins: Flags, chosen: Keys) -> int:
    count = 0
    for entry in entries:
        chosen[count] = entry
        count += int(bins[position_of(entry) >> BIN_BITS])
    return count


def all_hits(first: Keys, second: Keys, span: int, spare: int) -> tuple[Keys, bool]:
    """The hits between two lists of entries, and whether repeats had so many that some were left out.

    There are at most two for each entry, and `spare` more. The seeds with the fewest copies are taken first.
    """
    starts = np.empty((min(len(first), len(second)) + 1, 2), np.int32)
    hits_by_copies = np.zeros(MOST_COPIES**2 + 1, np.int64)
    starts = starts[: _find_shared(first, second, starts, hits_by_copies)]
    allowance = spare + _HITS_PER_SEED * (len(first) + len(second))
    most, total = MOST_COPIES**2, hits_by_copies.sum()
    if too_many := total > allowance:
        most = int(np.searchsorted(np.cumsum(hits_by_copies), allowance, "right")) - 1
        total = hits_by_copies[: most + 1].sum()
    hits = np.empty(total, np.uint64)
    _pair_copies(first, second, starts, most, span, hits)
    return hits, bool(too_many)


@routine
def _end_of_copies(entries: np.ndarray, first: int) -> int:
    end = first + 1
    while end < len(entries) and entries[end] >> _HALF == entries[first] >> _HALF:
        end += 1
    return end


@kernel
def _find_shared(first: Keys, second: Keys, starts: Table[Ints], hits_by_copies: Longs) -> int:
    """Store where each shared seed starts in both indexes. A seed with n hits adds n to `hits_by_copies[n]`."""
    i = j = count = 0
    while i < len(first) and j < len(second):
        own, other = first[i] >> _HALF, second[j] >> _HALF
        if own != other:
            i, j = i + (own < other), j + (other < own)
            continue
        end, other_end = _end_of_copies(first, i), _end_of_copies(second, j)
        hits = (end - i) * (other_end - j)
        if hits < len(hits_by_copies):
            hits_by_copies[hits] += hits
            starts[count, 0], starts[count, 1] = i, j
            count += 1
        i, j = end, other_end
    return count


@kernel
def _pair_copies(first: Keys, second: Keys, starts: Table[Ints], most: int, span: int, hits: Keys) -> None:
    count = 0
    for shared in range(len(starts)):
        i, j = np.int64(starts[shared, 0]), np.int64(starts[shared, 1])
        end, other_end = _end_of_copies(first, i), _end_of_copies(second, j)
        if (end - i) * (other_end - j) > most:
            continue
        for own in range(i, end):
            for other in range(j, other_end):
                hits[count] = _hit(first[own], second[other], span)
                count += 1


def first_copy_hits(wanted: Keys, entries: Keys, are_of_first: bool, span: int, copies: int = 3) -> Keys:
    """The hits of each wanted seed with its first few copies. All seeds of an exact repeat meet the same copies."""
    hits, starts = np.empty(copies * len(wanted), np.uint64), np.searchsorted(entries, wanted & HASH)
    return hits[: _pair_from(wanted, entries, starts, copies, are_of_first, span, hits)]


def hits_in_line(wanted: Keys, entries: Keys, guides: Table[Longs], reach: int, span: int) -> Keys:
    """The hits of the first genome's wanted seeds that lie within `reach` of the diagonal of the guide before or after.

    A guide is a position in each text. These hits are found however many copies a seed has.
    """
    guides = guides[np.argsort(guides[:, 0], kind="stable")]
    a, shifts = (wanted & ~HASH).astype(np.int64) >> 1, guides[:, 1] - guides[:, 0]
    following = np.searchsorted(guides[:, 0], a)
    before, after = (a + shifts.take(guide, mode="clip") for guide in (following - 1, following))
    differs = before != after
    wanted, expected = np.append(wanted, wanted[differs]), np.append(before, after[differs])
    expected = np.where(expected > 0, expected, -expected - span)
    edges = (expected - reach, expected + reach + 1)
    low, high = (wanted & HASH | 2 * edge.clip(0, 2**30).astype(np.uint64) for edge in edges)
    starts = np.searchsorted(entries, low)
    is_near = entries.take(starts, mode="clip") < high
    hits = np.empty(len(wanted), np.uint64)
    return hits[: _pair_from(wanted[is_near], entries, starts[is_near], 1, True, span, hits)]


@kernel
def _pair_from(
    wanted: Keys, entries: Keys, starts: Longs, copies: int, are_of_first: bool, span: int, hits: Keys
) -> int:
    count = 0
    for i, own in enumerate(wanted):
        for other in entries[starts[i] : starts[i] + copies]:
            if other & HASH == own & HASH:
                hits[count] = _hit(own, other, span) if are_of_first else _hit(other, own, span)
                count += 1
    return count


def strong_hits(hits: Keys, is_open: Sequence[Flags]) -> Keys:
    """The sorted hits, without those whose diagonal has far fewer hits than the best one of their open bin."""
    firsts = np.flatnonzero(np.diff(hits >> np.uint64(_WINDOW_BITS), prepend=np.uint64(0)))
    counts = np.diff(firsts, append=len(hits))
    support, is_strong = np.repeat(counts, counts), np.zeros(len(hits), np.bool_)
    for position, bins in zip(positions(hits), is_open, strict=True):
        places, best = np.abs(position) >> BIN_BITS, np.zeros(len(bins), np.int64)
        np.maximum.at(best, places, support)
        is_strong |= bins[places] & (_WEAK * support >= best[places])
    return hits[is_strong]
