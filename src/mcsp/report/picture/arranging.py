"""Reverses, rotates and orders a genome's records, so that they line up with another genome's."""

import math
from bisect import bisect
from collections import defaultdict
from collections.abc import Mapping, Sequence
from itertools import compress, pairwise
from typing import NamedTuple

from mcsp.report.picture.pieces import Piece
from mcsp.report.picture.scene import Panel, split_at_cuts

Panels = dict[int, Panel]  # by the number of the record, from left to right
Inversions = Mapping[int, Sequence[tuple[int, int, int]]]  # per genome: the record, start and end in the reference
_DRAFT_RECORDS = 4  # A draft has at least this many times the records of a finished genome.
_CLEAR_MAJORITY = 0.7
_MOST_CHROMOSOMES = 60
_UNSEEN = 1e-4  # A circle is not rotated by less than this share of its length.
_FLANK = 0.02  # a share of a linear record; a shorter match at its end may be a repeat


class _Anchor(NamedTuple):
    """A stretch of a record, and where its match lies on the reference's track."""

    start: float
    end: float
    target: float
    forward: bool

    @property
    def weight(self) -> float:
        return self.end - self.start


def choose_reference(pieces: Sequence[Piece], genomes: int) -> int:
    """The genome that the others follow: the first, unless that is in contigs, whose order means nothing."""
    counts = [len({piece.records[g] for piece in pieces}) for g in range(genomes)]
    return counts.index(min(counts)) if counts[0] >= _DRAFT_RECORDS * min(counts) else 0


def arrange(
    given: list[Panels], reference: int, pieces: Sequence[Piece], may_close: bool, inversions: Inversions
) -> list[Panels]:
    """Each genome's panels, lined up with the reference by these pieces. `may_close` lets linear records rotate too."""
    longest = max(sum(panel.length for panel in own.values()) for own in given)
    gaps = [longest * min(0.008, 0.1 / len(own)) for own in given]
    fixed = _end_to_end(_opened_between_contigs(given, reference, pieces, may_close), gaps[reference])
    arranged = []
    for g, own in enumerate(given):
        backward = _backward_before(inversions[g], g, fixed, reference, pieces) if g in inversions else {}
        turned = fixed if g == reference else _line_up(own, g, fixed, reference, pieces, may_close, backward)
        arranged.append(_end_to_end(turned, gaps[g]))
    return arranged


def _backward_before(
    inversions: Sequence[tuple[int, int, int]], genome: int, reference: Panels, other: int, pieces: Sequence[Piece]
) -> dict[int, bool]:
    """Per record for which that is clear, whether it would run backward with its inversions undone.

    Going by most of a record's length would turn some genomes round, and an inversion that they share with them.
    """
    edges: dict[int, list[int]] = defaultdict(list)
    for record, low, high in inversions:
        length = reference[record].length
        edges[record] += [low, high] if high <= length else [low, length, 0, high - length]
    for own in edges.values():
        own.sort()
    weights: dict[int, list[float]] = defaultdict(lambda: [0, 0])
    for piece in pieces:
        (start, end), (first, last), record = piece.stretches[other], piece.stretches[genome], piece.records[other]
        turns = bisect(edges[record], (start + end) / 2 % reference[record].length) + (end < start) + (last < first)
        weights[piece.records[genome]][turns % 2] += abs(last - first)
    return {record: own[1] > own[0] for record, own in weights.items() if max(own) >= _CLEAR_MAJORITY * sum(own)}


def _end_to_end(panels: Panels, gap: float) -> Panels:
    placed, left = {}, 0.0
    for record, panel in panels.items():
        placed[record] = panel._replace(left=round(left, 2))
        left += panel.length + gap
    return placed


