"""The events in words, for the terminal and the page alike."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from itertools import takewhile
from statistics import median_high
from typing import NamedTuple

from mcsp.events.event import Event, cuts_in, rows_of_each
from mcsp.events.kinds import COPY, INDELS, INVERSION, REARRANGEMENTS, TANDEM
from mcsp.notes import counted, in_words, some_of
from mcsp.problem.genome import bases_of
from mcsp.problem.joints import extent
from mcsp.problem.positions import has_positions
from mcsp.report.picture.svg import shorten
from mcsp.report.uncounted import count_kinds, describe_source, is_in_contigs, name_of, uncounted_shares
from mcsp.results.result import Result

AMBIGUOUS = "another order of events fits equally well"
_MOST_GENOMES, _MOST_ELEMENTS, _LONGEST_NAME = 5, 3, 40
_MOST_NESTED = 300  # Only the largest inversions are searched for others within them.
_MOSTLY = 0.9


class EventRow(NamedTuple):
    """A row of the list of events. An event that several genomes share has one row."""

    event: Event
    in_first: str
    in_later: str  # its place in the second genome; among several genomes, the names of those that have it
    remarks: list[str]  # all but its genes, and whether it is ambiguous


def events_headline(result: Result) -> str:
    """The events in one sentence, as in '3 inversions between repeats, and 15 indels.' Empty without a backbone."""
    if result.pairs and any(pair.backbone for pair in result.pairs):
        listed = [rows[0] for rows in rows_of_each(result.events)]
        genomes = Counter(event.event for event in result.events)
        shared = sum(count > 1 for count in genomes.values())
        sharing = f"; {shared:,} of these {'is' if shared == 1 else 'are'} in several genomes" if shared else ""
        name = shorten(result.genomes[0].name, _LONGEST_NAME)
        hiding = sum(bool(uncounted_shares(pair)) for pair in result.pairs)
        caveat = f" In {counted(hiding, 'pair')}, these counts leave out over 5% of a genome." * bool(hiding)
        return f"Against {name}: {_what_happened(listed)}{sharing}.{caveat}"
    if not result.backbone:
        return ""
    if result.has_too_many_events:
        return f"{counted(result.backbone.rearrangements, 'rearrangement')}, and {_indels(result.indels or 0)}."
    sentence = _what_happened(result.events)
    # A draft's own leftovers are no alarm, and are told in the next line.
    hidden = [
        (result.genomes[g], share) for g, share in uncounted_shares(result).items() if not is_in_contigs(result, g)
    ]
    if shares := [f"{share:.0%} of {name_of(genome)}" for genome, share in hidden]:
        sentence += f", but these counts leave out {in_words(shares)}"
    return f"{sentence[0].upper()}{sentence[1:]}."


def _what_happened(events: Sequence[Event]) -> str:
    kinds = Counter(event.kind for event in events)
    at_repeats, parts = Counter(event.kind for event in events if event.repeat), []
    for kind in (each for each in REARRANGEMENTS if kinds[each]):
        is_all = at_repeats[kind] == sum(kinds[each] for each in REARRANGEMENTS)
        some = " between repeats" if is_all else f" ({at_repeats[kind]:,} between repeats)"
        parts.append(counted(kinds[kind], kind) + some * bool(at_repeats[kind]))
    return f"{in_words(parts or ['no rearrangement'])}, and {_indels(sum(kinds[kind] for kind in INDELS))}"


def _indels(count: int) -> str:
    return counted(count, "indel") if count else "no indel"


def describe_pairs(result: Result) -> list[str]:
    """Among several genomes, the events of each of the first few."""
    pairs = [
        f"{shorten(pair.genomes[1].name, _LONGEST_NAME)}: {events_headline(pair) or 'Nothing in common.'}"
        for pair in result.pairs[:_MOST_GENOMES]
    ]
    more = len(result.pairs) - _MOST_GENOMES
    return pairs + [f"events.tsv has the events of {counted(more, 'more genome')}."] * (more > 0)


def describe_events(result: Result) -> list[str]:
    """Sentences on the kinds of indel, and on the repeat elements behind the events."""
    if not result.indels:
        return _on_elements(result)
    kinds = in_words(count_kinds(Counter(each.kind.name for each in result.differences), INDELS))
    first, second = map(name_of, result.genomes)
    return [f"Compared with {first}, {second} has {kinds}.", *_on_elements(result)]


def describe_set_aside(result: Result) -> list[str]:
    """A sentence on the blocks that are not in the backbone."""
    backbone = None if result.pairs else result.backbone
    aside = [rows for number, rows in enumerate(result.members, 1) if backbone and number not in backbone.numbers]
    bases = sum(bases_of(result.genomes[0].genes[row[0]]) for rows in aside for row in rows)
    return [
        f"Counted as indels, and not as moves: {counted(len(aside), 'short block')} ({bases:,} bases) that may be "
        "mobile DNA. To count them as moves, give --min-move 0."
    ] * bool(aside)


def _on_elements(result: Result) -> list[str]:
    """A sentence on each of the elements that made most events."""
    made = defaultdict(list)
    for event, *_ in rows_of_each(result.events):
        if event.element:
            made[_element(event)].append(event)
    sentences = []
    for name, events in sorted(made.items(), key=lambda each: -len(each[1]))[:_MOST_ELEMENTS]:
        at_cuts = Counter(event.kind for event in events if event.cuts)
        size = median_high(event.repeat or event.size or 0 for event in events)
        deeds = [f"accounts for {_indels(indels)}"] if (indels := len(events) - at_cuts.total()) else []
        deeds += [f"lies at the cuts of {in_words(count_kinds(at_cuts, REARRANGEMENTS))}"] if at_cuts else []
        if len(events) > 1:
            sentences.append(f"Repeat element {name}, of about {size:,} bases, {in_words(deeds)}.")
    return sentences


def _element(event: Event) -> str:
    return (
        f"{event.element} ({shorten(event.element_name, _LONGEST_NAME)})" if event.element_name else f"{event.element}"
    )


def size_unit(result: Result) -> str:
    """The unit of the events' sizes and positions: 'bases', 'genes' or 'bases or genes'."""
    placed = set(map(has_positions, result.genomes))
    return " or ".join(["bases"] * (True in placed) + ["genes"] * (False in placed))


