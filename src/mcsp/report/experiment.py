"""What an experiment adds to a page: its statistics as tables, its two figures, and the notes beside them."""

from dataclasses import replace
from pathlib import Path

import pandas as pd

from mcsp.report.doubts import unlike_conditions
from mcsp.report.summary import NOT_RUN, over_seeds, run_labels
from mcsp.report.table import MISSING, Cell, Table, number
from mcsp.report.traces import read_trace

_FIGURES = {
    "performance_profile": (
        "Performance profile: the share of the instances on which a run's size is within a given ratio of the best "
        "known size. Higher is better. Only instances that every run was given are counted."
    ),
    "convergence": (
        "Convergence: the primal gap, (size − best) / size, as a mean over the same instances and the seeds. It is "
        "100% before the first partition. Runs of earlier releases have no trace, and their instances are left out."
    ),
}
_COMPARISON_NOTE = (
    "A difference is the first run's size minus the second's, so a negative one is a win for the first. The "
    "interval is Student's, p is of Wilcoxon's signed-rank test, and Holm's correction is over the whole table. With "
    "fewer than six instances that differ, p cannot fall below 0.05. A run without a partition loses; that instance "
    "is left out of the difference and the test."
)
_RUNS_NOTE = (
    "The primal integral is the gap to the best known size, (size − best) / size, over the seconds up to the time "
    "limit; lower is better. A mean is a dash if any instance lacks a value."
)


def with_conditions(table: Table, frame: pd.DataFrame) -> Table:
    """A table that compares the runs of summary.csv, with what its reader must know of how they were made."""
    notes, cautions = [table.note], unlike_conditions(frame.to_dict("records"))
    if frame.assign(run=run_labels(frame)).duplicated(["id", "run"]).any():
        notes.append("A run's figures on an instance are means over its seeds, and missing if a seed lacks them.")
    if (frame.groupby("id")["time_limit"].nunique() > 1).any():
        notes.append("The runs of one instance had different time limits.")
    if (frame["method"] == "command").any():
        notes.append("A command's time includes its start-up, and that of mcsp's own methods does not.")
    return replace(table, note=" ".join(notes), caution=" ".join(cautions))


def comparison_table(comparison: pd.DataFrame) -> Table:
    counts = ("instances", "wins", "ties", "losses", "left_out")
    rows = [
        [
            *(Cell(row[name]) for name in ("group", "run_a", "run_b")),
            *(number(row[name]) for name in counts),
            *(number(row[name], 2) for name in ("mean_difference", "low", "high")),
            *(Cell(f"{row[name]:.2g}", row[name]) if row[name] >= 0 else Cell(MISSING) for name in ("p", "p_adjusted")),
        ]
        for row in comparison.to_dict("records")
    ]
    columns = [("", name.replace("_", " ")) for name in ("group", "first", "second", *counts, "difference")]
    columns += [("95% interval", "low"), ("95% interval", "high"), ("", "p"), ("", "adjusted p")]
    return Table("Paired comparisons", columns, rows, note=_COMPARISON_NOTE, keys=3)


def runs_table(runs: pd.DataFrame) -> Table:
    digits = {"instances": 0, "found": 0, "time_limit": 1, "size": 2, "primal_integral": 3}
    rows = [
        [Cell(row["group"]), Cell(row["run"]), *(number(row[name], each) for name, each in digits.items())]
        for row in runs.to_dict("records")
    ]
    names = ("group", "run", "instances", "found", "time limit (s)", "mean size", "mean primal integral (s)")
    return Table("Sizes and primal integrals", [("", name) for name in names], rows, note=_RUNS_NOTE, keys=2)


def write_figures(frame: pd.DataFrame, pair_folders: Path, folder: Path) -> None:
    from mcsp.report.figures import convergence, performance_profile, save_figure

    frame = frame.assign(run=run_labels(frame))[~frame["status"].isin(NOT_RUN)]
    best = frame.groupby("id")[["size", "best_size"]].min().min(axis="columns")
    has_every_run = frame.groupby("id")["run"].transform("nunique") == frame["run"].nunique()
    frame = frame[has_every_run & (frame["id"].map(best) > 0)]
    sizes = over_seeds(frame, ("size",)).pivot(index="id", columns="run", values="size")
    ratios = sizes[list(dict.fromkeys(frame["run"]))].div(best[sizes.index], axis="index")
    save_figure(performance_profile(ratios), folder / "performance_profile")
    frame = frame[~frame["id"].isin(frame["id"][frame["primal_integral"].isna()])]
    traces = pd.Series([read_trace(pair_folders / name) for name in frame["folder"]], frame.index, object)
    save_figure(convergence(frame.assign(trace=traces)), folder / "convergence")


def read_figures(folder: Path) -> list[tuple[str, bytes]]:
    """The caption and the SVG of each figure."""
    return [(caption, (folder / f"{name}.svg").read_bytes()) for name, caption in _FIGURES.items()]
