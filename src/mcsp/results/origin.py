"""What a stored result, or a step towards one, was made from."""

import contextlib
import functools
import json
from collections.abc import Iterable
from pathlib import Path
from typing import Any, NamedTuple

from mcsp.options import UNITS
from mcsp.runtime.files import sha256_of, write_text
from mcsp.units import unit_of
from mcsp.version import __version__

Job = dict[str, Any]  # under "options", those that differ from their defaults; and whatever else a job is told
# A file's size, its times of modification and of any change, and its digest. None if it could not be opened.
Fingerprint = list[Any] | None


class Origin(NamedTuple):
    job: Job
    unit: str = ""  # Without a unit, the file is current only for the release that made it.
    revision: int = 0  # of the unit
    measures: list[str] | None = None  # the measures that were taken, if this is a result
    reading: Job | None = None  # the job that read the input, if that is known
    inputs: dict[str, Fingerprint] | None = None
    cut: dict[str, float] | None = None  # time limits that were cut to fit a job's runtime, and ran out
    licence_limited: bool = False
    release: str = __version__
    try_again: bool = False  # The user's command could not be started.

    def is_current(self) -> bool:
        """Whether this release would make the same from the same input and options."""
        if self.unit not in UNITS:
            return self.release == __version__
        unit = unit_of(self.unit)
        if self.measures is None:
            return self.revision == unit.revision
        from mcsp.results.measures import measures_of

        return self.revision == unit.revision and set(self.measures) >= set(measures_of(unit))

    def inputs_have_changed(self) -> bool:
        """Whether an input's content has changed. A file that is gone has not, since a rule may make it again."""
        return any(_has_changed(Path(path), then) for path, then in (self.inputs or {}).items())


def _beside(output: Path) -> Path:
    return output.with_name(f"{output.name.partition('.')[0]}.origin.json")


def write_origin(output: Path, origin: Origin) -> None:
    write_text(_beside(output), json.dumps(origin._asdict()) + "\n")


def read_origin(output: Path) -> Origin | None:
    """The origin of an output, or None if that is missing or damaged."""
    with contextlib.suppress(OSError, ValueError, TypeError):
        return Origin(**json.loads(_beside(output).read_bytes()))
    return None


def take_fingerprints(paths: Iterable[str], max_input_mb: float) -> dict[str, Fingerprint]:
    """Each file's fingerprint. A file that is too large to be parsed gets no digest."""
    fingerprints: dict[str, Fingerprint] = {}
    for path in paths:
        state = _state(Path(path))
        fingerprints[path] = state and [*state, _digest(Path(path), *state) if state[0] <= max_input_mb * 1e6 else None]
    return fingerprints


def _state(path: Path) -> list[int] | None:
    with contextlib.suppress(OSError):
        if path.is_file():  # A pipe can be read only once.
            path.open("rb").close()
            status = path.stat()
            return [status.st_size, status.st_mtime_ns, status.st_ctime_ns]
    return None


@functools.cache
def _digest(path: Path, *state: int) -> str:
    """A file's digest, cached by its size and times, since each job of a pair asks for it."""
    return sha256_of(path)


def _has_changed(path: Path, then: Fingerprint) -> bool:
    now = _state(path)
    if now is None or (then and now == then[:3]):
        return False
    return then is None or now[0] != then[0] or then[3] is None or _digest(path, *now) != then[3]
