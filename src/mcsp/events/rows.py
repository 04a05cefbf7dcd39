"""The events of two genomes in the coordinates of the input, with their repeats and their genes."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

from mcsp.events.backbone import Backbone
from mcsp.events.differences import Difference
from mcsp.events.event import Cut, Event, format_source
from mcsp.events.genes import GeneNames
from mcsp.events.junctions import Junctions, Stretch, junctions_made
from mcsp.events.kinds import (
    DELETION,
    FISSION,
    FUSION,
    INSERTION,
    INVERSION,
    MOVE,
    RECORD_END,
    TIP,
    TRANSLOCATION,
    UNMATCHED_RECORD,
    Kind,
)
from mcsp.events.repeats import find_isomer_over_ends, find_repeat, may_be_isomer
from mcsp.events.scenario import Step
from mcsp.problem.genome import bases_of
from mcsp.problem.joints import Joint, extent, span_between, span_of, unmatched_symbols
from mcsp.problem.positions import base_span


def list_events(
    backbone: Backbone, steps: Sequence[Step], differences: Sequence[Difference], are_genes: bool
) -> tuple[Event, ...]:
    """The rearrangements in the order of their scenario, and then a row for each difference."""
    rows = _Rows(backbone, are_genes)
    events = list(map(rows.of_step, steps, junctions_made(backbone, steps)))
    if any(step.kind in (TRANSLOCATION, FUSION, FISSION) for step in steps):
        events = [replace(event, ambiguous=True) if _depends_on_order(event) else event for event in events]
    events += map(rows.of_difference, differences)
    return tuple(replace(event, event=number) for number, event in enumerate(events, 1))


def _length(stretch: Stretch) -> int:
    return stretch[2] - stretch[1]


def _depends_on_order(event: Event) -> bool:
    """Whether another order of steps would change the kind: cuts on one record invert, and cuts on two translocate."""
    records = len({(cut.genome, cut.record) for cut in event.cuts})
    return {INVERSION.name: records > 2, TRANSLOCATION.name: records < 4}.get(event.kind, False)


class _Rows(Junctions):
    def __init__(self, backbone: Backbone, are_genes: bool) -> None:
        super().__init__(backbone)
        self._are_genes = are_genes
        self._names = [GeneNames(genome, are_genes) for genome in self._genomes]

    def _event(self, kind: Kind, stretches: Sequence[Stretch | None], **more: object) -> Event:
        places: list = []
        for g, stretch in enumerate(stretches):
            places += [self._record(g, stretch[0]).name, *stretch[1:]] if stretch else [None] * 3
        return Event(0, self._genomes[1].name, kind.name, *places, **more)  # type: ignore[arg-type]

    def of_difference(self, difference: Difference) -> Event:
        kind, joints, end, is_matched, at_breakpoint = difference
        if kind.role != "indel":
            place = self._whole if kind is UNMATCHED_RECORD else self._between
            row = self._event(kind, [joint and place(g, joint) for g, joint in enumerate(joints)])
            return self._with_tip(row, end) if kind is RECORD_END else row
        stretches, names, weights = [], [], Counter[bool]()
        for g, joint in enumerate(joints):
            assert joint
            record = self._record(g, joint.record)
            if kind is (INSERTION, DELETION)[g]:
                stretches.append(self._point(g, joint, end * at_breakpoint))
                continue
            if self._are_genes or is_matched:
                span = span_of(record, joint.unmatched, self._in_bases[g])
            else:  # The slivers between segments belong to the row too.
                span = span_between(record, joint, in_bases=True)
            stretches.append((joint.record, *span))
            names += self._names[g].held(joint, span)
            for symbol in unmatched_symbols(self._genomes[g], joint):
                weights[sum(genome.copies[symbol.family] for genome in self._genomes) > 1] += bases_of(symbol) or 1
        elsewhere = weights[True] / (weights.total() or 1)
        gained = unmatched_symbols(self._genomes[1], joint) if joint and self._are_genes else ()
        return self._event(
            kind,
            stretches,
            elsewhere=elsewhere,
            genes=tuple(dict.fromkeys(names)),
            is_reversed=self._backbone.is_reversed(end),
            at_breakpoint=at_breakpoint,
            gained=frozenset(label for gene in gained for label in (gene.family, gene.name) if label),
        )

    def _with_tip(self, row: Event, end: int) -> Event:
        """Mark a record's end that holds a tip. Its source is that tip's place in the other genome."""
        backbone = self._backbone
        for g in (1, 0):
            if end not in backbone.partners[g] and (tips := backbone.tips_beyond(g, end)):
                place = backbone.blocks[abs(tips[0]) - 1].places[1 - g]
                span, strand = base_span(self._genomes[1 - g], place), -1 if backbone.is_reversed(tips[0]) else 1
                source = format_source(self._record(1 - g, place.record).name, *span, strand)
                joins = (self._junction((end, tips[0]) if g else (end,), {}),) * (end not in backbone.partners[1])
                return replace(row, subtype=TIP, source=source, joins=joins)
        return row

    def _whole(self, g: int, joint: Joint) -> Stretch:
        return joint.record, 0, extent(self._record(g, joint.record), self._in_bases[g])

    def _point(self, g: int, joint: Joint, end: int) -> Stretch:
        """The place in a joint that is nearest to this end, or else its start."""
        number, start, stop = self._between(g, joint)
        position = stop if end and self._backbone.outward(g, end) < 0 else start
        length = extent(self._record(g, number), self._in_bases[g])
        position -= length * (position > length)
        return number, position, position

    def of_step(self, step: Step, junctions: list[tuple[int, ...]]) -> Event:
        stretches, cuts, repeats, names, hidden = [], [], [], [], []
        for g, genome in enumerate(self._genomes):
            sites = [self._site(g, ends[g]) for ends in step.marks]
            repeat, widened = find_repeat(genome, sites, in_one_direction=step.kind is not MOVE)
            places, stretch = self._locate(g, step, widened)
            if step.bounds:
                plain_places, plain = self._locate(g, step, {joint: joint for joint in widened})
                if not 0 < _length(stretch) <= _length(plain):  # Repeats that cover the whole stretch explain nothing.
                    repeat, places, stretch = 0, plain_places, plain
                stretch = stretch if _length(stretch) else self._hull(g, step.bounds)
            hidden.append(places if repeat else {})
            if step.kind is INVERSION and not repeat:
                repeat = find_isomer_over_ends(genome, sites)
            cuts += [Cut(genome.name, self._record(g, number).name, *span) for number, *span in sorted(places.values())]
            stretches.append(stretch)
            repeats.append(repeat)
            along = sorted(places, key=places.__getitem__)
            names.append([name for joint in along for name in self._names[g].beside(joint, places[joint][1:])])
        repeat = max(repeats)
        return self._event(
            step.kind,
            stretches,
            ambiguous=step.ambiguous,
            repeat=repeat if any(self._in_bases) else None,
            genes=tuple(dict.fromkeys(names[0] or names[1])),
            cuts=tuple(cuts),
            operations=tuple(step.operations),
            joins=tuple(self._junction(ends, hidden[0]) for ends in junctions),
            inverts=self._inverted_in_place(step, hidden[0]),
            is_isomer=step.kind is INVERSION
            and all(may_be_isomer(repeat, self._record(g, stretch[0])) for g, stretch in enumerate(stretches)),
        )

    def _site(self, g: int, end: int) -> tuple[Joint, int]:
        return self._backbone.joints[g][end], self._backbone.outward(g, end)

    def _locate(self, g: int, step: Step, widened: dict[Joint, Joint]) -> tuple[dict[Joint, Stretch], Stretch]:
        """A step's cuts, and its stretch. A translocation's stretch is its first cut."""
        places = {joint: self._between(g, wider) for joint, wider in widened.items()}
        if not step.bounds:
            return places, min(places.values())
        bounds = (self._site(g, end) for end in step.bounds)
        limits = [(places.get(joint) or self._between(g, joint), outward) for joint, outward in bounds]
        return places, self._stretch(g, limits, either_side=step.kind is INVERSION)

    def _stretch(self, g: int, limits: list[tuple[Stretch, int]], either_side: bool) -> Stretch:
        """The stretch between two cuts, each given with the direction away from it. `either_side` takes the shorter."""
        ((number, start, end), outward), ((other, other_start, other_end), other_outward) = sorted(limits)
        record = self._record(g, number)
        length = extent(record, self._in_bases[g])
        if number != other:  # as far as the first record goes
            return (number, min(end, length), length) if outward < 0 else (number, 0, start)
        sides = [(end, max(end, other_start)), (other_end, max(other_end, start + length))]
        if not record.circular:
            return number, *sides[0]
        if either_side or outward == other_outward:
            start, end = min(sides, key=lambda side: side[1] - side[0])
        else:
            start, end = sides[outward > 0 or start == other_start]
        return number, start % length, start % length + end - start

    def _hull(self, g: int, ends: tuple[int, int]) -> Stretch:
        """The blocks of two ends that meet in this genome, so that no stretch lies between their cuts."""
        one, other = sorted(self._span(g, end) for end in ends)
        is_line = one[0] == other[0] and not self._record(g, one[0]).circular
        return (*one[:2], max(one[2], other[2])) if is_line else one
