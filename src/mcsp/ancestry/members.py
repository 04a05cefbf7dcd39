"""The genomes of a history. Most are held only in outline, and are read again when their pair is due."""

import hashlib
import statistics
from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property
from pathlib import Path

import numpy as np

from mcsp.errors import InputError, SettingError, TooLargeError
from mcsp.formats.decoding import without_warnings
from mcsp.formats.file_lists import fewest_genomes
from mcsp.formats.reading import Keep, read_genomes
from mcsp.options import Options
from mcsp.problem.genome import Genome, Record, distinct_names, runs_of_n
from mcsp.problem.instance import mixing_error, with_topology
from mcsp.problem.joints import Joint, has_gap
from mcsp.units import unit_of

MAX_GENOMES = 5000
_DIGITS = 16
_USUAL_LENGTH = 0.2  # A reference differs from the median length by at most this share.
_STRANGER = 0.05  # of the words that two relatives share; DNA of about 83% identity keeps as many
_MOST_SAMPLED = 50_000_000  # bases


class Member:
    """`genome` is as it was read, whole or in outline. `records` are its outlines, with the chosen topology."""

    def __init__(self, genome: Genome, options: Options) -> None:
        self.genome, self.name = genome, genome.name
        self.records = with_topology(replace(genome, records=tuple(map(_outline, genome.records))), options).records
        self.length = sum(each.bases or 0 for each in self.records)
        self.contigs = sum(1 + len(each.gaps) for each in self.records)

    @cached_property
    def key(self) -> str:
        """A digest of all that its pair depends on."""
        return _digest([(each.digest, each.circular) for each in self.records])

    @cached_property
    def checksum(self) -> str:
        """A digest of its letters or genes alone."""
        return _digest([each.digest[:_DIGITS] for each in self.records])


def _digest(content: object) -> str:
    return hashlib.sha256((content if isinstance(content, str) else repr(content)).encode()).hexdigest()[:_DIGITS]


def _outline(record: Record) -> Record:
    """The record without its content. Its `bases` and `gaps` count letters, or else genes."""
    if record.digest:
        return record
    if isinstance(record.symbols, str):
        own, gaps = _digest(record.symbols.upper()), runs_of_n(record.symbols)
    else:
        own, alone = _digest([(gene.family, gene.strand) for gene in record.genes]), Genome("", (record,))
        after_gaps = range(not record.circular, len(record) * bool(record.gaps))
        gaps = tuple((i, i) for i in after_gaps if has_gap(alone, Joint(0, i - 1, i)))
    rest = _digest((record.genes, record.details, record.annotation, record.bases, record.gaps))
    return Record(record.name, record.symbols[:0], record.circular, len(record), gaps=gaps, digest=own + rest)


def _in_outline(entry: Genome) -> Genome:
    """An entry of a file, in outline if it is worth reading again. A gene order is small, and a pipe is read once."""
    is_gene_order = entry.has_genes and not any(record.details for record in entry.records)
    if is_gene_order or not all(Path(file).is_file() for file in entry.files):
        return entry
    return replace(entry, records=tuple(map(_outline, entry.records)))


def how_to_keep(files: Sequence[str], families: str | None) -> Keep | None:
    """What `read_genomes` is to keep of these files. Raises TooLargeError if they are too many."""
    _require_few_enough(fewest_genomes(files))
    return _in_outline if len(files) > 1 and not families else None


def _require_few_enough(count: int) -> None:
    if count > MAX_GENOMES:
        raise TooLargeError(
            f"The history has {count:,} genomes; the limit is {MAX_GENOMES:,}. Take one clade at a time, or only one "
            "of each group of near-identical genomes."
        )


def whole(genome: Genome, options: Options, format: str | None) -> Genome:
    """The genome with its content. Raises SettingError if its files have changed since they were first read."""
    if not genome.records[0].digest:
        return genome
    with without_warnings():
        entries = read_genomes(genome.files, unit_of(options.unit), options, format)
    records = tuple(record for entry in entries for record in entry.records if record.name in genome.records_by_name)
    if [_outline(each).digest for each in records] != [each.digest for each in genome.records]:
        raise SettingError(f"{genome.files[0]}: the file has changed during the run. Run again.")
    return replace(genome, records=records)


def members_of(genomes: Sequence[Genome], options: Options) -> tuple[list[Member], Options]:
    """The members by name, and the options of their pairs. Raises InputError if they cannot have a history."""
    if len(genomes) < 2:
        raise InputError(f"A history needs two or more genomes, but the input holds {len(genomes)}.")
    _require_few_enough(len(genomes))
    if other := next((each for each in genomes if each.has_genes != genomes[0].has_genes), None):
        raise mixing_error(genomes[0], other)
    unit = unit_of(options.unit, genomes)
    options = replace(options, unit=unit.name if unit.has_orders else "segments", unrelated="match")
    members = []
    for genome, name in zip(genomes, distinct_names(genome.name for genome in genomes), strict=True):
        if not (records := tuple(record for record in genome.records if len(record) or record.digest)):
            raise InputError(f"Genome '{name}' is empty. Give it a sequence or leave it out.")
        members.append(Member(replace(genome, name=name, records=records), options))
    return sorted(members, key=lambda member: member.name), options


def usual_reference(members: Sequence[Member], options: Options, format: str | None) -> Member:
    """Of the genomes of about the median length, that with the fewest contigs; then the longest; then the first.

    It is passed over if it is a stranger to the next two, since all others would then be left out.
    """
    median = statistics.median_low(member.length for member in members)
    ranked = sorted(
        members, key=lambda each: (abs(each.length - median) > _USUAL_LENGTH * median, each.contigs, -each.length)
    )[:3]
    if len(ranked) < 3 or max(each.length for each in ranked) > _MOST_SAMPLED:
        return ranked[0]
    first, second, third = (unit_of(options.unit).sample(whole(each.genome, options, format)).words for each in ranked)
    shared = len(np.intersect1d(first, np.append(second, third)))
    return ranked[shared < _STRANGER * len(np.intersect1d(second, third))]
