"""Runs one method on one input, in a process of its own if its memory is to be measured."""

import math
import multiprocessing
import resource
import sys
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from typing import Any, NamedTuple

from scipy import sparse

from inputs import load
from mcsp.options import Options
from mcsp.runtime.clock import Clock
from mcsp.solving import checked_instance, prepare, solve_instance


class Run(NamedTuple):
    size: float  # NaN without a partition
    bound: float
    seconds: float
    megabytes: float
    trace: list[tuple[float, int]]  # seconds and size

    @property
    def proven(self) -> bool:
        return self.bound > self.size - 1


class _ProcessorClock(Clock):
    """Counts processor time, so that other work on the machine does not shorten a limit."""

    def elapsed(self) -> float:
        return self.cpu_elapsed()


def _sizes(clock: Clock) -> list[tuple[float, int]]:
    return [(seconds, size) for seconds, size, _ in clock.trace if size is not None]


def peak_megabytes() -> float:
    if sys.platform == "linux":  # There, getrusage starts from the parent's peak.
        return int(Path("/proc/self/status").read_text().split("VmHWM:")[1].split()[0]) / 1e3
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3)


def run(name: str, method: str, limit: float, processor_time: bool = False, **settings: Any) -> Run:
    """`method` is one of ours, or cpsat."""
    options = Options(method=method.replace("cpsat", "reduced"), time_limit=limit, unrelated="match", **settings)
    instance, clock = checked_instance(load(name), options), _ProcessorClock() if processor_time else Clock()
    if method == "cpsat":
        return _run_cp_sat(instance.strings, options, clock)
    result = solve_instance(instance, options, clock)
    size = math.nan if result.size is None else result.size
    return Run(size, result.bound or 0, result.seconds or 0, peak_megabytes(), _sizes(clock))


def run_apart(name: str, method: str, limit: float, **settings: Any) -> Run:
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        return pool.submit(run, name, method, limit, **settings).result()


def _run_cp_sat(strings: Any, options: Options, clock: Clock) -> Run:
    """OR-Tools carries its own HiGHS, so this must never share a process with highspy."""
    from ortools.sat.python import cp_model

    from mcsp.ilp.formulations import build_model

    prepare(Options(method="greedy"), with_distance=False)
    clock.start(options.time_limit)
    model, program = build_model(strings, options), cp_model.CpModel()
    variables = [program.new_bool_var(name) for name in model.column_names]
    rows = sparse.csc_array(model.matrix, shape=(len(model.lower), len(model.cost))).tocsr()
    for row, upper in enumerate(model.upper):
        entries = slice(rows.indptr[row], rows.indptr[row + 1])
        members = [variables[column] for column in rows.indices[entries]]
        if upper == 1:
            program.add_at_most_one(members)
        else:
            program.add(cp_model.LinearExpr.weighted_sum(members, rows.data[entries].tolist()) == 0)
    program.minimize(cp_model.LinearExpr.weighted_sum(variables, model.cost.astype(int).tolist()) + model.offset)

    class Watcher(cp_model.CpSolverSolutionCallback):
        def on_solution_callback(self) -> None:
            clock.report(round(self.objective_value), None)

    solver = cp_model.CpSolver()
    solver.parameters.num_workers, solver.parameters.max_time_in_seconds = 1, clock.left()
    solver.parameters.linearization_level = 2  # Without the full relaxation its bound is far weaker.
    solver.solve(program, Watcher())
    size = min((size for _, size in _sizes(clock)), default=math.nan)
    return Run(size, solver.best_objective_bound, clock.elapsed(), peak_megabytes(), _sizes(clock))
