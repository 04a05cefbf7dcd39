"""The engine's entry point, which may hand the proof to a solver."""

import contextlib
from collections.abc import Callable
from dataclasses import replace

from mcsp.engine.driver import Engine
from mcsp.errors import NotCompiledError
from mcsp.notes import Note
from mcsp.options import Options
from mcsp.problem.finding import Finding
from mcsp.problem.strings import Strings, count_shared
from mcsp.runtime.clock import Clock


def run_engine(
    strings: Strings, options: Options, clock: Clock, look_below: Callable[..., Finding] | None = None
) -> Finding:
    """Run `auto`, `search` or `greedy` until a proof or the time limit. For `look_below`, see ilp/solving.py."""
    engine = Engine(strings, options, clock)
    notes: list[Note] = []

    def ask_solver() -> None:
        asked = look_below(engine.size, strings, options, clock, engine.deadline) if look_below else Finding()
        if asked.pieces is not None:
            engine.offer(asked.pieces)
        if asked.bound is not None:
            engine.limit_joins(count_shared(strings) - asked.bound)
        notes.extend(asked.notes)

    if options.method != "greedy" and not engine.proven:
        with clock.paused():
            from mcsp.engine.schedule import follow_schedule
        with contextlib.suppress(NotCompiledError):  # What has been found so far is kept.
            follow_schedule(engine, ask_solver)
        if not (engine.rounds or engine.proven or clock.interrupted or notes):
            remark = f"The time limit left no room for the search. Allow at least {engine.least_useful_limit} s."
            notes.append(Note("short_time_limit", remark))
    found = Finding(engine.pieces, engine.size, bound=engine.bound, notes=tuple(notes))
    return replace(found, time_first=engine.time_first, time_best=engine.time_best)
