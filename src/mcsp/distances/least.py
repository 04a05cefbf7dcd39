"""The least DCJ-indel distance of two genomes. Light to import: numba loads when it is needed."""

from collections.abc import Sequence
from typing import NamedTuple

from mcsp.notes import Note
from mcsp.options import Options
from mcsp.problem.genome import Genome
from mcsp.runtime.clock import Clock


class LeastDistance(NamedTuple):
    dcj_indel: int  # the distance under `matching`
    bound: int  # no maximum matching gives less
    matching: tuple[tuple[int, int], ...]  # genes count from 0 through each genome's records
    notes: tuple[Note, ...] = ()


def least_distance(
    a: Genome, b: Genome, start: Sequence[tuple[int, int]], options: Options, clock: Clock
) -> LeastDistance:
    """The best maximum matching found, with its distance and bound. `start` is any matching of genes within families.

    The result depends only on the input and the seed, unless the time limit cuts the search short. With
    `options.exact_distance` the same search goes on until the distance is proven or that limit is near.
    """
    import numpy as np

    from mcsp.distances.graph import NOBODY, build_graph
    from mcsp.distances.parts import split_into_parts
    from mcsp.distances.safe import settle
    from mcsp.runtime.compiled import need

    need("distance", clock=clock)
    graph = build_graph(a, b, start)
    settle(graph, NOBODY)
    parts, settled_events = split_into_parts(graph)
    notes: tuple[Note, ...] = ()
    if parts:
        from mcsp.distances.search import search_parts

        notes = search_parts(parts, len(graph.group), options, clock)
    for part in parts:
        graph.partner[part.genes] = np.where(part.graph.partner == NOBODY, NOBODY, part.genes[part.graph.partner])
    genes_in_a = len(a)
    matched = np.flatnonzero(graph.partner[:genes_in_a] != NOBODY)
    matching = tuple(zip(matched.tolist(), (graph.partner[matched] - genes_in_a).tolist(), strict=True))
    fixed = len(matching) + settled_events
    distance = fixed + sum(part.events for part in parts)
    return LeastDistance(distance, max(0, fixed + sum(part.bound for part in parts)), matching, notes)
