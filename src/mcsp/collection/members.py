"""The genomes of a collection, known by their content: genomes that are equal are compared once for all."""

import hashlib
import json
from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

from mcsp.errors import InputError, SettingError, TooLargeError
from mcsp.homology.genes import matching_content
from mcsp.notes import Note
from mcsp.problem.genome import Genome, bases_of
from mcsp.units.unit import Unit

MAX_GENOMES, MAX_SCREENED = 3000, 60_000
KEY_LENGTH = 16
# The names under which a pair is solved. Messages keep them until the pair's own names are put in.
STAND_INS = ("{first}", "{second}")


class Member(NamedTuple):
    """What the outputs need to know of a genome."""

    name: str
    key: str
    notes: tuple[Note, ...]
    files: tuple[str, ...]
    length: int  # in bases where they are known, else in genes


def require_few_enough(count: int, screen: bool) -> None:
    if count > MAX_SCREENED:
        raise TooLargeError(f"The collection has {count:,} genomes; the limit is {MAX_SCREENED:,}. Split it.")
    if count > MAX_GENOMES and not screen:
        raise TooLargeError(
            f"The collection has {count:,} genomes; the limit for all against all is {MAX_GENOMES:,}. With --screen "
            f"(screen: true in a config), only similar pairs are compared, and the limit is {MAX_SCREENED:,}."
        )


def members_of(genomes: Sequence[Genome], unit: Unit, screen: bool) -> list[Member]:
    """One member per genome. Raises InputError if there are too few or too many, or if they cannot be screened."""
    if len(genomes) < 2:
        raise InputError(f"A collection needs two or more genomes, but the input holds {len(genomes)}.")
    if screen and not unit.has_orders:
        raise SettingError("The screen does not work on letters. For DNA, use --unit segments.")
    require_few_enough(len(genomes), screen)
    return [Member(each.name, content_key(each), each.notes, each.files, _length(each)) for each in genomes]


def stored_members(rows: Iterable[Sequence[Any]]) -> list[Member]:
    return [Member(name, key, tuple(map(Note._make, notes)), tuple(files), n) for name, key, notes, files, n in rows]


def _length(genome: Genome) -> int:
    return sum(record.bases or len(record) for record in genome.records)


def content_key(genome: Genome) -> str:
    """A digest of all that a comparison depends on. Ids and the genome's names are not in it."""
    if not genome.has_genes:
        return genome.checksum()[:KEY_LENGTH]
    digest = hashlib.sha256()
    for record in genome.records:
        # Events depend on lengths, and on where the genes lie only beside a run of N.
        places = [(bases_of(gene), record.gaps and gene.start) for gene in record.genes]
        digest.update(
            json.dumps([matching_content(record), record.circular, record.bases, record.gaps, places]).encode()
        )
    return digest.hexdigest()[:KEY_LENGTH]


def renamed(genome: Genome, stand_in: str) -> Genome:
    """The genome without its own names and notes, so that what is said of it holds for all that equal it."""
    if len(genome.records) == 1:
        return Genome(stand_in, (replace(genome.records[0], name=stand_in),))
    records = (replace(record, name=f"{stand_in}, record {number}") for number, record in enumerate(genome.records, 1))
    return Genome(stand_in, tuple(records))


def notes_for(notes: Sequence[Note], a: Member, b: Member) -> list[Note]:
    """The readers' notes on two genomes, and then the stored notes with the genomes' names put in."""
    first, second = (a, b) if a.key <= b.key else (b, a)
    named = []
    for code, text in notes:
        parts = (part.replace(STAND_INS[1], second.name) for part in text.split(STAND_INS[0]))
        named.append(Note(code, first.name.join(parts)))
    return [*dict.fromkeys(a.notes + b.notes), *named]
