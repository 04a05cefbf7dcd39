"""Runs a user's program for a limited time, and leaves none of its processes behind.

The program's parent is a supervising process, which ends them all at the limit, or as soon as the job is gone.
"""

import contextlib
import ctypes
import json
import os
import resource
import signal
import subprocess
import sys
import threading
import time
from collections.abc import Callable, Iterator, Sequence
from typing import IO, NamedTuple

import psutil

from mcsp.errors import McspError
from mcsp.runtime.children import start_child

_PR_SET_CHILD_SUBREAPER = 36


class Ending(NamedTuple):
    status: int | None  # None if the program was stopped; minus the signal's number if another one killed it
    seconds: float
    cpu_seconds: float


class Program:
    """A running program. Read its `output` to the end, and then ask for its `ending`."""

    def __init__(self, supervisor: "subprocess.Popen[bytes]", output: IO[bytes]) -> None:
        assert supervisor.stdin
        assert supervisor.stdout
        self._lifeline, self._reports, self.output = supervisor.stdin, supervisor.stdout, output
        self.started = 0.0  # by time.monotonic, which all processes share

    def start(self, arguments: Sequence[str], seconds: float) -> None:
        """Raises OSError if the program cannot be started."""
        environment = {**os.environ, "PYTHONUNBUFFERED": "1"}
        self._lifeline.write(json.dumps([arguments, environment, seconds]).encode() + b"\n")
        self.started, error = self._report()
        if error:
            raise OSError(*error)

    def stop(self) -> None:
        self._lifeline.close()

    def ending(self) -> Ending:
        return Ending._make(self._report())

    def _report(self) -> list:
        if not (line := self._reports.readline()):
            raise McspError("The process that watched the command was killed, perhaps for lack of memory.")
        return list(json.loads(line))


@contextlib.contextmanager
def supervised() -> Iterator[Program]:
    """A program that is yet to be started. It has ended when the block has."""
    reading, writing = os.pipe()
    with os.fdopen(reading, "rb") as output:
        with os.fdopen(writing, "wb"):  # In a session of its own, the supervisor outlives a signal to the whole job.
            supervisor = start_child(__name__, str(writing), pass_fds=[writing], start_new_session=True)
        with supervisor:
            yield Program(supervisor, output)


def main(output: str) -> None:
    """The supervisor. It takes its request from standard input, and reports the start and the end."""
    with contextlib.suppress(AttributeError):  # On Linux, orphans become our children, so no daemon escapes.
        ctypes.CDLL(None).prctl(_PR_SET_CHILD_SUBREAPER, 1, 0, 0, 0)
    arguments, environment, seconds = json.loads(sys.stdin.buffer.readline())
    started, is_over = time.monotonic(), threading.Event()
    try:
        program = subprocess.Popen(
            arguments, stdin=subprocess.DEVNULL, stdout=int(output), env=environment, process_group=0
        )
    except OSError as error:
        print(json.dumps([started, error.args]))
        return

    def end_after(wait: Callable[[], object]) -> None:
        wait()
        is_over.set()

    try:
        print(json.dumps([started, None]))
        for wait in (program.wait, lambda: os.read(sys.stdin.fileno(), 1)):
            threading.Thread(target=end_after, args=[wait], daemon=True).start()
        is_over.wait(started + seconds - time.monotonic())
        status, elapsed = program.returncode, time.monotonic() - started
    finally:
        _end_descendants(program.pid)
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    print(json.dumps(Ending(status, elapsed, usage.ru_utime + usage.ru_stime)))


def _end_descendants(group: int) -> None:
    """Kill the program's process group, and every descendant that has left it."""
    descendants = psutil.Process().children(recursive=True)
    with contextlib.suppress(OSError):
        os.killpg(group, signal.SIGKILL)
    while descendants:
        for each in descendants:
            with contextlib.suppress(psutil.NoSuchProcess):
                each.kill()
        psutil.wait_procs(descendants)
        descendants = psutil.Process().children(recursive=True)
