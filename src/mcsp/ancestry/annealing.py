"""Simulated annealing of ancestors, which leaves the local optima in which Sankoff's candidates stay."""

import numpy as np

from mcsp.ancestry.dcj import cost_through, join
from mcsp.distances.swaps import random_below
from mcsp.runtime.arrays import Ints, Longs, Table
from mcsp.runtime.compiled import kernel, routine

_DRAWS = 1 << 20


@routine
def _cost_around(orders: Table[Ints], edges: Table[Longs], count: int, ends: Longs, seen: Longs, stamp: int) -> int:
    total = 0
    for k in range(count):
        for end in ends:
            total += cost_through(orders, edges[k, 0], orders, edges[k, 1], end, seen, stamp + k)
    return total


@kernel
def anneal(
    orders: Table[Ints],
    best: Table[Ints],
    firsts: Longs,
    neighbours: Longs,
    inner: Longs,
    state: Longs,
    heat: float,
    moves: int,
    excess: int,
) -> int:
    """Try so many moves on `orders`, and keep the best in `best`. Takes and returns how much worse `orders` are.

    Node v has neighbours[firsts[v]:firsts[v + 1]]. A move applies one operation to a node, and to those around it that
    have the same two adjacencies. So only the branches at the rim of that group change their length.
    """
    count, width = orders.shape
    group, edges = np.empty((count, 2), np.int64), np.empty((count, 2), np.int64)  # each a node, and the next one
    ends, seen, stamp = np.empty(4, np.int64), np.zeros(width, np.int64), 1
    while moves > 0:
        moves -= 1
        node, x, choice = inner[random_below(state, len(inner))], random_below(state, width), random_below(state, 64)
        model = neighbours[firsts[node] + random_below(state, firsts[node + 1] - firsts[node])]
        y = orders[random_below(state, count) if choice < 8 else model, x] if choice else random_below(state, width)
        if y < 0 or y == orders[node, x]:
            continue
        p, q = orders[node, x], orders[node, y]
        ends[0], ends[1], ends[2], ends[3] = x, y, p, q
        group[0, 0], group[0, 1], size, rim, i, spread = node, -1, 1, 0, 0, random_below(state, 5)
        while i < size:
            for other in neighbours[firsts[group[i, 0]] : firsts[group[i, 0] + 1]]:
                if other == group[i, 1]:
                    continue
                is_alike = firsts[other + 1] - firsts[other] > 1 and orders[other, x] == p and orders[other, y] == q
                if is_alike and random_below(state, 4) < spread:
                    group[size, 0], group[size, 1], size = other, group[i, 0], size + 1
                else:
                    edges[rim, 0], edges[rim, 1], rim = group[i, 0], other, rim + 1
            i += 1
        change = -_cost_around(orders, edges, rim, ends, seen, stamp)
        for i in range(size):
            join(orders, group[i, 0], x, y)
        change += _cost_around(orders, edges, rim, ends, seen, stamp + rim)
        stamp, moves = stamp + 2 * rim, moves - size + 1  # A move counts once for each of its nodes.
        if change > 0 and random_below(state, _DRAWS) >= _DRAWS * np.exp(-change / heat):
            for i in range(size):
                row = group[i, 0]
                orders[row, x], orders[row, p], orders[row, y], orders[row, q] = p, x, q, y
            continue
        excess += change
        if excess < 0:
            excess = 0
            for row in inner:
                for end in range(width):
                    best[row, end] = orders[row, end]
    return excess
