"""Where machine code is kept between processes.

Numba's own cache is found by the sources' paths, misses edits to a kernel's callees, must be writable and trusts its
files. Ours has a folder for each content of the sources, processor and set of versions. Within it each kernel has a
folder, which is filled under a lock and then sealed with checksums.
"""

import atexit
import contextlib
import functools
import hashlib
import os
import shutil
import stat
import sys
import tempfile
import time
import zlib
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Self

import llvmlite.binding
import numba
import numpy as np

from mcsp.errors import SettingError
from mcsp.runtime.files import DAY, cache_root, require_writable, write_text

# The source files of all compiled code.
SOURCES = (
    "words/**/*.py",
    "engine/**/*.py",
    "distances/**/*.py",
    "homology/segments/*.py",
    "ancestry/annealing.py",
    "ancestry/dcj.py",
    "problem/strings.py",
    "problem/union_find.py",
    "runtime/arrays.py",
    "runtime/compiled.py",
    "internals/numba.py",
)
_SEAL = "checksums"
_DAYS_KEPT = 30  # A folder that no run has used for so long is removed.
_ABANDONED_LOCK = 300  # seconds


class Locator:
    """Tells numba where one kernel's files are, as its manual describes for NUMBA_CACHE_LOCATOR_CLASSES."""

    _next: Path

    def __init__(self) -> None:
        self._folder = self._next

    @classmethod
    @contextlib.contextmanager
    def pointing_at(cls, folder: Path) -> Iterator[None]:
        """Direct numba to this folder while it decorates a kernel. Other users of numba keep their own setting."""
        theirs, cls._next = numba.config.CACHE_LOCATOR_CLASSES, folder
        numba.config.CACHE_LOCATOR_CLASSES = f"{__name__}.{cls.__name__}"
        try:
            yield
        finally:
            numba.config.CACHE_LOCATOR_CLASSES = theirs

    @classmethod
    def from_function(cls, function: object, file: str) -> Self:
        return cls()

    def get_cache_path(self) -> str:
        return str(self._folder)

    def ensure_cache_path(self) -> None:
        self._folder.mkdir(parents=True, exist_ok=True)

    def get_source_stamp(self) -> str:
        return fingerprint()

    def get_disambiguator(self) -> str:
        return "0"


def _processor() -> tuple[str, str]:
    """What numba compiles for: this processor, unless the environment names another."""
    name, features = numba.config.CPU_NAME or llvmlite.binding.get_host_cpu_name(), numba.config.CPU_FEATURES
    if features is None:
        with contextlib.suppress(RuntimeError):  # LLVM cannot list the features of every processor.
            features = f"{llvmlite.binding.get_host_cpu_features().flatten()} {numba.config.ENABLE_AVX}"
    return name, features


@functools.cache
def fingerprint() -> str:
    root = Path(__file__).parent.parent
    versions = (sys.version_info[:3], sys.abiflags, numba.__version__, llvmlite.__version__, np.__version__)
    settings = (int(numba.config.OPT), numba.config.BOUNDSCHECK)
    digest = hashlib.sha256(repr((llvmlite.binding.get_process_triple(), _processor(), versions, settings)).encode())
    for pattern in SOURCES:
        for path in sorted(root.glob(pattern)):
            digest.update(path.name.encode() + path.read_bytes())
    return digest.hexdigest()[:16]


def usual_folder() -> Path:
    try:
        root = cache_root()
    except RuntimeError:  # A container's user may have no home.
        root = Path(os.devnull)
    return (root / "kernels" / fingerprint()).absolute()


def _can_write(folder: Path) -> bool:
    with contextlib.suppress(OSError, SettingError):
        folder.mkdir(parents=True, exist_ok=True)
        require_writable(folder)
        return True
    return False


@functools.cache
def writable_folder() -> Path:
    """The usual folder if it can be written, and else a private one among the temporary files."""
    if _can_write(usual_folder()):
        return usual_folder()
    root = Path(tempfile.gettempdir(), f"mcsp-kernels-{os.getuid()}")
    with contextlib.suppress(OSError):
        root.mkdir(mode=0o700, exist_ok=True)
        found = root.lstat()
        # Anyone can make a folder of this name, and what it holds would be run.
        is_private = stat.S_ISDIR(found.st_mode) and found.st_uid == os.getuid() and not found.st_mode & 0o077
        if is_private and _can_write(root / fingerprint()):
            return root / fingerprint()
    root = Path(tempfile.mkdtemp(prefix="mcsp-kernels-"))
    atexit.register(shutil.rmtree, root, ignore_errors=True)
    (root / fingerprint()).mkdir()
    return root / fingerprint()


def _checksums(folder: Path) -> str:
    names = sorted(name for name in os.listdir(folder) if name.endswith((".nbi", ".nbc")))  # noqa: PTH208
    return "".join(f"{zlib.crc32((folder / name).read_bytes()):08x} {name}\n" for name in names)


def seal(folder: Path) -> None:
    write_text(folder / _SEAL, _checksums(folder))


def is_sealed(folder: Path) -> bool:
    """Whether this kernel's folder is complete and undamaged."""
    try:
        return (folder / _SEAL).read_bytes() == _checksums(folder).encode() != b""
    except OSError:
        return False


def find_sealed(kernels: Iterable[str]) -> dict[str, Path]:
    """The folders of the kernels that have been compiled. If all have, nothing needs to be writable."""
    usual, found = usual_folder(), {}
    with contextlib.suppress(OSError):
        os.utime(usual)  # Marks it as in use.
    for kernel in kernels:
        if is_sealed(folder := usual / kernel) or is_sealed(folder := writable_folder() / kernel):
            found[kernel] = folder
    return found


def try_lock(folder: Path) -> contextlib.ExitStack | None:
    """Lock a kernel's folder. Returns what releases the lock, or None if another process holds it.

    Where the file system has no locks, as NFS without its daemon, a file that is made exclusively serves as one.
    """
    import filelock

    held = contextlib.ExitStack()
    with contextlib.suppress(filelock.Timeout):
        try:
            held.enter_context(filelock.FileLock(f"{folder}.lock", timeout=0))
        except filelock.Timeout:
            raise
        except (OSError, NotImplementedError):
            marker = Path(f"{folder}.compiling")
            with contextlib.suppress(FileNotFoundError):
                if time.time() - marker.stat().st_mtime > _ABANDONED_LOCK:
                    marker.unlink()
            held.enter_context(filelock.SoftFileLock(marker, timeout=0))
        return held
    return None


def remove_unused(kernels: Path) -> None:
    for folder in kernels.iterdir():
        with contextlib.suppress(OSError):
            if time.time() - folder.stat().st_mtime > _DAYS_KEPT * DAY and any(folder.rglob(_SEAL)):
                shutil.rmtree(folder)
