"""A search for the ancestors of a contracted tree.

Each round gives every node a set of candidates near its order, and Sankoff's programme picks the best combination.
"""

from collections.abc import Callable

import numpy as np

from mcsp.ancestry.annealing import anneal
from mcsp.ancestry.clades import Contracted
from mcsp.ancestry.dcj import distances, join
from mcsp.ancestry.orders import UNKNOWN, adjacencies_in, completed, presence
from mcsp.ancestry.parsimony import margins

_MOST_STEPS = 120  # candidates that lie one operation from a node's order
_HEATS = np.geomspace(0.35, 0.15, 20)
_FAULT, _NOISE = 2.0**-16, 2.0**-32  # Fewer faults break a tie in operations, and chance breaks a tie in both.

Faults = Callable[[int, np.ndarray], np.ndarray]  # for a node, a count for each of its candidates


def first_guess(tree: Contracted) -> np.ndarray:
    """Orders in which each inner node takes the adjacencies that parsimony favours most, as far as they fit."""
    adjacencies, orders = adjacencies_in(tree.orders), tree.orders.copy()
    favour = margins(tree.parents, presence(tree.orders, adjacencies))
    for node in np.flatnonzero(tree.is_inner):
        order = orders[node].tolist()
        for x, y in adjacencies[np.argsort(-favour[node], kind="stable")].tolist():
            if order[x] == order[y] == UNKNOWN:
                order[x], order[y] = y, x
        orders[node] = [end if partner == UNKNOWN else partner for end, partner in enumerate(order)]
    return orders


class Search:
    """Improves `orders`, which has a row for each node. A leaf's row stays as it is."""

    def __init__(self, tree: Contracted, orders: np.ndarray, faults: Faults | None = None) -> None:
        self.orders, self._is_inner, self._faults = orders, tree.is_inner, faults
        self._chance = np.random.default_rng(0)
        self._parents = list(tree.parents)
        self._nodes = list(range(len(orders)))  # each after its parent
        top = [node for node, parent in enumerate(tree.parents) if parent == 0]
        if len(top) == 2 and tree.is_inner[top].any():  # A root of two children would only hold them back.
            root, other = top if tree.is_inner[top[0]] else top[::-1]
            self._parents[root], self._parents[other] = -1, root
            self._nodes = [root, *(node for node in self._nodes[1:] if node != root)]

    def improve(self, patience: int, least: float = 0) -> None:
        """Go on until so many rounds gain nothing, or until the cost is `least`."""
        best, idle = np.inf, 0
        while idle < patience and best > least:
            sets = self._candidates()
            below, tables = self._costs_below(sets, _NOISE)
            chosen = {self._nodes[0]: below[self._nodes[0]].argmin()}
            for node in self._nodes[1:]:
                chosen[node] = (tables[node][chosen[self._parents[node]]] + below[node]).argmin()
            for node, choice in chosen.items():
                self.orders[node] = sets[node][choice]
            cost = below[self._nodes[0]].min() // _FAULT * _FAULT
            best, idle = min(best, cost), (idle + 1) * (cost >= best)
        self.orders[0] = self.orders[self._nodes[0]]

    def anneal(self, moves: int) -> None:
        """Try so many single operations, and take worse orders for a while."""
        links = np.array([(node, self._parents[node]) for node in self._nodes[1:]])
        nodes, neighbours = np.unique(np.concatenate([links, links[:, ::-1]]), axis=0).T.copy()
        firsts = np.searchsorted(nodes, np.arange(len(self.orders) + 1))
        inner = np.flatnonzero(np.diff(firsts) > 1)
        orders, state, excess = self.orders.copy(), np.zeros(1, np.int64), 0
        for heat in _HEATS:
            excess = anneal(orders, self.orders, firsts, neighbours, inner, state, heat, moves // len(_HEATS), excess)

    def doubts(self) -> np.ndarray:
        """Per node and end, whether it has another partner in a combination of candidates that is as short."""
        sets, doubts = self._candidates(), np.zeros(self.orders.shape, np.bool_)
        costs, tables = self._costs_below(sets, 0)
        for node in self._nodes:
            if (parent := self._parents[node]) >= 0:
                elsewhere = costs[parent] - (tables[node] + costs[node]).min(axis=1)
                costs[node] = costs[node] + (tables[node] + elsewhere[:, None]).min(axis=0)
            doubts[node] = (sets[node][costs[node] <= costs[node][0]] != self.orders[node]).any(axis=0)
        return doubts

    def _costs_below(self, sets: dict[int, np.ndarray], noise: float) -> tuple[dict, dict]:
        """Per node: the least cost below each candidate, and the distances from its parent's candidates to its own."""
        below = {node: noise * self._chance.random(len(own)) for node, own in sets.items()}
        tables, shared = {}, {}
        for node in reversed(self._nodes):
            if self._faults and self._is_inner[node]:
                below[node] += _FAULT * self._faults(node, sets[node])
            if (parent := self._parents[node]) >= 0:
                if (key := (id(sets[parent]), id(sets[node]))) not in shared:
                    shared[key] = distances(sets[parent], sets[node])
                tables[node] = shared[key]
                below[parent] += (tables[node] + below[node]).min(axis=1)
        return below, tables

    def _candidates(self) -> dict[int, np.ndarray]:
        """Neighbouring nodes of one order share their candidates, so that they can change together."""
        group = {node: node for node in self._nodes}
        near: dict[int, dict[bytes, np.ndarray]] = {node: {} for node in self._nodes if self._is_inner[node]}
        for node in self._nodes[1:]:
            above, order = group[self._parents[node]], self.orders[node]
            if not self._is_inner[node]:
                order = completed(order, self.orders[above])
            elif np.array_equal(order, self.orders[above]):
                group[node] = above
            else:
                near[node][self.orders[above].tobytes()] = self.orders[above]
            near[above][order.tobytes()] = order
        sets = {
            node: self._around(self.orders[node], np.array(list(near[node].values())))
            if self._is_inner[node]
            else self.orders[node, None]
            for node in dict.fromkeys(group.values())
        }
        return {node: sets[group[node]] for node in self._nodes}

    def _around(self, order: np.ndarray, neighbours: np.ndarray) -> np.ndarray:
        """An order, then some of its neighbours' orders, and the results of single operations toward these."""
        wanted = adjacencies_in(neighbours)
        wanted = self._chance.permutation(wanted[order[wanted[:, 0]] != wanted[:, 1]])[:_MOST_STEPS]
        steps = np.tile(order, (len(wanted), 1))
        for row, (x, y) in enumerate(wanted.tolist()):
            join(steps, row, x, y)
        found = [order, *self._chance.permutation(neighbours)[:_MOST_STEPS], *steps]
        return np.array(list({each.tobytes(): each for each in found}.values()))
