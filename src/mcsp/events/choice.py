"""Which blocks make the backbone.

Prophages, islands and chromosome ends hold related pieces at different sites. Each is a block of the partition, but
most were gained or lost, and did not move.
"""

from bisect import bisect_left, insort
from collections.abc import Iterator, Sequence
from itertools import count
from typing import NamedTuple

from mcsp.problem.genome import Genome, bases_of
from mcsp.problem.partition import Block, Members, outward
from mcsp.problem.positions import has_positions, length_in_bases

# A block is large if it has any of these.
_LARGE, _SHARE_OF_GENOME, _SHARE_OF_RECORD = 50_000, 0.02, 0.05
_ANCHOR = 1000  # bases of single-copy segments that show a move to be one
_LONG = 2000  # or of any segments, since copies that merely landed at different sites are lone, and in no block
_NOTHING = 0  # in place of a block or an end


class Choice(NamedTuple):
    kept: list[int]  # signed, in canonical order
    tips: Sequence[int] = ()  # short last pieces of chromosomes, which are set aside


def choose_blocks(
    genomes: Sequence[Genome],
    blocks: Sequence[Block],
    members: Members,
    order: list[int],
    in_bases: bool,
    min_move: int | None,
    for_history: bool = False,
) -> Choice:
    """Judge the signed blocks of the canonical `order` from the largest down. The largest is always kept.

    A history can keep more, since it drops what any of its genomes lacks.
    """
    if min_move is None and any(genome.records[0].is_gene_order for genome in genomes):
        min_move = 0  # The program that made its blocks has already left out the small ones.
    if len(blocks) < 2 or min_move == 0 or not all(map(has_positions, genomes)):
        return Choice(order)
    judge = _Judge(genomes, blocks, members, in_bases)
    kept: set[int] = set()
    tips = []
    for number in sorted(map(abs, order), key=lambda number: -judge.bases[number]):
        is_large = not kept or judge.bases[number] >= (min_move or judge.large(number))
        if not is_large and judge.is_tip(number):
            tips.append(number)
        elif is_large or judge.belongs(number):
            judge.keep(number)
            kept.add(number)
    if for_history and min_move is None:
        kept |= {each for each in {*map(abs, order)} - kept if judge.lies_in_shared_dna(each, kept)}
    return Choice([block for block in order if abs(block) in kept], [tip for tip in tips if tip not in kept])


