"""One module per solver, each with `run(task) -> Outcome`."""

import importlib

from mcsp.errors import McspError
from mcsp.ilp.solvers.task import Outcome, Task

_PACKAGES = {"highs": "highspy", "gurobi": "gurobipy", "cplex": "cplex"}


def load_solver(solver: str) -> None:
    """Import the solver, which opens no licence, or say how to get it."""
    try:
        importlib.import_module(f"{__name__}.{solver}")
    except ImportError as error:
        raise McspError(
            f"The solver {solver} cannot be loaded ({error}). "
            f"Install it with 'pip install {_PACKAGES[solver]}', or use the solver highs."
        ) from None


def run_solver(solver: str, task: Task) -> Outcome:
    load_solver(solver)
    outcome: Outcome = importlib.import_module(f"{__name__}.{solver}").run(task)
    return outcome
