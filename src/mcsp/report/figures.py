"""Charts, drawn with matplotlib."""

import io

import matplotlib
import numpy as np
import pandas as pd
from matplotlib.figure import Figure

# Okabe and Ito's colours; markers and dashes tell the lines apart without them.
_STYLES = {"cb": ("#d55e00", "s"), "cs": ("#0072b2", "o"), "reduced": ("#cc79a7", "D")}
_ENGINE_STYLE = ("#009e73", "^")
_MOST_NAMES = 80


def render(figure: Figure, kind: str) -> bytes:
    data = io.BytesIO()
    with matplotlib.rc_context({"svg.hashsalt": "mcsp"}):
        figure.savefig(data, format=kind, dpi=130, bbox_inches="tight")
    return data.getvalue()


def against_length(cells: pd.DataFrame, measure: str, label: str, logarithmic: bool) -> Figure:
    """A panel per alphabet and a line per run, from the means of each length and alphabet."""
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
                colour, marker = _STYLES.get(run.split(".")[published], _ENGINE_STYLE)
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


def heat_map(names: list[str], distances: np.ndarray) -> Figure:
    """Ordered by average linkage. Pairs without a distance are grey, and are clustered as if it were 1."""
    from scipy.cluster import hierarchy
    from scipy.spatial.distance import squareform

    links = hierarchy.linkage(squareform(np.nan_to_num(distances, nan=1.0)), "average")
    order = hierarchy.leaves_list(links)
    side = min(9.0, 3.5 + 0.13 * len(names))
    figure = Figure(figsize=(side, side))
    cells, branches = figure.add_axes((0.14, 0.1, 0.8, 0.8)), figure.add_axes((0, 0.1, 0.13, 0.8))
    colours = matplotlib.colormaps["viridis"].with_extremes(bad="#bbbbbb")
    image = cells.imshow(distances[np.ix_(order, order)], cmap=colours, vmin=0, aspect="auto", interpolation="nearest")
    # SciPy's own dendrogram recurses, which fails on many equal genomes.
    heights = np.concatenate([np.zeros(len(names)), links[:, 2]])
    rows = list(np.argsort(order).astype(float))
    for left, right, height, _ in links:
        a, b = int(left), int(right)
        branches.plot(
            [heights[a], height, height, heights[b]],
            [rows[a], rows[a], rows[b], rows[b]],
            color="#444444",
            lw=0.7,
        )
        rows.append((rows[a] + rows[b]) / 2)
    branches.set(ylim=(len(names) - 0.5, -0.5), xlim=(1.03 * heights.max() or 1, 0))
    branches.axis("off")
    shown = [names[i][:40] for i in order] if len(names) <= _MOST_NAMES else []
    size = min(9, 52 * side / len(names))
    cells.yaxis.tick_right()
    cells.set_yticks(range(len(shown)), shown, fontsize=size, parse_math=False)
    cells.set_xticks(range(len(shown)), shown, fontsize=size, rotation=90, parse_math=False)
    bar = figure.colorbar(image, figure.add_axes((0.14, 0.92, 0.8, 0.025)), location="top")
    bar.set_label("distance: the share of adjacencies not kept")
    return figure
