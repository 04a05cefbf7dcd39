"""Inputs for the tests of the readers."""

import mcsp
from helpers import FIXTURES
from mcsp.formats.decoding import decode
from mcsp.formats.reading import read_entries
from mcsp.units import unit_of

CASES = FIXTURES / "cases"
DNA = "ACGGT" * 40


def gff(*rows, sequence=DNA):
    """A row is 'type start end strand phase attributes', on the record c."""
    lines = ["##gff-version 3"]
    for row in rows:
        kind, start, end, strand, phase, attributes = row.split(" ", 5)
        lines.append("\t".join(["c", "test", kind, start, end, ".", strand, phase, attributes]))
    return "\n".join(lines) + (f"\n##FASTA\n>c\n{sequence}\n" if sequence else "\n")


def read(text, unit="genes"):
    return read_entries(decode("x", text.encode()), unit_of(unit))[1]


def solve(folder, files, unit="genes", **options):
    genomes = mcsp.read(*(CASES / folder / file for file in files.split()), unit=unit)
    return mcsp.solve(*genomes, unit=unit, unrelated="match", **options)


def codes(result):
    return [note.code for note in result.notes]
