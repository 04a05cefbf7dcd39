"""Propagates branching decisions on choices, given that a maximum matching fills every holder exactly to its limit."""

import numpy as np

from mcsp.distances.bound.packing import Packing
from mcsp.distances.graph import NOBODY, Array


def free_choices(packing: Packing, allowed: Array) -> Array:
    """A mask of the choices that are allowed but not forced: both their holders have allowed choices to spare."""
    has_spare = _count_at_holders(packing, allowed) > packing.limits
    return allowed & has_spare[packing.holder_rows].all(axis=1)


def decide(packing: Packing, allowed: Array, choice: int, is_taken: bool) -> Array | None:
    """The choices still allowed once `choice` is taken or refused, or None if propagation finds no matching left."""
    holders = packing.holder_rows
    allowed = allowed.copy()
    allowed[choice] = is_taken
    while True:
        is_forced = allowed & ~free_choices(packing, allowed)
        is_forced[choice] = is_taken
        forced = _count_at_holders(packing, is_forced)
        if (forced > packing.limits).any() or (_count_at_holders(packing, allowed) < packing.limits)[holders].any():
            return None
        is_crowded_out = allowed & ~is_forced & (forced == packing.limits)[holders].any(axis=1)
        if not is_crowded_out.any():
            return allowed
        allowed &= ~is_crowded_out


def lost_circles(packing: Packing, allowed: Array, circle: Array) -> int:
    """How many circular chromosomes have no gene that may still be matched."""
    pairs = packing.choices[allowed & (packing.choices[:, 1] != NOBODY)]
    is_lost = circle == np.arange(len(circle))
    kept = circle[pairs.ravel()]
    is_lost[kept[kept != NOBODY]] = False
    return int(is_lost.sum())


def _count_at_holders(packing: Packing, choices: Array) -> Array:
    return np.bincount(packing.holder_rows[choices].ravel(), minlength=len(packing.limits))
