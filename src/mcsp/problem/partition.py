"""Partitions in the coordinates of the input."""

from collections.abc import Sequence
from itertools import accumulate
from typing import NamedTuple

import numpy as np

from mcsp.options import Options
from mcsp.problem.genome import Gene, Genome, Record
from mcsp.problem.instance import COMPLEMENT, Instance, reads_both_strands
from mcsp.problem.strings import Pieces, advance, offsets, ranges, with_singles

Members = list[list[tuple[int, ...]]]  # per block and symbol, its index in each genome, counted through the records


class Place(NamedTuple):
    """Where a block lies in one genome: 0-based, half-open, on the forward strand."""

    record: int
    start: int
    end: int
    strand: str


class Block(NamedTuple):
    """A run of `length` symbols with one place in each genome."""

    length: int
    places: tuple[Place, ...]


def outward(place: Place, end: int) -> int:
    """1 if this end of a block, +b or −b, is the right one in its place, and −1 if it is the left."""
    return 1 if (end > 0) == (place.strand == "+") else -1


def to_blocks(instance: Instance, pieces: Pieces) -> tuple[Block, ...]:
    """The whole partition, single symbols too, in the order and on the strand of the first genome."""
    strings = instance.strings
    starts, lengths = with_singles(strings, pieces)
    order = np.argsort(starts[:, 0])
    starts, lengths = starts[order], lengths[order]
    if not len(lengths):
        return ()
    steps = ranges(np.zeros_like(lengths), lengths)
    reference = strings.codes[advance(strings, np.repeat(starts[:, 0], lengths), steps)]
    places = []
    for g, genome in enumerate(instance.genomes):
        start = starts[:, g]
        differs = strings.codes[advance(strings, np.repeat(start, lengths), steps)] != reference
        reverse = np.logical_or.reduceat(differs, offsets(lengths)[:-1])
        record = strings.record[start] - np.searchsorted(strings.record_genome, g)
        last = advance(strings, start, lengths - 1)
        turn = np.array([len(each) for each in genome.records])[record] * (last < start)
        columns = (record, instance.origin[start], instance.origin[last] + 1 + turn, np.where(reverse, "-", "+"))
        places.append(map(Place._make, zip(*(column.tolist() for column in columns), strict=True)))
    return tuple(map(Block, lengths.tolist(), zip(*places, strict=True)))


def block_orders(blocks: Sequence[Block], genome: int, records: int) -> list[list[int]]:
    """Per record of one genome, its blocks from left to right: numbered from 1, negative if reversed."""
    orders: list[list[int]] = [[] for _ in range(records)]
    places = [block.places[genome] for block in blocks]
    for i in sorted(range(len(places)), key=lambda i: places[i].start):
        orders[places[i].record].append(i + 1 if places[i].strand == "+" else -i - 1)
    return orders


def shared_kinds(genomes: Sequence[Genome], options: Options) -> set | None:
    """The letters, or families with strands, that remain under `drop_private`. None without that option."""
    if not options.drop_private:
        return None
    present = [{_kind(symbol) for record in genome.records for symbol in set(record)} for genome in genomes]
    if reads_both_strands(genomes, options):
        present = [kinds | set(map(_other_strand, kinds)) for kinds in present]
    return set.intersection(*present)


def _kind(symbol: str | Gene) -> str | tuple[str, int]:
    return symbol if isinstance(symbol, str) else (symbol.family, symbol.strand)


def _other_strand(kind: str | tuple[str, int]) -> str | tuple[str, int]:
    return COMPLEMENT[kind] if isinstance(kind, str) else (kind[0], -kind[1])


def kept_indices(record: Record, place: Place, shared: set | None) -> list[int]:
    """Where a block's symbols are in the record, in the block's own direction. `shared` is from `shared_kinds`."""
    indices = [*range(place.start, min(place.end, len(record))), *range(place.end - len(record))]
    if shared is not None:
        indices = [i for i in indices if _kind(record.symbols[i]) in shared]
    return indices if place.strand == "+" else indices[::-1]


def matched_symbols(genomes: Sequence[Genome], blocks: Sequence[Block], shared: set | None) -> Members:
    """Which symbol each block matches with which. `shared` is from `shared_kinds`."""
    firsts = [list(accumulate(map(len, genome.records), initial=0)) for genome in genomes]
    members = []
    for block in blocks:
        columns = (
            [first[place.record] + i for i in kept_indices(genome.records[place.record], place, shared)]
            for genome, first, place in zip(genomes, firsts, block.places, strict=True)
        )
        members.append(list(zip(*columns, strict=True)))
    return members
