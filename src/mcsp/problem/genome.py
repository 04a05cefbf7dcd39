"""Genomes as they were read: records of letters or of genes."""

import hashlib
import re
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import NamedTuple

from mcsp.errors import InputError
from mcsp.notes import Note

# Spreadsheets and word processors turn a minus into any of these.
MINUS_SIGNS = "-\u2010\u2011\u2012\u2013\u2014\u2015\u2212\ufe63\uff0d"
_SHORTEST_PROTEIN = 5


class Gene(NamedTuple):
    """One copy of a gene. Copies match by `family`; `start` and `end` count bases, 0-based and half-open."""

    family: str
    strand: int = 1
    name: str = ""
    locus_tag: str = ""
    start: int | None = None
    end: int | None = None
    variant: str = ""  # splits the family, but only if every copy being compared has one

    @property
    def sign(self) -> str:
        return "+" if self.strand > 0 else "-"


class GeneDetails(NamedTuple):
    """Further facts about a gene. They apply only while the gene has this `family` and `start`."""

    family: str = ""
    start: int | None = None
    kind: str = ""  # CDS, tRNA or rRNA
    named_by: str = ""  # what gave the family: "table", "symbol", or "product" for any other text; else empty
    product: str = ""  # the family that its product alone would give
    anticodon: str = ""  # of a tRNA; "fMet" for an initiator
    ids: tuple[str, ...] = ()  # besides its locus tag, what a table of families may call it
    fingerprint: int = 0  # CRC-32 of the translation that the file states
    translation: str = ""  # kept only for the unit proteins
    marks: tuple[str, ...] = ()  # Two genes without a name match if they share a mark.


def bases_of(gene: Gene) -> int:
    """The length of a gene or segment, or 0 if it has no position."""
    return (gene.end or 0) - (gene.start or 0)


def runs_of_n(letters: str) -> tuple[tuple[int, int], ...]:
    """The runs of N that are long enough to be the gaps of a scaffold."""
    if "N" not in letters and "n" not in letters:  # far quicker than the search
        return ()
    return tuple(run.span() for run in re.finditer("NNNNNNNNNN+", letters.upper()))


def signed_gene(token: str) -> Gene:
    """The gene written as `name`, `+name` or `-name`."""
    signs = "+" + MINUS_SIGNS
    name = token[1:] if token.startswith(tuple(signs)) else token
    if not name or name[0] in signs:
        raise InputError(f"'{token}' is not a gene: write one sign directly before the name, as in -cox1.")
    return Gene(name, -1 if token[0] in MINUS_SIGNS else 1, name)


@dataclass(frozen=True)
class Record:
    """A chromosome, contig or segment."""

    name: str
    symbols: str | tuple[Gene, ...]
    circular: bool = False
    bases: int | None = field(default=None, compare=False, repr=False)  # its length, if its genes have positions
    details: tuple[GeneDetails, ...] = field(default=(), compare=False, repr=False)  # per gene, or none
    # For genes and segments, its runs of N in bases; and for letters and segments, its genes, by their starts.
    gaps: tuple[tuple[int, int], ...] = field(default=(), compare=False, repr=False)
    annotation: tuple[Gene, ...] = field(default=(), compare=False, repr=False)
    untrimmed: str = field(default="", compare=False, repr=False)  # its letters in the file, if their ends overlap
    organism: str = field(default="", compare=False, repr=False)  # with its strain, if the file names it
    is_gene_order: bool = field(default=False, compare=False, repr=False)  # even though its genes have positions
    dna: str = field(default="", compare=False, repr=False)  # the letters of its genes or segments, if they are known
    digest: str = field(default="", compare=False, repr=False)  # in place of all its content, if that was not kept
    products: Mapping[str, str] = field(default_factory=dict, compare=False, repr=False)  # by the genes' symbols

    def __len__(self) -> int:
        return len(self.symbols)

    def __iter__(self) -> Iterator[str | Gene]:
        return iter(self.symbols)

    @property
    def genes(self) -> tuple[Gene, ...]:
        return () if isinstance(self.symbols, str) else self.symbols

    def stretch(self, start: int, end: int) -> str:
        """Its DNA from `start` to `end`, in capitals. On a circle, they may lie past the origin."""
        length = len(self.dna)
        return (self.dna[start:end] + self.dna[max(start - length, 0) : max(end - length, 0)]).upper()

    @cached_property
    def last_base(self) -> int:
        return max((gene.end or 0 for gene in self.genes), default=0)


