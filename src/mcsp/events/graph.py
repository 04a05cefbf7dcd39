"""The breakpoint graph of two signed permutations. It needs no genomes and no positions."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import cached_property
from typing import NamedTuple

from mcsp.problem.adjacencies import Chromosomes, partners_of


class Component(NamedTuple):
    """A cycle or a path of the breakpoint graph."""

    ends: list[int]  # in the order in which adjacencies link them
    adjacencies: tuple[int, int]  # of each genome
    is_open: bool = True  # whether a record's end in it may be no true end, and so be joined for nothing

    @property
    def is_cycle(self) -> bool:
        return sum(self.adjacencies) == len(self.ends)

    @property
    def operations(self) -> int:
        """Its cost in DCJ operations."""
        return (min if self.is_open else max)(self.adjacencies) - self.is_cycle


class BreakpointGraph:
    """For each of two permutations of the same blocks, which end meets which. An end without a partner ends a line.

    Ties are broken by `order`, a list of the signed blocks, and in favour of the permutation `first`.
    """

    def __init__(self, a: Chromosomes, b: Chromosomes, order: Sequence[int] = (), first: int = 0) -> None:
        self.first = first
        self.ends = [end for block in order or (each for own, _ in a for each in own) for end in (-block, block)]
        self.partners = [partners_of(a), partners_of(b)]
        self.open_ends = set(self.ends)  # A line that ends at one of these may go on.
        self.chromosome_of = [{abs(block): i for i, (own, _) in enumerate(each) for block in own} for each in (a, b)]

    @cached_property
    def components(self) -> list[Component]:
        in_a, in_b = self.partners
        seen: set[int] = set()
        components = []
        for start in [*(end for end in self.ends if end not in in_a or end not in in_b), *self.ends]:
            end: int | None = start
            ends, counts, g = [], [0, 0], int(start not in in_a)
            while end is not None and end not in seen:
                seen.add(end)
                ends.append(end)
                end = self.partners[g].get(end)
                counts[g] += end is not None
                g = 1 - g
            if ends:
                components.append(Component(ends, (counts[0], counts[1]), not self.open_ends.isdisjoint(ends)))
        return components

    @cached_property
    def rearrangements(self) -> int:
        return sum(each.operations for each in self.components)

    @cached_property
    def breakpoints(self) -> int:
        """The adjacencies that rearrangements cut, in the genome that has more of them."""
        return sum(max(each.adjacencies) for each in self.components if each.operations)


def follow(partners: Mapping[int, int], left_ends: Iterable[int]) -> Iterator[tuple[list[int], bool]]:
    """The lines, and then the circles, that these adjacencies make of the blocks. Each starts at one of `left_ends`."""
    seen = set()
    for start in sorted(left_ends, key=lambda end: end in partners):
        end: int | None = start
        blocks = []
        while end is not None and abs(end) not in seen:
            seen.add(abs(end))
            blocks.append(-end)
            end = partners.get(-end)
        if blocks:
            yield blocks, end is not None
