"""One genome's matched pieces, as rows in its own order: which follow each other, and what they leave out."""

from collections.abc import Sequence

import numpy as np

from mcsp.ancestry.comparison import END, FIRST, HIGH, LAST, LOW, RECORD, START, STRAND
from mcsp.ancestry.members import Member

OPEN = 3


class Layout:
    """A genome's records and its runs of N."""

    def __init__(self, member: Member, shown_lengths: Sequence[int], are_whole: bool) -> None:
        self.lengths = np.array([record.bases or 0 for record in member.records])
        self.turns = np.stack([self.lengths, shown_lengths], axis=1)  # as START and as FIRST count them
        self._is_circle, self._are_whole = np.array([record.circular for record in member.records]), are_whole
        self._starts = np.cumsum([0, *(3 * self.lengths[:-1] + 1)])  # with room to go round a circle
        gaps = [
            (start + shift, end + shift)
            for record, first in zip(member.records, self._starts.tolist(), strict=True)
            for shift in (first, first + (record.bases or 0))[: 1 + record.circular]
            for start, end in record.gaps
        ]
        self._gap_starts, self._gap_ends = np.array(gaps, np.int64).reshape(-1, 2).T

    def links(self, pieces: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """Per piece: the next one, or −1 if that is unknown; and whether a chromosome starts, or ends, with it."""
        record = pieces[:, RECORD]
        is_first, is_last = np.diff(record, prepend=-1) != 0, np.diff(record, append=-1) != 0
        following = np.arange(1, len(pieces) + 1)
        following[is_last] = np.flatnonzero(is_first)
        here = self._starts[record] + pieces[:, END]
        there = self._starts[record] + pieces[following, START] + is_last * self.lengths[record]
        has_gap = np.searchsorted(self._gap_starts, there, "right") > np.searchsorted(self._gap_ends, here)
        is_line = ~self._is_circle[record]
        is_chromosome = is_line & self._are_whole
        following[has_gap | (is_last & is_line)] = -1
        return following, is_first & is_chromosome, is_last & is_chromosome

    def missing(self, pieces: np.ndarray, borders: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """The stretches between pieces along the reference, and the sum of what the genome has on both sides of each.

        A side counts OPEN at a contig's end or a run of N, and 1 at one of the `borders` of the reference's records.
        """
        following, starts_line, ends_line = self.links(pieces)
        before, after = ~starts_line, (following < 0) & ~ends_line
        before[following[following >= 0]] = False
        low, high = (np.concatenate([pieces[:, column], borders]) for column in (LOW, HIGH))
        sides = OPEN * np.where(pieces[:, STRAND] > 0, [before, after], [after, before])
        (below, above), order = np.hstack([sides, np.ones((2, len(borders)), int)]), np.lexsort((high, low))
        return high[order[:-1]], low[order[1:]], above[order[:-1]] + below[order[1:]]


def as_rows(pieces: list[list[int]]) -> np.ndarray:
    return np.array(pieces, np.int64).reshape(-1, LAST + 1)


def narrowed(pieces: np.ndarray, low: np.ndarray, high: np.ndarray) -> np.ndarray:
    """The pieces cut down to these stretches of the reference. Positions within a segment are interpolated."""
    result, length = pieces.copy(), pieces[:, END] - pieces[:, START]
    below, up_to = (np.stack([low, high]) - pieces[:, LOW]) * length // (pieces[:, HIGH] - pieces[:, LOW])
    cut_off = np.stack([below, length - up_to])
    left, right = np.where(pieces[:, STRAND] > 0, cut_off, cut_off[::-1])
    result[:, [START, FIRST]] += left[:, None]
    result[:, [END, LAST]] -= right[:, None]
    result[:, LOW], result[:, HIGH] = low, high
    return result
