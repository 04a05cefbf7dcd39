"""The kept blocks of two genomes: which ends meet, what lies between them, and how many rearrangements that takes."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import cached_property
from itertools import groupby
from typing import NamedTuple

from mcsp.problem.adjacencies import Chromosomes
from mcsp.problem.genome import Genome
from mcsp.problem.joints import Joint, has_gap
from mcsp.problem.partition import Block, Members, outward


class Component(NamedTuple):
    """A cycle or a path of the breakpoint graph."""

    ends: list[int]  # in the order in which adjacencies link them
    adjacencies: tuple[int, int]  # of each genome

    @property
    def is_cycle(self) -> bool:
        return sum(self.adjacencies) == len(self.ends)

    @property
    def operations(self) -> int:
        """Records are joined end to end for nothing, since a file seldom says whether they truly end."""
        return min(self.adjacencies) - self.is_cycle


class Backbone:
    """`partners` and `joints` have an entry for each genome. An end without a partner is the end of a record.

    Ties are broken by `ends`, which are in canonical order, and by `first`, the genome that comes first there.
    """

    def __init__(
        self, genomes: Sequence[Genome], blocks: Sequence[Block], members: Members, signed: list[int], first: int
    ) -> None:
        self.genomes, self.blocks, self.members, self.first = genomes, blocks, members, first
        self.kept = sorted(map(abs, signed))
        self.ends = [end for block in signed for end in (-block, block)]
        self.partners: list[dict[int, int]] = [{}, {}]
        self.joints: list[dict[int, Joint]] = [{}, {}]
        self._left_ends: list[list[int]] = [[], []]
        for g in range(2):
            self._lay_out(g)
        # Only a scaffolder's guess links the two sides of a run of N, so a breakpoint there is no evidence.
        guesses = [
            (g, end)
            for g, genome in enumerate(genomes)
            if any(record.gaps for record in genome.records)
            for end, other in self.partners[g].items()
            if self.partners[1 - g].get(end) != other and has_gap(genome, self.joints[g][end])
        ]
        for g, end in guesses:
            del self.partners[g][end]

    def _lay_out(self, g: int) -> None:
        partners, joints = self.partners[g], self.joints[g]
        placed = sorted((self.blocks[number - 1].places[g], number) for number in self.kept)
        for number, group in groupby(placed, key=lambda each: each[0].record):
            record = self.genomes[g].records[number]
            own = [(place, block if place.strand == "+" else -block) for place, block in group]
            self._left_ends[g] += [-block for _, block in own]
            for i, (place, block) in enumerate(own, 1):
                if i == len(own) and not record.circular:
                    joints[block] = Joint(number, place.end - 1, len(record))
                    joints[-own[0][1]] = Joint(number, -1, own[0][0].start)
                else:
                    following, next_block = own[i % len(own)]
                    after = following.start + (len(record) if i == len(own) else 0)
                    joints[block] = joints[-next_block] = Joint(number, place.end - 1, after)
                    partners[block], partners[-next_block] = -next_block, block

    def outward(self, g: int, end: int) -> int:
        """1 if the end's joint lies to the right of its block in this genome, and −1 if to the left."""
        return outward(self.blocks[abs(end) - 1].places[g], end)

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
                components.append(Component(ends, (counts[0], counts[1])))
        return components

    @cached_property
    def rearrangements(self) -> int:
        return sum(each.operations for each in self.components)

    @cached_property
    def breakpoints(self) -> int:
        """The adjacencies that rearrangements cut, in the genome that has more of them."""
        return sum(max(each.adjacencies) for each in self.components if each.operations)

    @cached_property
    def numbers(self) -> dict[int, int]:
        """Per kept block, the backbone's block that it is part of. Neighbours in both genomes are one."""
        numbers: dict[int, int] = {}
        shared = dict(self.partners[0].items() & self.partners[1].items())
        for number, (run, _) in enumerate(follow(shared, self._left_ends[0]), 1):
            numbers |= dict.fromkeys(run, number)
        in_order = {old: new for new, old in enumerate(dict.fromkeys(numbers[block] for block in self.kept), 1)}
        return {block: in_order[old] for block, old in numbers.items()}

    def permutation(self, g: int) -> Chromosomes:
        """A genome in the backbone's blocks."""
        chromosomes = []
        for blocks, circular in follow(self.partners[g], self._left_ends[g]):
            signed = (self.numbers[block] if block > 0 else -self.numbers[-block] for block in blocks)
            chromosomes.append((list(dict.fromkeys(signed)), circular))
        return chromosomes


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
