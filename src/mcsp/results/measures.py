"""Every measure of two genomes, declared once. result.json, the tables, the journal and verify follow."""

from collections.abc import Callable, Container
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Generic, Literal, TypeVar

from mcsp.events.kinds import INDELS, RECORD_END
from mcsp.problem import adjacencies, content
from mcsp.results.solution import Solution
from mcsp.units.unit import Unit

Number = TypeVar("Number", int, float)


@dataclass
class Measure(Generic[Number]):
    """An attribute of a result, which is None where it does not apply."""

    compute: Callable[[Solution], Number | None]  # from a verified solution; `mcsp verify` calls it again
    title: str = ""  # on pages; one without is not shown
    meaning: str = ""
    kind: Literal["count", "fraction", "share"] = "count"  # A share is shown in per cent.
    needs_orders: bool = True  # so letters do not have it
    has_matrix: bool = False
    in_summary: bool = True  # of the workflow
    bound: str = ""  # the measure that bounds it from below
    counts_kinds: Container[str] = ()  # the kinds of event, if it is the number of their rows

    def __set_name__(self, owner: type, name: str) -> None:
        self.name = name

    def __get__(self, result: "Measured | None", owner: type) -> Number | None:
        return result.measures.get(self.name) if result else None


def _distance(found: Solution) -> float:
    if found.unit.in_bases:
        return content.segment_distance(found.genomes, found.members, adjacencies.breakpoints(*found.permutations))
    return adjacencies.share_not_kept(found.orders.partitioned, found.blocks, found.permutations, found.kinds_kept)


def _row_count(kinds: Container[str], title: str, meaning: str) -> Measure[int]:
    def count(found: Solution) -> int | None:
        return sum(each.kind.name in kinds for each in found.differences) if found.backbone else None

    return Measure(count, title, meaning, counts_kinds=kinds)


_ANY_UNIT: dict[str, Any] = {"needs_orders": False, "has_matrix": True, "in_summary": False}


class Measured(Solution):
    """A solution with its measures. New ones go last, since this is the order of the columns."""

    breakpoints = Measure[int](
        lambda found: adjacencies.breakpoints(*found.permutations) if found.blocks else None,
        "breakpoints",
        "the number of places where two blocks are neighbours in only one genome",
        **_ANY_UNIT,
    )
    dcj = Measure[int](
        lambda found: adjacencies.dcj(*found.permutations) if found.blocks else None,
        "DCJ",
        "the fewest DCJs that turn one order of blocks into the other",
        **_ANY_UNIT,
    )
    distance = Measure[float](_distance, "distance", "0 if equal, and 1 if nothing is shared", "fraction", **_ANY_UNIT)
    dcj_indel = Measure[int](
        lambda found: found.least.dcj_indel if found.least else None,
        "DCJ-indel",
        "the distance that pling and DING report, with mobile DNA and the ends of contigs",
        has_matrix=True,
        bound="dcj_indel_bound",
    )
    dcj_indel_bound = Measure[int](lambda found: found.least.bound if found.least else None)
    containment = Measure[float](
        lambda found: content.containment(found.genomes[0], found.genomes[1], found.unit.in_bases),
        "shared content",
        "the part of the shorter genome that has a homologue in the other. If it is small, the genomes are distant "
        "even with few events",
        kind="share",
    )
    rearrangements = Measure[int](
        lambda found: found.backbone.rearrangements if found.backbone else None,
        "rearrangements",
        "the number of inversions, translocations, fusions and fissions, plus two for each move",
        has_matrix=True,
    )
    indels = _row_count(INDELS, "indels", "the number of insertions, deletions and replacements")
    record_ends = _row_count(
        [RECORD_END.name], "record ends", "how often a chromosome or contig ends where the other genome goes on"
    )

    @cached_property
    def measures(self) -> dict[str, Any]:
        names = measures_of(self.unit) if self.has_partition and len(self.genomes) == 2 else ()
        return {each.name: each.compute(self) for each in MEASURES if each.name in names}


MEASURES = tuple(each for each in vars(Measured).values() if isinstance(each, Measure))
MATRICES = ("size", *(each.name for each in MEASURES if each.has_matrix))


def measures_of(unit: Unit) -> list[str]:
    return [each.name for each in MEASURES if unit.has_orders or not each.needs_orders]
