"""The entry points for writing and solving integer programs."""

import contextlib
import importlib
import math
from dataclasses import replace
from pathlib import Path

from mcsp.errors import McspError, TooLargeError
from mcsp.ilp.model import Model
from mcsp.ilp.mps import write_mps
from mcsp.ilp.names import to_pieces
from mcsp.ilp.process import keep_worker, take_worker
from mcsp.ilp.session import Session, without_rounding_error
from mcsp.ilp.solvers import needs_licence, require_installed
from mcsp.notes import Note
from mcsp.options import Options, is_secret
from mcsp.problem.finding import Finding
from mcsp.problem.strings import Strings
from mcsp.runtime.clock import Clock


def load_solver(options: Options, model_is_written: bool = False) -> None:
    """Start the solver's process, which opens no licence. Raises McspError if the solver is not installed."""
    require_installed(options.solver)
    keep_worker(take_worker(options.solver))
    if not model_is_written:
        importlib.import_module("mcsp.ilp.formulations")


def write_formulation(strings: Strings, options: Options, path: Path) -> str:
    model = _build(strings, options)
    write_mps(model, path)
    return f"{model.name}: {len(model.cost)} variables, {len(model.lower)} constraints, {len(model.matrix[0])} nonzeros"


def solve_formulation(strings: Strings, options: Options, clock: Clock, written: Path | None = None) -> Finding:
    """Solve the formulation named by `options.method` within the clock's limit, from its file if it is `written`.

    Then solve its relaxation, if `options.lp_time_limit` allows. The relaxation's time is not charged to the clock.
    """
    model = written or _build(strings, options)
    lp_bound, note = None, ""
    with Session(model, options, clock) as session:
        outcome = session.solve(clock.limit)
        if outcome.failure and outcome.size is None:
            raise McspError(f"{outcome.failure} Give the run more memory, or use the method auto.")
        if options.lp_time_limit and not (clock.interrupted or outcome.failure):
            lp_bound, note = _solve_relaxation(session, model, options, clock)
    bound = outcome.bound if lp_bound is None else max(outcome.bound, lp_bound)
    return Finding(
        pieces=None if outcome.size is None else to_pieces(strings, outcome.chosen),
        size=outcome.size,
        bound=max(without_rounding_error(bound), 0.0) if math.isfinite(bound) else None,
        time_first=outcome.time_first,
        time_best=outcome.time_best,
        variables=outcome.variables,
        constraints=outcome.constraints,
        notes=(*_failures(outcome.failure, note), *[_early_stop(options)] * outcome.stopped_early),
        lp_bound=lp_bound,
    )


def look_below(size: int, strings: Strings, options: Options, clock: Clock, deadline: float) -> Finding:
    """Look for a partition of fewer than `size` blocks, or for the proof that there is none, until `deadline`.

    The result has pieces only if there are fewer than `size`, and a bound of at most `size`. Its notes say why the
    solver could not start, or died.
    """
    options = replace(options, method="reduced")
    with clock.paused():
        load_solver(options)
    try:
        with Session(_build(strings, options), options, clock) as session:
            outcome = session.solve(deadline, cutoff=size - 1)
    except TooLargeError as error:
        return Finding(notes=(Note(error.code or "no_proof_tried", f"No solver tried for a proof. {error}"),))
    answer = Finding(notes=_failures(outcome.failure))
    # What a solver finds above the cutoff means nothing, and neither does a bound above it.
    if outcome.size is not None and outcome.size < size:
        size = outcome.size
        answer = replace(answer, pieces=to_pieces(strings, outcome.chosen), size=size)
    bound = size if outcome.finished else min(outcome.bound, size)
    return replace(answer, bound=without_rounding_error(bound)) if math.isfinite(bound) else answer


def _failures(*texts: str) -> tuple[Note, ...]:
    return tuple(Note("solver_failed", text) for text in texts if text)


def _early_stop(options: Options) -> Note:
    names = ", ".join(name for name in options.solver_options if not is_secret(name))
    remedy = f"Change its parameters ({names})." if names else "It may have run out of memory."
    return Note(
        "solver_stopped", f"The solver {options.solver} stopped with time left, at a limit of its own. {remedy}"
    )


def _build(strings: Strings, options: Options) -> Model:
    from mcsp.ilp.formulations import build_model  # A written model needs neither numba nor SciPy.

    return build_model(strings, options)


def _solve_relaxation(
    session: Session, model: Model | Path, options: Options, clock: Clock
) -> tuple[float | None, str]:
    """The relaxation's value if found in time, and any error as text, so that a failure does not lose the partition."""
    try:
        with contextlib.ExitStack() as stack:
            if not session.alive:
                # The value is the same under every solver, so it is not worth a second seat.
                if needs_licence(options.solver):
                    options = replace(options, solver="highs", solver_options={})
                session = stack.enter_context(Session(model, options, clock))
            with clock.paused():
                outcome = session.solve(clock.elapsed() + options.lp_time_limit, relax=True)
    except (McspError, OSError, MemoryError) as error:
        return None, f"The relaxation was not solved. {error}"
    if outcome.failure:
        return None, f"The relaxation was not solved. {outcome.failure}"
    return (outcome.bound if outcome.finished else None), ""
