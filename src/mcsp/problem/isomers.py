"""Inversions that lie between inverted repeats.

Recombination between the two repeats flips what is between them, so both forms may be present in one cell, as with a
plastid's small single-copy region. Which of them an assembly shows is then a matter of chance.
"""

from collections.abc import Sequence

from mcsp.problem.adjacencies import Chromosomes, partners_of
from mcsp.problem.genome import Genome, Record, bases_of
from mcsp.problem.partition import Block, outward

Junction = tuple[int, int]  # two signed blocks, the second after the first
_NEAR = 1000  # bases between a breakpoint and a repeat that may explain it
_MOST_LOOKED_AT = 20  # segments on each side of a breakpoint


def find_isomers(
    genomes: Sequence[Genome], blocks: tuple[Block, ...], permutations: Sequence[Chromosomes]
) -> tuple[int, ...]:
    """The numbers of the blocks in such an inversion between the first genome and another."""
    # Which signed block follows which, along either strand.
    junctions = [{end: -other for end, other in partners_of(each).items()} for each in permutations]
    marked: set[int] = set()
    for g in range(1, len(genomes)):
        for before, first in junctions[0].items():
            # An inversion turns (before, first … last, after) into (before, −last … −first, after).
            last = -junctions[g].get(before, 0)
            after = junctions[0].get(last)
            if not 0 < first <= last or after is None or junctions[g].get(-first) != after:
                continue
            if blocks[first - 1].places[0].record != blocks[last - 1].places[0].record:
                continue
            if _are_inverted_repeats(genomes[0], 0, blocks, (before, first), (last, after)) and _are_inverted_repeats(
                genomes[g], g, blocks, (before, -last), (-first, after)
            ):
                marked |= _shorter_side(genomes[0], blocks, set(range(first, last + 1)))
    return tuple(sorted(marked))


def _are_inverted_repeats(genome: Genome, g: int, blocks: tuple[Block, ...], one: Junction, other: Junction) -> bool:
    record = genome.records[blocks[abs(one[0]) - 1].places[g].record]
    here, there = (_segments_near(record, g, blocks, junction) for junction in (one, other))
    wanted = {(record.genes[i].family, -record.genes[i].strand) for i in here}
    return any(record.genes[i][:2] in wanted for i in there)


def _segments_near(record: Record, g: int, blocks: tuple[Block, ...], junction: Junction) -> set[int]:
    near = set()
    for end in (junction[0], -junction[1]):
        place = blocks[abs(end) - 1].places[g]
        away = outward(place, end)
        outermost = place.end - 1 if away > 0 else place.start
        for start, step in ((outermost, -away), (outermost + away, away)):
            bases = 0
            for i in range(start, start + step * _MOST_LOOKED_AT, step):
                if bases > _NEAR or not (record.circular or 0 <= i < len(record)):
                    break
                near.add(i % len(record))
                bases += bases_of(record.genes[i % len(record)])
    return near


def _shorter_side(genome: Genome, blocks: tuple[Block, ...], inside: set[int]) -> set[int]:
    """The blocks inside an inversion, or on a circle the other blocks if they are shorter: that is the same event."""
    number = blocks[min(inside) - 1].places[0].record
    record = genome.records[number]
    if not record.circular:
        return inside
    outside = {i for i, block in enumerate(blocks, 1) if block.places[0].record == number} - inside

    def bases(side: set[int]) -> int:
        places = (blocks[i - 1].places[0] for i in side)
        return sum(bases_of(record.genes[i % len(record)]) for place in places for i in range(place.start, place.end))

    return min(inside, outside, key=bases)
