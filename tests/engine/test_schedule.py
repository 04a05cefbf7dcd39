"""How time is shared out. The clocks here count work, so that no test depends on the machine's speed."""

import math
import threading

import pytest

import mcsp
from helpers import linear, strings_of
from mcsp.engine.driver import Engine
from mcsp.engine.schedule import follow_schedule
from mcsp.engine.search.rounds import Rounds
from mcsp.options import Options
from mcsp.problem.generate import random_pair
from mcsp.runtime.clock import Clock


class WorkClock(Clock):
    """Moves a little with every look, and by the edges of each round of the search."""

    def __init__(self, limit, monkeypatch, per_look):
        super().__init__()
        self.limit, self.now, self._per_look = limit, 0.0, per_look
        run = Rounds.run

        def counted(rounds, *arguments):
            count, imbalance = run(rounds, *arguments)
            self.now += 1e-8 * count * len(rounds.graph.after)
            return count, imbalance

        monkeypatch.setattr(Rounds, "run", counted)

    def elapsed(self):
        self.now += self._per_look
        return self.now


@pytest.fixture
def follow(monkeypatch):
    def follow(genomes, limit, sorting_time=None, per_look=1e-4, **options):
        """The engine after its schedule, and how often a solver was asked."""
        asked, options = [], Options(time_limit=limit, **options)
        with monkeypatch.context() as patch:
            clock = WorkClock(limit, patch, sorting_time or per_look)
            engine = Engine(strings_of(genomes, topology=options.topology), options, clock)
            clock.now, clock._per_look = engine.time_first, per_look
            follow_schedule(engine, lambda: asked.append(clock.now) or "")
        assert clock.now <= limit
        return engine, len(asked)

    return follow


def test_a_proof_in_reach_gets_the_time_and_needs_no_solver(follow):
    pair = linear(*random_pair(200, 4, 2))
    (searched, _), (engine, asked) = follow(pair, 0.3, method="search"), follow(pair, 30)
    assert not searched.proven
    assert engine.proven
    assert not asked
    assert engine.clock.now < 3


def test_once_restarts_stop_paying_a_gap_out_of_reach_still_narrows(follow):
    pair = linear(*random_pair(1000, 12, 0))
    (searched, _), (engine, asked) = follow(pair, 0.5, method="search"), follow(pair, 1.5, per_look=3e-4)
    assert not engine.proven
    assert not asked
    assert math.ceil(engine.bound) >= math.ceil(searched.bound) + 1


def test_while_restarts_pay_a_gap_out_of_reach_takes_no_time_from_them(follow):
    pair = linear(*random_pair(1000, 4, 0))
    (searched, _), (engine, _) = follow(pair, 0.5, method="search"), follow(pair, 0.5)
    assert engine.restarts_pay
    assert engine.bound == searched.bound
    assert engine.rounds > 0.9 * searched.rounds


def test_a_join_lost_to_a_circle_is_left_to_the_solver(follow):
    assert follow(linear(*random_pair(150, 4, 0)), 0.5, topology="circular")[1] == 1


def test_each_longer_limit_buys_a_smaller_partition(follow):
    pair = linear(*random_pair(20_000, 4, 0))
    greedy = mcsp.solve(*pair, method="greedy").size
    sizes = [follow(pair, limit, sorting_time=0.016, per_look=1e-7)[0].size for limit in (0.175, 0.2, 0.27)]
    assert 0.95 * greedy > sizes[0] > sizes[1] > sizes[2]
    assert sizes[2] < 0.83 * greedy


def test_a_short_limit_still_searches_all_of_an_instance_of_long_matches():
    """Contraction makes it small, while holding greedy's longest blocks would keep greedy's mistakes."""
    text = random_pair(30_000, 4, 0)[0]
    engine = Engine(strings_of(linear(text, text[9000:] + text[:9000])), Options(), Clock())
    assert engine._prepare_search(5 * engine._sorting_time)._held is None
    assert engine._prepare_search(engine._sorting_time)._held is not None


def test_three_threads_prove_the_same_size_as_one():
    alone, shared = (mcsp.solve(*random_pair(200, 4, 2), threads=threads, time_limit=120) for threads in (1, 3))
    assert alone.optimal
    assert shared.optimal
    assert alone.size == shared.size


@pytest.mark.parametrize("method", ["auto", "search"])
def test_ctrl_c_ends_the_other_threads_too(method, monkeypatch):
    """They would otherwise go on to the limit, which is past that of a test."""
    usual = Engine.make_run

    def make_run(engine, *arguments):
        if engine.rounds and arguments[1:2] != (1,) and threading.current_thread() is threading.main_thread():
            raise KeyboardInterrupt
        return usual(engine, *arguments)

    monkeypatch.setattr(Engine, "make_run", make_run)
    with pytest.raises(KeyboardInterrupt):
        mcsp.solve(*random_pair(2000, 4, 0), method=method, threads=2, time_limit=3000)
