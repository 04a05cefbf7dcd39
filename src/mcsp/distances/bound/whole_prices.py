"""Turns any prices into a proof in whole numbers, and finds the cycles and paths that were underpriced.

packing.py defines choices and holders, and docs/distances.md the cost and its two maxima.

Every matching has the same number of paths. So where some kinds of path cost more than 0, each path can be given an
allowance of 1, which only adds a constant. A component's worth is its allowance less its cost outside the maxima, and
is never negative.

Put a price of at least 0 on each link, edge and holder, and on a path of each kind in a maximum, so that

1. a choice's two edges cost together what its two holders do;
2. the two kinds of path in a maximum cost together at most 1;
3. every cycle or path that a matching could hold costs at least its worth: by its links, its edges and its kind.

Take any matching. Let W be the worth of its components, and M the sum of the two maxima. Its cost is a constant, minus
W, plus M, plus 2 for each lost circle. Let L be the price of all links, and H that of all holders, each times its room.
Let q be the price of a kind of path, n the number of such paths among the components, and s how far the settled paths
of that kind lagged behind those of the other kind in its maximum.

- The components use each link at most once, and each edge of the matching's choices once. Those choices fill each
  holder, so by (1) their edges cost H. Summing (3) over the components gives W ≤ L + H + Σ q n.
- A maximum exceeds its settled value by the larger of n − s over its two kinds, which is not negative. By (2) that is
  at least Σ q (n − s) over those two. So M ≥ M₀ + Σ q (n − s), where M₀ is the sum of the settled values.

Subtracting the second from the first, W − M ≤ L + H + Σ q s − M₀. The right side does not depend on the matching, and
lost circles only add to the cost. ∎

This module makes any prices into such a proof. It rounds them to multiples of 2⁻²⁴ and enforces (1) and (2). Then, link
by link, Dijkstra's search finds the component that falls furthest short of its worth, and the link's price is raised by
as much. The cheapest way may be inconsistent: it may use an end twice, give a gene two partners, or leave more copies
unmatched than there are to spare. No matching holds it, so a depth-first search looks for the cheapest consistent one
instead. If that takes too long, the inconsistent way is paid for, which weakens the bound and keeps it true.
"""

import numpy as np

from mcsp.distances.bound.cheapest import Scratch, cheapest_component, cheapest_cycle
from mcsp.distances.bound.consistency import is_consistent
from mcsp.distances.bound.dijkstra import no_ways
from mcsp.distances.bound.packing import UNIT, Packing
from mcsp.distances.graph import CYCLE_COST, NOBODY, Array, filled
from mcsp.runtime.arrays import Flags, Floats, Longs
from mcsp.runtime.compiled import kernel, routine

_HIGHEST_PRICE = 1024.0


@kernel
def round_prices(packing: Packing, prices: Floats) -> Array:
    """Round prices to integers, so that a choice's edges cost what its holders do and a maximum's rows at most 1."""
    first_edge = len(packing.limits)
    whole = np.empty(len(prices), np.int64)
    for row in range(len(prices)):
        whole[row] = int(min(prices[row], _HIGHEST_PRICE) * UNIT) if prices[row] > 0 else 0
    for row in range(len(packing.link)):
        whole[row] += 1  # Of two components that are equally cheap, the shorter is then found.
    for row in range(first_edge - 4, first_edge, 2):
        _divide(whole, row, min(whole[row] + whole[row + 1], UNIT))
    for choice in range(len(packing.choices)):
        paid = whole[packing.holder_rows[choice, 0]] + whole[packing.holder_rows[choice, 1]]
        _divide(whole, first_edge + 2 * choice, paid)
    return whole


@routine
def _divide(whole: Array, row: int, total: int) -> None:
    """Shift the prices of `row` and the next row equally, keeping both non-negative, so that they sum to `total`."""
    whole[row] = min(max((total + whole[row] - whole[row + 1]) // 2, 0), total)
    whole[row + 1] = total - whole[row]


@kernel
def raise_prices(
    packing: Packing, allowed: Flags, whole: Longs, first_end: int, steps: int, patience: int
) -> tuple[int, int, Array, Array, Array]:
    """End by end, raise the price of the link until no component that begins there is worth more than its price.

    At each end, up to `patience` steps go into showing that a cheap way is inconsistent and need not be paid for.
    Stops after about `steps` steps. Returns the next end, the steps taken, and the worths, sizes and concatenated rows
    of the components that set the new prices.
    """
    ends = len(packing.link)
    scratch = Scratch(no_ways(packing), no_ways(packing), filled(ends, NOBODY), np.empty((ends, 3), np.int64))
    worths, sizes, rows = filled(2 * ends, 0), filled(2 * ends, 0), np.empty(32 * ends, np.int32)
    found = used = step = 0
    end = first_end  # A cycle and a path have fewer than 8 × ends rows together.
    while end < ends and step < steps and used + 8 * ends <= len(rows):
        for is_cycle in range(2):
            excess = size = 0
            worth, is_done = -CYCLE_COST, False
            if is_cycle:
                excess, size, taken = cheapest_cycle(packing, allowed, whole, end, scratch, rows[used:])
                step += taken
                is_done = patience == 0 or is_consistent(packing, rows[used : used + size], scratch.choice_at)
            if not is_done:
                excess, worth, size, taken = cheapest_component(
                    packing, allowed, whole, end, is_cycle, patience, scratch, rows[used:]
                )
                step += taken
            if excess:
                whole[packing.link_row[end]] += excess
                worths[found], sizes[found] = worth, size
                found += 1
                used += size
        end += 1
    return end, step, worths[:found], sizes[:found], rows[:used]
