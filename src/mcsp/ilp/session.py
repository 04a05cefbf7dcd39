"""One job's use of a solver: one model, one licence seat, and a deadline that the parent process enforces."""

import contextlib
import logging
import math
import os
import re
import signal
import sys
import tempfile
import time
from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path
from typing import Self

from mcsp.errors import LicenceBusyError, McspError
from mcsp.ilp.messages import Close, Done, Found, Loaded, Open, Proved, Solve
from mcsp.ilp.model import Model
from mcsp.ilp.process import WorkerDiedError, keep_worker, take_worker
from mcsp.notes import SOLVER_DIED
from mcsp.options import Options, is_secret
from mcsp.runtime.clock import Clock

RETRY_PAUSES = (2, 10, 30)  # seconds between requests for a busy licence
GRACE = 0.25  # seconds that a solver has to stop by itself, before it is killed
_SECONDS_TO_CLOSE = 5  # for giving back a licence, which may need a reply from a server
_GLANCE = 0.05  # seconds between looks at the clock, which a signal may have interrupted
_LARGE_TASK = 3  # CPU seconds. A worker that has done such a task may hold much memory, and is not kept.
_EARLY = 0.1  # A solver that ends with this share of its time left was not stopped by the time limit.
_BOUND_TOLERANCE = 1e-5
_CUTOFF_MARGIN = 1e-3

_OnReport = Callable[[Loaded | Found | Proved], None]

log = logging.getLogger(__name__)


@dataclass
class Outcome:
    """The best that a solver reported, however it ended."""

    finished: bool = False  # solved, or shown to have nothing up to the cutoff
    bound: float = -math.inf  # for a finished relaxation, its value
    size: int | None = None  # the objective of the best solution
    chosen: list[str] = field(default_factory=list)  # the names of its variables that are 1
    time_first: float | None = None
    time_best: float | None = None
    variables: int | None = None
    constraints: int | None = None
    failure: str = ""  # what happened, if the solver's process died
    stopped_early: bool = False  # unfinished, though it had time left


def _least_size(bound: float) -> int:
    return math.ceil(bound - _BOUND_TOLERANCE)


def without_rounding_error(bound: float) -> float:
    """A solver's bound, lowered if only rounding errors put it above a whole number."""
    return float(min(bound, _least_size(bound)))


