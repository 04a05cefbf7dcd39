"""The tables that compare runs, pair by pair or by their means."""

import math
from typing import Any

import pandas as pd

from mcsp.options import FORMULATIONS
from mcsp.report.summary import means, runs_of
from mcsp.report.table import Cell, Table, number

Row = dict[str, Any]
# A measure, its heading and its decimals.
_MODEL = (
    ("size", "size", 0),
    ("time_first", "first (s)", 1),
    ("time_best", "best (s)", 1),
    ("cpu_seconds", "CPU (s)", 1),
    ("gap_pct", "gap %", 1),
    ("lp_gap_pct", "LP gap %", 1),
    ("variables", "variables", 0),
)
_ENGINE = (
    ("size", "size", 0),
    ("lower_bound", "bound", 0),
    ("time_best", "best (s)", 2),
    ("cpu_seconds", "CPU (s)", 1),
)
_TIMES = ("time_first", "time_best", "cpu_seconds")
_TOPICS = {"times": ("first (s)", "best (s)", "CPU (s)"), "gaps and variables": ("gap %", "LP gap %", "variables")}
BEST_KNOWN = "best_known"  # It is shown as if it were a run.
_PAIR_NOTE = "A star marks a proven optimum. The best size in each row is bold."
_WHY_EMPTY = {
    "no_solution": "It found no partition.",
    "failed": "The command failed.",
    "too_large": "The model is too large for a limit or for the licence.",
    "not_applicable": "This method cannot solve this kind of pair.",
    "unrelated": "The genomes differ in content.",
    "invalid": "The input was refused.",
}
_NOT_ASKED = "This run was not asked for this pair."
_EMPTY_NOTE = "Where a size is a dash, point at it or tap it to see why."
_MEAN_NOTE = "A mean is a dash if any pair lacks a value."
_COUNTS_NOTE = "'Found' counts the pairs with a partition, and 'proven' those with a proof."


def _measures(run: str, pairs: pd.DataFrame) -> list[tuple[str, str, int]]:
    """The measures to show for a run: its size, and every other that has a value for some pair."""
    is_model = any(part in FORMULATIONS for part in run.split(".")) or pairs[f"{run}_variables"].notna().any()
    return [
        each
        for each in (_MODEL if is_model else _ENGINE)
        if each[0] == "size" or pairs[f"{run}_{each[0]}"].notna().any()
    ]


def _heading(run: str) -> str:
    if run == BEST_KNOWN:
        return "best known"
    first, _, second = run.partition(".")
    return f"{first} {second}" if first == "published" or not second else f"{first} ({second})"


def _topics(columns: list[tuple[str, str]]) -> tuple[str, ...]:
    return tuple(next((topic for topic in _TOPICS if name in _TOPICS[topic]), "sizes") for _, name in columns)


def _least(row: Row, runs: list[str]) -> float:
    return min((row[f"{run}_size"] for run in runs if not pd.isna(row[f"{run}_size"])), default=math.nan)


def _decimals(value: float, digits: int) -> int:
    """A count gets a decimal if it is a mean of seeds that differ."""
    return max(digits, int(value % 1 > 0))


def _figure(measure: str, value: float, digits: int) -> Cell:
    """A time under a second is shown to the millisecond."""
    if measure in _TIMES and value < 1:
        return number(value, 3) if value >= 0.0005 else Cell("<0.001", value)
    return number(value, _decimals(value, digits))


def _mean_cells(row: Row, run: str, measures: list[tuple[str, str, int]], least: float) -> list[Cell]:
    cells = [_figure(name, row[f"{run}_{name}"], max(digits, 1)) for name, _, digits in measures]
    return [cells[0]._replace(best=abs(row[f"{run}_size"] - least) < 1e-9), *cells[1:]]


def pair_table(
    title: str,
    pairs: pd.DataFrame,
    note: str = "",
    links: dict[str, str] | None = None,
    mean: bool = False,
    pages: dict[tuple[str, str], str] | None = None,
) -> Table:
    """A table with a row per pair and columns for each run. `pairs` comes from `side_by_side`.

    `links` has each pair's address, and `pages` that of each pair and run.
    """
    runs = runs_of(pairs)
    measures = {run: _measures(run, pairs) for run in runs}
    columns = [("", "pair"), ("", "length")] + [(_heading(run), label) for run in runs for _, label, _ in measures[run]]
    rows = []
    for row in pairs.to_dict("records"):
        least = _least(row, runs)
        cells = [Cell(row["id"], link=(links or {}).get(row["id"], "")), number(row["length_a"])]
        for run in runs:
            size, star = row[f"{run}_size"], "*" if row[f"{run}_status"] == "optimal" else ""
            cell = number(size, _decimals(size, 0), star, size == least)
            if pd.isna(size):
                cells.append(cell._replace(hint=_WHY_EMPTY.get(row[f"{run}_status"], _NOT_ASKED)))
            else:
                cells.append(cell._replace(link=(pages or {}).get((row["id"], run), "")))
            cells += [_figure(name, row[f"{run}_{name}"], digits) for name, _, digits in measures[run][1:]]
        rows.append(cells)
    footer, notes = None, [_PAIR_NOTE, *[_EMPTY_NOTE] * (pages is not None)]
    if mean:
        average = means(pairs)
        footer = [Cell("mean"), number(pairs["length_a"].mean(skipna=False), 1)]
        footer += [cell for run in runs for cell in _mean_cells(average, run, measures[run], _least(average, runs))]
        notes.append(_MEAN_NOTE)
    return Table(title, columns, rows, footer, " ".join([*notes, note]).strip(), keys=2, topics=_topics(columns))


def mean_table(title: str, groups: pd.DataFrame, keys: list[str], note: str = "") -> Table:
    """A table of each run's means. `groups` has the `keys`, the columns of `means`, and any *improvement_pct."""
    runs = [name.removesuffix("_proven") for name in groups.columns if name.endswith("_proven")]
    measures = {run: _measures(run, groups) for run in runs}
    extras = [name for name in groups.columns if name.endswith("improvement_pct")]
    columns = [("", key) for key in [*keys, "pairs"]]
    for run in runs:
        columns += [(_heading(run), label) for label in ("found", "proven", *(label for _, label, _ in measures[run]))]
    columns += [("cs over cb, %", name.removesuffix("_improvement_pct")) for name in extras]
    rows = []
    for row in groups.to_dict("records"):
        cells = [Cell(row[key]) if isinstance(row[key], str) else number(row[key]) for key in [*keys, "pairs"]]
        # Means over different instances are not comparable, so only runs that solved every pair can be best.
        least = _least(row, [run for run in runs if row[f"{run}_found"] == row["pairs"]])
        for run in runs:
            cells += [number(row[f"{run}_found"]), number(row[f"{run}_proven"])]
            cells += _mean_cells(row, run, measures[run], least if row[f"{run}_found"] == row["pairs"] else math.nan)
        rows.append(cells + [number(row[name], 1) for name in extras])
    return Table(
        title,
        columns,
        rows,
        None,
        f"{_COUNTS_NOTE} {_MEAN_NOTE} {note}".strip(),
        keys=len(keys) + 1,
        topics=_topics(columns),
    )
