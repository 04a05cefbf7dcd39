"""Paired comparisons of the runs. An instance is the unit of observation, so its seeds are averaged first."""

import itertools
import math

import numpy as np
import pandas as pd

from mcsp.report.summary import NOT_RUN, format_frame, over_seeds, whole_means

_COLUMNS = (
    *("run_a", "run_b", "instances", "wins", "ties", "losses", "mean_difference", "low", "high", "p", "p_adjusted"),
    *("group", "left_out"),
)
_DIGITS = 9  # Means of seeds that differ only by rounding errors must tie.


def compare_runs(frame: pd.DataFrame) -> pd.DataFrame:
    """comparison.csv: for each two runs within each group, the size of the first minus that of the second."""
    runs = over_seeds(frame[~frame["status"].isin(NOT_RUN)], ("size",))
    order, rows = list(dict.fromkeys(runs["run"])), []
    for group, own in runs.groupby("group", sort=False):
        # No partition is infinitely large, which makes it a loss. NaN is left for a run that the pair did not get.
        sizes = own.fillna({"size": math.inf}).pivot(index="id", columns="run", values="size")
        for a, b in itertools.combinations([run for run in order if run in sizes], 2):
            if len(both := sizes[[a, b]].dropna().to_numpy(float)):
                rows.append({"run_a": a, "run_b": b, "group": group} | _paired(*both.T))
    table = pd.DataFrame(rows, columns=list(_COLUMNS))
    return table.assign(p_adjusted=_holm(table["p"].dropna()))


def _paired(a: np.ndarray, b: np.ndarray) -> dict[str, float]:
    solved = np.isfinite(a + b)
    differences = (a[solved] - b[solved]).round(_DIGITS)
    row: dict[str, float] = {"instances": len(a), "left_out": len(a) - len(differences)}
    row |= {"wins": int((a < b).sum()), "ties": int((a == b).sum()), "losses": int((a > b).sum())}
    if not len(differences):
        return row
    mean, margin, p = differences.mean(), 0.0 if len(differences) > 1 else math.nan, 1.0
    if len(differences) > 1 and differences.any():
        from scipy import stats  # It takes a second to import.

        margin = stats.t.ppf(0.975, len(differences) - 1) * stats.sem(differences)
        p = stats.wilcoxon(differences[differences != 0]).pvalue
    return row | {"mean_difference": mean, "low": mean - margin, "high": mean + margin, "p": p}


def _holm(p: pd.Series) -> pd.Series:
    return (p.sort_values() * np.arange(len(p), 0, -1)).cummax().clip(upper=1)


def format_comparison(table: pd.DataFrame) -> str:
    """The table as CSV. Its p-values keep six significant digits, where other numbers get six decimals."""
    exact = {name: table[name].map("{:.6g}".format, na_action="ignore") for name in ("p", "p_adjusted")}
    return format_frame(table.assign(**exact))


def summarise_runs(frame: pd.DataFrame) -> pd.DataFrame:
    """Per group and run: the instances, those with a partition under every seed, and the means over them all."""
    figures = ("time_limit", "size", "primal_integral")
    runs = over_seeds(frame[~frame["status"].isin(NOT_RUN)], figures).groupby(["group", "run"], sort=False)
    counts = pd.DataFrame({"instances": runs.size(), "found": runs["size"].count()})
    return counts.join(whole_means(runs[list(figures)])).reset_index()