def _anchors(
    panels: Panels, genome: int, reference: Panels, other: int, pieces: Sequence[Piece]
) -> dict[int, list[_Anchor]]:
    """The anchors of each record of `genome` that has any, from left to right."""
    anchors = defaultdict(list)
    for piece in pieces:
        own, theirs = panels[piece.records[genome]], reference[piece.records[other]]
        for here, there in split_at_cuts([piece.stretches[genome], piece.stretches[other]], [own, theirs]):
            here, there = own.project(here), theirs.project(there)
            forward = (here[0] < here[1]) == (there[0] < there[1])
            anchors[piece.records[genome]].append(_Anchor(min(here), max(here), min(there), forward))
    return {record: sorted(own) for record, own in anchors.items()}


def _opened_between_contigs(given: list[Panels], reference: int, pieces: Sequence[Piece], may_close: bool) -> Panels:
    """The reference, with each record rotated to the nearer end of a contig that runs over its origin.

    That contig would else have a ribbon across the whole picture, as if a part of it had moved.
    """
    panels, on_record = dict(given[reference]), defaultdict(list)
    for piece in pieces:
        on_record[piece.records[reference]].append(piece)
    for record, own in on_record.items():
        if panels[record].circular or may_close:
            cuts = (
                _cut_beside(anchors, panels[record].length)
                for g, others in enumerate(given)
                if g != reference
                for contig, anchors in _anchors(others, g, panels, reference, own).items()
                if not others[contig].circular
            )
            panels[record] = panels[record]._replace(cut=next(filter(None, cuts), 0))
    return panels


def _cut_beside(anchors: list[_Anchor], length: int) -> int:
    """Where to cut a record of this length: at the nearer end of a contig that spans its origin, and otherwise at 0."""
    rising = anchors[::-1] if _backward_share(anchors) > 0.5 else anchors
    start, end, near = rising[0].target, rising[-1].target + rising[-1].weight, _FLANK * length
    runs_over = any(one.target + one.weight > length - near and other.target < near for one, other in pairwise(rising))
    if not runs_over or start - end < near:  # A contig that covers the whole circle is rotated instead.
        return 0
    return round(end if end < length - start else start)


def _line_up(
    panels: Panels,
    genome: int,
    reference: Panels,
    other: int,
    pieces: Sequence[Piece],
    may_close: bool,
    backward: Mapping[int, bool],
) -> Panels:
    """The panels of `genome`, reversed, rotated and ordered to follow `other`. Records without a block come last."""
    anchors, turned = _anchors(panels, genome, reference, other, pieces), dict(panels)
    for record, own_anchors in anchors.items():
        is_circle = panels[record].circular or (may_close and _ends_meet(panels[record], own_anchors))
        turned[record] = (_turned_circle if is_circle else _turned_line)(
            panels[record], own_anchors, backward.get(record)
        )
    order = sorted(panels, key=lambda record: _median_target(anchors.get(record, [])))
    by_name = {panel.name: record for record, panel in panels.items()}
    if len(panels) <= _MOST_CHROMOSOMES and by_name.keys() == {panel.name for panel in reference.values()}:
        namesakes = [by_name[panel.name] for panel in reference.values()]
        # Contigs can share names too, but only chromosomes share most of their content with their namesakes.
        if _share_at_home(pieces, genome, other, dict(zip(reference, namesakes, strict=True))) >= _CLEAR_MAJORITY:
            order = namesakes
    return {record: turned[record] for record in order}


def _share_at_home(pieces: Sequence[Piece], genome: int, other: int, homes: dict[int, int]) -> float:
    lengths = [abs(piece.stretches[genome][1] - piece.stretches[genome][0]) for piece in pieces]
    is_at_home = (homes[piece.records[other]] == piece.records[genome] for piece in pieces)
    return sum(compress(lengths, is_at_home)) / max(sum(lengths), 1)


def _ends_meet(panel: Panel, anchors: list[_Anchor]) -> bool:
    """Whether a linear record's two ends are neighbours in the reference, as if it were a circle opened elsewhere.

    No event is counted for that, so the picture should not show one.
    """
    first, last = anchors[0], anchors[-1]
    before, after = (last, first) if first.forward else (first, last)
    between = (each for each in anchors if before.target < each.target < after.target)
    is_near = abs(after.target - before.target - before.weight) < _FLANK * panel.length
    return before.target < after.target and first.forward == last.forward and is_near and not any(between)


