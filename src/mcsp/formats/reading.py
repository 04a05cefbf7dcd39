"""From the files that a user names to genomes."""

import logging
import re
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from mcsp.errors import InputError, suggest
from mcsp.formats import benchmark, fasta, fastq, gene_orders, gff3, insdc
from mcsp.formats.decoding import Source, display_name, read_source
from mcsp.formats.families import apply_families
from mcsp.formats.format import Format
from mcsp.formats.sniffing import looks_like_a_gene_per_line, sniff
from mcsp.notes import Note, first_few
from mcsp.options import Options
from mcsp.problem.genome import Genome, distinct_names
from mcsp.units import unit_of
from mcsp.units.unit import Unit

READERS: dict[str, Format] = {
    "fasta": fasta.FASTA,
    "fastq": fastq.FASTQ,
    "genbank": insdc.GENBANK,
    "embl": insdc.EMBL,
    "gff3": gff3.GFF3,
    "unimog": gene_orders.UNIMOG,
    "grimm": gene_orders.GRIMM,
    "crex": gene_orders.CREX,
    "benchmark": benchmark.BENCHMARK,
}
_GENE_PER_LINE = "If these lines are the names of genes, use --format unimog, or end each gene order with |."


def read_genomes(
    paths: Sequence[str | Path], options: Options, format: str | None = None, pick: Sequence[str] = ()
) -> list[Genome]:
    """The entries of one file, or one genome per file. An entry of a gene-order file is always a genome.

    Raises InputError if a file cannot be read, or if an entry in `pick` is not found.
    """
    if format not in (None, *READERS):
        raise InputError(f"'{format}' is not a format. {suggest(str(format), READERS)}")
    unit = unit_of(options.unit)
    files = [(path, *read_entries(read_source(path, options.max_input_mb), unit, format)) for path in paths]
    where = ", ".join(map(display_name, paths))
    everything = [entry for _, _, entries in files for entry in entries]
    picked = [_find(name, everything, where) for name in pick]
    if len(files) == 1:
        genomes = picked or everything
        stems = [_stem(paths[0]) if len(genomes) == 1 else genome.name for genome in genomes]
    else:
        genomes, stems = [], []
        for path, kind, entries in files:
            of_file = _genomes_of_file(path, kind, entries, {entry.name for entry in picked})
            genomes += of_file
            stems += [_stem(path) if len(of_file) == 1 else genome.name for genome in of_file]
        names = [genome.name for genome in genomes]
        names = distinct_names(names if len(set(names)) == len(names) else stems)
        genomes = [replace(genome, name=name) for genome, name in zip(genomes, names, strict=True)]
    return apply_families(genomes, options.families, stems, options.max_input_mb)


def read_comparison(
    paths: Sequence[str | Path], options: Options, format: str | None = None, pick: Sequence[str] = ()
) -> list[Genome]:
    """As `read_genomes`, but one genome alone is refused."""
    genomes = read_genomes(paths, options, format, pick)
    if len(genomes) < 2:
        raise InputError(
            f"{display_name(paths[0])}: this gives one genome, '{genomes[0].name}', and a comparison needs two or "
            "more. Give one file per genome, or one file with an entry for each."
        )
    return genomes


def read_entries(source: Source, unit: Unit, format: str | None = None) -> tuple[str, list[Genome]]:
    """A file's format and its entries, each with a name of its own. Empty entries are left out with a warning."""
    kind = format or sniff(source, READERS)
    reader = READERS[kind]
    if format is None and kind == "fasta" and looks_like_a_gene_per_line(source):
        entries = _read_doubtful_fasta(source, unit)
    elif unit.reads_genes and not reader.has_genes:
        raise source.error(
            f"a {kind} file has no genes. Give GenBank, EMBL, GFF3 or a gene order, "
            "or compare the sequences with --unit segments or --unit letters."
        )
    elif unit.needs_letters and not reader.has_letters:
        raise source.error(f"a gene order has no sequence in which to find {unit.name}. Use --unit genes.")
    else:
        entries = reader.read(source, unit)
    names = distinct_names(entry.name or f"unnamed{number}" for number, entry in enumerate(entries, 1))
    entries = [_renamed(entry, name, reader) for entry, name in zip(entries, names, strict=True)]
    lack = "CDS, tRNA or rRNA" if unit.reads_genes and not reader.is_gene_order else "content"
    filled = [entry for entry in entries if len(entry)]
    empty = [entry for entry in entries if not len(entry)]
    notes = [note for entry in empty for note in entry.notes]
    if not filled:
        cause = notes[0].text if notes else "Check the file, --format and --unit."
        raise source.error(f"read as {kind}, it has no entry with {lack}. {cause}")
    if empty:
        listed = ", ".join(entry.name for entry in empty[:10])
        more = f" and {len(empty) - 10:,} more" if len(empty) > 10 else ""
        source.log(logging.WARNING, f"left out for having no {lack}: {listed}{more}.")
        filled[0] = replace(filled[0], notes=first_few([*filled[0].notes, *notes]))
    return kind, filled


def _read_doubtful_fasta(source: Source, unit: Unit) -> list[Genome]:
    """Entries that may be gene orders with a name on each line. They are read as letters, but not silently."""
    if unit.reads_genes:
        raise source.error(f"read as fasta, it has no genes. {_GENE_PER_LINE}")
    try:
        entries = fasta.FASTA.read(source, unit)
    except InputError as error:
        raise InputError(f"{error} {_GENE_PER_LINE}") from None
    note = Note("gene_per_line", source.remark(f"its short lines were joined and read as letters. {_GENE_PER_LINE}"))
    return [replace(entry, notes=(note,)) for entry in entries]


def _renamed(entry: Genome, name: str, reader: Format) -> Genome:
    if name == entry.name:
        return entry
    records = entry.records if reader.is_gene_order else (replace(entry.records[0], name=name),)
    return replace(entry, name=name, records=records)


def _genomes_of_file(path: str | Path, kind: str, entries: list[Genome], picked: set[str]) -> list[Genome]:
    """One of several files is one genome, whose records are the entries; unless it holds gene orders."""
    entries = [entry for entry in entries if not picked or entry.name in picked]
    if not entries:
        raise InputError(f"{display_name(path)}: none of its entries is picked. Pick one, or leave the file out.")
    if len(entries) == 1 or READERS[kind].is_gene_order:
        return entries
    if kind == "benchmark":
        raise InputError(
            f"{display_name(path)}: two bare lines are a pair of strings, so give this file alone. "
            "If they are one sequence, put a line '>name' above them."
        )
    records = tuple(record for entry in entries for record in entry.records)
    return [Genome(_stem(path), records, first_few(note for entry in entries for note in entry.notes))]


def _find(name: str, entries: list[Genome], where: str) -> Genome:
    """The entry of this name, or else of this accession in any version, or else with this first word."""
    for key in (str, lambda full: re.sub(r"\.[0-9]+$", "", full), lambda full: full.split()[0]):
        matches = [entry for entry in entries if key(entry.name) == name]
        if len({entry.name for entry in matches}) == 1:
            return matches[0]
    raise InputError(f"{where}: no single entry is named '{name}'. {suggest(name, (entry.name for entry in entries))}")


def _stem(path: str | Path) -> str:
    return "stdin" if path == "-" else Path(re.sub(r"\.(b?gz|bz2|xz)$", "", str(path))).stem
