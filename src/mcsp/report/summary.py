"""summary.csv, and the tables that set the methods side by side."""

import csv
import io
from collections.abc import Mapping
from pathlib import Path

import pandas as pd
from pandas.api.typing import DataFrameGroupBy

from mcsp.notes import bounded
from mcsp.outputs.run_row import COLUMNS
from mcsp.outputs.tables import format_table, unescape_formula
from mcsp.report.doubts import run_of, without_false_bounds
from mcsp.report.traces import primal_integral, read_trace
from mcsp.runtime.files import write_text

_TEXT = (
    *("id", "group", "method", "solver", "status", "message", "run", "solver_version", "processor", "folder"),
    *("a", "b", "code", "text"),
)
NOT_RUN = ("invalid", "unrelated", "not_applicable")  # These statuses say nothing of how good a run is.
RUN_FIGURES = (
    *("size", "lower_bound", "gap_pct", "lp_bound", "lp_gap_pct"),
    *("time_first", "time_best", "seconds", "cpu_seconds", "variables"),
)


def _typed(frame: pd.DataFrame) -> pd.DataFrame:
    for name in frame.columns:
        frame[name] = (
            frame[name].map(unescape_formula) if name in _TEXT else pd.to_numeric(frame[name].mask(frame[name] == ""))
        )
    return frame


def read_frame(path: Path) -> pd.DataFrame:
    """Read a CSV or TSV file that mcsp wrote. Text such as 007, NA or =1 stays as it was typed."""
    return _typed(pd.read_csv(path, sep="\t" if path.suffix == ".tsv" else ",", dtype=str, keep_default_na=False))


def format_frame(frame: pd.DataFrame) -> str:
    """The frame as CSV that is safe to open in a spreadsheet."""
    rows = frame.astype(object).where(frame.notna(), None).itertuples(index=False)
    return format_table(list(frame.columns), rows, ",")


def write_summary(
    paths: list[Path], summary: Path, by_pair: Path, by_group: Path, known: Mapping[str, int] | None = None
) -> None:
    """Join the runs' rows, in this order, into summary.csv and its two tables. `known` has best sizes by id."""
    csv.field_size_limit(2**31 - 1)  # Earlier releases did not bound a message.
    rows = []
    for path in paths:
        (row,) = csv.DictReader(io.StringIO(path.read_text(encoding="utf-8")))
        # Rows from earlier releases lack the newer columns.
        rows.append(dict.fromkeys(COLUMNS, "") | row | {"folder": "/".join(path.parts[-3:-1])})
    frame = _typed(pd.DataFrame(without_false_bounds(rows), columns=list(COLUMNS), dtype=str))
    frame["message"] = frame["message"].map(bounded)
    frame["best_size"] = _best_sizes(frame, known or {}).mask(
        frame["time_limit"].isna() | frame["status"].isin(NOT_RUN)
    )
    frame["primal_integral"] = [
        primal_integral(trace, best, limit) if pd.notna(best) and (trace := read_trace(path.parent)) else None
        for path, best, limit in zip(paths, frame["best_size"], frame["time_limit"], strict=True)
    ]
    pairs = side_by_side(frame)
    write_text(by_pair, format_frame(pairs))
    write_text(by_group, format_frame(means_by_group(pairs)))
    write_text(summary, format_frame(frame))


def _best_sizes(frame: pd.DataFrame, known: Mapping[str, int]) -> pd.Series:
    """Per row, the best size of its pair. A known size below a proven bound is of another instance, and is ignored."""
    pairs, elsewhere = frame.groupby("id"), frame["id"].map(known).astype(float)
    elsewhere = elsewhere.mask(elsewhere < pairs["lower_bound"].transform("max"))
    return pd.concat([pairs["size"].transform("min"), elsewhere], axis="columns").min(axis="columns")


def run_labels(frame: pd.DataFrame) -> pd.Series:
    return pd.Series(map(run_of, frame[["run", "method", "solver"]].to_dict("records")), frame.index, dtype=object)


def over_seeds(frame: pd.DataFrame, figures: tuple[str, ...] = RUN_FIGURES) -> pd.DataFrame:
    """A row per pair and run, with its worst status, and each figure's mean unless a seed lacks the figure."""
    frame = frame.assign(run=run_labels(frame), rank=frame["status"].map({"optimal": 0, "feasible": 1}).fillna(2))
    seeds = frame.groupby(["id", "run"], sort=False)
    worst = frame.loc[seeds["rank"].idxmax()].set_index(["id", "run"])[["group", "status"]]
    return worst.join(whole_means(seeds[list(figures)])).reset_index()


def whole_means(groups: DataFrameGroupBy) -> pd.DataFrame:
    """Each column's mean in each group, or NaN if a value is missing."""
    return groups.mean().where(groups.count().eq(groups.size(), axis="index"))


def side_by_side(frame: pd.DataFrame) -> pd.DataFrame:
    """One row per pair, with columns RUN_status, RUN_size and so on."""
    pairs = frame.groupby("id", sort=False)[["group", "length_a", "length_b"]].first()
    runs = [
        rows.set_index("id")[["status", *RUN_FIGURES]].add_prefix(f"{label}_")
        for label, rows in over_seeds(frame).groupby("run", sort=False)
    ]
    # Without the copy, pandas warns of a frame in many fragments.
    return pairs.join(runs).copy().reset_index() if runs else pairs.reset_index()


def runs_of(pairs: pd.DataFrame) -> list[str]:
    return [name.removesuffix("_status") for name in pairs.columns if name.endswith("_status")]


def means(pairs: pd.DataFrame) -> dict[str, float]:
    """For each run, the counts of pairs solved and proven, and each measure's mean (NaN if a value is missing)."""
    row: dict[str, float] = {"pairs": len(pairs)}
    for run in runs_of(pairs):
        row[f"{run}_found"] = int(pairs[f"{run}_size"].count())
        row[f"{run}_proven"] = int((pairs[f"{run}_status"] == "optimal").sum())
        row |= {f"{run}_{measure}": float(pairs[f"{run}_{measure}"].mean(skipna=False)) for measure in RUN_FIGURES}
    return row


def means_by_group(pairs: pd.DataFrame) -> pd.DataFrame:
    groups = [{"group": group, **means(rows)} for group, rows in pairs.groupby("group", sort=False)]
    return pd.DataFrame(groups) if groups else pd.DataFrame(columns=["group", "pairs"])
