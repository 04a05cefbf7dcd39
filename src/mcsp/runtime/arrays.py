"""The types of what kernels take. Each is compiled for the types that its annotations name."""

from typing import Annotated, Any, TypeVar

import numpy as np

# Not as NDArray, whose inner form differs between versions of NumPy.
Flags = np.ndarray[Any, np.dtype[np.bool_]]
Bytes = np.ndarray[Any, np.dtype[np.uint8]]
Signs = np.ndarray[Any, np.dtype[np.int8]]
Ints = np.ndarray[Any, np.dtype[np.int32]]
Indices = np.ndarray[Any, np.dtype[np.uint32]]  # Numba checks a signed index for being negative at every use.
Longs = np.ndarray[Any, np.dtype[np.int64]]
Keys = np.ndarray[Any, np.dtype[np.uint64]]
Floats = np.ndarray[Any, np.dtype[np.float32]]
Doubles = np.ndarray[Any, np.dtype[np.float64]]

_Row = TypeVar("_Row")
Table = Annotated[_Row, "two dimensions"]

# Within compiled code, a number may have a fixed width.
Integer = int | np.integer
Real = float | np.floating
