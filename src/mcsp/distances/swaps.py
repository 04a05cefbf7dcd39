"""Improves the matching of a part by swapping the partners of two copies, and retracing what the swap touches."""

import math
from typing import Any

import numpy as np

from mcsp.distances.graph import (
    CYCLE_COST,
    LOST_CIRCLE_COST,
    NOBODY,
    PATH_COST,
    PATH_ENTRY,
    TALLY_SIZE,
    Array,
    Graph,
    copy_into,
    cost_of,
    filled,
    swap_partners,
    unmatched_terminal,
)
from mcsp.runtime.arrays import Integer, Ints, Longs, Table
from mcsp.runtime.compiled import kernel, routine

_FEW_COPIES = 4  # With more copies than this, a random one is rarely a good partner.
_MOST_LINKS = 12
_CYCLE = -1  # A component's kind is _CYCLE, or for a path 4 × one terminal + the other, both counted from 0.


@routine
def _random(state: Array) -> int:
    """31 bits from a linear congruential generator with Knuth's constants."""
    state[0] = state[0] * 6364136223846793005 + 1442695040888963407
    return state[0] >> 33 & 0x7FFFFFFF


@routine
def random_below(state: Array, limit: int) -> int:
    return _random(state) * limit >> 31


@routine
def _count(tally: Array, kind: int, times: int) -> None:
    if kind == _CYCLE:
        tally[0] += times * CYCLE_COST
    else:
        tally[PATH_ENTRY[kind >> 2, kind & 3]] += times * PATH_COST[kind >> 2, kind & 3]


@routine
def _trace(link: Array, group: Array, partner: Array, start: int, trail: Array, length: Integer) -> tuple[int, Any]:
    """Append the ends of the component of `start` to the trail. Returns the component's kind and the new length."""
    kind = 0
    end = start
    for direction in range(2):
        if direction:
            end = link[start]
        while end >= 0:
            trail[length] = end
            length += 1
            if partner[end >> 1] == NOBODY:
                end = unmatched_terminal(group[end >> 1])
                break
            across = 2 * partner[end >> 1] + (end & 1)
            trail[length] = across
            length += 1
            end = link[across]
            if end == start:
                return _CYCLE, length
        kind = 4 * kind + ~end
    return kind, length


@routine
def _count_match(circle: Array, matches: Array, tally: Array, gene: int, change: int) -> None:
    if circle[gene] != NOBODY:
        if matches[circle[gene]] == 0:
            tally[0] -= LOST_CIRCLE_COST
        matches[circle[gene]] += change
        if matches[circle[gene]] == 0:
            tally[0] += LOST_CIRCLE_COST


