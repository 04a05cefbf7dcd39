"""What the workflow tells its user before and after the jobs."""

from pathlib import Path

from mcsp.pipeline.jobs.outcome import describe_doubts, describe_failures
from mcsp.pipeline.plan import Plan

_COARSEST_CLOCK = 2  # seconds: the coarsest resolution of a file system's timestamps


def experiment_cost(plan: Plan) -> str:
    first = plan.experiment[0]
    runs = plan.runs(first)
    options = [plan.options({"pair": plan.folders[first.id], "run": run}) for run in runs]
    hours = len(plan.experiment) * sum(each.time_limit + each.lp_time_limit for each in options) / 3600
    return (
        f"The experiment has {len(plan.experiment)} instances and {len(plan.experiment) * len(runs)} runs, each on "
        f"one core. If every run and LP relaxation uses its whole limit, it costs {hours:,.1f} core-hours."
    )


def closing_message(plan: Plan, started: float) -> str:
    """The tables that were written since `started`, and the pairs in them that got no partition."""

    def is_new(table: Path) -> bool:
        return table.exists() and table.stat().st_mtime >= started - _COARSEST_CLOCK

    lines = [f"Results are in {plan.outdir}"]
    for name in ("summary.csv", "paper/summary.csv", "matrix/pairs.tsv"):
        table = Path(plan.outdir, name)
        if is_new(table):
            lines += [f"  {path}" for path in (table.with_name("report.html"), table) if path.exists()]
            repeats_the_summary = name == "paper/summary.csv" and plan.is_experiment
            if not repeats_the_summary:
                lines += describe_failures(table) + describe_doubts(table)
    if plan.history and is_new(history := Path(plan.outdir, "history", "changes.tsv")):
        lines += [f"  {history.with_name('report.html')}", f"  {history}"]
    return "\n".join(lines)
