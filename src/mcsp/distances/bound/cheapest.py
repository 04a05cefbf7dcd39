"""Pricing: finds the cycle or path through a link whose worth most exceeds its price."""

from typing import NamedTuple

import numpy as np

from mcsp.distances.bound.consistency import find_consistent_way, may_take
from mcsp.distances.bound.dijkstra import Ways, append_way, find_ways
from mcsp.distances.bound.packing import UNIT, Packing
from mcsp.distances.graph import CYCLE_COST, NOBODY, PATH_ENTRY, TALLY_SIZE, Array, unmatched_terminal
from mcsp.runtime.compiled import routine


class Scratch(NamedTuple):
    ahead: Ways
    behind: Ways
    choice_at: Array  # per end: the choice whose edge is in use there; all NOBODY between searches
    trail: Array  # per depth of a search: the end, its option, and the price so far


@routine
def cheapest_cycle(
    packing: Packing, allowed: Array, whole: Array, source: int, scratch: Scratch, rows: Array
) -> tuple[int, int, int]:
    """Find the cheapest cycle whose lowest end is `source`, consistent or not, by bidirectional search.

    Returns its worth minus its price and its number of rows, or 0 and 0 if that is not positive; and the steps taken.
    """
    first_option, options, ahead, behind = packing.first_option, packing.options, scratch.ahead, scratch.behind
    room = -CYCLE_COST * UNIT - whole[source]
    if packing.link[source] < source or room <= 0:
        return 0, 0, 0
    radius = room // 2 + 1
    steps = find_ways(ahead, packing, allowed, whole, source, radius, source)
    steps += find_ways(behind, packing, allowed, whole, np.int64(packing.link[source]), radius, source)

    cheapest = room
    last_end = last_edge = last_across = 0
    for i in range(ahead.how_many[0]):
        end = ahead.reached[i]
        if ahead.price[end] >= radius:
            continue
        for option in range(first_option[end >> 1], first_option[(end >> 1) + 1]):
            steps += 1
            across = 2 * options[option, 1] + (end & 1)
            if across >= 0 and behind.price[across] < cheapest and allowed[options[option, 0]]:
                edge = len(packing.limits) + 2 * options[option, 0] + (end & 1)
                price = ahead.price[end] + whole[edge] + behind.price[across]
                if price < cheapest:
                    cheapest, last_end, last_edge, last_across = price, end, edge, across
    if cheapest == room:
        return 0, 0, steps
    rows[0], rows[1] = source, last_edge
    size = append_way(rows, np.int64(2), ahead, packing.link_row, last_end)
    return room - cheapest, append_way(rows, size, behind, packing.link_row, last_across), steps


@routine
def cheapest_component(
    packing: Packing,
    allowed: Array,
    whole: Array,
    source: int,
    is_cycle: int,
    patience: int,
    scratch: Scratch,
    rows: Array,
) -> tuple[int, int, int, int]:
    """Find the most underpriced cycle whose lowest end is `source`, or path whose first link arrives there.

    The result is consistent unless the `patience` steps run out. Returns by how much its worth exceeds its price, or 0;
    its worth; its number of rows; and the steps taken.
    """
    link, group, link_row, _, _, first_option, options, limits, path_worth, _ = packing
    ways, _, choice_at, trail = scratch
    behind = origin = np.int64(link[source])
    first_choice = first_edge = NOBODY  # set if the path begins at an unmatched gene
    if not is_cycle and behind >= 0:
        last = first_option[(behind >> 1) + 1] - 1  # If a gene can stay unmatched, that is its last option.
        if options[last, 1] != NOBODY or not allowed[options[last, 0]]:
            return 0, 0, 0, 0
        origin, first_choice = unmatched_terminal(group[behind >> 1]), options[last, 0]
        first_edge = len(limits) + 2 * first_choice + (behind & 1)
    paid = whole[link_row[source]] + _price_of(whole, first_edge)
    radius = 0
    for terminal in range(4):
        radius = max(radius, (-CYCLE_COST if is_cycle else path_worth[~origin, terminal]) * UNIT - paid)
    if radius == 0:
        return 0, 0, 0, 0
    lowest_row = source if is_cycle else np.int64(0)
    steps = find_ways(ways, packing, allowed, whole, source, radius, lowest_row) + patience

    _mark(choice_at, behind, first_choice)
    excess = best_worth = size = 0
    for i in range(ways.how_many[0]):
        end = np.int64(ways.reached[i])
        if ways.price[end] + excess >= radius:
            continue
        for option in range(first_option[end >> 1], first_option[(end >> 1) + 1]):
            steps += 1
            choice, across = np.int64(options[option, 0]), 2 * options[option, 1] + (end & 1)
            stop = unmatched_terminal(group[end >> 1]) if across < 0 else link[across]
            finishes = across == behind if is_cycle else stop < 0 and across != source
            if not (finishes and allowed[choice] and _fits(packing, choice_at, first_choice, choice, end, across)):
                continue
            last_edge = len(limits) + 2 * choice + (end & 1)
            worth, last_link, maximum = -CYCLE_COST, NOBODY, NOBODY
            if not is_cycle:
                worth, last_link = path_worth[~origin, ~stop], across
                if PATH_ENTRY[~origin, ~stop]:
                    maximum = len(limits) - TALLY_SIZE + PATH_ENTRY[~origin, ~stop]
            room = worth * UNIT - paid - whole[last_edge] - _price_of(whole, last_link) - _price_of(whole, maximum)
            if room - ways.price[end] <= excess:
                continue

            price = length = 0
            if end != source and patience > 0:
                _mark(choice_at, end, choice)
                _mark(choice_at, across, choice)
                price, length, patience = find_consistent_way(
                    ways, packing, allowed, whole, end, room - excess, choice_at, trail, rows, patience
                )
                _mark(choice_at, end, np.int64(NOBODY))
                _mark(choice_at, across, np.int64(NOBODY))
            if patience <= 0:
                price, length = ways.price[end], append_way(rows, np.int64(0), ways, link_row, end)
            if room - price > excess:
                excess, best_worth, size = room - price, worth, length
                for row in (np.int64(link_row[source]), first_edge, last_edge, last_link, maximum):
                    if row >= 0:
                        rows[size] = row
                        size += 1
    _mark(choice_at, behind, np.int64(NOBODY))
    return excess, best_worth, size, steps - patience


@routine
def _price_of(whole: Array, row: int) -> int:
    return whole[row] if row >= 0 else 0


@routine
def _mark(choice_at: Array, end: int, choice: int) -> None:
    if end >= 0:
        choice_at[end] = choice


@routine
def _fits(packing: Packing, choice_at: Array, first_choice: int, choice: int, end: int, across: int) -> bool:
    """Whether a component that began with `first_choice` can finish with `choice`, from `end` to `across`."""
    if not may_take(choice_at, end, choice):
        return False
    if across >= 0:
        return may_take(choice_at, across, choice)
    if first_choice < 0 or first_choice == choice:
        return True
    holder = packing.holder_rows[choice, 1]  # Two unmatched copies of one family need a surplus of at least two.
    return holder != packing.holder_rows[first_choice, 1] or packing.limits[holder] > 1
