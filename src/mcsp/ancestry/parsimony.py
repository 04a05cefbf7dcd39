"""Parsimony of characters that are present or absent, on a tree whose nodes are in preorder."""

from collections.abc import Sequence

import numpy as np


def margins(parents: Sequence[int], states: np.ndarray) -> np.ndarray:
    """Per node and character, how many changes its presence there saves. 0 means that both states are as good.

    `states` has 1 where a leaf has the character, −1 where it lacks it, and 0 elsewhere.
    """
    below = 3 * states.astype(np.int16)  # No parent can outweigh what a leaf is known to have.
    for node in range(len(parents) - 1, 0, -1):
        below[parents[node]] += np.sign(below[node])
    for node in range(1, len(parents)):
        below[node] += np.sign(below[parents[node]] - np.sign(below[node]))
    return below
