"""The notes that follow from a result itself."""

import re
from collections import Counter
from collections.abc import Iterator

from mcsp.events.backbone import Backbone
from mcsp.events.finding import MOST_BREAKPOINTS
from mcsp.events.kinds import REPLACEMENT
from mcsp.notes import BACKGROUND, Note, counted, some_of
from mcsp.problem.content import matched_bases, total_bases
from mcsp.problem.genome import bases_of
from mcsp.problem.instance import is_dna
from mcsp.problem.joints import known_bases
from mcsp.problem.orders import Orders
from mcsp.problem.positions import length_in_bases
from mcsp.results.result import Result

USE_SEGMENTS = Note(
    "use_segments",
    "This looks like real DNA. Letters must match exactly, so every mutation cuts a block. Use --unit segments.",
)
USUAL_IN_COLLECTIONS = ("nothing_in_common", "little_shared", "few_by_protein", *BACKGROUND)
_ASSEMBLY_GAP = re.compile("N{50,}")
_MANY_BLOCKS, _SHORT_BLOCK, _BEYOND_CHANCE = 100, 500, 50
_LITTLE_SHARED = _MOST = 0.5
_SEVERAL, _ALIKE = 3, 0.8
_NEARLY_ALL = 0.95


def remarks_on_unrelated(orders: Orders) -> tuple[Note, ...]:
    """The notes on the symbols of unrelated genomes, and advice to use segments if they look like real DNA."""
    return (*orders.notes, USE_SEGMENTS) if all(map(is_dna, orders.genomes)) else orders.notes


def remarks_on(result: Result) -> Iterator[Note]:
    if result.size == 0:
        yield Note("nothing_in_common", _why_no_blocks(result))
    yield from result.orders.notes
    if not result.unit.has_orders:
        yield from _on_letters(result)
    elif result.has_partition:
        if result.unit.in_bases:
            yield from _on_shared_dna(result)
        for pair in result.pairs or [result]:
            if pair.backbone:
                yield from _on_events(pair, pair.backbone)
            if pair is not result and not pair.optimal:
                yield Note(
                    "unproven_pair",
                    f"Time ran out for '{pair.genomes[1].name}', so it may have fewer events than are listed. Compare "
                    "it with the first genome alone.",
                )


def _why_no_blocks(result: Result) -> str:
    among = "" if len(result.genomes) == 2 else " to all of them"
    start = f"The genomes have nothing in common{among}, so there are no blocks"
    if not any(pair.backbone for pair in result.pairs):
        return f"{start} and no rearrangements to count."
    strangers = [f"'{pair.genomes[1].name}'" for pair in result.pairs if not pair.backbone]
    advice = f" These share nothing with the first, so leave them out: {some_of(strangers, 5)}." if strangers else ""
    return f"{start}. The events come from comparing each genome with the first.{advice}"


def _on_letters(result: Result) -> Iterator[Note]:
    for record in (record for genome in result.genomes for record in genome.records):
        if gap := _ASSEMBLY_GAP.search(str(record.symbols)):
            run = f"'{record.name}' has a run of {len(gap[0])} N from position {gap.start() + 1}"
            yield Note(
                "run_of_n",
                f"{run}, probably an assembly gap. Each N was matched like any other letter. "
                "To ignore gaps, use --unit segments.",
            )
    count, shared = len(result.blocks), result.shared or 0
    if count >= _MANY_BLOCKS and shared < _SHORT_BLOCK * count and all(map(is_dna, result.genomes)):
        # A string and its shuffle are the classical problem, for which letters are the right unit.
        is_shuffle = max(map(len, result.genomes)) == shared
        if not is_shuffle or max(block.length for block in result.blocks) >= _BEYOND_CHANCE:
            yield USE_SEGMENTS


def _on_shared_dna(result: Result) -> Iterator[Note]:
    matched = matched_bases(result.genomes, result.members)
    share = max(bases / total_bases(genome) for bases, genome in zip(matched, result.genomes, strict=True))
    if max(share, result.containment or 0) < _LITTLE_SHARED:
        little = f"Little is shared: at most {share:.0%} of any genome was matched. "
        remedy = (
            "DNA needs about 80% identity to match. For more distant genomes, annotate them and use --unit proteins."
        )
        yield Note("little_shared", little + remedy if result.blocks else remedy)


def _on_events(pair: Result, backbone: Backbone) -> Iterator[Note]:
    """The notes on a pair's events. Genomes are named in canonical order, so swapping them changes no note."""
    step = -1 if backbone.first else 1
    names = " and ".join(f"'{genome.name}'" for genome in pair.genomes[::step])
    if pair.has_too_many_events:
        remark = f"{names} have {backbone.breakpoints:,} breakpoints. Above {MOST_BREAKPOINTS:,}, events are counted"
        yield Note("events_left_out", f"{remark} but not listed. For a list, compare fewer chromosomes at a time.")
    if pair.unit.in_bases:
        yield from _on_record_ends(pair, backbone)
        yield from list(_on_multimers(pair)) or _on_genome_twice(pair)
    yield from _on_scaffolds(pair, backbone)
    for event in (event for event in pair.events if event.is_isomer):
        places = [(event.start_a, event.end_a, event.record_a), (event.start_b, event.end_b, event.record_b)]
        one, other = (f"from {start:,} to {end:,} in '{record}'" for start, end, record in places[::step])
        yield Note(
            "isomer",
            f"The inversion {one} ({other}) lies between inverted repeats of {event.repeat:,} bases. Such a "
            "region flips back and forth, as in plastids, so this may be only an isomer of the same molecule. It is "
            "counted: look for other evidence before you report it.",
        )
    if count := count_diverged(pair):
        yield Note(
            "diverged_stretches",
            f"At {count:,} places, {names} have different DNA of about equal length. Each place counts as a "
            "replacement, but its DNA may be only too diverged to match.",
        )


