"""The occurrences of common words. One occurrence, a start and a length, is an *edge*."""

from typing import NamedTuple

import numpy as np

from mcsp.problem.strings import Strings, offsets
from mcsp.runtime.arrays import Ints, Signs, Table
from mcsp.runtime.compiled import kernel
from mcsp.words.readings import Readings, leftmost

UNLIMITED = 2**31 - 1


class WordIndex(NamedTuple):
    """Position p has edges first[p], …, first[p + 1] − 1, with lengths shortest, shortest + 1, …"""

    shortest: int
    first: Ints
    word: Ints  # per edge
    strand: Signs  # per edge: 1 if it spells its word, −1 if reversed, 0 if that is the same
    word_length: Ints


def _edges_per_position(strings: Strings, readings: Readings, shortest: int, longest: int) -> Ints:
    return np.maximum(np.minimum(readings.longest[: len(strings.codes)], longest) - (shortest - 1), 0)


def count_edges(strings: Strings, readings: Readings, shortest: int = 2, longest: int = UNLIMITED) -> int:
    return int(_edges_per_position(strings, readings, shortest, longest).sum(dtype=np.int64))


def longest_affordable(strings: Strings, readings: Readings, edges: int) -> int:
    """The greatest length up to which words of two or more symbols have at most this many edges."""
    with_length = np.bincount(readings.longest[: len(strings.codes)], minlength=2)[::-1].cumsum()[::-1]
    return 1 + int(np.searchsorted(with_length[2:].cumsum(), edges, side="right"))


def index_words(strings: Strings, readings: Readings, shortest: int = 2, longest: int = UNLIMITED) -> WordIndex:
    counts = _edges_per_position(strings, readings, shortest, longest)
    first = offsets(counts)
    edges = int(first[-1])
    spelled = np.empty((1 + strings.both_strands, edges), np.int32)
    current = np.empty(shortest + int(counts.max(initial=0)), np.int32)
    spellings = _number_spellings(strings, readings, shortest, first, spelled, current)
    index = WordIndex(shortest, first, np.empty(edges, np.int32), np.empty(edges, np.int8), current)
    lengths = np.empty(spellings, np.int32)
    words = _number_words(index, spelled, np.full(spellings, -1, np.int32), lengths)
    return index._replace(word_length=lengths[:words].copy())


def edge_starts(index: WordIndex) -> Ints:
    return np.repeat(np.arange(len(index.first) - 1, dtype=np.int32), np.diff(index.first))


def edge_lengths(index: WordIndex) -> Ints:
    return index.word_length[index.word]


@kernel
def _number_spellings(
    strings: Strings, readings: Readings, shortest: int, first: Ints, spelled: Table[Ints], current: Ints
) -> int:
    """Number what each edge spells on each strand: neighbours in rank share a number while they agree."""
    count = 0
    known = 0  # current[length] is up to date for lengths up to this
    for rank in range(len(readings.order)):
        reading = readings.order[rank]
        known = min(known, readings.agree[rank])
        strand = int(reading >= len(strings.codes))
        for length in range(shortest, min(readings.longest[reading], len(current) - 1) + 1):
            if length > known:
                current[length] = count
                count += 1
                known = length
            spelled[strand, first[leftmost(strings, reading, length)] + length - shortest] = current[length]
    return count


@kernel
def _number_words(index: WordIndex, spelled: Table[Ints], word_of: Ints, lengths: Ints) -> int:
    """Number the words by first occurrence, a spelling and its reverse complement as one."""
    words = 0
    for position in range(len(index.first) - 1):
        for edge in range(index.first[position], index.first[position + 1]):
            forward, backward = spelled[0, edge], spelled[len(spelled) - 1, edge]
            spelling = min(forward, backward)
            if word_of[spelling] < 0:
                word_of[spelling] = words
                lengths[words] = index.shortest + edge - index.first[position]
                words += 1
            index.word[edge] = word_of[spelling]
            index.strand[edge] = int(forward < backward) - int(backward < forward) if len(spelled) > 1 else 1
    return words
