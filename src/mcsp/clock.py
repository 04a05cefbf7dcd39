"""The time limit of one run, the request to stop early, and the run's progress."""

import contextlib
import time
from collections.abc import Callable, Iterator


class Clock:
    """Every long loop asks this how long it may go on, and tells it what it has found."""

    def __init__(self, on_progress: Callable[[int | None, int | None], None] | None = None) -> None:
        self.interrupted = False
        self._on_progress = on_progress
        self.start(0)

    def start(self, limit: float) -> None:
        self.limit = limit
        self._started = time.perf_counter()
        self._cpu_started = time.process_time()

    def elapsed(self) -> float:
        return time.perf_counter() - self._started

    def cpu_elapsed(self) -> float:
        return time.process_time() - self._cpu_started

    def left(self) -> float:
        return 0.0 if self.interrupted else max(0.0, self.limit - self.elapsed())

    def past(self, deadline: float) -> bool:
        """Whether work that was given until `deadline` seconds after the start must end now."""
        return self.interrupted or self.elapsed() >= deadline

    @contextlib.contextmanager
    def paused(self) -> Iterator[None]:
        """Time that does not count, such as waiting for a licence."""
        before = time.perf_counter()
        try:
            yield
        finally:
            self._started += time.perf_counter() - before

    def report(self, size: int | None, bound: int | None) -> None:
        if self._on_progress:
            self._on_progress(size, bound)
