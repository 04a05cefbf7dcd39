"""Every way to start reading the genomes, sorted by what is read.

With n positions, reading p < n starts at position p and goes right. Reading n + p starts at p and goes left
along the other strand. A reading stops at the end of a linear record, or after one turn of a circle.
"""

from typing import NamedTuple

import numpy as np

from mcsp.internals.divsufsort import suffix_array
from mcsp.problem.strings import Strings
from mcsp.runtime.arrays import Ints
from mcsp.runtime.compiled import kernel, routine
from mcsp.runtime.interrupts import interruptibly


class Readings(NamedTuple):
    order: Ints  # readings, sorted
    agree: Ints  # per rank, symbols in common with the rank before (which may exceed one turn of a circle)
    longest: Ints  # per reading, the length of its longest prefix that occurs in every genome


def sort_readings(strings: Strings) -> Readings:
    strands = 1 + strings.both_strands
    lengths = np.diff(strings.record_start)
    size = strands * int((lengths * (1 + strings.circular) + 1).sum()) + 1
    text, reading_at = np.zeros(size, np.int32), np.full(size, -1, np.int32)
    _write_text(strings, text, reading_at)
    suffixes = interruptibly(suffix_array, text)
    agree_at = np.empty(size, np.int32)
    _common_prefixes(text, suffixes, agree_at)
    readings = Readings(*np.empty((3, strands * len(strings.codes)), np.int32))
    _keep_readings(suffixes, reading_at, agree_at, readings)
    _find_longest(strings, readings)
    return readings


@routine
def move(strings: Strings, position: int, steps: int) -> int:
    """The position `steps` on, at most one turn either way, wrapping round at the ends of its record."""
    record = strings.record[position]
    first, end = strings.record_start[record], strings.record_start[record + 1]
    position += steps
    if position >= end:
        return position - (end - first)
    return position + (end - first) if position < first else position


@routine
def leftmost(strings: Strings, reading: int, length: int) -> int:
    """Where the first `length` symbols of a reading start on the forward strand."""
    n = len(strings.codes)
    return reading if reading < n else move(strings, reading - n, 1 - length)


@routine
def genome_of(strings: Strings, reading: int) -> int:
    n = len(strings.codes)
    return strings.record_genome[strings.record[reading if reading < n else reading - n]]


@routine
def _room(strings: Strings, reading: int) -> int:
    n = len(strings.codes)
    record = strings.record[reading if reading < n else reading - n]
    first, end = strings.record_start[record], strings.record_start[record + 1]
    if strings.circular[record]:
        return end - first
    return end - reading if reading < n else reading - n - first + 1


@kernel
def _write_text(strings: Strings, text: Ints, reading_at: Ints) -> None:
    """Write each strand of each record, twice over if it is a circle, and then a separator of its own."""
    at = 0
    separator = len(strings.complement) + 1
    for record in range(len(strings.circular)):
        first, end = strings.record_start[record], strings.record_start[record + 1]
        for strand in range(1 + strings.both_strands):
            for turn in range(1 + strings.circular[record]):
                for step in range(end - first):
                    position = end - 1 - step if strand else first + step
                    code = strings.codes[position]
                    text[at] = 1 + (strings.complement[code] if strand else code)
                    if turn == 0:
                        reading_at[at] = position + strand * len(strings.codes)
                    at += 1
            text[at] = separator
            separator += 1
            at += 1


@kernel
def _common_prefixes(text: Ints, order: Ints, by_start: Ints) -> None:
    """Per start of a suffix, the length it shares with the suffix sorted just before it."""
    by_start[order[0]] = 0
    for i in range(1, len(order)):
        by_start[order[i]] = order[i - 1]
    length = 0
    for start in range(len(text) - 1):
        before = by_start[start]
        while text[start + length] == text[before + length]:
            length += 1
        by_start[start] = length
        length = max(length - 1, 0)


@kernel
def _keep_readings(suffixes: Ints, reading_at: Ints, agree_at: Ints, readings: Readings) -> None:
    rank = 0
    agree = 0
    for start in suffixes:
        agree = min(agree, agree_at[start])
        if reading_at[start] >= 0:
            readings.order[rank] = reading_at[start]
            readings.agree[rank] = agree
            rank += 1
            agree = len(suffixes)


@kernel
def _find_longest(strings: Strings, readings: Readings) -> None:
    """For each genome, sweep the ranks both ways, carrying the longest match with one of its readings."""
    order, agree, longest = readings
    count = len(order)
    genome, room = np.empty(count, np.int32), np.empty(count, np.int32)
    from_above, shortest = np.empty(count, np.int32), np.empty(count, np.int32)
    for rank in range(count):
        genome[rank] = genome_of(strings, order[rank])
        room[rank] = shortest[rank] = _room(strings, order[rank])
    for g in range(strings.genomes):
        carried = 0
        for rank in range(count):
            carried = max(min(carried, agree[rank]), room[rank] if genome[rank] == g else 0)
            from_above[rank] = carried
        carried = 0
        for rank in range(count - 1, -1, -1):
            carried = max(carried, room[rank] if genome[rank] == g else 0)
            shortest[rank] = min(shortest[rank], max(carried, from_above[rank]))
            carried = min(carried, agree[rank])
    for rank in range(count):
        longest[order[rank]] = shortest[rank]
