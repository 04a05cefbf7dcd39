"""events.tsv, breakpoints.tsv and indels.fasta."""

from collections.abc import Sequence

from mcsp.events.event import COLUMNS, Event, dna_of, rows_of_each
from mcsp.outputs.tables import format_table
from mcsp.problem.generate import format_fasta
from mcsp.problem.genome import Genome


def as_cell(value: object) -> object:
    """A truth as yes or no, and a tuple of names with commas between them."""
    if isinstance(value, bool):
        return "yes" if value else "no"
    return ",".join(value) if isinstance(value, tuple) else value


def format_events(events: Sequence[Event]) -> str:
    return format_table(COLUMNS, ([as_cell(getattr(event, name)) for name in COLUMNS] for event in events))


def format_breakpoints(events: Sequence[Event]) -> str:
    """breakpoints.tsv. An event that several genomes share lists its cuts in the first genome once."""
    first_rows = {event.event: event for event in reversed(events)}
    rows = (
        [event.event, *cut]
        for event in events
        for cut in event.cuts
        if cut.genome == event.genome or event is first_rows[event.event]
    )
    return format_table(["event", "genome", "record", "start", "end"], rows)


def format_indels(events: Sequence[Event], genomes: Sequence[Genome]) -> str:
    """indels.fasta. An event that several genomes share has the DNA of the first of them."""
    by_name = {genome.name: genome for genome in genomes}
    texts = {
        f"event{row.event}_{'ab'[g]}": dna_of(row, genome, g)
        for row, *_ in rows_of_each(events)
        if not row.cuts
        for g, genome in enumerate((genomes[0], by_name[row.genome]))
    }
    return format_fasta({name: dna for name, dna in texts.items() if dna})
