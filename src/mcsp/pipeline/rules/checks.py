"""Checks that report mistakes before any job starts."""

from pathlib import Path

from mcsp.errors import InputError
from mcsp.ilp.solvers import check_parameters
from mcsp.pipeline.config.credentials import reveal
from mcsp.pipeline.plan import Plan
from mcsp.pipeline.rules import job_files

_SHOWN = 10


def require_inputs(plan: Plan) -> None:
    """Raises InputError if files are missing. Only for a run in which no rule can make them."""
    named = [
        (pair.where, path)
        for pair in plan.main_pairs
        if not pair.download
        for path in job_files.pair_inputs(plan, pair)
    ]
    of_config = [*plan.collection_files, *plan.history_files, plan.tree, plan.config.get("families")]
    named += [("config", path) for path in of_config if path]
    named += [(f"config, run '{name}'", path) for name, run in plan.named_runs.items() for path in run.files]
    missing = [f"{where}: there is no file {path}." for where, path in named if not Path(path).is_file()]
    if len(missing) > _SHOWN:
        missing[_SHOWN:] = [f"… and {len(missing) - _SHOWN:,} more."]
    if missing:
        raise InputError("\n".join([*missing, "Paths in a sheet are relative to the sheet."]))


def require_valid_solver_options(plan: Plan) -> None:
    used = {solver for pair in plan.main_pairs for solver in plan.setting(pair, "solvers")}
    for solver, parameters in plan.solver_options.items():
        if solver in used or solver in plan.config["solvers"]:
            check_parameters(solver, reveal(solver, parameters))
    for run in plan.named_runs.values():
        try:
            parameters = dict(plan.options_for(run.settings, run.method, run.solver).solver_options)
            check_parameters(run.solver, reveal(run.solver, parameters))
        except InputError as error:
            raise InputError(f"config, run '{run.name}': {error}") from None


def require_distinct_ids(plan: Plan) -> None:
    """Raises InputError if the experiment would share a folder with a pair of the sheet."""
    if not plan.is_experiment:
        own = {pair.id for pair in plan.main_pairs}
        for pair in plan.experiment:
            if pair.id in own:
                raise InputError(
                    f"The sheet's id '{pair.id}' is also a published instance's. Use another outdir and config."
                )


def require_history(plan: Plan) -> None:
    if not plan.history:
        raise InputError("config: the target history needs the key history, with the genomes' files or their folder.")
