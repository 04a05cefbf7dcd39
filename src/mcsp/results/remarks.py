"""The notes that follow from a result itself."""

import re
from collections.abc import Iterator, Sequence
from itertools import pairwise

from mcsp.notes import Note
from mcsp.problem.content import matched_bases, total_bases
from mcsp.problem.genome import Genome
from mcsp.problem.instance import is_dna
from mcsp.problem.orders import Orders
from mcsp.results.result import Result

USE_SEGMENTS = Note(
    "use_segments",
    "Letters must match exactly, so every mutation cuts a block: to compare real DNA, use --unit segments.",
)
_ASSEMBLY_GAP = re.compile("N{50,}")
_MANY_BLOCKS, _SHORT_BLOCK, _BEYOND_CHANCE = 100, 500, 50
_LITTLE_SHARED = 0.5
_SEVERAL, _SHOWN = 3, 10


def remarks_on_unrelated(orders: Orders) -> tuple[Note, ...]:
    """The doubts about the symbols, and a pointer to segments if they look like real DNA."""
    return (*orders.notes, USE_SEGMENTS) if all(map(is_dna, orders.genomes)) else orders.notes


def remarks_on(result: Result) -> Iterator[Note]:
    """Those on the input and on the partition, if there is one."""
    if result.size == 0:
        among = "" if len(result.genomes) == 2 else " to all of them"
        remark = f"The genomes have nothing in common{among}, so there are no blocks and no rearrangements to count."
        yield Note("nothing_in_common", remark)
    yield from result.orders.notes
    if not result.unit.has_orders:
        yield from _on_letters(result)
    elif result.unit.in_bases and result.has_partition:
        for remarks in (_on_shared_dna, _on_record_ends, _on_isomers, _on_unmatched_stretches):
            yield from remarks(result)


def _on_letters(result: Result) -> Iterator[Note]:
    for record in (record for genome in result.genomes for record in genome.records):
        if gap := _ASSEMBLY_GAP.search(str(record.symbols)):
            run = f"'{record.name}' has a run of {len(gap[0])} N from position {gap.start() + 1}"
            yield Note("run_of_n", f"{run}, probably an assembly gap; N is matched like any other letter.")
    count, shared = len(result.blocks), result.shared or 0
    if count >= _MANY_BLOCKS and shared < _SHORT_BLOCK * count and all(map(is_dna, result.genomes)):
        # A string and its shuffle are the classical problem, for which letters are the right unit.
        is_shuffle = max(map(len, result.genomes)) == shared
        if not is_shuffle or max(block.length for block in result.blocks) >= _BEYOND_CHANCE:
            yield USE_SEGMENTS


def _on_shared_dna(result: Result) -> Iterator[Note]:
    matched = matched_bases(result.genomes, result.members)
    share = max(bases / total_bases(genome) for bases, genome in zip(matched, result.genomes, strict=True))
    if max(share, result.containment or 0) < _LITTLE_SHARED:
        little = f"Little is shared: the blocks hold at most {share:.0%} of any genome, and say nothing of the rest. "
        remedy = "Segments need about 80% identity; for more distant genomes, annotate them and use --unit proteins."
        yield Note("little_shared", little + remedy if result.blocks else remedy)


def _on_record_ends(result: Result) -> Iterator[Note]:
    """Where a record ends in one genome while another goes on, the assembly may be to blame."""
    orders = [[order for order, _ in chromosomes] for chromosomes in result.permutations]
    ends = [{end for order in own if order for end in (-order[0], order[-1])} for own in orders]
    common = set.intersection(*ends)
    counts = [sum(map(bool, own)) for own in orders]  # of the records with a block
    drafts = []
    for g, genome in enumerate(result.genomes):
        lines = sum(bool(order) and not each.circular for order, each in zip(orders[g], genome.records, strict=True))
        made_circles = result.options.topology == "circular" and counts[g] > min(counts)
        if counts[g] > 1 and ((lines and ends[g] - common) or made_circles):
            drafts.append(f"'{genome.name}' has {len(genome.records):,} records")
    if drafts:
        yield Note(
            "draft",
            f"{', '.join(drafts[:3])}. If they are the contigs of a draft assembly, each contig's end counts as a "
            "break, which inflates the blocks and the distances.",
        )
    elif result.options.topology == "auto" and _may_be_circles(result.genomes, orders):
        remark = "The sequences were read as lines. If they are circles that start elsewhere, give --topology circular."
        yield Note("may_be_circles", remark)


def _may_be_circles(genomes: Sequence[Genome], orders: list[list[list[int]]]) -> bool:
    """Whether the two ends of a genome's only line are neighbours in the next genome."""
    for g, genome in enumerate(genomes):
        if len(genome.records) == 1 and not genome.records[0].circular and len(order := orders[g][0]) > 1:
            for other in orders[g - 1]:
                if {(order[-1], order[0]), (-order[0], -order[-1])} & set(pairwise(other)):
                    return True
    return False


def _on_isomers(result: Result) -> Iterator[Note]:
    if result.isomers:
        numbers = ", ".join(map(str, result.isomers[:_SHOWN])) + (", …" if len(result.isomers) > _SHOWN else "")
        subject = f"Block {numbers} is" if len(result.isomers) == 1 else f"Blocks {numbers} are"
        yield Note(
            "isomer",
            f"{subject} inverted between inverted repeats. Such a region can flip back and forth, as a plastid's small "
            "single-copy region does, so this may be only an isomer and no rearrangement.",
        )


def _on_unmatched_stretches(result: Result) -> Iterator[Note]:
    if len(result.genomes) != 2:
        return
    families = [{segment.family for segment in genome.genes} for genome in result.genomes]
    is_private = [
        [segment.family not in other for segment in genome.genes]
        for genome, other in zip(result.genomes, families[::-1], strict=True)
    ]
    places = sum(
        all(abs(i - j) == 2 and own[(i + j) // 2] for own, i, j in zip(is_private, before, after, strict=True))
        for matches in result.members
        for before, after in pairwise(matches)
    )
    if places >= _SEVERAL:
        yield Note(
            "diverged_stretches",
            f"At {places:,} places within blocks, both genomes have DNA that matches nothing. It counts as deleted and "
            "inserted, but may be only too diverged to recognise: then the count of events is too high, while the "
            "blocks and the DCJ distance stand.",
        )
