"""The section of the workflow's page on the pairs in its sheet."""

import gzip
import os
from pathlib import Path
from typing import Any
from urllib.parse import quote

import pandas as pd

from mcsp.report.comparison import mean_table, pair_table
from mcsp.report.doubts import false_bounds
from mcsp.report.experiment import comparison_table, read_figures, runs_table, with_conditions
from mcsp.report.measure_columns import explain, measure_cell
from mcsp.report.statistics import compare_runs, summarise_runs
from mcsp.report.summary import means_by_group, run_labels, side_by_side
from mcsp.report.table import Cell, Table, number
from mcsp.results.measures import MEASURES

_OPEN_PICTURES = 12  # Later pictures are gzipped, and unpacked when the reader opens them.
_SHOWN = [each for each in MEASURES if each.in_summary and each.title]


def describe_pairs(
    frame: pd.DataFrame, folders: Path, page_folder: Path, with_methods: bool, figures: Path | None
) -> dict[str, Any]:
    """The variable `pairs` of templates/report.html. `frame` is summary.csv; only an experiment has `figures`."""
    frame = frame.assign(run=run_labels(frame), unproven=frame["status"] != "optimal")
    best = _best_runs(frame)
    solved = best[best["size"].notna()]
    pictures = []
    for i, (name, row) in enumerate(solved.to_dict("index").items()):
        folder = folders / row["folder"]
        pictures.append(row | {"id": name, "anchor": f"pair-{i}"} | _picture(folder, page_folder, i < _OPEN_PICTURES))
    links = {each["id"]: f"#{each['anchor']}" for each in pictures}
    tables = [_best_table(best, links, {each["id"]: each["page"] for each in pictures})]
    if len(measured := best.dropna(subset=[each.name for each in _SHOWN], how="all")):
        tables.append(_distance_table(measured, links))
    methods = []
    if with_methods:
        wide = side_by_side(frame)
        methods.append(pair_table("Methods side by side", wide, links=links))
        if (wide["group"] != "").any():
            methods.append(mean_table("Means by group", means_by_group(wide), ["group"]))
        if figures:
            methods += [runs_table(summarise_runs(frame)), comparison_table(compare_runs(frame))]
        methods = [with_conditions(table, frame) for table in methods if table.rows]
    failed = frame[frame["size"].isna()]
    reasons = failed.groupby(["id", "status", "message"], sort=False)["run"].unique().map(", ".join).reset_index()
    methods_first = bool(figures) or len(pictures) > _OPEN_PICTURES
    return {
        "count": len(best),
        "solved": len(solved),
        "proven": int(best["proven"].sum()),
        "unsolved": reasons[~reasons["id"].isin(solved.index)].to_dict("records"),
        "failed_runs": reasons[reasons["id"].isin(solved.index)].to_dict("records"),
        "warned": [each for each in pictures if each["message"]],
        # The tables of methods follow the pictures, unless they are the point, or many pictures would bury them.
        "tables": tables + methods * methods_first,
        "last_tables": methods * (not methods_first),
        "pictures": pictures,
        "figures": read_figures(figures) if figures else [],
        "false_bounds": false_bounds(frame.to_dict("records")),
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


def _picture(folder: Path, page_folder: Path, is_open: bool) -> dict[str, Any]:
    """A run's picture, and the address of its own page. Either is empty if the run wrote none."""
    image, page = folder / "blocks.svg", folder / "report.html"
    data = image.read_bytes() if image.exists() else b""
    return {
        "open": is_open,
        "data": gzip.compress(data, mtime=0) if data and not is_open else data,
        "page": quote(Path(os.path.relpath(page, page_folder)).as_posix()) if page.exists() else "",
    }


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
        "The smallest partition and the highest bound of any run. Lengths count letters, genes or segments, and "
        "'shared' those that the blocks cover. A pair's own page has zoom, details and its table of blocks."
    )
    return Table("Best result per pair", [("", name) for name in names], rows, note=note)


def _distance_table(best: pd.DataFrame, links: dict[str, str]) -> Table:
    rows = [
        [Cell(name, link=links.get(name, "")), *(measure_cell(each, row) for each in _SHOWN)]
        for name, row in best.to_dict("index").items()
    ]
    return Table("Distances", [("", "pair"), *(("", each.title) for each in _SHOWN)], rows, note=explain(_SHOWN))
