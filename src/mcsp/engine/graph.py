"""Edges in one row, from left to right: a path skips an edge, or takes it and jumps past all it overlaps."""

from typing import NamedTuple

import numpy as np

from mcsp.engine.threads import Each, in_turn
from mcsp.problem.strings import Strings, advance, genome_starts, offsets
from mcsp.runtime.arrays import Flags, Indices, Integer, Ints, Table
from mcsp.runtime.compiled import kernel, routine
from mcsp.words.index import WordIndex


class Graph(NamedTuple):
    genomes: int
    genome_start: Indices  # per genome, its first edge; the last entry is the number of edges
    start: Ints  # per edge, its position
    after: Indices  # per edge, the first later edge that does not overlap it
    word: Indices  # per edge
    length: Ints  # per word
    copies: Table[Ints]  # per genome and word, the number of edges


def edge_ends(graph: Graph) -> Ints:
    return graph.start + graph.length[graph.word]


def crossings(strings: Strings, longest: Ints) -> np.ndarray:
    """Per position, the number of starts whose longest word covers both that position and the one before."""
    starts = np.flatnonzero(longest > 1)
    opens, closes = advance(strings, starts, 1), advance(strings, starts, longest[starts] - 1) + 1
    wraps = strings.record[starts[closes <= opens]]
    up = np.bincount(np.concatenate([opens, strings.record_start[wraps]]), minlength=len(longest) + 1)
    down = np.bincount(np.concatenate([closes, strings.record_start[wraps + 1]]), minlength=len(longest) + 1)
    return np.cumsum(up - down)[:-1]


def choose_cuts(strings: Strings, cost: np.ndarray) -> Ints:
    """Per record, the position at which to open it: its start, or on a circle the position of least `cost`."""
    cuts = strings.record_start[:-1].copy()
    for record in np.flatnonzero(strings.circular & (np.diff(strings.record_start) > 0)):
        cuts[record] += np.argmin(cost[cuts[record] : strings.record_start[record + 1]])
    return cuts


def unroll(strings: Strings, index: WordIndex, cuts: Ints) -> tuple[Ints, Ints]:
    """Each record's positions in order from its cut, and how many edges start at each without crossing the cut."""
    steps = np.arange(len(strings.codes), dtype=np.int32) - strings.record_start[strings.record]
    positions = advance(strings, cuts[strings.record], steps)
    room = np.diff(strings.record_start)[strings.record] - steps
    return positions, np.minimum(np.diff(index.first)[positions], room - 1)


def build_graph(strings: Strings, index: WordIndex, cuts: Ints) -> Graph:
    positions, counts = unroll(strings, index, cuts)
    first = offsets(counts).view(np.uint32)
    start, (after, word) = np.empty(first[-1], np.int32), np.empty((2, first[-1]), np.uint32)
    uncounted = np.empty((strings.genomes, 0), np.int32)
    graph = Graph(strings.genomes, first[genome_starts(strings)], start, after, word, index.word_length, uncounted)
    _list_edges(index, positions, first, graph)
    return restrict(graph, np.ones(len(start), np.bool_))[0]


@kernel
def _list_edges(index: WordIndex, positions: Ints, first: Indices, graph: Graph) -> None:
    for i, position in enumerate(positions):
        for extra in range(np.int64(first[i + 1]) - np.int64(first[i])):
            edge = first[i] + extra
            graph.start[edge], graph.after[edge] = position, first[i + 2 + extra]
            graph.word[edge] = index.word[index.first[position] + extra]


def restrict(graph: Graph, keep: Flags, each: Each = in_turn) -> tuple[Graph, Indices, Indices]:
    """The graph of the edges to keep, and the old numbers of its edges and of its words.

    A word left without an edge in some genome is dropped too. Words are sorted by their numbers of edges, so that the
    auction can process similar words in one vector.
    """
    counts = np.zeros((graph.genomes, len(graph.length)), np.int32)
    each(lambda genome: _count_kept(graph, genome, keep, counts[genome]), graph.genomes)
    old_words, new_words = np.empty(len(graph.length), np.uint32), np.empty(len(graph.length), np.int32)
    genome_start = np.zeros_like(graph.genome_start)
    old_words = old_words[: _sort_words(counts, old_words, new_words, genome_start)]
    after, word, old_edges = (np.empty(genome_start[-1], np.uint32) for _ in range(3))
    start, length, copies = np.empty(len(after), np.int32), graph.length.take(old_words), counts.take(old_words, axis=1)
    smaller = Graph(graph.genomes, genome_start, start, after, word, length, copies)
    each(lambda genome: _copy_kept(graph, genome, keep, new_words, smaller, old_edges), graph.genomes)
    return smaller, old_edges, old_words


@kernel
def _count_kept(graph: Graph, genome: int, keep: Flags, counts: Ints) -> None:
    for edge in range(graph.genome_start[genome], graph.genome_start[genome + 1]):
        counts[graph.word[edge]] += keep[edge]


@routine
def _size_class(count: Integer) -> Integer:
    """A bucket number for `count`: the count itself below eight, then four buckets for each doubling."""
    classes_below = 0
    while count >= 8:
        count, classes_below = count >> 1, classes_below + 4
    return classes_below + count


@kernel
def _sort_words(counts: Table[Ints], old_words: Indices, new_words: Ints, genome_start: Indices) -> int:
    """Renumber the words by size class, and return how many remain. Words missing from a genome get the number −1."""
    genomes, words = counts.shape
    largest: Integer = 0
    for count in counts.flat:
        largest = max(largest, count)
    width = _size_class(largest) + 1
    class_start = np.empty(width * width + 1, np.int32)
    for size in range(len(class_start)):
        class_start[size] = 0
    for word in range(words):
        fewest, most = counts[0, word], 0
        for genome in range(1, genomes):
            fewest, most = min(fewest, counts[genome, word]), max(most, counts[genome, word])
        new_words[word] = _size_class(counts[0, word]) * width + _size_class(most) if fewest else -1
        if fewest:
            class_start[new_words[word] + 1] += 1
            for genome in range(genomes):
                genome_start[genome + 1] += counts[genome, word]
    for genome in range(genomes):
        genome_start[genome + 1] += genome_start[genome]
    for size in range(width * width):
        class_start[size + 1] += class_start[size]
    for word in range(words):
        own = new_words[word]
        if own >= 0:
            old_words[class_start[own]] = word
            new_words[word] = class_start[own]
            class_start[own] += 1
    return int(class_start[width * width])


@kernel
def _copy_kept(graph: Graph, genome: int, keep: Flags, new_words: Ints, smaller: Graph, old_edges: Indices) -> None:
    first, end = graph.genome_start[genome], graph.genome_start[genome + 1]
    kept, all_kept = np.uint64(smaller.genome_start[genome]), smaller.genome_start[genome + 1]
    kept_before = np.empty(end - first + 1, np.uint32)
    for edge in range(first, end):
        kept_before[edge - first] = kept
        if kept < all_kept:  # The next edge overwrites a dropped one, which avoids an unpredictable branch.
            new_word = new_words[graph.word[edge]]
            old_edges[kept], smaller.word[kept] = edge, new_word
            kept += np.uint64(keep[edge] & (new_word >= 0))
    kept_before[end - first] = kept
    for edge in range(smaller.genome_start[genome], all_kept):
        smaller.start[edge] = graph.start[old_edges[edge]]
        smaller.after[edge] = kept_before[graph.after[old_edges[edge]] - first]
