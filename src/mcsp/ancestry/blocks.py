"""The common blocks: stretches of the reference that no genome lacks, has twice, or takes apart.

The *core* is what is left of the reference. Counted along the core alone, two pieces meet if a genome has them in the
reference's order. So the work grows with the pieces, and not with their product with the genomes.
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from mcsp.ancestry.axis import Axis
from mcsp.ancestry.comparison import END, FIRST, HIGH, LAST, LOW, RECORD, START, STRAND
from mcsp.ancestry.orders import UNKNOWN, contradicts
from mcsp.ancestry.pieces import OPEN, Layout, narrowed
from mcsp.problem.strings import ranges


class Core:
    """Disjoint stretches of the axis, in order."""

    def __init__(self, lows: np.ndarray, highs: np.ndarray) -> None:
        self._lows, self._highs = lows[lows < highs], highs[lows < highs]
        self._before = np.cumsum([0, *(self._highs - self._lows).tolist()])
        self.size = int(self._before[-1])

    def inward(self, positions: np.ndarray) -> np.ndarray:
        """How much of the core lies before each position of the axis."""
        i = np.maximum(np.searchsorted(self._lows, positions, "right") - 1, 0)
        return np.asarray(self._before[i] + np.clip(positions - self._lows[i], 0, self._highs[i] - self._lows[i]))

    def outward(self, lows: np.ndarray, highs: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The shortest stretches of the axis that hold these of the core."""
        i, j = np.searchsorted(self._before, lows, "right") - 1, np.searchsorted(self._before, highs) - 1
        return self._lows[i] + lows - self._before[i], self._lows[j] + highs - self._before[j]

    def without(self, lows: np.ndarray, highs: np.ndarray) -> "Core":
        """The core less these stretches of itself."""
        edges = np.unique(np.concatenate([self._before, lows, highs]))
        depths = np.searchsorted(np.sort(lows), edges, "right") - np.searchsorted(np.sort(highs), edges, "right")
        kept = np.flatnonzero(depths[:-1] == 0)
        return Core(*self.outward(edges[kept], edges[kept + 1]))

    def trimmed(self, pieces: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """What the pieces have of the core: as counted along the axis, and along the core."""
        lows, highs = self.inward(pieces[:, LOW]), self.inward(pieces[:, HIGH])
        kept = lows < highs
        on_axis = narrowed(pieces[kept], *self.outward(lows[kept], highs[kept]))
        on_core = on_axis.copy()
        on_core[:, LOW], on_core[:, HIGH] = lows[kept], highs[kept]
        return on_axis, on_core


class Blocks(NamedTuple):
    core: Core
    lows: np.ndarray  # per block, on the axis; a block may pass the origin of its circle
    highs: np.ndarray
    orders: np.ndarray  # per genome
    places: list[np.ndarray]  # per genome, rows as for pieces; LOW has the block's index


def find_blocks(axis: Axis, layouts: Sequence[Layout], pieces: Sequence[np.ndarray], least: int) -> Blocks | None:
    """The blocks of at least this length, from each genome's single-copy pieces. None if nothing is common."""
    starts = np.array(axis.starts)
    core = Core(starts, starts + axis.lengths)
    while core.size:
        borders = core.inward(np.append(starts, starts[-1] + axis.lengths[-1]))
        lacking, cuts = [], {*borders.tolist()}
        for layout, own in zip(layouts, pieces, strict=True):
            _, own = core.trimmed(own)
            lows, highs, sides = layout.missing(own, borders)
            # What lies between two ends of contigs may only have been lost in the assembly, and so stays.
            lacking.append(np.stack([lows, highs])[:, (lows < highs) & (sides <= OPEN)])
            cuts.update(*_cuts(layout, own))
        edges, dropped = np.array(sorted(cuts)), np.concatenate(lacking, axis=1)
        if not dropped.size:
            dropped = np.stack([edges[:-1], edges[1:]])[:, np.diff(edges) < least]
        if not dropped.size:
            return _Atoms(core, edges, layouts, pieces).joined_over_origins(axis, borders)
        core = core.without(*dropped)
    return None


def _sides(pieces: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Where the reference has each piece's left and right end."""
    is_forward = pieces[:, STRAND] > 0
    return np.where(is_forward, pieces[:, LOW], pieces[:, HIGH]), np.where(is_forward, pieces[:, HIGH], pieces[:, LOW])


def _goes_on(pieces: np.ndarray, following: np.ndarray) -> np.ndarray:
    """Per piece, whether the next one continues it along the core."""
    left, right = _sides(pieces)
    return np.asarray((following >= 0) & (right == left[following]) & (pieces[:, STRAND] == pieces[following, STRAND]))


def _cuts(layout: Layout, pieces: np.ndarray) -> Iterator[list[int]]:
    (following, starts_line, ends_line), (left, right) = layout.links(pieces), _sides(pieces)
    turns = (following >= 0) & ~_goes_on(pieces, following)
    return (each.tolist() for each in (right[turns | ends_line], left[following[turns]], left[starts_line]))


class _Atoms:
    """The stretches between the cuts. They are the blocks, except that the origin of a circle may be no true cut."""

    def __init__(self, core: Core, edges: np.ndarray, layouts: Sequence[Layout], pieces: Sequence[np.ndarray]) -> None:
        self._core, self._edges, self._genomes = core, edges, list(zip(layouts, pieces, strict=True))

    def joined_over_origins(self, axis: Axis, borders: np.ndarray) -> Blocks:
        plain = self._blocks(np.arange(len(self._edges) - 1))
        blocks, is_kept = np.arange(len(plain.lows)), np.ones(len(plain.lows), np.bool_)
        firsts = np.searchsorted(self._edges, borders).tolist()
        for turn, length, first, stop in zip(axis.turns, axis.lengths, firsts, firsts[1:], strict=False):
            if axis.reference.records[turn.record].circular and stop - first > 1:
                ends = np.array([2 * first, 2 * stop - 1])
                if not contradicts(plain.orders[:, ends], ends[::-1]).any():
                    blocks[first], is_kept[first], plain.highs[stop - 1] = stop - 1, False, plain.highs[first] + length
        if is_kept.all():
            return plain
        joined = self._blocks((np.cumsum(is_kept) - 1)[blocks])
        return joined._replace(lows=plain.lows[is_kept], highs=plain.highs[is_kept])

    def _blocks(self, block_of: np.ndarray) -> Blocks:
        """`block_of` has the block of each atom."""
        places = [self._places(layout, pieces, block_of) for layout, pieces in self._genomes]
        orders = np.full((len(places), 2 * block_of.max() + 2), UNKNOWN, np.int32)
        for order, own, (layout, _) in zip(orders, places, self._genomes, strict=True):
            following, starts_line, ends_line = layout.links(own)
            right = 2 * own[:, LOW] + (own[:, STRAND] > 0)
            one, other = right[following >= 0], right[following[following >= 0]] ^ 1
            tips = np.concatenate([right[ends_line], right[starts_line] ^ 1])
            order[one], order[other], order[tips] = other, one, tips
        return Blocks(self._core, *self._core.outward(self._edges[:-1], self._edges[1:]), orders, places)

    def _places(self, layout: Layout, pieces: np.ndarray, block_of: np.ndarray) -> np.ndarray:
        """A row for each run of a block. A block has several where a contig ends within it."""
        on_axis, on_core = self._core.trimmed(pieces)
        first = np.searchsorted(self._edges, on_core[:, LOW], "right") - 1
        counts = np.searchsorted(self._edges, on_core[:, HIGH]) - first
        piece, steps = np.repeat(np.arange(len(counts)), counts), ranges(np.zeros_like(counts), counts)
        atoms = first[piece] + np.where(on_core[piece, STRAND] > 0, steps, counts[piece] - 1 - steps)
        lows = np.maximum(on_core[piece, LOW], self._edges[atoms])
        highs = np.minimum(on_core[piece, HIGH], self._edges[atoms + 1])
        rows = narrowed(on_axis[piece], *self._core.outward(lows, highs))
        following = layout.links(rows)[0]
        rows[:, LOW], rows[:, HIGH] = lows, highs
        is_straight = (following >= 0) & (rows[:, STRAND] == rows[following, STRAND])
        passes_origin = is_straight & ((atoms - atoms[following]) * rows[:, STRAND] > 0)
        is_same_block = block_of[atoms] == block_of[atoms[following]]
        goes_on = np.where(atoms == atoms[following], _goes_on(rows, following), passes_origin & is_same_block)
        rows[:, LOW] = block_of[atoms]
        return _merged(rows, np.where(goes_on, following, -1), layout)


def _merged(rows: np.ndarray, following: np.ndarray, layout: Layout) -> np.ndarray:
    """Each row together with those that continue it, also over the origin of the genome's circle."""
    lasts = np.flatnonzero(following != np.arange(1, len(rows) + 1))
    firsts = np.append(0, lasts[:-1] + 1)
    merged, is_kept = rows[firsts], np.ones(len(firsts), np.bool_)
    merged[:, [END, LAST]] = rows[lasts][:, [END, LAST]]
    turns = layout.turns[merged[:, RECORD]]
    for i in np.flatnonzero(following[lasts] >= 0):
        j = np.searchsorted(firsts, following[lasts[i]])
        merged[i, [END, LAST]], is_kept[j] = merged[j, [END, LAST]] + turns[i], False
    for columns in ([END, LAST], [START, FIRST]):  # A row may start past the origin, within a segment over it.
        merged[:, columns] -= turns * (merged[:, [START]] >= turns[:, :1])
    merged = merged[is_kept].astype(np.int32)
    return np.asarray(merged[np.lexsort((merged[:, START], merged[:, RECORD]))])
