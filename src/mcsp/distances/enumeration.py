"""Enumerates the matchings of a small part, pruning with safe matches and the counting bound."""

import numpy as np

from mcsp.distances.counting import counting_bound
from mcsp.distances.graph import NOBODY, TALLY_SIZE, Array, Graph, copy_into, filled, swap_partners
from mcsp.distances.safe import settle
from mcsp.runtime.arrays import Ints
from mcsp.runtime.compiled import kernel, routine


@routine
def _gene_with_fewest_choices(graph: Graph, starts: Array) -> int:
    """An open gene that every maximum matching matches, or NOBODY if none is open."""
    best, fewest = NOBODY, len(graph.group)
    for in_a in range(0, len(starts) - 1, 2):
        copies_a = copies_b = gene_a = gene_b = 0
        for gene in range(starts[in_a], starts[in_a + 2]):
            if graph.is_open[gene] and graph.group[gene] == in_a:
                copies_a, gene_a = copies_a + 1, gene
            elif graph.is_open[gene]:
                copies_b, gene_b = copies_b + 1, gene
        if 0 < max(copies_a, copies_b) < fewest:
            best, fewest = gene_a if copies_a <= copies_b else gene_b, max(copies_a, copies_b)
    return best


@kernel
def try_matchings(part: Graph, starts: Ints, events: int, nodes: int) -> tuple[int, bool]:
    """Look for a matching with fewer events than the part's own, which has `events`, and keep the best in the part.

    Returns the best matching's events, and whether the search finished within `nodes` nodes.
    """
    genes = len(part.group)
    levels = genes // 2 + 1
    links = np.empty((levels, 2 * genes), np.int32)
    partners = np.empty((levels, genes), np.int32)
    are_open = np.empty((levels, genes), np.bool_)
    tallies = np.empty((levels, TALLY_SIZE), np.int64)
    chosen, candidate = filled(levels, NOBODY), filled(levels, 0)  # per level: a gene, and its next partner to try
    chosen[0] = _gene_with_fewest_choices(part, starts)
    candidate[0] = starts[part.group[chosen[0]] ^ 1]

    depth = 0
    while depth >= 0:
        gene, other = chosen[depth], candidate[depth]
        if other == starts[(part.group[gene] ^ 1) + 1]:
            depth -= 1
            continue
        candidate[depth] += 1
        if depth and not are_open[depth - 1, other]:
            continue
        if nodes == 0:
            return events, False
        nodes -= 1

        child = Graph(links[depth], part.group, part.circle, partners[depth], are_open[depth], tallies[depth])
        copy_into(child.link, links[depth - 1] if depth else part.link)
        copy_into(child.partner, partners[depth - 1] if depth else part.partner)
        copy_into(child.is_open, are_open[depth - 1] if depth else part.is_open)
        copy_into(child.tally, tallies[depth - 1] if depth else part.tally)
        swap_partners(child.partner, gene, other)
        settle(child, np.int64(gene))
        bound = (counting_bound(child, starts) + 1) // 2
        if bound >= events:
            continue
        following = _gene_with_fewest_choices(child, starts)
        if following == NOBODY:
            events = bound
            copy_into(part.partner, child.partner)
        else:
            depth += 1
            chosen[depth], candidate[depth] = following, starts[part.group[following] ^ 1]
    return events, True
