"""Spaced seeds: a genome's sorted index of them, and the hits between two indexes."""

import math
from typing import NamedTuple

import numpy as np

from mcsp.homology.segments.text import UNKNOWN, Text
from mcsp.runtime.arrays import Bytes, Flags, Ints, Keys, Longs, Table
from mcsp.runtime.compiled import kernel, routine

BIN_BITS = 6  # Repeats are counted in bins of 64 bases.
MOST_COPIES = 100
_LONGEST_PERIOD = 200  # Tandem repeats of a shorter unit give no seeds.
_FEWEST_PAIRS, _MOST_PAIRS = 6, 10  # of bases in a seed
_RECENT = 4096  # slots for the seeds seen last
_FEW_HITS, _HITS_PER_SEED = 4_000_000, 2
_HALF, _LOW_HALF, _ONE = np.uint64(32), np.uint64(2**32 - 1), np.uint64(1)
_MIX = np.uint64(0x9E3779B97F4A7C15)
ORIGIN = 2**31  # the diagonal 0, as it is stored in a hit


class Shape(NamedTuple):
    """A spaced seed's pattern: `mask` picks bases from a window of `span`, and one seed in `sparsity` is kept."""

    span: int
    mask: int
    sparsity: int


class Seeds(NamedTuple):
    entries: np.ndarray  # sorted: the seed's hash in the high half, then its position, then a bit for its strand
    skipped: int  # bases of repeats, which have no entry


def choose_shape(first: Text, second: Text) -> Shape:
    """The seed pattern of least weight for which chance hits are far fewer than bases.

    It skips every third base, where genes change most, and reads the same from either end.
    """
    typical = math.sqrt(len(first.codes) * len(second.codes))
    chance = (first.strong * second.strong + (1 - first.strong) * (1 - second.strong)) / 2  # that two bases are equal
    pairs = min(max(math.ceil((math.log(typical, 1 / max(chance, 0.25)) + 1.5) / 2), _FEWEST_PAIRS), _MOST_PAIRS)
    pattern = "0".join(["11"] * pairs)
    mask = int("".join(bit * 2 for bit in pattern), 2)
    return Shape(len(pattern), mask, 1 if typical < 30_000 else 4)


def index_seeds(codes: np.ndarray, shape: Shape) -> Seeds:
    """Index the seeds of a text, except those in short tandem repeats and in repeats of very many copies."""
    repetitive = np.zeros((len(codes) >> BIN_BITS) + 1, np.int32)
    entries = np.empty(len(codes) + 1, np.uint64)  # Only the pages that get written take memory.
    recent = np.zeros(_RECENT, np.uint64)
    count = _list_seeds(codes, shape.span, np.uint64(shape.mask), shape.sparsity, recent, repetitive, entries)
    entries = entries[:count]
    entries.sort()
    _count_frequent(entries, shape.sparsity, repetitive)
    # A mutated copy of a repeat's seed is rare, but just as misleading, so whole neighbourhoods are masked.
    masked = np.convolve(repetitive, np.ones(3, np.int32))[1:-1] >= 1 << BIN_BITS
    return Seeds(entries[: _drop_masked(entries, masked)].copy(), int(np.count_nonzero(masked)) << BIN_BITS)


@kernel
def _list_seeds(
    codes: Bytes,
    span: int,
    mask: np.uint64,
    sparsity: int,
    recent: Keys,
    repetitive: Ints,
    entries: Keys,
) -> int:
    forward = backward = np.uint64(0)
    known = count = 0
    for last in range(len(codes)):
        code = np.uint64(codes[last] & 3)
        known = known + 1 if codes[last] < UNKNOWN else 0
        forward = forward << np.uint64(2) | code
        backward = backward >> np.uint64(2) | (code ^ np.uint64(3)) << np.uint64(2 * span - 2)
        if known < span:
            continue
        seed, reverse = forward & mask, backward & mask
        mixed = min(seed, reverse) * _MIX
        key = (mixed ^ mixed >> _HALF) * _MIX >> _HALF
        entry = key << _HALF | np.uint64(2 * (last + 1 - span) + (reverse < seed))
        slot = key % np.uint64(_RECENT)
        distance, recent[slot] = entry - recent[slot], entry
        if distance <= np.uint64(2 * _LONGEST_PERIOD) and not distance & _ONE:
            repetitive[last >> BIN_BITS] += 1
        else:
            entries[count] = entry
            count += (key & np.uint64(sparsity - 1) == 0) & (seed != reverse)
    return count


@routine
def _position(entry: np.uint64) -> int:
    return int(np.int64((entry & _LOW_HALF) >> _ONE))


@routine
def _end_of_copies(entries: np.ndarray, first: int) -> int:
    end = first + 1
    while end < len(entries) and entries[end] >> _HALF == entries[first] >> _HALF:
        end += 1
    return end


@kernel
def _count_frequent(entries: Keys, sparsity: int, repetitive: Ints) -> None:
    first = 0
    while first < len(entries):
        end = _end_of_copies(entries, first)
        if end - first > MOST_COPIES:
            for copy in range(first, end):
                repetitive[_position(entries[copy]) >> BIN_BITS] += sparsity
        first = end


@kernel
def _drop_masked(entries: Keys, masked: Flags) -> int:
    kept = 0
    for entry in entries:
        entries[kept] = entry
        kept += not masked[_position(entry) >> BIN_BITS]
    return kept


def find_hits(first: Seeds, second: Seeds, shape: Shape) -> tuple[np.ndarray, bool]:
    """Pairs of equal seeds, and whether repeats had so many that some were left out.

    A hit has its diagonal in the high half and its position in the first genome in the low, and they are sorted.
    """
    starts = np.empty((min(len(first.entries), len(second.entries)) + 1, 2), np.int32)
    hits_by_copies = np.zeros(MOST_COPIES**2 + 1, np.int64)
    starts = starts[: _find_shared(first.entries, second.entries, starts, hits_by_copies)]
    allowance = _FEW_HITS + _HITS_PER_SEED * (len(first.entries) + len(second.entries))
    most, total = MOST_COPIES**2, hits_by_copies.sum()
    if too_many := total > allowance:
        most = int(np.searchsorted(np.cumsum(hits_by_copies), allowance, "right")) - 1
        total = hits_by_copies[: most + 1].sum()
    hits = np.empty(total, np.uint64)
    _pair_copies(first.entries, second.entries, starts, most, shape.span, hits)
    hits.sort()
    return hits, bool(too_many)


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
                a, b = _position(first[own]), _position(second[other])
                if (first[own] ^ second[other]) & _ONE:
                    b = -b - span
                hits[count] = np.uint64(ORIGIN + a - b) << _HALF | np.uint64(a)
                count += 1
