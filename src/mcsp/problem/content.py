"""How much of their content genomes of genes or segments have in common."""

from collections.abc import Sequence

import numpy as np

from mcsp.options import Options
from mcsp.problem.genome import Genome, bases_of, shared_families
from mcsp.problem.partition import Members

_BREAKPOINT_BASES = 1000  # In the distance of segments, a breakpoint weighs about as much as the loss of a gene.


def containment(a: Genome, b: Genome, in_bases: bool) -> float:
    """The share of the shorter genome that has a homologue in the other, counted in bases or in genes."""
    lengths = (-(total_bases(each) if in_bases else len(each)) for each in (a, b))
    return max(zip(lengths, shares_in_common([a, b], in_bases), strict=True))[1]


def shares_in_common(genomes: Sequence[Genome], in_bases: bool) -> list[float]:
    """The share of each genome that has a homologue in all the others, counted in bases or in genes."""
    families, shares = shared_families(genomes), []
    for genome in genomes:
        homologous = [gene for gene in genome.genes if gene.family in families]
        shares.append(
            sum(map(bases_of, homologous)) / total_bases(genome) if in_bases else len(homologous) / len(genome)
        )
    return shares


def is_link(containments: np.ndarray, options: Options) -> np.ndarray:
    """Per pair of a collection, whether its containment links it. Genomes with nothing in common are never linked."""
    return (containments >= options.min_containment) & (containments > 0)


def total_bases(genome: Genome) -> int:
    return sum(record.bases or 0 for record in genome.records)


def matched_bases(genomes: Sequence[Genome], members: Members) -> list[int]:
    rows = [row for block in members for row in block]
    return [sum(bases_of(genome.genes[row[g]]) for row in rows) for g, genome in enumerate(genomes)]


def segment_distance(genomes: Sequence[Genome], members: Members, breakpoints: int) -> float:
    """1 minus the share of the bases that are matched, where that share is discounted for each breakpoint.

    The share of adjacencies would not do: how many segments there are depends on the repeats.
    """
    matched = sum(matched_bases(genomes, members))
    if not matched:
        return 1.0
    share = matched / sum(bases_of(segment) for genome in genomes for segment in genome.genes)
    return 1 - share * matched / (matched + 2 * _BREAKPOINT_BASES * breakpoints)
