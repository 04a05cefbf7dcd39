"""One module per solver, named in `options.SOLVERS`. `adapter.Solver` says what it provides."""

import importlib
import importlib.util
from collections.abc import Mapping
from typing import Any

from mcsp.errors import McspError
from mcsp.ilp.solvers.adapter import Solver
from mcsp.options import FORMULATIONS, Options, needs_solver
from mcsp.runtime.children import usable_cores


def adapter_of(solver: str) -> type[Solver]:
    """The class that drives a solver. This imports no solver's library."""
    adapter: type[Solver] = importlib.import_module(f"{__name__}.{solver}").Adapter
    return adapter


def needs_licence(solver: str) -> bool:
    return adapter_of(solver).needs_licence


def threads_of(options: Options) -> int:
    """The most threads that a run's method uses. Every solver calls its parameter `threads`, and takes 0 for all."""
    given = {str(name).lower(): str(value) for name, value in options.solver_options.items()}.get("threads", "1")
    of_solver = (int(given) if given.isdecimal() else 0) or usable_cores()
    if options.method in FORMULATIONS:
        return of_solver
    return max(options.threads, of_solver) if needs_solver(options.method) else options.threads


def check_parameters(solver: str, parameters: Mapping[str, Any]) -> None:
    """Raise SettingError for a parameter that the solver refuses. No licence is opened.

    A solver that is not installed here is not asked: the jobs may run in an environment that has it.
    """
    if parameters:
        try:
            adapter_of(solver)(parameters, seed=0).check_parameters()
        except ImportError:
            return


def require_installed(solver: str) -> None:
    """Raise McspError, saying how to install it, if the solver's package is missing. The package is not imported."""
    if importlib.util.find_spec(adapter_of(solver).package) is None:
        raise cannot_load(solver, "its package is not installed")


def cannot_load(solver: str, reason: object) -> McspError:
    return McspError(
        f"The solver {solver} cannot be loaded ({reason}). "
        f"Install it with 'pip install {adapter_of(solver).package}', or use another solver."
    )
