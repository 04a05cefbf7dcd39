"""One run of the search: message passing, with beliefs reinforced ever more until they freeze."""

from collections.abc import Callable
from concurrent.futures import Executor
from typing import NamedTuple

import numpy as np

from mcsp.clock import Clock
from mcsp.engine.bound import best_shares
from mcsp.engine.contraction import contract, edge_allowance, expand
from mcsp.engine.graph import Graph, build_graph, choose_cuts, crossings
from mcsp.engine.greedy import greedy
from mcsp.engine.network import from_graph
from mcsp.engine.paths import Floats
from mcsp.engine.repair import repair
from mcsp.engine.rounds import Rounds
from mcsp.problem.strings import Pieces, Strings, advance, spanned
from mcsp.words.index import index_words, longest_affordable
from mcsp.words.readings import Readings


class Plan(NamedTuple):
    step: float  # how much the reinforcement grows each round
    noise: float
    damping: float


_QUICK_PLAN = Plan(2e-3, 0.04, 0.7)
_STEPS = (5e-5, 1e-4, 3e-5, 3e-4)
_NOISES = (0.015, 0.005, 0.01, 0.03, 0.003)
_DAMPINGS = (0.72, 0.8, 0.62)
_START, _END = 1.01, 1.3  # reinforcement; most runs freeze between 1.04 and 1.1
_PRUNE_EVERY = 24  # rounds
_DEPTH, _HURRIED_DEPTH = 0.9, 0.6
_NEARLY_BALANCED = 8
_ROUNDS_TO_REPAIR = 4
_EDGE_ROUNDS_PER_CALL = 200_000  # The clock is read between calls: every few milliseconds, or every round.


def plan_for(run: int) -> Plan:
    """A quick run first. Later ones cycle through settings, since no one setting suits every input."""
    if run == 0:
        return _QUICK_PLAN
    return Plan(*(values[(run - 1) % len(values)] for values in (_STEPS, _NOISES, _DAMPINGS)))


class Search:
    """What all runs on one instance share. Runs do not affect each other, so threads can make several."""

    def __init__(self, strings: Strings, readings: Readings, max_edges: int) -> None:
        self._contraction = contract(strings, readings)
        strings, readings = self._contraction[:2]
        longest = longest_affordable(strings, readings, min(max_edges, edge_allowance(strings)))
        self._index = index_words(strings, readings, 2, longest)
        self._cut_cost = np.zeros(len(strings.codes))
        if strings.circular.any():
            self._cut_cost = _cut_costs(strings, readings)
        cuts = choose_cuts(strings, self._cut_cost)
        self._cuts_matter = bool(self._cut_cost[cuts[strings.circular & (np.diff(strings.record_start) > 0)]].any())
        self._graph = build_graph(strings, self._index, cuts)
        self.edges = len(self._graph.after)
        self._shares = _shares(strings, self._graph)

    def _graph_for(self, run: int, random: np.random.Generator) -> Graph:
        """If opening a circle may cost a block, every run but the first opens it somewhere else."""
        if not (self._cuts_matter and run):
            return self._graph
        strings = self._contraction.strings
        cuts = choose_cuts(strings, self._cut_cost * random.uniform(0.1, 1, len(self._cut_cost)) ** 4)
        return build_graph(strings, self._index, cuts)

    def run(
        self,
        run: int,
        seed: int,
        clock: Clock,
        deadline: float,
        wanted: Callable[[], bool],
        helpers: Executor | None = None,
        threads: int = 1,
    ) -> tuple[Pieces, int]:
        """The best partition of one run, which speeds up to freeze by the deadline, and its number of rounds."""
        plan, random = plan_for(run), np.random.default_rng([seed, run])
        graph = self._graph_for(run, random)
        gain = random.random(len(graph.after), np.float32)
        gain -= 0.5
        gain *= plan.noise
        gain += np.outer((graph.length - 1).astype(np.float32), self._shares).ravel()[graph.side]
        rounds = Rounds(graph, gain, plan.damping, helpers, threads)
        del graph, gain
        repairs: list[Pieces] = []
        reinforcement, step, record, done = _START, plan.step, _NEARLY_BALANCED, 0
        hurried = False
        while True:
            edges, before = len(rounds.graph.after), clock.elapsed()
            count = min(_PRUNE_EVERY - done % _PRUNE_EVERY, 1 + _EDGE_ROUNDS_PER_CALL // (edges + 1))
            count, imbalance = rounds.run(count, reinforcement, step, record)
            done, reinforcement = done + count, reinforcement + count * step
            now = clock.elapsed()
            pace = (now - before) / count
            over = (
                imbalance == 0
                or reinforcement > _END
                or clock.past(deadline - _ROUNDS_TO_REPAIR * pace)
                or not wanted()
            )
            if over or imbalance < record:
                record = imbalance
                repairs.append(repair(self._contraction.strings, self._index, rounds.graph, rounds.path))
                repairs = [max(repairs, key=lambda pieces: pieces.joins)]
            if over:
                return expand(self._contraction, repairs[0]), done
            taken = len(rounds.path)
            if done % _PRUNE_EVERY == 0:
                rounds.prune(_HURRIED_DEPTH if hurried else _DEPTH)
            # Once most of the state has frozen, there is little left to gain by going slowly.
            step = plan.step * (5 if len(rounds.graph.after) < 2 * taken or reinforcement > 1.1 else 1)
            needed = 0.045 * pace / max(deadline - now, pace, 1e-9)
            hurried, step = needed > 4e-4, max(step, min(needed, 0.02))


def _shares(strings: Strings, graph: Graph) -> Floats:
    """How a word's joins are split among the genomes at first."""
    gain = (graph.length[graph.side // graph.genomes] - 1).astype(np.float32)
    return best_shares(from_graph(graph, gain), strings)


def _cut_costs(strings: Strings, readings: Readings) -> np.ndarray:
    """Per position, the harm in opening a circle before it: none if no word crosses, little if greedy cuts."""
    cost = crossings(strings, readings.longest[: len(strings.codes)]).astype(np.float64)
    blocks = greedy(strings, readings)
    seconds = advance(strings, blocks.starts.ravel(), 1)
    cost[spanned(strings, seconds, np.repeat(blocks.lengths - 1, strings.genomes))] *= 1e3
    return cost
