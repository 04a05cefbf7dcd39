"""What runs when: how the methods `search` and `auto` share their time among search, bound and proof.

Both make one quick run and price the bound. `search` then restarts until the time is up. `auto` divides that time
between restarts and the tree, as `_Turns._search_share` says, and may hand the proof to a solver.
"""

import math
import threading
from collections.abc import Callable

from mcsp.engine.bound.pricing import open_circles
from mcsp.engine.driver import Engine
from mcsp.engine.proof.branching import Prover
from mcsp.engine.threads import on_each_thread
from mcsp.runtime.compiled import need
from mcsp.words.index import count_edges, index_words

_BOUND_SHARE = 0.3
_LONG = 100_000  # symbols; longer inputs get the bound first, so that it and the search are not in memory together
_PROOF_EDGES = 150_000
_RUNS_BEFORE_SOLVER = 3
_GROWTH = 20  # Each block of gap between size and bound makes a proof take about this many times as long.
_TREE_REACH, _SOLVER_REACH = 2.7, 2.0  # the largest gap, less one join, that each is likely to close in a second
_TRIAL_SHARE = 0.1  # of the time limit; the tree's estimate of its own size is trusted only after this long
_ESTIMATE_ERROR = 4  # That estimate is seldom too high by more than this factor.
_SLICE = 0.02  # seconds of work on the tree between decisions


def follow_schedule(engine: Engine, ask_solver: Callable[[], None]) -> None:
    """Improve on greedy as the engine's options say. `ask_solver` lets a solver try for a proof."""
    _start(engine)
    if engine.options.method == "auto" and _can_branch(engine):
        turns = _Turns(engine)
        turns.take(until=turns.is_for_solver)
        if not engine.is_over():
            if turns.is_for_solver():
                _hand_to_solver(engine, ask_solver)
            turns.take(until=lambda: False)
    if not engine.options.restarts:
        engine.search_until(engine.deadline)


def _start(engine: Engine) -> None:
    """Make one quick run of the search and compute the bound. If `restarts` is set, make all those runs too."""
    clock, restarts = engine.clock, engine.options.restarts
    deadline = math.inf if restarts else engine.deadline
    if len(engine.strings.codes) < _LONG and deadline * _BOUND_SHARE > engine.setup_time:
        engine.search_until(deadline * (1 - _BOUND_SHARE), last_run=1)
        bound_time = min(_BOUND_SHARE * deadline, deadline - clock.elapsed())
    else:
        bound_time = _BOUND_SHARE * (deadline - clock.elapsed())
    if not engine.proven and not clock.interrupted and bound_time > engine.setup_time:
        engine.raise_bound(clock.elapsed() + bound_time)
    if restarts:
        engine.search_until(math.inf, last_run=restarts)


def _can_branch(engine: Engine) -> bool:
    """Whether branch and bound can run. It needs a gap, time, a search that has run, and few enough edges to list."""
    if engine.proven or not engine.rounds or engine.clock.past(engine.deadline - engine.setup_time):
        return False
    return count_edges(engine.strings, engine.readings) <= min(_PROOF_EDGES, engine.options.max_edges)


def _hand_to_solver(engine: Engine, ask_solver: Callable[[], None]) -> None:
    """Ask the solver for a proof. It may use all the remaining time, so first search for a good partition."""
    if not engine.options.restarts:
        engine.search_until(engine.clock.elapsed() + _TRIAL_SHARE * engine.clock.left(), last_run=_RUNS_BEFORE_SOLVER)
    if not engine.is_over():
        ask_solver()


