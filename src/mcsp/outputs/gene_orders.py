"""Orders of blocks, genes or segments, for rearrangement tools."""

import re
from collections.abc import Iterable, Sequence

from mcsp.outputs.tables import as_word, safe_names
from mcsp.problem.adjacencies import Chromosomes
from mcsp.problem.genome import Genome

TERMINATORS = {"unimog": "|)", "grimm": "$@"}  # linear, circular


def format_permutations(genomes: Sequence[Genome], permutations: Iterable[Chromosomes], dialect: str) -> str:
    """The genomes as signed permutations of blocks. A record without a block is left out."""
    return "".join(format_order(each.name, own, dialect) for each, own in zip(genomes, permutations, strict=True))


def format_orders(genomes: tuple[Genome, ...]) -> str:
    """Every gene or segment by its family, in UniMoG. Characters that the format would misread become _."""
    families = list(dict.fromkeys(gene.family for genome in genomes for gene in genome.genes))
    word_of = dict(zip(families, safe_names(families, lambda name: re.sub(r"[^A-Za-z0-9_.]", "_", name)), strict=True))
    texts = []
    for genome in genomes:
        orders = [
            (["-" * (gene.strand < 0) + word_of[gene.family] for gene in record.genes], record.circular)
            for record in genome.records
        ]
        texts.append(format_order(genome.name, orders, "unimog"))
    return "".join(texts)


def format_order(name: str, orders: Iterable[tuple[list, bool]], dialect: str) -> str:
    lines = [">" + as_word(name, space=" ")]
    for order, circular in orders:
        if order:
            lines.append(" ".join([*map(str, order), TERMINATORS[dialect][circular]]))
    return "\n".join(lines) + "\n"
