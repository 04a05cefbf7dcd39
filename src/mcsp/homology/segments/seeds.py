"""Spaced seeds, and a genome's sorted index of them."""

import math
from typing import NamedTuple

import numpy as np

from mcsp.homology.segments.text import UNKNOWN, Text
from mcsp.runtime.arrays import Bytes, Flags, Ints, Keys
from mcsp.runtime.compiled import kernel, routine

BIN_BITS = 6  # Repeats are counted in bins of 64 bases.
HASH = np.uint64(2**64 - 2**32)  # the bits of an entry that hold its seed's hash
_LONGEST_PERIOD = 200  # Tandem repeats of a shorter unit give no seeds.
_FEWEST_PAIRS, _MOST_PAIRS = 6, 10  # of bases in a seed
_RECENT = 4096  # slots for the seeds seen last
_HALF, _ONE = np.uint64(32), np.uint64(1)
_MIX = np.uint64(0x9E3779B97F4A7C15)


class Shape(NamedTuple):
    """A spaced seed's pattern: `mask` picks bases from a window of `span`, and one seed in `sparsity` is kept."""

    span: int
    mask: int
    sparsity: int


class Seeds(NamedTuple):
    entries: np.ndarray  # sorted: the seed's hash in the high half, then its position, then a bit for its strand
    in_tandem: Flags  # per bin, whether it lies in a tandem repeat of a short unit
    is_repeat: Flags  # per bin, whether most seeds around it have other copies in this genome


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
    """Index the seeds of a text, except those that recur within a short tandem repeat."""
    repeats = np.zeros((len(codes) >> BIN_BITS) + 1, np.int32)
    entries = np.empty(len(codes) + 1, np.uint64)  # Only the pages that get written take memory.
    recent = np.zeros(_RECENT, np.uint64)
    entries = entries[: _list_seeds(codes, shape.span, np.uint64(shape.mask), shape.sparsity, recent, repeats, entries)]
    entries.sort()
    # A mutated copy of a repeat's seed is rare, but just as misleading, so whole neighbourhoods are judged.
    in_tandem = _share_nearby(repeats) >= 1 / 3
    _count_repeated(entries, shape.sparsity, repeats)
    return Seeds(entries, in_tandem, _share_nearby(repeats) > 1 / 2)


def _share_nearby(counts: np.ndarray) -> np.ndarray:
    """Per bin, the count per base in it and its two neighbours."""
    return np.convolve(counts, np.ones(3, np.int32))[1:-1] / (3 << BIN_BITS)


@kernel
def _list_seeds(
    codes: Bytes,
    span: int,
    mask: np.uint64,
    sparsity: int,
    recent: Keys,
    repeats: Ints,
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
            repeats[last >> BIN_BITS] += 1
        else:
            entries[count] = entry
            count += (key & np.uint64(sparsity - 1) == 0) & (seed != reverse)
    return count


@routine
def position_of(entry: np.uint64) -> int:
    return int(np.int64((entry & ~HASH) >> _ONE))


@routine
def is_single(entries: np.ndarray, i: int) -> bool:
    """Whether the seed of this entry has no other copy."""
    last, key = len(entries) - 1, entries[i] & HASH
    is_first = (i == 0) | (entries[max(i - 1, 0)] & HASH != key)
    return bool(is_first & ((i == last) | (entries[min(i + 1, last)] & HASH != key)))


@kernel
def _count_repeated(entries: Keys, sparsity: int, repeats: Ints) -> None:
    for i, entry in enumerate(entries):
        repeats[position_of(entry) >> BIN_BITS] += sparsity * (not is_single(entries, i))
