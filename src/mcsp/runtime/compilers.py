"""Compiles kernels into the cache, side by side, in processes that can be ended at any moment."""

import contextlib
import functools
import logging
import os
import pkgutil
import queue
import shutil
import sys
import tempfile
import threading
from collections.abc import Callable, Sequence
from multiprocessing.connection import wait
from pathlib import Path

from mcsp.errors import McspError, NotCompiledError
from mcsp.runtime.children import start_child_within, usable_cores
from mcsp.runtime.clock import Clock, waiting_for
from mcsp.runtime.kernel_cache import (
    fingerprint,
    is_sealed,
    remove_unused,
    seal,
    try_lock,
    usual_folder,
    writable_folder,
)

_MOST_COMPILERS = 6  # Each takes 0.3 GB, and more would only wait for the longest kernel.
_GLANCE = 0.05  # seconds between looks at the clock, and at what other runs are compiling

log = logging.getLogger(__name__)


class _Compiler:
    """A process that compiles the kernels that it is sent, one at a time."""

    def __init__(self, folder: Path, cleanup: contextlib.ExitStack) -> None:
        self.kernel = ""  # the one that it is compiling
        self._folder, self._lock = folder, cleanup.enter_context(contextlib.ExitStack())
        self._errors = cleanup.enter_context(tempfile.TemporaryFile())  # noqa: SIM115
        self._process = start_child_within(cleanup, __name__, str(folder), stderr=self._errors)
        assert self._process.stdin
        assert self._process.stdout
        self._requests, self._answers = self._process.stdin, self._process.stdout

    def fileno(self) -> int:
        return self._answers.fileno()

    def begin(self, kernel: str, lock: contextlib.ExitStack) -> None:
        self.kernel = kernel
        self._lock.enter_context(lock)
        with contextlib.suppress(BrokenPipeError):  # `finish` says why.
            self._requests.write(f"{kernel}\n".encode())

    def finish(self) -> None:
        """Wait for the kernel to be done. Raises McspError if the process has ended instead."""
        if not self._answers.read(1):
            self._errors.seek(0)
            said = self._errors.read().decode(errors="replace").strip().rpartition("\n")[2]
            raise McspError(
                f"Compiling {self.kernel} into {self._folder} failed ({said or 'it was killed'}). If memory or disk "
                "space ran out, give the run more, or name another folder in MCSP_CACHE_DIR."
            )
        self.kernel = ""
        self._lock.close()


@functools.cache
def announce() -> None:
    log.info("Compiling what this run needs. Later runs reuse it, and the time limit does not run meanwhile.")
    if writable_folder() != usual_folder():
        log.info(
            "%s cannot be written, so %s is used. Name another in MCSP_CACHE_DIR.", usual_folder(), writable_folder()
        )


listeners: list[Callable[[], None]] = [announce]  # called whenever compiling begins


def compile_kernels(kernels: Sequence[str], clock: Clock) -> dict[str, Path]:
    """Each kernel's folder, once this process or another has compiled it."""
    folder, most = writable_folder(), min(usable_cores(), _MOST_COMPILERS)
    missing = list(kernels)
    compilers: list[_Compiler] = []

    def describe() -> tuple[str, float]:
        done = len(kernels) - len(missing)
        return f"compiling: {done} of {len(kernels)} kernels", done / len(kernels)

    if clock.interrupted:
        raise NotCompiledError
    for listener in listeners:
        listener()
    with waiting_for(describe), contextlib.ExitStack() as cleanup:
        while missing := [kernel for kernel in missing if not is_sealed(folder / kernel)]:
            if clock.interrupted:
                raise NotCompiledError
            for kernel in missing:
                busy = [compiler.kernel for compiler in compilers if compiler.kernel]
                if len(busy) < most and kernel not in busy and (lock := try_lock(folder / kernel)):
                    cleanup.push(lock)
                    if len(busy) == len(compilers):
                        compilers.append(_Compiler(folder, cleanup))
                    next(compiler for compiler in compilers if not compiler.kernel).begin(kernel, lock)
            ready = wait([compiler.fileno() for compiler in compilers if compiler.kernel], _GLANCE)
            for compiler in compilers:
                if compiler.fileno() in ready:
                    compiler.finish()
    remove_unused(folder.parent)
    return {kernel: folder / kernel for kernel in kernels}


def main(folder: str) -> None:
    """Run a compiler process. It answers each line of its input with a byte, and exits when the input closes."""
    if Path(folder).name != fingerprint():
        sys.exit("mcsp or numba has changed since this run began")
    answers = os.dup(sys.stdout.fileno())
    os.dup2(sys.stderr.fileno(), sys.stdout.fileno())  # What a library prints is no answer.
    requests: queue.SimpleQueue[str] = queue.SimpleQueue()

    def listen() -> None:
        for line in sys.stdin:
            requests.put(line.strip())
        os._exit(0)

    threading.Thread(target=listen, daemon=True).start()
    while True:
        own = Path(folder, requests.get())
        if not is_sealed(own):  # Another run may have finished it just before we took the lock.
            shutil.rmtree(own, ignore_errors=True)
            pkgutil.resolve_name(own.name).load(own)
            seal(own)
        os.write(answers, b".")
