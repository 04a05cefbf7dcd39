"""blocks.paf. The first genome is the query, and each other one a target. No line crosses a circle's origin."""

from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from mcsp.outputs.tables import as_word, safe_names
from mcsp.problem.genome import Genome, Record, bases_of
from mcsp.problem.partition import Block, Place, kept_indices
from mcsp.problem.positions import base_span, length_in_bases, unrolled_spans
from mcsp.results.result import Result


class _Line(NamedTuple):
    start: int
    end: int
    target_start: int
    target_end: int
    matches: int


def format_paf(result: Result) -> str:
    """The PAF lines. Those of letters have a CIGAR; genes and segments have none, and must have positions."""
    names = _record_names(result.genomes)
    query, has_genes = result.genomes[0], result.unit.has_orders
    lines = []
    for block in result.blocks:
        own = block.places[0]
        for g in range(1, len(result.genomes)):
            place = block.places[g]
            records = query.records[own.record], result.genomes[g].records[place.record]
            size, target_size = map(length_in_bases if has_genes else len, records)
            for line in (_approximate_lines if has_genes else _exact_lines)(result, block, g):
                length = max(line.end - line.start, line.target_end - line.target_start)
                cells = [names[0][own.record], size, line.start, line.end, place.strand]
                cells += [names[g][place.record], target_size, line.target_start, line.target_end]
                cells += [line.matches, length, 255, "tp:A:P"]
                if not has_genes:
                    cells.append(f"cg:Z:{length}M")
                lines.append("\t".join(map(str, cells)) + "\n")
    return "".join(lines)


def _record_names(genomes: tuple[Genome, ...]) -> list[list[str]]:
    """Per genome, the names of its records. They are genome#record if two genomes have a name in common."""
    places = [(genome.name, record.name) for genome in genomes for record in genome.records]
    clash = len({record for _, record in places}) < len(places)
    names = iter(safe_names((f"{genome}#{record}" if clash else record for genome, record in places), as_word))
    return [[next(names) for _ in genome.records] for genome in genomes]


def _exact_lines(result: Result, block: Block, g: int) -> Iterator[_Line]:
    """The lines of a block of letters, which is split at an origin and at dropped letters."""
    places = block.places[0], block.places[g]
    records = result.genomes[0].records[places[0].record], result.genomes[g].records[places[1].record]
    if all(place.start + block.length == place.end <= len(each) for place, each in zip(places, records, strict=True)):
        yield _Line(places[0].start, places[0].end, places[1].start, places[1].end, block.length)
        return
    query, target = (np.array(kept_indices(*each, result.kinds_kept)) for each in zip(records, places, strict=True))
    jumps = (np.diff(query) != 1) | (np.diff(target) != (1 if places[1].strand == "+" else -1))
    for first, end in pairwise([0, *(np.flatnonzero(jumps) + 1).tolist(), len(query)]):
        start, target_start, length = int(query[first]), int(target[first:end].min()), end - first
        yield _Line(start, start + length, target_start, target_start + length, length)


def _approximate_lines(result: Result, block: Block, g: int) -> Iterator[_Line]:
    """The lines of a block of genes or segments. It is split at an origin, whose image is interpolated."""
    knots, sizes, matched = [], [], []
    for genome, place in ((result.orders.partitioned[h], block.places[h]) for h in (0, g)):
        record = genome.records[place.record]
        indices = kept_indices(record, place, result.kinds_kept)
        knots.append(_knots(genome, record, place, indices))
        sizes.append(length_in_bases(record))
        matched.append(sum(bases_of(record.genes[i]) for i in indices))
    steps = np.arange(len(knots[0]))
    cuts = {0.0, float(steps[-1])}
    for own, size in zip(knots, sizes, strict=True):
        if own.min() < size < own.max():
            rising = 1 if own[0] < own[-1] else -1
            cuts.add(float(np.interp(size, own[::rising], steps[::rising])))
    for ends in pairwise(sorted(cuts)):
        spans = []
        for own, size in zip(knots, sizes, strict=True):
            start, end = sorted(round(position) for position in np.interp(ends, steps, own))
            spans.append((start - size, end - size) if start >= size else (start, end))
        shorter = min(end - start for start, end in spans)
        if shorter:
            share = (spans[0][1] - spans[0][0]) / np.ptp(knots[0])
            yield _Line(*spans[0], *spans[1], min(round(share * min(matched)), shorter))


def _knots(genome: Genome, record: Record, place: Place, indices: list[int]) -> np.ndarray:
    """The positions of both ends of each symbol: monotone, in the block's direction, and counted on past the origin."""
    direction = 1 if place.strand == "+" else -1
    start, end = base_span(genome, place)
    knots = np.array(unrolled_spans(record, indices[::direction])).ravel()
    knots = np.maximum.accumulate(knots + start - knots.min()).clip(start, end)
    knots[0], knots[-1] = start, end
    return knots[::direction]