def count_diverged(pair: Result) -> int:
    """The number of replacements of about equal length, which may be homologues that have diverged. 0 if too few."""
    count = 0
    for each in pair.differences if pair.unit.in_bases else ():
        if each.kind is REPLACEMENT and not each.is_matched:
            sides = zip(pair.genomes, each.joints, strict=True)
            lengths = [known_bases(genome, joint) for genome, joint in sides if joint]
            count += min(lengths) >= _ALIKE * max(lengths)
    return count if count >= _SEVERAL else 0


def _on_multimers(pair: Result) -> Iterator[Note]:
    """Warn of a circle that is several copies of another. Cells make such dimers, and so do assemblers."""
    for numbers in sorted({tuple(place.record for place in block.places) for block in pair.blocks}):
        records = (genome.records[number] for genome, number in zip(pair.genomes, numbers, strict=True))
        one, many = sorted(records, key=length_in_bases)
        times = round(length_in_bases(many) / length_in_bases(one))
        if times > 1 and one.circular and many.circular:
            single, multiple = (Counter(each.family for each in record.genes) for record in (one, many))
            alike = sum(bases_of(each) for each in many.genes if multiple[each.family] == times * single[each.family])
            if alike >= _NEARLY_ALL * max(length_in_bases(many), times * length_in_bases(one)):
                yield Note(
                    "multimer",
                    f"The circle '{many.name}' is {'a dimer' if times == 2 else f'{times} copies'} of '{one.name}'. "
                    "That counts as an indel, but assemblers often write a small circle more than once. Check it "
                    "with long reads.",
                )


def _on_genome_twice(pair: Result) -> Iterator[Note]:
    """Warn if one genome is mostly two copies of most of the other."""
    for one, other in (pair.genomes, pair.genomes[::-1]):
        doubled = sum(bases_of(each) for each in one.genes if other.copies[each.family] >= 2 * one.copies[each.family])
        if doubled > _MOST * max(total_bases(one), total_bases(other) / 2):
            yield Note(
                "genome_twice",
                f"'{other.name}' has {doubled / total_bases(one):.0%} of '{one.name}' twice or more, as a diploid "
                "assembly does. The events may then be a mixture of both haplotypes' events. "
                "Compare one haplotype at a time: put its records in a file of their own, or name them with --pick.",
            )


def _on_scaffolds(pair: Result, backbone: Backbone) -> Iterator[Note]:
    """Warn of runs of N across which a scaffold joins other contigs than the other genome would."""
    for g in (backbone.first, 1 - backbone.first):
        joined = backbone.partners[1 - g].keys() | {end for side, end in backbone.guesses if side != g}
        if gaps := {backbone.joints[g][end] for side, end in backbone.guesses if side == g and end in joined}:
            yield Note(
                "scaffold_joins",
                f"Across {counted(len(gaps), 'run')} of N, '{pair.genomes[g].name}' joins its contigs in another order "
                f"or direction than '{pair.genomes[1 - g].name}' has them. That is not counted, since the scaffolder "
                "may have guessed wrongly. Check these gaps with long reads.",
            )


def _on_record_ends(pair: Result, backbone: Backbone) -> Iterator[Note]:
    """Warn where one genome joins ends that the other leaves open: those of two contigs, or of one circle."""
    counts = [len({joint.record for joint in joints.values()}) for joints in backbone.joints]
    may_be_circles = is_draft = False
    for g in (backbone.first, 1 - backbone.first):
        genome, joined = pair.genomes[g], backbone.joined_records(g)
        of_two_records = sum(one != other for one, other in joined)
        may_be_circles |= of_two_records < len(joined)
        start = f"'{genome.name}' has {len(genome.records):,} separate sequences"
        if of_two_records and not backbone.are_whole:
            is_draft = True
            yield Note(
                "draft",
                f"{start}, and '{pair.genomes[1 - g].name}' joins them end to end in "
                f"{counted(of_two_records, 'place')}. If they are contigs, rearrangements at their ends are not seen, "
                "and the blocks and DCJ distances come out too high. If they are whole chromosomes, give "
                "--whole-chromosomes to count each join as a fusion or fission.",
            )
        elif pair.options.topology == "circular" and counts[g] > counts[1 - g] + 1:
            remark = "If they are contigs, every count is too high: leave out --topology circular."
            yield Note("draft", f"{start}, and each was taken for a circle. {remark}")
    if may_be_circles and not is_draft and pair.options.topology == "auto":
        yield Note("may_be_circles", "These look like circular sequences. If they all are, give --topology circular.")
