"""The bound at zero prices: how few common words can cover each genome on its own."""

import numpy as np

from mcsp.problem.strings import Strings
from mcsp.runtime.arrays import Ints, Longs
from mcsp.runtime.compiled import kernel
from mcsp.words.readings import Readings


def most_joins(strings: Strings, readings: Readings) -> np.ndarray:
    """Per genome, an upper bound on the joins that any partition makes in it."""
    joins = np.zeros(strings.genomes, np.int64)
    _add_joins(strings, readings.longest, joins)
    return joins


@kernel
def _add_joins(strings: Strings, longest: Ints, joins: Longs) -> None:
    for record in range(len(strings.circular)):
        first = strings.record_start[record]
        length = strings.record_start[record + 1] - first
        # On a circle, try every start within reach of the position with the shortest word: some piece starts there.
        start, starts = 0, 1
        if strings.circular[record]:
            starts = length + 1
            for step in range(length):
                if max(longest[first + step], 1) < starts:
                    start, starts = step + 1, max(longest[first + step], 1)
        fewest = length
        for origin in range(start, start + starts):
            pieces, covered = 0, 0
            while covered < length:
                covered += max(longest[first + (origin + covered) % length], 1)
                pieces += 1
            fewest = min(fewest, pieces)
        joins[strings.record_genome[record]] += length - fewest
