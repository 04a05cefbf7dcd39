"""Shares one run's time among search, bound and proof, and keeps the best of each."""

import math
import threading
from concurrent.futures import ThreadPoolExecutor
from functools import cached_property, partial

from mcsp.clock import Clock
from mcsp.engine.bound import open_circles, price_bound
from mcsp.engine.branching import Prover
from mcsp.engine.cover import most_joins
from mcsp.engine.greedy import greedy
from mcsp.engine.search import Search
from mcsp.engine.sharing import Each, in_turn, on_threads
from mcsp.options import Options
from mcsp.problem.strings import Pieces, Strings, count_shared
from mcsp.words.index import count_edges, index_words
from mcsp.words.readings import sort_readings

_BOUND_SHARE = 0.3
_LONG = 100_000  # symbols; from here on the bound comes first, so that it and the search do not share memory
_SPLIT_EDGES = 400_000  # From here on threads share one run, not a run each.
_SETUP_COST = 6  # Preparing the search or the bound takes up to this many times as long as sorting and greedy.
_SECONDS_TO_VERIFY = 1.5e-5  # per place of a block
_PROOF_EDGES = 150_000


class Engine:
    """Holds a partition and a proven bound from the moment it is made. Its methods improve them."""

    def __init__(self, strings: Strings, options: Options, clock: Clock) -> None:
        self._strings, self._options, self._clock = strings, options, clock
        self._shared = count_shared(strings)
        self._lock = threading.Lock()
        self._next_run = 0
        self._quickest_anneal: float | None = None
        self.rounds = 0
        self.solver_may_help = False

        started = clock.elapsed()
        self._readings = sort_readings(strings)
        self.pieces = greedy(strings, self._readings)
        self._joins, self._found_in_run = self.pieces.joins, -1.0
        self.time_first = self.time_best = clock.elapsed()
        self._setup_time = _SETUP_COST * (self.time_first - started)
        self._most_joins = math.inf
        self.limit_joins(min(int(most_joins(strings, self._readings).min()), max(self._shared - 1, 0)))
        self.deadline = 0.98 * clock.limit - _SECONDS_TO_VERIFY * self.size * strings.genomes

    @property
    def size(self) -> int:
        return self._shared - self._joins

    @property
    def bound(self) -> float:
        """Unrounded. It is an exact fraction, so rounding it up needs no tolerance."""
        return self._shared - self._most_joins

    @property
    def proven(self) -> bool:
        return self._most_joins < self._joins + 1

    @property
    def least_useful_limit(self) -> int:
        """In seconds: time to prepare the search, and as much again to run it."""
        return math.ceil(2 * (self.time_first + self._setup_time))

    def limit_joins(self, most: float) -> None:
        self._most_joins = min(self._most_joins, most)
        self._clock.report(self.size, math.ceil(self.bound))

    def offer(self, pieces: Pieces, run: float = math.inf) -> None:
        """Keep a better partition. Ties go to the earlier run, so that threads do not change the result."""
        with self._lock:
            if (pieces.joins, -run) > (self._joins, -self._found_in_run):
                if pieces.joins > self._joins:
                    self.time_best = self._clock.elapsed()
                self.pieces, self._joins, self._found_in_run = pieces, pieces.joins, run
                self._clock.report(self.size, math.ceil(self.bound))

    def start(self) -> None:
        """A quick run of the search and the bound; with a fixed number of restarts, all of them."""
        restarts = self._options.restarts
        deadline = math.inf if restarts else self.deadline
        if len(self._strings.codes) < _LONG:
            self.search_until(deadline * (1 - _BOUND_SHARE), 1)
        now = self._clock.elapsed()
        bound_time = _BOUND_SHARE * (deadline - now)
        if not self.proven and not self._clock.interrupted and bound_time > self._setup_time:
            self.limit_joins(
                price_bound(
                    self._strings,
                    self._readings,
                    self._options.max_edges,
                    self._joins,
                    self._clock,
                    now + bound_time,
                )
            )
        if restarts:
            self.search_until(math.inf, restarts)

    def search(self) -> None:
        """Restart the search for the time that is left."""
        if not self._options.restarts:
            self.search_until(self.deadline)

    @cached_property
    def _search(self) -> Search:
        return Search(self._strings, self._readings, self._options.max_edges)

    def search_until(self, deadline: float, last_run: float = math.inf, pause: float = math.inf) -> None:
        """Make the runs before number `last_run`. None starts after `pause`, and all end by `deadline`."""
        prepared = "_search" in self.__dict__
        if self.proven or self._clock.past(deadline - (0 if prepared else self._setup_time)):
            return
        search, threads = self._search, self._options.threads
        if threads == 1:
            self._make_runs(deadline, last_run, pause, in_turn)
            return
        with ThreadPoolExecutor(threads) as pool:
            if search.edges >= _SPLIT_EDGES:
                self._make_runs(deadline, last_run, pause, on_threads(pool, threads - 1))
                return
            for worker in [pool.submit(self._make_runs, deadline, last_run, pause, in_turn) for _ in range(threads)]:
                worker.result()

    def _make_runs(self, deadline: float, last_run: float, pause: float, each: Each) -> None:
        clock, options = self._clock, self._options

        def is_late() -> bool:
            return clock.past(min(pause, deadline - (self._quickest_anneal or 0) / 2))

        def wanted(run: int) -> bool:
            return not self.proven or run < self._found_in_run

        while True:
            with self._lock:
                run = self._next_run
                if self.proven or run >= last_run or is_late():
                    return
                self._next_run += 1
            started = clock.elapsed()
            anneals = self._search.run(run, options.seed, clock, deadline, partial(wanted, run), each)
            for pieces, rounds in anneals:
                self.offer(pieces, run)
                with self._lock:
                    self.rounds += rounds
                    self._quickest_anneal = min(self._quickest_anneal or math.inf, clock.elapsed() - started)
                if is_late() or not wanted(run):
                    break

    def prove(self) -> None:
        """Branch and bound in ever longer turns, between runs of the search, while a proof looks within reach."""
        clock, strings = self._clock, self._strings
        if not self._options.restarts:
            self.search_until(self.deadline, 3, clock.elapsed() + 0.1 * clock.left())
        if self.proven or clock.past(self.deadline - self._setup_time):
            return
        if count_edges(strings, self._readings) > min(_PROOF_EDGES, self._options.max_edges):
            return
        cuts, lost = open_circles(strings, self._readings)
        spare = self._most_joins - lost - (self._joins + 1)
        if lost:
            self.solver_may_help = spare < _reach(clock.left())
            return
        if spare > _reach(clock.left()) and not self._mostly_unique():
            return
        prover = Prover(strings, index_words(strings, self._readings), cuts, self._joins, self.offer)
        spent, turn = 0.0, max(0.2, 2 * clock.elapsed())
        while not (self.proven or prover.stuck or clock.past(self.deadline)):
            started = clock.elapsed()
            prover.joins = self._joins
            prover.work(clock, min(started + min(turn, 0.15 * clock.limit), self.deadline))
            self.limit_joins(prover.most_joins())
            spent += clock.elapsed() - started
            if spent > 0.1 * clock.limit and spent * (1 - prover.progress) > 4 * prover.progress * clock.left():
                break
            if not self._options.restarts:
                self.search_until(self.deadline, pause=clock.elapsed() + min(turn, 0.15 * clock.limit) / 6)
            turn *= 2
        self.solver_may_help = prover.stuck or self._mostly_unique() or self._options.solver != "highs"

    def _mostly_unique(self) -> bool:
        """With few copies of each symbol, conflicts are local: a solver's cuts settle many at once."""
        return len(self._strings.complement) > len(self._strings.codes) / (10 * self._strings.genomes)


def _reach(seconds: float) -> float:
    """The most spare joins that a proof can be hoped to close: each costs about a factor of twenty in time."""
    return 2 + math.log(max(seconds, 0.01), 20)
