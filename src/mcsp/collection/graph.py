"""Pairs of genomes as a sparse graph."""

import numpy as np
from scipy.sparse import csr_array


def graph_of(pairs: np.ndarray, count: int) -> csr_array:
    """The symmetric adjacency matrix of the pairs."""
    one_way = csr_array((np.ones(len(pairs), bool), tuple(pairs.T)), shape=(count, count))
    return (one_way + one_way.T).tocsr().sorted_indices()
