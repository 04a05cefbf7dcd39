"""The second step of a round: each word accepts equally many offers from every genome.

For each word and genome this finds two *margins*, the lowest offer that is accepted and the highest that is refused.
An edge's new message is minus the margin that its offer would have to cross.

Words are processed in *groups* of eight, one to a lane. A group has a table of offers for each genome, with a
column for each word, padded with offers too low ever to be accepted.
"""

from itertools import pairwise
from typing import NamedTuple

import numpy as np

from mcsp.engine.graph import Graph
from mcsp.engine.vectors import WIDTH, first_above, larger, row, smaller, spread, store, store_pairs
from mcsp.runtime.arrays import Floats, Indices, Integer, Table
from mcsp.runtime.compiled import kernel, routine

FAR = np.float32(1e30)
_ZERO = np.float32(0)
_MISSING = np.float32(1e9)  # Huge, but small enough that a sum in double precision keeps its other terms.
_RANKS = 4  # Each lane tracks this many best offers. A *busy* word, which accepts them all, is handled on its own.


class Auction(NamedTuple):
    offers: Floats  # all tables, row by row
    table_start: Table[Indices]  # per genome and group; the last column is where the genome's tables end
    margins: Table[Floats]  # per genome: each word's two margins


def new_auction(graph: Graph) -> Auction:
    groups = -(-len(graph.length) // WIDTH)
    table_start = np.empty((graph.genomes, groups + 1), np.uint32)
    offers = np.empty(_lay_out_tables(graph, table_start), np.float32)
    return Auction(offers, table_start, np.zeros((graph.genomes, 2 * WIDTH * groups), np.float32))


def share_groups(auction: Auction, count: int) -> list[tuple[int, int]]:
    """Ranges of groups with about equally many offers, in reverse order, since the last have the costly busy words."""
    start = auction.table_start[0]
    ends = np.searchsorted(start, np.linspace(0, start[-1], count + 1)).tolist()
    return [(first, end) for first, end in pairwise(ends) if first < end][::-1]


@kernel
def _lay_out_tables(graph: Graph, table_start: Table[Indices]) -> int:
    size, groups = 0, table_start.shape[1] - 1
    for genome in range(graph.genomes):
        for group in range(groups):
            table_start[genome, group], rows = size, 0
            for word in range(group * WIDTH, min((group + 1) * WIDTH, len(graph.length))):
                rows = max(rows, graph.copies[genome, word])
            size += rows * WIDTH
        table_start[genome, groups] = size
    return size


@kernel
def assign_seats(graph: Graph, auction: Auction, genome: int, seat: Indices) -> None:
    """Clear a genome's tables, and give each of its edges a place in them."""
    table_start = auction.table_start[genome]
    for place in range(table_start[0], table_start[-1]):
        auction.offers[place] = -FAR
    free = np.empty(len(graph.length), np.uint32)
    for word in range(len(free)):
        free[word] = table_start[word // WIDTH] + word % WIDTH
    for edge in range(graph.genome_start[genome], graph.genome_start[genome + 1]):
        seat[edge] = free[graph.word[edge]]
        free[graph.word[edge]] += WIDTH


@kernel
def settle(graph: Graph, auction: Auction, first_group: Integer, end_group: int) -> None:
    """Compute margins. A genome's k-th best offer must exceed its *ask*: minus the sum of the others' k-th best."""
    best = np.empty(graph.genomes * _RANKS * WIDTH, np.float32)
    asks = np.empty(len(best), np.float32)
    for group in range(first_group, end_group):
        if graph.genomes == 2:  # A constant lets the compiler unroll the loops.
            _settle_group(auction, 2, np.uint64(group), best, asks)
        else:
            _settle_group(auction, graph.genomes, np.uint64(group), best, asks)
        last = (_RANKS - 1) * WIDTH
        for lane in range(first_above(row(best, last), row(asks, last)), WIDTH):
            if best[last + lane] > asks[last + lane]:
                _settle_busy(graph, auction, group * WIDTH + lane, asks[last + lane :])


@routine
def _settle_group(auction: Auction, genomes: int, group: Integer, best: Floats, asks: Floats) -> None:
    for genome in range(genomes):
        first = second = third = fourth = spread(-FAR)
        first_row, end = auction.table_start[genome, group], auction.table_start[genome, group + np.uint64(1)]
        for start in range(np.int64(first_row), np.int64(end), WIDTH):
            offers = row(auction.offers, start)
            fourth = larger(smaller(offers, third), fourth)
            third = larger(smaller(offers, second), third)
            second = larger(smaller(offers, first), second)
            first = larger(offers, first)
        for rank, offers in enumerate((first, second, third, fourth)):
            store(best, (genome * _RANKS + rank) * WIDTH, offers)
    for rank in range(_RANKS):
        # Prefix and suffix sums, since subtracting a padding offer from the total would lose the rest to rounding.
        before = after = spread(_ZERO)
        for genome in range(genomes):
            place = (genome * _RANKS + rank) * WIDTH
            store(asks, place, before)
            before = before - row(best, place)
        for genome in range(genomes):
            place = ((genomes - 1 - genome) * _RANKS + rank) * WIDTH
            store(asks, place, row(asks, place) + after)
            after = after - row(best, place)
    for genome in range(genomes):
        high, low = row(asks, genome * _RANKS * WIDTH), row(best, genome * _RANKS * WIDTH)
        for rank in range(1, _RANKS):
            place = (genome * _RANKS + rank) * WIDTH
            high = larger(smaller(row(best, place - WIDTH), row(asks, place)), high)
            low = smaller(larger(row(best, place), row(asks, place - WIDTH)), low)
        store_pairs(auction.margins, genome * auction.margins.shape[1] + 2 * WIDTH * np.int64(group), high, low)


@routine
def _settle_busy(graph: Graph, auction: Auction, word: int, last_asks: Floats) -> None:
    """Compute a busy word's margins. Asks rise with rank, so only offers above the last known ask need sorting."""
    most = 0
    for genome in range(graph.genomes):
        most = max(most, graph.copies[genome, word])
    ranked = np.empty((graph.genomes, most + 1), np.float32)
    fewest: Integer = most
    for genome in range(graph.genomes):
        own, found, ask = ranked[genome], np.uint64(0), last_asks[genome * _RANKS * WIDTH]
        place = np.uint64(auction.table_start[genome, word // WIDTH] + word % WIDTH)
        for _ in range(graph.copies[genome, word]):
            own[found] = auction.offers[place]
            found += np.uint64(auction.offers[place] >= ask)
            place += np.uint64(WIDTH)
        _sort_downward(own[:found])
        own[found], fewest = -_MISSING, min(fewest, np.int64(found))
    if not fewest:  # The vector code rounded a sum of zero upward, so keep its margins.
        return
    accepted, last_in, first_out = 0, 0.0, 0.0
    while accepted <= fewest:
        first_out = 0.0
        for genome in range(graph.genomes):
            first_out += ranked[genome, accepted]
        if first_out <= 0 and accepted:
            break
        accepted, last_in = accepted + 1, first_out
    for genome in range(graph.genomes):
        lowest_in, highest_out = ranked[genome, accepted - 1], ranked[genome, accepted]
        auction.margins[genome, 2 * word] = min(lowest_in, highest_out - first_out)
        auction.margins[genome, 2 * word + 1] = max(highest_out, lowest_in - last_in)


@routine
def _sort_downward(values: Floats) -> None:
    """Shell sort, which compiles far faster than numba's own sort."""
    gap = 1
    while gap * 9 < len(values):
        gap = gap * 3 + 1
    while gap:
        for i in range(gap, len(values)):
            value, slot = values[i], i
            while slot >= gap and values[slot - gap] < value:
                values[slot] = values[slot - gap]
                slot -= gap
            values[slot] = value
        gap //= 3
