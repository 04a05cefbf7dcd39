"""Genes, which match by name."""

from collections.abc import Sequence

from mcsp.errors import InputError
from mcsp.homology.genes import match_genes
from mcsp.options import Options
from mcsp.problem.canonical import form_of_genes
from mcsp.problem.genome import Genome
from mcsp.problem.orders import Orders
from mcsp.units.unit import Unit


class Genes(Unit):
    name, symbol, content = "genes", "gene", "genes"
    revision, rereadings = 5, (4,)
    reads_genes = True

    def find_orders(self, genomes: Sequence[Genome], options: Options) -> Orders:
        from mcsp.problem.instance import reads_both_strands, standardise

        if not genomes[0].has_genes:
            raise InputError(
                f"The unit {self.name} needs annotated genes, not letters: read the files with that unit too. "
                "For bare DNA use the unit segments."
            )
        matched, notes = match_genes(genomes, by_protein=self.reads_proteins)
        final = standardise(matched, options)
        return Orders(final, tuple(notes), form=form_of_genes(final, reads_both_strands(final, options)))


UNIT = Genes()