@kernel
def anneal(
    part: Graph,
    starts: Ints,
    partner: Ints,
    best_partner: Ints,
    state: Longs,
    hot: float,
    cold: float,
    steps: int,
    goal: int,
) -> int:
    """Anneal the matching `partner` in place as the temperature, in events, falls from `hot` to `cold`.

    Stops after about `steps` steps, each a swap considered or an end traced, or at `goal` events. Leaves the best
    matching seen in `best_partner`, and returns its events.
    """
    link, group, circle = part.link, part.group, part.circle
    genes = len(group)
    tally, changed = np.empty(TALLY_SIZE, np.int64), np.empty(TALLY_SIZE, np.int64)
    copy_into(tally, part.tally)
    component = filled(2 * genes, NOBODY)  # per end: one end that stands for its component
    kinds = filled(2 * genes, 0)  # per end that stands for a component
    trail = filled(2 * genes, 0)
    for end in range(2 * genes):
        if component[end] == NOBODY:
            kinds[end], length = _trace(link, group, partner, end, trail, np.int64(0))
            _count(tally, kinds[end], 1)
            for i in range(length):
                component[trail[i]] = end
    matches = filled(genes, 0)  # per circle
    for gene in range(genes):
        if circle[gene] == gene:
            tally[0] += LOST_CIRCLE_COST
        if partner[gene] != NOBODY:
            _count_match(circle, matches, tally, gene, 1)

    moved = filled(4, 0)  # the genes of a swap
    new_stops, new_kinds = filled(9, 0), filled(8, 0)  # of the swap's new components, which lie in order in `trail`
    counted, traced = filled(2 * genes, 0), filled(2 * genes, 0)  # per end: the last swap that met it
    cost = best = cost_of(tally)
    best_is_saved = False
    step = swaps = 0
    while step < steps and best > 2 * goal:
        step += 1
        gene = random_below(state, genes)
        theirs = group[gene] ^ 1
        copies = starts[theirs + 1] - starts[theirs]
        other = starts[theirs] + random_below(state, copies)
        if copies > _FEW_COPIES and random_below(state, 4):
            other, length = _copy_that_closes_a_cycle(
                link, group, partner, 2 * gene + random_below(state, 2), 1 + random_below(state, _MOST_LINKS)
            )
            step += length
            if other == NOBODY:
                continue
        of_gene, of_other = partner[gene], partner[other]
        if of_gene == other or _surely_costs_two(component, kinds, gene, other):
            continue

        swaps += 1
        moved[0], moved[1], moved[2], moved[3] = gene, other, of_gene, of_other
        copy_into(changed, tally)
        swap_partners(partner, gene, other)
        gains, loses = (gene, of_other) if of_gene == NOBODY else (other, of_gene)
        if of_gene == NOBODY or of_other == NOBODY:
            _count_match(circle, matches, changed, gains, 1)
            _count_match(circle, matches, changed, loses, -1)

        # Uncount each old component of the moved ends once, and trace and count each new one.
        found = length = 0
        for i in range(8):
            end = 2 * moved[i >> 1] + (i & 1)
            if end < 0:
                continue
            if counted[component[end]] != swaps:
                counted[component[end]] = swaps
                _count(changed, kinds[component[end]], -1)
            if traced[end] != swaps:
                new_kinds[found], length = _trace(link, group, partner, end, trail, length)
                _count(changed, new_kinds[found], 1)
                for j in range(new_stops[found], length):
                    traced[trail[j]] = swaps
                found += 1
                new_stops[found] = length
        step += length

        rise = cost_of(changed) - cost
        if rise > 0:
            temperature = hot + (cold - hot) * min(step / steps, 1.0)
            if _random(state) >= 2**31 * math.exp(-rise / 2 / temperature):
                _restore(partner, gene, other, of_gene, of_other)
                if of_gene == NOBODY or of_other == NOBODY:
                    _count_match(circle, matches, changed, gains, -1)
                    _count_match(circle, matches, changed, loses, 1)
                continue
            if not best_is_saved:  # The best matching needs saving only when an uphill step leaves it.
                copy_into(best_partner, partner)
                _restore(best_partner, gene, other, of_gene, of_other)
                best_is_saved = True
                step += genes // 16
        cost += rise
        copy_into(tally, changed)
        for i in range(found):
            kinds[trail[new_stops[i]]] = new_kinds[i]
            for j in range(new_stops[i], new_stops[i + 1]):
                component[trail[j]] = trail[new_stops[i]]
        if cost < best:
            best, best_is_saved = cost, False
    if not best_is_saved:
        copy_into(best_partner, partner)
    return (best + 1) // 2


@kernel
def adopt_pairs(partner: Ints, pairs: Table[Ints]) -> None:
    """Swap the pairs into a matching, one after another."""
    for i in range(len(pairs)):
        swap_partners(partner, np.int64(pairs[i, 0]), np.int64(pairs[i, 1]))


@routine
def _copy_that_closes_a_cycle(link: Array, group: Array, partner: Array, start: int, links: int) -> tuple[int, int]:
    """The last cycle-closing partner within `links` links of the end `start`, or NOBODY; and the links followed."""
    found = NOBODY
    end = link[start]
    for followed in range(links):
        if end < 0 or (partner[end >> 1] == start >> 1 and end & 1 == start & 1):
            return found, followed
        if group[end >> 1] == group[start >> 1] ^ 1 and end & 1 == start & 1:
            found = end >> 1
        if partner[end >> 1] == NOBODY:
            return found, followed
        end = link[2 * partner[end >> 1] + (end & 1)]
    return found, links


@routine
def _surely_costs_two(component: Array, kinds: Array, gene: int, other: int) -> bool:
    """Whether matching the two genes would lose one cycle by a merge at their tails, and another at their heads."""
    tail, other_tail = component[2 * gene], component[2 * other]
    head, other_head = component[2 * gene + 1], component[2 * other + 1]
    if tail == other_tail or head == other_head:
        return False
    if (tail == head and other_tail == other_head) or (tail == other_head and other_tail == head):
        return False
    return min(kinds[tail], kinds[other_tail]) == _CYCLE and min(kinds[head], kinds[other_head]) == _CYCLE


@routine
def _restore(partner: Array, gene: int, other: int, of_gene: int, of_other: int) -> None:
    partner[gene], partner[other] = of_gene, of_other
    if of_gene != NOBODY:
        partner[of_gene] = gene
    if of_other != NOBODY:
        partner[of_other] = other
