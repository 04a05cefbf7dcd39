"""One anneal: message passing, with the reinforcement rising until the beliefs freeze."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

from mcsp.engine.search.rounds import Rounds
from mcsp.runtime.clock import Clock

# Levels of reinforcement. Most of the state freezes between 1.04 and 1.1, or later with unequal content.
_START, _COLD, _END = 1.005, 1.12, 1.3
_NEARLY_BALANCED = 8
_PRUNE_EVERY = 24  # rounds
_HURRIED_DEPTH = 0.6
_ROUNDS_TO_REPAIR = 3
_FEWEST_ROUNDS = 12
_DASH_ROUNDS = 200  # With time for fewer rounds over all edges, a dash does better than the plan.
_EDGE_ROUNDS_PER_CALL = 300_000  # The clock is read between calls: every few milliseconds, or every round.


class Plan(NamedTuple):
    step: float  # how much the reinforcement grows each round
    noise: float
    damping: float
    depth: float  # how far below zero an edge's belief must stay for it to be dropped


def anneal(rounds: Rounds, plan: Plan, clock: Clock, deadline: float, wanted: Callable[[], bool]) -> Iterator[None]:
    """Run the rounds, yielding whenever `rounds.path` is worth repairing, and at the end.

    The reinforcement grows as planned, or faster if it must to freeze by the deadline. If very few rounds fit into the
    time, the plan is given up for a dash.
    """
    reinforcement, growth, depth = _START, plan.step, plan.depth
    record, next_pruning = _NEARLY_BALANCED, _PRUNE_EVERY
    while True:
        edges, before = len(rounds.graph.after), clock.elapsed()
        count = min(next_pruning - rounds.done, 1 + _EDGE_ROUNDS_PER_CALL // (edges + 1))
        count, imbalance = rounds.run(count, reinforcement, growth, record)
        reinforcement += count * growth
        now, taken = clock.elapsed(), len(rounds.path)
        pace = (now - before) / count
        settled = imbalance == 0 or reinforcement > (_COLD if imbalance < _NEARLY_BALANCED + taken / 500 else _END)
        over = settled or clock.past(deadline - _ROUNDS_TO_REPAIR * pace) or not wanted()
        if over or imbalance < record:
            record = imbalance
            yield
        if over:
            return
        if rounds.done == count and deadline - now < _DASH_ROUNDS * pace:
            _dash(rounds, pace, clock, deadline, wanted)
            yield
            return
        if rounds.done == next_pruning:
            rounds.prune(depth)
            # Pruning has a fixed cost too, which a small graph takes longer to repay.
            next_pruning += max(_PRUNE_EVERY, _EDGE_ROUNDS_PER_CALL // (len(rounds.graph.after) + 1000))
        # Once most of the state has frozen, little is left to gain by going slowly.
        planned = plan.step * (5 if len(rounds.graph.after) < 2 * taken or reinforcement > _COLD else 1)
        needed = 0.045 * pace / max(deadline - now - _ROUNDS_TO_REPAIR * pace, pace, 1e-9)
        growth, depth = max(planned, min(needed, 0.02)), _HURRIED_DEPTH if needed > 4e-4 else plan.depth


def _dash(rounds: Rounds, pace: float, clock: Clock, deadline: float, wanted: Callable[[], bool]) -> None:
    """Anneal by the deadline, with the reinforcement driven by the clock. `pace` is the seconds per round.

    With fewer rounds, the reinforcement starts and ends higher, and messages must change more slowly to stay stable.
    """
    started, end = clock.elapsed(), deadline - _ROUNDS_TO_REPAIR * pace
    affordable = max((end - started) / pace, _FEWEST_ROUNDS)
    first, rise = 1 + max(0.02, 64 / affordable**2), 0.12 + 160 / affordable**2
    rounds.damping = min(0.7, 0.3 + affordable / 80)
    prune_every, depth = max(8, int(affordable / 8)), min(0.9, 0.36 + affordable / 250)
    while not clock.past(end) and wanted():
        progress = (clock.elapsed() - started) / (end - started)
        _, imbalance = rounds.run(1, first + rise * progress, 0.0, 0)
        if rounds.done % prune_every == 0 and progress < 1 - 6 / affordable:
            rounds.prune(depth)
            _, imbalance = rounds.run(1, first + rise * progress, 0.0, 0)
        if imbalance == 0 and rounds.done > prune_every:
            return
