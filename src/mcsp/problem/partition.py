"""Partitions in the coordinates of the input."""

from typing import NamedTuple

import numpy as np

from mcsp.problem.instance import Instance
from mcsp.problem.strings import Pieces, advance, offsets, ranges, with_singles


class Place(NamedTuple):
    """Where a block lies in one genome: 0-based, half-open, on the forward strand."""

    record: int
    start: int
    end: int
    strand: str


class Block(NamedTuple):
    length: int
    places: tuple[Place, ...]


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
        columns = (
            record,
            instance.origin[start],
            instance.origin[last] + 1 + turn,
            np.where(reverse, "-", "+"),
        )
        places.append(map(Place._make, zip(*(column.tolist() for column in columns), strict=True)))
    return tuple(map(Block, lengths.tolist(), zip(*places, strict=True)))


def block_orders(blocks: tuple[Block, ...], genome: int, records: int) -> list[list[int]]:
    """Per record of one genome, its blocks from left to right: numbered from 1, negative if reversed."""
    orders: list[list[int]] = [[] for _ in range(records)]
    places = [block.places[genome] for block in blocks]
    for i in sorted(range(len(places)), key=lambda i: places[i].start):
        orders[places[i].record].append(i + 1 if places[i].strand == "+" else -i - 1)
    return orders
