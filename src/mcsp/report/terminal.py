"""The short summary that `mcsp solve` prints."""

from mcsp.problem.genome import Gene
from mcsp.problem.partition import block_orders
from mcsp.problem.positions import base_span
from mcsp.report.event_words import describe_events, events_headline, largest_events, size_unit
from mcsp.report.sentences import INTERRUPTED, describe_distances, describe_genomes, describe_method, headline
from mcsp.report.uncounted import cautions
from mcsp.results.result import Result

_MOST_SHOWN = 100  # the most characters in which a genome is spelt out
_MOST_LISTED = 12  # blocks of segments
_MOST_EVENTS = 8


def summarise(result: Result, waited: float) -> str:
    """The terminal summary: the events, the blocks, each genome, and the distances. `waited` is in seconds."""
    lines = [*filter(None, [events_headline(result)]), *cautions(result), *_event_lines(result)]
    lines += describe_events(result)
    lines += [f"{headline(result)} ({describe_method(result)}, {waited:.2f} s)"]
    lines += [INTERRUPTED] * result.interrupted
    if result.lp_bound is not None:
        lines.append(f"LP relaxation: {result.lp_bound:.4f}")
    if result.has_partition:
        lines += _genome_lines(result)
        if result.unit.in_bases and len(result.genomes) == 2 and len(result.blocks) <= _MOST_LISTED:
            lines += _block_lines(result)
        lines += describe_distances(result)
    return "\n".join(lines)


def _event_lines(result: Result) -> list[str]:
    rows = [
        [f"event {event.event}", event.kind, "" if event.size is None else f"{event.size:,}", *more]
        for event, *more in largest_events(result, _MOST_EVENTS)
    ]
    later = "genomes" if result.pairs else f"in {result.genomes[1].name}"
    lines = _aligned([["", "", size_unit(result), f"in {result.genomes[0].name}", later, ""], *rows]) if rows else []
    more = len(result.events_by_size) - len(rows)
    return lines + [f"  … and {more:,} smaller ones; -o writes all to events.tsv."] * (more > 0)


def _aligned(rows: list[list[str]]) -> list[str]:
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return [("  " + "  ".join(map(str.ljust, row, widths))).rstrip() for row in rows]


def _genome_lines(result: Result) -> list[str]:
    """A line per genome: its symbols in their blocks if all genomes are short, and otherwise its counts."""
    texts = describe_genomes(result)
    if not result.unit.in_bases and max(map(len, result.genomes)) < _MOST_SHOWN:
        spelt = [_spell(result, g) for g in range(len(result.genomes))]
        if max(map(len, spelt)) <= _MOST_SHOWN:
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
