"""Starting, keeping and ending the processes in which solvers run.

Only a process can be stopped whatever a solver is doing. One that has finished is kept, so small models share its
start-up.
"""

import atexit
import contextlib
import os
import resource
import subprocess
from multiprocessing.connection import Pipe, wait
from typing import Any

from mcsp.runtime.children import import_path, signals_held, start_child


class WorkerDiedError(Exception):
    """The process ended before it had answered."""


class WorkerProcess:
    """A running worker.py. `output` gathers what it prints."""

    def __init__(self, solver: str) -> None:
        self.solver, self.import_path = solver, import_path()
        self.output = b""
        self._connection, theirs = Pipe()
        with signals_held(), theirs:
            self._process = start_child(
                "mcsp.ilp.worker", solver, str(theirs.fileno()), stderr=subprocess.STDOUT, pass_fds=[theirs.fileno()]
            )
            assert self._process.stdin
            assert self._process.stdout
            self._lifeline, self._printed = self._process.stdin, self._process.stdout
            os.set_blocking(self._printed.fileno(), False)
            _running.add(self)

    @property
    def exit_status(self) -> int | None:
        """None while it runs; minus the signal's number if one killed it."""
        return self._process.poll()

    def send(self, request: object) -> None:
        try:
            self._connection.send(request)
        except ConnectionError:
            raise WorkerDiedError from None

    def receive(self, seconds: float) -> Any:
        """The next message, or None if there is none within this time or only output has come."""
        ready = wait([self._connection, self._printed.fileno()], seconds)
        self._gather_output()
        try:
            return self._connection.recv() if self._connection in ready else None
        except (EOFError, OSError):
            raise WorkerDiedError from None

    def ask_to_stop(self) -> None:
        """Ask the worker to exit. It still answers first, if the solver stops quickly."""
        self._lifeline.close()

    def end(self, grace: float = 0) -> float:
        """Kill the worker, unless it exits within `grace` seconds. Returns its total CPU seconds."""
        if self not in _running:
            return 0.0
        _running.discard(self)
        before = _cpu_of_children()
        try:
            self._lifeline.close()
            self._connection.close()
            with contextlib.suppress(subprocess.TimeoutExpired):
                self._process.wait(grace)
        finally:
            self._process.kill()
            self._process.wait()
            self._gather_output()
            self._printed.close()
        return _cpu_of_children() - before

    def disown(self) -> None:
        """Close the pipes after a fork. Their copies would keep the worker from noticing that its parent has died."""
        for pipe in (self._lifeline, self._printed, self._connection):
            pipe.close()
        self._process.returncode = 0

    def _gather_output(self) -> None:
        self.output += self._printed.read() or b""


_running: set[WorkerProcess] = set()
_idle: list[WorkerProcess] = []


def take_worker(solver: str) -> WorkerProcess:
    """An idle worker for this solver, or else a new one. It is the caller's until `keep_worker` or its `end`."""
    for worker in list(_idle):
        if worker.solver != solver:
            continue
        try:
            _idle.remove(worker)
        except ValueError:  # Another thread took it.
            continue
        if worker.exit_status is None and worker.import_path == import_path():
            return worker
        worker.end()
    return WorkerProcess(solver)


def keep_worker(worker: WorkerProcess) -> None:
    """Keep a worker, which holds no licence, for the next model."""
    _idle.append(worker)


def _cpu_of_children() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


@atexit.register
def _end_all() -> None:
    for worker in list(_running):
        worker.end()


def _disown_all() -> None:
    for worker in _running:
        worker.disown()
    _running.clear()
    _idle.clear()


os.register_at_fork(after_in_child=_disown_all)
