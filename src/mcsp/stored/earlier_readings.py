"""Genomes as earlier releases read them, where a reader has been corrected since."""

import math
import re
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from mcsp.errors import NotValidError
from mcsp.formats.assembly_graph import GRAPH_NOT_READ
from mcsp.formats.circles import one_turn
from mcsp.formats.decoding import read_source
from mcsp.options import Options
from mcsp.problem.genome import Gene, Genome, Record
from mcsp.problem.partition import Block
from mcsp.problem.positions import base_span


def with_circles_as_then(genome: Genome, stored: dict[str, Any]) -> Genome:
    """The genome as 1.0.0 and 1.1.0 read it: they knew fewer marks of a circle, and trimmed no overlap."""
    if len(genome.records) != len(stored["records"]):
        return genome
    records = (
        replace(now, symbols=now.untrimmed or now.symbols, circular=now.circular and then["circular"])
        for now, then in zip(genome.records, stored["records"], strict=True)
    )
    return replace(genome, records=tuple(records))


def with_loops_as_then(genome: Genome, stored: dict[str, Any]) -> Genome:
    """Up to 1.2.0, a loop closed a segment of a GFA even if that had other links too."""
    if len(genome.records) != len(stored["records"]) or all(note.code != GRAPH_NOT_READ for note in genome.notes):
        return genome
    lengths = stored.get("bases") or [each["length"] for each in stored["records"]]
    records = (
        one_turn(replace(now, circular=True), 0, length) if then["circular"] and 0 < length <= len(now) else now
        for now, then, length in zip(genome.records, stored["records"], lengths, strict=True)
    )
    return replace(genome, records=tuple(records))


def was_fastg_read_as_fasta(document: dict[str, Any]) -> bool:
    """Up to 1.2.0, each strand of an edge was a record, which had the whole header as its name."""
    return bool(re.search(r"""'(:[^\s:;]*)?;["']""", str([genome.get("records") for genome in document["genomes"]])))


def has_other_genes(genome: Genome, g: int, document: dict[str, Any], blocks: Sequence[Block]) -> bool:
    """Whether a corrected reader gives the genome more or fewer genes than the result has, or puts them elsewhere."""
    if not _may_have_been_misread(genome):
        return False
    if [each["length"] for each in document["genomes"][g]["records"]] != list(map(len, genome.records)):
        return True
    spans = (base_span(genome, block.places[g]) for block in blocks)
    return any(_span(row["places"][g]) not in (None, span) for row, span in zip(document["blocks"], spans, strict=True))


def _may_have_been_misread(genome: Genome) -> bool:
    """False only for a GenBank or EMBL file whose genes each are one feature in one part, as all releases read it."""
    if not (genome.files and Path(genome.files[0]).is_file()):
        return True
    text = read_source(genome.files[0], math.inf).text
    return "join(" in text or len(re.findall(r"(?m)^(?:FT| ) {1,11}(?:CDS|tRNA|rRNA) ", text)) != len(genome)


def _span(place: dict[str, Any]) -> tuple[int, int] | None:
    """A stored place's span in bases. 1.0.0 stored none."""
    return (place["base_start"], place["base_end"]) if "base_start" in place else None


def stand_ins(
    genomes: Sequence[Genome], document: dict[str, Any], blocks: Sequence[Block], by_name: bool
) -> tuple[Genome, ...]:
    """Genomes of the stored lengths, with one family for each block.

    Raises NotValidError unless the input has the stored records, with genes in each block's places; and, `by_name`,
    with a family that those places share.
    """
    records = [_records_as_stored(*each) for each in zip(genomes, document["genomes"], strict=True)]
    if sum(each["length"] for stored in document["genomes"] for each in stored["records"]) > Options.max_symbols:
        raise NotValidError("Its records have more genes than any comparison allows.")
    rows = [[[Gene("")] * each["length"] for each in stored["records"]] for stored in document["genomes"]]
    for number, (block, stored) in enumerate(zip(blocks, document["blocks"], strict=True), 1):
        families = []
        for g, place in enumerate(block.places):
            row = rows[g][place.record]
            for i in range(place.start, min(place.end, place.start + len(row))):
                row[i % len(row)] = Gene(str(number), 1 if place.strand == "+" else -1)
            if span := _span(stored["places"][g]):
                families.append({gene.family if by_name else "" for gene in _within(records[g][place.record], *span)})
        if families and not set.intersection(*families):
            raise NotValidError(f"The places of block {number} have no gene in common. Solve it again.")
    return tuple(
        Genome(genome.name, tuple(Record(each.name, tuple(row), each.circular) for each, row in zip(*own, strict=True)))
        for genome, *own in zip(genomes, records, rows, strict=True)
    )


def _records_as_stored(genome: Genome, stored: dict[str, Any]) -> list[Record]:
    """The genome's records that the result lists. It left out those in which no gene was found."""
    by_name = {record.name: record for record in genome.records}
    records = [by_name[each["name"]] for each in stored["records"] if each["name"] in by_name]
    # Where a file states no length, that is where its last gene ends.
    lengths = zip(records, stored.get("bases", ()), strict=False)
    if len(records) != len(stored["records"]) or any(now.bases not in (then, now.last_base) for now, then in lengths):
        raise NotValidError(f"'{genome.name}' differs from the genome that the result was made from.")
    return records


def _within(record: Record, start: int, end: int) -> list[Gene]:
    turns = (0, record.bases or 0)
    return [g for g in record.genes if any((g.start or 0) + by < end and start < (g.end or 0) + by for by in turns)]
