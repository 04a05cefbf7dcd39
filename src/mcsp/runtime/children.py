"""Processes that work for this one.

Each is a new interpreter: a fork is unsafe beside threads, and multiprocessing would run the user's script again.
"""

import contextlib
import ctypes
import fcntl
import math
import os
import signal
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Any

# The package need not be installed. Only it is loaded: the folder around it may hold libraries for another Python.
_START = """
import importlib, sys, types
sys.modules["mcsp"] = types.ModuleType("mcsp")
sys.modules["mcsp"].__path__ = [sys.argv[1]]
importlib.import_module(sys.argv[2]).main(*sys.argv[3:])
"""
_CPU_QUOTA = Path("/sys/fs/cgroup/cpu.max")


def import_path() -> str:
    return os.pathsep.join(str(Path(entry).absolute()) for entry in sys.path if entry)


@contextlib.contextmanager
def signals_held() -> Iterator[None]:
    """Block Ctrl-C and SIGTERM, which reach every process of a job, so that only the parent acts on them.

    A child that is started meanwhile inherits the block, so they cannot catch it while it starts.
    """
    blocked = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT, signal.SIGTERM})
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, blocked)


def start_child(module: str, *arguments: str, **settings: Any) -> "subprocess.Popen[bytes]":
    """Run the module's `main`, with pipes for standard input and output. `settings` are Popen's."""
    return subprocess.Popen(
        [sys.executable, "-P", "-u", "-c", _START, str(Path(__file__).parent.parent), module, *arguments],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        bufsize=0,
        env={**os.environ, "PYTHONPATH": import_path(), "OPENBLAS_NUM_THREADS": "1"},
        **settings,
    )


def start_child_within(
    cleanup: contextlib.ExitStack, module: str, *arguments: str, **settings: Any
) -> "subprocess.Popen[bytes]":
    """As `start_child`, for a child that ignores those signals and is killed by `cleanup`."""
    with signals_held():
        child = cleanup.enter_context(start_child(module, *arguments, **settings))
        cleanup.callback(child.kill)
    return child


def exit_when_input_closes(wanted: bool) -> None:
    """In a child: end the moment that its standard input closes, even while C code keeps Python's threads waiting.

    Closing raises SIGIO. macOS ignores that by default, so C's own `_exit` is made its handler.
    """
    libc = ctypes.CDLL(None)
    libc.signal(signal.SIGIO, libc._exit)
    fcntl.fcntl(sys.stdin, fcntl.F_SETOWN, os.getpid())
    fcntl.fcntl(sys.stdin, fcntl.F_SETFL, os.O_ASYNC if wanted else 0)


def usable_cores() -> int:
    """The number of cores that the system, a container and a scheduler all allow. Snakemake sets OMP_NUM_THREADS."""
    limits = [len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1]
    for name in ("OMP_NUM_THREADS", "SLURM_CPUS_PER_TASK"):
        with contextlib.suppress(KeyError, ValueError):
            limits.append(int(os.environ[name]))
    with contextlib.suppress(OSError, ValueError):
        quota, period = _CPU_QUOTA.read_text().split()
        limits.append(math.ceil(int(quota) / int(period)))
    return max(min(limits), 1)
