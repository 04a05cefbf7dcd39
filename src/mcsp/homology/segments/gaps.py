"""Drops the segments that lie opposite a run of N, where the other genome is unknown and may have them."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from mcsp.problem.genome import Genome
from mcsp.problem.joints import Joint, has_gap

Flanks = frozenset[tuple[str, int]]  # the family and the side of the two segments around a joint


def without_what_gaps_hide(genomes: list[Genome], lone: Sequence[Sequence[int]]) -> list[Genome]:
    """The two genomes, without the segments that have no partner and lie where the other genome has a run of N."""
    if not any(record.gaps for genome in genomes for record in genome.records):
        return genomes
    joints = [list(_joints(genome, genomes[1 - g], set(lone[g]))) for g, genome in enumerate(genomes)]
    known = []
    for g, genome in enumerate(genomes):
        gaps = {flanks for joint, flanks in joints[1 - g] if has_gap(genomes[1 - g], joint)}
        hidden: list[set[int]] = [set() for _ in genome.records]
        for joint, flanks in joints[g]:
            if flanks in gaps:
                hidden[joint.record].update(i % len(genome.records[joint.record]) for i in joint.unmatched)
        records = (
            replace(record, symbols=tuple(each for i, each in enumerate(record.genes) if i not in own))
            for record, own in zip(genome.records, hidden, strict=True)
        )
        known.append(replace(genome, records=tuple(records)))
    return known


def _joints(genome: Genome, other: Genome, lone: set[int]) -> Iterator[tuple[Joint, Flanks]]:
    """The joints between consecutive segments that have partners, each with its flanks."""
    first = 0
    for number, record in enumerate(genome.records):
        matched = [i for i, each in enumerate(record.genes) if each.family in other.copies and first + i not in lone]
        following = matched[1:] + [i + len(record) for i in matched[: record.circular]]
        for before, after in zip(matched, following, strict=False):
            left, right = record.genes[before], record.genes[after % len(record)]
            yield Joint(number, before, after), frozenset([(left.family, left.strand), (right.family, -right.strand)])
        first += len(record)
