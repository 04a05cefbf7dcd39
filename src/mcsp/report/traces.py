"""How far a run was from the best known size, over time."""

import csv
from pathlib import Path
from typing import NamedTuple

import numpy as np


class Trace(NamedTuple):
    """The size from each time on. It begins at 0 s, with an infinite size for no partition."""

    seconds: np.ndarray
    sizes: np.ndarray

    def primal_gaps(self, best: float) -> np.ndarray:
        """(size − best) / size from each time on: 1 without a partition, and 0 for an empty one."""
        return np.where(self.sizes > 0, 1 - best / np.maximum(self.sizes, 1), 0)


def read_trace(folder: Path) -> Trace | None:
    """The trace in a run's folder. Earlier releases wrote none."""
    if not (path := folder / "trace.tsv").exists():
        return None
    rows = csv.DictReader(path.read_text("utf-8").splitlines(), delimiter="\t")
    steps = [(0, np.inf), *((float(row["seconds"]), int(row["size"])) for row in rows if row["size"])]
    return Trace(*np.array(steps).T)


def primal_integral(trace: Trace, best: float, limit: float) -> float:
    """The primal gap, integrated over the seconds up to the limit."""
    return float(trace.primal_gaps(best) @ np.diff(np.minimum([*trace.seconds, limit], limit)))
