"""From cuts to segments: the intervals that chains map onto each other are one family."""

from typing import NamedTuple

import numpy as np

from mcsp.homology.segments.chains import Chains, image, select_chains
from mcsp.homology.segments.cuts import Cover, Records, find_best_sides, find_cover, middles, place_cuts
from mcsp.homology.segments.links import connect
from mcsp.homology.segments.tandems import outside_tandems
from mcsp.runtime.arrays import Flags, Longs
from mcsp.runtime.compiled import kernel

_SHORT = 3  # in least segment lengths
_NONE = -1


class Segments(NamedTuple):
    """Segments sorted by start. For one that crosses a circle's origin, `end` lies past the record's end."""

    record: np.ndarray
    start: np.ndarray
    end: np.ndarray
    family: np.ndarray
    strand: np.ndarray
    shared: np.ndarray  # whether it has a homologue
    subfamily: np.ndarray  # its family by the settled chains alone


def private_segments(record: np.ndarray, start: np.ndarray, end: np.ndarray, first_family: int = 0) -> Segments:
    families = first_family + np.arange(len(start))
    return Segments(record, start, end, families, np.ones_like(start), np.zeros(len(start), np.bool_), families)


def find_families(records: Records, chains: Chains, least: int) -> tuple[Segments, bool]:
    """Cut the records, and sort the intervals that are at least `least` long into families.

    Also returns whether repeats have *shredded* a stretch of that length into slivers, so that its homology is lost.
    """
    needed = outside_tandems(chains, find_cover(chains, int(records.border[-1])), least)
    chains = chains if needed.all() else select_chains(chains, np.flatnonzero(needed))
    segments, is_uneven = _cut_and_link(records, chains, least)
    rest = _left_out(records, segments, least)
    order = np.argsort(np.append(segments.start, rest.start))
    whole = Segments(*(np.append(column, more)[order] for column, more in zip(segments, rest, strict=True)))
    return whole, is_uneven or len(rest.start) > 0


