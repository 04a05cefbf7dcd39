"""The steps from genomes of DNA to orders of segments."""

import itertools
import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from operator import attrgetter

import numpy as np

from mcsp.errors import InputError
from mcsp.homology.segments.chains import Chains, merge_chains
from mcsp.homology.segments.cuts import Records
from mcsp.homology.segments.families import Segments, find_families, private_segments
from mcsp.homology.segments.gaps import without_what_gaps_hide
from mcsp.homology.segments.identity import measure_identities
from mcsp.homology.segments.indexes import Index, index_of
from mcsp.homology.segments.matching import Matcher
from mcsp.homology.segments.origins import from_first_origin
from mcsp.homology.segments.text import UNKNOWN, Text, form_of_segments
from mcsp.notes import Note
from mcsp.options import Options
from mcsp.problem.canonical import form_of
from mcsp.problem.genome import Gene, Genome, with_segments
from mcsp.problem.orders import Orders
from mcsp.runtime.arrays import Doubles
from mcsp.runtime.clock import stage
from mcsp.runtime.compiled import need

Identities = dict[tuple[int, int | None], float]  # of a genome's shared segments, by their records and starts
_SMALL = 1_000_000  # Up to so many bases, there is time to match every copy of a repeat with every other.
_REPEATS_SKIPPED = Note(
    "repeats_skipped",
    "Some tandem repeats, or repeats of very many copies, were not searched. They count as shared only where the DNA "
    "beside them is, so the shared part may be underestimated.",
)


def find_segments(genomes: Sequence[Genome], options: Options, find_lone_copies: Callable[..., tuple]) -> Orders:
    """The orders of segments of these genomes of DNA, which must have their final names and topology.

    The caller gives `find_lone_copies`, which needs a partition. Raises InputError if a genome is not DNA or too short.
    """
    need("segments", "greedy")  # Together, so that they compile side by side.
    with stage("encoding the DNA", 0.1):
        indexes = [index_of(genome, options.min_segment, options.strand != "forward") for genome in genomes]
    form = form_of([index.text.key for index in indexes], [index.text.turns for index in indexes])
    order = [g for g, _ in form]
    in_form = [genomes[g] for g in order], [indexes[g] for g in order]
    found, identities, notes = _segment_orders(*in_form, options)
    in_order = tuple(enumerate(turns for _, turns in form))
    lone = find_lone_copies(found, form_of_segments(in_order, found), options)
    if len(found) == 2 and (known := without_what_gaps_hide(found, lone)) != found:
        found, lone = known, find_lone_copies(known, form_of_segments(in_order, known), options)
    places = [order.index(g) for g in range(len(genomes))]
    given = _renumbered(from_first_origin([found[place] for place in places], genomes))
    return Orders(
        genomes=given,
        notes=(*notes, *_on_overlaps(*in_form, options.min_segment)),
        checksums=tuple(index.checksum for index in indexes),
        lone=tuple(lone[place] for place in places),
        form=form_of_segments(form, given),
        identities=tuple(_in_order(identities[place], found[place]) for place in places),
    )


def _in_order(identities: Identities, genome: Genome) -> tuple[float | None, ...]:
    records = enumerate(genome.records)
    return tuple(identities.get((number, each.start)) for number, record in records for each in record.genes)


def _on_overlaps(genomes: Sequence[Genome], indexes: list[Index], least: int) -> Iterator[Note]:
    """Warn of a circle's overlapping ends. They are kept, since they may be a real repeat."""
    for genome, index in zip(genomes, indexes, strict=True):
        for record, overlap in zip(genome.records, index.overlaps, strict=True):
            if overlap >= least:
                yield Note(
                    "ends_overlap",
                    f"The circle '{record.name}' ends with a copy of its first {overlap:,} bases, which counts as a "
                    "duplication. If it is only the assembler's overlap, trim that end.",
                )


