"""Finds the copies that stretches of DNA have in two genomes."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from mcsp.homology.segments.anchors import find_anchors
from mcsp.homology.segments.chains import corners, find_chains
from mcsp.homology.segments.hits import first_copy_hits
from mcsp.homology.segments.indexes import index_of
from mcsp.homology.segments.room import BIN, Room
from mcsp.homology.segments.seeds import HASH, choose_shape, index_seeds
from mcsp.homology.segments.text import Text, lay_out
from mcsp.options import Options
from mcsp.problem.genome import Genome, Record
from mcsp.runtime.compiled import need

_MOST_COPIES = 6  # that are looked for in a genome
_BAR = 0.75  # the score per base at 75% identity, since the copies of an element are older than the genomes' split
_SAMPLED = 8  # One seed in so many is counted.
_WHOLE = 0.8  # the share of a stretch that a copy must have


class Copy(NamedTuple):
    record: str
    start: int
    end: int
    strand: int


class Copies(NamedTuple):
    """What one genome has of a stretch."""

    places: list[Copy]  # the most similar copies, best first
    total: int  # about how many there are in all, by the seeds


def find_copies(stretches: Sequence[str], genomes: Sequence[Genome], options: Options) -> Iterator[list[Copies]]:
    """Per genome and stretch, its copies. The two genomes are orders of segments that have their DNA."""
    need("segments")
    least, both_strands = options.min_segment, options.strand != "forward"
    wanted = Genome("", tuple(Record("", stretch) for stretch in stretches))
    letters = [Genome("", tuple(Record(own.name, own.dna, own.circular) for own in each.records)) for each in genomes]
    # The later genome goes first: its index may be all that the cache had room for.
    indexes = [index_of(each, least, both_strands) for each in letters[::-1]][::-1]
    query = lay_out(wanted, least, both_strands)
    shape = choose_shape(*(index.text for index in indexes))
    seeds = index_seeds(query.codes, shape)
    for genome, index in zip(letters, indexes, strict=True):
        target, places = index.seeds(shape), [list[Copy]() for _ in stretches]
        hits = np.sort(first_copy_hits(seeds.entries, target.entries, True, shape.span, _MOST_COPIES))
        anchors, _ = find_anchors(query.codes, index.text.codes, hits, shape.span)
        room = Room(np.full(len(seeds.is_repeat), _MOST_COPIES * BIN, np.int32), np.zeros_like(target.is_repeat, "i4"))
        chains = find_chains(query, index.text, anchors, least, room, with_ends=True, bar=_BAR)
        for (low, start), (high, end) in zip(*corners(chains).tolist(), strict=True) if chains else ():
            number, _, turn = _in_input(query, wanted, low, high)
            if high - low >= _WHOLE * len(stretches[number]):
                record, first, step = _in_input(index.text, genome, *sorted((abs(start), abs(end))))
                strand = turn * step * (1 if start > 0 else -1)
                places[number].append(Copy(genome.records[record].name, first, first + end - start, strand))
        yield list(map(Copies, places, _typical_counts(query, seeds.entries[::_SAMPLED], target.entries)))


def _in_input(text: Text, genome: Genome, low: int, high: int) -> tuple[int, int, int]:
    """The record and start of a stretch of the text, and the direction in which the text has that record."""
    k = int(np.searchsorted(text.border, low))
    number, step, first = text.turns[k]
    offset = (low if step > 0 else high - 1) - int(text.start[k])
    return number, (first + step * offset) % len(genome.records[number]), step


def _typical_counts(query: Text, wanted: np.ndarray, entries: np.ndarray) -> list[int]:
    """Per record of the query, the geometric mean of the number of copies that its seeds have among the entries."""
    copies = np.searchsorted(entries, wanted | ~HASH, "right") - np.searchsorted(entries, wanted & HASH)
    numbers = np.array([turn.record for turn in query.turns])
    record = numbers[np.searchsorted(query.border, (wanted & ~HASH).astype(np.int64) >> 1)]
    seeds = np.bincount(record, minlength=len(numbers)).clip(1)
    return [round(each) for each in np.exp(np.bincount(record, np.log(copies.clip(1)), len(numbers)) / seeds)]
