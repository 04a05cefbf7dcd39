"""What a solver is asked, and what it answers."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from mcsp.clock import Clock
from mcsp.errors import InputError, LicenceLimitError

_TOLERANCE = 1e-5


def round_up(bound: float) -> int:
    """The least whole size that a solver's bound allows, forgiving its rounding errors."""
    return math.ceil(bound - _TOLERANCE)


@dataclass(frozen=True)
class Task:
    path: Path  # an uncompressed MPS file
    clock: Clock
    deadline: float  # in the clock's seconds
    seed: int = 0
    parameters: Mapping[str, Any] = field(default_factory=dict)
    relax: bool = False
    cutoff: int | None = None  # look only for sizes up to this, without heuristics

    def seconds_left(self) -> float:
        return max(self.deadline - self.clock.elapsed(), 0.0)


@dataclass
class Outcome:
    finished: bool = False  # solved, or shown to have nothing up to the cutoff
    bound: float = -math.inf  # for a finished relaxation, its value
    size: int | None = None
    chosen: list[str] = field(default_factory=list)
    time_first: float | None = None
    time_best: float | None = None
    variables: int = 0
    constraints: int = 0

    def found(self, objective: float, task: Task) -> None:
        """Note a solution's size and time. Called from callbacks, and once more with the final solution."""
        size = round(objective)
        if self.size is None or size < self.size:
            self.size, self.time_best = size, task.clock.elapsed()
            if self.time_first is None:
                self.time_first = self.time_best
            if task.cutoff is None:
                task.clock.report(size, None)


def licence_too_small(solver: str, variables: int) -> LicenceLimitError:
    return LicenceLimitError(
        f"This {solver} {LicenceLimitError.phrase} for a model with {variables:,} variables. "
        "Use the solver highs, which has no limit, or install a full licence and run again."
    )


def bad_parameter(solver: str, name: str, value: object) -> InputError:
    return InputError(f"{solver} does not accept the parameter {name} = {value!r}. Correct it in solver_options.")
