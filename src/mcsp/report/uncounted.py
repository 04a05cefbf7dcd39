"""What the counts of events leave out. The first lines of a summary say it, so that they are true by themselves."""

from collections import Counter
from collections.abc import Iterator, Sequence

from mcsp.events.event import Event, parse_source
from mcsp.events.kinds import COPY, GAP, KINDS, TIP, UNCOUNTED, UNMATCHED_RECORD
from mcsp.notes import counted, in_words
from mcsp.problem.genome import Genome, Record, bases_of
from mcsp.problem.joints import extent
from mcsp.problem.positions import has_positions
from mcsp.report.picture.svg import shorten
from mcsp.results.remarks import count_diverged
from mcsp.results.result import Result

_MUCH = 0.05  # of a genome
_LARGE, _LARGE_SHARE = 10_000, 0.02  # A row is large if it has so many bases, or this share of its genome.
_MOST_ROWS, _MANY_JOINS, _LONGEST_NAME = 3, 3, 40
# The notes that change how to read the events, in short.
_CAUTIONS = {
    "genome_twice": "One genome has most of the other twice, so these events are those of only one copy.",
    "scaffold_joins": "Not counted: contigs that a scaffold joins in another order, across runs of N.",
    "multimer": "One circle is several copies of another. That counts as an indel, but may be an assembly error.",
    "little_shared": "The genomes share little, and rearrangements can be seen only in the shared part.",
    "few_by_name": "Few genes were matched by their names, so many indels may be false.",
    "few_by_protein": "Few proteins were matched, and rearrangements can be seen only among their genes.",
    "few_in_table": "Few genes are in the table of families, so many indels may be false.",
}
_MANY_DIVERGED = 1 / 3  # of the indels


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


def count_kinds(kinds: Counter[str], wanted: Sequence[str]) -> list[str]:
    return [counted(kinds[kind], KINDS[kind].noun or kind) for kind in wanted if kinds[kind]]


def cautions(result: Result) -> list[str]:
    """The sentences that follow the headline on a terminal, where the notes come last."""
    codes = {note.code for note in result.notes}
    return [*describe_limits(result), *(text for code, text in _CAUTIONS.items() if code in codes)]


def describe_limits(result: Result) -> list[str]:
    """Sentences on what the counts of events leave out, and on why they may be too high."""
    sentences = _describe_uncounted(result)
    if not sentences and result.backbone and uncounted_shares(result):
        sentences = count_uncounted(result)
    if result.indels and (diverged := count_diverged(result)) > _MANY_DIVERGED * result.indels:
        sentences.append(f"{diverged:,} of the indels may be only diverged DNA. To check, use --unit proteins.")
    if result.backbone and not result.optimal and not result.interrupted:
        remedy = "a longer --time-limit" if result.method == "auto" else "--method auto"
        sentences.append(f"The matching of copies is not proven to be the best. With {remedy}, events may be fewer.")
    return sentences


def count_uncounted(result: Result) -> list[str]:
    counts = count_kinds(Counter(each.kind.name for each in result.differences), UNCOUNTED) if result.backbone else []
    return [f"Not counted as events: {in_words(counts)}."] if counts else []


def _describe_uncounted(result: Result) -> list[str]:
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
    sentences = [f"Not counted: {_describe(*each[1:])}." for each in largest[:_MOST_ROWS]]
    rest = f"Not counted: {counted(more, 'more large stretch', 'more large stretches')}, which events.tsv lists."
    return joins[:_MOST_ROWS] + sentences + [rest] * (more > 0)


def _describe(pair: Result, row: Event, sides: list[int]) -> str:
    g = max(sides, key=row.lengths.__getitem__)
    own, other = name_of(pair.genomes[g]), name_of(pair.genomes[1 - g])
    if row.kind == UNMATCHED_RECORD.name:
        record = pair.genomes[g].records_by_name[row.stretches[g][0] or ""]
        named = f"{name_of(record)}, of {_amount(pair, row, g)}"
        shared = (bases_of(each) or 1 for each in record.genes if each.family in pair.genomes[1 - g].copies)
        if 2 * sum(shared) > row.lengths[g]:
            return f"{own} also has {named}, which is mostly a copy of what {other} has"
        return f"only {own} has {named}"
    if row.kind == GAP.name:
        return f"an assembly gap hides {_stretch(pair, row, g)}"
    what = {TIP: " (found at the end of another chromosome)", COPY: " (a copy of {})"}.get(row.subtype or "", "")
    stretches = [_stretch(pair, row, side) for side in sides]
    stretches[sides.index(g)] += what.format(row.source and describe_source(pair, row))
    return f"{other} lacks {stretches[0]}" if len(sides) == 1 else "{} are replaced by {}".format(*stretches)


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
        with_blocks = {block.places[g].record for block in pair.blocks}
        places = f"{other} joins its records end to end in {len(joins):,} places"
        if 2 * len(joins) < len(with_blocks):  # A draft's contigs are nearly all joined.
            yield f"Not counted for {name_of(own)}: {places}. To count such joins, give --whole-chromosomes."
        else:
            yield f"{name_of(own)} may be a draft: {places}."
        if share := uncounted_shares(pair).get(g):
            yield f"The counts leave out {share:.0%} of {name_of(own)}, such as contigs without a match."
        return
    for numbers in joins:
        one, two = (name_of(own.records[number]) for number in sorted(numbers))
        yield f"Not counted: {other} joins {one} and {two} of {name_of(own)} end to end."
