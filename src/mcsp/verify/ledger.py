"""The ledger: the rows account for all DNA that is not matched. It shares nothing with the code that finds them.

Every base lies in a segment whose partner is about as long, in a row, in a run of N, or in a stretch too short for a
segment. So the rows between two segments explain the difference of their distances in the two genomes.
"""

from collections import Counter
from collections.abc import Iterator, Sequence

from mcsp.errors import NotValidError
from mcsp.problem.genome import Genome, Record

Stretch = tuple[str | None, int | None, int | None]  # a record's name, a start and an end
Row = tuple[bool, Sequence[Stretch]]  # whether it is an indel, and its stretch in each genome
_SHORT_INDELS = 10  # They may add up to a tenth of a segment.


def verify_ledger(
    genomes: Sequence[Genome], partners: Sequence[tuple[int, ...]], rows: Sequence[Row], least: int
) -> None:
    """Raise NotValidError unless each unmatched stretch of `least` bases is a row, and each indel is unmatched.

    `partners` are the backbone's matched segments, by their index in each genome. `rows` leaves out rearrangements.
    """
    uneven = set()
    for pair in partners:
        segments = (genome.genes[i] for genome, i in zip(genomes, pair, strict=True))
        shorter, longer = sorted((each.end or 0) - (each.start or 0) for each in segments)
        if longer - shorter >= least + shorter // _SHORT_INDELS:
            uneven.add(pair)
    for g, genome in enumerate(genomes):
        unmatched = list(_unmatched(genome, {pair[g]: pair in uneven for pair in partners}))
        listed = {stretches[g] for _, stretches in rows}
        for record, start, end in unmatched:
            if (
                end - start >= least
                and (record.name, start, end) not in listed
                and _known_bases(record, start, end) >= least
            ):
                raise NotValidError(
                    f"In '{genome.name}', '{record.name}' from {start:,} to {end:,} is neither matched nor a row."
                )
        indels = Counter(stretches[g] for is_indel, stretches in rows if is_indel)
        for name, first, last in indels - Counter((record.name, start, end) for record, start, end in unmatched):
            if first != last:
                raise NotValidError(
                    f"In '{genome.name}', the indel in '{name}' from {first:,} to {last:,} is listed twice, or is not "
                    "an unmatched stretch."
                )


def _unmatched(genome: Genome, is_uneven: dict[int, bool]) -> Iterator[tuple[Record, int, int]]:
    """The stretches between the matched segments, and the matched segments whose partners have another length."""
    first = 0
    for record in genome.records:
        length, starts, ends = record.bases or 0, [], []
        for i, segment in enumerate(record.genes, first):
            if i in is_uneven:
                starts.append(segment.start or 0)
                ends.append(segment.end or 0)
                if is_uneven[i]:
                    yield record, starts[-1], ends[-1]
        first += len(record)
        if record.circular and starts:
            for start, end in zip(ends, [*starts[1:], starts[0] + length], strict=True):
                yield record, start % length, start % length + end - start
        else:
            for start, end in zip([0, *ends], [*starts, length], strict=True):
                yield record, start, end


def _known_bases(record: Record, start: int, end: int) -> int:
    runs = ((first + turn, stop + turn) for first, stop in record.gaps for turn in (0, record.bases or 0))
    return end - start - sum(max(min(stop, end) - max(first, start), 0) for first, stop in runs)
