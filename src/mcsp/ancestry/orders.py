"""Orders of blocks as arrays, which hold the partner of each end.

Block i has the ends 2i and 2i + 1, from left to right. A chromosome's end is its own partner. A genome's order has
UNKNOWN at the end of a contig; an ancestor's is complete.
"""

import numpy as np

from mcsp.ancestry.dcj import distances, join
from mcsp.events.graph import follow
from mcsp.problem.adjacencies import Chromosomes

UNKNOWN = -1


def contradicts(one: np.ndarray, other: np.ndarray) -> np.ndarray:
    """Per end, whether both orders know its partner, and differ in it."""
    return np.asarray((one != other) & (one != UNKNOWN) & (other != UNKNOWN))


def completed(order: np.ndarray, ancestor: np.ndarray) -> np.ndarray:
    """The complete order that agrees with this one and is nearest to the ancestor."""
    result = ancestor.copy()
    ends = np.flatnonzero(contradicts(order, ancestor)).tolist()
    for end in sorted(ends, key=lambda end: order[end] == end):  # A join may free a chromosome's end for nothing.
        if result[end] != order[end]:
            join(result[None], 0, end, order[end])
    return result


def adjacencies_in(orders: np.ndarray) -> np.ndarray:
    """Each adjacency or chromosome end that some order has, as a row of two ends with the lower first."""
    width, codes = orders.shape[1], list[np.ndarray]()
    for order in orders:
        ends = np.flatnonzero((order >= np.arange(width)) & ((order != orders[0]) if codes else True))
        codes.append(ends * width + order[ends])
    return np.stack(np.divmod(np.unique(np.concatenate(codes)), width), axis=1)


def presence(orders: np.ndarray, adjacencies: np.ndarray) -> np.ndarray:
    """Per order and adjacency: 1 if the order has it, −1 if it has another at either end, and else 0."""
    x, y = adjacencies.T
    is_known = (orders[:, x] != UNKNOWN) | (orders[:, y] != UNKNOWN)
    return np.where(orders[:, x] == y, np.int8(1), -is_known.astype(np.int8))


def signed_ends(numbers: np.ndarray) -> np.ndarray:
    """From each block's signed number, its ends as scenarios name them: −b where block b starts, and then +b."""
    return np.stack([-numbers, numbers], axis=1).ravel()


def chromosomes(order: np.ndarray, names: np.ndarray) -> Chromosomes:
    """The order as lines and circles of signed blocks. `names` is from `signed_ends`."""
    ends = np.flatnonzero((order != UNKNOWN) & (order != np.arange(len(order))))
    partners = dict(zip(names[ends].tolist(), names[order[ends]].tolist(), strict=True))
    return list(follow(partners, (end for block in range(1, len(order) // 2 + 1) for end in (-block, block))))


def count_chromosomes(orders: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Per complete order, its numbers of lines and of circles."""
    ends = np.arange(orders.shape[1])
    lines = (orders == ends).sum(axis=1) // 2
    # Closing every block to a circle of its own takes one operation per block, less one for each circle.
    return lines, len(ends) // 2 - distances(orders, (ends ^ 1)[None])[:, 0]
