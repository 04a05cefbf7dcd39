"""Positions along the reference in its canonical form, so that no step depends on how the reference was written."""

from bisect import bisect
from itertools import accumulate
from typing import NamedTuple

from mcsp.options import Options
from mcsp.problem.canonical import form_of_genes
from mcsp.problem.genome import Genome
from mcsp.problem.joints import Joint, span_between, span_of
from mcsp.problem.positions import has_positions


class Stretch(NamedTuple):
    """A stretch of the reference as it was given, in letters or in genes. On a circle it may pass the origin."""

    record: int
    start: int
    end: int
    step: int  # 1 if the axis runs along the record, and else −1


class Axis:
    """The reference's records one after the other, each followed by room for a stretch that passes its origin."""

    def __init__(self, reference: Genome, options: Options) -> None:
        self.reference, both_strands = reference, options.strand != "forward"
        if reference.has_genes:
            turns = list(form_of_genes([reference], both_strands)[0][1])
        else:
            from mcsp.homology.segments.text import turn_dna

            turns = [turn for turn, _ in turn_dna(reference, both_strands)[1]]
        self.turns = turns
        self.lengths = [len(reference.records[turn.record]) for turn in turns]
        self.starts = list(accumulate((2 * length + 1 for length in self.lengths[:-1]), initial=0))
        self._ranks = {turn.record: rank for rank, turn in enumerate(turns)}
        self._in_bases = has_positions(reference)

    def placed(self, record: int, start: int, end: int) -> tuple[int, int, int]:
        """A stretch of the reference as its low and high end on the axis, and the axis' direction in its record."""
        _, step, first = self.turns[rank := self._ranks[record]]
        low = step * ((start if step > 0 else end - 1) - first)
        low = self.starts[rank] + (low % self.lengths[rank] if self.reference.records[record].circular else low)
        return low, low + end - start, step

    def record_at(self, position: int) -> tuple[int, int]:
        """Where the record that holds this position starts and ends on the axis."""
        rank = bisect(self.starts, position) - 1
        return self.starts[rank], self.starts[rank] + self.lengths[rank]

    def is_circle(self, position: int) -> bool:
        return self.reference.records[self.stretch(position, position).record].circular

    def stretch(self, low: int, high: int) -> Stretch:
        rank = bisect(self.starts, low) - 1
        record, step, first = self.turns[rank]
        start = first + step * ((low if step > 0 else high - 1) - self.starts[rank])
        start = start % self.lengths[rank] if self.reference.records[record].circular else start
        return Stretch(record, start, start + high - low, step)

    def shown(self, low: int, high: int, with_spacers: bool = False) -> tuple[str, int, int]:
        """A stretch as the user reads it: in bases if they are known. `with_spacers` widens it to the genes beside."""
        number, start, end, _ = self.stretch(low, high)
        record = self.reference.records[number]
        if not self._in_bases:
            return record.name, start, end
        if with_spacers or start == end:
            return record.name, *span_between(record, Joint(number, start - 1, end), in_bases=True)
        return record.name, *span_of(record, range(start, end), in_bases=True)
