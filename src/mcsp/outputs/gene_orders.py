"""Orders of blocks, genes or segments, for rearrangement tools."""

import re
from collections.abc import Iterable

from mcsp.outputs.tables import as_word
from mcsp.problem.genome import Genome, distinct_names
from mcsp.problem.partition import Block, block_orders

TERMINATORS = {"unimog": "|)", "grimm": "$@"}  # linear, circular


def format_permutations(genomes: tuple[Genome, ...], blocks: tuple[Block, ...], dialect: str) -> str:
    """The genomes as signed permutations of the blocks. A record without a block is left out."""
    orders = (block_orders(blocks, g, len(genome.records)) for g, genome in enumerate(genomes))
    return "".join(_format_genome(genome, own, dialect) for genome, own in zip(genomes, orders, strict=True))


def format_orders(genomes: tuple[Genome, ...]) -> str:
    """Every gene or segment by its family, in UniMoG. What that format would misread in a name becomes _."""
    families = list(dict.fromkeys(gene.family for genome in genomes for gene in genome.genes))
    words = (re.sub(r"[^A-Za-z0-9_.]", "_", family) or "_" for family in families)
    word_of = dict(zip(families, distinct_names(words), strict=True))
    texts = ["// The orders from which mcsp took the DCJ-indel distance\n"]
    for genome in genomes:
        orders = [
            [word_of[gene.family] if gene.strand > 0 else f"-{word_of[gene.family]}" for gene in record.genes]
            for record in genome.records
        ]
        texts.append(_format_genome(genome, orders, "unimog"))
    return "".join(texts)


def _format_genome(genome: Genome, orders: Iterable[list], dialect: str) -> str:
    lines = [">" + as_word(genome.name, space=" ")]
    for record, order in zip(genome.records, orders, strict=True):
        if order:
            lines.append(" ".join([*map(str, order), TERMINATORS[dialect][record.circular]]))
    return "\n".join(lines) + "\n"
