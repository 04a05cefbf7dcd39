"""What the counts of events leave out. The first lines of a summary say it, so that they are true by themselves."""

from collections.abc import Iterator

from mcsp.events.event import Event, parse_source
from mcsp.events.kinds import COPY, GAP, TIP, UNMATCHED_RECORD
from mcsp.notes import counted
from mcsp.problem.genome import Genome, Record, bases_of
from mcsp.problem.joints import extent
from mcsp.problem.positions import has_positions
from mcsp.report.picture.svg import shorten
from mcsp.results.result import Result

_MUCH = 0.05  # of a genome
_LARGE, _LARGE_SHARE = 10_000, 0.02  # A row is large if it has so many bases, or this share of its genome.
_MOST_ROWS, _MANY_JOINS, _LONGEST_NAME = 3, 3, 40
# The notes that change how to read the events, in short.
_CAUTIONS = {
    "genome_twice": "One genome has most of the other twice, and the events are those of one copy.",
    "scaffold_joins": "Contigs are joined otherwise across runs of N. That is not counted.",
    "multimer": "A circle is several copies of another. That counts as an indel, but may be an assembler's.",
    "little_shared": "The genomes share little, and the rearrangements are only those of the shared part.",
    "few_by_name": "Few genes were matched by their names, so many indels may be false.",
    "few_by_protein": "Few proteins were matched, and the rearrangements are only those of their genes.",
    "few_in_table": "Few genes are in the table of families, so many indels may be false.",
}


def name_of(named: Genome | Record) -> str:
    return f"'{shorten(named.name, _LONGEST_NAME)}'"


def _size(genome: Genome) -> int:
    return sum(extent(record, has_positions(genome)) for record in genome.records)


def uncounted_shares(pair: Result) -> dict[int, float]:
    """For each genome of a pair that has much in rows that are not counted, that share."""
    shares = {}
    for g, genome in enumerate(pair.genomes):
        stretches = {row.stretches[g]: row.lengths[g] for row in pair.events if not row.counts}
        shares[g] = sum(stretches.values()) / _size(genome)
    return {g: share for g, share in shares.items() if share > _MUCH}


def cautions(result: Result) -> list[str]:
    """The sentences that follow the headline on a terminal, where the notes come last."""
    codes = {note.code for note in result.notes} if any(pair.backbone for pair in result.pairs or [result]) else ()
    return [*describe_uncounted(result), *(text for code, text in _CAUTIONS.items() if code in codes)]


def describe_uncounted(result: Result) -> list[str]:
    """Sentences on the largest rows that are not counted, and on the records that are joined end to end."""
    large: dict[tuple, tuple[int, Result, Event, list[int]]] = {}
    joins: list[str] = []
    for pair in (each for each in result.pairs or [result] if each.backbone):
        least = [min(_LARGE, _LARGE_SHARE * _size(genome)) for genome in pair.genomes]
        for row in (each for each in pair.events if not each.counts):
            if sides := [g for g in range(2) if row.lengths[g] >= least[g]]:
                g = max(sides, key=row.lengths.__getitem__)
                large.setdefault((row.genome, g, row.stretches[g]), (row.lengths[g], pair, row, sides))
        joins += [*_on_joins(pair, 0), *_on_joins(pair, 1)]
    largest = sorted(large.values(), key=lambda each: -each[0])
    more = len(largest) - _MOST_ROWS
    sentences = [_describe(*each[1:]) for each in largest[:_MOST_ROWS]]
    return joins[:_MOST_ROWS] + sentences + [f"events.tsv has {counted(more, 'more such row')}."] * (more > 0)


def _describe(pair: Result, row: Event, sides: list[int]) -> str:
    g = max(sides, key=row.lengths.__getitem__)
    own, other = name_of(pair.genomes[g]), name_of(pair.genomes[1 - g])
    if row.kind == UNMATCHED_RECORD.name:
        record = pair.genomes[g].records_by_name[row.stretches[g][0] or ""]
        named = f"{name_of(record)}, of {_amount(pair, row, g)}"
        shared = (bases_of(each) or 1 for each in record.genes if each.family in pair.genomes[1 - g].copies)
        if 2 * sum(shared) > row.lengths[g]:
            return f"{own} also has {named}, which mostly repeats what {other} has."
        return f"Only {own} has {named}."
    if row.kind == GAP.name:
        return f"An assembly gap hides {_stretch(pair, row, g)}."
    what = {TIP: " (a tip has moved)", COPY: " (a copy of {})"}.get(row.subtype or "", "")
    stretches = [_stretch(pair, row, side) for side in sides]
    stretches[sides.index(g)] += what.format(row.source and describe_source(pair, row))
    sentence = f"{other} lacks {stretches[0]}." if len(sides) == 1 else "{} gave way to {}.".format(*stretches)
    return sentence[0].upper() + sentence[1:]


def _amount(pair: Result, row: Event, g: int) -> str:
    return counted(row.lengths[g], "base" if has_positions(pair.genomes[g]) else "gene")


def _stretch(pair: Result, row: Event, g: int) -> str:
    name, start, end = row.stretches[g]
    genome, record = pair.genomes[g], pair.genomes[g].records_by_name[name or ""]
    length, within = extent(record, has_positions(genome)), f"{name_of(record)} in " * (len(genome.records) > 1)
    place = f"{_amount(pair, row, g)} of {within}{name_of(genome)}"
    return f"{place}, from {start:,} on" if start and end != length else f"the {'last' if start else 'first'} {place}"


def describe_source(result: Result, row: Event) -> str:
    """A row's source in words, as in 'chr1:10,000-15,000, reversed'."""
    record, start, end, strand = parse_source(row.source or "")
    name = f"{shorten(record, _LONGEST_NAME)}:" * any(len(genome.records) > 1 for genome in result.genomes)
    return f"{name}{start:,}-{end:,}" + ", reversed" * (strand < 0)


def _joins(pair: Result, g: int) -> list[tuple[int, int]]:
    """The pairs of records of one genome that the other joins end to end, where that is not counted."""
    joined = pair.backbone.joined_records(g) if pair.backbone and not pair.backbone.are_whole else ()
    return [(one, two) for one, two in joined if one != two]


def is_in_contigs(pair: Result, g: int) -> bool:
    return len(_joins(pair, g)) >= _MANY_JOINS


def _on_joins(pair: Result, g: int) -> Iterator[str]:
    own, other, joins = pair.genomes[g], name_of(pair.genomes[1 - g]), _joins(pair, g)
    if is_in_contigs(pair, g):
        share = uncounted_shares(pair).get(g)
        rest = (
            f" {share:.0%} of it is in rows that are not counted, such as contigs without a partner." if share else ""
        )
        yield f"{name_of(own)} may be a draft: {other} joins its records in {len(joins):,} places.{rest}"
        return
    for numbers in joins:
        one, two = (name_of(own.records[number]) for number in sorted(numbers))
        yield f"{other} joins {one} and {two} of {name_of(own)} end to end, which is not counted."
