"""What the genomes below each node have in common, and the smaller trees that follow from it."""

from typing import NamedTuple

import numpy as np

from mcsp.ancestry.orders import UNKNOWN, contradicts
from mcsp.ancestry.tree import Tree


class Contracted(NamedTuple):
    """A tree in preorder, whose leaves are the largest clades in which no two genomes contradict each other.

    Its shortest history is as short as the whole tree's.
    """

    nodes: np.ndarray  # as the whole tree numbers them
    parents: list[int]
    is_inner: np.ndarray
    orders: np.ndarray  # A leaf has all the adjacencies of its clade. An inner node has none.


class Clades:
    def __init__(self, tree: Tree, genomes: np.ndarray) -> None:
        """`genomes` has the order of each leaf."""
        self.tree, self._parents = tree, np.array(tree.parents)
        # Per node and end: a partner that the end has below the node, and whether it has several.
        self.known = np.full((len(tree.parents), genomes.shape[1]), UNKNOWN, np.int32)
        self.varies = np.zeros(self.known.shape, np.bool_)
        self.known[tree.leaves] = genomes
        for node in range(len(tree.parents) - 1, 0, -1):
            parent = tree.parents[node]
            self.varies[parent] |= self.varies[node] | contradicts(self.known[parent], self.known[node])
            np.maximum(self.known[parent], self.known[node], out=self.known[parent])

    def contracted(self, ends: np.ndarray) -> Contracted:
        """The tree for some ends, which must include their partners. They are numbered anew, from 0."""
        is_inner = np.asarray(self.varies[:, ends].any(axis=1))
        nodes = np.flatnonzero(is_inner[self._parents] | (self._parents < 0))
        orders = renumbered(self.known[np.ix_(nodes, ends)], ends)
        orders[is_inner[nodes]] = UNKNOWN
        parents = [-1, *np.searchsorted(nodes, self._parents[nodes[1:]]).tolist()]
        return Contracted(nodes, parents, is_inner[nodes], orders)


def renumbered(partners: np.ndarray, ends: np.ndarray) -> np.ndarray:
    """The partners by their places among these sorted ends."""
    return np.where(partners == UNKNOWN, UNKNOWN, np.searchsorted(ends, partners)).astype(np.int32)
