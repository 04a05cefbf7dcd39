"""Calls every kernel once, so that compiling never counts against a time limit."""

import functools
import math

import numpy as np

from mcsp.clock import Clock
from mcsp.compiled import ensure_compiled


def prepare_kernels() -> None:
    ensure_compiled(load_kernels)


@functools.cache
def load_kernels() -> None:
    """Compile every kernel, or load it from the cache."""
    from mcsp.engine.bound import price_bound
    from mcsp.engine.branching import Prover
    from mcsp.engine.cover import most_joins
    from mcsp.engine.greedy import greedy
    from mcsp.engine.search import Search
    from mcsp.options import Options
    from mcsp.problem.genome import Genome, Record
    from mcsp.problem.instance import build_instance
    from mcsp.words.index import index_words
    from mcsp.words.readings import sort_readings

    options, clock = Options(), Clock()
    strings = build_instance([Genome(text, (Record(text, text),)) for text in ("AGACTG", "ACTAGG")], options).strings
    readings = sort_readings(strings)
    greedy(strings, readings)
    most_joins(strings, readings)
    next(Search(strings, readings, options.max_edges).run(0, 0, clock, math.inf, lambda: True))
    price_bound(strings, readings, options.max_edges, 0, clock, math.inf)
    Prover(strings, index_words(strings, readings), np.array([0, 6], np.int32), 0, lambda pieces: None)
