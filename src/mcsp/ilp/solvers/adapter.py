"""The interface of a solver's module: the adapter, its tasks and its reports of progress."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, ClassVar, Protocol

from mcsp.errors import LicenceLimitError, SettingError


@dataclass(frozen=True)
class Task:
    path: Path  # an uncompressed MPS file
    seconds_left: Callable[[], float]  # 0 from the moment that the run should stop
    relax: bool = False  # solve the linear relaxation
    cutoff: float | None = None  # look only for solutions below this, with no heuristics and no gap


class Progress(Protocol):
    """Where a solver reports what it finds. It must do so at once, since it is killed if it overruns its time."""

    def loaded(self, names: Sequence[str], constraints: int) -> None:
        """Report the names of the variables, in the solver's order. This call comes first."""

    def improves(self, objective: float) -> bool:
        """Whether a solution is better than all before it, and so worth fetching."""

    def found(self, objective: float, values: Sequence[float]) -> None:
        """Report a solution, with a value for each variable."""

    def proved(self, bound: float) -> None:
        """Report a lower bound, or the value of a solved relaxation. An infinite one is ignored."""


class Solver(ABC):
    """Each module named in `options.SOLVERS` subclasses this as `Adapter`, importing its library only in methods."""

    package: ClassVar[str]  # what to import, and to install with pip
    needs_licence: ClassVar[bool]  # whether a job takes a licence seat

    def __init__(self, parameters: Mapping[str, Any], seed: int) -> None:
        self.parameters, self.seed = parameters, seed

    @abstractmethod
    def check_parameters(self) -> None:
        """Raise SettingError for a parameter that the solver refuses. Open no licence, and print nothing."""

    def open(self) -> None:  # noqa: B027
        """Take the licence, once for all tasks. LicenceBusyError means that it is worth trying again."""

    def close(self) -> None:  # noqa: B027
        """Release the licence."""

    @abstractmethod
    def solve(self, task: Task, progress: Progress) -> bool:
        """Run the task. Returns whether it finished: the model solved, or shown to have nothing below the cutoff."""


def licence_too_small(solver: str, variables: int, constraints: int) -> LicenceLimitError:
    """The error for a model that a free edition refuses. Such editions cap both variables and constraints."""
    return LicenceLimitError(
        f"This {solver} licence is too small for a model with {variables:,} variables and "
        f"{constraints:,} constraints. "
        "Use the solver highs, which has no limit, or install a full licence and run again."
    )


def refused_parameter(solver: str, name: str, exists: bool) -> SettingError:
    """The error for a refused parameter. It never shows the value, which may be a secret under a misspelt name."""
    fault = "does not accept the value of its" if exists else "has no"
    return SettingError(f"{solver} {fault} parameter '{name}'. Correct it in solver_options or --solver-option.")
