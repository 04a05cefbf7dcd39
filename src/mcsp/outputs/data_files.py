"""The data files of one result."""

from mcsp.outputs.block_tables import format_blocks, format_genes, format_segments
from mcsp.outputs.event_tables import format_breakpoints, format_events, format_indels
from mcsp.outputs.gene_orders import TERMINATORS, format_orders, format_permutations
from mcsp.outputs.paf import format_paf
from mcsp.outputs.vcf import format_vcf
from mcsp.problem.positions import has_positions
from mcsp.results.result import Result


def format_data_files(result: Result) -> dict[str, str]:
    """The texts of the files beside result.json, by name. Without a partition there are none."""
    if not result.has_partition:
        return {}
    texts = {"blocks.tsv": format_blocks(result)}
    for dialect in TERMINATORS:
        texts[f"blocks.{dialect}"] = format_permutations(result.genomes, result.permutations, dialect)
    if not result.unit.has_orders or all(map(has_positions, result.genomes)):
        texts["blocks.paf"] = format_paf(result)
    if result.unit.has_orders:
        texts["orders.unimog"] = format_orders(result.genomes)
        if result.unit.in_bases:
            texts["segments.tsv"] = format_segments(result)
        else:
            texts["genes.tsv"] = format_genes(result)
    if result.backbone:
        texts["backbone.unimog"] = format_permutations(
            result.genomes, map(result.backbone.permutation, (0, 1)), "unimog"
        )
    if result.unit.has_orders and not result.has_too_many_events:
        texts |= {"events.tsv": format_events(result.events), "breakpoints.tsv": format_breakpoints(result.events)}
        if all(map(has_positions, result.genomes)):
            texts["events.vcf"] = format_vcf(result)
        if all(any(record.dna for record in genome.records) for genome in result.genomes):
            texts["indels.fasta"] = format_indels(result.events, result.genomes)
    return texts
