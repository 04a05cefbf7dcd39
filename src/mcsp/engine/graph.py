"""Edges in one row, from left to right: a path skips an edge, or takes it and jumps past all it overlaps."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from mcsp.compiled import kernel
from mcsp.problem.strings import Flags, Ints, Strings, advance, genome_starts, offsets, ranges
from mcsp.words.index import WordIndex

# Numba checks a signed index for being negative at every use.
Indices = NDArray[np.uint32]
_SIZE_CLASSES = 64


class Graph(NamedTuple):
    """A *side* is one word in one genome, numbered word × genomes + genome."""

    genomes: int
    genome_start: Indices  # per genome its first edge, and the number of edges last
    start: Ints  # per edge, its position
    after: Indices  # per edge, the first later edge that does not overlap it
    side: Indices  # per edge
    length: Ints  # per word
    side_start: Indices  # per side, where its edges start in `members`
    members: Indices


def edge_lengths(graph: Graph) -> Ints:
    return np.repeat(graph.length, graph.genomes)[graph.side]


def crossings(strings: Strings, longest: Ints) -> np.ndarray:
    """Per position, how many starts have a word that joins it to the position before."""
    starts = np.flatnonzero(longest > 1)
    opens, closes = advance(strings, starts, 1), advance(strings, starts, longest[starts] - 1) + 1
    wraps = strings.record[starts[closes <= opens]]
    up = np.bincount(np.concatenate([opens, strings.record_start[wraps]]), minlength=len(longest) + 1)
    down = np.bincount(np.concatenate([closes, strings.record_start[wraps + 1]]), minlength=len(longest) + 1)
    return np.cumsum(up - down)[:-1]


def choose_cuts(strings: Strings, cost: np.ndarray) -> Ints:
    """Per record, the position at which to open it: its start, or on a circle the one that costs least."""
    cuts = strings.record_start[:-1].copy()
    for record in np.flatnonzero(strings.circular & (np.diff(strings.record_start) > 0)):
        cuts[record] += np.argmin(cost[cuts[record] : strings.record_start[record + 1]])
    return cuts


def unroll(strings: Strings, index: WordIndex, cuts: Ints) -> tuple[Ints, Ints]:
    """The positions from each cut round to it again, and how many edges of each do not cross the cut."""
    steps = np.arange(len(strings.codes), dtype=np.int32) - strings.record_start[strings.record]
    positions = advance(strings, cuts[strings.record], steps)
    room = np.diff(strings.record_start)[strings.record] - steps
    return positions, np.minimum(np.diff(index.first)[positions], room - 1)


def build_graph(strings: Strings, index: WordIndex, cuts: Ints) -> Graph:
    positions, counts = unroll(strings, index, cuts)
    start = np.repeat(positions, counts)
    side = index.word[ranges(index.first[positions], counts)] * np.int32(strings.genomes)
    side += np.repeat(strings.record_genome[strings.record], counts)
    first = offsets(counts).view(np.uint32)
    after = first[ranges(np.arange(2, len(counts) + 2, dtype=np.int32), counts)]
    unsorted = np.empty(0, np.uint32)
    genome_start = first[genome_starts(strings)]
    graph = Graph(
        strings.genomes,
        genome_start,
        start,
        after,
        side.view(np.uint32),
        index.word_length,
        unsorted,
        unsorted,
    )
    return restrict(graph, np.ones(len(start), np.bool_))[0]


def restrict(graph: Graph, keep: Flags) -> tuple[Graph, Ints]:
    """The graph of the edges to keep, and the old number of each of its words.

    A word left without an edge in some genome goes too, and `keep` is updated to say so. Words are sorted by
    their numbers of edges, which makes the loops over them predictable.
    """
    counts = np.zeros(len(graph.length) * graph.genomes, np.int32)
    old_words = np.empty(len(graph.length), np.int32)
    edges, words = _sort_words(graph, keep, counts, old_words)
    old_words = old_words[:words]
    smaller = Graph(
        genomes=graph.genomes,
        genome_start=np.empty_like(graph.genome_start),
        start=np.empty(edges, np.int32),
        after=np.empty(edges, np.uint32),
        side=np.empty(edges, np.uint32),
        length=graph.length[old_words],
        side_start=np.zeros(words * graph.genomes + 1, np.uint32),
        members=np.empty(edges, np.uint32),
    )
    _copy_edges(graph, keep, counts, old_words, smaller)
    return smaller, old_words


@kernel
def _sort_words(graph: Graph, keep: Flags, counts: Ints, old_words: Ints) -> tuple[int, int]:
    for edge in range(len(keep)):
        counts[graph.side[edge]] += keep[edge]
    size_class = np.empty(len(old_words), np.int32)
    class_start = np.empty(_SIZE_CLASSES + 1, np.int32)
    for size in range(len(class_start)):
        class_start[size] = 0
    edges = 0
    for word in range(len(old_words)):
        sides = counts[word * graph.genomes : (word + 1) * graph.genomes]
        fewest, total = sides[0], 0
        for count in sides:
            fewest, total = min(fewest, count), total + count
        size_class[word] = min(sides[0] - 1, 7) * 8 + min(sides[1] - 1, 7) if fewest else -1
        if fewest:
            class_start[size_class[word] + 1] += 1
            edges += total
    for size in range(_SIZE_CLASSES):
        class_start[size + 1] += class_start[size]
    for word in range(len(old_words)):
        if size_class[word] >= 0:
            old_words[class_start[size_class[word]]] = word
            class_start[size_class[word]] += 1
    return edges, class_start[_SIZE_CLASSES]


@kernel
def _copy_edges(graph: Graph, keep: Flags, counts: Ints, old_words: Ints, smaller: Graph) -> None:
    new_side = np.empty(len(counts), np.int32)
    for side in range(len(counts)):
        new_side[side] = -1
    filled = 0
    for word in range(len(old_words)):
        for genome in range(graph.genomes):
            old, new = old_words[word] * graph.genomes + genome, word * graph.genomes + genome
            new_side[old] = new
            smaller.side_start[new + 1] = filled  # Moves up to the side's end as its members are added.
            filled += counts[old]
    kept_before = np.empty(len(keep) + 1, np.uint32)
    kept = 0
    for edge in range(len(keep)):
        kept_before[edge] = kept
        keep[edge] &= new_side[graph.side[edge]] >= 0
        if keep[edge]:
            smaller.start[kept] = graph.start[edge]
            smaller.after[kept] = graph.after[edge]
            smaller.side[kept] = new_side[graph.side[edge]]
            kept += 1
    kept_before[len(keep)] = kept
    for genome in range(graph.genomes + 1):
        smaller.genome_start[genome] = kept_before[graph.genome_start[genome]]
    for edge in range(kept):
        smaller.after[edge] = kept_before[smaller.after[edge]]
        slot = smaller.side[edge] + 1
        smaller.members[smaller.side_start[slot]] = edge
        smaller.side_start[slot] += 1
