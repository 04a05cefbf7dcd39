"""The time limit of one run, the request to stop early, and the run's progress."""

import contextlib
import threading
import time
from collections.abc import Callable, Iterator

from mcsp.notes import counted

Progress = tuple[float, int | None, int | None]  # seconds, size and lower bound
Describe = Callable[[], tuple[str, float]]  # gives a text, and the share that is done
waits: list[Describe] = []  # what this process is waiting for, which a progress line shows first
_stages: list[tuple[str, float]] = []


@contextlib.contextmanager
def waiting_for(describe: Describe) -> Iterator[None]:
    waits.append(describe)
    try:
        yield
    finally:
        waits.remove(describe)


@contextlib.contextmanager
def stage(text: str, share: float = 0.0) -> Iterator[None]:
    """Name a step outside the time limit for the progress line. `share` is about how much is done before it."""
    _stages.append((text, share))
    try:
        yield
    finally:
        _stages.remove((text, share))


class Clock:
    """A run's timer. Long loops ask it how long they may go on, and tell it what they have found."""

    def __init__(self) -> None:
        self.interrupted = self.has_reported = False
        self._pause = threading.RLock()
        self._size: int | None = None
        self._bound: int | None = None
        self.start(0)

    def start(self, limit: float) -> None:
        self.limit = limit
        self.trace: list[Progress] = []  # an entry for each change of the size or the bound
        self._started = time.perf_counter()
        self._cpu_started = time.process_time()

    def elapsed(self) -> float:
        with self._pause:
            return time.perf_counter() - self._started

    def cpu_elapsed(self) -> float:
        return time.process_time() - self._cpu_started

    def add_cpu(self, seconds: float) -> None:
        """Count CPU time that a child process spent for this run."""
        self._cpu_started -= seconds

    def left(self) -> float:
        return 0.0 if self.interrupted else max(0.0, self.limit - self.elapsed())

    def past(self, deadline: float) -> bool:
        """Whether work that was given until `deadline` seconds after the start must end now."""
        return self.interrupted or self.elapsed() >= deadline

    @contextlib.contextmanager
    def paused(self) -> Iterator[None]:
        """Stop the clock, as while waiting for a licence. Other threads block when they read it."""
        with self._pause:
            before, cpu_before = time.perf_counter(), time.process_time()
            try:
                yield
            finally:
                self._started += time.perf_counter() - before
                self._cpu_started += time.process_time() - cpu_before

    @contextlib.contextmanager
    def interrupted_on_failure(self) -> Iterator[None]:
        """Interrupt the clock on any exception, so that other threads end too. Only the main one hears Ctrl-C."""
        try:
            yield
        except BaseException:
            self.interrupted = True
            raise

    def report(self, size: int | None, bound: int | None) -> None:
        self._size, self._bound, self.has_reported = size, bound, True
        if (size, bound) != (self.trace[-1][1:] if self.trace else (None, None)):
            self.trace.append((self.elapsed(), size, bound))

    def describe(self) -> tuple[str, float]:
        """The current stage; or what the search has found, and the share of its time that has gone."""
        if self.interrupted:
            return "stopping; a second Ctrl-C gives up the result", 1.0
        if innermost := _stages[-1:]:
            return innermost[0]
        if not self.limit:
            return "preparing", 0.0
        found = "no partition yet" if self._size is None else counted(self._size, "block")
        share = (time.perf_counter() - self._started) / self.limit
        return found + (f", at least {self._bound:,}" if self._bound else ""), share
