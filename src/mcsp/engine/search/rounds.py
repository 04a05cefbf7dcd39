"""Rounds of message passing: paths, then words, until the paths balance every word."""

from collections.abc import Callable
from functools import partial

import numpy as np

from mcsp.engine.graph import Graph, restrict
from mcsp.engine.search.auction import FAR, Auction, assign_seats, new_auction, settle, share_groups
from mcsp.engine.search.paths import State, find_overlaps, ring_length, sweep_paths
from mcsp.engine.threads import Each, in_turn
from mcsp.runtime.arrays import Floats, Indices, Ints, Table
from mcsp.runtime.compiled import kernel

_WORTH_PRUNING = 0.93  # Rebuilding the graph costs a few rounds.
_FAR_FROM_BALANCE = 1000  # Beyond this, the imbalance need not be measured every round.
_WORTH_SPLITTING = 30_000  # With fewer edges, handing work to a thread takes longer than doing it.
_SHARES = 8  # The words are split into this many tasks for the threads.


class Rounds:
    """One anneal's messages, on a graph that shrinks as edges are pruned."""

    def __init__(self, graph: Graph, gain: Floats, damping: float, each: Each = in_turn) -> None:
        self.graph, self.damping = graph, damping
        self.done = self._imbalance = 0
        self._on_threads = each
        self._set_state(gain, np.zeros(len(gain), np.float32), np.zeros(len(gain), np.float32))

    @property
    def _each(self) -> Each:
        return self._on_threads if len(self.graph.after) >= _WORTH_SPLITTING else in_turn

    def _set_state(self, gain: Floats, message: Floats, offer: Floats) -> None:
        graph, edges = self.graph, len(gain)
        seat, overlapping, self._room = (np.empty(edges, np.uint32) for _ in range(3))
        peak, self._auction = np.empty_like(gain), new_auction(graph)

        def prepare(genome: int) -> int:
            peak[graph.genome_start[genome] : graph.genome_start[genome + 1]] = -FAR
            assign_seats(graph, self._auction, genome, seat)
            return find_overlaps(graph, genome, overlapping)

        ring = ring_length(max(self._each(prepare, graph.genomes)))
        self.state = State(gain, message, offer, peak, seat, overlapping, ring)
        self._shares = share_groups(self._auction, _SHARES) if self._each is not in_turn else []
        self._tally = np.zeros((len(graph.length), graph.genomes), np.int32)
        self.path: Indices = self._room[:0]

    def run(self, count: int, reinforcement: float, step: float, record: int) -> tuple[int, int]:
        """Run `count` rounds, or until the imbalance is below `record`. Returns the rounds run and the imbalance."""
        if self._each is in_turn:
            arrays = (self.graph, self.state, self._auction, self._room, self._tally)
            count, taken = _run_rounds(*arrays, self.damping, reinforcement, step, count, record, self._imbalance)
            self.path = self._room[:taken]
            if self._must_measure_after(count):
                self._imbalance = measure_imbalance(self.graph, self.path, self._tally)
        else:
            count, imbalance = self._split_rounds(count, reinforcement, step, record)
            if self._must_measure_after(count):
                self._imbalance = imbalance
        self.done += count
        return count, self._imbalance

    def _must_measure_after(self, count: int) -> bool:
        return self._imbalance < _FAR_FROM_BALANCE or (self.done + count) % 8 < count

    def _split_rounds(self, count: int, reinforcement: float, step: float, record: int) -> tuple[int, int]:
        """Run rounds on threads. Stops at the same round as `_run_rounds`, so threads do not change the result."""
        imbalance = self._imbalance
        for done in range(1, count + 1):
            measure = imbalance < 3 * record or done % 8 == 0 or (done == count and self._must_measure_after(count))
            measured = self._split_round(reinforcement + (done - 1) * step, measure)
            if measured is not None and (imbalance := measured) < record:
                break
        return done, imbalance

    def _split_round(self, reinforcement: float, measure: bool) -> int | None:
        """Run one round, with genomes and then words divided among threads. Returns the imbalance if `measure`."""
        graph, auction = self.graph, self._auction

        def sweep(genome: int) -> Indices:
            path = self._room[graph.genome_start[genome] :]
            return path[: sweep_paths(graph, self.state, auction, genome, self.damping, reinforcement, path)]

        def join_paths() -> int | None:
            self.path = np.concatenate(paths)
            return measure_imbalance(graph, self.path, self._tally) if measure else None

        paths = self._each(sweep, graph.genomes)
        tasks: list[Callable[[], int | None]] = [join_paths]
        tasks += [partial(settle, graph, auction, first, end) for first, end in self._shares]
        imbalance: int | None = self._each(lambda number: tasks[number](), len(tasks))[0]
        return imbalance

    def prune(self, depth: float) -> None:
        """Drop the edges whose belief has stayed more than `depth` below zero since the last call."""
        keep = self.state.peak > -depth
        if np.count_nonzero(keep) > _WORTH_PRUNING * len(keep):
            self.state.peak.fill(-FAR)
            return
        each, values, margins = self._each, list(self.state[:3]), self._auction.margins
        del self.state, self._auction, self._room, self._tally, self.path  # Makes room for the new graph.
        self.graph, old_edges, old_words = restrict(self.graph, keep, each)
        values[:] = each(lambda which: _pick(values[which], old_edges, np.empty(len(old_edges), np.float32)), 3)
        self._set_state(*values)
        self._auction.margins.view(np.uint64)[:, : len(old_words)] = margins.view(np.uint64).take(old_words, axis=1)


@kernel
def _pick(values: Floats, chosen: Indices, picked: Floats) -> Floats:
    for i in range(len(chosen)):
        picked[i] = values[chosen[i]]
    return picked


@kernel
def measure_imbalance(graph: Graph, path: Indices, tally: Table[Ints]) -> int:
    """The sum over words of their highest minus their lowest count in a genome's path. `tally` is left zero."""
    genome = imbalance = 0
    for edge in path:
        while edge >= graph.genome_start[genome + 1]:
            genome += 1
        tally[graph.word[edge], genome] += 1
    for edge in path:
        word, most, fewest = graph.word[edge], 0, len(path)
        for genome in range(graph.genomes):
            most, fewest = max(most, tally[word, genome]), min(fewest, tally[word, genome])
            tally[word, genome] = 0
        imbalance += most - fewest
    return imbalance


@kernel
def _run_rounds(
    graph: Graph,
    state: State,
    auction: Auction,
    path: Indices,
    tally: Table[Ints],
    damping: float,
    reinforcement: float,
    step: float,
    count: int,
    record: int,
    imbalance: int,
) -> tuple[int, int]:
    done = taken = 0
    while done < count:
        taken = 0
        for genome in range(graph.genomes):
            taken += sweep_paths(graph, state, auction, genome, damping, reinforcement + done * step, path[taken:])
        settle(graph, auction, np.int64(0), auction.table_start.shape[1] - 1)
        done += 1
        if imbalance < 3 * record or done % 8 == 0:
            imbalance = measure_imbalance(graph, path[:taken], tally)
            if imbalance < record:
                break
    return done, taken