def _cut_and_link(records: Records, chains: Chains, least: int) -> tuple[Segments, bool]:
    """The segments, and whether those of some chain absorbed `least` bases more in one genome than in the other."""
    cover = find_cover(chains, int(records.border[-1]))
    record, start, end = _intervals(records, place_cuts(records, chains, cover, least))
    family, strand = connect(records, chains, record, start, end)
    subfamily = family
    if chains.is_settled.any():
        subfamily, _ = connect(records, select_chains(chains, np.flatnonzero(chains.is_settled)), record, start, end)
    best_side, mirror = _mirrors(records, chains, cover, record, start, end)

    # A family is kept or dropped as a whole, so that copies near the least length make no false indel.
    copies, length = np.bincount(family)[family], end - start
    is_long = length >= least
    mostly_long = 2 * np.bincount(family, is_long)[family] > copies
    shared = is_long & mostly_long & (copies > 1)
    private = is_long & (copies == 1) & (best_side == _NONE)
    _keep_telling_flanks(start, end, family, shared, best_side, least)
    length, has_mirror = end - start, mirror != np.arange(len(start))
    # For the same reason, a short interval is a sliver if its mirror in a settled chain is one.
    shared &= shared[mirror] | (length >= _SHORT * least) | ~chains.is_settled[best_side // 2]
    _absorb_slivers(start, end, shared, best_side, shared | private)
    absorbed = np.bincount(best_side[has_mirror], (end - start - length)[has_mirror], len(cover.low))
    columns = (column[shared | private] for column in (record, start, end, family, strand, shared, subfamily))
    return Segments(*columns), bool((np.abs(absorbed[::2] - absorbed[1::2]) >= least).any())


def _intervals(records: Records, cuts: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The record, start and end of each stretch between two cuts."""
    record = np.searchsorted(records.border, cuts)
    is_last = np.append(record[1:] != record[:-1], True)
    end = np.roll(cuts, -1)
    end[is_last] = cuts[np.roll(is_last, 1)] + records.end - records.start
    keep = ~is_last | records.circular[record]
    return record[keep], cuts[keep], end[keep]


def _mirrors(
    records: Records, chains: Chains, cover: Cover, record: np.ndarray, start: np.ndarray, end: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """Per interval, the side of its best chain; and its *mirror*, whose best chain is the same, or else itself."""
    middle, best_side = middles(records, record, start, end), np.empty(len(start), np.int64)
    find_best_sides(cover, middle, best_side)
    _map_through(chains, best_side, middle)
    mirror = np.searchsorted(start, middle, "right") - 1
    return best_side, np.where(best_side[mirror] == best_side ^ 1, mirror, np.arange(len(start)))


@kernel
def _map_through(chains: Chains, sides: Longs, positions: Longs) -> None:
    for i, side in enumerate(sides):
        if side != _NONE:
            positions[i] = image(chains, side // 2, side % 2, positions[i])


def _left_out(records: Records, segments: Segments, least: int) -> Segments:
    """The stretches of at least `least` bases that are in no segment, each as a private one."""
    numbers, length = np.arange(len(records.start)), records.end - records.start
    first, after = np.searchsorted(segments.record, numbers), np.searchsorted(segments.record, numbers, "right")
    # A circle is read from its first segment on, so that one stretch runs over its origin.
    opening = np.where(records.circular & (first < after), np.append(segments.start, 0)[first], records.start)
    start, end = np.insert(segments.end, first, opening), np.insert(segments.start, after, opening + length)
    record = np.insert(segments.record, first, numbers)
    record, start, end = (column[end - start >= least] for column in (record, start, end))
    turn = length[record] * (start >= records.end[record])
    return private_segments(record, start - turn, end - turn, segments.family.max(initial=0) + 1)


def _keep_telling_flanks(
    start: np.ndarray, end: np.ndarray, family: np.ndarray, shared: np.ndarray, best_side: np.ndarray, least: int
) -> None:
    """Make a segment of a sliver that flanks just two copies of a repeat, since it shows that they are partners.

    The sliver is lengthened to `least` with bases from that repeat.
    """
    copies = np.bincount(family)[family]
    slivers = np.flatnonzero((copies == 2) & ~shared)
    for pair in slivers[np.argsort(family[slivers], kind="stable")].reshape(-1, 2).tolist():
        lenders = [
            {
                family[other]: other
                for other in (sliver - 1, sliver + 1)
                if 0 <= other < len(start)
                and shared[other]
                and best_side[other] == best_side[sliver] != _NONE
                and end[other] - start[other] + end[sliver] - start[sliver] >= 2 * least
            }
            for sliver in pair
        ]
        common = [kind for kind, other in lenders[0].items() if kind in lenders[1]]
        if not common or any(copies[lenders[0][kind]] == 2 for kind in common):
            continue
        for sliver, own in zip(pair, lenders, strict=True):
            lender, lack = own[common[0]], max(least - (end[sliver] - start[sliver]), 0)
            if lender < sliver:
                start[sliver] = end[lender] = end[lender] - lack
            else:
                end[sliver] = start[lender] = start[lender] + lack
            shared[sliver] = True


@kernel
def _absorb_slivers(start: Longs, end: Longs, shared: Flags, best_side: Longs, taken: Flags) -> None:
    """Merge intervals that are in no segment into a neighbour under the same chain, so that their bases count."""
    for step in (1, -1):
        for segment in range(len(start)):
            neighbour = segment + step
            while shared[segment] and 0 <= neighbour < len(start) and not taken[neighbour]:
                if best_side[neighbour] != best_side[segment] or best_side[segment] == _NONE:
                    break
                start[segment], end[segment] = min(start[segment], start[neighbour]), max(end[segment], end[neighbour])
                taken[neighbour] = True
                neighbour += step
