"""Compiles kernels with numba and keeps their machine code between processes.

Numba's own cache sits beside the sources, misses edits to a kernel's callees and trusts its files. Ours has one folder
per package, sources, processor and versions, filled under a lock and sealed with checksums. So a run compiles only the
packages that it uses, and a kernel may call only the compiled code of its own package.
"""

import atexit
import contextlib
import functools
import hashlib
import logging
import os
import shutil
import sys
import tempfile
import time
import zlib
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any, TypeVar, cast

import llvmlite.binding
import numba
import numpy as np

from mcsp.internals.numba import load_without_compiler, start_runtime
from mcsp.runtime.files import cache_root

# Within compiled code, a number may have a fixed width.
Integer = int | np.integer
Real = float | np.floating
F = TypeVar("F", bound=Callable[..., Any])
_SEAL = "checksums"
_COMPILED_WITH = {"words": "engine"}  # The engine's kernels call those of words/.
_DAY = 86_400  # seconds
_DAYS_KEPT = 30  # A folder that no run has used for so long is removed.
_ABANDONED_LOCK = 600  # seconds

log = logging.getLogger(__name__)


def _package_of(function: Callable[..., Any]) -> str:
    package = function.__module__.split(".")[1]
    return _COMPILED_WITH.get(package, package)


def _fingerprint(package: str) -> str:
    root = Path(__file__).parent.parent
    sources = [Path(__file__), root / "problem" / "strings.py", root / "problem" / "union_find.py"]
    for folder in (package, *(other for other, host in _COMPILED_WITH.items() if host == package)):
        sources += (root / folder).rglob("*.py")
    digest = hashlib.sha256()
    for path in sorted(sources):
        digest.update(f"{path} {path.stat().st_mtime}".encode() + path.read_bytes())
    with contextlib.suppress(RuntimeError):  # LLVM cannot list the features of every processor.
        digest.update(llvmlite.binding.get_host_cpu_features().flatten().encode())
    processor = (llvmlite.binding.get_host_cpu_name(), numba.config.CPU_NAME, numba.config.CPU_FEATURES)
    digest.update(repr((processor, sys.version, numba.__version__, np.__version__)).encode())
    return digest.hexdigest()[:16]


@functools.cache
def cache_folder(package: str) -> Path:
    """In the user's cache if that can be written, else a folder that lasts as long as this process."""
    with contextlib.suppress(OSError, RuntimeError):
        folder = cache_root() / "kernels" / f"{package}-{_fingerprint(package)}"
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
        os.utime(folder)  # Marks it as in use.
        return folder
    folder = Path(tempfile.mkdtemp(prefix="mcsp-kernels-")) / package
    folder.mkdir()
    atexit.register(shutil.rmtree, folder.parent, ignore_errors=True)
    return folder


def _compile(function: Callable[..., Any], **flags: Any) -> Any:
    return numba.njit(nogil=True, error_model="numpy", no_cfunc_wrapper=True, **flags)(function)


def kernel(function: F) -> F:
    """A compiled function that Python calls."""
    # Numba reads the folder when it decorates, so other users of numba in this process keep theirs.
    theirs, numba.config.CACHE_DIR = numba.config.CACHE_DIR, str(cache_folder(_package_of(function)))
    try:
        dispatcher = _compile(function, cache=True)
    finally:
        numba.config.CACHE_DIR = theirs
    load_without_compiler(dispatcher)
    return cast(F, dispatcher)


def routine(function: Callable[..., Any]) -> Callable[..., Any]:
    """A compiled function that only other compiled functions call, and that is stored within them."""
    return _compile(function, no_cpython_wrapper=True, forceinline=True)


def summing_routine(function: Callable[..., Any]) -> Callable[..., Any]:
    """A routine whose sums may be taken in any order, and so in vector registers."""
    return _compile(function, no_cpython_wrapper=True, fastmath={"reassoc", "nsz"})


def _checksums(folder: Path) -> bytes:
    files = sorted(folder.glob("*/*.nb[ic]"))
    return "".join(f"{zlib.crc32(path.read_bytes()):08x} {path.name}\n" for path in files).encode()


def _is_sealed(folder: Path) -> bool:
    try:
        return (folder / _SEAL).read_bytes() == _checksums(folder) != b""
    except OSError:
        return False


@contextlib.contextmanager
def _locked(folder: Path) -> Iterator[None]:
    """Where the file system has no locks, as NFS without its daemon, a file that is made exclusively serves as one."""
    import filelock

    lock: filelock.BaseFileLock = filelock.FileLock(folder / "lock")
    try:
        lock.acquire()
    except (OSError, NotImplementedError):
        marker = folder / "compiling"
        lock = filelock.SoftFileLock(marker)
        while not lock.is_locked:
            with contextlib.suppress(FileNotFoundError, filelock.Timeout):
                if marker.exists() and time.time() - marker.stat().st_mtime > _ABANDONED_LOCK:
                    marker.unlink()
                lock.acquire(timeout=5)
    try:
        yield
    finally:
        lock.release()


def _remove_unused(kernels: Path) -> None:
    for folder in kernels.iterdir():
        with contextlib.suppress(OSError):
            if (folder / "lock").exists() and time.time() - folder.stat().st_mtime > _DAYS_KEPT * _DAY:
                shutil.rmtree(folder)


@functools.cache
def ensure_compiled(call_every_kernel: Callable[[], None]) -> None:
    """Make the kernels of the function's package ready. It is called only if their cache is missing or damaged."""
    package = _package_of(call_every_kernel)
    folder = cache_folder(package)
    if not _is_sealed(folder):
        log.info("Compiling mcsp.%s for this machine. This happens once and can take a minute.", package)
        with _locked(folder):
            if not _is_sealed(folder):
                for path in folder.glob("*/*.nb[ic]"):
                    path.unlink()
                call_every_kernel()
                (folder / _SEAL).write_bytes(_checksums(folder))
        _remove_unused(folder.parent)
    start_runtime()
