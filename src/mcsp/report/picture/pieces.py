"""The parts of blocks that are matched from end to end, with nothing inserted."""

from collections.abc import Iterator, Sequence
from itertools import accumulate, pairwise
from typing import NamedTuple

from mcsp.problem.genome import Record
from mcsp.problem.partition import Block, Place
from mcsp.problem.positions import Span, length_in_bases, unrolled_spans
from mcsp.report.picture.scene import Stretch
from mcsp.results.result import Result

_MOST_LETTERS_LOOKED_AT = 50_000  # With more letters, a single dropped one is too small to see.


class Piece(NamedTuple):
    """A gapless part of a block: for each genome, a record and a stretch of it in the block's own direction."""

    block: int
    records: list[int]
    stretches: list[Stretch]


class _Copy(NamedTuple):
    """The members of a block in one genome, in the block's own direction."""

    spans: list[Span]
    forward: bool
    gaps: set[int]  # the members that have something inserted before them
    turns: set[int]  # the members that come first after the origin, or span it

    def stretch(self, begin: int, end: int) -> Stretch:
        spans = self.spans[begin:end]
        low, high = min(start for start, _ in spans), max(stop for _, stop in spans)
        return (low, high) if self.forward else (high, low)


def find_pieces(result: Result, numbers: Sequence[int], genomes: int, in_bases: bool) -> list[Piece]:
    """The pieces of the blocks with these `numbers`, in the first `genomes` genomes, in order along each block."""
    shown = result.genomes[:genomes]
    firsts = [list(accumulate(map(len, genome.records), initial=0)) for genome in shown]
    knows_members = shown[0].has_genes or sum(map(len, result.genomes)) <= _MOST_LETTERS_LOOKED_AT
    # A gap between segments is a run of N. One between genes is part of their block.
    widest_gap = result.options.min_segment if result.unit.in_bases else None
    pieces = []
    for number in numbers:
        block = result.blocks[number - 1]
        places = block.places[:genomes]
        records = [place.record for place in places]
        if not in_bases and (not knows_members or _is_unbroken(block)):
            pieces.append(Piece(number, records, [_directed(place) for place in places]))
            continue
        copies = []
        for g, place in enumerate(places):
            indices = [row[g] - firsts[g][place.record] for row in result.members[number - 1]]
            copies.append(_copy(shown[g].records[place.record], place, indices, in_bases, widest_gap))
        pieces += [Piece(number, records, stretches) for stretches in _stretches(copies, block.length)]
    return pieces


def _is_unbroken(block: Block) -> bool:
    return all(place.end - place.start == block.length for place in block.places)


def _directed(place: Place) -> Stretch:
    return (place.start, place.end) if place.strand == "+" else (place.end, place.start)


def _copy(record: Record, place: Place, indices: list[int], in_bases: bool, widest_gap: int | None) -> _Copy:
    inside = range(place.start, place.end)
    all_spans = unrolled_spans(record, inside) if in_bases else [(i, i + 1) for i in inside]
    length = length_in_bases(record) if in_bases else len(record)
    steps = [(index - place.start) % len(record) for index in indices]
    spans = [all_spans[step] for step in steps]
    gaps, turns = set(), set()
    for member in range(1, len(steps)):
        before, after = sorted(spans[member - 1 : member + 1])
        if abs(steps[member] - steps[member - 1]) > 1 or (widest_gap and after[0] - before[1] >= widest_gap):
            gaps.add(member)
        elif before[0] // length != (after[1] - 1) // length:
            turns.add(member)
    return _Copy(spans, place.strand == "+", gaps, turns)


def _stretches(copies: list[_Copy], members: int) -> Iterator[list[Stretch]]:
    """Each piece's stretches. Pieces also end at an origin, so that its match is known to within one member."""
    gaps = set().union(*(copy.gaps for copy in copies))
    turns = set().union(*(copy.turns for copy in copies))
    before: list[Stretch] = []
    for begin, end in pairwise([0, *sorted(gaps | turns), members]):
        stretches = [copy.stretch(begin, end) for copy in copies]
        if before and begin not in gaps:
            between = [(earlier[1], later[0]) for earlier, later in zip(before, stretches, strict=True)]
            if all(a != b and (a < b) == copy.forward for (a, b), copy in zip(between, copies, strict=True)):
                yield between
        yield stretches
        before = stretches
