"""What a history keeps of one genome's pair with the reference. Positions in the reference are on its axis."""

from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

from mcsp.ancestry.axis import Axis
from mcsp.ancestry.sketches import sketch_dna, sketch_genes
from mcsp.events.backbone import Backbone
from mcsp.events.differences import Difference
from mcsp.events.event import Event, dna_of
from mcsp.events.genes import GeneNames
from mcsp.events.kinds import DELETION, ELEMENT, INSERTION, MOVE, REPLACEMENT
from mcsp.events.likeness import repeated_flank
from mcsp.problem.genome import Genome
from mcsp.problem.positions import has_positions, length_in_bases
from mcsp.results.result import Result

# The columns of a piece: a matched segment or gene of the backbone. START and END count the genome's letters or genes.
# FIRST and LAST are where it is shown, in bases if they are known. SINGLE is 1 if neither genome has another copy.
RECORD, START, END, LOW, HIGH, STRAND, SINGLE, FIRST, LAST = range(9)
_FURTHEST_SHIFT = 50_000  # bases


class Indel(NamedTuple):
    """A stretch of the reference that the genome lacks, or one of the genome's own."""

    is_own: bool
    low: int  # The genome's own stretch lies between these two flanks, which are far apart at a breakpoint.
    high: int
    length: int
    shift: int = 0  # how far a repeat lets it slide
    sketch: Sequence[int] = ()
    subtype: str | None = None
    genes: Sequence[str] = ()
    moved: Sequence[int] = ()  # For half of a move: the piece in the reference.


class Comparison(NamedTuple):
    pieces: Any = ()  # rows, in the genome's order
    lengths: Sequence[int] = ()  # of its records, as they are shown
    indels: Sequence[Any] = ()  # the fields of each Indel
    notes: Sequence[Any] = ()
    refusal: str = ""  # why it could not be compared


def with_itself(axis: Axis) -> Comparison:
    """The reference's own comparison."""
    genome, pieces = axis.reference, []
    for number, record in enumerate(genome.records):
        spans = [(i, i + 1) for i in range(len(record))] if genome.has_genes else [(0, len(record))]
        for (start, end), shown in zip(spans, _shown_spans(genome, number) or spans, strict=True):
            low, high, step = axis.placed(number, start, end)
            pieces += _cut_at_origin([number, start, end, low, high, step, 1, *shown], axis)
    return Comparison(pieces, _shown_lengths(genome))


def _shown_lengths(genome: Genome) -> list[int]:
    return list(map(length_in_bases if has_positions(genome) else len, genome.records))


def _shown_spans(genome: Genome, number: int) -> list[tuple[int, int]]:
    return [(gene.start or 0, gene.end or 0) for gene in genome.records[number].genes] if has_positions(genome) else []


def _cut_at_origin(piece: list[int], axis: Axis) -> list[list[int]]:
    """The piece, in two if it runs over the origin of its circle on the axis."""
    record, start, end, low, high, strand, is_single, *_ = piece
    first, last = axis.record_at(low)
    if high <= last:
        return [piece]
    parts = [(low, last), (first, first + high - last)][::strand]
    middle = start + (end - start) * (parts[0][1] - parts[0][0]) // (high - low)
    spans = (start, middle), (middle, end)
    return [[record, *span, *part, strand, is_single, *span] for span, part in zip(spans, parts, strict=True)]


def condensed(pair: Result, backbone: Backbone, axis: Axis) -> Comparison:
    rows = _Rows(pair, backbone, axis)
    others = [event for event in pair.events if not event.cuts]
    indels = [each for both in zip(pair.differences, others, strict=True) for each in rows.indels(*both)]
    indels += (each for event in pair.events if event.kind == MOVE.name for each in rows.halves(event))
    indels.sort(key=lambda indel: indel[:4])  # The pair has them along the reference as that was given.
    pieces = [each for piece in rows.pieces.values() for each in _cut_at_origin(piece, axis)]
    return Comparison(pieces, _shown_lengths(pair.genomes[1]), indels, pair.notes)


def _homes(genome: Genome) -> list[tuple[int, int]]:
    return [(number, i) for number, record in enumerate(genome.records) for i in range(len(record))]


