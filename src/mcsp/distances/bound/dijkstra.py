"""Dijkstra's search for the cheapest *ways* from an end: routes that alternate a choice's edge and a link."""

from typing import NamedTuple

import numpy as np

from mcsp.distances.bound.packing import Packing
from mcsp.distances.graph import Array, filled
from mcsp.runtime.compiled import routine

FAR = 2**60
_STEPS_PER_POP = 4
_END_BITS = 30  # A heap entry has a price in its high bits, and an end in this many low bits.


class Ways(NamedTuple):
    """Per end at which a link arrives, the cheapest way there that is known."""

    price: Array  # FAR if there is none
    previous: Array  # the end at which the link before arrived
    edge: Array  # the row of the edge between the two links
    reached: Array  # the ends with a way, the source first
    how_many: Array
    heap: Array


@routine
def no_ways(packing: Packing) -> Ways:
    ends = len(packing.link)
    price = np.empty(ends, np.int64)
    for end in range(ends):
        price[end] = FAR
    heap = np.empty(2 * len(packing.options) + 1, np.int64)
    return Ways(price, filled(ends, 0), filled(ends, 0), filled(ends, 0), filled(1, 0), heap)


@routine
def find_ways(
    ways: Ways, packing: Packing, allowed: Array, whole: Array, source: int, radius: int, lowest_row: int
) -> int:
    """Find the ways that cost less than the radius, and those one link longer. Returns the steps taken.

    The ways avoid the source's own link, and links in rows below `lowest_row`.
    """
    link, link_row, first_option, options = packing.link, packing.link_row, packing.first_option, packing.options
    price, previous, edge, reached, how_many, heap = ways
    first_edge = len(packing.limits)
    for i in range(how_many[0]):
        price[reached[i]] = FAR
    price[source], reached[0], heap[0] = 0, source, source
    found = size = steps = 1
    while size:
        size -= 1
        entry = _pop(heap, size)
        so_far, end = entry >> _END_BITS, entry & (1 << _END_BITS) - 1
        steps += _STEPS_PER_POP
        if so_far > price[end]:
            continue
        for option in range(first_option[end >> 1], first_option[(end >> 1) + 1]):
            steps += 1
            across = 2 * options[option, 1] + (end & 1)
            if across < 0 or link[across] < 0 or not allowed[options[option, 0]]:
                continue
            if link_row[across] < lowest_row or link_row[across] == link_row[source]:
                continue
            row, beyond = first_edge + 2 * options[option, 0] + (end & 1), link[across]
            onward = so_far + whole[row] + whole[link_row[across]]
            if onward >= price[beyond]:
                continue
            if price[beyond] == FAR:
                reached[found] = beyond
                found += 1
            price[beyond], previous[beyond], edge[beyond] = onward, end, row
            if onward < radius:
                _push(heap, size, onward << _END_BITS | beyond)
                size += 1
    how_many[0] = found
    return steps


@routine
def append_way(rows: Array, used: int, ways: Ways, link_row: Array, end: int) -> int:
    """Append the rows of the way to an end. Returns how many rows are then used."""
    while end != ways.reached[0]:
        rows[used], rows[used + 1] = ways.edge[end], link_row[end]
        used += 2
        end = ways.previous[end]
    return used


@routine
def _push(heap: Array, size: int, entry: int) -> None:
    while size and heap[(size - 1) >> 1] > entry:
        heap[size] = heap[(size - 1) >> 1]
        size = (size - 1) >> 1
    heap[size] = entry


@routine
def _pop(heap: Array, size: int) -> int:
    """Remove and return the least entry. `size` is the heap's size afterwards."""
    least, last = heap[0], heap[size]
    place = 0
    while 2 * place + 1 < size:
        child = 2 * place + 1
        if child + 1 < size and heap[child + 1] < heap[child]:
            child += 1
        if heap[child] >= last:
            break
        heap[place] = heap[child]
        place = child
    heap[place] = last
    return least
