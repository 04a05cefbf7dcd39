"""A row of events.tsv."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, fields
from typing import NamedTuple

from mcsp.events.kinds import KINDS
from mcsp.events.scenario import Operation
from mcsp.problem.genome import Genome
from mcsp.problem.instance import COMPLEMENT

_OTHER_STRAND = str.maketrans(COMPLEMENT | {"U": "A"})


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
    is_reversed: bool  # whether the later genome has its block on the other strand
    joint: tuple[str, int, int]  # the stretch between its block and the next; or the repeat that hides its cut
    is_hidden: bool


class Junction(NamedTuple):
    """Two ends that the later genome joins, or one at which its record ends."""

    ends: tuple[Breakend, ...]
    between: tuple[str, int, int]  # the later genome's stretch between them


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
    joins: tuple[Junction, ...] = field(default=(), repr=False)  # those of b that it makes
    is_isomer: bool = field(default=False, repr=False)
    subtype: str | None = None
    element: str | None = None
    source: str | None = None
    copies_a: int | None = None
    copies_b: int | None = None
    element_name: str | None = None
    inverts: tuple[Breakend, ...] = field(default=(), repr=False)  # the ends of a stretch that b has reversed in place
    is_reversed: bool = field(default=False, repr=False)  # whether b has the row's flank on the other strand
    at_breakpoint: bool = field(default=False, repr=False)  # whether this indel has other flanks in b than in a
    gained: frozenset[str] = field(default=frozenset(), repr=False)  # for genes, the names of those that b has here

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


Pair = tuple[Sequence[Genome], Sequence[Event]]  # the first genome and a later one, and their events
COLUMNS = [each.name for each in fields(Event) if each.repr]


def cuts_in(event: Event, g: int) -> list[Cut]:
    """An event's cuts in the first genome, 0, or in the later one, 1."""
    return [cut for cut in event.cuts if (cut.genome == event.genome) == g]


def format_source(record: str, start: int, end: int, strand: int) -> str:
    return f"{record}:{start}-{end}:{'+' if strand > 0 else '-'}"


def parse_source(source: str) -> tuple[str, int, int, int]:
    record, span, sign = source.rsplit(":", 2)
    start, end = map(int, span.split("-"))
    return record, start, end, 1 if sign == "+" else -1


def dna_of(event: Event, genome: Genome, g: int) -> str:
    """The row's DNA in the first genome, 0, or in the later one, 1, as it reads on the first one's forward strand."""
    name, start, end = event.stretches[g]
    dna = genome.records_by_name[name or ""].stretch(start or 0, end or 0)
    return dna.translate(_OTHER_STRAND)[::-1] if g and event.is_reversed else dna


def rows_of_each(events: Iterable[Event]) -> list[list[Event]]:
    """The counted rows, grouped by event: one row for each genome that has it."""
    rows = defaultdict(list)
    for event in events:
        if event.counts:
            rows[event.event].append(event)
    return list(rows.values())
