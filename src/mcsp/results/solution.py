"""A partition of some orders, and what follows from it."""

from dataclasses import dataclass
from functools import cached_property

from mcsp.distances.least import LeastDistance
from mcsp.options import Options
from mcsp.problem.adjacencies import Chromosomes, chromosomes_of
from mcsp.problem.genome import Genome
from mcsp.problem.isomers import find_isomers
from mcsp.problem.orders import Orders
from mcsp.problem.partition import Block, Members, matched_symbols, shared_kinds
from mcsp.units import unit_of
from mcsp.units.unit import Unit


@dataclass(repr=False)
class Solution:
    """All that the measures rest on. The blocks are a partition of `orders.partitioned`."""

    options: Options
    orders: Orders
    blocks: tuple[Block, ...] = ()
    least: LeastDistance | None = None

    @property
    def genomes(self) -> tuple[Genome, ...]:
        return self.orders.genomes

    @cached_property
    def unit(self) -> Unit:
        return unit_of(self.options.unit, self.genomes)

    @cached_property
    def kinds_kept(self) -> set | None:
        return shared_kinds(self.orders.partitioned, self.options)

    @cached_property
    def members(self) -> Members:
        """Per block and symbol, its index in each genome."""
        return matched_symbols(self.orders.partitioned, self.blocks, self.kinds_kept) if self.blocks else []

    @cached_property
    def permutations(self) -> list[Chromosomes]:
        return chromosomes_of(self.genomes, self.blocks)

    @cached_property
    def isomers(self) -> tuple[int, ...]:
        """The numbers of the blocks that are inverted between inverted repeats."""
        return find_isomers(self.genomes, self.blocks) if self.unit.in_bases and len(self.blocks) > 1 else ()
