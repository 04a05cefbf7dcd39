"""A row of events.tsv."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field, fields
from typing import NamedTuple

from mcsp.events.kinds import KINDS
from mcsp.events.scenario import Operation


class Cut(NamedTuple):
    """A cut, which lies between `start` and `end`. They differ where a repeat or unmatched sequence hides it."""

    genome: str
    record: str
    start: int
    end: int


class Breakend(NamedTuple):
    """A block's end in the first genome."""

    record: str
    position: int
    is_right: bool  # whether its block lies to the left of it


@dataclass(frozen=True)
class Event:
    """A difference between the first genome, a, and a later one, b. docs/events.md describes the attributes."""

    event: int
    genome: str
    kind: str
    record_a: str | None
    start_a: int | None
    end_a: int | None
    record_b: str | None
    start_b: int | None
    end_b: int | None
    ambiguous: bool | None = None
    repeat: int | None = None
    elsewhere: float | None = None
    genes: tuple[str, ...] = ()
    cuts: tuple[Cut, ...] = field(default=(), repr=False)
    operations: tuple[Operation, ...] = field(default=(), repr=False)
    joins: tuple[tuple[Breakend, Breakend], ...] = field(default=(), repr=False)  # the adjacencies of b that it makes
    is_isomer: bool = field(default=False, repr=False)

    @property
    def counts(self) -> bool:
        """Whether the row is a change of the genome, and not perhaps a limit of its assembly."""
        return KINDS[self.kind].role != "uncounted"

    @property
    def stretches(self) -> tuple[tuple[str | None, int | None, int | None], ...]:
        return (self.record_a, self.start_a, self.end_a), (self.record_b, self.start_b, self.end_b)

    @property
    def lengths(self) -> tuple[int, int]:
        return (self.end_a or 0) - (self.start_a or 0), (self.end_b or 0) - (self.start_b or 0)

    @property
    def size(self) -> int | None:
        """The length of its stretch. A translocation has none."""
        return None if not KINDS[self.kind].has_stretch else self.lengths[0] if self.cuts else max(self.lengths)


COLUMNS = [each.name for each in fields(Event) if each.repr]


def cuts_in(event: Event, g: int) -> list[Cut]:
    """An event's cuts in the first genome, 0, or in the later one, 1."""
    return [cut for cut in event.cuts if (cut.genome == event.genome) == g]


def rows_of_each(events: Iterable[Event]) -> list[list[Event]]:
    """The counted rows, grouped by event: one row for each genome that has it."""
    rows = defaultdict(list)
    for event in events:
        if event.counts:
            rows[event.event].append(event)
    return list(rows.values())
