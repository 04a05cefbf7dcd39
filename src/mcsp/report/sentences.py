"""A result in words, for the terminal and the page alike."""

import math

from mcsp.notes import counted
from mcsp.problem.content import matched_bases, total_bases
from mcsp.results.result import Result

INTERRUPTED = "Interrupted: this is the best found so far."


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
        descriptions.append(f"{size}, {unmatched:,} without a partner" if unmatched else size)
    return descriptions


def describe_distances(result: Result) -> list[str]:
    if not (result.distances and result.blocks):
        return []
    breakpoints = counted(result.distances.breakpoints or 0, "breakpoint")
    under_matching = f"Under this matching: {breakpoints}, DCJ distance {result.distances.dcj:,}"
    if result.dcj_indel is None or result.containment is None:
        return [f"{under_matching} (upper bounds on the least over all matchings)."]
    if result.dcj_indel == result.dcj_indel_bound:
        events = f"{result.dcj_indel:,}, proven."
    else:
        remedy = "A longer --time-limit" if result.options.exact_distance else "--exact-distance"
        events = f"between {result.dcj_indel_bound:,} and {result.dcj_indel:,}. {remedy} may narrow this."
    content = result.unit.content
    return [
        f"DCJ-indel distance, as pling and DING report it, with mobile DNA and record ends: {events}",
        f"Shared: {percent(result.containment)} of the shorter genome's {content}, counting every copy of a repeat.",
        f"{under_matching}, without insertions and deletions.",
    ]
