"""Calls every kernel once, so that compiling never counts against a time limit."""

import functools
import math

import numpy as np

from mcsp.runtime.clock import Clock
from mcsp.runtime.compiled import ensure_compiled


def prepare_kernels() -> None:
    """Compile the kernels, unless the cache holds them."""
    ensure_compiled(load_kernels)


@functools.cache
def load_kernels() -> None:
    """Compile every kernel, or load it from the cache."""
    from mcsp.engine.bound.cover import most_joins
    from mcsp.engine.bound.pricing import price_bound
    from mcsp.engine.graph import build_graph
    from mcsp.engine.greedy import greedy
    from mcsp.engine.proof.branching import Prover
    from mcsp.engine.search.contraction import contract
    from mcsp.engine.search.holding import readings_outside
    from mcsp.engine.search.rounds import Rounds
    from mcsp.engine.search.runs import Search
    from mcsp.options import Options
    from mcsp.problem.genome import Genome, Record
    from mcsp.problem.instance import build_instance
    from mcsp.words.index import index_words
    from mcsp.words.readings import sort_readings

    options, clock = Options(), Clock()
    strings = build_instance([Genome(text, (Record(text, text),)) for text in ("AGACTG", "ACTAGG")], options).strings
    readings = sort_readings(strings)
    index, cuts = index_words(strings, readings), strings.record_start[:-1]
    readings_outside(strings, readings, greedy(strings, readings))
    most_joins(strings, readings)
    next(Search(contract(strings, readings), options.max_edges).run(0, 0, clock, math.inf, lambda: True))
    rounds = Rounds(graph := build_graph(strings, index, cuts), np.ones(len(graph.after), np.float32), 0.5)
    rounds.prune(0)
    price_bound(strings, readings, options.max_edges, 0, clock, math.inf)
    Prover(strings, index, cuts, lambda pieces: None, clock, math.inf).work(math.inf)
