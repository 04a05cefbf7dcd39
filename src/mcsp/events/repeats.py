"""The repeat that lies at all the cuts of a rearrangement, and so may have caused it."""

from collections.abc import Sequence
from dataclasses import replace

from mcsp.problem.genome import Genome, Record, bases_of
from mcsp.problem.joints import Joint
from mcsp.problem.positions import length_in_bases

Kind = tuple[str, int]  # a family, and its strand as seen from a cut
_MOST_SYMBOLS = 300  # that are followed on each side of a cut
_INTERRUPTION = 1000  # bases; a long repeat may hold DNA that its other copy, or the other genome, lacks
_ISOMER_BASES, _ISOMER_SHARE = 2000, 0.05  # of the record


def may_be_isomer(repeat: float, record: Record) -> bool:
    """Whether inverted repeats are as large as a plastid's, and so flip what lies between them all the time."""
    return repeat >= max(_ISOMER_BASES, _ISOMER_SHARE * length_in_bases(record))


def find_repeat(
    genome: Genome, sites: Sequence[tuple[Joint, int]], in_one_direction: bool
) -> tuple[int, dict[Joint, Joint]]:
    """The repeat's length, and each joint widened over it, since the cut may be anywhere in the repeat.

    A site is a joint and a direction. Recombination needs copies that point the same way, seen from their sites.
    """
    widened = {joint: joint for joint, _ in sites}
    common: set[Kind] | None = None
    for _ in range(2):  # The first look follows any repeat, and the second only what all the sites have.
        near = [_copies_at(genome, joint, direction * in_one_direction, common) for joint, direction in sites]
        common = set.intersection(*(set(each.values()) for each in near))
    if not common or len(widened) == 1:
        return 0, widened
    sizes = []
    for (joint, _), copies in zip(sites, near, strict=True):
        record, found = genome.records[joint.record], [i for i, kind in copies.items() if kind in common]
        widened[joint] = Joint(joint.record, min(joint.before, min(found) - 1), max(joint.after, max(found) + 1))
        held = {*found, *(i for i in widened[joint].unmatched if i not in joint.unmatched)}
        symbols = (record.genes[i % len(record)] for i in held)
        sizes.append(sum(bases_of(each) for each in symbols if genome.copies[each.family] > 1))
    return min(sizes), widened


def find_isomer_over_ends(genome: Genome, sites: Sequence[tuple[Joint, int]]) -> int:
    """The length of an isomer's repeat that would lie at the cuts if the line were a circle; else 0.

    A plastid is mostly written as a line that starts with its large single-copy region, and ends with the repeat.
    """
    number, *others = {joint.record for joint, _ in sites}
    record = genome.records[number]
    if others or record.circular or all(joint.before >= 0 and joint.after < len(record) for joint, _ in sites):
        return 0
    circle = Genome(genome.name, (replace(record, circular=True),))
    repeat, _ = find_repeat(circle, [(joint._replace(record=0), side) for joint, side in sites], in_one_direction=True)
    return repeat if may_be_isomer(repeat, record) else 0


def _copies_at(genome: Genome, joint: Joint, direction: int, wanted: set[Kind] | None) -> dict[int, Kind]:
    """The repeated symbols in a joint, and in the runs that continue from it on both sides."""
    record, copies = genome.records[joint.record], {}

    def take(i: int) -> bool:
        symbol = record.genes[i % len(record)]
        kind = symbol.family, symbol.strand * direction
        if genome.copies[symbol.family] > 1 and (wanted is None or kind in wanted):
            copies[i] = kind
        return i in copies

    for i in joint.unmatched:
        take(i)
    reach = min(_MOST_SYMBOLS, (len(record) - len(joint.unmatched)) // (2 if record.circular else 1))
    for start, step in ((joint.before, -1), (joint.after, 1)):
        # Other symbols may interrupt the run, since copies of one element may be cut into different families.
        room = _INTERRUPTION * (genome.copies[record.genes[start % len(record)].family] > 1)
        for i in range(start, start + step * reach, step):
            if not (record.circular or 0 <= i < len(record)):
                break
            room = _INTERRUPTION if take(i) else room - (bases_of(record.genes[i % len(record)]) or _INTERRUPTION)
            if room <= 0:
                break
    return copies
