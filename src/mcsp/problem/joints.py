"""A joint is what lies between two matched symbols of one genome. Its place is in bases if known, else in genes."""

from bisect import bisect_left
from collections.abc import Iterator
from typing import NamedTuple

from mcsp.problem.genome import Gene, Genome, Record
from mcsp.problem.positions import Span, covered_span, length_in_bases, on_circle, unrolled_spans


class Joint(NamedTuple):
    """The indices of its two flanks. At a line's ends they are −1 and its length; on a circle they pass the origin."""

    record: int
    before: int
    after: int

    @property
    def unmatched(self) -> range:
        return range(self.before + 1, self.after)


def unmatched_symbols(genome: Genome, joint: Joint) -> list[Gene]:
    symbols = genome.records[joint.record].genes
    return [symbols[i % len(symbols)] for i in joint.unmatched]


def extent(record: Record, in_bases: bool) -> int:
    return length_in_bases(record) if in_bases else len(record)


def _on_record(start: int, end: int, length: int, circular: bool) -> Span:
    return on_circle(start, end, length) if circular else (min(start, length), min(end, length))


def span_between(record: Record, joint: Joint, in_bases: bool) -> Span:
    """The span between a joint's flanks. Where two genes overlap, this is their overlap."""
    length = extent(record, in_bases)
    if not in_bases:
        return _on_record(joint.before + 1, joint.after, length, record.circular)
    if record.circular:
        spans = unrolled_spans(record, range(joint.before, joint.after + 1))
        start, end = spans[0][1], spans[-1][0]
    else:
        start = record.genes[joint.before].end or 0 if joint.before >= 0 else 0
        end = record.genes[joint.after].start or 0 if joint.after < len(record) else length
    return _on_record(min(start, end), max(start, end), length, record.circular)


def span_of(record: Record, symbols: range, in_bases: bool) -> Span:
    start, end = covered_span(record, symbols) if in_bases else (symbols.start, symbols.stop)
    return _on_record(start, end, extent(record, in_bases), record.circular)


def has_gap(genome: Genome, joint: Joint) -> bool:
    """Whether the joint holds a run of N."""
    record = genome.records[joint.record]
    return bool(record.gaps) and any(_gaps_in(record, *span_between(record, joint, in_bases=True)))


def known_bases(genome: Genome, joint: Joint) -> int:
    """The bases of a joint that are in no run of N."""
    record = genome.records[joint.record]
    start, end = span_between(record, joint, in_bases=True)
    return end - start - sum(min(stop, end) - max(first, start) for first, stop in _gaps_in(record, start, end))


def _gaps_in(record: Record, start: int, end: int) -> Iterator[Span]:
    for shift in (0, length_in_bases(record)):
        i = bisect_left(record.gaps, (end - shift, 0))
        while i and record.gaps[i - 1][1] > start - shift:
            i -= 1
            yield record.gaps[i][0] + shift, record.gaps[i][1] + shift
