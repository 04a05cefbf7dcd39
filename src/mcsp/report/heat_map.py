"""A collection's distances as a clustered heat map."""

import math

import matplotlib
import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator
from scipy.cluster import hierarchy
from scipy.spatial.distance import squareform

from mcsp.outputs.tables import as_word
from mcsp.report.picture.svg import shorten

MOST_NAMES, _MOST_WITH_FIGURES, _MOST_CELLS = 80, 12, 1000  # genomes; a screen has no pixels for more cells


def cluster(distances: np.ndarray) -> np.ndarray:
    """SciPy's linkage matrix, by average linkage. A pair without a distance is taken to be 1 apart."""
    return hierarchy.linkage(np.nan_to_num(squareform(distances, checks=False), nan=1.0), "average")


def sampling_step(genomes: int) -> int:
    """The step at which genomes are sampled, so that the heat map has at most `_MOST_CELLS` rows."""
    return math.ceil(genomes / _MOST_CELLS)


def heat_map(names: list[str], values: np.ndarray, links: np.ndarray, label: str, digits: int) -> Figure:
    """A heat map with a dendrogram, ordered by the linkage matrix `links`. Pairs without a value are grey."""
    order = hierarchy.leaves_list(links)
    side = min(9.0, 3.5 + 0.13 * len(names))
    figure = Figure(figsize=(side, side))
    cells = figure.add_axes((0.14, 0.1, 0.8, 0.8))
    sampled = order[:: sampling_step(len(names))]
    image = cells.imshow(
        values[np.ix_(sampled, sampled)],
        cmap=matplotlib.colormaps["viridis"].with_extremes(bad="#bbbbbb"),
        vmin=0,
        vmax=float(np.nanmax(values)) or 1,
        aspect="auto",
        interpolation="nearest",
    )
    if len(names) <= _MOST_WITH_FIGURES:
        _write_values(cells, values[np.ix_(order, order)], digits)
    _draw_tree(figure.add_axes((0, 0.1, 0.13, 0.8)), links, order)
    shown = [shorten(as_word(names[i], space=" "), 40) for i in order] if len(names) <= MOST_NAMES else []
    size = min(9, 52 * side / len(names))
    cells.yaxis.tick_right()
    cells.set_yticks(range(len(shown)), shown, fontsize=size, parse_math=False)
    cells.set_xticks(range(len(shown)), shown, fontsize=size, rotation=90, parse_math=False)
    ticks = MaxNLocator(5, integer=not digits)
    figure.colorbar(image, figure.add_axes((0.14, 0.92, 0.8, 0.025)), location="top", ticks=ticks).set_label(label)
    return figure


def _write_values(cells: Axes, values: np.ndarray, digits: int) -> None:
    largest = np.nanmax(values)
    for (row, column), value in np.ndenumerate(values):
        if row != column and not np.isnan(value):
            colour = "black" if value > 0.55 * largest else "white"
            cells.text(column, row, f"{value:.{digits}f}", ha="center", va="center", fontsize=7.5, color=colour)


def _draw_tree(axes: Axes, links: np.ndarray, order: np.ndarray) -> None:
    """Draw the dendrogram. SciPy's own function recurses, which fails on many equal genomes."""
    heights = np.concatenate([np.zeros(len(order)), links[:, 2]])
    rows = list(np.argsort(order).astype(float))
    branches = []
    for left, right, height, _ in links:
        a, b = int(left), int(right)
        branches.append([(heights[a], rows[a]), (height, rows[a]), (height, rows[b]), (heights[b], rows[b])])
        rows.append((rows[a] + rows[b]) / 2)
    axes.add_collection(LineCollection(branches, colors="#444444", linewidths=0.7))
    axes.set(ylim=(len(order) - 0.5, -0.5), xlim=(1.03 * heights.max() or 1, 0))
    axes.axis("off")
