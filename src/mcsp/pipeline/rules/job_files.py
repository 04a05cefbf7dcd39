"""The files that the rules ask for: the user's inputs, and the targets under the results folder."""

from collections.abc import Sequence

from mcsp.options import FORMULATIONS
from mcsp.pipeline.config.pairs import Pair
from mcsp.pipeline.plan import Plan


def default_targets(plan: Plan) -> list[str]:
    names = ["report.html", "summary.csv", "tables/by_pair.csv", "tables/by_group.csv", "tables/comparison.csv"]
    names += ["logs/bounds_agree"] * bool(plan.main_pairs)
    if plan.history:
        names = [*names * bool(plan.main_pairs or plan.collection), "history/history.json"]
    if plan.is_experiment:
        names += ["paper/report.html", *["paper/instances"] * ("grid" in plan.config)]
    if plan.config["strict"]:
        names.append("logs/all_partitioned")
    return [f"{plan.outdir}/{name}" for name in names]


def rows(plan: Plan, pairs: Sequence[Pair]) -> list[str]:
    """The run.csv of every run of these pairs."""
    return [f"{plan.outdir}/pairs/{plan.folders[pair.id]}/{run}/run.csv" for pair in pairs for run in plan.runs(pair)]


def models(plan: Plan) -> list[str]:
    """What the target `models` makes. A pair whose methods have no model gets cb and cs."""
    named = [run.method for run in plan.named_runs.values()]
    return [
        f"{plan.outdir}/pairs/{plan.folders[pair.id]}/{method}.mps.gz"
        for pair in plan.main_pairs
        for method in [each for each in [*plan.setting(pair, "methods"), *named] if each in FORMULATIONS]
        or ["cb", "cs"]
    ]


def pair_inputs(plan: Plan, pair: Pair) -> list[str]:
    return [path for path in [*pair.files, plan.setting(pair, "families")] if path]


def collection_inputs(plan: Plan) -> list[str]:
    return [path for path in [*plan.collection, plan.config.get("families")] if path]


def history_inputs(plan: Plan) -> list[str]:
    return [path for path in [*plan.history, plan.config.get("families"), plan.tree] if path]
