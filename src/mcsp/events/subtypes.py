"""What an indel's DNA is: more copies of a tandem repeat, a mobile element, or a copy of one other place."""

from bisect import bisect_left
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import accumulate, count
from typing import NamedTuple

from mcsp.events.event import Event, Pair, format_source
from mcsp.events.kinds import COPY, DELETION, ELEMENT, INDELS, INSERTION, RECORD_END, TANDEM
from mcsp.events.likeness import find_tandem
from mcsp.homology.segments.copies import Copy, find_copies
from mcsp.options import Options
from mcsp.problem.genome import Genome
from mcsp.problem.union_find import find_root

_SEVERAL = 3  # copies apart from each other, which make an element
_MOST_BASES = 10_000_000  # of a pair's stretches that are looked up, from the shortest on

Place = tuple[str, str, int, int]  # a genome's name, a record's name, a start and an end


class _Sighting(NamedTuple):
    """A row that holds an element."""

    pair: int
    row: int
    places: list[Place]  # of the element's copies
    copies: int


def add_subtypes(pairs: Sequence[Pair], options: Options) -> list[tuple[Event, ...]]:
    """The events of each pair, with their subtypes. An element has one label in all of them."""
    lists, sightings = [list(events) for _, events in pairs], []
    for number, ((genomes, _), events) in enumerate(zip(pairs, lists, strict=True)):
        stretches = _stretches(genomes, events, options.min_segment)
        texts = [genomes[g].records_by_name[own.record].stretch(own.start, own.end) for _, g, own in stretches]
        found = zip(*find_copies(texts, genomes, options), strict=True) if texts else ()
        for (row, g, own), in_each in zip(stretches, found, strict=True):
            places = [[own] * (g == side) + each.places for side, each in enumerate(in_each)]
            apart = [_apart(each, options.min_segment) for each in places]
            if is_element := (most := max(map(len, apart))) >= _SEVERAL:
                named = [(genomes[side].name, c.record, c.start, c.end) for side in range(2) for c in places[side]]
                sightings.append(_Sighting(number, row, named, max(most, *(each.total for each in in_each))))
            if not events[row].cuts:
                events[row] = _with_subtype(events[row], genomes[g], g, apart[g], is_element)
    by_name = {genome.name: genome for genomes, _ in pairs for genome in genomes}
    labels = (f"E{number}" for number in count(1))
    for element in _elements(sightings, lists):
        # Where several elements lie at a row's cuts, it takes the one with most copies.
        if rows := {(pair, row) for pair, row, *_ in element if not lists[pair][row].element}:
            label, name = next(labels), _name_of({place for each in element for place in each.places}, by_name)
            for pair, row in rows:
                lists[pair][row] = replace(lists[pair][row], element=label, element_name=name)
    return list(map(tuple, lists))


def _stretches(genomes: Sequence[Genome], events: Sequence[Event], least: int) -> list[tuple[int, int, Copy]]:
    """The rows to explain, each with a genome and a stretch: its longer one, or else the repeat at each cut."""
    chosen = []
    for row, event in enumerate(events):
        if event.repeat:
            chosen += [(row, int(cut.genome == event.genome), Copy(*cut[1:], 1)) for cut in event.cuts]
        elif event.kind in INDELS or (event.kind == RECORD_END.name and not event.subtype and _ends(genomes, event)):
            g = int(event.lengths[1] > event.lengths[0])
            record, start, end = event.stretches[g]
            chosen.append((row, g, Copy(record or "", start or 0, end or 0, 1)))
    chosen = sorted((each for each in chosen if _length(each[2]) >= least), key=lambda each: _length(each[2]))
    totals = accumulate(_length(own) for *_, own in chosen)
    return [each for each, total in zip(chosen, totals, strict=True) if total <= _MOST_BASES]


def _length(copy: Copy) -> int:
    return copy.end - copy.start


def _ends(genomes: Sequence[Genome], event: Event) -> bool:
    """Whether the row reaches an end of its record in both genomes."""
    stretches = zip(genomes, event.stretches, strict=True)
    return all(not start or end == genome.records_by_name[name or ""].bases for genome, (name, start, end) in stretches)


def _apart(copies: Sequence[Copy], least: int) -> list[Copy]:
    """The first copy of each group that overlap or follow each other, in the order given."""
    groups: list[list[Copy]] = []
    for copy in sorted(copies):
        if not groups or copy.record != groups[-1][0].record or copy.start >= max(c.end for c in groups[-1]) + least:
            groups.append([])
        groups[-1].append(copy)
    return sorted((min(group, key=copies.index) for group in groups), key=copies.index)


def _with_subtype(event: Event, genome: Genome, g: int, apart: list[Copy], is_element: bool) -> Event:
    """`apart` has the row's own stretch in this genome, and then its copies there."""
    own, *others = apart
    is_plain = event.kind in (INSERTION.name, DELETION.name)
    array = find_tandem(genome.records_by_name[own.record], own.start, own.end) if is_plain else None
    if array and not (is_element and array.own == 1):  # An element often lands beside another copy.
        copies_a, copies_b = (array.others + array.own * (side == g) for side in range(2))
        source = format_source(own.record, array.start, array.start + array.unit, 1)
        return replace(event, subtype=TANDEM, source=source, copies_a=copies_a, copies_b=copies_b)
    if is_element:
        return replace(event, subtype=ELEMENT)
    return replace(event, subtype=COPY, source=format_source(*others[0])) if others else event


def _elements(sightings: list[_Sighting], lists: list[list[Event]]) -> list[list[_Sighting]]:
    """Group the sightings that share a copy or an indel's number. The element with most copies comes first."""
    parents = list(range(len(sightings)))
    firsts: dict[int, int] = {}
    rows = (lists[each.pair][each.row] for each in sightings)
    links = [(i, firsts.setdefault(row.event, i)) for i, row in enumerate(rows) if not row.cuts]
    for i, j in [*links, *_sharing_a_copy(sightings)]:
        parents[find_root(parents, i)] = find_root(parents, j)
    groups = defaultdict(list)
    for i, sighting in enumerate(sightings):
        groups[find_root(parents, i)].append(sighting)
    return sorted(groups.values(), key=lambda group: (-max(each.copies for each in group), -len(group)))


def _sharing_a_copy(sightings: list[_Sighting]) -> Iterator[tuple[int, int]]:
    """Pairs of sightings that have copies which overlap by more than half of the longer."""
    firsts: list[tuple[Place, int]] = []  # the copies that reach this far, one for each group of like ones
    for place, i in sorted((place, i) for i, each in enumerate(sightings) for place in each.places):
        *home, start, end = place
        firsts = [(other, j) for other, j in firsts if [*other[:2]] == home and other[3] > start]
        alike = [j for (*_, low, high), j in firsts if 2 * (min(end, high) - start) > max(end - start, high - low)]
        yield from ((i, j) for j in alike)
        firsts += [(place, i)] * (not alike)


def _name_of(places: Iterable[Place], genomes: dict[str, Genome]) -> str | None:
    """The name that the annotations most often give to a gene within the copies."""
    names: Counter[str] = Counter()
    for genome, record, start, end in sorted(places):
        genes = genomes[genome].records_by_name[record].annotation
        first, stop = (bisect_left(genes, edge, key=lambda gene: gene.start or 0) for edge in (start, end))
        names.update(gene.name for gene in genes[first:stop] if gene.name and (gene.end or 0) <= end)
    return max(names, key=names.__getitem__, default=None)
