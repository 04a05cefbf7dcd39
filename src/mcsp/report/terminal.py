"""The summary that `mcsp solve` prints."""

import textwrap

from mcsp.events.event import Event
from mcsp.notes import counted
from mcsp.problem.genome import Gene
from mcsp.problem.partition import block_orders
from mcsp.problem.positions import base_span
from mcsp.report.event_words import (
    AMBIGUOUS,
    describe_events,
    describe_pairs,
    describe_set_aside,
    events_headline,
    largest_events,
    size_unit,
)
from mcsp.report.picture.svg import shorten
from mcsp.report.sentences import (
    INTERRUPTED,
    describe_dcj_indel,
    describe_distances,
    describe_genomes,
    describe_method,
    describe_shared,
    headline,
)
from mcsp.report.uncounted import cautions, count_uncounted
from mcsp.results.result import Result

_WIDTH = 100  # columns
_MOST_LISTED = 12  # blocks of segments
_MOST_EVENTS, _MOST_EVENTS_IF_VERBOSE, _MOST_GENES, _LONGEST_GENE = 6, 12, 4, 40
_LINES_PER_EVENT = 1.5  # on average; if events take more, fewer are listed


def summarise(result: Result, waited: float, verbose: bool) -> str:
    """The answer is the events if there are any, and otherwise the blocks. `waited` is in seconds."""
    lines = [INTERRUPTED] * result.interrupted
    if answer := events_headline(result):
        table = _event_lines(result, _MOST_EVENTS_IF_VERBOSE if verbose else _MOST_EVENTS)
        lines = [answer, *lines, *cautions(result), *table, *describe_pairs(result), describe_shared(result)]
        if not verbose:
            lines += _lp_lines(result) + (describe_dcj_indel(result) if result.options.exact_distance else [])
            return "\n".join([*lines, "For the blocks and other distances, add --verbose."])
        details = [*describe_events(result), *count_uncounted(result), *describe_set_aside(result)]
        lines += [each for each in details if each not in lines]
    lines.insert(len(lines) if answer else 0, f"{headline(result)} ({describe_method(result)}, {waited:.2f} s)")
    lines += _lp_lines(result)
    if result.has_partition:
        lines += _genome_lines(result)
        if result.unit.in_bases and len(result.genomes) == 2 and len(result.blocks) <= _MOST_LISTED:
            lines += _block_lines(result)
        lines += describe_distances(result)[: None if verbose else 1]
    return "\n".join(lines)


def _lp_lines(result: Result) -> list[str]:
    return [] if result.lp_bound is None else [f"LP relaxation: {result.lp_bound:.4f}"]


def _event_lines(result: Result, most: int) -> list[str]:
    """The table of the largest events. Where the two genomes' places are too wide, one goes under the other."""
    listed = largest_events(result, most)
    if not listed:
        return []
    later = "genomes" if result.pairs else f"in {result.genomes[1].name}"
    rows = [["", "", size_unit(result), f"in {result.genomes[0].name}", later]]
    for event, *places, _ in listed:
        size = "" if event.size is None else f"{event.size:,}"
        rows.append([f"event {event.event}", event.kind + "*" * bool(event.ambiguous), size, *places])
    texts = _aligned(rows)
    if max(map(len, texts)) > _WIDTH:
        texts = _aligned([line for row in rows for line in (row[:4], ["", "", "", row[4]])])
    height, width = len(texts) // len(rows), max(map(len, texts)) + 2
    lines, shown = texts[:height], 0
    while shown < len(listed) and len(lines) < _LINES_PER_EVENT * most:
        row, shown = listed[shown], shown + 1
        *above, last = texts[shown * height : (shown + 1) * height]
        lines += above + _with_remarks(last.ljust(width), row.remarks, row.event)
    if more := len(result.events_by_size) - shown:
        lines.append(f"  … and {more:,} more. With -o, events.tsv lists them all.")
    return lines + [f"  * {AMBIGUOUS}"] * any(row.event.ambiguous for row in listed[:shown])


