"""Ways to share work among threads. An `Each` returns `[function(i) for i in range(count)]`."""

from collections.abc import Callable
from concurrent.futures import Executor, ThreadPoolExecutor
from typing import Any

from mcsp.runtime.clock import Clock

Each = Callable[[Callable[[int], Any], int], list[Any]]


def in_turn(function: Callable[[int], Any], count: int) -> list[Any]:
    return [function(number) for number in range(count)]


def on_threads(pool: Executor, helpers: int) -> Each:
    """An `Each` on a thread pool. The caller works too, since waking a thread can take as long as a small task."""

    def each(function: Callable[[int], Any], count: int) -> list[Any]:
        numbers, results = iter(range(count)), [None] * count

        def work() -> None:
            for number in numbers:
                results[number] = function(number)

        helping = [pool.submit(work) for _ in range(min(helpers, count - 1))]
        work()
        for helper in helping:
            helper.result()
        return results

    return each


def on_each_thread(threads: int, work: Callable[[], None], clock: Clock) -> None:
    """Call `work` once on each of `threads` threads, including the caller's, and wait for all."""
    with ThreadPoolExecutor(threads) as pool, clock.interrupted_on_failure():  # The pool starts no idle thread.
        helping = [pool.submit(work) for _ in range(threads - 1)]
        work()
        for helper in helping:
            helper.result()
