"""The Lagrangian bound at given prices, in exact integer arithmetic.

A partition uses each word equally often in every genome, so prices that sum to zero over the genomes leave
its worth unchanged. The worth of the best path is therefore an upper bound on the joins of any partition.
"""

from typing import NamedTuple

import numpy as np

from mcsp.engine.bound.network import Network
from mcsp.runtime.arrays import Flags, Floats, Integer, Longs
from mcsp.runtime.compiled import kernel, routine

_GRID = 2**20
_DEAD = -(2**62)
_HIGHEST_PRICE = 1e4  # Keeps the sum along any path far from overflow.


class Certificate(NamedTuple):
    price: Longs  # per side, in grid units
    ahead: Longs  # per node, the worth of the best path from it
    unit: int  # the worth of one join

    @property
    def most_joins(self) -> float:
        return int(self.ahead[0]) / self.unit


def certify(network: Network, prices: Floats) -> Certificate:
    """The exact bound at `prices`, given per word for each genome but the first, whose price makes the sum zero."""
    certificate = new_certificate(network)
    find_best_paths(network, prices, certificate)
    return certificate


@kernel
def new_certificate(network: Network) -> Certificate:
    return Certificate(
        np.empty(len(network.word_gain) * network.genomes, np.int64),
        np.empty(len(network.take) + 2, np.int64),
        _GRID * network.genomes,
    )


@routine
def _worth(network: Network, certificate: Certificate, node: int) -> int:
    return np.int64(network.gain[node] * _GRID) + certificate.price[network.side[node]]


@kernel
def find_best_paths(network: Network, prices: Floats, certificate: Certificate) -> None:
    genomes, ahead, nodes = network.genomes, certificate.ahead, len(network.take)
    for word in range(len(network.word_gain)):
        total: Integer = 0
        for genome in range(1, genomes):
            price = prices[word * (genomes - 1) + genome - 1]
            rounded = np.int64(price * certificate.unit) if abs(price) < _HIGHEST_PRICE else 0
            certificate.price[word * genomes + genome] = rounded
            total += rounded
        certificate.price[word * genomes] = -total
    ahead[nodes], ahead[nodes + 1] = 0, _DEAD
    for node in range(nodes - 1, -1, -1):
        ahead[node] = max(_worth(network, certificate, node) + ahead[network.take[node]], ahead[network.skip[node]])


@kernel
def mark_possible(network: Network, certificate: Certificate, joins: int, possible: Flags) -> None:
    """Mark the edges that can be in a partition with `joins` joins, by reduced costs. The network must have no chains.

    Taking an edge costs its own reduced cost, plus at least its word's least reduced cost in each other genome.
    """
    ahead, nodes = certificate.ahead, len(network.take)
    behind, loss = np.empty(nodes + 1, np.int64), np.empty(nodes, np.int64)
    least_loss = np.empty(len(certificate.price), np.int64)
    spare = ahead[0] - joins * certificate.unit
    for side in range(len(least_loss)):
        least_loss[side] = spare + 1
    for node in range(nodes + 1):
        behind[node] = 0
    so_far = 0
    for node in range(nodes):
        so_far = max(so_far, behind[node])
        with_edge, landing = so_far + _worth(network, certificate, node), network.take[node]
        behind[landing] = max(behind[landing], with_edge)
        loss[node] = ahead[0] - with_edge - ahead[landing]
        least_loss[network.side[node]] = min(least_loss[network.side[node]], loss[node])
    for word in range(len(network.word_gain)):
        sides = least_loss[word * network.genomes : (word + 1) * network.genomes]
        total = 0
        for least in sides:
            total += least
        for genome in range(network.genomes):
            sides[genome] = total - sides[genome]
    for node in range(nodes):
        possible[node] = loss[node] + least_loss[network.side[node]] <= spare
