"""The options shared by the command line, Python and the workflow, with their defaults."""

import math
import numbers
import os
from collections.abc import Mapping
from dataclasses import dataclass, field, fields
from typing import Any

from mcsp.errors import InputError, suggest

FORMULATIONS = ("cb", "cs", "reduced")
CHOICES = {
    "method": ("auto", "search", "greedy", *FORMULATIONS),
    "solver": ("highs", "gurobi", "cplex"),
    "unit": ("letters", "genes"),
    "strand": ("auto", "forward", "both"),
    "topology": ("auto", "linear", "circular"),
    "unrelated": ("refuse", "match"),
}
# Per numeric option: its kind and its range.
_RANGES: dict[str, tuple[type, float, float]] = {
    "time_limit": (numbers.Real, 0, 1e9),
    "lp_time_limit": (numbers.Real, 0, 1e9),
    "restarts": (numbers.Integral, 1, 1e9),
    "seed": (numbers.Integral, 0, math.inf),
    "threads": (numbers.Integral, 1, 1024),
    "max_input_mb": (numbers.Real, 0, 1e6),
    "max_symbols": (numbers.Integral, 1, 4e8),
    "max_edges": (numbers.Integral, 1, 2e9),
    "max_nonzeros": (numbers.Integral, 1, 2e9),
}


def needs_solver(method: str) -> bool:
    return method not in ("search", "greedy")


@dataclass(frozen=True)
class Options:
    method: str = "auto"
    solver: str = "highs"
    time_limit: float = 10
    lp_time_limit: float = 0
    restarts: int | None = None
    seed: int = 0
    threads: int = 1
    unit: str = "letters"
    strand: str = "auto"
    topology: str = "auto"
    unrelated: str = "refuse"
    families: str | None = None
    drop_private: bool = False
    solver_options: Mapping[str, Any] = field(default_factory=dict)
    max_input_mb: float = 200
    max_symbols: int = 40_000_000
    max_edges: int = 80_000_000
    max_nonzeros: int = 50_000_000

    def __post_init__(self) -> None:
        for name, choices in CHOICES.items():
            value = getattr(self, name)
            if value not in choices:
                raise InputError(f"'{value}' is not a value of {name}. {suggest(str(value), choices)}")
        for name, (kind, least, most) in _RANGES.items():
            value = getattr(self, name)
            if value is None and name == "restarts":
                continue
            whole = kind is numbers.Integral
            if not (isinstance(value, kind) and least <= value <= most):  # type: ignore[operator]
                span = f"from {least:,}" + (f" to {most:,.0f}" if most < math.inf else " up")
                raise InputError(f"{name} must be a {'whole ' * whole}number {span}, not {value!r}.")
            object.__setattr__(self, name, int(value) if whole else float(value))  # type: ignore[call-overload, arg-type]
        if self.families is not None:
            object.__setattr__(self, "families", os.fspath(self.families))

    @classmethod
    def of(cls, values: Mapping[str, Any]) -> "Options":
        """Options from keywords. None stands for the default, and a misspelt name is refused."""
        names = [option.name for option in fields(cls)]
        for name in values:
            if name not in names:
                raise InputError(f"There is no option '{name}'. {suggest(name, names)}")
        return cls(**{name: value for name, value in values.items() if value is not None})
