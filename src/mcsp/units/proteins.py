"""Genes that match by the similarity of their proteins."""

import hashlib
from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import Any

from mcsp.options import Options
from mcsp.problem.canonical import form_of_genes
from mcsp.problem.genome import Genome
from mcsp.problem.orders import Orders
from mcsp.runtime.clock import stage
from mcsp.units.genes import Genes


class Proteins(Genes):
    name, found = "proteins", "protein families"
    to_save_memory = "compare fewer genomes, or find the families elsewhere and use --unit genes --families."
    reads_proteins = True

    @stage("comparing proteins", 0.3)
    def find_orders(self, genomes: Sequence[Genome], options: Options) -> Orders:
        return replace(super().find_orders(genomes, options), checksums=tuple(map(self.checksum, genomes)))

    def checksum(self, genome: Genome) -> str:
        """A checksum of where the genes lie and what they encode, whatever they are called."""
        digest = hashlib.sha256()
        for record in genome.records:
            places = [(gene.start, gene.end, gene.strand) for gene in record.genes]
            digest.update(repr((places, [each.translation for each in record.details], record.circular)).encode())
        return digest.hexdigest()

    def store(self, orders: Orders) -> dict[str, Iterable[Any]]:
        return {"families": ([gene.family for gene in genome.genes] for genome in orders.genomes)}

    def restore(self, document: dict[str, Any], genomes: Sequence[Genome], options: Options) -> Orders:
        orders = []
        for genome, names in zip(genomes, document["families"], strict=True):
            pairs = zip(genome.genes, names, strict=True)
            orders.append(genome.with_genes([gene._replace(family=str(name), variant="") for gene, name in pairs]))
        return Orders(tuple(orders), form=form_of_genes(orders, options.strand != "forward"))

    def costs(self, lengths: Sequence[int]) -> tuple[float, float]:
        """Both grow with the square, since every protein is compared with every other."""
        return 2e-7 * sum(lengths) ** 2, 3e-3 * sum(lengths) + 1e-7 * sum(lengths) ** 2


UNIT = Proteins()