class _Judge:
    def __init__(self, genomes: Sequence[Genome], blocks: Sequence[Block], members: Members, in_bases: bool) -> None:
        self._genomes, self._blocks, self._members, self._in_bases = genomes, blocks, members, in_bases
        self._block_of = [{row[g]: number for number, rows in enumerate(members, 1) for row in rows} for g in range(2)]
        self._kept: list[list[list[tuple[int, int]]]] = [[[] for _ in genome.records] for genome in genomes]
        self._shorter = min(sum(map(length_in_bases, genome.records)) for genome in genomes)
        self.bases = {
            number: min(sum([bases_of(genome.genes[row[g]]) for row in rows]) for g, genome in enumerate(genomes))
            for number, rows in enumerate(members, 1)
        }

    def keep(self, number: int) -> None:
        for g, place in enumerate(self._blocks[number - 1].places):
            insort(self._kept[g][place.record], (place.start, number))

    def large(self, number: int) -> float:
        """The length from which a block is large. It is less on a plasmid, but not on a draft's short contig."""
        places = zip(self._genomes, self._blocks[number - 1].places, strict=True)
        longer = max(length_in_bases(genome.records[place.record]) for genome, place in places)
        return min(_LARGE, _SHARE_OF_GENOME * self._shorter, _SHARE_OF_RECORD * longer)

    def is_tip(self, number: int) -> bool:
        """Whether the block ends one line here and another there. Chromosomes exchange such pieces all the time.

        Its neighbours must be the last kept blocks of their lines in both genomes, or else more than a tip has moved.
        """
        faced = [[end for end in (self._faced(g, number), self._faced(g, -number)) if end] for g in range(2)]
        ends_both = all(len(own) == 1 and not self._faced(1 - g, own[0]) for g, own in enumerate(faced))
        return ends_both and not (self.is_in_place(number) or self.meets_only_record_ends(number))

    def belongs(self, number: int) -> bool:
        """Whether to keep a block that is not large."""
        if self.is_in_place(number):
            return True
        is_true = self.is_anchored(number) or self.meets_only_record_ends(number) or self.continues_a_contig(number)
        return is_true and (self.fills_a_record(number) or self.moved_cleanly(number))

    def is_in_place(self, number: int) -> bool:
        """Whether the block faces the same kept end in both genomes on some side, as an inversion of any size does."""
        in_a, in_b = ({self._faced(g, number), self._faced(g, -number)} for g in range(2))
        return bool(in_a & in_b - {_NOTHING})

    def meets_only_record_ends(self, number: int) -> bool:
        """Whether each neighbour of the block in one genome could be joined to it, end to end, in the other.

        That holds for a contig, and for the piece beyond the start of a circle that was read as a line.
        """
        faced = [(g, end, other) for g in range(2) for end in (number, -number) if (other := self._faced(g, end))]
        return bool(faced) and not any(self._faced(1 - g, each) for g, *ends in faced for each in ends)

    def continues_a_contig(self, number: int) -> bool:
        """Whether the block has single-copy DNA and continues a kept block, from which only two record ends part it."""
        return bool(self._single_copy(number)) and any(
            self._next_block(1 - g, end) is None
            and (other := self._faced(g, end))
            and self._next_block(g, end) == abs(other)
            and self._next_block(1 - g, other) is None
            for g in range(2)
            for end in (number, -number)
        )

    def is_anchored(self, number: int) -> bool:
        """Whether the block's partner is likely the true one. Many chromosomes end with the same repeats."""
        single = self._single_copy(number)
        if not self._in_bases or sum(single) >= _ANCHOR:
            return bool(single)
        ends_both = all(self._is_outermost(g, number) or self._is_outermost(g, -number) for g in range(2))
        return self.bases[number] >= _LONG and not ends_both

    def _single_copy(self, number: int) -> list[int]:
        """The length of each symbol of the block that is single-copy in both genomes."""
        a, b = self._genomes
        pairs = ((a.genes[i], b.genes[j]) for i, j in self._members[number - 1])
        return [min(map(bases_of, pair)) for pair in pairs if a.copies[pair[0].family] == b.copies[pair[0].family] == 1]

    def lies_in_shared_dna(self, number: int, kept: set[int]) -> bool:
        """Whether the block is anchored, and neither genome has much of its own between it and the kept blocks.

        Such a block lies between two breakpoints. A piece of a prophage or an island has private DNA beside it.
        The second genome's contig may end on one side, unless the block is then the tip of another chromosome.
        """
        if sum(self._single_copy(number)) < _ANCHOR:
            return False
        in_a, in_b = ([self._kept_beyond(g, end, kept) for end in (number, -number)] for g in range(2))
        if None in in_a + in_b or not any(in_b):
            return False
        homes = {self._blocks[each - 1].places[0].record for each in (number, *in_b) if each}
        return all(in_a) or all(in_b) or len(homes) == 1

    def _kept_beyond(self, g: int, end: int, kept: set[int]) -> int | None:
        """The next kept block beyond this end, or _NOTHING. None if an anchor's length of private DNA comes first."""
        place, others, private = self._blocks[abs(end) - 1].places[g], self._genomes[1 - g].copies, 0
        symbols, step = self._genomes[g].records[place.record].genes, outward(place, end)
        for block, i in zip(self._blocks_beyond(g, end), count(place.end if step > 0 else place.start - 1, step)):
            if block in kept:
                return block
            symbol = symbols[i % len(symbols)]
            private += bases_of(symbol) * (symbol.family not in others)
            if private >= _ANCHOR or block == abs(end):
                return None
        return _NOTHING

    def fills_a_record(self, number: int) -> bool:
        """Whether the block is most of a record that has no kept block yet."""
        for g, place in enumerate(self._blocks[number - 1].places):
            record = self._genomes[g].records[place.record]
            if not self._kept[g][place.record] and 2 * self.bases[number] > sum(map(bases_of, record.genes)):
                return True
        return False

    def moved_cleanly(self, number: int) -> bool:
        """Whether nothing unmatched lies at the block's four junctions.

        Where a record ends, its junction is unknown. At one end of the block, unmatched symbols may come first,
        unless both genomes end there: the ends of chromosomes are mosaics.
        """
        if all(next(filter(None, self._blocks_beyond(g, number)), None) == number for g in range(2)):
            return False  # It is all that two circles share, and has no junctions.
        beyond = {end: [self._next_block(g, end) for g in range(2)] for end in (number, -number)}
        seams = [end for end, blocks in beyond.items() if _NOTHING in blocks and None not in blocks]
        return not seams or (len(seams) == 1 and self._is_outermost(0, seams[0]) != self._is_outermost(1, seams[0]))

    def _next_block(self, g: int, end: int) -> int | None:
        """The block of the symbol beyond this end: _NOTHING if that is unmatched, and None at the end of a line."""
        return next(self._blocks_beyond(g, end), None)

    def _is_outermost(self, g: int, end: int) -> bool:
        return not any(self._blocks_beyond(g, end))

    def _blocks_beyond(self, g: int, end: int) -> Iterator[int]:
        """For each symbol from an end outward, its block, or _NOTHING if it is unmatched."""
        place, rows = self._blocks[abs(end) - 1].places[g], self._members[abs(end) - 1]
        record = self._genomes[g].records[place.record]
        first_of_record = rows[0 if place.strand == "+" else -1][g] - place.start
        step = outward(place, end)
        i = place.end if step > 0 else place.start - 1
        while record.circular or 0 <= i < len(record):
            yield self._block_of[g].get(first_of_record + i % len(record), _NOTHING)
            i += step

    def _faced(self, g: int, end: int) -> int:
        """The nearest end of a kept block beyond this end, or _NOTHING."""
        place = self._blocks[abs(end) - 1].places[g]
        kept, is_right = self._kept[g][place.record], outward(place, end) > 0
        i = bisect_left(kept, (place.start + 1, 0)) if is_right else bisect_left(kept, (place.start, 0)) - 1
        if not kept or not (self._genomes[g].records[place.record].circular or 0 <= i < len(kept)):
            return _NOTHING
        other = kept[i % len(kept)][1]
        return -other if is_right == (self._blocks[other - 1].places[g].strand == "+") else other
