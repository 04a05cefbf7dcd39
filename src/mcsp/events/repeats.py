"""The repeat that lies at all the cuts of a rearrangement, and so may have caused it."""

from collections.abc import Iterator, Mapping, Sequence

from mcsp.problem.genome import Genome, Record, bases_of
from mcsp.problem.joints import Joint
from mcsp.problem.positions import length_in_bases

_MOST_SYMBOLS = 300  # that are followed on each side of a cut
_INTERRUPTION = 1000  # bases; a long repeat may hold what its other copy lacks, or the other genome
_ISOMER_BASES, _ISOMER_SHARE = 2000, 0.05  # of the record


def may_be_isomer(repeat: float, record: Record) -> bool:
    """Only repeats as large as a plastid's flip what lies between them all the time. Insertion elements do not."""
    return repeat >= max(_ISOMER_BASES, _ISOMER_SHARE * length_in_bases(record))


def has_room_for_isomer(genome: Genome) -> bool:
    """Whether some record has enough inverted repeats. It spares a collection from listing the events of most pairs."""
    for record in genome.records:
        forward = {each.family for each in record.genes if each.strand > 0}
        if may_be_isomer(
            sum(bases_of(each) for each in record.genes if each.strand < 0 and each.family in forward), record
        ):
            return True
    return False


def find_repeat(
    genome: Genome, sites: Sequence[tuple[Joint, int]], in_one_direction: bool
) -> tuple[int, dict[Joint, Joint]]:
    """Its bases, and each joint widened over it, since the cut may be anywhere in the repeat.

    A site is a joint and a direction. Recombination needs copies that point the same way, seen from their sites.
    """
    near: list[dict[tuple[str, int], int]] = []  # per site, where each family and strand lies
    for joint, direction in sites:
        record = genome.records[joint.record]
        symbols = ((i, record.genes[i % len(record)]) for i in _repeats_at(record, genome.copies, joint))
        near.append({(each.family, each.strand * direction * in_one_direction): i for i, each in reversed([*symbols])})
    widened = {joint: joint for joint, _ in sites}
    common = set.intersection(*map(set, near)) if len(widened) > 1 else set()
    if not common:
        return 0, widened
    sizes = []
    for (joint, _), places in zip(sites, near, strict=True):
        record, found = genome.records[joint.record], [places[kind] for kind in common]
        sizes.append(sum(bases_of(record.genes[i % len(record)]) for i in found))
        widened[joint] = Joint(joint.record, min(joint.before, min(found) - 1), max(joint.after, max(found) + 1))
    return min(sizes), widened


def _repeats_at(record: Record, copies: Mapping[str, int], joint: Joint) -> Iterator[int]:
    """The copies of repeats in a joint, and then those that run on from it, nearest first."""
    yield from (i for i in joint.unmatched if copies[record.genes[i % len(record)].family] > 1)
    reach = min(_MOST_SYMBOLS, (len(record) - len(joint.unmatched)) // (2 if record.circular else 1))
    for start, step in ((joint.before, -1), (joint.after, 1)):
        room = 0  # for single-copy symbols
        for i in range(start, start + step * reach, step):
            if not (record.circular or 0 <= i < len(record)):
                break
            symbol = record.genes[i % len(record)]
            if copies[symbol.family] > 1:
                room = _INTERRUPTION
                yield i
            elif (room := room - (bases_of(symbol) or _INTERRUPTION)) <= 0:
                break
