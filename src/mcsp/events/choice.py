"""Which blocks make the backbone.

Prophages, islands and chromosome ends hold related pieces at different sites. Each is a block of the partition, but
most were gained or lost, and did not move.
"""

from bisect import bisect_left, insort
from collections import Counter
from collections.abc import Sequence

from mcsp.problem.genome import Genome, bases_of
from mcsp.problem.partition import Block, Members
from mcsp.problem.positions import has_positions, length_in_bases

# A block is large if it has any of these.
_LARGE, _SHARE_OF_GENOME, _SHARE_OF_RECORD = 50_000, 0.02, 0.05
_ANCHOR = 1000  # bases of single-copy segments that show a move to be one
_NOTHING = 0  # what an end faces if no kept block lies beyond it


def choose_blocks(
    genomes: Sequence[Genome], blocks: Sequence[Block], members: Members, in_bases: bool, min_move: int | None
) -> list[int]:
    """The numbers of the blocks to keep. They are judged from the largest down, and the largest is always kept."""
    if len(blocks) < 2 or min_move == 0 or not all(map(has_positions, genomes)):
        return list(range(1, len(blocks) + 1))
    judge = _Judge(genomes, blocks, members, _ANCHOR if in_bases else 1)
    kept: list[int] = []
    for number in sorted(judge.bases, key=lambda number: -judge.bases[number]):
        if (
            not kept
            or judge.bases[number] >= (min_move or judge.large(number))
            or judge.is_in_place(number)
            or judge.meets_only_record_ends(number)
            or (judge.is_anchored(number) and (judge.fills_a_record(number) or judge.moved_cleanly(number)))
        ):
            judge.keep(number)
            kept.append(number)
    return sorted(kept)


class _Judge:
    """Answers questions about a block, given those that were kept before it."""

    def __init__(self, genomes: Sequence[Genome], blocks: Sequence[Block], members: Members, anchor: int) -> None:
        self._genomes, self._blocks, self._members, self._anchor = genomes, blocks, members, anchor
        self._lengths = [list(map(bases_of, genome.genes)) for genome in genomes]
        self._copies = [Counter(gene.family for gene in genome.genes) for genome in genomes]
        self._matched = [{row[g] for rows in members for row in rows} for g in range(2)]
        self._kept: list[list[list[tuple[int, int]]]] = [[[] for _ in genome.records] for genome in genomes]
        self._shorter = min(sum(map(length_in_bases, genome.records)) for genome in genomes)
        self.bases = {
            number: min(sum([lengths[row[g]] for row in rows]) for g, lengths in enumerate(self._lengths))
            for number, rows in enumerate(members, 1)
        }

    def keep(self, number: int) -> None:
        for g, place in enumerate(self._blocks[number - 1].places):
            insort(self._kept[g][place.record], (place.start, number))

    def large(self, number: int) -> float:
        """A plasmid beside a chromosome needs a measure of its own. A contig does not, so the longer record counts."""
        places = zip(self._genomes, self._blocks[number - 1].places, strict=True)
        longer = max(length_in_bases(genome.records[place.record]) for genome, place in places)
        return min(_LARGE, _SHARE_OF_GENOME * self._shorter, _SHARE_OF_RECORD * longer)

    def is_in_place(self, number: int) -> bool:
        """Whether it faces the same end in both genomes on some side, as an inversion of any size does."""
        in_a, in_b = ({self._faced(g, number), self._faced(g, -number)} for g in range(2))
        return bool(in_a & in_b - {_NOTHING})

    def meets_only_record_ends(self, number: int) -> bool:
        """Whether each neighbour that it has in one genome could be joined to it, end to end, in the other.

        So it is with a contig, and with the piece beyond the start of a circle that was read as a line.
        """
        faced = [(g, end, other) for g in range(2) for end in (number, -number) if (other := self._faced(g, end))]
        return bool(faced) and not any(self._faced(1 - g, each) for g, *ends in faced for each in ends)

    def is_anchored(self, number: int) -> bool:
        """Whether it has enough that is single-copy in both genomes."""
        genes, (in_a, in_b) = self._genomes[0].genes, self._copies
        rows = self._members[number - 1]
        single = [i for i, _ in rows if in_a[genes[i].family] == in_b[genes[i].family] == 1]
        return sum(self._lengths[0][i] for i in single) >= self._anchor

    def fills_a_record(self, number: int) -> bool:
        """Whether it is most of a record that has no block yet."""
        for g, place in enumerate(self._blocks[number - 1].places):
            record = self._genomes[g].records[place.record]
            if not self._kept[g][place.record] and 2 * self.bases[number] > sum(map(bases_of, record.genes)):
                return True
        return False

    def moved_cleanly(self, number: int) -> bool:
        """Whether nothing unmatched lies at its four junctions, but for what is missing beyond a record's end."""
        for end in (number, -number):
            neighbours = [self._next_symbol(g, end) for g in range(2)]
            if None not in neighbours and not all(i in self._matched[g] for g, i in enumerate(neighbours)):
                return False
        return True

    def _next_symbol(self, g: int, end: int) -> int | None:
        """The one beyond an end, counted through the genome. None at the end of a line."""
        place, rows = self._blocks[abs(end) - 1].places[g], self._members[abs(end) - 1]
        record = self._genomes[g].records[place.record]
        first_of_record = rows[0 if place.strand == "+" else -1][g] - place.start
        beyond = place.end if (end > 0) == (place.strand == "+") else place.start - 1
        return first_of_record + beyond % len(record) if record.circular or 0 <= beyond < len(record) else None

    def _faced(self, g: int, end: int) -> int:
        """The nearest end of a kept block beyond this end."""
        place = self._blocks[abs(end) - 1].places[g]
        kept, is_right = self._kept[g][place.record], (end > 0) == (place.strand == "+")
        i = bisect_left(kept, (place.start + 1, 0)) if is_right else bisect_left(kept, (place.start, 0)) - 1
        if not kept or not (self._genomes[g].records[place.record].circular or 0 <= i < len(kept)):
            return _NOTHING
        other = kept[i % len(kept)][1]
        return -other if is_right == (self._blocks[other - 1].places[g].strand == "+") else other
