"""Where genes, segments and their blocks lie in bases."""

from collections.abc import Sequence
from itertools import pairwise

from mcsp.problem.genome import Genome, Record
from mcsp.problem.partition import Place

Span = tuple[int, int]  # 0-based and half-open; over a circle's origin, the end exceeds the length


def has_positions(genome: Genome) -> bool:
    """Whether the genome consists of genes or segments that all have positions in bases."""
    return genome.has_genes and all(gene.start is not None and gene.end is not None for gene in genome.genes)


def length_in_bases(record: Record) -> int:
    """The length of a record whose genes have positions. If the input did not give it, the last gene's end."""
    return record.bases or record.last_base


def unrolled_spans(record: Record, indices: Sequence[int]) -> list[Span]:
    """The spans of symbols that follow each other, counted on past the origin instead of starting again."""
    length = length_in_bases(record)
    spans = [(gene.start or 0, gene.end or 0) for gene in (record.genes[i % len(record)] for i in indices)]
    unrolled = spans[:1]
    for (before, span), (i, j) in zip(pairwise(spans), pairwise(indices), strict=True):
        shift = unrolled[-1][0] - before[0]
        # A symbol over the origin may stand first or last in its record, so its middle says on which side it is.
        if before[1] > length or span[1] > length or j % len(record) <= i % len(record):
            shift += length * (1 if len(record) == 1 else -((sum(span) - sum(before)) // (2 * length)))
        unrolled.append((span[0] + shift, span[1] + shift))
    return unrolled


def covered_span(record: Record, indices: Sequence[int]) -> Span:
    """The span that consecutive symbols cover, counted on past the origin."""
    spans = unrolled_spans(record, indices)
    return min(start for start, _ in spans), max(end for _, end in spans)


def on_circle(start: int, end: int, length: int) -> Span:
    """The span as one that starts before the origin, and is at most one turn long."""
    return start % length, start % length + min(end - start, length)


def base_span(genome: Genome, place: Place) -> Span:
    record = genome.records[place.record]
    length, symbols = length_in_bases(record), record.genes[place.start : place.end]
    if place.end <= len(record) and record.last_base <= length:  # Nothing runs over an origin.
        return min([each.start or 0 for each in symbols]), max([each.end or 0 for each in symbols])
    return on_circle(*covered_span(record, range(place.start, place.end)), length)