def _with_remarks(line: str, remarks: list[str], event: Event) -> list[str]:
    """Remarks go beside the event if they fit, and else under it. Genes are named as far as there is room."""
    text, lines = "; ".join(remarks), [line + "; ".join(remarks)]
    if text and len(lines[0]) > _WIDTH:
        lines = [line, *textwrap.wrap(text, _WIDTH, initial_indent="      ", subsequent_indent="      ")]
    start = lines[-1] + "; " * bool(text)
    lines[-1] = next((start + genes for genes in _on_genes(event) if len(start + genes) <= _WIDTH), lines[-1])
    return [each.rstrip() for each in lines]


def _on_genes(event: Event) -> list[str]:
    """Ways to name an event's genes, from the longest to the shortest."""
    names, count = [shorten(name, _LONGEST_GENE) for name in event.genes[:_MOST_GENES]], len(event.genes)
    start = "cuts near" if event.cuts else f"{counted(count, 'gene')}:"
    ways = [f"{start} {', '.join(names[:shown] + ['…'] * (shown < count))}" for shown in range(len(names), 0, -1)]
    return ways + [counted(count, "gene")] * bool(count and not event.cuts)


def _aligned(rows: list[list[str]]) -> list[str]:
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return [("  " + "  ".join(map(str.ljust, row, widths))).rstrip() for row in rows]


def _genome_lines(result: Result) -> list[str]:
    """A line per genome: its symbols in their blocks if all genomes are short, and otherwise its counts."""
    texts = describe_genomes(result)
    if not result.unit.in_bases and max(map(len, result.genomes)) < _WIDTH:
        spelt = [_spell(result, g) for g in range(len(result.genomes))]
        if max(map(len, spelt)) <= _WIDTH:
            texts = [
                blocks if len(genome) == result.shared else f"{blocks}  ({counts})"
                for genome, blocks, counts in zip(result.genomes, spelt, texts, strict=True)
            ]
    width = max(len(genome.name) for genome in result.genomes)
    return [f"  {genome.name:<{width}}  {text}" for genome, text in zip(result.genomes, texts, strict=True)]


def _block_lines(result: Result) -> list[str]:
    """A line per block, with its positions in bases in both genomes, as in blocks.tsv."""
    rows = []
    for number, block in enumerate(result.blocks, 1):
        cells = [f"block {number}"]
        for genome, place in zip(result.genomes, block.places, strict=True):
            start, end = base_span(genome, place)
            record = f"{genome.records[place.record].name}:" if len(genome.records) > 1 else ""
            cells.append(f"{record}{start:,}-{end:,}")
        direction = "reversed" if block.places[1].strand == "-" else ""
        rows.append([*cells, direction + (" (perhaps an isomer)" if number in result.isomers else "")])
    return _aligned(rows)


def _word(symbol: str | Gene) -> str:
    if isinstance(symbol, str):
        return symbol
    return ("-" if symbol.strand < 0 else "") + (symbol.name or symbol.family)


def _spell(result: Result, g: int) -> str:
    """Genome `g` as text, with each block in brackets after its number, which is negative if it is reversed."""
    genome = result.genomes[g]
    glue = " " if genome.has_genes else ""
    records = []
    for record, order in zip(genome.records, block_orders(result.blocks, g, len(genome.records)), strict=True):
        words = list(map(_word, record))
        places = [result.blocks[abs(number) - 1].places[g] for number in order]
        shown = max(places[-1].end - len(record), 0) if places else 0  # The last block may run over the origin.
        parts = []
        for number, place in zip(order, places, strict=True):
            inside = (words + words)[place.start : place.end]
            parts += [glue.join(words[shown : place.start]), f"{number}[{glue.join(inside)}]"]
            shown = place.end
        records.append(" ".join(filter(None, [*parts, glue.join(words[shown:])])))
    return " | ".join(records)