def largest_events(result: Result, most: int) -> list[EventRow]:
    inversions = [rows for rows in result.events_by_size[:_MOST_NESTED] if rows[0].kind == INVERSION.name]
    return [_row(result, events, inversions) for events in result.events_by_size[:most]]


def _nesting(result: Result, events: list[Event], inversions: Sequence[list[Event]]) -> list[str]:
    """A remark on the smallest inversion whose stretch holds that of this one. One of the same genome comes first."""
    inner, genomes = events[0], {each.genome for each in events}
    first = result.genomes[0]
    length = extent(first.records_by_name[inner.record_a or ""], has_positions(first))
    around = [
        (genomes.isdisjoint(each.genome for each in rows), outer.lengths[0], outer.event)
        for rows in takewhile(lambda rows: rows is not events, inversions)
        if (outer := rows[0]).record_a == inner.record_a
        and ((inner.start_a or 0) - (outer.start_a or 0)) % length + inner.lengths[0] <= outer.lengths[0]
    ]
    return [
        f"inside inversion {number}" + ", which other genomes have" * apart for apart, _, number in sorted(around)[:1]
    ]


def _row(result: Result, events: list[Event], inversions: Sequence[list[Event]]) -> EventRow:
    event = events[0]
    remarks = _nesting(result, events, inversions) if event.kind == INVERSION.name else []
    if event.repeat:
        repeats = f"copies of repeat element {_element(event)}," if event.element else "repeats"
        remarks.append(f"between {repeats} of {event.repeat:,} bases" + ", perhaps an isomer" * event.is_isomer)
    if event.subtype == TANDEM:
        copies = counted(event.copies_a or 0, "copy", "copies")
        remarks.append(f"tandem: {copies} of {describe_source(result, event)} became {event.copies_b:,}")
    if event.subtype == COPY:
        remarks.append(f"a copy of {describe_source(result, event)}")
    elif event.element and not event.cuts:
        remarks.append(f"repeat element {_element(event)}")
    elif not event.subtype and (event.elsewhere or 0) >= _MOSTLY:
        remarks.append("this has other copies in the genomes")
    names = [shorten(each.genome, _LONGEST_NAME) for each in events]
    later = some_of(names, _MOST_GENOMES) if result.pairs else _place(result, event, 1)
    return EventRow(event, _place(result, event, 0), later, remarks)


def _place(result: Result, event: Event, g: int) -> str:
    stretches = [event.stretches[g]]
    if event.size is None:
        stretches = [cut[1:] for cut in cuts_in(event, g)]
    places = []
    for record, start, end in stretches:
        name = f"{shorten(record or '', _LONGEST_NAME)}:" if len(result.genomes[g].records) > 1 else ""
        places.append(f"{name}{start:,}" + f"-{end:,}" * (start != end))
    return " and ".join(places)
