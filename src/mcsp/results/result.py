"""The outcome of one run."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from typing import NamedTuple

from mcsp.errors import InputError, LicenceLimitError
from mcsp.notes import SOLVER_DIED, Note, joined
from mcsp.options import Options, needs_solver
from mcsp.problem.finding import Figures
from mcsp.problem.orders import Orders
from mcsp.results.measures import Measured
from mcsp.runtime.clock import Progress

FORMAT = 1  # of result.json


class Distances(NamedTuple):
    """`breakpoints` and `dcj` hold for the partition's matching. They are None if nothing is shared."""

    breakpoints: int | None
    dcj: int | None
    distance: float


def is_licence_limited(status: str, notes: Iterable[Note]) -> bool:
    """Whether a small licence held the result back, so that a larger one might improve it."""
    return status != "optimal" and any(note.code == LicenceLimitError.code for note in notes)


def solver_died(notes: Iterable[Note]) -> bool:
    return any(note.code in ("solver_failed", "earlier_release") and SOLVER_DIED in note.text for note in notes)


@dataclass(repr=False)
class Result(Measured, Figures):
    """A verified partition and what is proven about it. Each measure is an attribute; docs/python.md has them all."""

    seconds: float | None = None
    cpu_seconds: float | None = None
    interrupted: bool = False
    trace: tuple[Progress, ...] = ()
    command: tuple[str, ...] = ()  # the user's program, if that took the place of `options.method`

    @classmethod
    def refused(cls, error: InputError, options: Options, orders: Orders | None = None) -> "Result":
        return cls(options, orders or Orders(), failure=error.status, notes=error.notes)

    @property
    def distances(self) -> Distances | None:
        return Distances._make(map(self.measures.get, Distances._fields)) if self.measures else None

    @property
    def message(self) -> str:
        return joined(self.notes)

    @property
    def status(self) -> str:
        return self.failure or ("optimal" if (self.lower_bound or 0) == len(self.blocks) else "feasible")

    @property
    def optimal(self) -> bool:
        return self.status == "optimal"

    @property
    def size(self) -> int | None:
        return len(self.blocks) if self.has_partition else None

    @property
    def shared(self) -> int | None:
        return sum(block.length for block in self.blocks) if self.has_partition else None

    @property
    def lower_bound(self) -> int | None:
        return None if self.bound is None else math.ceil(self.bound)

    @property
    def method(self) -> str:
        return "command" if self.command else self.options.method

    @property
    def solver(self) -> str | None:
        return self.options.solver if needs_solver(self.method) else None

    @property
    def gap_pct(self) -> float | None:
        return 0.0 if self.optimal else self._percent_above(self.bound)

    @property
    def lp_gap_pct(self) -> float | None:
        return self._percent_above(self.lp_bound)

    def _percent_above(self, bound: float | None) -> float | None:
        return None if bound is None or self.size is None else max(100 * (self.size - bound) / max(self.size, 1), 0.0)

    def __repr__(self) -> str:
        return f"Result(status={self.status!r}, size={self.size}, lower_bound={self.lower_bound})"
