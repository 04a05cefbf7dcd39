"""A result in words, for the terminal and the page alike."""

import math

from mcsp.notes import counted
from mcsp.problem.content import matched_bases, shares_in_common, total_bases
from mcsp.problem.genome import Genome
from mcsp.report.picture.svg import shorten
from mcsp.results.result import Result

INTERRUPTED = "Interrupted: this is the best answer found so far."
_LONGEST_NAME = 40


def percent(share: float) -> str:
    """A share as a percentage, which is 100% or 0% only if the share is exactly that."""
    if 0.99 < share < 1:
        return f"{math.floor(1000 * share) / 10}%"
    return "under 1%" if 0 < share < 0.01 else f"{share:.0%}"


def describe_method(result: Result) -> str:
    return result.method + (f" with {result.solver}" if result.variables is not None else "")


def headline(result: Result) -> str:
    """The partition's size, and what is proven about it."""
    if result.size is None:
        return "No partition"
    if result.size == 0:
        return "Nothing in common"
    blocks = counted(result.size, "block")
    scope = result.unit.found and f" for these {result.unit.found}"
    if result.optimal:
        return f"{blocks}, proven optimal{scope}"
    return blocks if result.lower_bound is None else f"{blocks}; at least {result.lower_bound:,} are needed{scope}"


def describe_length(result: Result, genome: Genome) -> str:
    return counted(total_bases(genome), "base") if result.unit.in_bases else counted(len(genome), result.unit.symbol)


def describe_shared(result: Result) -> str:
    """How much of each genome has a homologue in all the others."""
    start, shares = f"Shared {result.unit.content}", shares_in_common(result.genomes, result.unit.in_bases)
    if len(shares) > 2:
        span = " to ".join(dict.fromkeys(map(percent, (min(shares), max(shares)))))
        return f"{start}: {span} of each genome, counting what all {len(shares):,} have."
    one, other = (
        f"{percent(share)} of {shorten(genome.name, _LONGEST_NAME)}"
        for share, genome in zip(shares, result.genomes, strict=True)
    )
    return f"{start}: {one} and {other}."


def describe_genomes(result: Result) -> list[str]:
    if result.unit.in_bases:
        matched = matched_bases(result.genomes, result.members)
        return [
            f"{total_bases(genome):,} bases, {percent(bases / total_bases(genome))} in blocks "
            f"({result.shared:,} of {counted(len(genome), 'segment')})"
            for genome, bases in zip(result.genomes, matched, strict=True)
        ]
    descriptions = []
    for genome in result.genomes:
        size, unmatched = counted(len(genome), result.unit.symbol), len(genome) - (result.shared or 0)
        descriptions.append(f"{size}, {unmatched:,} without a match" if unmatched else size)
    return descriptions


def describe_dcj_indel(result: Result) -> list[str]:
    if result.dcj_indel is None or not result.blocks:
        return []
    if result.dcj_indel == result.dcj_indel_bound:
        value = f"{result.dcj_indel:,}, proven."
    else:
        remedy = "A longer --time-limit" if result.options.exact_distance else "--exact-distance"
        value = f"between {result.dcj_indel_bound:,} and {result.dcj_indel:,}. {remedy} may narrow this."
    return [f"DCJ-indel distance, as pling and DING report it: {value}"]


def describe_distances(result: Result) -> list[str]:
    if not (result.distances and result.blocks):
        return []
    breakpoints = counted(result.distances.breakpoints or 0, "breakpoint")
    of_blocks = f"The order of these blocks gives {breakpoints}, DCJ distance {result.distances.dcj:,}."
    distance = f"Distance for clustering, from 0 (equal) to 1 (nothing shared): {result.distances.distance:.3f}."
    if result.containment is None:
        return [f"{of_blocks} Other blocks may give less.", distance]
    return [
        of_blocks,
        *describe_dcj_indel(result),
        "Unlike the count of rearrangements, these distances include mobile DNA and the ends of contigs.",
        f"Containment: {percent(result.containment)} of the shorter genome has a homologue in the other.",
        distance,
    ]
