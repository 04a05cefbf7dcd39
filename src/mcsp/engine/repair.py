"""Turns paths that do not balance every word into a partition."""

import numpy as np

from mcsp.engine.graph import Graph
from mcsp.problem.strings import Pieces, Strings
from mcsp.runtime.arrays import Flags, Ints, Table
from mcsp.runtime.compiled import kernel, routine
from mcsp.words.index import WordIndex
from mcsp.words.readings import move

_NONE = -1


def repair(strings: Strings, index: WordIndex, graph: Graph, edges: np.ndarray) -> Pieces:
    """Keep as many of the edges as every genome can match, then fill the gaps, longest word first."""
    room = len(strings.codes) // (2 * strings.genomes) + 1
    pieces = Pieces(np.empty((room, strings.genomes), np.int32), np.empty(room, np.int32))
    covered = np.zeros(len(strings.codes), np.bool_)
    heads = np.full((len(index.word_length), strings.genomes), _NONE, np.int32)
    starts, lengths = graph.start[edges], graph.length[graph.word[edges]]
    found = _match(strings, index, starts, lengths, covered, heads, pieces, 0)
    starts = np.flatnonzero(~covered).astype(np.int32)
    free = np.empty_like(starts)
    _measure_gaps(strings, index, covered, starts, free)
    for length in range(int(free.max(initial=0)), 1, -1):
        fitting = starts[free >= length]
        found = _match(strings, index, fitting, np.full_like(fitting, length), covered, heads, pieces, found)
    return Pieces(pieces.starts[:found], pieces.lengths[:found])


@routine
def _free_length(strings: Strings, covered: Flags, start: int, limit: int) -> int:
    length = 0
    while length < limit and not covered[move(strings, start, length)]:
        length += 1
    return length


@kernel
def _measure_gaps(strings: Strings, index: WordIndex, covered: Flags, starts: Ints, free: Ints) -> None:
    for i, start in enumerate(starts):
        free[i] = _free_length(strings, covered, start, index.first[start + 1] - index.first[start] + 1)


@kernel
def _match(
    strings: Strings,
    index: WordIndex,
    starts: Ints,
    lengths: Ints,
    covered: Flags,
    heads: Table[Ints],  # per word and genome, its first candidate; empty before and after
    pieces: Pieces,
    found: int,
) -> int:
    """Append blocks made of the candidate edges to the first `found` of `pieces`, and return the new count."""
    words, link = np.empty(len(starts), np.int32), np.empty(len(starts), np.int32)
    for i, start in enumerate(starts):
        words[i] = index.word[index.first[start] + lengths[i] - 2]
        genome = strings.record_genome[strings.record[start]]
        link[i], heads[words[i], genome] = heads[words[i], genome], i
    for i, word in enumerate(words):
        length = lengths[i]
        complete = True
        while complete:
            for genome in range(strings.genomes):
                head = heads[word, genome]
                while head != _NONE and _free_length(strings, covered, starts[head], length) < length:
                    head = link[head]
                heads[word, genome] = head
                complete &= head != _NONE
            if complete:
                for genome in range(strings.genomes):
                    start = pieces.starts[found, genome] = starts[heads[word, genome]]
                    for step in range(length):
                        covered[move(strings, start, step)] = True
                pieces.lengths[found] = length
                found += 1
        for genome in range(strings.genomes):
            heads[word, genome] = _NONE
    return found