def _median_target(anchors: list[_Anchor]) -> float:
    remaining = sum(anchor.weight for anchor in anchors) / 2
    for anchor in sorted(anchors, key=lambda anchor: anchor.target):
        if remaining <= anchor.weight:
            return anchor.target + remaining
        remaining -= anchor.weight
    return math.inf


def _backward_share(anchors: list[_Anchor]) -> float:
    return sum(anchor.weight for anchor in anchors if not anchor.forward) / sum(anchor.weight for anchor in anchors)


def _turned_line(panel: Panel, anchors: list[_Anchor], is_backward: bool | None) -> Panel:
    """Orient a linear record by most of its matched length, unless both ends show that to be one long inversion."""
    first, last = anchors[0], anchors[-1]
    reverse = _backward_share(anchors) > 0.5
    in_order = first.target <= last.target
    if first.forward == last.forward == in_order and min(first.weight, last.weight) >= _FLANK * panel.length:
        reverse = not in_order
    return panel._replace(reversed=reverse if is_backward is None else is_backward)


def _turned_circle(panel: Panel, anchors: list[_Anchor], is_backward: bool | None) -> Panel:
    """Rotate a circle so that its ribbons cross least. Its main strand orients it, or else the fewest crossings."""
    mirrored = sorted(
        _Anchor(panel.length - each.end, panel.length - each.start, each.target, not each.forward) for each in anchors
    )
    crossings, mirrored_crossings = _crossings(anchors), _crossings(mirrored)
    backward = _backward_share(anchors)
    is_clear = max(backward, 1 - backward) >= _CLEAR_MAJORITY
    reverse = backward > 0.5 if is_clear else min(mirrored_crossings) < min(crossings)
    reverse = reverse if is_backward is None else is_backward
    if reverse:
        anchors, crossings = mirrored, mirrored_crossings
    first = crossings.index(min(crossings))
    if first == 0:
        return panel._replace(reversed=reverse)
    # Keep the unmatched stretch before the first anchor in front of it, as far as the reference has room there.
    unmatched = max(anchors[first].start - anchors[first - 1].end, 0)
    cut = round(anchors[first].start - min(unmatched, anchors[first].target))
    if min(cut, panel.length - cut) < _UNSEEN * panel.length:
        cut = 0
    return panel._replace(reversed=reverse, cut=(-cut if reverse else cut) % panel.length)


def _crossings(anchors: list[_Anchor]) -> list[float]:
    """For each anchor that a circle may start with, how many pairs of its matched positions are out of order."""
    total = sum(anchor.weight for anchor in anchors)
    aiming_before, passed = [0.0] * len(anchors), 0.0
    for i in sorted(range(len(anchors)), key=lambda i: anchors[i].target):
        aiming_before[i] = passed
        passed += anchors[i].weight
    twists = sum(anchor.weight**2 / 2 for anchor in anchors if not anchor.forward)
    crossings = [twists + _inversions(anchors)]
    for anchor, before in zip(anchors[:-1], aiming_before, strict=False):
        # Moving an anchor from front to back uncrosses the ribbons with earlier targets, and crosses all the others.
        after = total - before - anchor.weight
        crossings.append(crossings[-1] + anchor.weight * (after - before))
    return crossings


def _inversions(anchors: list[_Anchor]) -> float:
    """The sum, over pairs of anchors whose targets are out of order, of the product of their weights."""
    if len(anchors) < 2:
        return 0
    front, back = anchors[: len(anchors) // 2], anchors[len(anchors) // 2 :]
    inversions, passed = _inversions(front) + _inversions(back), 0.0
    for _, is_back, weight in sorted((each.target, i >= len(front), each.weight) for i, each in enumerate(anchors)):
        if is_back:
            passed += weight
        else:
            inversions += weight * passed
    return inversions
