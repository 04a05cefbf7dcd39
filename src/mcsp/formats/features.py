"""An annotated record, whichever format it came in."""

from dataclasses import dataclass, field
from itertools import pairwise
from typing import Literal, NamedTuple

from mcsp.notes import Note

GENE_KINDS = ("CDS", "tRNA", "rRNA")


class Part(NamedTuple):
    """A stretch of a record in bases, 0-based and half-open."""

    start: int
    end: int
    strand: int


@dataclass
class Feature:
    """A CDS, tRNA or rRNA; the feature `gene` around one; or `other`, for what a gene may hold instead.

    Qualifiers have their names in GenBank.
    """

    kind: str
    parts: list[Part]  # in the order in which they are transcribed
    qualifiers: dict[str, str]
    line: int = 0
    ids: list[str] = field(default_factory=list)  # ids besides those among the qualifiers
    parent: str = ""  # the id of its gene, where the format says which features are isoforms
    if_bare: Literal["read", "report", "ignore"] = "report"  # for a `gene` that turns out to hold nothing
    is_guess: bool = False  # whether only an id, which two genes may share, holds its parts together

    @property
    def is_pseudo(self) -> bool:
        return "pseudo" in self.qualifiers or "pseudogene" in self.qualifiers


@dataclass
class Annotation:
    """A record with its features. `length` is 0 if unknown, and `letters` is empty if the file has no sequence."""

    name: str
    circular: bool
    length: int
    letters: str
    features: list[Feature] = field(default_factory=list)
    organelle: str = ""  # as the file calls it
    notes: list[Note] = field(default_factory=list)
    organism: str = ""  # with its strain


def in_transcribed_order(parts: list[Part], length: int, circular: bool) -> list[Part]:
    """Sort a location's parts. Those of a gene over the origin are often listed backwards, which this undoes."""
    strand = parts[0].strand
    rising = sorted(parts)
    may_cross = (circular or _meets_origin(parts, length)) and all(part.strand == strand for part in parts)
    if may_cross and _touches_both_ends(rising, length) and _widest_gap(rising)[0] > length / 2:
        return around_origin(rising, length)[::strand]
    return parts


def around_origin(rising: list[Part], length: int) -> list[Part]:
    """Sorted parts on a circle, turned to start after their widest gap if they lie on both sides of the origin."""
    gap, after = _widest_gap(rising)
    return rising[after:] + rising[:after] if gap > length / 2 or _touches_both_ends(rising, length) else rising


def span(feature: Feature, length: int) -> Part:
    """Where a feature stands. Across the origin, its end exceeds the length."""
    strand = feature.parts[0].strand
    forward = feature.parts[::strand]
    falls = sum(second.start < first.start for first, second in pairwise(forward))
    start, end = forward[0].start, forward[-1].end + falls * length
    one_strand = all(part.strand == strand for part in forward)
    in_line = one_strand and (falls == 0 or (falls == 1 and end - start < length / 2))
    if (in_line or (falls == 1 and _meets_origin(forward, length))) and "trans_splicing" not in feature.qualifiers:
        return Part(start, end, strand)
    # A trans-spliced gene stands where its longest part does.
    return max(feature.parts, key=lambda part: part.end - part.start)


def _meets_origin(parts: list[Part], length: int) -> bool:
    return any(first.end == length and second.start == 0 for first, second in pairwise(parts))


def _touches_both_ends(rising: list[Part], length: int) -> bool:
    return len(rising) > 1 and rising[0].start == 0 and rising[-1].end == length


def _widest_gap(rising: list[Part]) -> tuple[int, int]:
    """The width of the widest gap between parts, and the index of the part after it."""
    return max((second.start - first.end, i) for i, (first, second) in enumerate(pairwise(rising), 1))
