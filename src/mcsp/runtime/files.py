"""Where cached files go, and writing files so that none is ever seen half written."""

import contextlib
import hashlib
import os
from collections.abc import Iterable, Iterator
from pathlib import Path


def cache_root() -> Path:
    """Not from platformdirs: on macOS that would move the folder that the manual names, to spare one line."""
    if chosen := os.environ.get("MCSP_CACHE_DIR"):
        return Path(chosen)
    return Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache") / "mcsp"


@contextlib.contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """A temporary path to write to, which becomes `path` only if the block ends well."""
    if path.exists() and not path.is_file():  # A device or a pipe must be written to, not replaced.
        yield path
        return
    path.parent.mkdir(parents=True, exist_ok=True)
    partial = path.with_name(f".{path.name[:100]}.{os.getpid()}.partial")
    try:
        yield partial
        partial.replace(path)
    except OSError as error:
        if error.filename in (None, partial, str(partial)):
            error.filename = str(path)
        raise
    finally:
        partial.unlink(missing_ok=True)


def write_text(path: Path, text: str | Iterable[str]) -> None:
    """As UTF-8, and atomically. A long text may come in pieces."""
    with replacing(path) as partial, partial.open("w", encoding="utf-8", errors="replace", newline="") as file:
        file.writelines([text] if isinstance(text, str) else text)


def sha256_of(path: Path) -> str:
    """The digest of a file's content."""
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def is_among(path: Path, others: Iterable[Path]) -> bool:
    """Whether it is one of these files, under any name."""
    return path.exists() and any(other.exists() and other.samefile(path) for other in others)
