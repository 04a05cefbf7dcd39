"""The least DCJ-indel distance of two genomes. Light to import: numba loads when it is needed."""

import itertools
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from mcsp.notes import Note
from mcsp.options import Options
from mcsp.problem.genome import Gene, Genome, Record
from mcsp.runtime.clock import Clock

# The fixed work, in steps of some nanoseconds each.
_LEAST_STEPS, _STEPS_PER_GENE = 5_000_000, 100
_EXTRA_STEPS_PER_GENE, _MOST_EXTRA_STEPS = 8000, 20_000_000  # for genomes that are small enough to be proven
# Kept back from the time limit, for the last steps and for checking the result.
_SECONDS_KEPT, _SECONDS_KEPT_PER_GENE = 0.1, 5e-6


class LeastDistance(NamedTuple):
    dcj_indel: int  # the distance under `matching`
    bound: int  # no maximum matching gives less
    matching: tuple[tuple[int, int], ...]  # genes count from 0 through each genome's records
    notes: tuple[Note, ...] = ()


def prepare_distances() -> None:
    """Compile the kernels, or check their cache. Call it before the clock starts."""
    from mcsp.runtime.compiled import ensure_compiled

    ensure_compiled(_call_every_kernel)


def least_distance(
    a: Genome, b: Genome, start: Sequence[tuple[int, int]], options: Options, clock: Clock
) -> LeastDistance:
    """The best maximum matching that is found from `start`, which is any matching of genes within their families.

    The work is small, fixed and seeded. With `options.exact_distance` the same search goes on instead until the
    distance is proven or the clock's limit is near.
    """
    import numpy as np

    from mcsp.distances.annealing import random_state
    from mcsp.distances.bound.packing import count_choices
    from mcsp.distances.graph import NOBODY, build_graph
    from mcsp.distances.parts import split_into_parts
    from mcsp.distances.safe import settle
    from mcsp.distances.search import MOST_CHOICES, search_briefly, search_on

    graph = build_graph(a, b, start)
    settle(graph, NOBODY)
    parts, settled_events = split_into_parts(graph)
    state = random_state(options.seed)
    for part in parts:
        search_briefly(part, state)

    _spend(search_on(parts, state), len(graph.group), options.exact_distance, clock)

    notes: tuple[Note, ...] = ()
    for part in parts:
        graph.partner[part.genes] = np.where(part.graph.partner == NOBODY, NOBODY, part.genes[part.graph.partner])
        if options.exact_distance and not part.is_proven and count_choices(part.starts) > MOST_CHOICES:
            remark = (
                f"Over {MOST_CHOICES:,} pairs of copies could be matched, too many for a proof: more time may "
                "lower the DCJ-indel distance, but is unlikely to raise its bound."
            )
            notes = (Note("too_many_copies", remark),)
    genes_in_a = len(a)
    matched = np.flatnonzero(graph.partner[:genes_in_a] != NOBODY)
    matching = tuple(zip(matched.tolist(), (graph.partner[matched] - genes_in_a).tolist(), strict=True))
    fixed = len(matching) + settled_events
    distance = fixed + sum(part.events for part in parts)
    return LeastDistance(distance, max(0, fixed + sum(part.bound for part in parts)), matching, notes)


def _spend(work: Iterator[int], genes: int, until_limit: bool, clock: Clock) -> None:
    """Let the work take its fixed number of steps, or else go on until the clock's limit is near."""
    fixed_steps = _LEAST_STEPS + _STEPS_PER_GENE * genes + min(_EXTRA_STEPS_PER_GENE * genes, _MOST_EXTRA_STEPS)
    deadline = clock.limit - _SECONDS_KEPT - _SECONDS_KEPT_PER_GENE * genes
    for steps in itertools.accumulate(work):
        is_over = (steps >= _LEAST_STEPS and clock.past(deadline)) if until_limit else steps >= fixed_steps
        if is_over or clock.interrupted:
            break


def _call_every_kernel() -> None:
    from mcsp.distances.bound.packing import build_packing
    from mcsp.distances.bound.relaxation import Relaxation
    from mcsp.distances.enumeration import try_matchings
    from mcsp.distances.graph import build_graph
    from mcsp.distances.parts import split_into_parts
    from mcsp.distances.swaps import adopt_pairs

    a, b = (Genome(text, (Record(text, tuple(map(Gene, text))),)) for text in ("xxyxy", "yyxxx"))
    least_distance(a, b, (), Options(), Clock())
    (part,), _ = split_into_parts(build_graph(a, b, ()))
    try_matchings(part.graph, part.starts, 0, 0)
    relaxation = Relaxation(build_packing(part.graph, part.starts))
    relaxation.tighten(1)
    list(relaxation.prove_bound(0))
    relaxation.improve_prices()
    adopt_pairs(part.graph.partner, relaxation.packing.choices[:1])
