"""events.tsv and breakpoints.tsv."""

from collections.abc import Sequence

from mcsp.events.event import COLUMNS, Event
from mcsp.outputs.tables import format_table


def format_events(events: Sequence[Event]) -> str:
    def cell(value: object) -> object:
        if isinstance(value, bool):
            return "yes" if value else "no"
        return ",".join(value) if isinstance(value, tuple) else value

    return format_table(COLUMNS, ([cell(getattr(event, name)) for name in COLUMNS] for event in events))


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
