"""Links the intervals that chains map onto each other. The connected groups are families."""

import numpy as np

from mcsp.homology.segments.chains import Chains, count_up_to
from mcsp.homology.segments.cuts import Records
from mcsp.problem.union_find import find_root
from mcsp.runtime.arrays import Longs, Table
from mcsp.runtime.compiled import kernel, routine

_BRIDGED = 0.4  # The weight of a base in a chain's gap: under a half, so that a gap alone links nothing.
_NONE = -1
_root = routine(find_root)


def connect(
    records: Records, chains: Chains, record: np.ndarray, start: np.ndarray, end: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """Per interval, the family that these chains put it in, and its strand."""
    roots = np.arange(2 * len(start))
    _join(_links(records, chains, record, start, end), roots)
    return roots[::2] >> 1, 1 - 2 * (roots[::2] & 1)


def _links(records: Records, chains: Chains, record: np.ndarray, start: np.ndarray, end: np.ndarray) -> np.ndarray:
    """Rows (interval, interval, strand) where chains map half of the longer onto the other. Best chains first."""
    # Cells between borders belong to one interval, or to none. A circle's last interval has a second at its origin.
    wraps = np.flatnonzero(end > records.end[record])
    borders = np.concatenate([[0], start, records.start[record[wraps]], records.end])
    owners = np.concatenate([[_NONE], np.arange(len(start)), wraps, np.full(len(records.end), _NONE)])
    order = np.argsort(borders)
    keys, bases = _overlaps(chains, np.append(borders[order], records.border[-1]), owners[order], len(start))
    keys, earliest, which = np.unique(keys, return_index=True, return_inverse=True)
    first, second = np.divmod(keys // 2, len(start))
    linked = 2 * np.bincount(which, bases, len(keys)) >= np.maximum((end - start)[first], (end - start)[second])
    return np.column_stack([first, second, 1 - 2 * (keys % 2)])[linked][np.argsort(earliest[linked])]


@kernel
def _overlaps(chains: Chains, borders: Longs, owners: Longs, intervals: int) -> tuple[np.ndarray, np.ndarray]:
    """Walk each chain across the borders. Returns keys that encode two intervals and a strand, and the bases mapped."""
    keys, bases = [np.int64(0) for _ in range(0)], [0.0 for _ in range(0)]
    for chain in range(len(chains.score)):
        for knot in range(chains.first[chain], chains.first[chain + 1] - 1):
            a, b = chains.knots[knot, 0], chains.knots[knot, 1]
            left = min(chains.knots[knot + 1, 0] - a, chains.knots[knot + 1, 1] - b)
            while left > 0:
                cell, other = count_up_to(borders, a) - 1, count_up_to(borders, b if b > 0 else -b - 1) - 1
                step = min(left, borders[cell + 1] - a, borders[other + 1] - b if b > 0 else -b - borders[other])
                if owners[cell] != _NONE and owners[other] != _NONE:
                    key = 2 * (owners[cell] * intervals + owners[other]) + (b < 0)
                    if not keys or keys[-1] != key:
                        keys.append(key)
                        bases.append(0.0)
                    bases[-1] += step * (_BRIDGED if knot % 2 else 1)
                a, b, left = a + step, b + step, left - step
    return np.array(keys), np.array(bases)


@kernel
def _join(links: Table[Longs], parent: Longs) -> None:
    """Union-find on strands, where 2i and 2i + 1 are the strands of interval i. Each ends up pointing to its root.

    Where links disagree about a strand, as in a palindrome, the first holds.
    """
    for link in range(len(links)):
        one, other = _root(parent, 2 * links[link, 0]), _root(parent, 2 * links[link, 1] + (links[link, 2] < 0))
        if one >> 1 != other >> 1:
            parent[max(one, other)], parent[max(one, other) ^ 1] = min(one, other), min(one, other) ^ 1
    for strand in range(len(parent)):
        parent[strand] = _root(parent, strand)
