"""The events of several genomes against the first, numbered so that a shared event has one number."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import replace

from mcsp.events.event import Event, cuts_in

_CELL = 128  # bases or genes
_LENGTHS_DIFFER = 0.1  # Insertions at one site that differ by more are two events.


def number_together(lists: Iterable[Sequence[Event]], tolerance: int) -> tuple[Event, ...]:
    """Number the events of all lists together. Each pair has its own segments, so cuts may differ by `tolerance`."""
    known: dict[tuple, list[Event]] = defaultdict(list)  # the first row of each number, by about where it starts
    numbered, count = [], 0
    for events in lists:
        taken, new = set(), []
        for event in events:
            near = (each for key in _keys(event, tolerance) for each in known[key])
            same = next((each for each in near if each.event not in taken and _agree(event, each, tolerance)), None)
            count += same is None
            numbered.append(replace(event, event=same.event if same else count))
            taken.add(numbered[-1].event)
            if same is None and event.counts:
                new.append(numbered[-1])
        for event in new:
            for key in _keys(event, 0):
                known[key].append(event)
    return _rearrangements_first(numbered)


def _rearrangements_first(events: list[Event]) -> tuple[Event, ...]:
    """Renumber with the rearrangements first. They are few and marked in the picture, so they get short numbers."""
    ranked = dict.fromkeys(event.event for event in sorted(events, key=lambda event: not event.cuts))
    numbers = {old: new for new, old in enumerate(ranked, 1)}
    return tuple(replace(event, event=numbers[event.event]) for event in events)


def _places(event: Event) -> list[tuple[str | None, int, int]]:
    """An event's places in the first genome: the cuts of a rearrangement, or else its stretch."""
    cuts: list[tuple[str | None, int, int]] = [cut[1:] for cut in cuts_in(event, 0)]
    return cuts or [(event.record_a, event.start_a or 0, event.end_a or 0)]


def _keys(event: Event, tolerance: int) -> list[tuple]:
    """The grid cells in which an event's first cut, or else its start, may lie."""
    record, start, end = _places(event)[0]
    first, last = start - tolerance, (end if event.cuts else start) + tolerance
    return [(event.kind, record, cell) for cell in range(first // _CELL, last // _CELL + 1)]


def _agree(event: Event, other: Event, tolerance: int) -> bool:
    places, others = _places(event), _places(other)
    if event.cuts:
        return len(places) == len(others) and all(
            one[0] == two[0] and one[1] <= two[2] + tolerance and two[1] <= one[2] + tolerance
            for one, two in zip(places, others, strict=True)
        )
    gained, other_gained = event.lengths[1], other.lengths[1]
    at_one_site = max(abs(places[0][1] - others[0][1]), abs(places[0][2] - others[0][2])) <= tolerance
    return at_one_site and abs(gained - other_gained) <= tolerance + _LENGTHS_DIFFER * max(gained, other_gained)
