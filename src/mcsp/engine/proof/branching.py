"""Branch and bound, one join at a time.

The tree asks whether a partition can have as many joins as the bound allows. If not, the bound falls by one, and a new
tree asks again. Each tree is many times the size of the last, so the earlier ones cost little, and they teach the next
where to branch. An unfinished proof has thus still raised the bound on the size.
"""

import math
import threading
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from mcsp.engine.bound.certificate import certify
from mcsp.engine.bound.descent import descend, new_descent
from mcsp.engine.bound.network import from_graph
from mcsp.engine.bound.pricing import lower_prices
from mcsp.engine.bound.smoothing import new_flow
from mcsp.engine.graph import build_graph, edge_ends, unroll
from mcsp.engine.proof.nodes import Node, Tree, branch
from mcsp.engine.repair import repair
from mcsp.problem.strings import Pieces, Strings
from mcsp.runtime.arrays import Flags, Ints
from mcsp.runtime.clock import Clock
from mcsp.words.index import WordIndex

_FLOW_TEMPERATURE, _FLOW_STEPS = 0.01, 30  # for the root's edge flows, which lower temperatures leave unbalanced
_NEARLY_DECIDED = 0.1  # A node whose doubt (see `branch`) is below this is repaired into a partition.
_GROWTH = 3.0  # A subtree grows about e³-fold with each join of slack in its bound; used only to estimate progress.
_PATIENCE = 0.002  # seconds that a thread waits for another to open a node


class _Open(NamedTuple):
    node: Node
    share: float  # the estimated fraction of the tree that lies below this node


def _blank_like(node: Node) -> Node:
    possible, joined = np.empty_like(node.possible), np.empty_like(node.joined)
    return Node(0.0, possible, joined, np.empty_like(node.prices), np.empty_like(node.taken))


class Prover:
    """Lowers `most_joins`, a proven upper bound, until a partition reaches it, and then sets `finished`.

    Any number of threads may call `work`, for any length of time. Only partitions that are cut at `cuts` are
    considered. Each partition found is passed to `found`.
    """

    def __init__(
        self,
        strings: Strings,
        index: WordIndex,
        cuts: Ints,
        found: Callable[[Pieces], None],
        clock: Clock,
        deadline: float,
    ) -> None:
        self._strings, self._index, self._found, self._clock = strings, index, found, clock
        self._graph = build_graph(strings, index, cuts)
        unrolled = self._graph._replace(
            start=np.argsort(unroll(strings, index, cuts)[0]).astype(np.int32)[self._graph.start]
        )
        network, positions = from_graph(unrolled), len(strings.codes) + 1
        self._tree = Tree(network, unrolled.start, edge_ends(unrolled), np.zeros((2, positions)), np.zeros(positions))
        prices = lower_prices(network, strings, -1, clock, deadline)[1]
        flow = new_flow(network)
        descend(network, prices.copy(), _FLOW_TEMPERATURE, flow, new_descent(prices, prices[:0]), _FLOW_STEPS, False)
        everything, nothing = np.ones(len(network.take), np.bool_), np.zeros(positions, np.bool_)
        self._root = Node(certify(network, prices).most_joins, everything, nothing, prices, flow.taken)
        self._changed = threading.Condition()
        self._busy = 0  # nodes that threads are working on
        self.finished = False
        self._start_tree(math.floor(self._root.most_joins))

    def _start_tree(self, most_joins: int) -> None:
        self.most_joins = most_joins
        self._open = [_Open(self._root._replace(possible=self._root.possible.copy()), 1.0)]
        self._progress = self._seconds = 0.0

    def seconds_for_tree(self) -> tuple[float, float]:
        """The seconds spent on the current tree, summed over threads, and an estimate of those still needed."""
        with self._changed:
            return self._seconds, self._seconds * (1 - self._progress) / max(self._progress, 1e-12)

    def work(self, deadline: float) -> None:
        """Branch until the deadline, the end of the current tree, or a partition with `most_joins`."""
        wanted = self.most_joins
        while not self.finished and not self._clock.past(deadline):
            with self._changed:
                if self.most_joins != wanted:
                    return
                if not self._open:
                    self._changed.wait(_PATIENCE)
                    continue
                node, share = self._open.pop()
                self._busy += 1
            started = self._clock.elapsed()
            children = self._branch(node, wanted)
            sizes = [math.exp(_GROWTH * (child.most_joins - node.most_joins)) + 1e-9 for child in children]
            with self._changed:
                if self.finished:  # The node stays busy, since it may hold the partition.
                    return
                self._busy -= 1
                self._open += [
                    _Open(child, share * size / sum(sizes)) for child, size in zip(children, sizes, strict=True)
                ]
                self._seconds += self._clock.elapsed() - started
                if not children:
                    self._progress += share
                if not self._open and not self._busy:
                    self._start_tree(wanted - 1)
                self._changed.notify()

    def _branch(self, node: Node, wanted: int) -> list[Node]:
        """The children that are not pruned, with the more promising last, so that it is explored first."""
        blank = [_blank_like(node) for _ in range(2)]
        limits = np.empty(2)
        count, doubt = branch(self._tree, node, wanted, blank[0], blank[1], limits)
        if doubt < 0:
            self._round(node.possible, wanted)
        elif doubt < _NEARLY_DECIDED and count:
            self._round(node.taken > 0.5, wanted)
        children = [
            child._replace(most_joins=limit) for limit, child in zip(limits[:count].tolist(), blank, strict=False)
        ]
        return sorted(children, key=lambda child: child.most_joins)

    def _round(self, chosen: Flags, wanted: int) -> None:
        pieces = repair(self._strings, self._index, self._graph, np.flatnonzero(chosen))
        self._found(pieces)
        if pieces.joins >= wanted:
            self.finished = True
