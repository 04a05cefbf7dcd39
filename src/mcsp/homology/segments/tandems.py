"""In a tandem array, a chain has *shadows*: the same match, shifted by whole units.

They say nothing new, and would cut the array into slivers.
"""

import numpy as np

from mcsp.homology.segments.chains import Chains, image
from mcsp.homology.segments.cuts import Cover, find_best_sides
from mcsp.runtime.arrays import Flags, Longs
from mcsp.runtime.compiled import kernel


def outside_tandems(chains: Chains, cover: Cover, least: int) -> np.ndarray:
    """Per chain, whether to keep it. A chain is dropped if it is nowhere the best, in an array of 4 units or more."""
    places = np.stack([cover.low + least // 2, (cover.low + cover.high) // 2, cover.high - least // 2])
    best_side = np.empty(places.shape, np.int64)
    find_best_sides(cover, places.ravel(), best_side.ravel())
    is_best = (best_side == np.arange(len(cover.low))).reshape(3, -1, 2).any(axis=(0, 2))
    is_best |= chains.is_settled
    is_shadow = ~is_best
    _find_shadows(chains, cover, best_side[1], is_shadow)
    sides = np.repeat(is_shadow, 2)
    in_array = np.searchsorted(np.sort(cover.low[sides]), places[1]) > np.searchsorted(
        np.sort(cover.high[sides]), places[1]
    )
    return is_best | ~(in_array[::2] & in_array[1::2])


@kernel
def _find_shadows(chains: Chains, cover: Cover, best_at_middle: Longs, is_shadow: Flags) -> None:
    """Keep `is_shadow` only for chains on the best chain's strand, and shifted from it by under half their length."""
    for chain in range(len(is_shadow)):
        if is_shadow[chain]:
            low, high, best = cover.low[2 * chain], cover.high[2 * chain], best_at_middle[2 * chain]
            shift = image(chains, chain, 0, (low + high) // 2) - image(chains, best // 2, best % 2, (low + high) // 2)
            same_strand = chains.knots[chains.first[chain], 1] * chains.knots[chains.first[best // 2], 1] > 0
            is_shadow[chain] = same_strand and 2 * abs(shift) < high - low
