"""What the rest of the package may ask of a unit."""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, Any

from mcsp.options import Options
from mcsp.problem.genome import Genome
from mcsp.problem.orders import Orders

if TYPE_CHECKING:
    from mcsp.homology.samples import Samples


class Unit(ABC):
    """Says what a symbol is, and when two are homologous."""

    name: str
    revision = 2  # Raise it when the same input would give another result, and users' results are made again.
    rereadings: tuple[int, ...] = ()  # the revisions that changed only how files are read
    symbol: str  # the noun for one symbol
    content: str  # the noun for what a genome consists of
    found = ""  # what its symbols are called if they are found by similarity, in a job of their own
    to_save_memory = "lower --max-edges."  # what a user can do if memory runs out
    reads_genes = reads_proteins = needs_letters = False  # what it takes from a file
    has_orders = True  # Its symbols are of the type Gene, and so have rearrangement distances with indels.
    in_bases = False  # Its symbols are stretches of any length, so their bases count, and not their number.

    @abstractmethod
    def find_orders(self, genomes: Sequence[Genome], options: Options) -> Orders:
        """The orders of genomes that have their final names and topology."""

    def solves_as_in(self, revision: int) -> bool:
        """Whether the same genomes gave the same result in that revision, however their files were read."""
        return revision <= self.revision and all(r in self.rereadings for r in range(self.revision, revision, -1))

    def checksum(self, genome: Genome) -> str:
        """The checksum of a genome as it was read if the symbols are `found`, and else of its order."""
        return genome.checksum()

    def store(self, orders: Orders) -> dict[str, Iterable[Any]]:
        """The lists that result.json needs for `restore`, each as an iterator."""
        return {}

    def restore(self, document: dict[str, Any], genomes: Sequence[Genome], options: Options) -> Orders:
        """The orders that a result.json has for these genomes, as they were read."""
        return self.find_orders(genomes, options)

    def sample(self, genome: Genome) -> "Samples":
        """The genome's samples for the screen of a collection, if the unit `has_orders`."""
        from mcsp.homology.samples import sample_dna, sample_genes

        return sample_dna(genome) if self.in_bases else sample_genes(genome)

    def most_symbols(self, length: float, options: Options) -> float:
        """How many symbols a genome of this length, as it was read, can have."""
        return length

    def costs(self, lengths: Sequence[int]) -> tuple[float, float]:
        """About the megabytes and the seconds that `find_orders` takes on genomes of these lengths."""
        return 0, 0