@stage("cutting into segments", 0.7)
def _segment_orders(
    genomes: list[Genome], indexes: list[Index], options: Options
) -> tuple[list[Genome], list[Identities], tuple[Note, ...]]:
    least, texts = options.min_segment, [index.text for index in indexes]
    shifts = list(itertools.accumulate((len(text.codes) for text in texts), initial=0))
    records = _join_records(texts, shifts)
    is_small = max(len(text.codes) for text in texts) <= _SMALL
    for match in [Matcher.every_copy] * is_small + [Matcher.single_copies_first]:
        parts, skipped = _chain_pairs(indexes, shifts, options, match)
        segments, is_shredded = find_families(records, merge_chains(parts), least) if parts else (None, False)
        if not is_shredded:
            break
    firsts = list(itertools.accumulate((len(text.start) for text in texts), initial=0))
    if segments is None or not np.diff(np.searchsorted(segments.record, firsts)).all():
        segments = private_segments(np.arange(len(records.start)), records.start, records.end)
        skipped |= bool(parts)
    notes = (_REPEATS_SKIPPED,) if skipped and not segments.shared.all() else ()
    codes = {shift: text.codes for shift, text in zip(shifts, texts, strict=False)}
    identities = measure_identities(segments, records, parts, codes)
    return *_as_genomes(genomes, texts, shifts, segments, identities, least), notes


def _chain_pairs(
    indexes: list[Index], shifts: list[int], options: Options, match: Callable[[Matcher], Chains | None]
) -> tuple[list[tuple[Chains, tuple[int, int]]], bool]:
    """The chains of each pair of genomes that has some, with its offsets; and whether repeats were skipped."""
    parts, skipped = [], False
    for g, h in itertools.combinations(range(len(indexes)), 2):
        matcher = Matcher(indexes[g], indexes[h], options)
        if (chains := match(matcher)) is not None:
            parts.append((chains, (shifts[g], shifts[h])))
        skipped |= matcher.skipped
    return parts, skipped


def _join_records(texts: list[Text], shifts: list[int]) -> Records:
    start, end, border = (
        np.concatenate([getattr(text, column) + shift for text, shift in zip(texts, shifts, strict=False)])
        for column in ("start", "end", "border")
    )
    return Records(start, end, np.concatenate([text.circular for text in texts]), border)


def _as_genomes(
    genomes: list[Genome], texts: list[Text], shifts: list[int], found: Segments, identities: Doubles, least: int
) -> tuple[list[Genome], list[Identities]]:
    """The genomes as segments in the input's coordinates, and identities. Private ones need `least` known bases.

    A segment's `variant` is its subfamily, until it is renumbered.
    """
    homes = [
        (g, turn, start)
        for g, text in enumerate(texts)
        for turn, start in zip(text.turns, text.start.tolist(), strict=False)
    ]
    segments: list[list[list[Gene]]] = [[[] for _ in genome.records] for genome in genomes]
    measured: list[Identities] = [{} for _ in genomes]
    columns = (column.tolist() for column in (*found, identities))
    for record, start, end, family, strand, shared, subfamily, identity in zip(*columns, strict=True):
        g, (number, step, first), origin = homes[record]
        codes = texts[g].codes[origin : origin + len(genomes[g].records[number])]
        length, start = end - start, (start - shifts[g] - origin) % len(codes)
        end = start + length
        parts = (codes[start:end], codes[: max(end - len(codes), 0)])
        if shared or sum(np.count_nonzero(part < UNKNOWN) for part in parts) >= least:
            start = (first + step * (start if step > 0 else end - 1)) % len(codes)
            segments[g][number].append(Gene(str(family), strand * step, "", "", start, start + length, str(subfamily)))
            if shared and not math.isnan(identity):
                measured[g][number, start] = round(identity, 4)
    for genome, own in zip(genomes, segments, strict=True):
        if not any(own):
            raise InputError(
                f"'{genome.name}' has no stretch of DNA with {least:,} known bases, which a segment "
                "needs. Lower --min-segment, or compare short strings with --unit letters."
            )
    return [
        Genome(
            genome.name,
            tuple(
                with_segments(record, sorted(symbols, key=attrgetter("start")))
                for record, symbols in zip(genome.records, own, strict=True)
            ),
        )
        for genome, own in zip(genomes, segments, strict=True)
    ], measured


def _renumbered(genomes: list[Genome]) -> tuple[Genome, ...]:
    """Renumber the families from 1 in order of appearance, with the first copy of each on the forward strand."""
    families: dict[str, tuple[str, int]] = {}

    def renumber(segment: Gene) -> Gene:
        number, strand = families.setdefault(segment.family, (str(len(families) + 1), segment.strand))
        return Gene(number, strand * segment.strand, "", "", segment.start, segment.end)

    return tuple(
        Genome(genome.name, tuple(replace(each, symbols=tuple(map(renumber, each.genes))) for each in genome.records))
        for genome in genomes
    )