class _Turns:
    """Each thread in turn makes a run of the search or works on the tree, whichever is behind its share."""

    def __init__(self, engine: Engine) -> None:
        self._engine = engine
        # Which partition the tree finds depends on thread timing, and `restarts` promises a reproducible one.
        self._threads = 1 if engine.options.restarts else engine.options.threads
        self._cuts, self._lost = open_circles(engine.strings, engine.readings)
        self._most_joins_at_root = engine.most_joins - self._lost
        self._prover: Prover | None = None
        self._lock, self._building = threading.Lock(), threading.Lock()
        self._search_seconds = self._tree_seconds = 0.0
        self._searching = 0

    def take(self, until: Callable[[], bool]) -> None:
        """Take turns until the condition holds, the partition is proven, or nothing more fits into the time."""

        def take_turns() -> None:
            while not self._engine.is_over() and not until() and self._take_one_turn():
                pass

        on_each_thread(self._threads, take_turns, self._engine.clock)

    def _search_share(self) -> float:
        """The search's share of the time. Even a proof needs some search, since a better partition shortens it."""
        engine = self._engine
        if self._proof_is_in_reach():
            if engine.options.restarts:
                return 0.0
            return 0.3 if engine.restarts_pay else 0.15
        if engine.options.restarts or engine.restarts_pay or not self._tree_can_finish(1):
            return 1.0
        return 0.5  # No proof, but each tree that is finished raises the bound by a block.

    def is_for_solver(self) -> bool:
        """Whether a solver is more likely than the tree to find a proof."""
        if self._lost:  # The tree cannot recover a join that the bound gave up to open a circle.
            return self._is_near(_SOLVER_REACH)
        if self._proof_is_in_reach():
            return False
        return self._is_mostly_unique() or (self._engine.options.solver != "highs" and self._is_near(_TREE_REACH))

    def _proof_is_in_reach(self) -> bool:
        if self._lost or not (self._is_near(_TREE_REACH) or self._is_mostly_unique()):
            return False
        return self._tree_can_finish(self._prover.most_joins - self._engine.joins if self._prover else 1)

    def _is_near(self, reach: float) -> bool:
        spare = self._most_joins_at_root - (self._engine.joins + 1)
        return spare < reach + math.log(max(self._engine.clock.limit * self._threads, 0.01), _GROWTH)

    def _is_mostly_unique(self) -> bool:
        """Whether symbols have few copies. Conflicts are then local, and a solver's cuts resolve many at once."""
        strings = self._engine.strings
        return len(strings.complement) > len(strings.codes) / (10 * strings.genomes)

    def _tree_can_finish(self, trees: int) -> bool:
        """Whether `trees` successive trees, starting with the current one, may finish in the remaining time."""
        prover, clock = self._prover, self._engine.clock
        if prover is None:
            return True
        if prover.finished:
            return False
        if self._tree_seconds < _TRIAL_SHARE * clock.limit * self._threads:
            return True
        spent, needed = prover.seconds_for_tree()
        if spent < 0.5 * self._tree_seconds:  # A tree that has only just begun cannot estimate its own size.
            needed = self._tree_seconds
        needed += (spent + needed) * (float(_GROWTH) ** min(trees - 1, 10) - 1)
        return needed < _ESTIMATE_ERROR * clock.left() * self._threads

    def _take_one_turn(self) -> bool:
        """Make one run, or work on the tree for one slice of time. Returns whether there was anything to do."""
        engine, share = self._engine, self._search_share()
        with self._lock:
            is_behind = self._search_seconds < share * (self._search_seconds + self._tree_seconds)
            is_behind |= self._prover is None and self._building.locked()  # There is no tree to work on yet.
            searches = share == 1 or (is_behind and self._searching < share * self._threads)
            self._searching += searches
        started = engine.clock.elapsed()
        has_run = searches and not engine.options.restarts and engine.make_run(engine.deadline)
        with self._lock:
            self._searching -= searches
            self._search_seconds += engine.clock.elapsed() - started
        if has_run or share == 1:
            return has_run
        self._work_on_tree()
        return True

    def _work_on_tree(self) -> None:
        engine, clock = self._engine, self._engine.clock
        need("proof", clock=clock)
        started = clock.elapsed()
        with self._building:
            if self._prover is None:
                index = index_words(engine.strings, engine.readings)
                self._prover = Prover(engine.strings, index, self._cuts, engine.offer, clock, engine.deadline)
        self._prover.work(min(clock.elapsed() + _SLICE, engine.deadline))
        engine.limit_joins(self._lost + self._prover.most_joins)
        with self._lock:
            self._tree_seconds += clock.elapsed() - started
