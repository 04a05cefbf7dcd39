"""What GFA and FASTG share: segments become records, and one that is linked only to itself becomes a circle."""

import re
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from mcsp.formats.circles import entry_of, one_turn
from mcsp.formats.decoding import Source
from mcsp.notes import Note
from mcsp.problem.genome import Genome, Record
from mcsp.problem.overlaps import overlap_of

GRAPH_NOT_READ = "graph_not_read"


class Join(NamedTuple):
    """A link or a path."""

    line: int
    segments: Sequence[str]
    is_loop: bool = False  # whether it leads from a segment's end to its own start
    overlap: str = "*"  # a CIGAR, or * if the file does not say


def graph_entries(source: Source, records: dict[str, Record], joins: list[Join]) -> list[Genome]:
    """A loop on a segment that has other links too is a tandem repeat, and no circle. Empty segments are left out."""
    joined = {name for join in joins if not join.is_loop for name in join.segments}
    unread = [join for join in joins if join.segments[0] in joined]
    for join in joins:
        if (name := join.segments[0]) not in joined and len(records[name]):
            records[name] = _closed(source, records[name], join)
    notes = []
    if unread:
        remark = (
            f"links and paths between segments are not read (the file has {len(unread):,}). So each segment is taken "
            "for a contig, and a repeat has only one copy. If the assembler wrote its contigs as FASTA, give that."
        )
        notes.append(Note(GRAPH_NOT_READ, source.remark(remark, min(unread).line)))
    entries = (entry_of(record, source) for record in records.values() if len(record))
    return [replace(entry, notes=(*notes, *entry.notes)) for entry in entries]


def _closed(source: Source, record: Record, link: Join) -> Record:
    """Close a segment to a circle, and trim the link's overlap. The link may be written once for each strand."""
    letters, cigar = record.untrimmed or str(record.symbols), link.overlap
    overlap = (
        sum(int(count) for count in re.findall("([0-9]{1,12})[M=XD]", cigar)) if cigar != "*" else overlap_of(letters)
    )
    if not re.fullmatch(r"\*|([0-9]{1,12}[MIDNSHPX=])+", cigar) or overlap >= len(letters):
        raise source.error(
            f"'{cigar}' cannot be an overlap of the {len(letters):,} bases of '{record.name}'. Write 0M or 55M.",
            link.line,
        )
    return one_turn(Record(record.name, letters, circular=True), 0, len(letters) - overlap)
