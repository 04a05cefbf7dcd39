"""summary.csv, and the tables that set the methods side by side."""

import io
from pathlib import Path

import pandas as pd

from mcsp.notes import bounded
from mcsp.outputs.layout import run_name
from mcsp.outputs.run_row import COLUMNS
from mcsp.outputs.tables import format_table, unescape_formula
from mcsp.runtime.files import write_text

_TEXT = ("id", "group", "method", "solver", "status", "message", "a", "b", "code", "text")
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


def write_summary(rows: list[Path], summary: Path, by_pair: Path, by_group: Path) -> None:
    """Join the runs' rows, in this order, into summary.csv and the two tables that follow from it."""
    # Rows from earlier releases lack the newer columns, so rows are read in batches that share a header.
    texts = [path.read_text(encoding="utf-8").split("\n", 1) for path in rows]
    parts = []
    for header in dict.fromkeys(header for header, _ in texts):
        places = [i for i, (own, _) in enumerate(texts) if own == header]
        text = "".join([header, "\n", *(texts[i][1] for i in places)])
        parts.append(pd.read_csv(io.StringIO(text), dtype=str, keep_default_na=False).set_axis(places))
    frame = pd.concat(parts).sort_index() if parts else pd.DataFrame(dtype=str)
    frame = _typed(frame.reindex(columns=list(COLUMNS), fill_value="").fillna(""))
    frame["message"] = frame["message"].map(bounded)
    pairs = side_by_side(frame)
    write_text(by_pair, format_frame(pairs))
    write_text(by_group, format_frame(means_by_group(pairs)))
    write_text(summary, format_frame(frame))


def run_labels(frame: pd.DataFrame) -> pd.Series:
    return pd.Series(map(run_name, frame["method"], frame["solver"]), frame.index, dtype=object)


def side_by_side(frame: pd.DataFrame) -> pd.DataFrame:
    """One row per pair, with columns RUN_status, RUN_size and so on."""
    pairs = frame.groupby("id", sort=False)[["group", "length_a", "length_b"]].first()
    runs = [
        rows.set_index("id")[["status", *RUN_FIGURES]].add_prefix(f"{label}_")
        for label, rows in frame.groupby(run_labels(frame), sort=False)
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
