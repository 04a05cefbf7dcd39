"""The chains of two genomes: every copy of a repeat with every other, or the single-copy DNA first."""

import numpy as np

from mcsp.homology.segments.anchors import B, find_anchors, outside_anchors
from mcsp.homology.segments.chains import Chains, corners, find_chains, select_chains
from mcsp.homology.segments.hits import (
    all_hits,
    entries_in,
    equal_record_hits,
    first_copy_hits,
    hits_in_line,
    single_copy_hits,
    strong_hits,
)
from mcsp.homology.segments.indexes import Index
from mcsp.homology.segments.room import BIN, Room
from mcsp.homology.segments.seeds import choose_shape
from mcsp.homology.segments.settled import settle
from mcsp.options import Options
from mcsp.problem.strings import ranges
from mcsp.runtime.arrays import Flags, Keys
from mcsp.runtime.clock import stage

_WORTH_A_WARNING = 0.02  # of a genome, skipped as repeats
_CHAINS_PER_PLACE, _ANY_NUMBER = 2, 2**20
_SPARE_HITS, _FEW_SPARE_HITS = 4_000_000, 200_000


class Matcher:
    """Finds the chains of two genomes, in either of two ways. `skipped` then says if many repeats were left out."""

    def __init__(self, first: Index, second: Index, options: Options) -> None:
        self._texts, self._least, self._strand = (first.text, second.text), options.min_segment, options.strand
        shape = choose_shape(*self._texts)
        with stage("listing seeds", 0.2):
            self._seeds, self._span = (first.seeds(shape), second.seeds(shape)), shape.span
        self._is_repeat = [each.is_repeat for each in self._seeds]
        self._anchors = np.empty((0, 4), np.int32)
        self.skipped = False

    @stage("matching DNA", 0.4)
    def every_copy(self) -> Chains | None:
        """Chain each copy of a repeat with every other. No chain is settled."""
        is_open = list(map(np.ones_like, self._is_repeat))
        hits, too_many = all_hits(*self._entries(is_open), self._span, _SPARE_HITS)
        too_deep = self._extend(np.sort(np.append(hits, equal_record_hits(*self._texts))))
        self.skipped |= too_many or too_deep
        return self._chain(_room(is_open, _ANY_NUMBER))

    def single_copies_first(self) -> Chains | None:
        """Chain the single-copy seeds. Then look up only the seeds of the *open* bins, which those chains leave."""
        (first, second), least, span = self._seeds, self._least, self._span
        with stage("matching single-copy DNA", 0.4):
            self._extend(_in_order(single_copy_hits(first, second, span), equal_record_hits(*self._texts)))
            room = _room(self._is_repeat, 1)
            chains = self._chain(room, with_ends=False)
        with stage("matching repeats", 0.5):
            is_open = [(room[g] > 0) | ~_between_single_copies(chains, g, self._is_repeat[g], least) for g in (0, 1)]
            own, other = self._entries(is_open)
            if chains is not None:
                self._extend(_in_order(hits_in_line(own, second.entries, _outermost(chains).knots, least, span)))
            hits = _in_order(
                all_hits(own, other, span, _FEW_SPARE_HITS)[0],
                first_copy_hits(own, second.entries, True, span),
                first_copy_hits(other, first.entries, False, span),
            )
            self._extend(strong_hits(hits, is_open))
            chains = self._chain(_room(is_open, _CHAINS_PER_PLACE))
            return None if chains is None else settle(chains, self._texts, self._is_repeat, least)

    def _entries(self, is_open: list[Flags]) -> tuple[Keys, Keys]:
        (first, second), (own, other) = self._seeds, is_open
        self.skipped |= bool(max(np.mean(first.in_tandem & own), np.mean(second.in_tandem & other)) >= _WORTH_A_WARNING)
        return entries_in(first, own), entries_in(second, other)

    def _extend(self, hits: Keys) -> bool:
        """Add the anchors of the sorted hits. Returns whether some in repeats were left out."""
        first, second = self._texts
        hits = outside_anchors(hits, self._anchors, self._span) if len(self._anchors) else hits
        anchors, too_deep = find_anchors(first.codes, second.codes, hits, self._span)
        self._anchors = np.concatenate([self._anchors, anchors[(anchors[:, B] > 0) | (self._strand != "forward")]])
        return too_deep

    def _chain(self, room: Room, with_ends: bool = True) -> Chains | None:
        return find_chains(*self._texts, self._anchors, self._least, room, with_ends)


def _outermost(chains: Chains) -> Chains:
    """The chains that do not lie within another in the first text."""
    start, end = corners(chains)[:, :, 0]
    order = np.argsort(start, kind="stable")
    return select_chains(chains, order[end[order] == np.maximum.accumulate(end[order])])


def _in_order(*parts: Keys) -> Keys:
    """The distinct hits, sorted."""
    hits = np.concatenate(parts)
    hits.sort()
    return hits[np.diff(hits, prepend=np.uint64(0)) > 0]


def _room(is_open: list[Flags], chains: int) -> Room:
    """Room for so many chains over an open bin, and for one elsewhere."""
    return Room(*(np.where(bins, np.int32(chains * BIN), np.int32(BIN)) for bins in is_open))


def _between_single_copies(chains: Chains | None, side: int, is_repeat: Flags, least: int) -> Flags:
    """Per bin of one text, whether a chain over it has `least` bases of single-copy DNA on both sides of it."""
    inside = np.zeros(len(is_repeat), np.bool_)
    if chains is not None:
        single, margin = np.flatnonzero(~is_repeat), -(-least // BIN)
        first, last = np.searchsorted(single, np.sort(np.abs(corners(chains)[:, :, side]), axis=0) // BIN)
        first, last = first + margin, last - margin
        low, high = single[first[first < last]], single[last[first < last]]
        inside[ranges(low, high - low)] = True
    return inside
