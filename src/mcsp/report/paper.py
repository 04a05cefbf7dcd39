"""The paper's tables and figures, rebuilt from our runs, with the published figures beside them."""

import re
from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np
import pandas as pd

from mcsp.notes import counted
from mcsp.report.comparison import BEST_KNOWN, mean_table, pair_table
from mcsp.report.experiment import comparison_table, read_figures, runs_table, with_conditions, write_figures
from mcsp.report.figures import against_length, save_figure
from mcsp.report.statistics import compare_runs, format_comparison, summarise_runs
from mcsp.report.summary import RUN_FIGURES, format_frame, means, read_frame, runs_of, side_by_side
from mcsp.report.table import Table, to_latex, to_markdown
from mcsp.runtime.files import write_text

_SOURCES = (
    "Published figures: C. Blum and G. R. Raidl, Computational Performance Evaluation of Two Integer Linear "
    "Programming Models for the Minimum Common String Partition Problem (CPLEX 12.1, one thread, 3600 s of CPU time). "
    "'Best known' is not from this experiment: it is the size and the bound that mcsp's engine reached in the run "
    "that resources/paper/best.tsv records. A longer run may improve those that are not proven."
)
_FIGURES = (
    ("time_first", "seconds to the first solution", True),
    ("gap_pct", "gap, %", False),
    ("variables", "variables", True),
)
_PUBLISHED_MEASURES = ("time_first", "time_best", "gap_pct", "lp_gap_pct", "variables")
_NOT_RECORDED = [f"{BEST_KNOWN}_{measure}" for measure in RUN_FIGURES if measure not in ("size", "lower_bound")]
_LP_TOLERANCE = 1e-3


@dataclass
class Paper:
    """What the experiment's page shows besides its pairs."""

    theorem: str
    best_known: str = ""  # a sentence on how many of the best known sizes are proven
    tables: list[Table] = field(default_factory=list)
    figures: list[tuple[str, bytes]] = field(default_factory=list)  # a caption and SVG


def write_paper(summary: Path, pair_folders: Path, published: Path) -> Paper:
    """Fill the folders tables/ and figures/ beside the summary."""
    tables, figures = summary.with_name("tables"), summary.with_name("figures")
    figures.mkdir(exist_ok=True)
    runs = read_frame(summary)
    pairs = side_by_side(runs)
    relaxations = compare_relaxations(pairs)
    write_text(tables / "lp_values.csv", format_frame(relaxations))
    paper = Paper(_verdict(relaxations))
    best = _read_best_known(published)

    def save(
        name: str, frame: pd.DataFrame, table: Table, to_csv: Callable[[pd.DataFrame], str] = format_frame
    ) -> None:
        table = with_conditions(table, runs)
        paper.tables += [table] * bool(table.rows)
        for suffix, text in (
            ("csv", to_csv(frame.drop(columns=_NOT_RECORDED, errors="ignore"))),
            ("md", to_markdown(table)),
            ("tex", to_latex(table)),
        ):
            write_text(tables / f"{name}.{suffix}", text)

    set1 = pairs.merge(_published_set1(published), on="id")
    set1 = set1.merge(_best_known_set1(published, best), on="id", how="left")
    for group, rows in set1.groupby("group", sort=False):
        with_mean = pd.concat([rows, pd.DataFrame([{"id": "mean"} | means(rows)]).filter(rows.columns)])
        save(f"set1_{group}", with_mean, pair_table(f"Set 1, {group}", rows, _SOURCES, mean=True))
    cells = _cell_means(pairs)
    if len(cells):
        generated = pairs["group"].str.startswith("grid").any()
        if not generated:
            cells = cells.merge(_published_set2(published), on=["length", "alphabet"])
            cells = cells.merge(_best_known_set2(best), on=["length", "alphabet"], how="left")
        note = (
            ""
            if generated
            else f"The published means are of ten instances; this experiment's may be of fewer. {_SOURCES}"
        )
        title = "Generated instances" if generated else "Set 2"
        save("grid" if generated else "set2", cells, mean_table(title, cells, ["length", "alphabet"], note))
        for measure, label, logarithmic in _FIGURES:
            image = save_figure(against_length(cells, measure, label, logarithmic), figures / measure)
            paper.figures.append((f"{title}: {label} (means; a point is missing where a run lacks the value).", image))
    save("runs", by_run := summarise_runs(runs), runs_table(by_run))
    save("comparison", comparison := compare_runs(runs), comparison_table(comparison), format_comparison)
    write_figures(runs, pair_folders, figures)
    paper.figures += read_figures(figures)
    if not pairs["group"].str.startswith("grid").all():
        paper.best_known = _compare_proofs(published, best)
    return paper


def compare_relaxations(pairs: pd.DataFrame) -> pd.DataFrame:
    """Check the paper's theorem on each instance: the LP relaxations of cb and cs have the same value."""
    values = {model: pairs.filter(regex=rf"^{model}\..*_lp_bound$") for model in ("cb", "cs")}
    both = pd.concat(values.values(), axis="columns")
    difference = both.max(axis="columns") - both.min(axis="columns")
    known = values["cb"].notna().any(axis="columns") & values["cs"].notna().any(axis="columns")
    verdict = np.where(known, np.where(difference <= _LP_TOLERANCE, "equal", "different"), "unknown")
    return pd.concat([pairs["id"], both], axis="columns").assign(verdict=verdict)


