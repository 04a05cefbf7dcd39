"""Replays rearrangements on signed permutations. It shares nothing with the code that finds them.

Block b has the ends −b and +b, and 0 is the end of a line. An operation (x, p, y, q) cuts x from p and y from q, and
joins x to y and p to q. Two ends of lines may be joined, or parted, for nothing. If the lines are whole
chromosomes, that holds only for the ends beside a guessed adjacency.
"""

from collections.abc import Collection, Container, Iterable, Sequence

from mcsp.errors import NotValidError
from mcsp.problem.genome import Genome, Record
from mcsp.problem.partition import Block, Place

Permutation = Sequence[tuple[Sequence[int], bool]]  # per chromosome: its signed blocks, and whether it is a circle
Rows = Iterable[tuple[str, Sequence[Sequence[int]]]]  # per rearrangement: its kind, and its operations
Partners = dict[int, int]


def verify_scenario(
    genomes: Sequence[Genome],
    blocks: Sequence[Block],
    kept: Collection[int],
    rows: Rows | None,
    claimed: int,
    are_whole: bool = False,
) -> None:
    """Replay on the `kept` blocks of two genomes. An adjacency across a run of N counts only if both have it."""
    permutations, guesses = [], []
    for g, genome in enumerate(genomes):
        by_record: list[list[tuple[Place, int]]] = [[] for _ in genome.records]
        for place, number in sorted((blocks[number - 1].places[g], number) for number in kept):
            by_record[place.record].append((place, number if place.strand == "+" else -number))
        records = list(zip(genome.records, by_record, strict=True))
        permutations.append([([block for _, block in placed], record.circular) for record, placed in records])
        guesses += [
            (g, end)
            for record, placed in records
            for (left, one), (right, other) in zip(placed, placed[1:] + placed[: record.circular], strict=False)
            if record.gaps and _parted_by_n(record, left, right)
            for end in (one, -other)
        ]
    replay(permutations[0], permutations[1], rows, claimed, guesses, are_whole)


def replay(
    a: Permutation,
    b: Permutation,
    rows: Rows | None,
    claimed: int,
    guesses: Iterable[tuple[int, int]] = (),
    are_whole: bool = False,
) -> None:
    """Raise NotValidError unless the rows turn a into b in `claimed` operations, and no fewer can.

    Without rows, only the count is checked. A guess is a permutation, 0 or 1, and an end whose adjacency is doubtful.
    """
    now, goal = both = partners_in(a), partners_in(b)
    guesses = [(g, end) for g, end in guesses if now.get(end) != goal.get(end)]
    for g, end in guesses:
        del both[g][end]
    least, free = _least_operations(now, goal, {end for _, end in guesses} if are_whole else now.keys() | goal.keys())
    if rows is not None:
        count = _apply(now, goal, rows, {abs(block) for blocks, _ in a for block in blocks}, free)
        if count != claimed:
            raise NotValidError(f"The rearrangements have {count} operations, not {claimed}.")
    if least != claimed:
        raise NotValidError(f"The backbone needs {least} operations, not {claimed}.")


def partners_in(permutation: Permutation) -> Partners:
    partners = {}
    for blocks, circular in permutation:
        for one, other in zip(blocks, [*blocks[1:], *blocks[:circular]], strict=False):
            partners[one], partners[-other] = -other, one
    return partners


def _least_operations(now: Partners, goal: Partners, doubtful: set[int]) -> tuple[int, set[int]]:
    """The least number of operations; and the *free* ends, whose path or cycle of adjacencies has a doubtful end.

    A path or cycle costs as many as the permutation with more has in it, or with fewer if it is free; a cycle one less.
    """
    count, unseen, free = 0, now.keys() | goal.keys(), set()
    while unseen:
        ends = [unseen.pop()]
        for end in ends:
            ends += (linked := {now.get(end, 0), goal.get(end, 0)} & unseen)
            unseen -= linked
        fewer, more = sorted(sum(end in each for end in ends) for each in (now, goal))
        if not doubtful.isdisjoint(ends):
            free.update(ends)
        count += (fewer if ends[0] in free else more) // 2 - (fewer == len(ends))
    return count, free


