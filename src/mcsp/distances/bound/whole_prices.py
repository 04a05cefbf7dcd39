"""Turns any prices into a proof in whole numbers, and finds the cycles and paths that were underpriced."""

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
