"""Each place has room for only so many chains. The best take it first, so a repeat is not matched with every copy."""

from typing import NamedTuple

import numpy as np

from mcsp.homology.segments.seeds import BIN_BITS
from mcsp.runtime.arrays import Ints
from mcsp.runtime.compiled import routine

BIN = 1 << BIN_BITS


class Room(NamedTuple):
    """Per bin of each text, how many more bases of chains may lie over it."""

    first: Ints
    second: Ints


@routine
def claim(room: Room, knots: np.ndarray, least: int, is_taken: bool) -> tuple[int, int]:
    """Per text, the bases of a chain that find room. If `is_taken`, that room is used up."""
    return _claim(room.first, knots[:, 0], least, is_taken), _claim(room.second, knots[:, 1], least, is_taken)


@routine
def _claim(bins: np.ndarray, knots: np.ndarray, least: int, is_taken: bool) -> int:
    found = 0
    for knot in range(len(knots) - 1):
        one, other = abs(knots[knot]), abs(knots[knot + 1])
        low, high = min(one, other), max(one, other)
        if knot % 2 and 2 * (high - low) >= least:
            continue  # This gap may hold a match of its own, such as a short inversion.
        for place in range(low >> BIN_BITS, (high + BIN - 1) >> BIN_BITS):
            bases = min(min(high, (place + 1) * BIN) - max(low, place * BIN), int(bins[place]))
            found += bases
            bins[place] -= bases * is_taken
    return found
