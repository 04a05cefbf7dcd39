"""Keeps the best partition and the best bound of one instance, and runs the stages that improve them."""

import math
import threading
from concurrent.futures import ThreadPoolExecutor
from typing import TYPE_CHECKING

from mcsp.engine.bound.cover import most_joins
from mcsp.engine.greedy import greedy
from mcsp.engine.threads import Each, in_turn, on_each_thread, on_threads
from mcsp.options import Options
from mcsp.problem.strings import Pieces, Strings, count_shared
from mcsp.runtime.clock import Clock
from mcsp.runtime.compiled import need
from mcsp.words.index import count_edges
from mcsp.words.readings import sort_readings

if TYPE_CHECKING:  # A run that greedy proves need not import the search.
    from mcsp.engine.search.runs import Search

_SPLIT_EDGES = 400_000  # With this many edges or more, the threads share one run instead of making one each.
# Costs are estimated as multiples of the time that sorting and greedy took on this machine.
_SETUP_COST = 6  # at most, to prepare the bound or the whole search
_CONTRACTION_COST = 2
_PART_SETUP_COST = 0.6  # to prepare a search between held blocks, not counting its edges
_EDGE_COST = 0.6  # the cost of one edge in a short anneal, relative to that of one reading
_SYMBOLS_PER_BLOCK = 100  # about how many symbols of a long block remain after contraction
_LONGEST_SORTING = 2e-5  # seconds per symbol; any more is the overhead of first calls
_SECONDS_TO_VERIFY = 1.3e-5  # per block and genome
_FEWEST_RUNS, _PATIENCE = 12, 3  # If the best partition came from run k, restarts pay until run 12 + 3k.


