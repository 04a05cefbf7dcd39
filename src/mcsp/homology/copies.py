"""The genes of one comparison, while their families are being decided."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from mcsp.problem.genome import Gene, GeneDetails, Genome, is_telling, with_details


@dataclass(slots=True)
class Copy:
    """One gene of one genome. The last three fields start as they were read, and each step may change them."""

    genome: int
    gene: Gene
    details: GeneDetails
    family: str
    variant: str
    named_by: str  # as in GeneDetails, or "number" for a serial number that was kept

    @property
    def is_from_gene_order(self) -> bool:
        return self.gene.start is None

    @property
    def has_protein(self) -> bool:
        return is_telling(self.details.translation)


def list_copies(genomes: Sequence[Genome]) -> list[Copy]:
    return [
        Copy(g, gene, details, gene.family, gene.variant, details.named_by)
        for g, genome in enumerate(genomes)
        for record in genome.records
        for gene, details in with_details(record)
    ]


def with_families(genomes: Sequence[Genome], copies: list[Copy]) -> list[Genome]:
    """The genomes that the copies were listed from, with each gene given its copy's family and variant."""
    genes: list[list[Gene]] = [[] for _ in genomes]
    for copy in copies:
        genes[copy.genome].append(_gene(copy))
    return [genome.with_genes(own) for genome, own in zip(genomes, genes, strict=True)]


def _gene(copy: Copy) -> Gene:
    if copy.family == copy.gene.family and copy.variant == copy.gene.variant:
        return copy.gene
    return copy.gene._replace(family=copy.family, variant=copy.variant)


def by_family(copies: Iterable[Copy]) -> dict[str, list[Copy]]:
    families = defaultdict(list)
    for copy in copies:
        families[copy.family].append(copy)
    return dict(families)


def count_matched(copies: list[Copy], genomes: int) -> int:
    """How many genes of each genome find a partner in all the others."""
    whole = {copy.family for copy in copies if not copy.variant}
    counts: list[Counter[tuple[str, str]]] = [Counter() for _ in range(genomes)]
    for copy in copies:
        counts[copy.genome][copy.family, "" if copy.family in whole else copy.variant] += 1
    return sum(min(count[family] for count in counts) for family in counts[0])
