"""The time limit of one run, the request to stop early, and the run's progress."""

import contextlib
import time
from collections.abc import Iterator


class Clock:
    """Every long loop asks this how long it may go on, and tells it what it has found."""

    def __init__(self) -> None:
        self.interrupted = False
        self._size: int | None = None
        self._bound: int | None = None
        self.start(0)

    def start(self, limit: float) -> None:
        self.limit = limit
        self._started = time.perf_counter()
        self._cpu_started = time.process_time()

    def elapsed(self) -> float:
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
        """Time that does not count, such as waiting for a licence."""
        before, cpu_before = time.perf_counter(), time.process_time()
        try:
            yield
        finally:
            self._started += time.perf_counter() - before
            self._cpu_started += time.process_time() - cpu_before

    def report(self, size: int | None, bound: int | None) -> None:
        self._size, self._bound = size, bound

    def describe(self) -> tuple[str, float]:
        """What has been found, and the share of the time that has gone."""
        found = "no partition yet" if self._size is None else f"{self._size:,} blocks"
        return found + (f", at least {self._bound:,}" if self._bound else ""), self.elapsed() / max(self.limit, 1e-9)
