"""From the files that a user names to genomes."""

import logging
import os
import re
from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import replace
from pathlib import Path

from mcsp.errors import InputError, suggest
from mcsp.formats import benchmark, blocks, fasta, fastg, fastq, gene_orders, gfa, gff3, insdc
from mcsp.formats.companions import pair_files
from mcsp.formats.decoding import COMPRESSED_ENDING, Source, display_name, read_source
from mcsp.formats.format import Format, Wanted
from mcsp.formats.sniffing import looks_like_a_gene_per_line, sniff
from mcsp.notes import Note, first_few, some_of
from mcsp.options import Options
from mcsp.problem.genome import Genome, Record, distinct_names

READERS: dict[str, Format] = {
    "fasta": fasta.FASTA,
    "fastq": fastq.FASTQ,
    "genbank": insdc.GENBANK,
    "embl": insdc.EMBL,
    "gff3": gff3.GFF3,
    "gfa": gfa.GFA,
    "unimog": gene_orders.UNIMOG,
    "grimm": gene_orders.GRIMM,
    "crex": gene_orders.CREX,
    "benchmark": benchmark.BENCHMARK,
    "fastg": fastg.FASTG,
    "blocks": blocks.BLOCKS,
}
_GENE_PER_LINE = "If these lines are the names of genes, use --format unimog, or end each gene order with |."
_NO_GENES = (
    "file has no genes. Give GenBank, EMBL, GFF3 or a gene order, "
    "or compare the sequences with --unit segments or --unit letters."
)

Keep = Callable[[Genome], Genome]
_File = tuple[str | Path, str, list[Genome]]  # with its format and its entries


def read_genomes(
    paths: Sequence[str | Path],
    unit: Wanted,
    options: Options,
    format: str | None = None,
    pick: Sequence[str] = (),
    keep: Keep | None = None,
) -> list[Genome]:
    """The entries of one file, or one genome per file. An entry of a gene-order file is always a genome.

    Many genomes may not fit in memory, so `keep` may reduce each entry as soon as its file is read.
    Raises InputError if a file cannot be read, or if an entry in `pick` is not found.
    """
    if format not in (None, *READERS):
        raise InputError(f"'{format}' is not a format. {suggest(str(format), READERS)}")
    files = _read_files(paths, unit, format, options.max_input_mb, keep)
    where = ", ".join(map(display_name, paths))
    everything = [entry for _, _, entries in files for entry in entries]
    picked = [_find(name, everything, where) for name in pick]
    if len(files) == 1:
        genomes = picked or everything
        stems = [_stem(files[0][0]) if len(genomes) == 1 else genome.name for genome in genomes]
    else:
        genomes, stems = [], []
        for (path, kind, entries), stem in zip(files, _file_names([path for path, _, _ in files]), strict=True):
            of_file = _genomes_of_file(path, stem, kind, entries, {entry.name for entry in picked})
            genomes += of_file
            stems += [stem if len(of_file) == 1 else genome.name for genome in of_file]
        names = [genome.name for genome in genomes]
        names = distinct_names(names if len(set(names)) == len(names) else stems)
        genomes = [replace(genome, name=name) for genome, name in zip(genomes, names, strict=True)]
    if not options.families:
        return genomes
    from mcsp.formats.families import apply_families

    return apply_families(genomes, options.families, stems, options.max_input_mb)


def read_comparison(
    paths: Sequence[str | Path],
    unit: Wanted,
    options: Options,
    format: str | None = None,
    pick: Sequence[str] = (),
    keep: Keep | None = None,
) -> list[Genome]:
    """As `read_genomes`, but one genome alone is refused."""
    genomes = read_genomes(paths, unit, options, format, pick, keep)
    if len(genomes) < 2:
        raise InputError(
            f"{' with '.join(map(display_name, paths))}: this gives one genome, '{genomes[0].name}', and a comparison "
            "needs two or more. Give one file per genome, or one file with an entry for each."
        )
    return genomes


def _read_files(
    paths: Sequence[str | Path], unit: Wanted, format: str | None, max_mb: float, keep: Keep | None
) -> list[_File]:
    """Read each file. A FASTA file that holds a GFF3 file's sequence is merged into that."""
    files: dict[int, _File] = {}
    bare: dict[int, Source] = {}
    sequences: dict[int, list[Record]] = {}
    for i, path in enumerate(paths):
        source = read_source(path, max_mb)
        kind = "fasta" if format == "gff3" and source.text.startswith(">") else format or sniff(source, READERS)
        if kind == "gff3" and len(paths) > 1 and not gff3.has_sequences(source):
            bare[i] = source
        elif kind == "fasta" and len(paths) > 1 and unit.reads_genes and not looks_like_a_gene_per_line(source):
            sequences[i] = fasta.fasta_records(source)
        else:
            files[i] = path, kind, _from_files(read_entries(source, unit, format and kind, kind)[1], [path], keep)
            if kind == "fasta":
                sequences[i] = [entry.records[0] for entry in files[i][2]]
    for i in [i for i, records in sequences.items() if bare and any(record.digest for record in records)]:
        sequences[i] = fasta.fasta_records(read_source(paths[i], max_mb))  # Its letters were not kept.
    taken = _add_annotated(files, paths, bare, sequences, unit, keep)
    for j in sorted(sequences.keys() - taken - files.keys()):
        hint = " As the sequence of a GFF3 file, it must have all its records, with their names and lengths."
        raise InputError(f"{display_name(paths[j])}: a fasta {_NO_GENES}{hint * bool(bare)}")
    return [files[i] for i in sorted(files) if i not in taken]