def with_segments(record: Record, segments: Iterable[Gene]) -> Record:
    """A record of DNA as an order of these segments."""
    dna = str(record.symbols)
    return replace(record, symbols=tuple(segments), bases=len(dna), gaps=runs_of_n(dna), dna=dna)


@dataclass(frozen=True)
class Genome:
    """One or more records. `notes` are its reader's, and are repeated in every result."""

    name: str
    records: tuple[Record, ...]
    notes: tuple[Note, ...] = field(default=(), compare=False, repr=False)
    files: tuple[str, ...] = field(default=(), compare=False, repr=False)  # the files that it was read from

    def __len__(self) -> int:
        return sum(map(len, self.records))

    @property
    def has_genes(self) -> bool:
        return any(not isinstance(record.symbols, str) for record in self.records)

    @property
    def organism(self) -> str:
        return max((each for each in self.records if each.organism), key=len, default=Record("", "")).organism

    @cached_property
    def genes(self) -> tuple[Gene, ...]:
        return tuple(gene for record in self.records for gene in record.genes)

    @cached_property
    def records_by_name(self) -> dict[str, Record]:
        return {record.name: record for record in self.records}

    @cached_property
    def copies(self) -> Counter[str]:
        return Counter(gene.family for gene in self.genes)

    def with_genes(self, genes: Sequence[Gene]) -> "Genome":
        """The genome with these in place of its `genes`, one for one."""
        records, start = [], 0
        for record in self.records:
            records.append(replace(record, symbols=tuple(genes[start : start + len(record)])))
            start += len(record)
        return replace(self, records=tuple(records))

    def with_dna(self, texts: Iterable[str]) -> "Genome":
        """The genome with these as the `dna` of its records."""
        records = (replace(record, dna=dna) for record, dna in zip(self.records, texts, strict=False))
        return replace(self, records=tuple(records))

    def without_dna(self) -> "Genome":
        return self.with_dna([""] * len(self.records)) if any(record.dna for record in self.records) else self

    def checksum(self) -> str:
        """SHA-256 of what a partition depends on: the symbols and the topology, but no names."""
        digest = hashlib.sha256()
        for record in self.records:
            symbols = record.symbols
            text = (
                symbols
                if isinstance(symbols, str)
                else "\t".join(f"{g.strand:+}{g.family}{g.variant}" for g in symbols)
            )
            digest.update(text.encode())
            digest.update(b"\ncircular\n" if record.circular else b"\nlinear\n")
        return digest.hexdigest()

    def dna_checksum(self) -> str:
        """The checksum of its letters, whatever their case, and with T for U."""
        records = (replace(record, symbols=str(record.symbols).upper().replace("U", "T")) for record in self.records)
        return Genome("", tuple(records)).checksum()


def is_telling(protein: str) -> bool:
    """Whether the protein has too many known amino acids to equal another by chance."""
    return len(protein) - protein.count("X") >= _SHORTEST_PROTEIN


def with_details(record: Record) -> list[tuple[Gene, GeneDetails]]:
    """A record's genes, each with its details. A gene that a program has renamed since it was read has none."""
    # Details are not looked up by index, as a program may have filtered or reordered the genes.
    details, none = {(each.family, each.start): each for each in record.details}, GeneDetails()
    return [(gene, details.get((gene.family, gene.start), none)) for gene in record.genes]


def shared_families(genomes: Iterable[Genome]) -> set[str]:
    return set.intersection(*(set(genome.copies) for genome in genomes))


def genome_label(index: int) -> str:
    """a, b, c, …, and numbers past z."""
    return chr(ord("a") + index) if index < 26 else str(index + 1)


def distinct_names(names: Iterable[str]) -> list[str]:
    """The names, with _2, _3, … added to those that repeat an earlier one."""
    given = list(names)
    taken = set(given)
    copies: dict[str, int] = {}
    for i, name in enumerate(given):
        if name not in copies:
            copies[name] = 1
            continue
        while given[i] in taken:
            copies[name] += 1
            given[i] = f"{name}_{copies[name]}"
        taken.add(given[i])
    return given
