"""The greedy partition: take a longest word that is still free in every genome, and repeat.

It runs in near-linear time. Lengths are visited from the longest down, and readings that agree on that many symbols
are merged into groups. Each group has a *ring*, a circular linked list of candidates, for each genome.
"""

import numpy as np

from mcsp.problem.strings import Pieces, Strings
from mcsp.problem.union_find import find_root
from mcsp.runtime.arrays import Ints, Table
from mcsp.runtime.compiled import kernel, routine
from mcsp.words.readings import Readings, genome_of, leftmost, move

_NONE = -1
_root = routine(find_root)


def greedy(strings: Strings, readings: Readings, shortest: int = 2) -> Pieces:
    """Blocks of at least `shortest` symbols, longest first."""
    count, longest = len(readings.order), int(readings.longest.max(initial=0))
    room = len(strings.codes) // (strings.genomes * shortest) + 1
    pieces = Pieces(np.empty((room, strings.genomes), np.int32), np.empty(room, np.int32))
    waiting, merges = np.full((2, longest + 1), _NONE, np.int32)
    link, next_merge, group = np.empty((3, count), np.int32)
    # A group gets rings with its first candidate. By then it spans a reading of every genome, so few groups need any.
    rings = np.full((min(count, len(readings.longest) // strings.genomes), strings.genomes), _NONE, np.int32)
    free = readings.longest.copy()
    found = _take_longest(strings, readings, shortest, free, waiting, link, merges, next_merge, group, rings, pieces)
    return Pieces(pieces.starts[:found].copy(), pieces.lengths[:found].copy())


@kernel
def _take_longest(
    strings: Strings,
    readings: Readings,
    shortest: int,
    free: Ints,  # per reading, an upper bound on the length of a block that starts there
    waiting: Ints,  # per length, the first rank to become a candidate at that length
    link: Ints,  # per rank, the next in its waiting list or ring
    merges: Ints,  # per length, the first rank to join the group of the rank before
    next_merge: Ints,
    group: Ints,
    rings: Table[Ints],  # per row and genome, the last rank of a ring
    pieces: Pieces,
) -> int:
    order = readings.order
    row_of, rows = np.empty(len(order), np.int32), 0  # per group, its row of rings
    for rank in range(len(order)):
        group[rank], row_of[rank] = rank, _NONE
        _push(waiting, link, free[order[rank]], rank)
        _push(merges, next_merge, min(readings.agree[rank], len(merges) - 1), rank)
    found = 0
    for length in range(len(waiting) - 1, shortest - 1, -1):
        while merges[length] != _NONE or waiting[length] != _NONE:
            if merges[length] != _NONE:
                rank = _pop(merges, next_merge, length)
                root = _root(group, rank - 1)
                group[rank] = root
                if row_of[root] == _NONE:
                    row_of[root] = row_of[rank]
                elif row_of[rank] != _NONE:
                    for genome in range(strings.genomes):
                        _join_rings(rings, link, row_of[root], genome, rings[row_of[rank], genome])
            else:
                rank = _pop(waiting, link, length)
                root = _root(group, rank)
                link[rank] = rank
                if row_of[root] == _NONE:
                    row_of[root], rows = rows, rows + 1
                _join_rings(rings, link, row_of[root], genome_of(strings, order[rank]), rank)
            row = row_of[root]
            while row != _NONE and _has_block(order, free, waiting, link, rings, row, length):
                for genome in range(strings.genomes):
                    start = leftmost(strings, order[link[rings[row, genome]]], length)
                    pieces.starts[found, genome] = start
                    _occupy(strings, free, start, length)
                pieces.lengths[found] = length
                found += 1
    return found


@routine
def _push(heads: Ints, link: Ints, length: int, rank: int) -> None:
    link[rank] = heads[length]
    heads[length] = rank


@routine
def _pop(heads: Ints, link: Ints, length: int) -> int:
    rank = heads[length]
    heads[length] = link[rank]
    return rank


@routine
def _join_rings(rings: Ints, link: Ints, row: int, genome: int, last: int) -> None:
    if last != _NONE:
        own = rings[row, genome]
        if own != _NONE:
            link[own], link[last] = link[last], link[own]
        rings[row, genome] = last


@routine
def _has_block(order: Ints, free: Ints, waiting: Ints, link: Ints, rings: Ints, row: int, length: int) -> bool:
    """Whether each of the group's rings starts with a free candidate. Shortened ones go back to the waiting lists."""
    for genome in range(rings.shape[1]):
        while True:
            last = rings[row, genome]
            if last == _NONE:
                return False
            rank = link[last]
            if free[order[rank]] >= length:
                break
            link[last] = link[rank]
            if rank == last:
                rings[row, genome] = _NONE
            _push(waiting, link, free[order[rank]], rank)
    return True


@routine
def _occupy(strings: Strings, free: Ints, start: int, length: int) -> None:
    """Lower `free` for the readings that start in a new block or run into it."""
    n = len(strings.codes)
    last = move(strings, start, length - 1)
    for step in range(1 - length, length + 1):
        # Wrapping round a linear record is harmless: readings there end sooner than this anyway.
        rightward = move(strings, start, -step)
        free[rightward] = min(free[rightward], max(step, 0))
        if strings.both_strands:
            leftward = n + move(strings, last, step)
            free[leftward] = min(free[leftward], max(step, 0))
