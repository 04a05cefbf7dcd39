"""The types of what kernels take. Each is compiled for the types that its annotations name."""

from typing import Annotated, TypeVar

import numpy as np
from numpy.typing import NDArray

Flags = NDArray[np.bool_]
Bytes = NDArray[np.uint8]
Signs = NDArray[np.int8]
Ints = NDArray[np.int32]
Indices = NDArray[np.uint32]  # Numba checks a signed index for being negative at every use.
Longs = NDArray[np.int64]
Keys = NDArray[np.uint64]
Floats = NDArray[np.float32]
Doubles = NDArray[np.float64]

_Row = TypeVar("_Row")
Table = Annotated[_Row, "two dimensions"]

# Within compiled code, a number may have a fixed width.
Integer = int | np.integer
Real = float | np.floating
