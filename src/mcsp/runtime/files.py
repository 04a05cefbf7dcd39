"""Where cached files go, and writing files so that none is ever seen half written."""

import contextlib
import hashlib
import os
import re
import shutil
import tempfile
import time
from collections.abc import Iterable, Iterator
from pathlib import Path

from mcsp.errors import SettingError

DAY = 86_400  # seconds
_HOST = hashlib.sha256(os.fsencode(os.uname().nodename)).hexdigest()[:8]
_PARTIAL = re.compile(r"(?s)\..+\.([0-9]{1,9})(?:@([0-9a-f]{8}))?\.partial")  # with its writer's process and machine


def cache_root() -> Path:
    """The cache's folder. It is the same on macOS, where platformdirs would choose another than the manual names."""
    if chosen := os.environ.get("MCSP_CACHE_DIR"):
        return Path(chosen)
    return Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache") / "mcsp"


@contextlib.contextmanager
def naming(path: Path) -> Iterator[None]:
    """Make a failed write name this file, where its error would name none or a temporary one."""
    try:
        yield
    except OSError as error:
        if error.filename is None or ".partial" in str(error.filename):
            error.filename = str(path)
        raise


@contextlib.contextmanager
def scratch_beside(path: Path) -> Iterator[Path]:
    """A hidden path for a temporary file or folder. It is removed afterwards, or after a kill by a later call."""
    path.parent.mkdir(parents=True, exist_ok=True)
    if not _PARTIAL.fullmatch(path.name):
        for each in filter(_is_abandoned, path.parent.glob(".*.partial")):
            _remove(each)
    partial = path.with_name(f".{path.name[:100]}.{os.getpid()}@{_HOST}.partial")
    try:
        with naming(path):
            yield partial
    finally:
        _remove(partial)


def _is_abandoned(path: Path) -> bool:
    """Whether a temporary file's writer is gone. Another machine cannot be asked, so its file must be a day old."""
    match = _PARTIAL.fullmatch(path.name)
    try:
        if match and match[2] not in (None, _HOST):
            return time.time() - path.stat().st_mtime > DAY
        if match:
            os.kill(int(match[1]), 0)  # Signal 0 only asks whether the process exists.
    except OSError as error:
        return isinstance(error, ProcessLookupError)
    return False


def _remove(path: Path) -> None:
    with contextlib.suppress(OSError):
        shutil.rmtree(path) if path.is_dir() else path.unlink()


@contextlib.contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """A temporary path to write to, which becomes `path` only if the block ends well."""
    if path.exists() and not path.is_file():  # A device or a pipe must be written to, not replaced.
        yield path
        return
    with scratch_beside(path) as partial:
        yield partial
        partial.replace(path)


def require_writable(folder: Path) -> None:
    """Raise SettingError unless files can be made in the folder. One that does not exist yet is not created."""
    existing = next(each for each in (folder, *folder.absolute().parents) if os.path.lexists(each))
    try:
        tempfile.TemporaryFile(dir=existing).close()
    except OSError as error:
        raise SettingError(f"{folder} cannot be written: {error.strerror}. Choose another folder.") from None


def write_text(path: Path, text: str | Iterable[str]) -> None:
    """Write a file atomically, in UTF-8. A long text may come in pieces."""
    with replacing(path) as partial, partial.open("w", encoding="utf-8", errors="replace", newline="") as file:
        file.writelines([text] if isinstance(text, str) else text)


def sha256_of(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def is_among(path: Path, others: Iterable[Path]) -> bool:
    """Whether the path is one of these files, under any name."""
    return path.exists() and any(other.exists() and other.samefile(path) for other in others)
