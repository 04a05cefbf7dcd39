"""Which genomes are the same plasmid, by the rule of pling (Frolova et al. 2024). docs/collections.md states it."""

from collections.abc import Sequence
from typing import NamedTuple

import networkx as nx
import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import connected_components

from mcsp.collection.graph import graph_of

_HUB_LINKS, _HUB_DENSITY = 10, 0.2
_SMALL = 4  # genomes
_SEED = 42  # pling's


class Membership(NamedTuple):
    community: str
    group: str
    is_hub: bool


def find_groups(names: Sequence[str], links: np.ndarray, is_close: np.ndarray) -> list[Membership]:
    """Each genome's membership. `links` has a row of two genomes per link; `is_close` marks those within `max_events`.

    Genomes are taken in the order of their names, so the order in which they were given plays no part.
    """
    in_order = sorted(names)
    rank_of = {name: rank for rank, name in enumerate(in_order)}
    ranks = np.array([rank_of[name] for name in names], np.int32)
    links = ranks[links]
    community, close = _first_connected(graph_of(links, len(names))), graph_of(links[is_close], len(names))
    component = _first_connected(close)
    group, is_hub = component.copy(), np.zeros(len(names), bool)
    # A clique, such as identical genomes make, is one group without a hub.
    has_all_links = np.diff(close.indptr) == np.bincount(component)[component] - 1
    for first in np.unique(component[~has_all_links]).tolist():
        graph = nx.Graph()
        graph.add_nodes_from(genomes := np.flatnonzero(component == first).tolist())
        graph.add_edges_from((genome, other) for genome in genomes for other in _later_neighbours(close, genome))
        hubs = _take_out_hubs(graph)
        group[hubs], is_hub[hubs] = hubs, True
        for cluster in _with_small_ones_joined(graph, list(nx.community.asyn_lpa_communities(graph, seed=_SEED))):
            group[list(cluster)] = min(cluster)
    return [Membership(in_order[community[rank]], in_order[group[rank]], bool(is_hub[rank])) for rank in ranks]


def _first_connected(graph: csr_array) -> np.ndarray:
    """Per genome, the first genome of its connected component."""
    _, firsts, component = np.unique(connected_components(graph)[1], return_index=True, return_inverse=True)
    return firsts[component]


def _later_neighbours(graph: csr_array, genome: int) -> list[int]:
    neighbours = graph.indices[graph.indptr[genome] : graph.indptr[genome + 1]]
    return neighbours[neighbours > genome].tolist()


def _take_out_hubs(graph: nx.Graph) -> list[int]:
    """Remove hubs until none remain, and return them."""
    hubs: list[int] = []
    while True:
        linked = [genome for genome, links in graph.degree if links >= _HUB_LINKS]
        found = [genome for genome, density in nx.clustering(graph, linked).items() if density <= _HUB_DENSITY]
        if not found:
            return hubs
        graph.remove_nodes_from(found)
        hubs += found


def _with_small_ones_joined(graph: nx.Graph, clusters: list[set[int]]) -> list[set[int]]:
    """From the smallest up, join each small cluster to the largest that it touches, if that is no smaller."""
    cluster_of = {genome: cluster for cluster in clusters for genome in cluster}
    for cluster in sorted(clusters, key=lambda each: (len(each), min(each))):
        if len(cluster) > _SMALL:
            continue
        touched = [cluster_of[other] for genome in cluster for other in graph[genome] if other not in cluster]
        largest = max(touched, key=lambda each: (len(each), -min(each)), default=set())
        if len(largest) >= len(cluster):
            largest |= cluster
            cluster_of |= dict.fromkeys(cluster, largest)
            cluster.clear()
    return [cluster for cluster in clusters if cluster]
