"""Lower bounds on the operations of any history on a tree."""

import math
from typing import NamedTuple

import numpy as np
from scipy import sparse
from scipy.optimize import LinearConstraint, milp

from mcsp.ancestry.clades import Clades, Contracted
from mcsp.ancestry.dcj import distances
from mcsp.ancestry.orders import UNKNOWN

_COMPARISONS, _FEWEST_NEIGHBOURS = 300_000_000, 30  # of ends, for all distances; and the leaves compared with each
_MOST_ROUNDS, _MOST_NODES = 30, 200  # of adding paths; and of the solver's branching
_ROUNDING = 1e-6


class Bound(NamedTuple):
    value: int
    paths: list[list[int]]  # two nodes, and the distance between their clades


def find_bound(clades: Clades, total: int) -> Bound:
    """The work ends early if a bound reaches `total`, the operations of a known history."""
    tree = clades.contracted(np.arange(clades.known.shape[1]))
    by_ends = math.ceil(_changes_of_partner(tree) / 4)  # An operation changes the partners of at most four ends.
    by_paths, paths = _by_paths(tree, total) if by_ends < total else (0, [])
    return Bound(max(by_ends, by_paths), paths)


def _changes_of_partner(tree: Contracted) -> int:
    """The fewest changes on the tree, summed over the ends, by Hartigan's form of Fitch's rule."""
    leaves = tree.orders[~tree.is_inner]
    rows = [np.unique(column[column != UNKNOWN]) for column in leaves.T]
    varying = [(end, own) for end, own in enumerate(rows) if len(own) > 1]
    if not varying:
        return 0
    counts = [len(own) for _, own in varying]
    ends, partners = np.repeat([end for end, _ in varying], counts), np.concatenate([own for _, own in varying])
    firsts, votes, changes = np.cumsum([0, *counts[:-1]]), dict[int, np.ndarray](), 0
    for node in range(len(tree.parents) - 1, -1, -1):
        if tree.is_inner[node]:
            most = np.maximum.reduceat(votes[node], firsts)
            is_best = votes.pop(node) == np.repeat(most, counts)
            changes -= int(most.sum())
        else:
            is_best = (tree.orders[node, ends] == partners) | (tree.orders[node, ends] == UNKNOWN)
        votes[tree.parents[node]] = votes.get(tree.parents[node], 0) + is_best.astype(np.int32)
    return changes + len(varying) * (len(tree.parents) - 1)


def _by_paths(tree: Contracted, total: int) -> tuple[int, list[list[int]]]:
    """The least sum of whole branch lengths under which no two leaves are closer than their distance.

    The variables are the nodes' depths. A path gets its row only once it is too short.
    """
    leaves, count = np.flatnonzero(~tree.is_inner), len(tree.parents)
    ahead, forks, apart = _pairs(tree, leaves)
    branches = _matrix(np.stack([np.arange(1, count), tree.parents[1:]], axis=1), [1, -1], count)
    depths, is_taken, is_whole = np.zeros(count), np.zeros(apart.shape, np.bool_), False
    bound, paths = 0, np.empty((0, 3), np.int64)
    for _ in range(_MOST_ROUNDS):
        lack = apart - (depths[leaves, None] + depths[ahead] - 2 * depths[forks])
        short = np.flatnonzero(lack.max(axis=1) > _ROUNDING)
        if bound >= total or (is_whole and not len(short)):
            break
        is_whole |= not len(short)
        is_taken[short, lack[short].argmax(axis=1)] = True
        rows = np.stack([leaves[is_taken.nonzero()[0]], ahead[is_taken], forks[is_taken]], axis=1)
        limits = [LinearConstraint(branches, 0), LinearConstraint(_matrix(rows, [1, 1, -2], count), apart[is_taken])]
        settings = {"node_limit": _MOST_NODES, "mip_rel_gap": 0}
        solved = milp(branches.sum(axis=0), constraints=limits, integrality=is_whole, options=settings)
        if not solved.success:
            break
        depths = solved.x
        if solved.fun - _ROUNDING > bound:
            bound = math.ceil(solved.fun - _ROUNDING)
            paths = np.column_stack([tree.nodes[rows[:, :2]], apart[is_taken]])
    return bound, paths.tolist()


def _pairs(tree: Contracted, leaves: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Per leaf: those that follow it round the tree, as many as time allows; the forks between; and the distances."""
    count, orders = len(leaves), np.tile(tree.orders[leaves], (2, 1))
    width = min(count - 1, max(_FEWEST_NEIGHBOURS, _COMPARISONS // (count * orders.shape[1])))
    here = np.arange(count)[:, None]
    there = (here + np.arange(1, width + 1)) % count
    # In preorder, two leaves fork at the first of the forks of all neighbouring leaves between them.
    next_forks = np.array(tree.parents)[leaves[:-1] + 1]
    forks = np.empty((count, width), np.int64)
    for i in range(count):
        before, after = np.minimum.accumulate(next_forks[:i][::-1])[::-1], np.minimum.accumulate(next_forks[i:])
        forks[i] = np.concatenate([after, before])[:width]
    apart = np.concatenate([distances(orders[i, None], orders[i + 1 : i + 1 + width]) for i in range(count)])
    return leaves[there], forks, apart


def _matrix(columns: np.ndarray, weights: list[int], width: int) -> sparse.csr_array:
    """A matrix in which each row has these weights in its own columns."""
    rows = np.repeat(np.arange(len(columns)), len(weights))
    return sparse.csr_array((np.tile(weights, len(columns)), (rows, columns.ravel())), (len(columns), width))
