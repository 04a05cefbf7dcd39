"""What a session and its worker say to each other. Each request is answered by reports, then by one Done."""

from pathlib import Path
from typing import Any, NamedTuple


class Open(NamedTuple):
    """Take the licence. The caller's directory and environment may have changed since the worker started."""

    parameters: dict[str, Any]
    seed: int
    scratch: Path  # a folder for the model's file
    directory: Path
    environment: dict[str, str]


class Solve(NamedTuple):
    model: Any  # a Model or a Path; None to reuse the last request's model
    seconds: float
    relax: bool
    cutoff: float | None


class Close(NamedTuple):
    """Give the licence back, and wait for another session."""


class Loaded(NamedTuple):
    variables: int
    constraints: int


class Found(NamedTuple):
    objective: int
    chosen: list[str]  # the names of the variables at 1


class Proved(NamedTuple):
    bound: float


class Done(NamedTuple):
    finished: bool
    error: Exception | None
    cpu_seconds: float  # since the worker started