def _verdict(relaxations: pd.DataFrame) -> str:
    counts = relaxations["verdict"].value_counts()
    if not all(relaxations.columns.str.startswith(model).any() for model in ("cb.", "cs.")):
        return "The LP relaxations of cb and cs were not compared, since the config's methods do not list both."
    compared = len(relaxations) - counts.get("unknown", 0)
    text = f"The LP relaxations of cb and cs are equal on {counts.get('equal', 0)} of {counted(compared, 'instance')}."
    if not compared:
        text = "The LP relaxations of cb and cs could not be compared."
    if "unknown" in counts:
        others = counted(counts["unknown"], "other instance" if compared else "instance")
        text += f" On {others}, one of them was refused, or not solved within lp_time_limit."
    if "different" in counts:
        text += f" They DIFFER on {', '.join(relaxations['id'][relaxations['verdict'] == 'different'])}."
    return text


def _cell_means(pairs: pd.DataFrame) -> pd.DataFrame:
    cells = []
    for group, rows in pairs.groupby("group", sort=False):
        if place := re.search(r"n(\d+)_a(\d+)$", str(group)):
            cell = {"length": int(place[1]), "alphabet": int(place[2])} | means(rows)
            for solver in [run[3:] for run in runs_of(pairs) if run.startswith("cb.") and f"cs.{run[3:]}_size" in cell]:
                cb, cs = cell[f"cb.{solver}_size"], cell[f"cs.{solver}_size"]
                cell[f"{solver}_improvement_pct"] = 100 * (cb - cs) / cs
            cells.append(cell)
    return pd.DataFrame(cells)


def _published_columns(table: pd.DataFrame, model: str, size: str) -> dict[str, object]:
    run = f"published.{model}"
    columns: dict[str, object] = {f"{run}_{measure}": np.nan for measure in RUN_FIGURES}
    columns |= {f"{run}_{measure}": table[f"{model}_{measure}"] for measure in _PUBLISHED_MEASURES}
    return columns | {f"{run}_size": table[f"{model}_{size}"]}


def _published_set1(folder: Path) -> pd.DataFrame:
    table = pd.read_csv(folder / "set1.tsv", sep="\t")
    columns: dict[str, object] = {"id": table["group"] + "_" + table["id"].astype(str)}
    for model in ("cb", "cs"):
        columns[f"published.{model}_status"] = np.where(table[f"{model}_optimal"] == 1, "optimal", "feasible")
        columns |= _published_columns(table, model, "value")
    return pd.DataFrame(columns)


def _published_set2(folder: Path) -> pd.DataFrame:
    table = pd.read_csv(folder / "set2.tsv", sep="\t")
    columns: dict[str, object] = {"length": table["n"], "alphabet": table["alphabet"]}
    for model in ("cb", "cs"):
        columns |= {f"published.{model}_found": 10, f"published.{model}_proven": table[f"{model}_optimal_of_10"]}
        columns |= _published_columns(table, model, "mean_value")
    return pd.DataFrame(columns | {"published_improvement_pct": table["improvement_pct"]})


def _read_best_known(folder: Path) -> pd.DataFrame:
    """best.tsv as if it were a run: a row per instance file, with columns as `side_by_side` makes them."""
    table = pd.read_csv(folder / "best.tsv", sep="\t")
    status = np.where(table["size"] == table["lower_bound"], "optimal", "feasible")
    run = table[["size", "lower_bound"]].reindex(columns=list(RUN_FIGURES)).assign(status=status)
    return run[["status", *RUN_FIGURES]].add_prefix(f"{BEST_KNOWN}_").assign(file=table["file"])


def best_known_sizes(folder: Path) -> dict[str, int]:
    """The best known size of each published instance, by its id."""
    best = _read_best_known(folder)
    set2 = best.assign(id=best["file"].str.replace(r"^n_(\d+)_sigma_(\d+)_linear\.", r"n\1_a\2_", regex=True))
    both = pd.concat([_best_known_set1(folder, best), set2[set2["id"] != set2["file"]]])
    return dict(zip(both["id"], both[f"{BEST_KNOWN}_size"], strict=True))


def _best_known_set1(folder: Path, best: pd.DataFrame) -> pd.DataFrame:
    table = pd.read_csv(folder / "set1.tsv", sep="\t")
    ids = pd.DataFrame({"id": table["group"] + "_" + table["id"].astype(str), "file": table["file"]})
    return ids.merge(best, on="file").drop(columns="file")


def _best_known_set2(best: pd.DataFrame) -> pd.DataFrame:
    places = best["file"].str.extract(r"^n_(\d+)_sigma_(\d+)_")
    cells = [
        {"length": int(length), "alphabet": int(alphabet)} | means(rows)
        for (length, alphabet), rows in best.groupby([places[0], places[1]])
    ]
    return pd.DataFrame(cells).drop(columns="pairs")


def _compare_proofs(folder: Path, best: pd.DataFrame) -> str:
    """Compare how many instances mcsp and the paper prove. Set 2 has only counts, so a cell's better model is used."""
    set1, set2 = (pd.read_csv(folder / name, sep="\t") for name in ("set1.tsv", "set2.tsv"))
    theirs = set1[["cb_optimal", "cs_optimal"]].max(axis="columns").sum()
    theirs += set2[["cb_optimal_of_10", "cs_optimal_of_10"]].max(axis="columns").sum()
    ours = (best[f"{BEST_KNOWN}_status"] == "optimal").sum()
    return (
        f"The best known size is proven for {ours} of the {len(best)} published instances; the paper proves {theirs}."
    )
