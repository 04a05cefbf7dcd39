"""Rounds of message passing: paths, then words, until the paths balance every word."""

from concurrent.futures import Executor
from itertools import pairwise

import numpy as np

from mcsp.compiled import kernel
from mcsp.engine.auction import settle_many, settle_two
from mcsp.engine.graph import Graph, Indices, restrict
from mcsp.engine.paths import FAR, Floats, State, Sweep, find_overlaps, sweep_paths
from mcsp.problem.strings import Ints

_WORTH_PRUNING = 0.93  # Rebuilding the graph costs about two rounds.
_FAR_FROM_BALANCE = 1000  # Beyond this, the imbalance need not be measured every round.
_WORTH_SPLITTING = 100_000  # With fewer edges, handing work to a thread takes longer than doing it.


class Rounds:
    """One run's messages on a graph that shrinks as edges die."""

    def __init__(self, graph: Graph, gain: Floats, damping: float, helpers: Executor | None, threads: int) -> None:
        edges = len(graph.after)
        # With more than two genomes a run reorders the members.
        self.graph = graph if graph.genomes == 2 else graph._replace(members=graph.members.copy())
        self.damping = damping
        self.done = self._imbalance = 0
        self._helpers, self._threads = helpers, threads
        self._tally = np.zeros(len(graph.side_start), np.int32)
        messages, offers = np.zeros(edges, np.float32), np.zeros(edges, np.float32)
        self._set_state(gain, messages, offers, np.zeros(2 * len(graph.side_start) - 2, np.float32))

    def _set_state(self, gain: Floats, message: Floats, offer: Floats, margins: Floats) -> None:
        self.state = State(gain, message, offer, np.full_like(gain, -FAR), np.empty(len(gain), np.uint32), margins)
        ring = 2 ** (find_overlaps(self.graph, self.state.overlapping) + 2).bit_length()
        room = len(gain) + self.graph.genomes
        path = np.empty(room, np.uint32)
        self._sweep = Sweep(0, len(gain), np.empty_like(gain), np.empty(room), np.zeros(ring), path)
        self.path: Indices = path[:0]

    def run(self, count: int, reinforcement: float, step: float, record: int) -> tuple[int, int]:
        """Up to `count` rounds, fewer if the imbalance falls below `record`. Returns rounds and imbalance."""
        if self._helpers and len(self.graph.after) >= _WORTH_SPLITTING:
            for done in range(count):
                self._split_round(self._helpers, reinforcement + done * step)
        else:
            arguments = (self.damping, reinforcement, step, count, record, self._imbalance)
            count, taken = _run_rounds(self.graph, self.state, self._sweep, self._tally, *arguments)
            self.path = self._sweep.path[:taken]
        self.done += count
        if self._imbalance < _FAR_FROM_BALANCE or self.done % 8 < count:
            self._imbalance = measure_imbalance(self.graph, self.path, self._tally)
        return count, self._imbalance

    def _split_round(self, helpers: Executor, reinforcement: float) -> None:
        """The same round, with each genome's paths and each share of the words on a thread."""
        graph, state = self.graph, self.state
        _, _, value, ahead, behind, path = self._sweep
        # Shifting each genome's working space by one keeps its end apart from the next one's start.
        sweeps = [
            Sweep(first, end, value, ahead[g:], np.zeros_like(behind), path[first:])
            for g, (first, end) in enumerate(pairwise(graph.genome_start.tolist()))
        ]
        taken = list(helpers.map(lambda sweep: sweep_paths(graph, state, sweep, self.damping, reinforcement), sweeps))
        self.path = np.concatenate([sweep.path[:count] for sweep, count in zip(sweeps, taken, strict=True)])
        shares = np.linspace(0, len(graph.after), 2 * self._threads + 1).astype(np.uint32)
        words = (np.searchsorted(graph.side_start, shares) // graph.genomes).tolist()
        settle = settle_two if graph.genomes == 2 else settle_many
        list(helpers.map(lambda first, end: settle(graph, state, first, end, value), words, words[1:]))

    def prune(self, depth: float) -> None:
        """Drop the edges whose belief has stayed more than `depth` below zero since the last call."""
        state = self.state
        keep = state.peak > -depth
        if np.count_nonzero(keep) > _WORTH_PRUNING * len(keep):
            state.peak.fill(-FAR)
            return
        gain, message, offer, margins = state.gain, state.message, state.offer, state.margins
        del (
            state,
            self.state,
            self._sweep,
            self.path,
        )  # Frees the other arrays before the new graph is made.
        self.graph, old_words = restrict(self.graph, keep)
        kept = np.flatnonzero(keep)
        margins = margins.reshape(-1, 2 * self.graph.genomes).take(old_words, axis=0).ravel()
        self._set_state(gain[kept], message[kept], offer[kept], margins)


@kernel
def measure_imbalance(graph: Graph, path: Indices, tally: Ints) -> int:
    """Summed over words, the difference between their highest and lowest count on the path. `tally` stays zero."""
    for edge in path:
        tally[graph.side[edge]] += 1
    imbalance = 0
    for edge in path:
        first = np.uint32(graph.side[edge]) // np.uint32(graph.genomes) * graph.genomes
        most, fewest = 0, len(path)
        for side in range(first, first + graph.genomes):
            most, fewest = max(most, tally[side]), min(fewest, tally[side])
            tally[side] = 0
        imbalance += most - fewest
    return imbalance


@kernel
def _run_rounds(
    graph: Graph,
    state: State,
    sweep: Sweep,
    tally: Ints,
    damping: float,
    reinforcement: float,
    step: float,
    count: int,
    record: int,
    imbalance: int,
) -> tuple[int, int]:
    done = taken = 0
    while done < count:
        taken = sweep_paths(graph, state, sweep, damping, reinforcement + done * step)
        if graph.genomes == 2:
            settle_two(graph, state, np.int64(0), len(graph.length), sweep.value)
        else:
            settle_many(graph, state, np.int64(0), len(graph.length), sweep.value)
        done += 1
        if imbalance < 3 * record or done % 8 == 0:
            imbalance = measure_imbalance(graph, sweep.path[:taken], tally)
            if imbalance < record:
                break
    return done, taken