def _apply(now: Partners, goal: Partners, rows: Rows, blocks: set[int], free: set[int]) -> int:
    """Change `now` by the rows, check that it then agrees with the goal, and return the number of operations."""
    # The ends that may be joined for nothing. An adjacency of two ends that the goal leaves open is no evidence.
    parted = {end for end, other in now.items() if end not in goal and other not in goal} & free
    loose = parted | (goal.keys() - now.keys()) & free
    for end in parted:
        del now[end]
    count = apply_rows(now, rows, blocks, free, loose)
    for own, others in ((now, goal), (goal, now)):
        for one, other in own.items():
            if others.get(one, other if one in free else 0) != other:
                raise NotValidError(f"The rearrangements do not give the second genome: see block {abs(one)}.")
    return count


def apply_rows(now: Partners, rows: Rows, blocks: Container[int], free: set[int], loose: set[int]) -> int:
    """Change `now` by the rows, each of which must do what its kind says. Returns the number of operations."""
    count = 0
    for number, (kind, operations) in enumerate(rows, 1):
        effects = ["fission", "fusion"] if kind == "move" else [kind]  # A move cuts a circle out, and puts it back.
        if len(operations) != len(effects):
            raise NotValidError(f"Rearrangement {number}, of kind {kind}, has {len(operations)} operations.")
        for effect, (x, p, y, q) in zip(effects, operations, strict=True):
            ends = [end for end in (x, p, y, q) if end]
            if len(set(ends)) < max(len(ends), 2 if free.isdisjoint(ends) else 3) or not all(
                abs(end) in blocks for end in ends
            ):
                raise NotValidError(f"Rearrangement {number} does not name two cuts in the backbone.")
            for one, other in ((x, p), (y, q)):
                was = now.pop(one, 0), now.pop(other, 0)
                if was != (other, one) and (any(was) or (one and other and one not in free)):
                    raise NotValidError(f"Rearrangement {number} cuts {one} from {other}, which are not neighbours.")
            if effect not in _effects(now, (x, p, y, q), loose):
                raise NotValidError(f"Rearrangement {number} is labelled {kind}, which its cuts do not make.")
            now |= {one: other for one, other in ((x, y), (y, x), (p, q), (q, p)) if one and other}
            count += 1
    return count


def _effects(now: Partners, operation: tuple[int, int, int, int], loose: set[int]) -> list[str]:
    """The kinds that an operation may have, by the pieces that its cuts have made. Loose ends may link two lines."""
    x, p, y, q = operation
    if operation.count(0) == 2:
        return ["fission" if (x and p) or (y and q) else "fusion"]
    far = {}
    for start in filter(None, operation):
        end = -start
        while end in now:
            end = -now[end]
        far[start] = end
        if end in operation:  # This piece lies between two of the cut ends, which decides it.
            piece = {start, end}
            return ["fusion" if piece in ({x, p}, {y, q}) else "fission" if piece in ({x, y}, {p, q}) else "inversion"]
    is_open = [far.get(one) in loose or far.get(other) in loose for one, other in ((x, p), (y, q))]
    return ["translocation"] + ["fusion"] * any(is_open) + ["inversion", "fission"] * all(is_open)


def _parted_by_n(record: Record, left: Place, right: Place) -> bool:
    length = record.bases or 0
    start, end = record.genes[(left.end - 1) % len(record)].end or 0, record.genes[right.start].start or 0
    if record.circular and right.start <= (left.end - 1) % len(record) and end < start:
        end += length
    start, end = sorted((start, end))
    return any(start < stop + turn and first + turn < end for first, stop in record.gaps for turn in (0, length))
