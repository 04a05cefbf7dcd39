"""The graph of two genomes, the formula of the distance, and how settling a gene shortens the graph."""

import itertools
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from mcsp.problem.genome import Genome
from mcsp.runtime.arrays import Flags, Ints, Longs
from mcsp.runtime.compiled import kernel, routine

Array = NDArray[Any]

# Terminals are negative, to tell them from ends; `~terminal` counts them from 0. The formula calls them A, B, a and b.
TELOMERE_A, TELOMERE_B, UNMATCHED_A, UNMATCHED_B = -1, -2, -3, -4
NOBODY = -1

# A tally has five entries: the terms of the formula that simply add up, then the numbers of Aa, Ba, Ab and Bb paths.
# Per pair of terminals: the entry in which a path between them counts, and by how much.
TALLY_SIZE = 5
PATH_ENTRY = np.array([[0, 0, 1, 3], [0, 0, 2, 4], [1, 2, 0, 0], [3, 4, 0, 0]])
PATH_COST = np.array([[0, -1, 1, 1], [-1, 0, 1, 1], [1, 1, 0, 1], [1, 1, 1, 0]])
CYCLE_COST = -2
LOST_CIRCLE_COST = 2  # a circular chromosome without a matched gene


class Graph(NamedTuple):
    link: Ints  # per open end: another open end, or a terminal
    group: Ints  # per gene
    circle: Ints  # per gene: one gene that stands for its circular chromosome, or NOBODY
    partner: Ints  # per gene, or NOBODY; always a maximum matching that agrees with the settled genes
    is_open: Flags
    tally: Longs  # of the cycles and paths that hold no open end


def build_graph(a: Genome, b: Genome, start: Sequence[tuple[int, int]]) -> Graph:
    """The graph with every gene open, and with `start` completed to a maximum matching."""
    records = [record for record in (*a.records, *b.records) if len(record)]
    genes = a.genes + b.genes
    numbers: dict[str, int] = {}
    group = np.array([2 * numbers.setdefault(gene.family, len(numbers)) for gene in genes], np.int32)
    genes_in_a = len(a)
    group[genes_in_a:] += 1

    pairs = np.fromiter(itertools.chain.from_iterable(start), np.int32, 2 * len(start))
    in_a, in_b = pairs[0::2], pairs[1::2] + genes_in_a
    partner = np.full(len(genes), NOBODY, np.int32)
    partner[in_a], partner[in_b] = in_b, in_a

    graph = Graph(
        link=np.empty(2 * len(genes), np.int32),
        group=group,
        circle=np.full(len(genes), NOBODY, np.int32),
        partner=partner,
        is_open=np.ones(len(genes), np.bool_),
        tally=np.zeros(TALLY_SIZE, np.int64),
    )
    _link_neighbours(
        graph,
        np.array([gene.strand < 0 for gene in genes], np.bool_),
        np.array([len(record) for record in records], np.int64),
        np.array([record.circular for record in records], np.bool_),
    )
    _complete_matching(group, partner)
    return graph


@kernel
def _link_neighbours(graph: Graph, is_reversed: Flags, lengths: Longs, circular: Flags) -> None:
    link = graph.link
    first = 0
    for record in range(len(lengths)):
        last = first + lengths[record] - 1
        for gene in range(first, last):
            right, left = 2 * gene + 1 - is_reversed[gene], 2 * gene + 2 + is_reversed[gene + 1]
            link[right], link[left] = left, right
        left, right = 2 * first + is_reversed[first], 2 * last + 1 - is_reversed[last]
        if circular[record]:
            link[right], link[left] = left, right
            for gene in range(first, last + 1):
                graph.circle[gene] = first
        else:
            link[left] = link[right] = TELOMERE_B if graph.group[first] & 1 else TELOMERE_A
        first = last + 1


@kernel
def _complete_matching(group: Ints, partner: Ints) -> None:
    first_free = filled(len(group), NOBODY)  # per family, in the second genome
    next_free = filled(len(group), NOBODY)
    for gene in range(len(group) - 1, -1, -1):
        if group[gene] & 1 and partner[gene] == NOBODY:
            next_free[gene] = first_free[group[gene] >> 1]
            first_free[group[gene] >> 1] = gene
    for gene in range(len(group)):
        other = first_free[group[gene] >> 1]
        if not group[gene] & 1 and partner[gene] == NOBODY and other != NOBODY:
            first_free[group[gene] >> 1] = next_free[other]
            partner[gene], partner[other] = other, gene


@routine
def filled(size: int, value: int) -> Array:
    """Like np.full, which takes far longer to compile."""
    array = np.empty(size, np.int32)
    for i in range(size):
        array[i] = value
    return array


@routine
def copy_into(target: Array, source: Array) -> None:
    """Like target[:] = source, which takes far longer to compile."""
    for i in range(len(source)):
        target[i] = source[i]


@routine
def cost_of(tally: Array) -> int:
    return tally[0] + max(tally[1], tally[2]) + max(tally[3], tally[4])


@routine
def unmatched_terminal(group: int) -> int:
    return UNMATCHED_B if group & 1 else UNMATCHED_A


@routine
def swap_partners(partner: Array, gene: int, other: int) -> None:
    """Match two genes, and their former partners with each other."""
    of_gene, of_other = partner[gene], partner[other]
    if of_gene != NOBODY:
        partner[of_gene] = of_other
    if of_other != NOBODY:
        partner[of_other] = of_gene
    partner[gene], partner[other] = other, gene


@routine
def join(link: Array, tally: Array, one: int, other: int) -> None:
    """Link two ends, or an end and a terminal. Two terminals finish a path, which is added to the tally."""
    if one >= 0:
        link[one] = other
    if other >= 0:
        link[other] = one
    if one < 0 and other < 0:
        tally[PATH_ENTRY[~one, ~other]] += PATH_COST[~one, ~other]
