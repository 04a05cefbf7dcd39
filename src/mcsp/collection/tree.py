"""Neighbour joining (Saitou and Nei, 1987), on arrays: Biopython's takes minutes for a few hundred genomes."""

import re

import numpy as np


def _label(name: str) -> str:
    return name if re.fullmatch(r"[A-Za-z0-9_.\-|/+]+", name) else "'" + name.replace("'", "''") + "'"


def neighbour_joining(names: list[str], distances: np.ndarray) -> str:
    """An unrooted tree in Newick. A negative branch length is written as 0."""
    nodes, matrix = [_label(name) for name in names], distances.astype(np.float64)

    def join(members: list[int], lengths: list[float]) -> str:
        return (
            "("
            + ",".join(f"{nodes[i]}:{max(length, 0.0):.6f}" for i, length in zip(members, lengths, strict=True))
            + ")"
        )

    while (count := len(nodes)) > 3:
        totals = matrix.sum(axis=1) / (count - 2)
        scores = matrix - totals - totals[:, None]
        np.fill_diagonal(scores, np.inf)
        i, j = sorted(divmod(int(scores.argmin()), count))
        to_i = (matrix[i, j] + totals[i] - totals[j]) / 2
        nodes[i] = join([i, j], [to_i, matrix[i, j] - to_i])
        matrix[i] = matrix[:, i] = (matrix[i] + matrix[j] - matrix[i, j]) / 2
        # The last node takes the place of j.
        nodes[j] = nodes[-1]
        matrix[j] = matrix[-1]
        matrix[:, j] = matrix[:, -1]
        nodes, matrix = nodes[:-1], matrix[:-1, :-1]
    if len(nodes) == 2:
        return join([0, 1], [matrix[0, 1] / 2] * 2) + ";\n"
    return join([0, 1, 2], list(matrix.sum(axis=1) - matrix.sum() / 4)) + ";\n"
