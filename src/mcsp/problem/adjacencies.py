"""Distances between two genomes that follow from which blocks are neighbours in each."""

from collections.abc import Iterator, Sequence
from itertools import pairwise

from mcsp.problem.genome import Genome
from mcsp.problem.partition import Block, Place, block_orders, kept_indices

Chromosomes = list[tuple[list[int], bool]]  # signed blocks, and whether they form a circle


def chromosomes_of(genomes: Sequence[Genome], blocks: Sequence[Block]) -> list[Chromosomes]:
    """Each genome as a permutation of the blocks."""
    return [
        list(zip(block_orders(blocks, g, len(genome.records)), (each.circular for each in genome.records), strict=True))
        for g, genome in enumerate(genomes)
    ]


def _neighbours(chromosomes: Chromosomes) -> Iterator[tuple[int, int]]:
    for order, circular in chromosomes:
        yield from pairwise(order + order[:1] if circular else order)


def partners_of(chromosomes: Chromosomes) -> dict[int, int]:
    """Which end meets which: +b is the end where block b stops, −b the one where it starts."""
    partners = {}
    for left, right in _neighbours(chromosomes):
        partners[left], partners[-right] = -right, left
    return partners


def breakpoints(a: Chromosomes, b: Chromosomes) -> int:
    """Adjacencies that the other genome lacks, counted in the genome that has more of them."""
    in_a, in_b = partners_of(a), partners_of(b)
    return (max(len(in_a), len(in_b)) - len(in_a.items() & in_b.items())) // 2


def dcj(a: Chromosomes, b: Chromosomes) -> int:
    """The DCJ distance: blocks − cycles − odd paths / 2 in the adjacency graph (Bergeron, Mixtacki and Stoye, 2006)."""
    partners = (partners_of(a), partners_of(b))
    unseen = {sign * block for order, _ in a for block in order for sign in (1, -1)}
    halves = len(unseen)
    while unseen:
        component = [unseen.pop()]
        for end in component:
            for partner in partners:
                if partner.get(end) in unseen:
                    unseen.remove(partner[end])
                    component.append(partner[end])
        is_cycle = all(end in partner for end in component for partner in partners)
        halves -= 2 if is_cycle else len(component) % 2
    return halves // 2


def share_not_kept(
    genomes: Sequence[Genome], blocks: Sequence[Block], permutations: Sequence[Chromosomes], shared: set | None
) -> float:
    """The share of both genomes' adjacencies that the other lacks, those of unmatched and dropped symbols included.

    `shared` is from `shared_kinds`.
    """
    records = [record for genome in genomes for record in genome.records if len(record)]
    adjacencies = sum(len(record) if record.circular else len(record) - 1 for record in records)
    if not (blocks and adjacencies):
        return 0.0 if blocks else 1.0

    def touch(g: int, left: int, right: int) -> bool:
        first, second = (blocks[abs(block) - 1].places[g] for block in (left, right))
        record = genomes[g].records[first.record]
        start = first.end % len(record)
        return not kept_indices(record, Place(0, start, start + (second.start - start) % len(record), "+"), shared)

    kept = sum(block.length - 1 for block in blocks)
    in_b = set(_neighbours(permutations[1]))
    for left, right in _neighbours(permutations[0]):
        for pair in in_b & {(left, right), (-right, -left)}:
            kept += touch(0, left, right) and touch(1, *pair)
    return 1 - 2 * kept / adjacencies
