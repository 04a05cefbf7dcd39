"""A lower bound in linear time, from counting the links that short cycles and paths could use.

Call a link inner if it joins two open ends. Once no safe match is left, a cycle has at least two. Charge each inner
link −⅔, and each cycle of two links another −⅔; then no cycle costs less than it is charged. Such a cycle needs two
links that join the same kinds of ends (family, and head or tail) in opposite genomes, and counting these limits their
number.

Charge a terminal a or b at most ⅓, and A or B at most −⅙. Then no path with an inner link costs less than it is
charged. For the other paths, charge a terminal no more than half the cost of any path that its own link could finish at
once. The maxima are taken as they stand, since they only grow, and circles count once they are surely lost. The sum of
all charges is a bound, found in linear time.
"""

from mcsp.distances.graph import (
    LOST_CIRCLE_COST,
    NOBODY,
    PATH_COST,
    PATH_ENTRY,
    TELOMERE_B,
    Graph,
    cost_of,
    filled,
    unmatched_terminal,
)
from mcsp.runtime.arrays import Ints
from mcsp.runtime.compiled import kernel, routine

_UNIT = 6  # Costs are counted in sixths here.


@routine
def _share(terminal: int, facing: int) -> int:
    """A terminal's charge, in sixths. `facing` is a bit mask of the terminals that one more edge can join it to."""
    share = -1 if terminal >= TELOMERE_B else 2
    for other in range(4):
        if facing >> other & 1:
            cost = PATH_COST[~terminal, other] if PATH_ENTRY[~terminal, other] == 0 else 0
            share = min(share, cost * _UNIT // 2)
    return share


@routine
def _lost_circles(graph: Graph) -> int:
    _, _, circle, partner, is_open, _ = graph
    may_match = filled(len(circle), 0)
    for gene in range(len(circle)):
        if circle[gene] != NOBODY and (is_open[gene] or partner[gene] != NOBODY):
            may_match[circle[gene]] = 1
    lost = 0
    for gene in range(len(circle)):
        if circle[gene] == gene and not may_match[gene]:
            lost += 1
    return lost


@kernel
def counting_bound(graph: Graph, starts: Ints) -> int:
    """A lower bound on the cost of a part that has no safe match left. Exact if no gene is open."""
    link, group, _, _, is_open, tally = graph
    sixths = _UNIT * (cost_of(tally) + LOST_CIRCLE_COST * _lost_circles(graph))
    leading_to = filled(2 * len(starts), 0)  # per group and side of a gene: links that lead there
    terminals = filled(2, 0)  # per genome, a bit mask of the terminals that the current family's ends are linked to
    for in_a in range(0, len(starts) - 1, 2):
        first, stop = starts[in_a], starts[in_a + 2]
        for side in range(2):
            terminals[0] = terminals[1] = surplus = 0
            for gene in range(first, stop):
                if not is_open[gene]:
                    continue
                genome, far = group[gene] & 1, link[2 * gene + side]
                surplus += 1 - 2 * genome
                if far < 0:
                    terminals[genome] |= 1 << ~far
                    continue
                sixths -= 2
                kind = 2 * group[far >> 1] + (far & 1)
                if genome == 0:
                    leading_to[kind] += 1
                elif leading_to[kind ^ 2]:  # The two links could form a cycle.
                    leading_to[kind ^ 2] -= 1
                    sixths -= 2

            richer = 0 if surplus > 0 else 1
            unmatched = unmatched_terminal(richer)
            sixths += abs(surplus) * _share(unmatched, terminals[richer])
            for gene in range(first, stop):
                if not is_open[gene]:
                    continue
                genome, far = group[gene] & 1, link[2 * gene + side]
                if far >= 0:
                    leading_to[2 * group[far >> 1] + (far & 1)] = 0
                elif surplus and genome == richer:
                    sixths += _share(far, terminals[1 - genome] | 1 << ~unmatched)
                else:
                    sixths += _share(far, terminals[1 - genome])
    return -(-sixths // _UNIT)
