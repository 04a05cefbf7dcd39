"""What the genomes have beside the backbone: insertions and deletions, and what only an assembly may lack."""

from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

from mcsp.events.backbone import Backbone
from mcsp.events.kinds import DELETION, GAP, INSERTION, RECORD_END, REPLACEMENT, UNMATCHED_RECORD, Kind
from mcsp.problem.genome import Record, bases_of
from mcsp.problem.joints import Joint, has_gap, unmatched_symbols
from mcsp.problem.positions import unrolled_spans

# By whether the first genome has something of its own there, and whether the second has.
_KINDS = {(False, True): INSERTION, (True, False): DELETION, (True, True): REPLACEMENT}
_SHORT, _NEAR = 2000, 50  # bases; segments


class Difference(NamedTuple):
    kind: Kind
    joints: tuple[Joint | None, Joint | None]  # None where a record has no partner
    end: int = 0  # the block end that it lies at, or 0 if it lies inside a block


def find_differences(backbone: Backbone, in_bases: bool) -> list[Difference]:
    differences = [*_inside_blocks(backbone), *_at_ends(backbone)]
    if in_bases:
        differences = [each for each in differences if not _is_only_cut_otherwise(backbone, each)]
    for g, genome in enumerate(backbone.genomes):
        with_block = {joint.record for joint in backbone.joints[g].values()}
        for number, record in enumerate(genome.records):
            if number not in with_block:
                whole = Joint(number, -1, len(record))
                differences.append(Difference(UNMATCHED_RECORD, (None, whole) if g else (whole, None)))
    return differences


def _is_only_cut_otherwise(backbone: Backbone, difference: Difference) -> bool:
    """Whether a short indel is an artefact: in repeats, a stretch may be a segment in only one of the genomes.

    Then both have as many bases from the last single-copy segment before it to the first one after it.
    """
    if difference.end or difference.kind.role != "indel":
        return False
    lengths, own, is_in_repeats = [], 0, False
    for genome, joint in zip(backbone.genomes, difference.joints, strict=True):
        assert joint
        record = genome.records[joint.record]
        own = max(own, sum(map(bases_of, unmatched_symbols(genome, joint))))
        first, last = (
            _single_copy_from(backbone, record, joint.before, -1),
            _single_copy_from(backbone, record, joint.after, 1),
        )
        if own >= _SHORT or first is None or last is None:
            return False
        is_in_repeats |= any(genome.copies[record.genes[i % len(record)].family] > 1 for i in range(first, last))
        spans = unrolled_spans(record, range(first, last + 1))
        lengths.append(spans[-1][1] - spans[0][0])
    return is_in_repeats and 2 * abs(lengths[0] - lengths[1]) < own


def _single_copy_from(backbone: Backbone, record: Record, start: int, step: int) -> int | None:
    for i in range(start, start + step * _NEAR, step):
        if (record.circular or 0 <= i < len(record)) and all(
            genome.copies[record.genes[i % len(record)].family] == 1 for genome in backbone.genomes
        ):
            return i
    return None


def _between(backbone: Backbone, joints: tuple[Joint, Joint]) -> Iterator[Difference]:
    """The difference between two joints with the same flanks. DNA opposite a run of N is no indel."""
    in_a, in_b = joints
    gap_in_a, gap_in_b = map(has_gap, backbone.genomes, joints)
    kind = _KINDS.get((bool(in_a.unmatched) and not gap_in_b, bool(in_b.unmatched) and not gap_in_a))
    if kind or gap_in_a or gap_in_b:
        yield Difference(kind or GAP, joints)


def _inside_blocks(backbone: Backbone) -> Iterator[Difference]:
    for number in backbone.kept:
        block, rows = backbone.blocks[number - 1], backbone.members[number - 1]
        a, b = block.places
        first, second = backbone.genomes[0].records[a.record], backbone.genomes[1].records[b.record]
        has_gaps = first.gaps or second.gaps
        if not has_gaps and a.end - a.start == b.end - b.start == block.length:
            continue
        direction = 1 if b.strand == "+" else -1
        here, there = a.start, b.start if direction > 0 else b.end - 1
        for (i, j), (next_i, next_j) in pairwise(rows):
            step, other_step = (next_i - i) % len(first), direction * (next_j - j) % len(second)
            if step > 1 or other_step > 1 or has_gaps:
                in_b = Joint(b.record, *sorted((there, there + direction * other_step)))
                yield from _between(backbone, (Joint(a.record, here, here + step), in_b))
            here, there = here + step, there + direction * other_step


def _at_ends(backbone: Backbone) -> Iterator[Difference]:
    in_a, in_b = backbone.partners
    at_breakpoints: dict[int, list[bool]] = {}  # per end and genome, whether its joint holds an indel
    for end in backbone.ends:
        joints = backbone.joints[0][end], backbone.joints[1][end]
        if end not in in_a or end not in in_b:
            if end in in_a or end in in_b or joints[0].unmatched or joints[1].unmatched:
                is_gap = any(_ends_in_a_gap(backbone, g, end) for g in range(2))
                yield Difference(GAP if is_gap else RECORD_END, joints, end)
        elif in_a[end] != in_b[end]:
            # A joint belongs to a record's end if the other genome ends on either side of it.
            own = [bool(joints[0].unmatched) and in_a[end] in in_b, bool(joints[1].unmatched) and in_b[end] in in_a]
            if any(own):
                at_breakpoints[end] = own
        elif end < in_a[end]:
            yield from _between(backbone, joints)
    # A joint has two ends, and counts at one: where the other genome has something too, if there is such an end.
    for wanted in (all, any):
        for end, own in at_breakpoints.items():
            if wanted(own):
                yield Difference(_KINDS[own[0], own[1]], (backbone.joints[0][end], backbone.joints[1][end]), end)
                for g in range(2):
                    if own[g]:
                        own[g] = at_breakpoints[backbone.partners[g][end]][g] = False


def _ends_in_a_gap(backbone: Backbone, g: int, end: int) -> bool:
    """Whether the end has no partner though its record goes on to another block."""
    joint = backbone.joints[g][end]
    record = backbone.genomes[g].records[joint.record]
    return end not in backbone.partners[g] and (record.circular or (joint.before >= 0 and joint.after < len(record)))
