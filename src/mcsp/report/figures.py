"""Charts, drawn with matplotlib."""

import io
import itertools
import warnings
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import matplotlib
import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from mcsp.notes import counted
from mcsp.options import SOLVERS
from mcsp.runtime.files import replacing

# Okabe and Ito's colours; markers and dashes tell the lines apart without them.
_OF_MODELS = {"cb": ("#d55e00", "s"), "cs": ("#0072b2", "o"), "reduced": ("#cc79a7", "D")}
_OF_OTHERS = (("#009e73", "^"), ("#e69f00", "v"), ("#000000", "P"), ("#56b4e9", "X"), ("#777777", "*"))
_DASHES = ("-", "-.", ":")
_MOMENTS = 300  # at which convergence is drawn


def render(figure: Figure, kind: str, readers_fonts: bool = False) -> bytes:
    """The figure as svg, pdf or png. With `readers_fonts`, an SVG keeps its text as text, not as outlines."""
    data = io.BytesIO()
    with (
        matplotlib.rc_context({"svg.hashsalt": "mcsp", "svg.fonttype": "none" if readers_fonts else "path"}),
        warnings.catch_warnings(),
    ):
        if readers_fonts:
            warnings.filterwarnings("ignore", "Glyph .* missing|Matplotlib currently does not support")
        figure.savefig(data, format=kind, dpi=130, bbox_inches="tight")
    return data.getvalue()


def _styles(runs: Sequence[str]) -> dict[str, dict[str, Any]]:
    """Each run's colour, marker and dashes. A model has its own colour; the published runs are dashed and hollow."""
    styles, others = {}, itertools.cycle(itertools.product(_DASHES, _OF_OTHERS))
    for run in runs:
        method, _, solver = run.removeprefix("published.").partition(".")
        if method in _OF_MODELS:
            colour, marker = _OF_MODELS[method]
            dashes = _DASHES[SOLVERS.index(solver) % len(_DASHES)] if solver else "--"
        else:
            dashes, (colour, marker) = next(others)
        fill = "white" if dashes == "--" else colour
        styles[run] = {"color": colour, "marker": marker, "linestyle": dashes, "markerfacecolor": fill, "markersize": 5}
    return styles


def _finish(figure: Figure, lines: dict[str, Any]) -> Figure:
    for panel in figure.axes:
        panel.spines[["top", "right"]].set_visible(False)
        panel.grid(axis="y", color="#e5e5e5")
    if lines:
        figure.legend(
            lines.values(), [run.replace(".", " ") for run in lines], loc="outside right center", frameon=False
        )
    return figure


def against_length(cells: pd.DataFrame, measure: str, label: str, logarithmic: bool) -> Figure:
    """Plot a measure's mean against length, with a panel per alphabet and a line per run."""
    styles = _styles([name.removesuffix("_proven") for name in cells.columns if name.endswith("_proven")])
    alphabets = sorted(set(cells["alphabet"]))
    figure = Figure(figsize=(3.4 * len(alphabets) + 1.5, 3), layout="constrained")
    panels = figure.subplots(1, len(alphabets), sharey=True, squeeze=False)[0]
    lines = {}
    for panel, alphabet in zip(panels, alphabets, strict=True):
        rows = cells[cells["alphabet"] == alphabet].sort_values("length")
        for run, style in styles.items():
            values = rows[f"{run}_{measure}"]
            values = values.where(values > 0) if logarithmic else values
            if values.notna().any():
                (lines[run],) = panel.plot(rows["length"], values, **style)
        panel.set(title=f"{alphabet} letters", xlabel="length")
    panels[0].set(ylabel=label, yscale="log" if logarithmic and lines else "linear")
    return _finish(figure, lines)


def performance_profile(ratios: pd.DataFrame) -> Figure:
    """Plot, for each run's column of size over best size, the share of the instances that are within a ratio."""
    figure, lines = Figure(figsize=(6.5, 3.6), layout="constrained"), {}
    panel, values = figure.subplots(), ratios.to_numpy(float)
    end = 1 + max(1.1 * (values[np.isfinite(values)].max(initial=1) - 1), 0.01)
    for number, (run, style) in enumerate(_styles(list(ratios)).items()):
        steps = np.unique([1, *ratios[run].dropna(), end])
        shares = [100 * (ratios[run] <= step).mean() for step in steps]
        marks = (0.1 * number / ratios.shape[1], 0.1)  # Staggered markers show lines that lie on each other.
        (lines[run],) = panel.step(steps, shares, where="post", markevery=marks, clip_on=False, **style)
    panel.set(xlabel="size / best size", ylabel="instances within this ratio, %", xlim=(1, end), ylim=(0, 100))
    panel.set_title(counted(len(ratios), "instance"))
    return _finish(figure, lines)


def convergence(runs: pd.DataFrame) -> Figure:
    """Plot each run's mean primal gap up to its time limit. `runs` has run, trace, best_size and time_limit."""
    figure, lines = Figure(figsize=(6.5, 3.6), layout="constrained"), {}
    panel = figure.subplots()
    end = max([0.01, *runs["time_limit"]])
    start = max(min([end / 100, *(trace.seconds[1] for trace in runs["trace"] if len(trace.seconds) > 1)]), end / 1e5)
    for number, (run, style) in enumerate((styles := _styles(list(dict.fromkeys(runs["run"])))).items()):
        own = runs[runs["run"] == run]
        moments = np.geomspace(start, max(own["time_limit"].max(), start), _MOMENTS)
        gaps = [
            trace.primal_gaps(best)[np.searchsorted(trace.seconds, moments, "right") - 1]
            for trace, best in zip(own["trace"], own["best_size"], strict=True)
        ]
        marks = (0.1 * number / len(styles), 0.1)
        (lines[run],) = panel.step(
            moments, 100 * np.mean(gaps, 0), where="post", markevery=marks, clip_on=False, **style
        )
    panel.set(xlabel="seconds", ylabel="mean primal gap, %", xscale="log", xlim=(start, end))
    panel.set_yscale("symlog", linthresh=1, linscale=0.5)
    panel.set_yticks(ticks := [0, 1, 2, 5, 10, 20, 50, 100], map(str, ticks))
    panel.set(ylim=(0, 100), title=counted(runs["id"].nunique(), "instance"))
    return _finish(figure, lines)


def save_figure(figure: Figure, stem: Path) -> bytes:
    """Write the figure as PDF and as SVG, and return the SVG."""
    for kind in ("pdf", "svg"):
        with replacing(stem.with_suffix(f".{kind}")) as partial:
            partial.write_bytes(image := render(figure, kind))
    return image
