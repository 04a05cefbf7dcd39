"""Every measure of two genomes, declared once. result.json, the tables, the journal, the pages and verify follow."""

from collections.abc import Callable
from typing import Any, Literal, NamedTuple

from mcsp.events.differences import INDELS
from mcsp.problem import adjacencies, content
from mcsp.results.solution import Solution
from mcsp.units.unit import Unit


class Measure(NamedTuple):
    name: str
    # From a verified solution, without the methods. `mcsp verify` calls it again on a stored one.
    compute: Callable[[Solution], float | None]
    title: str = ""  # on pages; one without is not shown
    meaning: str = ""
    kind: Literal["count", "fraction", "share"] = "count"  # A share is shown in per cent.
    needs_orders: bool = True  # so letters do not have it
    has_matrix: bool = False
    in_summary: bool = True  # of the workflow
    bound: str = ""  # the measure that bounds it from below


def _distance(found: Solution) -> float:
    if found.unit.in_bases:
        return content.segment_distance(found.genomes, found.members, adjacencies.breakpoints(*found.permutations))
    return adjacencies.share_not_kept(found.orders.partitioned, found.blocks, found.permutations, found.kinds_kept)


def _count_rows(*kinds: str) -> Callable[[Solution], int | None]:
    return lambda found: sum(each.kind in kinds for each in found.differences) if found.backbone else None


_ANY_UNIT: dict[str, Any] = {"needs_orders": False, "has_matrix": True, "in_summary": False}
# New ones go last, since this is the order of the columns.
MEASURES = (
    Measure(
        "breakpoints",
        lambda found: adjacencies.breakpoints(*found.permutations) if found.blocks else None,
        "breakpoints",
        "the neighbours among the blocks that the other genome lacks",
        **_ANY_UNIT,
    ),
    Measure(
        "dcj",
        lambda found: adjacencies.dcj(*found.permutations) if found.blocks else None,
        "DCJ",
        "the operations that turn one order of blocks into the other, without insertions and deletions",
        **_ANY_UNIT,
    ),
    Measure("distance", _distance, "distance", "0 if equal, 1 if nothing is in common", kind="fraction", **_ANY_UNIT),
    Measure(
        "dcj_indel",
        lambda found: found.least.dcj_indel if found.least else None,
        "DCJ-indel",
        "the distance that pling and DING report; it also counts mobile DNA and record ends",
        has_matrix=True,
        bound="dcj_indel_bound",
    ),
    Measure("dcj_indel_bound", lambda found: found.least.bound if found.least else None),
    Measure(
        "containment",
        lambda found: content.containment(found.genomes[0], found.genomes[1], found.unit.in_bases),
        "shared content",
        "the part of the shorter genome that has a homologue in the other; where it is small, few events do not mean "
        "close kin",
        kind="share",
    ),
    Measure(
        "rearrangements",
        lambda found: found.backbone.rearrangements if found.backbone else None,
        "rearrangements",
        "the operations on the backbone, where a move is two and records are joined end to end for nothing",
        has_matrix=True,
    ),
    Measure("indels", _count_rows(*INDELS), "indels", "the number of insertions, deletions and replacements"),
    Measure(
        "record_ends", _count_rows("record_end"), "record ends", "how often one genome ends where the other goes on"
    ),
)


def measures_of(unit: Unit) -> list[str]:
    """The names of those that two genomes of this unit have."""
    return [each.name for each in MEASURES if unit.has_orders or not each.needs_orders]
