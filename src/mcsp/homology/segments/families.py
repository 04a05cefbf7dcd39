"""From cuts to segments: the intervals that chains map onto each other are one family."""

from typing import NamedTuple

import numpy as np

from mcsp.homology.segments.chains import Chains, count_up_to, select_chains
from mcsp.homology.segments.cuts import Cover, Records, find_best_sides, find_cover, middles, place_cuts
from mcsp.homology.segments.tandems import outside_tandems
from mcsp.problem.union_find import find_root
from mcsp.runtime.arrays import Flags, Longs, Table
from mcsp.runtime.compiled import kernel, routine

_BRIDGED = 0.4  # The weight of a base in a chain's gap: under a half, so that a gap alone links nothing.
_NONE = -1
_root = routine(find_root)


class Segments(NamedTuple):
    """Segments sorted by start. For one that crosses a circle's origin, `end` lies past the record's end."""

    record: np.ndarray
    start: np.ndarray
    end: np.ndarray
    family: np.ndarray
    strand: np.ndarray
    shared: np.ndarray  # whether it has a homologue


def find_families(records: Records, chains: Chains, least: int) -> Segments:
    """Cut the records, and sort the intervals that are at least `least` long into families."""
    needed = outside_tandems(chains, find_cover(chains, int(records.border[-1])), least)
    chains = chains if needed.all() else select_chains(chains, np.flatnonzero(needed))
    segments, needed = _cut_and_link(records, chains, least)
    if not needed.all():
        segments, _ = _cut_and_link(records, select_chains(chains, np.flatnonzero(needed)), least)
    return segments


def _cut_and_link(records: Records, chains: Chains, least: int) -> tuple[Segments, np.ndarray]:
    """The segments, and per chain whether to keep it for a second try."""
    cover = find_cover(chains, int(records.border[-1]))
    cuts = place_cuts(records, chains, cover, least)
    record = np.searchsorted(records.border, cuts)
    is_last = np.append(record[1:] != record[:-1], True)
    end = np.roll(cuts, -1)
    end[is_last] = cuts[np.roll(is_last, 1)] + records.end - records.start
    keep = ~is_last | records.circular[record]
    record, start, end = record[keep], cuts[keep], end[keep]
    roots = np.arange(2 * len(start))
    _join(_links(records, chains, record, start, end), roots)
    family, strand = roots[::2] >> 1, 1 - 2 * (roots[::2] & 1)

    best_side = np.empty(len(start), np.int64)
    find_best_sides(cover, middles(records, record, start, end), best_side)
    # A family is kept or dropped as a whole, so that copies near the least length make no false indel.
    copies = np.bincount(family)[family]
    is_long = end - start >= least
    mostly_long = 2 * np.bincount(family, is_long)[family] > copies
    shared = is_long & mostly_long & (copies > 1)
    private = is_long & (copies == 1) & (best_side == _NONE)
    _keep_telling_flanks(start, end, family, shared, best_side, least)
    taken = shared | private
    _absorb_slivers(start, end, shared, best_side, taken)
    keep = shared | private
    segments = Segments(record[keep], start[keep], end[keep], family[keep], strand[keep], shared[keep])
    return segments, _needed_chains(cover, best_side, start[~taken], end[~taken], least)


def _needed_chains(cover: Cover, best_side: np.ndarray, start: np.ndarray, end: np.ndarray, least: int) -> np.ndarray:
    """Per chain, whether to keep it. Drop those that are nowhere the best and lie over a long run of slivers.

    Nested repeats cut such runs. `start` and `end` give the slivers: the intervals that are in no segment.
    """
    breaks = np.flatnonzero(start[1:] != end[:-1])
    start, end = np.append(start[:1], start[breaks + 1]), np.append(end[breaks], end[-1:])
    start, end = start[end - start >= 2 * least], end[end - start >= 2 * least]
    over_slivers = np.searchsorted(start, cover.high) > np.searchsorted(end, cover.low, "right")
    needed = ~(over_slivers[::2] | over_slivers[1::2])
    needed[best_side[best_side != _NONE] // 2] = True
    return needed


def _links(records: Records, chains: Chains, record: np.ndarray, start: np.ndarray, end: np.ndarray) -> np.ndarray:
    """Rows (interval, interval, strand) where chains map half of the longer onto the other. Best chains first."""
    # Cells between borders belong to one interval, or to none. A circle's last interval has a second at its origin.
    wraps = np.flatnonzero(end > records.end[record])
    borders = np.concatenate([[0], start, records.start[record[wraps]], records.end])
    owners = np.concatenate([[_NONE], np.arange(len(start)), wraps, np.full(len(records.end), _NONE)])
    order = np.argsort(borders)
    keys, bases = _overlaps(chains, np.append(borders[order], records.border[-1]), owners[order], len(start))
    keys, earliest, which = np.unique(keys, return_index=True, return_inverse=True)
    first, second = np.divmod(keys // 2, len(start))
    linked = 2 * np.bincount(which, bases, len(keys)) >= np.maximum((end - start)[first], (end - start)[second])
    return np.column_stack([first, second, 1 - 2 * (keys % 2)])[linked][np.argsort(earliest[linked])]


@kernel
def _overlaps(chains: Chains, borders: Longs, owners: Longs, intervals: int) -> tuple[np.ndarray, np.ndarray]:
    """Walk each chain across the borders. Returns keys that encode two intervals and a strand, and the bases mapped."""
    keys, bases = [np.int64(0) for _ in range(0)], [0.0 for _ in range(0)]
    for chain in range(len(chains.score)):
        for knot in range(chains.first[chain], chains.first[chain + 1] - 1):
            a, b = chains.knots[knot, 0], chains.knots[knot, 1]
            left = min(chains.knots[knot + 1, 0] - a, chains.knots[knot + 1, 1] - b)
            while left > 0:
                cell, other = count_up_to(borders, a) - 1, count_up_to(borders, b if b > 0 else -b - 1) - 1
                step = min(left, borders[cell + 1] - a, borders[other + 1] - b if b > 0 else -b - borders[other])
                if owners[cell] != _NONE and owners[other] != _NONE:
                    key = 2 * (owners[cell] * intervals + owners[other]) + (b < 0)
                    if not keys or keys[-1] != key:
                        keys.append(key)
                        bases.append(0.0)
                    bases[-1] += step * (_BRIDGED if knot % 2 else 1)
                a, b, left = a + step, b + step, left - step
    return np.array(keys), np.array(bases)


@kernel
def _join(links: Table[Longs], parent: Longs) -> None:
    """Union-find on strands, where 2i and 2i + 1 are the strands of interval i. Each ends up pointing to its root.

    Where links disagree about a strand, as in a palindrome, the first holds.
    """
    for link in range(len(links)):
        one, other = _root(parent, 2 * links[link, 0]), _root(parent, 2 * links[link, 1] + (links[link, 2] < 0))
        if one >> 1 != other >> 1:
            parent[max(one, other)], parent[max(one, other) ^ 1] = min(one, other), min(one, other) ^ 1
    for strand in range(len(parent)):
        parent[strand] = _root(parent, strand)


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
