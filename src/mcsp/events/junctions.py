"""The junctions that rearrangements make, at their places in the input."""

from collections.abc import Iterator, Sequence

from mcsp.events.backbone import Backbone
from mcsp.events.event import Breakend, Junction
from mcsp.events.kinds import INVERSION
from mcsp.events.scenario import Step
from mcsp.problem.genome import Record
from mcsp.problem.joints import Joint, extent, span_between
from mcsp.problem.positions import base_span, has_positions

Stretch = tuple[int, int, int]  # a record's number, a start and an end


def junctions_made(backbone: Backbone, steps: Sequence[Step]) -> Iterator[list[tuple[int, ...]]]:
    """Per step, the second genome's junctions that it makes: two ends that are joined, or one that is left open."""
    in_b = backbone.partners[1]
    last = {end: number for number, step in enumerate(steps) for operation in step.operations for end in operation}
    for number, step in enumerate(steps):
        ends = list(dict.fromkeys(end for x, p, y, q in step.operations for end in (x, y, p, q) if end))
        # If later steps cut all that it joins, it shares the junction that one of its ends has at last.
        final = [end for end in ends if last[end] == number and (end in in_b or end in backbone.partners[0])]
        junctions = ((end, in_b[end]) if end in in_b else (end,) for end in final or ends[:1])
        yield list(dict.fromkeys(tuple(sorted(each)) for each in junctions))


def _are_partners(partners: dict[int, int], one: int, other: int) -> bool:
    return partners.get(one, 0) == other if one else other not in partners


class Junctions:
    """Places a backbone's blocks, joints and junctions: in bases if they are known, and else in genes."""

    def __init__(self, backbone: Backbone) -> None:
        self._backbone, self._genomes = backbone, backbone.genomes
        self._in_bases = list(map(has_positions, self._genomes))

    def _record(self, g: int, number: int) -> Record:
        return self._genomes[g].records[number]

    def _between(self, g: int, joint: Joint) -> Stretch:
        return joint.record, *span_between(self._record(g, joint.record), joint, self._in_bases[g])

    def _span(self, g: int, end: int) -> Stretch:
        """The stretch of an end's block."""
        place = self._backbone.blocks[abs(end) - 1].places[g]
        return place.record, *(base_span(self._genomes[g], place) if self._in_bases[g] else (place.start, place.end))

    def _junction(self, ends: tuple[int, ...], hidden: dict[Joint, Stretch]) -> Junction:
        number, start, end = self._between(1, self._backbone.joints[1][ends[0]])
        return Junction(
            tuple(self._breakend(each, hidden) for each in ends), (self._record(1, number).name, start, end)
        )

    def _breakend(self, end: int, hidden: dict[Joint, Stretch]) -> Breakend:
        """`hidden` has the cuts that a repeat hides, by their joints."""
        number, start, stop = self._span(0, end)
        record = self._record(0, number)
        length = extent(record, self._in_bases[0])
        position = (stop - 1) % length + 1 if end > 0 else start
        joint = self._backbone.joints[0].get(end)  # A tip has none.
        _, low, high = (hidden.get(joint) or self._between(0, joint)) if joint else (number, position, position)
        turn = length * (position < low) - length * (position > high) if record.circular else 0
        around = record.name, max(low - turn, 0), min(high - turn, length)
        return Breakend(record.name, position, end > 0, self._backbone.is_reversed(end), around, joint in hidden)

    def _inverted_in_place(self, step: Step, hidden: dict[Joint, Stretch]) -> tuple[Breakend, ...]:
        """The left and right end of an inversion, if the first genome has both its cuts and the second both joins."""
        (x, p, y, q), (in_a, in_b) = step.operations[0], self._backbone.partners
        pairs = ((in_a, x, p), (in_a, y, q), (in_b, x, y), (in_b, p, q))
        if step.kind is not INVERSION or not all(_are_partners(*each) for each in pairs):
            return ()
        sides = (sorted(side) for side in ((p, y), (x, q)) if min(side) < 0 < max(side))
        spans = ([self._breakend(end, hidden) for end in side] for side in sides)
        plain = [
            (left, right) for left, right in spans if left.record == right.record and left.position < right.position
        ]
        return min(plain, key=lambda ends: ends[1].position - ends[0].position, default=())
