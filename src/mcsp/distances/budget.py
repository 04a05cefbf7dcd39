"""How long the search for a matching may go on."""

import itertools
from collections.abc import Iterator

from mcsp.runtime.clock import Clock

# The fixed allowance of work, in steps of a few nanoseconds each.
_LEAST_STEPS, _STEPS_PER_GENE = 5_000_000, 100
_EXTRA_STEPS_PER_GENE, _MOST_EXTRA_STEPS = 8000, 20_000_000  # for genomes that are small enough to be proven
# Time reserved before the limit, for the last steps and for checking the result.
_SECONDS_KEPT, _SECONDS_KEPT_PER_GENE = 0.1, 5e-6


class Budget:
    """Limits the search's work. A fixed number of steps is always allowed, even if the partition used up the time."""

    def __init__(self, genes: int, until_limit: bool, clock: Clock) -> None:
        self._until_limit, self._clock = until_limit, clock
        self._deadline = clock.limit - _SECONDS_KEPT - _SECONDS_KEPT_PER_GENE * genes
        self._fixed_steps = _LEAST_STEPS
        if not until_limit:
            self._fixed_steps += _STEPS_PER_GENE * genes + min(_EXTRA_STEPS_PER_GENE * genes, _MOST_EXTRA_STEPS)

    def is_late(self, steps: int) -> bool:
        return self._clock.interrupted or (steps >= self._fixed_steps and self._clock.past(self._deadline))

    def spend(self, work: Iterator[int]) -> None:
        """Run `work` for the fixed number of steps or, with `until_limit`, until the time limit is near."""
        for steps in itertools.accumulate(work):
            if (steps >= self._fixed_steps and not self._until_limit) or self.is_late(steps):
                break
