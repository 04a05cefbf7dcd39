"""Settles the genes that can be decided without losing the optimum: safe matches, last copies and surplus copies.

If a link joins like ends of two copies, g and h, matching them loses nothing. In any matching without that pair, swap
partners: g takes h, and their former partners g2 and h2 take each other. If one of these is missing, the other becomes
unmatched; think of its ends as having edges to terminals. The swap cuts and rejoins two edges at the heads, and two at
the tails. At the link, this closes a new cycle and leaves the kinds of the paths alone, which lowers the cost by 2. It
remains to show that the other rejoining adds at most 2.

Choose one side of each maximum. That gives four sums in which each path costs −1, 0 or 1, and the cost is the largest.
If the two edges lie in one component, or one in a cycle, at most one cycle is lost and the paths keep their kinds.
Otherwise two paths exchange terminals, and the new ones cost at most 2. To rise by more, the old ones must be AB and
some xy that costs less than 1, and Ax and By must cost 1 each, or xy be AB too. Two AB paths cannot become dearer than
AA and BB, at 0. And each of a and b is charged beside only one of A and B, so xy would be ab, which costs 1.

The swap may also lose a circle, for 2 more, if g was unmatched and the partner of h was the last matched gene of a
circle. But then the paths through h ended in a on that circle. Beside the new cycle, either a second one closes, or two
paths xa and ya become xy and aa. In none of the four sums does xy cost more than xa and ya together, so the cycle pays
for the circle. ∎
"""

from mcsp.distances.graph import CYCLE_COST, NOBODY, Graph, filled, join, swap_partners, unmatched_terminal
from mcsp.runtime.arrays import Integer
from mcsp.runtime.compiled import kernel


@kernel
def settle(graph: Graph, chosen: Integer) -> None:
    """Settle `chosen` with its partner, unless it is NOBODY, then every gene that is safe. Takes linear time."""
    link, group, _, partner, is_open, tally = graph
    genes = len(group)
    open_copies = filled(2 * genes, 0)  # per group
    last_copy = filled(genes, NOBODY)  # per family
    previous_copy = filled(genes, NOBODY)
    pending = filled(4 * genes + 1, 0)  # a stack: a gene is pushed at first and with its family; settling adds two
    count = 0
    for gene in range(genes):
        if is_open[gene]:
            open_copies[group[gene]] += 1
            previous_copy[gene] = last_copy[group[gene] >> 1]
            last_copy[group[gene] >> 1] = gene
            pending[count] = gene
            count += 1
    if chosen != NOBODY:
        pending[count] = chosen
        count += 1

    while count:
        count -= 1
        gene = pending[count]
        if not is_open[gene]:
            continue
        ours, theirs = group[gene], group[gene] ^ 1
        if not (gene == chosen or open_copies[theirs] == 0 or open_copies[ours] == open_copies[theirs] == 1):
            safe = NOBODY
            for end in range(2 * gene, 2 * gene + 2):
                if link[end] >= 0 and link[end] & 1 == end & 1 and group[link[end] >> 1] == theirs:
                    safe = link[end] >> 1
            if safe == NOBODY:
                continue
            swap_partners(partner, gene, safe)

        other = partner[gene]
        for side in range(2):
            end, other_end = 2 * gene + side, 2 * other + side
            if other != NOBODY and link[end] == other_end:
                tally[0] += CYCLE_COST
                continue
            beyond = unmatched_terminal(ours) if other == NOBODY else link[other_end]
            join(link, tally, link[end], beyond)
            if link[end] >= 0 and beyond >= 0:
                pending[count] = beyond >> 1
                count += 1
        is_open[gene] = False
        open_copies[ours] -= 1
        if other == NOBODY:
            continue

        is_open[other] = False
        open_copies[theirs] -= 1
        if open_copies[ours] == open_copies[theirs] == 1 or min(open_copies[ours], open_copies[theirs]) == 0:
            copy = last_copy[ours >> 1]
            while copy != NOBODY:
                if is_open[copy]:
                    pending[count] = copy
                    count += 1
                copy = previous_copy[copy]
