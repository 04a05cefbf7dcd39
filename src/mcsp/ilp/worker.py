"""The process in which a solver runs.

When its standard input closes, because the parent has asked it to stop or has died, it stops solving and exits.
"""

import contextlib
import importlib
import math
import os
import shutil
import sys
import threading
import time
from collections.abc import Sequence
from multiprocessing.connection import Connection
from pathlib import Path

import numpy as np

from mcsp.errors import McspError
from mcsp.ilp.messages import Close, Done, Found, Loaded, Open, Proved, Solve
from mcsp.ilp.mps import CONSTANT, plain_file
from mcsp.ilp.solvers import adapter_of, cannot_load
from mcsp.ilp.solvers.adapter import Task
from mcsp.runtime.children import exit_when_input_closes

_SECONDS_TO_STOP = 0.5  # for a solver whose parent has died to give back its licence in good order
_INFINITE = 1e19  # Solvers write infinity as 1e20 or more.


class _Reporter:
    """Sends a solver's progress to the parent. Solvers may call it from several threads."""

    def __init__(self, connection: Connection) -> None:
        self._connection, self._lock = connection, threading.Lock()
        self._names: Sequence[str] = ()
        self._objective, self._bound = math.inf, -math.inf

    def loaded(self, names: Sequence[str], constraints: int) -> None:
        exit_when_input_closes(False)
        self._names = names
        has_constant = bool(names) and names[-1] == CONSTANT
        self._send(Loaded(len(names) - 1 if has_constant else len(names), constraints))

    def improves(self, objective: float) -> bool:
        return round(objective) < self._objective

    def found(self, objective: float, values: Sequence[float]) -> None:
        self._objective = min(self._objective, round(objective))
        chosen = [self._names[column] for column in np.flatnonzero(np.asarray(values) > 0.5).tolist()]
        self._send(Found(round(objective), [name for name in chosen if name != CONSTANT]))

    def proved(self, bound: float) -> None:
        if bound != self._bound and abs(bound) < _INFINITE:
            self._bound = bound
            self._send(Proved(bound))

    def _send(self, report: Loaded | Found | Proved) -> None:
        with self._lock, contextlib.suppress(ConnectionError):
            self._connection.send(report)


class _Worker:
    def __init__(self, solver_name: str, connection: Connection) -> None:
        self._solver_name, self._connection = solver_name, connection
        self._stopping = threading.Event()
        self._session = contextlib.ExitStack()
        self._scratch: Path | None = None

    def serve(self) -> None:
        threading.Thread(target=self._end_with_parent, daemon=True).start()
        with contextlib.suppress(ImportError):  # Loading now overlaps the parent's start. `_open` reports a failure.
            self._import_libraries()
        try:
            with self._session, contextlib.suppress(EOFError, OSError):
                while True:
                    self._connection.send(self._answer(self._connection.recv()))
        finally:
            self._remove_scratch()

    def _end_with_parent(self) -> None:
        os.read(sys.stdin.fileno(), 1)
        self._stopping.set()
        time.sleep(_SECONDS_TO_STOP)
        self._remove_scratch()
        os._exit(1)

    def _remove_scratch(self) -> None:
        if self._scratch:
            shutil.rmtree(self._scratch, ignore_errors=True)

    def _import_libraries(self) -> None:
        importlib.import_module(adapter_of(self._solver_name).package)
        importlib.import_module("highspy")  # It writes the model's file.

    def _answer(self, request: Open | Solve | Close) -> Done:
        finished = False
        try:
            if isinstance(request, Open):
                self._open(request)
            elif isinstance(request, Solve):
                finished = self._solve(request)
            else:
                self._session.close()
        except (McspError, OSError, MemoryError) as error:
            return Done(False, error, time.process_time())
        return Done(finished, None, time.process_time())

    def _open(self, request: Open) -> None:
        self._scratch = request.scratch
        os.chdir(request.directory)
        os.environ.clear()
        os.environ.update(request.environment)
        try:
            self._import_libraries()
        except ImportError as error:
            raise cannot_load(self._solver_name, error) from None
        self._solver = adapter_of(self._solver_name)(request.parameters, request.seed)
        self._solver.check_parameters()
        self._solver.open()
        self._session.callback(self._solver.close)

    def _solve(self, request: Solve) -> bool:
        deadline = time.perf_counter() + request.seconds

        def seconds_left() -> float:
            return 0.0 if self._stopping.is_set() else max(deadline - time.perf_counter(), 0.0)

        exit_when_input_closes(True)  # Loading the model may block the thread that watches the parent.
        if self._stopping.is_set():
            return False
        if request.model is not None:
            assert self._scratch
            self._path = plain_file(request.model, self._scratch)
        task = Task(self._path, seconds_left, request.relax, request.cutoff)
        return self._solver.solve(task, _Reporter(self._connection))


def main(solver: str, connection: str) -> None:
    _Worker(solver, Connection(int(connection))).serve()
