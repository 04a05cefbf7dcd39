"""Checks a DCJ-indel distance from its matching. It shares nothing with the search, and trusts nothing."""

from collections import Counter
from collections.abc import Iterable
from typing import Any

from mcsp.errors import NotValidError
from mcsp.problem.genome import Genome

_NONE = -1


def verify_distance(a: Genome, b: Genome, matching: Iterable[Any], claimed: int) -> None:
    """Raise NotValidError unless the pairs (i, j) are a maximum matching whose distance is `claimed`.

    Genes count from 0 through each genome's records, and may be paired only within a family.
    """
    if not all(isinstance(record.symbols, tuple | list) for genome in (a, b) for record in genome.records if record):
        raise NotValidError("A DCJ-indel distance needs two orders of genes or segments, but these are letters.")
    partner = _partners(a, b, matching)
    distance = _distance(a, b, partner)
    if isinstance(claimed, bool) or distance != claimed:
        raise NotValidError(f"The matching gives a DCJ-indel distance of {distance}, not {claimed!r:.40}.")


def _families(genome: Genome) -> list[str]:
    return [gene.family for gene in genome.genes]


def _partners(a: Genome, b: Genome, matching: Iterable[Any]) -> list[int]:
    """Per gene of `a` and then of `b`, the place of its partner in that same list, or _NONE."""
    in_a, in_b = _families(a), _families(b)
    size_a, size_b = len(in_a), len(in_b)
    partner = [_NONE] * (size_a + size_b)
    if not isinstance(matching, Iterable):
        raise NotValidError(f"The matching is {matching!r:.40}, but must be a list of pairs [i, j].")
    for pair in matching:
        try:
            i, j = pair
        except (TypeError, ValueError):
            i = j = None
        if type(i) is not int or type(j) is not int:
            raise NotValidError(f"The matching holds {pair!r:.40}, which is not a pair of whole numbers.")
        if not (0 <= i < size_a and 0 <= j < size_b):
            raise NotValidError(
                f"The matching's pair [{i}, {j}] lies outside the genomes, which have {size_a} and {size_b} genes."
            )
        if in_a[i] != in_b[j]:
            raise NotValidError(f"The matching's pair [{i}, {j}] joins '{in_a[i]}' with '{in_b[j]}'.")
        if partner[i] != _NONE or partner[size_a + j] != _NONE:
            raise NotValidError(f"The matching's pair [{i}, {j}] uses a gene that an earlier pair has used.")
        partner[i], partner[size_a + j] = size_a + j, i

    left_in_a = {family for family, other in zip(in_a, partner, strict=False) if other == _NONE}
    for family, other in zip(in_b, partner[size_a:], strict=True):
        if other == _NONE and family in left_in_a:
            raise NotValidError(f"The matching is not maximum: both genomes have an unmatched '{family}'.")
    return partner


def _distance(a: Genome, b: Genome, partner: list[int]) -> int:
    """The DCJ-indel distance by the formula of Bohnenkämper (2024). Gene g has the tail 2g and the head 2g + 1."""
    neighbour = [_NONE] * (2 * len(partner))
    telomeres = []
    lost_circles = first = 0
    for record in (*a.records, *b.records):
        genes = record.genes
        if not genes:
            continue
        left_ends = [2 * g + 1 if gene.strand < 0 else 2 * g for g, gene in enumerate(genes, first)]
        previous = left_ends[-1] ^ 1
        for left in left_ends:
            neighbour[previous], neighbour[left] = left, previous
            previous = left ^ 1
        if not record.circular:
            neighbour[left_ends[0]] = neighbour[previous] = _NONE
            telomeres += [left_ends[0], previous]
        elif max(partner[first : first + len(genes)]) == _NONE:
            lost_circles += 1
        first += len(genes)

    ends_in_a = 2 * len(a)
    seen = [False] * len(neighbour)

    def follow(end: int) -> str:
        """Follow partners and neighbours in turn from an end. Returns the kind of last end, or '' for a cycle."""
        while not seen[end]:
            seen[end] = True
            if partner[end // 2] == _NONE:
                return "a" if end < ends_in_a else "b"
            across = 2 * partner[end // 2] + end % 2
            seen[across] = True
            end = neighbour[across]
            if end == _NONE:
                return "A" if across < ends_in_a else "B"
        return ""

    paths: Counter[str] = Counter()
    for end in telomeres:
        if not seen[end]:
            paths[("A" if end < ends_in_a else "B") + follow(end)] += 1
    unmatched = [gene for gene, other in enumerate(partner) if other == _NONE]
    for end in (end for gene in unmatched for end in (2 * gene, 2 * gene + 1)):
        if not seen[end]:
            seen[end] = True
            paths[("a" if end < ends_in_a else "b") + follow(neighbour[end])] += 1
    cycles = 0
    for end in range(ends_in_a):
        if not seen[end]:
            follow(end)
            cycles += 1

    matches = (len(partner) - len(unmatched)) // 2
    halves = paths["ab"] + max(paths["Aa"], paths["Ba"]) + max(paths["Ab"], paths["Bb"]) - paths["AB"]
    return matches - cycles + (halves + 1) // 2 + lost_circles
