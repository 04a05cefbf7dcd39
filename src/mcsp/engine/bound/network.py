"""The network on which the bound is priced: the search's row of edges, plus chains for long words.

A word longer than the window is not listed. A path spells it by entering a chain at the word's first window,
following it from each window to the next, and leaving it at the last. These moves are priced like words: a
partition makes each equally often in every genome.
"""

from typing import NamedTuple

import numpy as np

from mcsp.engine.graph import Graph, unroll
from mcsp.problem.strings import Strings, offsets
from mcsp.runtime.arrays import Floats, Indices, Ints
from mcsp.runtime.compiled import kernel
from mcsp.words.index import WordIndex


class Network(NamedTuple):
    """A path runs from node 0 to node n, and takes or skips each node's move. Node n + 1 is a dead end."""

    genomes: int
    take: Indices
    skip: Indices
    side: Indices  # per node, its word in its genome: word × genomes + genome
    gain: Floats  # per node, the joins that its move makes: a multiple of ½
    word_gain: Floats


def from_graph(graph: Graph, gain: Floats | None = None) -> Network:
    """The graph as a network without chains. By default, an edge's gain is its joins."""
    word_gain = (graph.length - 1).astype(np.float32)
    side = graph.word * np.uint32(graph.genomes)
    for first in graph.genome_start[1:-1]:
        side[first:] += 1
    skip = np.arange(1, len(graph.after) + 1, dtype=np.uint32)
    return Network(graph.genomes, graph.after, skip, side, word_gain[graph.word] if gain is None else gain, word_gain)


def build_network(strings: Strings, index: WordIndex, cuts: Ints, window: int) -> Network:
    """The network with chains for words longer than `window`. The index must hold words up to window + 1 symbols."""
    positions, counts = unroll(strings, index, cuts)
    first = offsets(counts + (counts >= window - 1))
    # A window has two ends, so it gets a second word number for the moves at its other end.
    is_window = index.word_length == window
    other_end = (len(is_window) - 1 + np.cumsum(is_window)).astype(np.int32)
    word_gain = np.where(index.word_length > window, 1, index.word_length - 1).astype(np.float32)
    word_gain[is_window] /= 2
    take, skip, side = np.empty((3, first[-1]), np.uint32)
    network = Network(
        strings.genomes,
        take,
        skip,
        side,
        np.empty(first[-1], np.float32),
        np.concatenate([word_gain, word_gain[is_window]]),
    )
    _link_nodes(strings, index, positions, counts, first, window, other_end, network)
    return network


@kernel
def _link_nodes(
    strings: Strings,
    index: WordIndex,
    positions: Ints,
    counts: Ints,
    first: Ints,
    window: int,
    other_end: Ints,
    network: Network,
) -> None:
    for i, position in enumerate(positions):
        genome = strings.record_genome[strings.record[position]]
        for node in range(first[i], first[i + 1]):
            length = node - first[i] + 2
            leaves = node - first[i] == counts[i]
            edge = index.first[position] + (window if leaves else length) - 2
            word, take, skip = index.word[edge], node + 1, node + 1
            if leaves:
                word = other_end[word] if index.strand[edge] > 0 else word
                take, skip = first[i + window], len(network.take) + 1
            elif length == window:
                word = other_end[word] if index.strand[edge] < 0 else word
                skip = first[i + 1]
            elif length > window:
                take = first[i + 1] + window - 1
            else:
                take = first[i + length]
            network.take[node], network.skip[node] = take, skip
            network.side[node] = word * strings.genomes + genome
            network.gain[node] = network.word_gain[word]
