"""Restricts pricing to *consistent* cycles and paths, those that a matching can hold.

A cheapest way may use an end twice, or give a gene two partners. A bound whose prices cover such ways is far weaker.
"""

import numpy as np

from mcsp.distances.bound.dijkstra import Ways
from mcsp.distances.bound.packing import Packing
from mcsp.distances.graph import NOBODY, Array, filled
from mcsp.runtime.arrays import Ints
from mcsp.runtime.compiled import kernel, routine


@routine
def may_take(choice_at: Array, end: int, choice: int) -> bool:
    """Whether `end` is free for `choice`. `choice_at` holds, per end, the choice whose edge is in use, or NOBODY."""
    return choice_at[end] == NOBODY and (choice_at[end ^ 1] == NOBODY or choice_at[end ^ 1] == choice)


@routine
def is_consistent(packing: Packing, rows: Array, choice_at: Array) -> bool:
    """Whether the edges in `rows` are compatible. `choice_at` must be all NOBODY, and is left so."""
    answer = True
    for is_clearing in range(2):
        for row in rows:
            edge = row - len(packing.limits)
            for which in range(2):
                if edge >= 0 and packing.choices[edge >> 1, which] != NOBODY:
                    end = 2 * packing.choices[edge >> 1, which] + (edge & 1)
                    if not is_clearing and not may_take(choice_at, end, edge >> 1):
                        answer = False
                    choice_at[end] = NOBODY if is_clearing else edge >> 1
    return answer


@kernel
def are_consistent(packing: Packing, sizes: Ints, rows: Ints) -> Array:
    """Whether each component is consistent. `rows` concatenates their rows, and `sizes` gives how many each has."""
    choice_at = filled(len(packing.link), NOBODY)
    answers = np.empty(len(sizes), np.bool_)
    first = 0
    for i in range(len(sizes)):
        answers[i] = is_consistent(packing, rows[first : first + sizes[i]], choice_at)
        first += sizes[i]
    return answers


@routine
def find_consistent_way(
    ways: Ways,
    packing: Packing,
    allowed: Array,
    whole: Array,
    goal: int,
    room: int,
    choice_at: Array,
    trail: Array,
    rows: Array,
    steps: int,
) -> tuple[int, int, int]:
    """Search depth first, back from `goal` to the source of the ways, for the cheapest way that fits `choice_at`.

    Returns its price and number of rows, or `room` and 0 if no way costs less than `room`; and the steps that are
    left. If no steps are left, the search was incomplete.
    """
    link, link_row, first_option, options = packing.link, packing.link_row, packing.first_option, packing.options
    first_edge, source = len(packing.limits), ways.reached[0]
    size = depth = 0
    end, price = np.int64(link[goal]), whole[link_row[goal]]
    option = np.int64(first_option[end >> 1])
    while True:
        if option == first_option[(end >> 1) + 1] or steps <= 0:
            if depth == 0:
                return room, size, steps
            depth -= 1
            across = link[end]
            end, option, price = trail[depth, 0], trail[depth, 1] + 1, trail[depth, 2]
            choice_at[end] = choice_at[across] = NOBODY
            continue
        steps -= 1
        choice, across = options[option, 0], 2 * options[option, 1] + (end & 1)
        onward = price + whole[first_edge + 2 * choice + (end & 1)]
        if (
            across >= 0
            and onward + ways.price[across] < room
            and allowed[choice]
            and may_take(choice_at, end, choice)
            and may_take(choice_at, across, choice)
        ):
            trail[depth, 0], trail[depth, 1], trail[depth, 2] = end, option, price
            if across != source:
                choice_at[end] = choice_at[across] = choice
                depth += 1
                end, price = np.int64(link[across]), onward + whole[link_row[across]]
                option = np.int64(first_option[end >> 1])
                continue
            room, size = onward, 2 * depth + 2
            for i in range(depth + 1):
                rows[2 * i] = link_row[trail[i, 0]]
                rows[2 * i + 1] = first_edge + 2 * options[trail[i, 1], 0] + (trail[i, 0] & 1)
        option += 1
