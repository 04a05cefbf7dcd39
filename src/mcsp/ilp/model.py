"""An integer program over binary variables. The solver's process imports this, so it needs NumPy alone."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np


class Model(NamedTuple):
    """Minimise offset + cost · x over binary x, with lower ≤ matrix · x ≤ upper. Costs are whole numbers."""

    name: str
    cost: np.ndarray
    offset: int
    matrix: tuple[np.ndarray, np.ndarray, np.ndarray]  # compressed sparse columns: values, rows, column starts
    lower: np.ndarray
    upper: np.ndarray
    column_names: Iterable[str]
    row_names: Iterable[str]


class Names:
    """Names such as x_0_3_2, kept as numbers until they are read: spelling them takes longer than building a model.

    Each group is a prefix and a tuple of arrays, one array for each numeric field of the names.
    """

    def __init__(self, *groups: tuple[str, tuple[np.ndarray, ...]]) -> None:
        self._groups = groups

    def __add__(self, other: "Names") -> "Names":
        return Names(*self._groups, *other._groups)

    def __iter__(self) -> Iterator[str]:
        for prefix, numbers in self._groups:
            pattern = prefix + "_{}" * len(numbers)
            yield from map(pattern.format, *(array.tolist() for array in numbers))