class Engine:
    """Holds a partition and a proven bound from the moment it is made. Its methods improve them."""

    def __init__(self, strings: Strings, options: Options, clock: Clock) -> None:
        self.strings, self.options, self.clock = strings, options, clock
        self._shared = count_shared(strings)
        self._lock = threading.Lock()
        self._search: Search | None = None
        self._next_run = self._runs_until_best = 0
        self._quickest_anneal: float | None = None
        self.rounds = 0

        need("greedy", clock=clock)
        started = clock.elapsed()
        self.readings = sort_readings(strings)
        self.pieces = greedy(strings, self.readings)
        self.joins, self._found_in_run = self.pieces.joins, -1.0
        self.time_first = self.time_best = clock.elapsed()
        clock.report(self.size, None)
        self._sorting_time = min(self.time_first - started, _LONGEST_SORTING * len(strings.codes)) + 1e-9
        self.setup_time = _SETUP_COST * self._sorting_time
        self.most_joins = math.inf
        self.limit_joins(min(int(most_joins(strings, self.readings).min()), max(self._shared - 1, 0)))
        self.deadline = 0.98 * clock.limit - _SECONDS_TO_VERIFY * self.size * strings.genomes

    @property
    def size(self) -> int:
        return self._shared - self.joins

    @property
    def bound(self) -> float:
        """The lower bound on the size, unrounded. It is an exact fraction, so rounding it up needs no tolerance."""
        return self._shared - self.most_joins

    @property
    def proven(self) -> bool:
        return self.most_joins < self.joins + 1

    @property
    def restarts_pay(self) -> bool:
        """Whether restarts may still help: false after several times as many runs as the best partition took."""
        return self._next_run < _FEWEST_RUNS + _PATIENCE * self._runs_until_best

    @property
    def least_useful_limit(self) -> int:
        """The least time limit, in seconds, that allows searching a fair part of the instance and verifying."""
        return math.ceil(self.time_first + 3 * self._sorting_time + self.clock.limit - self.deadline)

    def is_over(self) -> bool:
        return self.proven or self.clock.past(self.deadline)

    def limit_joins(self, most: float) -> None:
        """Record a proven upper bound on the joins."""
        with self._lock:
            self.most_joins = min(self.most_joins, most)
            self.clock.report(self.size, math.ceil(self.bound))

    def offer(self, pieces: Pieces, run: float = math.inf) -> None:
        """Keep a better partition. Ties go to the earlier run, so that threads do not change the result."""
        with self._lock:
            if (pieces.joins, -run) > (self.joins, -self._found_in_run):
                if pieces.joins > self.joins:
                    self.time_best, self._runs_until_best = self.clock.elapsed(), self._next_run
                self.pieces, self.joins, self._found_in_run = pieces, pieces.joins, run
                self.clock.report(self.size, math.ceil(self.bound))

    def raise_bound(self, deadline: float) -> None:
        """Price the words until the bound is about that of the linear relaxation, or until the deadline."""
        need("search", clock=self.clock)
        from mcsp.engine.bound.pricing import price_bound

        most = price_bound(self.strings, self.readings, self.options.max_edges, self.joins, self.clock, deadline)
        self.limit_joins(most)

    def search_until(self, deadline: float, last_run: float = math.inf) -> None:
        """Make the runs numbered below `last_run` on all threads, as many as can end by `deadline`."""
        if self.proven or self.clock.past(deadline):
            return
        if self._search is None:
            need("search", clock=self.clock)
            self._search = self._prepare_search(deadline - self.clock.elapsed())
        if self._search is None:
            return

        def make_runs(each: Each = in_turn) -> None:
            while self.make_run(deadline, last_run, each):
                pass

        threads = self.options.threads
        if threads > 1 and self._search.edges >= _SPLIT_EDGES:
            with ThreadPoolExecutor(threads - 1) as pool:
                make_runs(on_threads(pool, threads - 1))
        else:
            on_each_thread(threads, make_runs, self.clock)

    def _prepare_search(self, seconds: float) -> "Search | None":
        """A search of the whole instance if that fits into `seconds`, else of a part of it, else None."""
        from mcsp.engine.search.contraction import contract, edge_allowance, uncontracted
        from mcsp.engine.search.holding import hold_longest
        from mcsp.engine.search.runs import Search

        strings, readings, max_edges = self.strings, self.readings, self.options.max_edges
        seconds_per_edge = self._sorting_time * _EDGE_COST / max(len(readings.order), 1)
        edges = min(count_edges(strings, readings), edge_allowance(strings), max_edges)
        # The more of the instance lies in long matches, the less contraction leaves to search.
        contracted = int((self.pieces.lengths - _SYMBOLS_PER_BLOCK).clip(0).sum()) * strings.genomes
        left = 1 - contracted / len(strings.codes)
        whole_search = left * (2 * self.setup_time + edges * seconds_per_edge)
        if seconds > max(whole_search, _CONTRACTION_COST * self._sorting_time):
            return Search(contract(strings, readings), max_edges)
        seconds -= _PART_SETUP_COST * self._sorting_time
        if seconds < _PART_SETUP_COST * self._sorting_time / 4:
            return None
        held, rest = hold_longest(strings, readings, self.pieces, seconds / seconds_per_edge)
        return Search(uncontracted(strings, rest), max_edges, held)

    def make_run(self, deadline: float, last_run: float = math.inf, each: Each = in_turn) -> bool:
        """Make the next run of a search that has begun. Returns False if none is wanted, or none fits the time."""
        clock = self.clock

        def is_late() -> bool:
            return clock.past(deadline - (self._quickest_anneal or 0) / 2)

        def is_wanted() -> bool:
            # With restarts, an earlier run may still win the tie.
            return not self.proven or bool(self.options.restarts and run < self._found_in_run)

        with self._lock:
            run = self._next_run
            if self._search is None or self.proven or run >= last_run or is_late():
                return False
            self._next_run += 1
        started = clock.elapsed()
        for pieces, rounds in self._search.run(run, self.options.seed, clock, deadline, is_wanted, each):
            self.offer(pieces, run)
            with self._lock:
                self.rounds += rounds
                self._quickest_anneal = min(self._quickest_anneal or math.inf, clock.elapsed() - started)
            if is_late() or not is_wanted():
                break
        return True
