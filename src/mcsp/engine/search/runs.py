"""The search. One *run* is an anneal from scratch, then a few that are drawn toward its best partition."""

from collections.abc import Callable, Iterator
from itertools import pairwise

import numpy as np

from mcsp.engine.bound.network import from_graph
from mcsp.engine.bound.pricing import best_shares
from mcsp.engine.graph import Graph, build_graph, choose_cuts, crossings, edge_ends
from mcsp.engine.greedy import greedy
from mcsp.engine.repair import repair
from mcsp.engine.search.annealing import Plan, anneal
from mcsp.engine.search.contraction import Contraction, edge_allowance, expand
from mcsp.engine.search.rounds import Rounds
from mcsp.engine.threads import Each, in_turn
from mcsp.problem.strings import Pieces, Strings, advance, spanned
from mcsp.runtime.arrays import Floats
from mcsp.runtime.clock import Clock
from mcsp.words.index import index_words, longest_affordable
from mcsp.words.readings import Readings

_QUICK_PLAN = Plan(2e-3, 0.04, 0.7, 0.8)
# No one setting suits every input, so runs cycle through lists of steps, noises, dampings and depths. With few
# edges per symbol, as on large alphabets, the last block is found by many quick and varied anneals.
_SETTINGS = (
    (6e-5, 2e-4, 1e-4, 2e-4),
    (0.02, 0.005, 0.02, 0.03, 0.01),
    (0.72, 0.78, 0.68),
    (1.6, 1.6, 0.9, 1.2, 0.9, 1.6, 0.9),
)
_SPARSE_SETTINGS = (
    (1e-4, 4e-4, 6e-4, 4e-4),
    (0.005, 0.02, 0.005, 0.02, 0.01),
    (0.72, 0.4, 0.55, 0.4, 0.5, 0.35, 0.55),
    (0.9,),
)
_SPARSE = 1.8  # edges per symbol
_FOLLOW_UPS, _FOLLOW_UP_STEP, _FOLLOW_UP_DEPTH = 6, 2e-4, 0.9
_MANY_EDGES = 50_000  # With more edges than this, a follow-up that gains nothing ends the run.
_PULL = 0.01  # the penalty on an edge whose ends lie inside blocks of the best partition, half for each


def _plans(run: int, sparse: bool) -> list[Plan]:
    if run == 0:
        return [_QUICK_PLAN]
    plan = Plan(*(values[(run - 1) % len(values)] for values in (_SPARSE_SETTINGS if sparse else _SETTINGS)))
    follow_up = plan._replace(step=_FOLLOW_UP_STEP, depth=_FOLLOW_UP_DEPTH)
    return [plan] if sparse else [plan, *[follow_up] * _FOLLOW_UPS]


class Search:
    """What all runs on one instance share. Runs do not affect each other, so threads can make several.

    `held` blocks are part of every partition, and the contraction's readings must leave them out.
    """

    def __init__(self, contraction: Contraction, max_edges: int, held: Pieces | None = None) -> None:
        self._contraction, self._held = contraction, held
        strings, readings = contraction.strings, contraction.readings
        self._strings = strings
        longest = longest_affordable(strings, readings, min(max_edges, edge_allowance(strings)))
        self._index = index_words(strings, readings, 2, longest)
        circles = strings.circular & (np.diff(strings.record_start) > 0)
        self._cut_cost = _cut_costs(strings, readings) if circles.any() else np.zeros(0)
        cuts = choose_cuts(strings, self._cut_cost)
        self._cuts_matter = bool(self._cut_cost[cuts[circles]].any())
        self._graph = build_graph(strings, self._index, cuts)
        self._shares = best_shares(from_graph(self._graph), strings)
        self.edges = len(self._graph.after)

    def run(
        self, run: int, seed: int, clock: Clock, deadline: float, wanted: Callable[[], bool], each: Each = in_turn
    ) -> Iterator[tuple[Pieces, int]]:
        """Yield, after each anneal, the run's best partition so far and the anneal's number of rounds."""
        random = np.random.default_rng([seed, run])
        graph = self._graph
        if self._cuts_matter and run:  # Opening a circle may cost a block, so each run opens it somewhere else.
            cuts = choose_cuts(self._strings, self._cut_cost * random.uniform(0.1, 1, len(self._cut_cost)) ** 4)
            graph = build_graph(self._strings, self._index, cuts)
        best = None
        for plan in _plans(run, self.edges < min(_SPARSE * len(self._strings.codes), _MANY_EDGES)):
            before = best.joins if best else -1
            rounds = Rounds(graph, self._gains(graph, plan.noise, random, best), plan.damping, each)
            for _ in anneal(rounds, plan, clock, deadline, wanted):
                pieces = repair(self._strings, self._index, rounds.graph, rounds.path)
                if best is None or pieces.joins >= best.joins:
                    best = pieces
            assert best is not None
            yield self._complete(best), rounds.done
            if best.joins == before and self.edges > _MANY_EDGES:
                return

    def _complete(self, pieces: Pieces) -> Pieces:
        if self._held is None:
            return expand(self._contraction, pieces)
        return Pieces(
            np.concatenate([self._held.starts, pieces.starts]), np.concatenate([self._held.lengths, pieces.lengths])
        )

    def _gains(self, graph: Graph, noise: float, random: np.random.Generator, best: Pieces | None) -> Floats:
        gain = random.random(len(graph.after), np.float32)
        gain -= 0.5
        gain *= noise
        for share, (first, end) in zip(self._shares, pairwise(graph.genome_start), strict=True):
            gain[first:end] += ((graph.length - 1).astype(np.float32) * share)[graph.word[first:end]]
        if best is not None:
            toll = np.zeros(len(self._strings.codes) + 1, np.float32)
            toll[_joined_positions(self._strings, best)] = _PULL / 2
            gain -= toll[graph.start]
            gain -= toll.take(edge_ends(graph), mode="clip")
        return gain


def _joined_positions(strings: Strings, pieces: Pieces) -> np.ndarray:
    """The positions that are in the same block as the position before."""
    seconds = advance(strings, pieces.starts.ravel(), 1)
    return spanned(strings, seconds, np.repeat(pieces.lengths - 1, strings.genomes))


def _cut_costs(strings: Strings, readings: Readings) -> np.ndarray:
    """Per position, the cost of opening a circle before it: zero if no word crosses, low if greedy cuts there."""
    cost = crossings(strings, readings.longest[: len(strings.codes)]).astype(np.float64)
    cost[_joined_positions(strings, greedy(strings, readings))] *= 1e3
    return cost
