"""A circle that is one segment may be cut anywhere, so it is cut at the first genome's origin, as readers expect."""

from collections.abc import Sequence
from dataclasses import replace

from mcsp.problem.genome import Gene, Genome, Record, bases_of
from mcsp.problem.instance import COMPLEMENT

_WORD, _REACH = 24, 2000  # in bases: the k-mer at the origin, and how far from its expected place it is sought
_OTHER_STRAND = str.maketrans(COMPLEMENT)


def from_first_origin(genomes: list[Genome], dna: Sequence[Genome]) -> list[Genome]:
    """The orders, with each one-segment circle cut at the image of the origin of its family's first copy."""
    parts = {each.family for genome in genomes for own in genome.records for each in own.genes if not _is_one(own)}
    firsts: dict[str, tuple[Gene, str]] = {}
    moved = []
    for genome, given in zip(genomes, dna, strict=True):
        records = list(genome.records)
        for number, (record, letters) in enumerate(zip(genome.records, given.records, strict=True)):
            if record.genes and (segment := record.genes[0]).family not in parts:
                first, word = firsts.setdefault(segment.family, (segment, str(letters.symbols[:_WORD])))
                start = 0 if first is segment else _image_of_origin(first, word, segment, str(letters.symbols))
                records[number] = replace(record, symbols=(segment._replace(start=start, end=start + len(letters)),))
        moved.append(replace(genome, records=tuple(records)))
    return moved


def _is_one(record: Record) -> bool:
    return record.circular and bases_of(record.genes[0]) == record.bases


def _image_of_origin(first: Gene, word: str, segment: Gene, letters: str) -> int:
    """Where `first`'s origin maps to in `segment`: by scaling, unless the k-mer `word` occurs once near there."""
    length, step = len(letters), first.strand * segment.strand
    expected = ((segment.start or 0) - step * (first.start or 0) * length // bases_of(first)) % length
    word = word.upper() if step > 0 else word.upper().translate(_OTHER_STRAND)[::-1]
    reach = min(_REACH, length // 2)
    near = (letters[expected:] + letters[:expected]).upper()
    near = near[-reach:] + near[:reach]
    return (expected - reach + near.find(word) + _WORD * (step < 0)) % length if near.count(word) == 1 else expected
