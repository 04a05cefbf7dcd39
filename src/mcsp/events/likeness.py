"""How far two stretches of DNA are alike, and whether a stretch repeats what lies beside it."""

from typing import NamedTuple

from mcsp.problem.genome import Record

_WORD = 11  # bases that must be equal to show likeness
_LAPSE = 300  # bases without such a word that end it
_SLACK = 50  # the longest indel that it survives
_IN_WORDS = 0.25  # the least share of its bases that lie in such words
_NEARLY_ALL = 0.8


class Tandem(NamedTuple):
    start: int  # of the array's first unit
    unit: int
    others: int  # the copies beside the stretch
    own: int  # the copies in it


def common_reach(one: str, other: str, slack: int = _SLACK) -> int:
    """How many bases from the start of `one` are like the start of `other`, at about 85% identity or more."""
    head = other[: _LAPSE + slack]
    if not any(one[i : i + _WORD] in head for i in range(0, min(_LAPSE, len(one)), 5)):  # as for most, and quickly
        return 0
    i = reached = shift = equal = 0
    while i < reached + _LAPSE and i + _WORD <= len(one):
        word, j = one[i : i + _WORD], max(i + shift, 0)
        if not other.startswith(word, j):
            j = other.find(word, max(j - slack, 0), j + slack + _WORD)
        if j < 0 or "N" in word:
            i += 2
        else:
            shift, i, equal = j - i, i + _WORD, equal + _WORD
            reached = i if equal >= _IN_WORDS * i else reached
    return reached


def find_tandem(record: Record, start: int, end: int) -> Tandem | None:
    """The array of which this stretch is some units, if at least one more lies beside it."""
    left, right = (repeated_flank(record, start, end, step) for step in (-1, 1))
    if left + right < 2 * _WORD:
        return None
    first = (start - left) % len(record.dna)
    array = record.stretch(first, first + left + end - start + right)
    distances = {array.find(array[i : i + _WORD], i + 1) - i for i in range(0, min(_LAPSE, end - start), 3)}
    for unit in [*sorted(each for each in distances if 0 < each <= 0.6 * (end - start)), end - start]:
        is_period = common_reach(array[unit:], array, min(unit // 4, _SLACK)) >= _NEARLY_ALL * (len(array) - unit)
        if is_period and left + right >= _NEARLY_ALL * unit:
            return Tandem(first, unit, round((left + right) / unit), round((end - start) / unit))
    return None


def repeated_flank(record: Record, start: int, end: int, step: int) -> int:
    """How far the DNA on one side of a stretch repeats what lies one stretch's length away."""
    length, size = len(record.dna), 2 * _LAPSE
    room = length - end + start if record.circular else length - end if step > 0 else start
    while True:
        size = min(size, room)
        firsts = ((edge - size * (step < 0)) % length for edge in (start, end)[::-step])
        flank, inner = (record.stretch(first, first + size)[::step] for first in firsts)
        reach = common_reach(flank, inner, min((end - start) // 4, _SLACK))
        if reach < size - _LAPSE or size == room:
            return reach
        size *= 4
