"""What the genomes have beside the backbone: insertions and deletions, and what only an assembly may lack."""

from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

from mcsp.events.backbone import Backbone
from mcsp.events.kinds import DELETION, GAP, INSERTION, RECORD_END, REPLACEMENT, UNMATCHED_RECORD, Kind
from mcsp.problem.genome import Genome, bases_of
from mcsp.problem.joints import Joint, has_gap, known_bases
from mcsp.problem.partition import Place

# By whether the first genome has something of its own there, and whether the second has.
_KINDS = {(False, True): INSERTION, (True, False): DELETION, (True, True): REPLACEMENT}


class Difference(NamedTuple):
    kind: Kind
    joints: tuple[Joint | None, Joint | None]  # None where a record has no partner
    end: int = 0  # the block end that it lies at, or the block that it lies in; 0 for a record without a partner
    is_matched: bool = False  # Each joint then holds one segment, and these are partners of unequal lengths.
    at_breakpoint: bool = False  # Its joints then have other flanks in each genome.


def find_differences(backbone: Backbone, least: int) -> list[Difference]:
    """The differences along the first genome. `least` is the least length of a segment, or 0 for genes."""
    differences = [*_inside_blocks(backbone, least), *_at_ends(backbone, least)]
    differences += _uneven_partners(backbone, least) if least else ()
    for g, genome in enumerate(backbone.genomes):
        with_block = {joint.record for joint in backbone.joints[g].values()}
        for number, record in enumerate(genome.records):
            if number not in with_block:
                whole = Joint(number, -1, len(record))
                differences.append(Difference(UNMATCHED_RECORD, (None, whole) if g else (whole, None)))
    return sorted(differences, key=_along_first_genome)


def _along_first_genome(difference: Difference) -> tuple:
    """Sort key of a row. The second genome's unmatched records come last."""
    in_a, in_b = difference.joints
    return in_a is None, in_a or in_b


def _have_their_own(backbone: Backbone, joints: tuple[Joint, Joint], least: int) -> list[bool]:
    """Per genome, whether its joint holds unmatched symbols, or enough DNA for a segment."""
    return [
        bool(joint.unmatched) or (least > 0 and known_bases(genome, joint) >= least)
        for genome, joint in zip(backbone.genomes, joints, strict=True)
    ]


def _between(backbone: Backbone, joints: tuple[Joint, Joint], least: int, end: int) -> Iterator[Difference]:
    """The differences between two joints with the same flanks. DNA opposite a run of N is no indel."""
    own_in_a, own_in_b = _have_their_own(backbone, joints, least)
    gap_in_a, gap_in_b = map(has_gap, backbone.genomes, joints)
    if kind := _KINDS.get((own_in_a and not gap_in_b, own_in_b and not gap_in_a)):
        yield Difference(kind, joints, end)
    if (gap_in_a or gap_in_b) and (not kind or (least and own_in_a and own_in_b)):
        yield Difference(GAP, joints, end)


def _inside_blocks(backbone: Backbone, least: int) -> Iterator[Difference]:
    for number in backbone.kept:
        block, rows = backbone.blocks[number - 1], backbone.members[number - 1]
        a, b = block.places
        first, second = backbone.genomes[0].records[a.record], backbone.genomes[1].records[b.record]
        counts_bases = least or first.gaps or second.gaps
        if not counts_bases and a.end - a.start == b.end - b.start == block.length:
            continue
        direction = 1 if b.strand == "+" else -1
        here, there = a.start, b.start if direction > 0 else b.end - 1
        for (i, j), (next_i, next_j) in pairwise(rows):
            step, other_step = (next_i - i) % len(first), direction * (next_j - j) % len(second)
            if step > 1 or other_step > 1 or counts_bases:
                in_b = Joint(b.record, *sorted((there, there + direction * other_step)))
                yield from _between(backbone, (Joint(a.record, here, here + step), in_b), least, number)
            here, there = here + step, there + direction * other_step


def _uneven_partners(backbone: Backbone, least: int) -> Iterator[Difference]:
    """Matched segments whose lengths differ by more than short indels explain, as copies of a repeat may."""
    for number in backbone.kept:
        for row in backbone.members[number - 1]:
            a, b = (bases_of(genome.genes[i]) for genome, i in zip(backbone.genomes, row, strict=True))
            if abs(a - b) >= least + min(a, b) // 10:
                in_a, in_b = map(_around, backbone.genomes, backbone.blocks[number - 1].places, row)
                yield Difference(REPLACEMENT, (in_a, in_b), number, is_matched=True)


def _around(genome: Genome, place: Place, symbol: int) -> Joint:
    i = symbol - sum(map(len, genome.records[: place.record]))
    return Joint(place.record, i - 1, i + 1)


def _at_ends(backbone: Backbone, least: int) -> Iterator[Difference]:
    in_a, in_b = backbone.partners
    loose = [backbone.open_ends - partners.keys() for partners in backbone.partners]
    at_breakpoints: dict[int, list[bool]] = {}  # per end and genome, whether its joint holds an indel
    at_gaps = []
    for end in backbone.ends:
        joints = backbone.joints[0][end], backbone.joints[1][end]
        ends_both = end not in in_a and end not in in_b
        if end in loose[0] or end in loose[1] or (ends_both and any(backbone.tips_beyond(g, end) for g in range(2))):
            if any(_ends_in_a_gap(backbone, g, end) for g in range(2)):
                at_gaps.append(Difference(GAP, joints, end))
            elif not ends_both or any(_have_their_own(backbone, joints, least)):
                yield Difference(RECORD_END, joints, end)
        elif in_a.get(end) != in_b.get(end):
            # A joint belongs to a record's end if the other genome ends on either side of it.
            own_in_a, own_in_b = _have_their_own(backbone, joints, least)
            own = [own_in_a and in_a.get(end) not in loose[1], own_in_b and in_b.get(end) not in loose[0]]
            if any(own):
                at_breakpoints[end] = own
        elif ends_both or end < in_a[end]:
            yield from _between(backbone, joints, least, end)
    yield from _once_per_gap(backbone, at_gaps, least)
    # A joint has two ends, and counts at one: where the other genome has something too, if there is such an end.
    for wanted in (all, any):
        for end, own in at_breakpoints.items():
            if wanted(own):
                joints = backbone.joints[0][end], backbone.joints[1][end]
                yield Difference(_KINDS[own[0], own[1]], joints, end, at_breakpoint=True)
                for g in range(2):
                    if own[g]:
                        own[g] = at_breakpoints[backbone.partners[g].get(end, end)][g] = False


def _once_per_gap(backbone: Backbone, rows: list[Difference], least: int) -> Iterator[Difference]:
    """Both ends beside a run of N have a row. Keep one, and the other only if no row would hold its DNA."""
    listed: list[set[Joint | None]] = [set(), set()]
    for row in rows:
        own = _have_their_own(backbone, (backbone.joints[0][row.end], backbone.joints[1][row.end]), least)
        if any(row.joints[g] not in listed[g] and (own[g] or _ends_in_a_gap(backbone, g, row.end)) for g in range(2)):
            yield row
            for joints, joint in zip(listed, row.joints, strict=True):
                joints.add(joint)


def _ends_in_a_gap(backbone: Backbone, g: int, end: int) -> bool:
    """Whether the end has no partner though its record goes on to another block."""
    joint = backbone.joints[g][end]
    record = backbone.genomes[g].records[joint.record]
    return end not in backbone.partners[g] and (record.circular or (joint.before >= 0 and joint.after < len(record)))
