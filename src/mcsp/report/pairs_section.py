"""The section of the workflow's page on the pairs in its sheet."""

import gzip
import json
import os
from collections import defaultdict
from collections.abc import Sequence
from pathlib import Path
from typing import Any
from urllib.parse import quote

import pandas as pd

from mcsp.notes import Note, warnings_in
from mcsp.outputs.layout import run_name
from mcsp.report.comparison import mean_table, pair_table
from mcsp.report.doubts import Row, false_bounds
from mcsp.report.experiment import comparison_table, read_figures, runs_table, with_conditions
from mcsp.report.measure_columns import explain, measure_cell
from mcsp.report.plain_page import with_dark_theme
from mcsp.report.statistics import compare_runs, summarise_runs
from mcsp.report.summary import means_by_group, run_labels, side_by_side
from mcsp.report.table import Cell, Table, number
from mcsp.results.measures import MEASURES

_OPEN_PICTURES = 12  # Later pictures are gzipped, and unpacked when the reader opens them.
_SHOWN = [each for each in MEASURES if each.in_summary and each.title]
_LINKS_NOTE = "Click a size for that run's own page."
_MEANINGS = {
    "auto": "mcsp's own engine, which seeks the fewest blocks and a proof. It may call the solver.",
    "search": "the engine's search, with a lower bound but no attempt at a proof.",
    "greedy": "takes the longest matches first. It is fast, and seldom optimal.",
    "cb": "Blum and Raidl's integer program on common blocks, with a variable for each two places of a substring.",
    "cs": "Blum and Raidl's smaller integer program on common substrings, with a variable for each place of one.",
    "reduced": "cs without variables for single letters or genes. It also takes genomes that differ in content.",
    "highs": "HiGHS, a free solver of integer programs.",
    "gurobi": "Gurobi, a commercial solver of integer programs.",
    "cplex": "CPLEX, a commercial solver of integer programs.",
}


def describe_pairs(
    frame: pd.DataFrame, folders: Path, page_folder: Path, with_methods: bool, figures: Path | None
) -> dict[str, Any]:
    """The variable `pairs` of templates/report.html. `frame` is summary.csv; only an experiment has `figures`."""
    frame = frame.assign(run=run_labels(frame), unproven=frame["status"] != "optimal")
    best = _best_runs(frame)
    solved = best[best["size"].notna()]
    runs = frame.to_dict("records")
    pages: dict[str, dict[str, str]] = defaultdict(dict)  # per pair and folder of a run, the address of its page
    for row in runs:
        if (page := folders / row["folder"] / "report.html").exists():
            pages[row["id"]][row["folder"]] = quote(Path(os.path.relpath(page, page_folder)).as_posix())
    pictures = []
    for i, (name, row) in enumerate(solved.to_dict("index").items()):
        others = [(Path(folder).name, page) for folder, page in pages[str(name)].items() if folder != row["folder"]]
        own = {"id": name, "anchor": f"pair-{i}", "page": pages[str(name)].get(row["folder"], ""), "others": others}
        own["message"] = row["message"] and _warnings(folders / row["folder"], row["message"])
        pictures.append(row | own | _picture(folders / row["folder"], i < _OPEN_PICTURES))
    links = {each["id"]: f"#{each['anchor']}" for each in pictures}
    tables = [_best_table(best, links, {each["id"]: each["page"] for each in pictures})]
    if len(measured := best.dropna(subset=[each.name for each in _SHOWN], how="all")):
        tables.append(_distance_table(measured, links))
    methods = []
    if with_methods:
        wide = side_by_side(frame)
        of_runs = {(row["id"], row["run"]): pages[row["id"]].get(row["folder"], "") for row in reversed(runs)}
        methods.append(pair_table("Methods side by side", wide, _LINKS_NOTE, links, pages=of_runs))
        if (wide["group"] != "").any():
            methods.append(mean_table("Means by group", means_by_group(wide), ["group"]))
        if figures:
            methods += [runs_table(summarise_runs(frame)), comparison_table(compare_runs(frame))]
        methods = [with_conditions(table, frame) for table in methods if table.rows]
    failed = frame[frame["size"].isna()]
    reasons = failed.groupby(["id", "status", "message"], sort=False)["run"].unique().map(", ".join).reset_index()
    return {
        "count": len(best),
        "solved": len(solved),
        "proven": int(best["proven"].sum()),
        "unsolved": reasons[~reasons["id"].isin(solved.index)].to_dict("records"),
        "failed_runs": reasons[reasons["id"].isin(solved.index)].to_dict("records"),
        "warned": [each for each in pictures if each["message"]],
        "tables": tables,
        "methods": methods,
        "terms": _terms(runs),
        "pictures": pictures,
        "figures": read_figures(figures) if figures else [],
        "false_bounds": false_bounds(runs),
    }


