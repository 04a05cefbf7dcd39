"""Genomes as the solvers see them: one row of integers, cut into records."""

from typing import NamedTuple

import numpy as np

from mcsp.runtime.arrays import Flags, Ints, Table


class Strings(NamedTuple):
    """All records of all genomes, end to end. A *position* is an index into `codes`."""

    codes: Ints
    complement: Ints  # per code; the code itself when only the forward strand is read
    both_strands: bool
    genomes: int
    record_start: Ints  # per record, and the total length last
    record_genome: Ints
    circular: Flags
    record: Ints  # per position


class Pieces(NamedTuple):
    """Blocks in positions: `starts[block, genome]`. Blocks of one symbol may be left out."""

    starts: Table[Ints]
    lengths: Ints

    @property
    def joins(self) -> int:
        return int(self.lengths.sum()) - len(self.lengths)


def offsets(counts: np.ndarray) -> Ints:
    """Where each group starts when groups of these sizes lie end to end, and the total last."""
    starts = np.zeros(len(counts) + 1, np.int32)
    np.cumsum(counts, out=starts[1:])
    return starts


def ranges(starts: np.ndarray, counts: np.ndarray) -> np.ndarray:
    """All of range(start, start + count), one after another."""
    first = offsets(counts)
    return np.repeat(starts - first[:-1], counts) + np.arange(first[-1], dtype=np.int32)


def select(strings: Strings, keep: Flags) -> Strings:
    """The strings without the positions that `keep` leaves out."""
    record = strings.record[keep]
    lengths = np.bincount(record, minlength=len(strings.circular))
    return strings._replace(codes=strings.codes[keep], record=record, record_start=offsets(lengths))


def genome_starts(strings: Strings) -> Ints:
    return strings.record_start[np.searchsorted(strings.record_genome, np.arange(strings.genomes + 1))]


def kinds(strings: Strings) -> Ints:
    """Per position, a code that a symbol shares with its complement."""
    return np.minimum(strings.codes, strings.complement[strings.codes])


def genome_per_position(strings: Strings) -> Ints:
    return strings.record_genome[strings.record]


def count_compactly(strings: Strings) -> tuple[np.ndarray, Ints]:
    """Copies as `counts[genome, column]`, and each position's column. The table is no larger than the strings.

    The kinds of symbol in the shortest genome have a column each, in their order. All others, which no partition can
    cover, share column 0.
    """
    kind, starts = kinds(strings), genome_starts(strings)
    shortest = (starts[1:] - starts[:-1]).argmin()
    column = np.zeros(len(strings.complement) + 1, np.int32)
    column[kind[starts[shortest] : starts[shortest + 1]]] = 1
    numbers = column.cumsum(dtype=np.int32)
    columns = (column * numbers)[kind]
    width = int(numbers[-1]) + 1
    cells = genome_per_position(strings).astype(np.int64) * width + columns
    return np.bincount(cells, minlength=strings.genomes * width).reshape(strings.genomes, width), columns


def count_shared(strings: Strings) -> int:
    """The number of symbols that every partition covers in each genome."""
    return int(count_compactly(strings)[0].min(axis=0).sum())


def is_in_every_genome(strings: Strings) -> Flags:
    counts, columns = count_compactly(strings)
    return (counts.min(axis=0) > 0)[columns]


def advance(strings: Strings, positions: np.ndarray, steps: np.ndarray | int) -> np.ndarray:
    """The positions `steps` further on, wrapping round at the ends of records."""
    record = strings.record[positions]
    first = strings.record_start[record]
    return first + (positions - first + steps) % (strings.record_start[record + 1] - first)


def spanned(strings: Strings, starts: np.ndarray, lengths: np.ndarray) -> np.ndarray:
    """Every position of the given stretches, one stretch after another."""
    return advance(strings, np.repeat(starts, lengths), ranges(np.zeros_like(starts), lengths))


def spell(strings: Strings, start: int, length: int) -> tuple[bytes, int]:
    """A key for the word here, equal on both strands; and 1 if the word is the key, −1 if its reverse is, 0 if both."""
    record = strings.record[start]
    first, end = strings.record_start[record : record + 2].tolist()
    codes = strings.codes[start : min(start + length, end)]
    if len(codes) < length:
        codes = np.concatenate([codes, strings.codes[first : first + length - len(codes)]])
    forward = codes.tobytes()
    if not strings.both_strands:
        return forward, 1
    backward = strings.complement[codes[::-1]].tobytes()
    return min(forward, backward), (forward < backward) - (backward < forward)


def with_singles(strings: Strings, pieces: Pieces) -> Pieces:
    """The pieces, and a block of one symbol for every further symbol that all genomes have left over."""
    free = np.ones(len(strings.codes), np.bool_)
    free[spanned(strings, pieces.starts.ravel(), np.repeat(pieces.lengths, strings.genomes))] = False
    left = select(strings, free)
    counts, columns = count_compactly(left)
    wanted = counts.min(axis=0)
    by_genome_and_kind = np.flatnonzero(free)[np.lexsort((columns, genome_per_position(left)))]
    chosen = ranges(offsets(counts.ravel())[:-1], np.tile(wanted, strings.genomes))
    singles = by_genome_and_kind[chosen].reshape(strings.genomes, -1).T
    return Pieces(
        np.ascontiguousarray(np.concatenate([pieces.starts, singles]), np.int32),
        np.concatenate([pieces.lengths, np.ones(len(singles), np.int32)]),
    )
