"""A partition as tables: its blocks, its matched genes, or its segments."""

from mcsp.outputs.tables import format_table
from mcsp.problem.genome import genome_label
from mcsp.problem.positions import base_span, has_positions
from mcsp.results.result import Result


def _per_genome(result: Result, *columns: str) -> list[str]:
    return [f"{column}_{genome_label(g)}" for g in range(len(result.genomes)) for column in columns]


def format_blocks(result: Result) -> str:
    header = ["block", "length", *_per_genome(result, "genome", "record", "start", "end", "strand")]
    placed = list(map(has_positions, result.genomes))
    if any(placed):
        header += _per_genome(result, "base_start", "base_end")
    of_segments = result.unit.in_bases
    if of_segments:
        header.append("between_inverted_repeats")
    if result.backbone:
        header.append("backbone")
    if of_segments:
        header.append("identity")

    def row(number: int) -> list[object]:
        block = result.blocks[number - 1]
        cells: list[object] = [number, block.length]
        for genome, place in zip(result.genomes, block.places, strict=True):
            cells += [genome.name, genome.records[place.record].name, place.start, place.end, place.strand]
        if any(placed):
            for genome, place, is_placed in zip(result.genomes, block.places, placed, strict=True):
                cells += base_span(genome, place) if is_placed else (None, None)
        if of_segments:
            cells.append("yes" if number in result.between_inverted_repeats else "no")
        if result.backbone:
            cells.append(result.backbone.numbers.get(number))
        if of_segments:
            cells.append(result.identities[number - 1])
        return cells

    return format_table(header, map(row, range(1, len(result.blocks) + 1)))


def format_genes(result: Result) -> str:
    """genes.tsv: one row per matched gene, with its copy in each genome."""
    homes = [[(record.name, i) for record in genome.records for i in range(len(record))] for genome in result.genomes]
    rows = []
    for number, matches in enumerate(result.members, 1):
        for match in matches:
            cells: list[object] = [number, result.genomes[0].genes[match[0]].family]
            for genome, home, i in zip(result.genomes, homes, match, strict=True):
                gene = genome.genes[i]
                cells += [genome.name, *home[i], gene.name, gene.locus_tag, gene.start, gene.end, gene.sign]
            rows.append(cells)
    columns = _per_genome(result, "genome", "record", "index", "name", "locus_tag", "start", "end", "strand")
    return format_table(["block", "family", *columns], rows)


def format_segments(result: Result) -> str:
    """segments.tsv: every segment, with its block if it has a partner."""
    rows = []
    for g, genome in enumerate(result.genomes):
        block_of = {match[g]: number for number, matches in enumerate(result.members, 1) for match in matches}
        records = [record.name for record in genome.records for _ in record]
        for i, (record, each) in enumerate(zip(records, genome.genes, strict=True)):
            rows.append([genome.name, record, each.start, each.end, each.sign, each.family, block_of.get(i)])
    return format_table(["genome", "record", "start", "end", "strand", "family", "block"], rows)
