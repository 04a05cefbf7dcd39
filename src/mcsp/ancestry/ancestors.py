"""Orders for the inner nodes of a tree, with as few DCJ operations over all branches as the search can find."""

from collections import defaultdict
from collections.abc import Iterator

import numpy as np

from mcsp.ancestry.clades import Clades, Contracted, renumbered
from mcsp.ancestry.dcj import distances
from mcsp.ancestry.orders import UNKNOWN, adjacencies_in, completed, count_chromosomes
from mcsp.ancestry.search import Faults, Search, first_guess
from mcsp.problem.union_find import find_root

_PATIENCE = 12  # rounds without a gain
_MOVES_PER_END, _MOST_MOVES = 5000, 50_000_000  # of annealing: for each end of each node, and in all
_SMALL = 20_000  # ends of all nodes, up to which whole genomes are annealed

Part = tuple[np.ndarray, Contracted]  # some ends, and their tree


class Ancestors:
    """`orders` has a complete order for each node. A genome's is the completion that is nearest to its parent."""

    def __init__(self, clades: Clades) -> None:
        self._clades, self._tree = clades, clades.tree
        known, self._ends = clades.known[0], np.arange(clades.known.shape[1], dtype=np.int32)
        self.orders = np.tile(np.where(known == UNKNOWN, self._ends, known), (len(clades.known), 1))
        parts = list(self._parts(clades.known[self._tree.leaves]))
        for ends, tree in parts:
            search = Search(tree, first_guess(tree))
            search.improve(min(_PATIENCE, len(ends) // 2), least=1)
            self.orders[np.ix_(tree.nodes[tree.is_inner], ends)] = ends[search.orders[tree.is_inner]]
        self._complete(parts)

    def polish(self, bound: int) -> None:
        """Anneal, unless the bound is reached. Then prefer the history with the fewest extra circles."""
        whole = [(self._ends, self._clades.contracted(self._ends))]
        if self.operations() > bound:
            parts = whole if whole[0][1].orders.size <= _SMALL else list(self._parts(self.orders))
            moves = min(_MOVES_PER_END, _MOST_MOVES // sum(tree.orders.size for _, tree in parts))
            self._search_again(parts, moves)
        if self.extra_circles().any():
            most = self._most_chromosomes()[whole[0][1].nodes]
            self._search_again(whole, 0, lambda node, candidates: _extra_circles(candidates, most[node]))

    def _search_again(self, parts: list[Part], moves: int, faults: Faults | None = None) -> None:
        for ends, tree in parts:
            search = Search(tree, self._orders_in(ends, tree), faults)
            search.anneal(moves * tree.orders.size)
            search.improve(_PATIENCE if faults else 1)
            self.orders[np.ix_(tree.nodes[tree.is_inner], ends)] = ends[search.orders[tree.is_inner]]
        self._complete(parts)

    def _orders_in(self, ends: np.ndarray, tree: Contracted) -> np.ndarray:
        return np.where(tree.is_inner[:, None], renumbered(self.orders[np.ix_(tree.nodes, ends)], ends), tree.orders)

    def _parts(self, orders: np.ndarray) -> Iterator[Part]:
        """The sets of ends that these orders connect, and in which genomes differ; each with its contracted tree."""
        roots, parts = list(range(orders.shape[1])), defaultdict(list)
        for x, y in adjacencies_in(orders).tolist():
            roots[find_root(roots, x)] = find_root(roots, y)
        for end in range(len(roots)):
            parts[find_root(roots, end)].append(end)
        for ends in map(np.array, parts.values()):
            if self._clades.varies[0, ends].any():
                yield ends, self._clades.contracted(ends)

    def _complete(self, parts: list[Part]) -> None:
        """Where these parts' search gave a node no partners, give it its clade's, and otherwise its parent's."""
        is_found = np.zeros(self.orders.shape, np.bool_)
        for ends, tree in parts:
            is_found[np.ix_(tree.nodes[tree.is_inner], ends)] = True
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

    def doubts(self) -> np.ndarray:
        """Per node and end, whether the search sees a history as short in which it has another partner."""
        doubts = np.zeros(self.orders.shape, np.bool_)
        for ends, tree in self._parts(self.orders):
            doubts[np.ix_(tree.nodes, ends)] = Search(tree, self._orders_in(ends, tree)).doubts()
        return doubts


def _extra_circles(orders: np.ndarray, most_chromosomes: np.ndarray) -> np.ndarray:
    lines, circles = count_chromosomes(orders)
    return np.asarray(np.clip(lines + circles - most_chromosomes, 0, circles))
