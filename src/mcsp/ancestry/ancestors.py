"""Orders for the inner nodes of a tree, with as few DCJ operations over all branches as the search can find."""

from collections import defaultdict
from collections.abc import Iterator

import numpy as np

from mcsp.ancestry.clades import Clades, Contracted, renumbered
from mcsp.ancestry.distances import distances
from mcsp.ancestry.orders import UNKNOWN, adjacencies_in, completed, count_chromosomes
from mcsp.ancestry.search import Search, first_guess
from mcsp.problem.union_find import find_root

_PATIENCE = 12  # rounds without a gain


class Ancestors:
    """`orders` has a complete order for each node. A genome's is the completion that is nearest to its parent."""

    def __init__(self, clades: Clades) -> None:
        self._clades, self._tree = clades, clades.tree
        known = clades.known[0]
        self.orders = np.tile(np.where(known == UNKNOWN, np.arange(len(known)), known), (len(clades.known), 1))
        self.orders = self.orders.astype(np.int32)
        is_found = np.zeros(self.orders.shape, np.bool_)
        for ends, tree in self._parts(clades.known[self._tree.leaves]):
            search = Search(tree, first_guess(tree))
            search.improve(min(_PATIENCE, len(ends) // 2), least=1)
            inner = np.ix_(tree.nodes[tree.is_inner], ends)
            self.orders[inner], is_found[inner] = ends[search.orders[tree.is_inner]], True
        self._complete(is_found)

    def _parts(self, orders: np.ndarray) -> Iterator[tuple[np.ndarray, Contracted]]:
        """The sets of ends that these orders connect, and in which genomes differ; each with its contracted tree."""
        roots, parts = list(range(orders.shape[1])), defaultdict(list)
        for x, y in adjacencies_in(orders).tolist():
            roots[find_root(roots, x)] = find_root(roots, y)
        for end in range(len(roots)):
            parts[find_root(roots, end)].append(end)
        for ends in map(np.array, parts.values()):
            if self._clades.varies[0, ends].any():
                yield ends, self._clades.contracted(ends)

    def _complete(self, is_found: np.ndarray) -> None:
        """Give each node what the search did not: its clade's adjacencies, and otherwise its parent's."""
        for node, parent in enumerate(self._tree.parents[1:], 1):
            known = np.where(is_found[node], self.orders[node], self._clades.known[node])
            self.orders[node] = completed(known, self.orders[parent])
        self.orders[0] = self.orders[self._tree.main_clade]

    def operations(self) -> int:
        pairs = zip(self.orders[1:], self._tree.parents[1:], strict=True)
        return sum(int(distances(order[None], self.orders[parent, None])[0, 0]) for order, parent in pairs)

    def _most_chromosomes(self) -> np.ndarray:
        """Per node, the most chromosomes that a genome below it has."""
        most = np.zeros(len(self.orders), np.int64)
        most[self._tree.leaves] = sum(count_chromosomes(self.orders[self._tree.leaves]))
        for node in range(len(most) - 1, 0, -1):
            most[self._tree.parents[node]] = max(most[self._tree.parents[node]], most[node])
        return most

    def extra_circles(self) -> np.ndarray:
        """Per node, the circles that it has beyond the chromosomes of any genome below it."""
        return _extra_circles(self.orders, self._most_chromosomes())

    def polish(self, bound: int, patience=12) -> None:
        """Search on whole genomes, where an operation may join two parts, and where extra circles show."""
        tree, most = self._clades.contracted(np.arange(self.orders.shape[1])), self._most_chromosomes()
        orders = np.where(tree.is_inner[:, None], self.orders[tree.nodes], tree.orders)
        search = Search(tree, orders, lambda node, candidates: _extra_circles(candidates, most[tree.nodes[node]]))
        search.improve(patience, bound)
        self.work = search.work
        is_found = np.zeros(self.orders.shape, np.bool_)
        self.orders[tree.nodes], is_found[tree.nodes[tree.is_inner]] = search.orders, True
        self._complete(is_found)

    def doubts(self) -> np.ndarray:
        """Per node and end, whether a history that is as short, and that the search can see, gives it another partner."""
        doubts = np.zeros(self.orders.shape, np.bool_)
        for ends, tree in self._parts(self.orders):
            own = np.ix_(tree.nodes, ends)
            orders = np.where(tree.is_inner[:, None], renumbered(self.orders[own], ends), tree.orders)
            doubts[own] = Search(tree, orders).doubts()
        return doubts


def _extra_circles(orders: np.ndarray, most_chromosomes: np.ndarray) -> np.ndarray:
    lines, circles = count_chromosomes(orders)
    return np.asarray(np.clip(lines + circles - most_chromosomes, 0, circles))
