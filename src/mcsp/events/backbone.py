"""The kept blocks of two genomes: their breakpoint graph, and what lies between them."""

from collections.abc import Sequence
from functools import cached_property
from itertools import pairwise

from mcsp.events.choice import Choice
from mcsp.events.graph import BreakpointGraph, follow
from mcsp.problem.adjacencies import Chromosomes, chromosomes_of
from mcsp.problem.genome import Genome
from mcsp.problem.joints import Joint, has_gap
from mcsp.problem.partition import Block, Members, outward


class Backbone(BreakpointGraph):
    """The graph of the blocks that were chosen. `joints` has, per genome, each end's joint.

    If the records `are_whole` chromosomes, only the ends at runs of N are open.
    """

    def __init__(
        self,
        genomes: Sequence[Genome],
        blocks: Sequence[Block],
        members: Members,
        choice: Choice,
        first: int,
        are_whole: bool,
    ) -> None:
        order, self.tips = choice
        self.are_whole = are_whole
        self.genomes, self.blocks, self.members = genomes, blocks, members
        self.kept = sorted(kept := set(map(abs, order)))
        a, b = (
            [([block for block in own if abs(block) in kept], circular) for own, circular in permutation]
            for permutation in chromosomes_of(genomes, blocks)
        )
        super().__init__(a, b, order, first)
        self.joints = [self._find_joints(0, a), self._find_joints(1, b)]
        self._left_ends = [[-block for own, _ in each for block in own] for each in (a, b)]
        # Only a scaffolder's guess links the two sides of a run of N, so a breakpoint there is no evidence.
        self.guesses = [
            (g, end)
            for g, genome in enumerate(genomes)
            if any(record.gaps for record in genome.records)
            for end, other in self.partners[g].items()
            if self.partners[1 - g].get(end) != other and has_gap(genome, self.joints[g][end])
        ]
        for g, end in self.guesses:
            del self.partners[g][end]
        if are_whole:
            self.open_ends = {end for _, end in self.guesses}

    def _find_joints(self, g: int, permutation: Chromosomes) -> dict[int, Joint]:
        joints = {}
        for number, (own, circular) in enumerate(permutation):
            placed = [(block, self.blocks[abs(block) - 1].places[g]) for block in own]
            for (left, before), (right, after) in pairwise(placed):
                joints[left] = joints[-right] = Joint(number, before.end - 1, after.start)
            if own:
                start, end, length = placed[0][1].start, placed[-1][1].end, len(self.genomes[g].records[number])
                joints[own[-1]] = Joint(number, end - 1, length + start * circular)
                joints[-own[0]] = joints[own[-1]] if circular else Joint(number, -1, start)
        return joints

    def outward(self, g: int, end: int) -> int:
        """1 if the end's joint lies to the right of its block in this genome, and −1 if to the left."""
        return outward(self.blocks[abs(end) - 1].places[g], end)

    def is_reversed(self, end: int) -> bool:
        """Whether the second genome has this end's block on the other strand."""
        return self.blocks[abs(end) - 1].places[1].strand == "-"

    def joined_records(self, g: int) -> list[tuple[int, int]]:
        """The pairs of records of one genome whose ends the other joins. A record may be joined to itself."""
        joints = self.joints[g]
        ends = joints.keys() - self.partners[g].keys() - {end for _, end in self.guesses}
        joined = (pair for pair in self.partners[1 - g].items() if pair[0] < pair[1] and ends.issuperset(pair))
        return [(joints[one].record, joints[other].record) for one, other in joined]

    def tips_beyond(self, g: int, end: int) -> list[int]:
        """The tips in an end's joint, from the nearest outward. Each is given as its end that faces this one."""
        joint, step = self.joints[g][end], self.outward(g, end)
        places = ((self.blocks[tip - 1].places[g], tip) for tip in self.tips)
        inside = sorted(each for each in places if each[0].record == joint.record and each[0].start in joint.unmatched)
        return [-step * outward(place, tip) * tip for place, tip in inside[::step]]

    @cached_property
    def numbers(self) -> dict[int, int]:
        """Per kept block, its number in the backbone. Blocks that are neighbours in both genomes share one."""
        numbers: dict[int, int] = {}
        shared = dict(self.partners[0].items() & self.partners[1].items())
        for number, (run, _) in enumerate(follow(shared, self._left_ends[0]), 1):
            numbers |= dict.fromkeys(run, number)
        in_order = {old: new for new, old in enumerate(dict.fromkeys(numbers[block] for block in self.kept), 1)}
        return {block: in_order[old] for block, old in numbers.items()}

    def permutation(self, g: int) -> Chromosomes:
        chromosomes = []
        for blocks, circular in follow(self.partners[g], self._left_ends[g]):
            signed = (self.numbers[block] if block > 0 else -self.numbers[-block] for block in blocks)
            chromosomes.append((list(dict.fromkeys(signed)), circular))
        return chromosomes
