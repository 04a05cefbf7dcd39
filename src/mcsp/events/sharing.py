"""The events of several genomes against the first, numbered so that a shared event has one number."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from mcsp.events.event import Breakend, Event, Junction, Pair, cuts_in, dna_of
from mcsp.events.likeness import common_reach
from mcsp.problem.genome import Genome

_CELL = 128  # bases or genes
_FURTHEST = 50_000  # bases by which a repeat may shift an indel
_LENGTHS_DIFFER = 0.1  # Insertions at one site that differ by more are two events.


class _Row(NamedTuple):
    event: Event
    gained: str  # the DNA that an indel has in the later genome, if it is known


def number_together(pairs: Sequence[Pair], least: int) -> list[tuple[Event, ...]]:
    """Number the events of all pairs together. `least` is the least length of a segment, or 0 for genes."""
    known: dict[tuple, list[_Row]] = defaultdict(list)  # the first row of each number, by about where it starts
    lists: list[list[Event]] = []
    count = 0
    for (first, later), events in pairs:
        taken, new = set(), []
        lists.append([])
        for event in events:
            row = _Row(event, dna_of(event, later, 1) if event.counts and not event.cuts else "")
            near = (each for key in _keys(event, least, is_search=True) for each in known[key])
            free = (each for each in near if each.event.event not in taken)
            same = next((each for each in free if _agree(row, each, first, least)), None)
            count += same is None
            lists[-1].append(replace(event, event=same.event.event if same else count))
            taken.add(lists[-1][-1].event)
            if same is None and event.counts:
                new.append(row._replace(event=lists[-1][-1]))
        for row in new:
            for key in _keys(row.event, least, is_search=False):
                known[key].append(row)
    return _rearrangements_first(lists)


def _rearrangements_first(lists: list[list[Event]]) -> list[tuple[Event, ...]]:
    """Renumber with the rearrangements first. They are few and marked in the picture, so they get short numbers."""
    every = (event for events in lists for event in events)
    ranked = dict.fromkeys(event.event for event in sorted(every, key=lambda event: not event.cuts))
    numbers = {old: new for new, old in enumerate(ranked, 1)}
    return [tuple(replace(event, event=numbers[event.event]) for event in events) for events in lists]


def _keys(event: Event, least: int, is_search: bool) -> list[tuple]:
    """The grid cells in which an event's first cut, or else its start, lies; or in which that of an equal one may."""
    record, start, end, cell, reach = event.record_a, event.start_a or 0, event.start_a or 0, _CELL, least // 2
    if event.cuts:
        _, record, start, end = cuts_in(event, 0)[0]
    elif least:
        cell = reach = _FURTHEST
    reach *= is_search
    cells = range((start - reach) // cell, (end + reach) // cell + 1)
    return [(event.kind, event.at_breakpoint, record, each) for each in cells]


def _agree(row: _Row, other: _Row, first: Genome, least: int) -> bool:
    """Whether two rows make the same junctions. Each pair has its own segments, so cuts may differ by half of one."""
    tolerance, events = least // 2, (row.event, other.event)
    if row.event.cuts:
        cuts, others = (cuts_in(event, 0) for event in events)
        return (
            (len(cuts), len(row.event.joins)) == (len(others), len(other.event.joins))
            and all(_overlap(one[1:], two[1:], tolerance) for one, two in zip(cuts, others, strict=True))
            and all(any(_is_same(one, two, tolerance) for two in other.event.joins) for one in row.event.joins)
        )
    (lost, gained), (other_lost, other_gained) = (event.lengths for event in events)
    slack = tolerance + _LENGTHS_DIFFER * max(gained, other_gained)
    if abs(lost - other_lost) > least + _LENGTHS_DIFFER * lost * bool(least) or abs(gained - other_gained) > slack:
        return False
    if not least:
        return row.event.start_a == other.event.start_a and (
            not gained
            or not row.event.gained.isdisjoint(other.event.gained)
            or 2 * _unlike_bases(row.gained, other.gained) < len(row.gained)
        )
    # Two indels within a repeat are the same if they leave the same DNA, wherever each was placed.
    record = first.records_by_name[row.event.record_a or ""]
    low, high = min(event.start_a or 0 for event in events), max(event.end_a or 0 for event in events)
    alleles = (
        record.stretch(low, event.start_a or 0) + dna + record.stretch(event.end_a or 0, high)
        for event, dna in (row, other)
    )
    return _unlike_bases(*alleles) <= slack


def _overlap(one: tuple[str, int, int], other: tuple[str, int, int], tolerance: int) -> bool:
    return one[0] == other[0] and one[1] <= other[2] + tolerance and other[1] <= one[2] + tolerance


def _is_same(one: Junction, other: Junction, tolerance: int) -> bool:
    def is_at(end: Breakend, same: Breakend) -> bool:
        return end.is_right == same.is_right and _overlap(end.joint, same.joint, tolerance)

    return len(one.ends) == len(other.ends) and any(all(map(is_at, one.ends, other.ends[::step])) for step in (1, -1))


def _unlike_bases(one: str, other: str) -> int:
    """The bases of the longer stretch that lie between the parts which are like the other's start and end."""
    shorter, longer = sorted((one, other), key=len)
    return len(longer) - common_reach(longer, shorter, 100) - common_reach(longer[::-1], shorter[::-1], 100)
