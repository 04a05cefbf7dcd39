"""Annealing runs over one part, which keep the best matching that they meet."""

from collections.abc import Iterator

import numpy as np

from mcsp.distances.graph import Array
from mcsp.distances.parts import Part
from mcsp.distances.swaps import anneal

HOT, COLD = 0.2, 0.08  # temperatures, in events
_STEPS_AT_ONCE = 500_000
_FIRST_RUN = 1000  # steps per gene
_SETTING_OUT = 4  # steps per gene, to trace the components


def random_state(seed: int) -> Array:
    return np.array([seed % 2**63], np.int64)


def anneal_from(partner: Array, part: Part, state: Array, hot: float, cold: float, steps: int) -> int:
    """Anneal `partner` in place, and store its best state in the part unless that is worse. Returns the steps."""
    best = np.empty_like(partner)
    events = anneal(part.graph, part.starts, partner, best, state, hot, cold, steps, part.bound)
    if events <= part.events:
        part.events = events
        part.graph.partner[:] = best
    return steps + _SETTING_OUT * len(partner)


def anneal_forever(part: Part, state: Array) -> Iterator[int]:
    """Anneal repeatedly, each run from the best matching and twice as long as the last. Yields steps of work."""
    genes = len(part.genes)
    length = _FIRST_RUN * genes
    while True:
        partner = part.graph.partner.copy()
        stages = 1 + length // (_STEPS_AT_ONCE + 10 * genes)
        fall = (HOT - COLD) / stages
        for stage in range(stages):
            yield anneal_from(partner, part, state, HOT - stage * fall, HOT - (stage + 1) * fall, length // stages)
        length *= 2
