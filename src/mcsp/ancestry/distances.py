"""The DCJ distance between orders of blocks whose adjacencies may be partly unknown. `orders.py` has their form."""

import numpy as np

from mcsp.runtime.arrays import Ints, Table
from mcsp.runtime.compiled import kernel


def distances(a: np.ndarray, b: np.ndarray) -> np.ndarray:
    """Per order of `a` and of `b`, the fewest operations between any two completions of them."""
    table = np.empty((len(a), len(b)), np.int32)
    _fill_distances(np.ascontiguousarray(a, np.int32), np.ascontiguousarray(b, np.int32), table)
    return table


@kernel
def _fill_distances(a: Table[Ints], b: Table[Ints], table: Table[Ints]) -> None:
    """A path or cycle costs half its ends. A cycle costs one less, and so does a path that one order may close."""
    varying, count = np.empty(a.shape[1], np.int32), 0
    for end in range(a.shape[1]):
        varies = False
        for i in range(1, len(a)):
            varies = varies or a[i, end] != a[0, end]
        for j in range(len(b)):
            varies = varies or b[j, end] != a[0, end]
        varying[count] = end
        count += varies
    seen, stamp = np.zeros(a.shape[1], np.int64), 0
    for i in range(len(a)):
        for j in range(len(b)):
            stamp, total = stamp + 1, 0
            for start in varying[:count]:
                if seen[start] == stamp or a[i, start] == b[j, start]:
                    continue
                seen[start], size, may_close = stamp, 1, True
                for first in range(2):
                    end, in_b = start, first
                    while True:
                        other = b[j, end] if in_b else a[i, end]
                        if other < 0 or seen[other] == stamp:
                            may_close = may_close and other != end
                            break
                        seen[other], size, end, in_b = stamp, size + 1, other, 1 - in_b
                total += size // 2 - (may_close and size % 2 == 0)
            table[i, j] = total
