"""When time is short, greedy's longest blocks are held fixed, and only the gaps between them are searched.

Greedy loses most in its short blocks. On random DNA, holding the half of the letters that its longest blocks cover
leaves a quarter of the edges, and more than half of the search's gain.
"""

import numpy as np

from mcsp.problem.strings import Pieces, Strings
from mcsp.runtime.arrays import Flags
from mcsp.runtime.compiled import kernel
from mcsp.words.index import count_edges
from mcsp.words.readings import Readings, move

_ALWAYS_HELD = 24  # symbols; a match this long has many edges, and seldom arises by chance
_POWER = 1.75  # The edges that remain are roughly proportional to this power of the symbols that remain.


def hold_longest(strings: Strings, readings: Readings, blocks: Pieces, edges: float) -> tuple[Pieces, Readings]:
    """Hold enough of greedy's longest `blocks` to leave about `edges` edges. Returns them and the readings left."""

    def hold(count: int) -> tuple[Pieces, Readings]:
        held = Pieces(blocks.starts[:count], blocks.lengths[:count])
        return held, readings_outside(strings, readings, held) if count else readings

    held, rest = hold(int(np.count_nonzero(blocks.lengths >= _ALWAYS_HELD)))
    left = count_edges(strings, rest)
    if left <= edges:
        return held, rest
    covered = np.cumsum(blocks.lengths[len(held.lengths) :])
    to_cover = covered.max(initial=0) * (1 - (edges / left) ** (1 / _POWER))
    return hold(len(held.lengths) + int(np.searchsorted(covered, to_cover)))


def readings_outside(strings: Strings, readings: Readings, pieces: Pieces) -> Readings:
    """The readings outside `pieces`, each cut short at the next block. Those under two symbols are dropped."""
    rest = Readings(np.empty_like(readings.order), np.empty_like(readings.agree), readings.longest.copy())
    count = _keep_free(strings, readings, pieces, np.zeros(len(strings.codes), np.bool_), rest)
    return Readings(rest.order[:count], rest.agree[:count], rest.longest)


@kernel
def _keep_free(strings: Strings, readings: Readings, pieces: Pieces, covered: Flags, rest: Readings) -> int:
    for block in range(len(pieces.lengths)):
        for genome in range(strings.genomes):
            for step in range(pieces.lengths[block]):
                covered[move(strings, pieces.starts[block, genome], step)] = True
    for record in range(len(strings.circular)):
        first, end = strings.record_start[record], strings.record_start[record + 1]
        for strand in range(1 + strings.both_strands):
            free = end - first
            for _ in range(1 + strings.circular[record]):  # A second pass carries a block's effect past the origin.
                for step in range(end - first):
                    position = first + step if strand else end - 1 - step
                    free = 0 if covered[position] else free + 1
                    reading = position + strand * len(strings.codes)
                    rest.longest[reading] = min(rest.longest[reading], free)
    count = agree = 0
    for rank in range(len(readings.order)):
        agree = min(agree, readings.agree[rank])
        rest.order[count], rest.agree[count] = readings.order[rank], agree
        if rest.longest[readings.order[rank]] >= 2:
            count, agree = count + 1, len(strings.codes)
    return count
