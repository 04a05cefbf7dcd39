"""DCJ operations and distances, on orders of blocks whose adjacencies may be partly unknown, as in `orders.py`."""

import numpy as np

from mcsp.runtime.arrays import Integer, Ints, Longs, Table
from mcsp.runtime.compiled import kernel, routine


@routine
def join(orders: Table[Ints], row: Integer, x: Integer, y: Integer) -> None:
    """Make two ends of a complete order partners, by one operation."""
    p, q = orders[row, x], orders[row, y]
    if x == y:
        orders[row, p] = p
    elif p != x or q != y:
        p, q = (q if p == x else p), (p if q == y else q)
        orders[row, p], orders[row, q] = q, p
    orders[row, x], orders[row, y] = y, x


@routine
def cost_through(a: Table[Ints], i: int, b: Table[Ints], j: int, start: int, seen: Longs, stamp: int) -> int:
    """The operations for the path or cycle through an end, unless `seen` has its stamp already.

    They are half its ends; but one less for a cycle, and for a path that one of the orders may close.
    """
    if seen[start] == stamp or a[i, start] == b[j, start]:
        return 0
    seen[start], size, may_close = stamp, 1, True
    for first in range(2):
        end, in_b = start, first
        while True:
            other = b[j, end] if in_b else a[i, end]
            if other < 0 or seen[other] == stamp:
                may_close = may_close and other != end
                break
            seen[other], size, end, in_b = stamp, size + 1, other, 1 - in_b
    return size // 2 - (may_close and size % 2 == 0)


def distances(a: np.ndarray, b: np.ndarray) -> np.ndarray:
    """Per order of `a` and of `b`, the fewest operations between any two completions of them."""
    table = np.empty((len(a), len(b)), np.int32)
    _fill_distances(np.ascontiguousarray(a, np.int32), np.ascontiguousarray(b, np.int32), table)
    return table


@kernel
def _fill_distances(a: Table[Ints], b: Table[Ints], table: Table[Ints]) -> None:
    varying, count = np.empty(a.shape[1], np.int64), 0
    for end in range(a.shape[1]):
        varies = False
        for i in range(1, len(a)):
            varies = varies or a[i, end] != a[0, end]
        for j in range(len(b)):
            varies = varies or b[j, end] != a[0, end]
        varying[count] = end
        count += varies
    seen = np.zeros(a.shape[1], np.int64)
    for i in range(len(a)):
        for j in range(len(b)):
            total = 0
            for k in range(count):
                total += cost_through(a, i, b, j, varying[k], seen, i * len(b) + j + 1)
            table[i, j] = total
