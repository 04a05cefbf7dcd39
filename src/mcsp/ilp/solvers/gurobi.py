"""Gurobi. An environment holds a licence seat, so a job opens one, and closes it as soon as it can."""

import re
from typing import TYPE_CHECKING, Any

from mcsp.errors import LicenceBusyError, McspError
from mcsp.ilp.solvers.adapter import Progress, Solver, Task, licence_too_small, refused_parameter

if TYPE_CHECKING:
    import gurobipy

# Gurobi has one code for every refusal of a licence. Only the message tells a temporary fault from a lasting one.
_PASSING_FAULT = re.compile(
    r"in use|use limit|too many|another gurobi process|job count|ac?quire a token"
    r"|(connect to|from) token server|timed out|could(n't| not) (resolve|connect)",
    re.IGNORECASE,
)
_QUOTED_PATH = re.compile(r"'[^']*/[^']*'")


class Adapter(Solver):
    package = "gurobipy"
    needs_licence = True

    def check_parameters(self) -> None:
        self._configured_environment().dispose()

    def open(self) -> None:
        import gurobipy

        environment = self._configured_environment()
        try:
            environment.start()
        except gurobipy.GurobiError as error:
            environment.dispose()
            raise _translated(error) from None
        self._environment = environment

    def close(self) -> None:
        self._environment.dispose()

    def solve(self, task: Task, progress: Progress) -> bool:
        import gurobipy

        try:
            with gurobipy.read(str(task.path), self._environment) as model:
                return _optimise(model, task, progress)
        except gurobipy.GurobiError as error:
            raise _translated(error) from None

    def _configured_environment(self) -> "gurobipy.Env":
        """An environment that is not started, and so has no licence yet."""
        import gurobipy

        settings = {"OutputFlag": 0, "Threads": 1, "Seed": self.seed % 2_000_000_000, "MIPGap": 0, **self.parameters}
        environment = gurobipy.Env(empty=True)
        for name, value in settings.items():
            try:
                _set_parameter(environment, name, value)
            except (gurobipy.GurobiError, AttributeError, TypeError, ValueError, OverflowError):
                environment.dispose()
                exists = str(name).replace("_", "").lower() in map(str.lower, dir(gurobipy.GRB.Param))
                raise refused_parameter("Gurobi", name, exists) from None
        return environment


def _set_parameter(environment: "gurobipy.Env", name: str, value: Any) -> None:
    """Set a parameter, converted to the type Gurobi wants. YAML reads a digit password as a number, 1e-3 as text."""
    try:
        environment.setParam(name, value)
    except (AttributeError, TypeError):
        if isinstance(value, str):
            environment.setParam(name, int(value) if value.isdigit() else float(value))
        elif isinstance(value, int):
            environment.setParam(name, str(value))
        else:
            raise


def _translated(error: "gurobipy.GurobiError") -> McspError:
    from gurobipy import GRB

    text = str(error).strip().rstrip(".")
    from_server = error.errno in (GRB.Error.NETWORK, GRB.Error.JOB_REJECTED, GRB.Error.CLOUD, GRB.Error.CSWORKER)
    refused = error.errno == GRB.Error.NO_LICENSE
    if from_server or (refused and _PASSING_FAULT.search(_QUOTED_PATH.sub("", text))):
        return LicenceBusyError(f"Gurobi gave no licence: {text}. Check the licence server, then run again.")
    if refused:
        return McspError(
            f"Gurobi has no valid licence: {text}. Check gurobi.lic and GRB_LICENSE_FILE; "
            "a licence for an older Gurobi needs the gurobipy of that version. Or use the solver highs."
        )
    return McspError(f"Gurobi failed: {text}.")


def _optimise(model: "gurobipy.Model", task: Task, progress: Progress) -> bool:
    from gurobipy import GRB, GurobiError

    def watch(model: "gurobipy.Model", where: int) -> None:
        if where == GRB.Callback.MIPSOL and progress.improves(objective := model.cbGet(GRB.Callback.MIPSOL_OBJ)):
            progress.found(objective, model.cbGetSolution(variables))
        elif where == GRB.Callback.MIP:
            progress.proved(model.cbGet(GRB.Callback.MIP_OBJBND))
        if not task.seconds_left():
            model.terminate()

    variables = model.getVars()
    progress.loaded(model.getAttr("VarName", variables), model.NumConstrs)
    if task.relax:
        model.setAttr("VType", variables, GRB.CONTINUOUS)
    if task.cutoff is not None:
        for name, value in {"Cutoff": task.cutoff, "Heuristics": 0, "MIPGap": 0, "MIPGapAbs": 0}.items():
            model.setParam(name, value)
    model.Params.TimeLimit = task.seconds_left()
    try:
        model.optimize(watch)
    except GurobiError as error:
        if error.errno == GRB.Error.SIZE_LIMIT_EXCEEDED:
            raise licence_too_small("Gurobi", model.NumVars, model.NumConstrs) from None
        raise
    if task.cutoff is not None and model.Status in (GRB.CUTOFF, GRB.INFEASIBLE):
        return True
    if model.Status in (GRB.INFEASIBLE, GRB.INF_OR_UNBD, GRB.UNBOUNDED, GRB.NUMERIC):
        raise McspError(f"Gurobi failed with status {model.Status}.")
    if model.IsMIP:
        progress.proved(model.ObjBoundC)
    elif model.Status == GRB.OPTIMAL:
        progress.proved(model.ObjVal)
    if model.SolCount and not task.relax:
        progress.found(model.ObjVal, model.getAttr("X", variables))
    return model.Status == GRB.OPTIMAL