def _best_runs(frame: pd.DataFrame) -> pd.DataFrame:
    """Per pair, the run with the smallest partition, and the best distance and bounds of any run."""
    best = frame.sort_values(["size", "unproven"], kind="stable").drop_duplicates("id").set_index("id")
    best = best.loc[list(dict.fromkeys(frame["id"]))]
    runs = frame.groupby("id")
    best["lower_bound"] = runs["lower_bound"].max()
    for each in (each for each in _SHOWN if each.bound):
        best[each.name], best[each.bound] = runs[each.name].min(), runs[each.bound].max()
    best["proven"] = best["size"] == best["lower_bound"]
    return best


def _terms(runs: Sequence[Row]) -> dict[str, str]:
    """The meaning of each method, solver and named run in the summary."""
    used = {row[key] for row in runs for key in ("method", "solver")}
    terms = {name: meaning for name, meaning in _MEANINGS.items() if name in used}
    for row in runs:
        if row["method"] == "command":
            terms[row["run"]] = "your own program. Its partitions are verified, but never called optimal."
        elif row["run"] != (plain := run_name(row["method"], row["solver"])):
            terms[row["run"]] = f"{plain}, with the settings that the config gives this run."
    return terms


def _warnings(folder: Path, message: str) -> str:
    """A run's message without its background notes. Only result.json has their codes."""
    stored = folder / "result.json"
    notes = [Note(**each) for each in json.loads(stored.read_bytes()).get("notes", ())] if stored.exists() else []
    for text in {note.text for note in notes}.difference(warnings_in(notes)):
        message = message.replace(text, "")
    return message.strip()


def _picture(folder: Path, is_open: bool) -> dict[str, Any]:
    """A run's picture, which is empty if the run wrote none."""
    image = folder / "blocks.svg"
    data = with_dark_theme(image.read_bytes()) if image.exists() else b""
    return {"open": is_open, "data": gzip.compress(data, mtime=0) if data and not is_open else data}


def _best_table(best: pd.DataFrame, links: dict[str, str], pages: dict[str, str]) -> Table:
    names = ("pair", "group", "status", "blocks", "at least", "shared", "length a", "length b", "found by", "page")
    rows = [
        [
            Cell(name, link=links.get(name, "")),
            Cell(row["group"]),
            Cell("optimal" if row["proven"] else row["status"]),
            *(number(row[key]) for key in ("size", "lower_bound", "shared", "length_a", "length_b")),
            Cell(row["run"] if name in links else ""),
            Cell("open", link=pages[name]) if pages.get(name) else Cell(""),
        ]
        for name, row in best.to_dict("index").items()
    ]
    note = (
        "Each row has the fewest blocks and the highest bound that any method found. Lengths are in letters, genes or "
        "segments, and 'shared' is how many of those are in blocks."
    )
    return Table("Best result per pair", [("", name) for name in names], rows, note=note)


def _distance_table(best: pd.DataFrame, links: dict[str, str]) -> Table:
    rows = [
        [Cell(name, link=links.get(name, "")), *(measure_cell(each, row) for each in _SHOWN)]
        for name, row in best.to_dict("index").items()
    ]
    return Table("Distances", [("", "pair"), *(("", each.title) for each in _SHOWN)], rows, note=explain(_SHOWN))
