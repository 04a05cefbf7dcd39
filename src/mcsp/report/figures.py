"""Charts, drawn with matplotlib."""

import io
import warnings

import matplotlib
import pandas as pd
from matplotlib.figure import Figure

# Okabe and Ito's colours; markers and dashes tell the lines apart without them.
_STYLES = {"cb": ("#d55e00", "s"), "cs": ("#0072b2", "o"), "reduced": ("#cc79a7", "D")}
_ENGINE_STYLE = ("#009e73", "^")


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


def against_length(cells: pd.DataFrame, measure: str, label: str, logarithmic: bool) -> Figure:
    """Plot a measure's mean against length, with a panel per alphabet and a line per run."""
    runs = [name.removesuffix("_proven") for name in cells.columns if name.endswith("_proven")]
    alphabets = sorted(set(cells["alphabet"]))
    figure = Figure(figsize=(3.4 * len(alphabets) + 1.5, 3), layout="constrained")
    panels = figure.subplots(1, len(alphabets), sharey=True, squeeze=False)[0]
    lines = {}
    for panel, alphabet in zip(panels, alphabets, strict=True):
        rows = cells[cells["alphabet"] == alphabet].sort_values("length")
        for run in runs:
            values = rows[f"{run}_{measure}"]
            values = values.where(values > 0) if logarithmic else values
            if values.notna().any():
                published = run.startswith("published")
                colour, marker = _STYLES.get(run.removeprefix("published.").split(".")[0], _ENGINE_STYLE)
                dashes = "--" if published else {"gurobi": "-.", "cplex": ":"}.get(run.split(".")[-1], "-")
                fill = "white" if published else colour
                (lines[run.replace(".", " ")],) = panel.plot(
                    rows["length"],
                    values,
                    color=colour,
                    marker=marker,
                    linestyle=dashes,
                    markerfacecolor=fill,
                    markersize=5,
                )
        panel.set(title=f"{alphabet} letters", xlabel="length")
        panel.spines[["top", "right"]].set_visible(False)
        panel.grid(axis="y", color="#e5e5e5")
    panels[0].set(ylabel=label, yscale="log" if logarithmic and lines else "linear")
    if lines:
        figure.legend(lines.values(), lines.keys(), loc="outside right center", frameon=False)
    return figure
