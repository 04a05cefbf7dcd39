"""What a picture shows, before it has a size.

A track is a genome's records laid end to end. Positions along it count bases where these are known, and else symbols.
templates/viewer/ reads these tuples by the order of their fields.
"""

import math
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from mcsp.report.picture.svg import COLOURS, Colour, chromosome_colour
from mcsp.units.unit import Unit

Stretch = tuple[float, float]  # start and end; the end is the smaller if the stretch is read backwards


class Panel(NamedTuple):
    """One record on a track."""

    name: str
    length: int
    circular: bool
    left: float = 0
    cut: int = 0  # the position in the record that is drawn first
    reversed: bool = False
    short_name: str = ""  # shown where the name does not fit
    letters: str = ""  # as drawn, if they are few enough

    def project(self, stretch: Stretch) -> Stretch:
        """Where on the track a stretch of the record lies. It must not run over the cut."""
        first, last = stretch
        direction = -1 if self.reversed else 1
        middle = self.left + direction * ((first + last) / 2 - self.cut) % self.length
        half = direction * (last - first) / 2
        return round(middle - half, 2), round(middle + half, 2)

    def position_of(self, position: int) -> float:
        if self.reversed:
            return self.left + self.length - (position - self.cut) % self.length
        return self.left + (position - self.cut) % self.length

    def cuts_within(self, stretch: Stretch) -> list[float]:
        """The fraction of the stretch at which the panel's cut lies, as a list that is empty if it lies outside."""
        first, last = stretch
        low, high = sorted(stretch)
        cut = self.cut + self.length * (math.floor((low - self.cut) / self.length) + 1)
        return [(cut - first) / (last - first)] if cut < high else []


def split_at_cuts(stretches: Sequence[Stretch], panels: Sequence[Panel]) -> Iterator[list[Stretch]]:
    """Split matching stretches, one on each panel, into parts that cross no panel's cut."""
    shares = {share for each, panel in zip(stretches, panels, strict=True) for share in panel.cuts_within(each)}
    shortest = min(abs(last - first) for first, last in stretches)
    for begin, end in pairwise([0, *sorted(shares), 1]):
        # Cuts are whole numbers, so two that match each other may be half a position apart.
        if not shares or (end - begin) * shortest > 0.6:
            yield [(first + begin * (last - first), first + end * (last - first)) for first, last in stretches]


class Box(NamedTuple):
    """A block on a track, with whatever is inserted in it. A block that crosses its panel's cut has two boxes."""

    block: int
    left: float
    right: float
    inverted: bool  # as drawn, against the reference
    colour: str = ""  # a key of the scene's palette


class Feature(NamedTuple):
    """A gene, or a stretch of DNA without a partner. Under segments, a gene takes the kind of the DNA at its middle."""

    left: float
    right: float
    head: int  # 1 if its arrow points right, -1 if left, 0 if it has none
    kind: str  # matched, unmatched, or repeat: a copy without a partner
    block: int  # 0 unless it is matched
    label: str  # short, and empty if the name is uninformative
    name: str
    locus_tag: str
    start: int  # in its record
    end: int
    match: int = 0  # the same for genes that are matched with each other
    product: str = ""  # if that is not its name


class Mark(NamedTuple):
    event: int
    role: str  # cut, repeat (at a cut), span or exchanged arm, for a rearrangement; or indel
    left: float
    right: float


class Link(NamedTuple):
    """A stretch of one track and its match on another. `a_first` matches `b_first`."""

    block: int
    a_first: float
    a_last: float
    b_first: float
    b_last: float
    colour: str = ""

    @property
    def inverted(self) -> bool:
        return (self.a_last < self.a_first) != (self.b_last < self.b_first)


def without_gaps(links: Sequence[Link], widest: float) -> list[Link]:
    """Merge successive links of a block wherever the gap between them is at most `widest` on both tracks."""
    joined: list[Link] = []
    for link in links:
        if joined and joined[-1].block == link.block and _follows(joined[-1], link, widest):
            joined[-1] = joined[-1]._replace(a_last=link.a_last, b_last=link.b_last)
        else:
            joined.append(link)
    return joined


def _follows(link: Link, following: Link, widest: float) -> bool:
    return abs(following.a_first - link.a_last) <= widest and abs(following.b_first - link.b_last) <= widest


class Track(NamedTuple):
    name: str
    organism: str
    size: str  # in words
    changes: str  # what was done to line it up, in words
    length: float
    panels: list[Panel]
    boxes: list[Box]
    genes: list[Feature]  # all of them, or none
    unmatched: list[Feature]  # features without a partner, unless `genes` already holds them
    marks: list[Mark]


class Scene(NamedTuple):
    """A partition, lined up and cut down to what a picture can hold."""

    title: str
    notes: list[str]  # on what is left out
    unit: str  # of positions: bases, or the symbols
    compared: Unit
    tracks: list[Track]
    reference: int  # the track that the others are lined up with
    ribbons: list[list[Link]]  # from each track to the next
    dots: list[list[Link]]  # from the first track to each other
    blocks: list[int]  # the numbers of the blocks that are drawn
    isomers: list[int]
    aside: list[set[int]]  # per track, the blocks that are no part of its backbone
    identities: dict[int, float]
    has_every_block: bool
    has_unmatched: bool
    is_pair: bool
    chromosomes: list[str]  # the reference's records, if they colour the blocks
    homes: dict[int, int]  # then, each block's place among them

    @property
    def length(self) -> float:
        return max(track.length for track in self.tracks)

    def direction(self, block: int, inverted: bool, *tracks: int) -> str:
        """How a block is drawn on one track or between two: same, inverted, isomer or aside."""
        if any(block in self.aside[track] for track in tracks):
            return "aside"
        # Among several genomes, only some have such a block inverted.
        if block in self.isomers and (inverted or self.is_pair):
            return "isomer"
        return "inverted" if inverted else "same"

    def colour(self, block: int, inverted: bool, *tracks: int) -> str:
        direction = self.direction(block, inverted, *tracks)
        return f"{self.homes[block]}{'-' * inverted}" if self.homes and direction != "aside" else direction

    @property
    def palette(self) -> dict[str, Colour]:
        """The colours by name. That of the third chromosome is 2, and 2- where it is inverted."""
        numbers = range(len(self.chromosomes))
        return COLOURS | {f"{i}{sign}": chromosome_colour(i, bool(sign)) for i in numbers for sign in ("", "-")}

    @property
    def has_genes(self) -> bool:
        return any(track.genes for track in self.tracks)
