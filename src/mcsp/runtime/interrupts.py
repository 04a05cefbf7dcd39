"""Ctrl-C around compiled code. Python hears it only on the main thread, and only between its own steps."""

import contextlib
import signal
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import Future
from typing import Any

_LARGE = 3_000_000  # elements of an array; with fewer, a call ends in about a second, and a thread would only cost time


def _is_large(argument: Any) -> bool:
    return any(map(_is_large, argument)) if isinstance(argument, tuple) else getattr(argument, "size", 0) > _LARGE


def interruptibly(work: Callable[..., Any], *arguments: Any) -> Any:
    """Call compiled code. Large arrays get a thread, so that the caller hears Ctrl-C; the work then runs on alone."""
    if not _is_large(arguments):
        return work(*arguments)
    future: Future[Any] = Future()

    def run() -> None:
        try:
            future.set_result(work(*arguments))
        except BaseException as error:
            future.set_exception(error)

    threading.Thread(target=run, daemon=True).start()
    return future.result()


@contextlib.contextmanager
def ctrl_c_deferred() -> Iterator[None]:
    if threading.current_thread() is not threading.main_thread() or not callable(signal.getsignal(signal.SIGINT)):
        yield
        return
    heard: list[int] = []
    usual = signal.signal(signal.SIGINT, lambda number, frame: heard.append(number))
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, usual)
        if heard:
            signal.raise_signal(signal.SIGINT)
