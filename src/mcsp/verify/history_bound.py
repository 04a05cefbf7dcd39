"""Recomputes the two lower bounds of a history. It shares nothing with the code that finds them.

Nodes are in preorder. `known` has a row for each, which is indexed by signed ends and holds their partners: 0 at the
end of a chromosome, and UNKNOWN at the end of a contig and throughout an inner node.
"""

import math
from collections.abc import Sequence

import numpy as np

from mcsp.errors import NotValidError

UNKNOWN = np.iinfo(np.int32).min
_SECONDS, _ROUNDING = 600, 1e-6


def bound_by_ends(parents: Sequence[int], known: np.ndarray) -> int:
    """How often ends must change their partners, by Sankoff's programme."""
    choices = [(end, own) for end, column in enumerate(known.T) if len(own := set(column.tolist()) - {UNKNOWN}) > 1]
    if not choices:
        return 0
    ends, partners = np.array([(end, partner) for end, own in choices for partner in own]).T
    _, firsts, end_of = np.unique(ends, return_index=True, return_inverse=True)
    below: dict[int, np.ndarray] = {}
    for node in range(len(parents) - 1, 0, -1):
        given = known[node, ends]
        cost = below.pop(node, 0) + ((given != UNKNOWN) & (given != partners)) * len(parents)
        with_change = np.minimum.reduceat(cost, firsts)[end_of] + 1
        below[parents[node]] = below.get(parents[node], 0) + np.minimum(cost, with_change)
    return int(np.minimum.reduceat(below[0], firsts).sum())


def bound_by_paths(parents: Sequence[int], known: np.ndarray, paths: Sequence[Sequence[int]], enough: int) -> int:
    """The least sum of whole branch lengths that keeps the two clades of each path as far apart as their orders.

    If fractional lengths already give `enough`, that is returned.
    """
    from scipy.optimize import LinearConstraint, milp
    from scipy.sparse import lil_array

    stops = list(range(1, len(parents) + 1))  # A clade is the nodes from its root up to its stop.
    for node in range(len(parents) - 1, 0, -1):
        stops[parents[node]] = max(stops[parents[node]], stops[node])
    orders, reached = {}, 1
    for node in sorted({node for path in paths for node in path[:2]}):
        clade = known[node : stops[node]]
        orders[node] = clade.max(axis=0)
        if node < reached or ((clade != UNKNOWN) & (clade != orders[node])).any():
            raise NotValidError(f"In the bound, clade {node} lies in another, or its genomes contradict each other.")
        reached = stops[node]
    # A variable is a node's depth. The first rows say that no branch is shorter than 0.
    matrix, least = lil_array((len(parents) + len(paths), len(parents))), [0] * len(parents)
    for node, parent in enumerate(parents[1:], 1):
        matrix[node, node], matrix[node, parent] = 1, -1
    costs = matrix.tocsr().sum(axis=0)
    for row, (one, other, _) in enumerate(paths, len(parents)):
        fork = min(one, other)
        while stops[fork] <= max(one, other):
            fork = parents[fork]
        matrix[row, one], matrix[row, other], matrix[row, fork] = 1, 1, -2
        least.append(_distance(orders[one], orders[other]))
    limits, settings = LinearConstraint(matrix.tocsr(), least), {"mip_rel_gap": 0, "time_limit": _SECONDS}
    if (bound := math.ceil(milp(costs, constraints=limits).fun - _ROUNDING)) >= enough:
        return bound
    whole = milp(costs, constraints=limits, integrality=1, options=settings)
    return math.ceil((whole.mip_dual_bound or bound) - _ROUNDING)


def _distance(one: np.ndarray, other: np.ndarray) -> int:
    """The fewest operations between any completions of two orders, summed over their paths and cycles."""
    unseen, total = {end - len(one) * (2 * end > len(one)) for end in np.flatnonzero(one != other).tolist()}, 0
    while unseen:
        ends = [unseen.pop()]
        for end in ends:
            ends += (linked := {int(one[end]), int(other[end])} & unseen)
            unseen -= linked
        partners = [one[ends].tolist(), other[ends].tolist()]
        fewer, more = sorted(sum(partner not in (0, UNKNOWN) for partner in own) // 2 for own in partners)
        total += more - 1 if 2 * fewer == len(ends) else more if any(0 in own for own in partners) else fewer
    return total