class _Rows:
    def __init__(self, pair: Result, backbone: Backbone, axis: Axis) -> None:
        self._pair, self._axis, self._is_dna = pair, axis, pair.unit.in_bases
        (a, b), (in_a, in_b) = pair.genomes, map(_homes, pair.genomes)
        self._names, is_placed = [GeneNames(genome, not self._is_dna) for genome in (a, b)], has_positions(b)
        self._is_draft = any(one != other for one, other in backbone.joined_records(1))
        self.pieces: dict[tuple[int, int], list[int]] = {}  # by the record and the index of the genome's symbol
        for j, i, number in sorted((j, i, n) for n in backbone.kept for i, j in pair.members[n - 1]):
            gene, (record, index) = b.genes[j], in_b[j]
            low, high, step = axis.placed(in_a[i][0], *self._span(0, *in_a[i]))
            strand = -step if backbone.is_reversed(number) else step
            is_single = a.copies[gene.family] == b.copies[gene.family] == 1
            span = self._span(1, record, index)
            shown = (gene.start or 0, gene.end or 0) if is_placed else span
            self.pieces[record, index] = [record, *span, low, high, strand, int(is_single), *shown]

    def _span(self, g: int, record: int, index: int) -> tuple[int, int]:
        symbols = self._pair.genomes[g].records[record].genes
        index %= len(symbols)
        symbol = symbols[index]
        return (symbol.start or 0, symbol.end or 0) if self._is_dna else (index, index + 1)

    def indels(self, difference: Difference, event: Event) -> Iterator[Indel]:
        """A replacement gives two. What the genome lacks is sketched only to tell which element it is."""
        if self._is_artefact(difference, event):
            return
        for g, kind in enumerate((DELETION, INSERTION)):
            if difference.kind in (kind, REPLACEMENT) and (joint := difference.joints[g]):
                genome, (_, start, end) = self._pair.genomes[g], event.stretches[g]
                record, length, shift = genome.records[joint.record], event.lengths[g], 0
                is_longer = g == (event.lengths[1] > event.lengths[0])  # The subtype is the longer stretch's.
                subtype = event.subtype if is_longer else None
                if self._is_dna:
                    span = start or 0, end or 0
                    shift = min(max(repeated_flank(record, *span, step) for step in (-1, 1)), _FURTHEST_SHIFT)
                    sketch = sketch_dna(dna_of(event, genome, g)) if g or subtype == ELEMENT else []
                else:
                    span = joint.before + 1, joint.after
                    sketch, length = sketch_genes(record, joint.unmatched) if g else [], len(joint.unmatched)
                if not g:
                    low, high, _ = self._axis.placed(joint.record, *span)
                elif difference.is_matched:
                    low, high = self.pieces[joint.record, joint.before + 1][LOW : HIGH + 1]
                else:
                    low, high = self._flanks(*joint)
                names = self._names[g].held(joint, (start or 0, end or 0))
                yield Indel(bool(g), low, high, length, shift, sketch, subtype, list(dict.fromkeys(names)))

    def _is_artefact(self, difference: Difference, event: Event) -> bool:
        """Whether the row is a copy of a repeat that a contig's end cut short, or that a draft has collapsed."""
        if difference.is_matched and (joint := difference.joints[1]):
            record = self._pair.genomes[1].records[joint.record]
            return not record.circular and (joint.before < 0 or joint.after == len(record))
        return self._is_draft and event.at_breakpoint and (difference.kind, event.subtype) == (DELETION, ELEMENT)

    def _flanks(self, number: int, before: int, after: int) -> tuple[int, int]:
        """Where the reference has the two sides of a joint of the genome. At a chromosome's end there is only one."""
        record, sides = self._pair.genomes[1].records[number], []
        for index, outward in ((before, 1), (after, -1)):
            if piece := self.pieces.get((number, index % len(record) if record.circular else index)):
                first, last = self._axis.record_at(piece[LOW])
                side = piece[HIGH if piece[STRAND] == outward else LOW]
                sides.append(side if side <= last else side - last + first)
        return min(sides), max(sides)

    def halves(self, move: Event) -> Iterator[Indel]:
        """A move as a loss and a gain, which it is if the piece turns out to be in no common block."""
        cutting, pasting = map(set, move.operations)
        inner, target = sorted(cutting & pasting), sorted(pasting - cutting - {0})
        if len(inner) == 2 and inner[0] < 0 < inner[1] and target:
            (number, start), (other, end) = map(self._edge, inner)
            if number == other and start < end:
                record, piece = self._axis.reference.records[number], self._axis.placed(number, start, end)[:2]
                genes = range(start, end)
                sketch = sketch_genes(record, genes) if record.genes else sketch_dna(str(record.symbols[start:end]))
                sides = [self._axis.placed(home, edge, edge)[0] for home, edge in map(self._edge, target)]
                for is_own, (low, high) in enumerate((piece, (min(sides), max(sides)))):
                    yield Indel(bool(is_own), low, high, end - start, sketch=sketch, moved=piece)

    def _edge(self, end: int) -> tuple[int, int]:
        """The record and the position of a block's end in the reference."""
        place = self._pair.blocks[abs(end) - 1].places[0]
        return place.record, self._span(0, place.record, place.end - 1 if end > 0 else place.start)[end > 0]
