"""Genomes as they are compared."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING

from mcsp.notes import Note
from mcsp.problem.genome import Genome, shared_families

if TYPE_CHECKING:  # It imports numpy, which planning the workflow does not need.
    from mcsp.problem.canonical import Form


@dataclass(frozen=True)
class Orders:
    """Orders of letters, segments or genes, in which equal symbols are homologous. A segment is held as a Gene."""

    genomes: tuple[Genome, ...] = ()
    notes: tuple[Note, ...] = ()
    checksums: tuple[str, ...] = ()  # of the input, where that is not the orders themselves
    # Per genome, the segments that are copies of a repeat and have no partner. They count through its records.
    lone: tuple[tuple[int, ...], ...] = ()
    pairs: tuple["Orders", ...] = ()  # of three or more genomes: the first with each later one, as if alone
    form: "Form" = ()  # Letters have none, and are searched as they are given.
    identities: tuple[tuple[float | None, ...], ...] = ()  # per genome and segment, if it has a homologue

    def identity(self, genome: int, segment: int) -> float | None:
        return self.identities[genome][segment] if self.identities else None

    @cached_property
    def partitioned(self) -> tuple[Genome, ...]:
        """The genomes as they are partitioned: their lone copies are in families that no other genome has."""
        marked = list(self.genomes)
        for g, indices in enumerate(self.lone):
            if indices:
                segments = list(self.genomes[g].genes)
                for i in indices:
                    segments[i] = segments[i]._replace(family=f"lone in {g}")
                marked[g] = self.genomes[g].with_genes(segments)
        return tuple(marked)


def repeated_families(genomes: Sequence[Genome]) -> set[str]:
    """The families that every genome has, and some genome more than once."""
    return {family for family in shared_families(genomes) if any(genome.copies[family] > 1 for genome in genomes)}