class Session:
    """A context manager that takes the licence on entry, off the clock, and gives it back on exit.

    The solver's output goes to standard error. Neither that nor an error shows a secret among the parameters.
    """

    def __init__(self, model: Model | Path, options: Options, clock: Clock) -> None:
        self._solver, self._seed, self._clock = options.solver, options.seed, clock
        self._parameters = dict(options.solver_options)
        self._model, self._model_is_sent = model, False
        self._cleanup = contextlib.ExitStack()
        self._cpu_seconds = 0.0  # the worker's, at its last answer
        self._failure = ""
        self._keep_worker = True
        self.alive = True  # False once the solver has been killed, or has died

    def __enter__(self) -> Self:
        with self._clock.paused(), contextlib.ExitStack() as cleanup:
            scratch = Path(cleanup.enter_context(tempfile.TemporaryDirectory(prefix="mcsp-")))
            self._worker = take_worker(self._solver)
            cleanup.callback(self._close)
            try:
                directory = Path.cwd()
            except FileNotFoundError:
                directory = scratch
            self._take_licence(Open(self._parameters, self._seed, scratch, directory, dict(os.environ)))
            self._cleanup = cleanup.pop_all()
        return self

    def __exit__(self, *exception: object) -> None:
        self._cleanup.close()

    def solve(self, deadline: float, relax: bool = False, cutoff: int | None = None) -> Outcome:
        """Solve the model, its relaxation, or only for objectives up to `cutoff`, until the clock shows `deadline`."""
        clock, outcome = self._clock, Outcome()
        if isinstance(self._model, Model):
            outcome.constraints, outcome.variables = len(self._model.lower), len(self._model.cost)

        def on_report(report: Loaded | Found | Proved) -> None:
            _record(report, outcome, clock.elapsed())
            if cutoff is None and not relax:
                clock.report(outcome.size, _least_size(max(outcome.bound, 0)) or None)

        seconds = max(deadline - clock.elapsed(), 0.0)
        request = Solve(
            model=None if self._model_is_sent else self._model,
            seconds=seconds - min(GRACE, seconds / 40),  # Take the grace out of the limit, up to 2.5% of it.
            relax=relax,
            cutoff=None if cutoff is None else cutoff + _CUTOFF_MARGIN,
        )
        self._model_is_sent = True
        cpu_before = self._cpu_seconds
        outcome.finished = self._ask(request, request.seconds + GRACE, on_report)
        outcome.failure = self._failure
        if self.alive and not (outcome.finished or clock.interrupted):
            outcome.stopped_early = deadline - clock.elapsed() > _EARLY * seconds
        cpu_spent = self._cpu_seconds - cpu_before
        if cpu_spent > _LARGE_TASK:
            self._keep_worker = False
        if not relax:
            clock.add_cpu(cpu_spent)
        return outcome

    def _take_licence(self, request: Open) -> None:
        for pause in RETRY_PAUSES:
            try:
                self._ask(request, math.inf)  # A server may queue us.
                return
            except LicenceBusyError as error:
                log.warning("%s Trying again in %s s.", str(error).partition(" Check ")[0], pause)
            resume = time.perf_counter() + pause
            while time.perf_counter() < resume and not self._clock.interrupted:
                time.sleep(_GLANCE)
        self._ask(request, math.inf)

    def _close(self) -> None:
        try:
            with contextlib.suppress(McspError):
                self._ask(Close(), _SECONDS_TO_CLOSE)
        finally:
            if self.alive and self._keep_worker:
                keep_worker(self._worker)
            else:
                self._end_worker()

    def _ask(self, request: Open | Solve | Close, seconds: float, on_report: _OnReport | None = None) -> bool:
        """Send a request, and return whether it was finished. A worker that takes longer than `seconds` is killed."""
        if self._clock.interrupted and not isinstance(request, Close):
            self._end_worker(GRACE)
        if not self.alive:
            return False
        try:
            done = self._await_answer(request, time.perf_counter() + seconds, on_report)
        except WorkerDiedError:
            self._end_worker(GRACE)
            if not self._clock.interrupted:
                self._failure = _describe_death(self._solver, self._worker.exit_status)
            return False
        except BaseException:
            self._end_worker(GRACE)
            raise
        if done is None:
            self._end_worker()
            return False
        self._cpu_seconds = done.cpu_seconds
        if isinstance(done.error, McspError):
            raise type(done.error)(self._without_secrets(done.error.args[0]))
        if done.error:
            raise done.error
        return done.finished

    def _await_answer(self, request: object, kill_at: float, on_report: _OnReport | None) -> Done | None:
        self._worker.send(request)
        while True:
            now = time.perf_counter()
            if self._clock.interrupted:
                self._worker.ask_to_stop()
                self._keep_worker = False
                kill_at = min(kill_at, now + GRACE)
            message = self._worker.receive(max(min(kill_at - now, _GLANCE), 0))
            self._show_output()
            if isinstance(message, Done):
                return message
            if message is not None and on_report:
                on_report(message)
            # Reports that are already waiting are read first, unless the solver never pauses between them.
            if now >= kill_at and (message is None or now >= kill_at + GRACE):
                return None

    def _end_worker(self, grace: float = 0) -> None:
        if self.alive:
            self.alive = False
            self._cpu_seconds = max(self._cpu_seconds, self._worker.end(grace))
            self._show_output()

    def _show_output(self) -> None:
        """Print the worker's output in whole lines, so that no secret escapes masking by being split in two."""
        lines, newline, self._worker.output = self._worker.output.rpartition(b"\n")
        if newline and sys.stderr:
            print(self._without_secrets(lines.decode(errors="replace")), file=sys.stderr, flush=True)

    def _without_secrets(self, text: str) -> str:
        values = [str(value) for name, value in self._parameters.items() if is_secret(str(name))]
        for value in sorted(values, key=len, reverse=True):
            # A small number, such as that of WLSTokenDuration, is no secret, and would blot out half a log.
            if value and not re.fullmatch(r"[0-9.]{1,3}", value):
                text = text.replace(value, "***")
        return text


def _record(report: Loaded | Found | Proved, outcome: Outcome, now: float) -> None:
    if isinstance(report, Loaded):
        outcome.variables, outcome.constraints = report
    elif isinstance(report, Proved):
        # Gurobi rounds its bound up while it runs, but not at the end. If two bounds round alike, keep the later.
        if report.bound > outcome.bound or _least_size(report.bound) == _least_size(outcome.bound):
            outcome.bound = report.bound
    elif outcome.size is None or report.objective <= outcome.size:
        if outcome.time_first is None:
            outcome.time_first = now
        if report.objective != outcome.size:
            outcome.time_best = now
        outcome.size, outcome.chosen = report


def _describe_death(solver: str, exit_status: int | None) -> str:
    if exit_status == -signal.SIGKILL:
        return f"The solver {solver} was killed {SOLVER_DIED}, perhaps for lack of memory."
    return f"The solver {solver} crashed {SOLVER_DIED} (exit status {exit_status})."
