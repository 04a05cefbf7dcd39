"""Replays rearrangements on the kept blocks. It shares nothing with the code that finds them."""

from collections.abc import Collection, Iterable, Sequence

from mcsp.errors import NotValidError
from mcsp.problem.genome import Genome, Record
from mcsp.problem.partition import Block, Place

Row = tuple[str, Sequence[Sequence[int]]]  # a rearrangement's kind, and its operations


def verify_scenario(
    genomes: Sequence[Genome], blocks: Sequence[Block], kept: Collection[int], rows: Iterable[Row], claimed: int
) -> None:
    """Raise NotValidError unless so many operations turn the first genome into the second, up to record ends.

    An operation (x, p, y, q) cuts x from p and y from q, and joins x to y and p to q. Block b has the ends −b and +b,
    and 0 is the end of a line. Two ends of records may be joined, or parted, for nothing.
    """
    (now, across_gaps), (goal, goal_across_gaps) = (_neighbours(genomes[g], g, blocks, kept) for g in range(2))
    guessed = [end for end in across_gaps if goal.get(end) != now[end]]
    for end in [end for end in goal_across_gaps if goal[end] != now.get(end)]:
        del goal[end]
    for end in guessed:
        del now[end]
    count = 0
    for number, (kind, operations) in enumerate(rows, 1):
        if len(operations) != 1 + (kind == "move"):
            raise NotValidError(f"Rearrangement {number}, of kind {kind}, has {len(operations)} operations.")
        for x, p, y, q in operations:
            ends = [end for end in (x, p, y, q) if end]
            if len(set(ends)) < max(len(ends), 3) or not all(abs(end) in kept for end in ends):
                raise NotValidError(f"Rearrangement {number} does not name two cuts in the backbone.")
            for one, other in ((x, p), (y, q)):
                if (now.pop(one, 0), now.pop(other, 0)) not in ((other, one), (0, 0)):
                    raise NotValidError(f"Rearrangement {number} cuts {one} from {other}, which are not neighbours.")
            now |= {one: other for one, other in ((x, y), (y, x), (p, q), (q, p)) if one and other}
            count += 1
    for own, others in ((now, goal), (goal, now)):
        for one, other in own.items():
            if others.get(one, other) != other:
                raise NotValidError(f"The rearrangements do not give '{genomes[1].name}': see block {abs(one)}.")
    if count != claimed:
        raise NotValidError(f"The rearrangements have {count} operations, not {claimed}.")


def _neighbours(
    genome: Genome, g: int, blocks: Sequence[Block], kept: Collection[int]
) -> tuple[dict[int, int], list[int]]:
    """Which end meets which, and the ends that do so across a run of N."""
    by_record: list[list[tuple[Place, int]]] = [[] for _ in genome.records]
    for number in kept:
        place = blocks[number - 1].places[g]
        by_record[place.record].append((place, number if place.strand == "+" else -number))
    neighbours, across_gaps = {}, []
    for record, placed in zip(genome.records, map(sorted, by_record), strict=True):
        for (left, one), (right, other) in zip(placed, placed[1:] + placed[: record.circular], strict=False):
            neighbours[one], neighbours[-other] = -other, one
            if record.gaps and _parted_by_n(record, left, right):
                across_gaps += [one, -other]
    return neighbours, across_gaps


def _parted_by_n(record: Record, left: Place, right: Place) -> bool:
    length = record.bases or 0
    start, end = record.genes[(left.end - 1) % len(record)].end or 0, record.genes[right.start].start or 0
    if record.circular and right.start <= (left.end - 1) % len(record) and end < start:
        end += length
    start, end = sorted((start, end))
    return any(start < stop + turn and first + turn < end for first, stop in record.gaps for turn in (0, length))
