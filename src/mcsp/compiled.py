"""Compiles kernels with numba and keeps their machine code between processes.

Numba's own cache sits beside the sources, misses edits to a kernel's callees and trusts its files. Ours is
one folder per (sources, processor, versions), filled under a lock and sealed with checksums.
"""

import atexit
import contextlib
import functools
import hashlib
import logging
import shutil
import sys
import tempfile
import zlib
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar, cast

import llvmlite.binding
import numba
import numpy as np

from mcsp.files import cache_root

# Within compiled code, numbers have fixed widths that Python's types do not tell apart.
Number = Any
F = TypeVar("F", bound=Callable[..., Any])
_SEAL = "checksums"

log = logging.getLogger(__name__)


def _fingerprint() -> str:
    package = Path(__file__).parent
    sources = [Path(__file__), *package.glob("words/*.py"), *package.glob("engine/*.py")]
    digest = hashlib.sha256()
    for path in sorted([*sources, package / "problem" / "strings.py"]):
        digest.update(f"{path} {path.stat().st_mtime}".encode() + path.read_bytes())
    with contextlib.suppress(RuntimeError):  # LLVM cannot list the features of every processor.
        digest.update(llvmlite.binding.get_host_cpu_features().flatten().encode())
    processor = (llvmlite.binding.get_host_cpu_name(), numba.config.CPU_NAME, numba.config.CPU_FEATURES)
    digest.update(repr((processor, sys.version, numba.__version__, np.__version__)).encode())
    return digest.hexdigest()[:16]


@functools.cache
def cache_folder() -> Path:
    """The user's cache if it can be written, else a folder that lasts as long as this process."""
    with contextlib.suppress(OSError, RuntimeError):
        folder = cache_root() / "kernels" / _fingerprint()
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
        return folder
    folder = Path(tempfile.mkdtemp(prefix="mcsp-kernels-"))
    atexit.register(shutil.rmtree, folder, ignore_errors=True)
    return folder


def _compile(function: F, **flags: Any) -> F:
    # Numba reads the folder when it decorates, so other users of numba in this process keep theirs.
    theirs, numba.config.CACHE_DIR = numba.config.CACHE_DIR, str(cache_folder())
    try:
        return cast(F, numba.njit(nogil=True, error_model="numpy", no_cfunc_wrapper=True, **flags)(function))
    finally:
        numba.config.CACHE_DIR = theirs


def kernel(function: F) -> F:
    """A compiled function that Python calls."""
    return _compile(function, cache=True)


def routine(function: Callable[..., Any]) -> Callable[..., Any]:
    """A compiled function that only other compiled functions call, and that is stored within them."""
    return _compile(function, no_cpython_wrapper=True, forceinline=True)


def summing_routine(function: Callable[..., Any]) -> Callable[..., Any]:
    """A routine whose sums may be taken in any order, and so in vector registers."""
    return _compile(function, no_cpython_wrapper=True, fastmath={"reassoc", "nsz"})


@kernel
def _start_numba() -> int:
    return 0


def _checksums() -> bytes:
    files = sorted(cache_folder().glob("*/*.nb[ic]"))
    return "".join(f"{zlib.crc32(path.read_bytes()):08x} {path.name}\n" for path in files).encode()


def _is_sealed() -> bool:
    try:
        return (cache_folder() / _SEAL).read_bytes() == _checksums() != b""
    except OSError:
        return False


@functools.cache
def ensure_compiled(exercise: Callable[[], None]) -> None:
    """Make the kernels ready. If the cache is missing or damaged, `exercise` must call each of them."""
    if not _is_sealed():
        from filelock import FileLock

        log.info("Compiling the engine for this machine. This happens once and takes about half a minute.")
        with FileLock(cache_folder() / "lock"):
            if not _is_sealed():
                for path in cache_folder().glob("*/*.nb[ic]"):
                    path.unlink()
                _start_numba()
                exercise()
                (cache_folder() / _SEAL).write_bytes(_checksums())
    _start_numba()