def _add_annotated(
    files: dict[int, _File],
    paths: Sequence[str | Path],
    bare: dict[int, Source],
    sequences: dict[int, list[Record]],
    unit: Wanted,
    keep: Keep | None,
) -> set[int]:
    """Read the GFF3 files that have no sequence of their own. Returns the places of the FASTA files that they took."""
    lengths = {i: {each.name: len(each.untrimmed or each) for each in own} for i, own in sequences.items() if bare}
    pairs = pair_files(paths, {i: gff3.annotated_lengths(source) for i, source in bare.items() if sequences}, lengths)
    owners = {j: i for i, j in pairs.items()}
    for i, source in bare.items():
        if i in pairs and owners[pairs[i]] != i and not unit.reads_genes:
            raise source.error(
                f"{paths[pairs[i]]} is the sequence of {paths[owners[pairs[i]]]} too. Give each its own FASTA file."
            )
        entries = gff3.read_gff3(source, unit, sequences[pairs[i]] if i in pairs else ())
        own = [paths[i], paths[pairs[i]]] if i in pairs else [paths[i]]
        files[i] = paths[i], "gff3", _from_files(_tidied(source, entries, "gff3", unit), own, keep)
    return set(owners)


def _from_files(entries: list[Genome], paths: Sequence[str | Path], keep: Keep | None) -> list[Genome]:
    named = [replace(entry, files=tuple(map(str, paths))) for entry in entries]
    return list(map(keep, named)) if keep else named


def read_entries(source: Source, unit: Wanted, format: str | None = None, kind: str = "") -> tuple[str, list[Genome]]:
    """A file's format and its entries. `format` is the user's choice, and `kind` what was sniffed before."""
    kind = format or kind or sniff(source, READERS)
    reader = READERS[kind]
    if format is None and kind == "fasta" and looks_like_a_gene_per_line(source):
        entries = _read_doubtful_fasta(source, unit)
    elif unit.reads_genes and not reader.has_genes:
        raise source.error(f"a {kind} {_NO_GENES}")
    elif unit.needs_letters and not reader.has_letters:
        raise source.error(f"a gene order has no sequence in which to find {unit.name}. Use --unit genes.")
    else:
        entries = reader.read(source, unit)
    return kind, _tidied(source, entries, kind, unit)


def _tidied(source: Source, entries: list[Genome], kind: str, unit: Wanted) -> list[Genome]:
    """The entries with distinct names. Empty ones are left out with a warning."""
    reader = READERS[kind]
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
        source.log(logging.WARNING, f"left out for having no {lack}: {some_of([each.name for each in empty], 10)}.")
        filled[0] = replace(filled[0], notes=first_few([*filled[0].notes, *notes]))
    return filled


def _read_doubtful_fasta(source: Source, unit: Wanted) -> list[Genome]:
    """Read what may be gene orders with a name on each line as letters, with a note."""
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


def _genomes_of_file(path: str | Path, stem: str, kind: str, entries: list[Genome], picked: set[str]) -> list[Genome]:
    """The genomes of one of several files: one, whose records are the entries; or each of its gene orders."""
    entries = [entry for entry in entries if not picked or entry.name in picked]
    if not entries:
        raise InputError(
            f"{display_name(path)}: --pick names nothing in this file. Pick an entry of it, or leave the file out."
        )
    if len(entries) == 1 or READERS[kind].is_gene_order:
        return entries
    if kind == "benchmark":
        raise InputError(
            f"{display_name(path)}: two lines without headers are a pair of strings, so give this file alone. "
            "If they are one sequence, put a line '>name' above them."
        )
    records = tuple(record for entry in entries for record in entry.records)
    return [Genome(stem, records, first_few(note for entry in entries for note in entry.notes), entries[0].files)]


def _find(name: str, entries: list[Genome], where: str) -> Genome:
    """The entry of this name, or else of this accession in any version, or else with this first word."""
    for key in (str, lambda full: re.sub(r"\.[0-9]+$", "", full), lambda full: full.split()[0]):
        matches = [entry for entry in entries if key(entry.name) == name]
        if len({entry.name for entry in matches}) == 1:
            return matches[0]
    raise InputError(f"{where}: no single entry is named '{name}'. {suggest(name, (entry.name for entry in entries))}")


def _file_names(paths: Sequence[str | Path]) -> list[str]:
    """The files' stems. Files with one stem in different folders take the names of the nearest folders that differ."""
    names, with_stem = list(map(_stem, paths)), defaultdict(list)
    for i, name in enumerate(names):
        with_stem[name].append(i)
    for places in with_stem.values():
        folders = [Path(os.path.abspath(paths[i])).parent.parts[::-1] for i in places] if places[1:] else []  # noqa: PTH100 (links keep their names)
        levels = list(zip(*folders, strict=False))
        if levels and len(set(level := max(levels, key=lambda each: len(set(each))))) > 1:
            for i, name in zip(places, level, strict=True):
                names[i] = name
    return names


def _stem(path: str | Path) -> str:
    return "stdin" if path == "-" else Path(re.sub(f"{COMPRESSED_ENDING}$", "", str(path))).stem
