"""Splits the open genes into parts whose costs add up, so that each is searched and bounded alone."""

import itertools
import sys
from dataclasses import dataclass

import numpy as np

from mcsp.distances.graph import LOST_CIRCLE_COST, NOBODY, TELOMERE_A, TELOMERE_B, UNMATCHED_A, Array, Graph, filled
from mcsp.problem.union_find import find_root
from mcsp.runtime.arrays import Ints, Longs
from mcsp.runtime.compiled import kernel, routine

_MEETS_TELOMERE, _MEETS_UNMATCHED = 1, 2
_MIXED = _MEETS_TELOMERE | _MEETS_UNMATCHED
_root = routine(find_root)


@dataclass
class Part:
    """One independent subproblem. Its graph renumbers the genes in order of group, and holds the best matching."""

    genes: Array  # their numbers in the whole graph
    graph: Graph
    starts: Array  # where each group begins, and where the last ends
    events: int = sys.maxsize  # what that matching adds to the distance: half its cost, rounded up
    bound: int = 0  # a lower bound on `events` over all matchings

    @property
    def is_proven(self) -> bool:
        return self.bound >= self.events


def events_of(cost: int) -> int:
    return (cost + 1) // 2


def split_into_parts(graph: Graph) -> tuple[list[Part], int]:
    """The parts of a settled graph, and the events outside them, not counting one for each matched pair."""
    labels, is_odd, mixed = _label_parts(graph)
    parts = []
    genes = np.flatnonzero(graph.is_open)
    if len(genes):
        genes = genes[np.lexsort((graph.group[genes], labels[genes]))]
        renumbered, starts = _renumber(graph, genes, labels)
        for first, stop in itertools.pairwise(starts.tolist()):
            label = labels[genes[first]]
            tally = graph.tally if label == mixed else np.array([is_odd[label], 0, 0, 0, 0], np.int64)
            own = Graph(
                link=renumbered.link[2 * first : 2 * stop],
                group=renumbered.group[first:stop],
                circle=renumbered.circle[first:stop],
                partner=renumbered.partner[first:stop],
                is_open=renumbered.is_open[first:stop],
                tally=tally,
            )
            parts.append(Part(genes[first:stop], own, _group_starts(own.group)))
    if mixed != NOBODY:
        return parts, 0
    plain, aa, ba, ab, bb = graph.tally.tolist()
    return parts, events_of(plain + max(aa, ba) + max(ab, bb))


@routine
def _review_circles(graph: Graph) -> None:
    """Tally the lost circles, forget circles with a settled match, and label each of the rest by an open gene."""
    _, group, circle, partner, is_open, tally = graph
    has_match = filled(len(group), 0)
    open_gene = filled(len(group), NOBODY)
    for gene in range(len(group)):
        if circle[gene] != NOBODY and is_open[gene]:
            open_gene[circle[gene]] = gene
        elif circle[gene] != NOBODY and partner[gene] != NOBODY:
            has_match[circle[gene]] = 1
    for gene in range(len(group)):
        if circle[gene] == gene and not has_match[gene] and open_gene[gene] == NOBODY:
            tally[0] += LOST_CIRCLE_COST
        if circle[gene] != NOBODY:
            circle[gene] = NOBODY if has_match[circle[gene]] else open_gene[circle[gene]]


@kernel
def _label_parts(graph: Graph) -> tuple[Array, Array, int]:
    """Each open gene's part label, whether each label's cost is odd, and the mixed part's label or NOBODY.

    All parts that meet both telomeres and unmatched genes merge into the *mixed* part, since the formula's maxima
    couple them. Any other part's cost has a fixed parity; if odd, it borrows 1 from the graph's tally.
    """
    _review_circles(graph)
    link, group, circle, partner, is_open, tally = graph
    genes = len(group)
    parent = filled(genes, 0)
    for family in range(genes):
        parent[family] = family
    for end in range(2 * genes):
        if is_open[end >> 1]:
            for other in (link[end] >> 1, np.int64(circle[end >> 1])):
                if other >= 0:
                    parent[_root(parent, group[other] >> 1)] = _root(parent, group[end >> 1] >> 1)

    labels, meets, is_odd = filled(genes, NOBODY), filled(genes, 0), filled(genes, 0)
    for end in range(2 * genes):
        if is_open[end >> 1]:
            label = labels[end >> 1] = _root(parent, group[end >> 1] >> 1)
            if TELOMERE_B <= link[end] <= TELOMERE_A:
                meets[label] |= _MEETS_TELOMERE
            if link[end] <= UNMATCHED_A or partner[end >> 1] == NOBODY:
                meets[label] |= _MEETS_UNMATCHED
            if link[end] == TELOMERE_A or link[end] == UNMATCHED_A:
                is_odd[label] ^= 1

    mixed = NOBODY
    for label in range(genes):
        if meets[label] == _MIXED:
            mixed = label
        else:
            tally[0] -= is_odd[label]
    for gene in range(genes):
        if is_open[gene] and meets[labels[gene]] == _MIXED:
            labels[gene] = mixed
    return labels, is_odd, mixed


@kernel
def _renumber(graph: Graph, genes: Longs, labels: Ints) -> tuple[Graph, Array]:
    """The parts' graphs concatenated, each with genes numbered from 0; and their offsets, ending with the total."""
    size = len(genes)
    number = filled(len(graph.group), NOBODY)
    link, group, circle, partner = filled(2 * size, 0), filled(size, 0), filled(size, NOBODY), filled(size, NOBODY)
    starts = filled(size + 1, size)
    parts = family = 0
    for i in range(size):
        if i == 0 or labels[genes[i]] != labels[genes[i - 1]]:
            starts[parts] = i
            parts += 1
            family = 0
        elif graph.group[genes[i]] >> 1 != graph.group[genes[i - 1]] >> 1:
            family += 1
        number[genes[i]] = i - starts[parts - 1]
        group[i] = 2 * family + (graph.group[genes[i]] & 1)
    is_open = np.empty(size, np.bool_)
    for i in range(size):
        gene = genes[i]
        is_open[i] = True
        if graph.partner[gene] != NOBODY:
            partner[i] = number[graph.partner[gene]]
        if graph.circle[gene] != NOBODY:
            circle[i] = number[graph.circle[gene]]
        for side in range(2):
            end = graph.link[2 * gene + side]
            link[2 * i + side] = end if end < 0 else 2 * number[end >> 1] + (end & 1)
    return Graph(link, group, circle, partner, is_open, graph.tally), starts[: parts + 1]


@kernel
def _group_starts(group: Ints) -> Array:
    starts = filled(group[-1] + 2, 0)
    for gene in range(len(group)):
        starts[group[gene] + 1] = gene + 1
    return starts
