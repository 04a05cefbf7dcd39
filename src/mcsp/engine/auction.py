"""The search's second half: each word accepts equally many offers from every genome.

For each side this finds two margins, the lowest offer that gets in and the highest that stays out. An edge's
new message is minus the margin that it would have to cross.
"""

import numpy as np

from mcsp.compiled import Number, kernel, routine
from mcsp.engine.graph import Graph
from mcsp.engine.lanes import WIDTH, count_above, highest, larger, load, lowest, smaller, spread, where_above
from mcsp.engine.paths import FAR, Floats, State

_HALF = np.float32(0.5)
_WORDS_PER_TILE = 256
_TWO = np.uint64(2)
_EPSILON, _TINY = np.float32(2e-7), np.float32(1e-30)  # Enough to step below any float.


@kernel
def settle_two(graph: Graph, state: State, first_word: Number, end_word: int, pool: Floats) -> None:
    """Margins for two genomes, without sorting.

    Pool the first genome's offers with the negated offers of the second. If the second has m edges, the
    margins are the m-th and (m + 1)-th largest of the pool.
    """
    pool = pool[graph.side_start[2 * first_word] :]  # Threads each have their own part.
    for word in range(first_word, end_word, _WORDS_PER_TILE):
        _settle_tile(graph, state, np.uint64(word), np.uint64(min(word + _WORDS_PER_TILE, end_word)), pool)


@routine
def _settle_tile(graph: Graph, state: State, first_word: Number, end_word: Number, pool: Floats) -> None:
    side_start, margins = graph.side_start, state.margins
    base, second_genome = side_start[_TWO * first_word], graph.genome_start[1]
    for slot in range(base, side_start[_TWO * end_word]):
        edge = graph.members[slot]
        pool[slot - base] = state.offer[edge] * np.float32(1 - 2 * (edge >= second_genome))
    for word in range(first_word, end_word):
        sides = side_start[_TWO * word :]
        first, middle, end = sides[0] - base, sides[1] - base, sides[2] - base
        own = margins[_TWO * _TWO * word :]
        if end - first == 2:
            high, low = larger(pool[first], pool[middle]), smaller(pool[first], pool[middle])
        elif end - middle == 1:
            high, low = _top_two(pool, first, end, np.float32(1))
        elif middle - first == 1:
            low, high = _top_two(pool, first, end, np.float32(-1))
        else:
            high, low = _select(pool[first:end], np.int64(end - middle), _HALF * (own[0] + own[1]))
        own[0], own[1], own[2], own[3] = high, low, -low, -high


@routine
def _top_two(pool: Floats, first: int, end: int, sign: Number) -> tuple[Number, Number]:
    """The largest and the second largest, or with sign −1 the smallest and the second smallest."""
    best = second = -FAR
    slot = np.uint64(first)
    while slot < end:
        second = larger(smaller(sign * pool[slot], best), second)
        best = larger(sign * pool[slot], best)
        slot += np.uint64(1)
    return sign * best, sign * second


@routine
def _select(values: Floats, wanted: int, guess: Number) -> tuple[Number, Number]:
    """The `wanted`-th largest value and the next. `guess` is likely to lie between them, or nearly."""
    floor, ceiling = -FAR, FAR  # The answer lies between these.
    over, under = len(values), 0  # So many values exceed them.
    while True:
        above, high, low = _split(values, guess)
        if above == wanted:
            return high, low
        if above > wanted:
            floor, over = high, above
        else:
            ceiling, under = low, above
        if floor >= ceiling:
            return floor, floor
        # Step over one value while few are in the way; else interpolate, or stride out to find a bracket.
        missed = above - wanted
        if floor > -FAR and ceiling < FAR:
            guess = floor + (ceiling - floor) * np.float32((over - wanted - 0.5) / (over - under))
        else:
            stride = np.float32(1 / len(values))
            guess = high + stride * np.float32(missed - 1) if missed > 0 else low + stride * np.float32(missed + 1)
        guess = larger(smaller(guess, ceiling - abs(ceiling) * _EPSILON - _TINY), floor)


@routine
def _split(values: Floats, limit: Number) -> tuple[int, Number, Number]:
    """How many values exceed the limit, the lowest that does, and the highest that does not."""
    limits, high, low = spread(limit), spread(FAR), spread(-FAR)
    above = 0
    for start in range(0, len(values), WIDTH):
        some = load(values, start, len(values), -FAR)
        above += count_above(some, limits)
        high = smaller(where_above(some, limits, some, high), high)
        low = larger(where_above(some, limits, low, some), low)
    return above, lowest(high), highest(low)


@kernel
def settle_many(graph: Graph, state: State, first_word: Number, end_word: int, pool: Floats) -> None:
    """Margins for any number of genomes, by keeping each side's members sorted by offer."""
    offer, members, side_start = state.offer, graph.members, graph.side_start
    for word in range(first_word, end_word):
        sides = range(word * graph.genomes, (word + 1) * graph.genomes)
        fewest: Number = len(members)
        for side in sides:
            _sort_by_offer(members[side_start[side] : side_start[side + 1]], offer)
            fewest = min(fewest, np.int64(side_start[side + 1]) - np.int64(side_start[side]))
        # The totals of the last row of offers that pays and of the first that does not.
        accepted, last_in, first_out = 0, 0.0, 0.0
        while accepted <= fewest:
            first_out = 0.0
            for side in sides:
                first_out += _offer_at(graph, offer, side, accepted)
            if first_out <= 0:
                break
            accepted, last_in = accepted + 1, first_out
        for side in sides:
            lowest_in = _offer_at(graph, offer, side, accepted - 1) if accepted else 1e6
            highest_out = _offer_at(graph, offer, side, accepted)
            state.margins[2 * side] = min(lowest_in, highest_out - first_out)
            state.margins[2 * side + 1] = max(highest_out, lowest_in - last_in) if accepted else highest_out


@routine
def _offer_at(graph: Graph, offer: Floats, side: int, rank: int) -> Number:
    slot = graph.side_start[side] + rank
    return np.float64(offer[graph.members[slot]]) if slot < graph.side_start[side + 1] else -1e9


@routine
def _sort_by_offer(edges: np.ndarray, offer: Floats) -> None:
    """Shell sort, downward: quick on the nearly sorted order that the last round left."""
    gap = 1
    while gap * 9 < len(edges):
        gap = gap * 3 + 1
    while gap:
        for i in range(gap, len(edges)):
            edge, slot = edges[i], i
            while slot >= gap and offer[edges[slot - gap]] < offer[edge]:
                edges[slot] = edges[slot - gap]
                slot -= gap
            edges[slot] = edge
        gap //= 3
