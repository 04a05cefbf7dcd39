"""Gives genes the families of the user's table."""

import re
from bisect import bisect
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from mcsp.errors import InputError
from mcsp.formats.family_tables import ALL_GENOMES, Families, PirateTable, read_families
from mcsp.notes import Note
from mcsp.problem.genome import Gene, GeneDetails, Genome, Record, with_details

_VERSIONED = re.compile(r"([A-Za-z]+_?[0-9]{5,})\.[0-9]{1,3}")


def apply_families(
    genomes: Sequence[Genome], path: str | None, file_names: Sequence[str] = (), max_mb: float = 200
) -> list[Genome]:
    """The genomes with the families that the table at `path` gives, and a note on each of which it lists few genes.

    A gene is looked up by locus tag, protein id and GFF id, then by its name as written, then by its family so far.
    A pangenome's column may have the name of a genome or its entry in `file_names`.
    Raises InputError if the table cannot be read.
    """
    if path is None or not any(genome.has_genes for genome in genomes):
        return list(genomes)
    names = [_names_in(genome) for genome in genomes]
    table = read_families(Path(path), {name.lower() for some in names for name in some}, max_mb)
    is_pirate = isinstance(table, PirateTable)
    table = {column: _also_without_versions(families) for column, families in table.items()}
    # Families from annotations are in lower case, so the table's 'matK' must find and join 'matk'.
    annotated = (gene for genome in genomes for gene, _ in _genes(genome) if gene.start is not None)
    spelling = _spellings(table, {gene.family.lower(): gene.family for gene in annotated})
    if ALL_GENOMES in table:
        folded = _folded(table[ALL_GENOMES])
        return [_assign(genome, table[ALL_GENOMES], folded, spelling, path) for genome in genomes]
    assigned = []
    for g, genome in enumerate(genomes):
        labels = [*file_names[g : g + 1], genome.name, *(record.name for record in genome.records[:1])]
        column = next((table[label] for label in labels if names[g] & table.get(label, {}).keys()), None)
        families = column or _from_any_column(genome, table, names[g], path)
        own = column or max(table.values(), key=lambda each: len(names[g] & each.keys()), default={})
        if is_pirate:
            _refuse_renumbered(genome, own, names[g], any(label in table for label in labels), path)
        noted = replace(genome, notes=(*genome.notes, *_on_refound(genome, own if families else {}, names[g], path)))
        assigned.append(_assign(noted, families, _folded(families), spelling, path))
    return assigned


def _also_without_versions(families: Families) -> Families:
    """Add each id without its version. Ensembl's proteins have the version in their ids, and its GFF3 does not."""
    return {match[1]: family for name, family in families.items() if (match := _VERSIONED.fullmatch(name))} | families


def _refuse_renumbered(genome: Genome, column: Families, names: set[str], has_column: bool, path: str) -> None:
    """PIRATE numbers only the CDS. An annotator's numbers skip the RNA genes, so PIRATE's then fall into those gaps."""
    coding = {name for gene, each in _genes(genome) if each.kind == "CDS" for name in (gene.locus_tag, *each.ids)}
    strays = sorted(name for name in column.keys() - coding if re.search("(?<!RNA)_[0-9]{5}$", name))
    among_others = (
        stray
        for record in genome.records
        if (tags := [gene.locus_tag for gene in record.genes if gene.locus_tag in column])
        for stray in strays[bisect(strays, min(tags)) :][:1]
        if stray < max(tags)
    )
    stray = next(among_others, "") or next((name for name in strays if name in names), "")
    if stray or (has_column and not names & column.keys()):
        cause = f"{stray} is not a CDS" if stray else "none of them is a gene"
        raise InputError(
            f"{path}: PIRATE gives the genes new ids, and {cause} of '{genome.name[:100]}'. Compare the files in "
            "PIRATE's folder modified_gffs, which have those ids."
        )


def _on_refound(genome: Genome, column: Families, names: set[str], path: str) -> list[Note]:
    """A note on the genes that Panaroo found in the DNA, and that the annotation lacks."""
    refound = [name for name in column.keys() - names if re.search("_refound_[0-9]+$", name)]
    remark = (
        f"The table {path} has {len(refound):,} genes of '{genome.name[:100]}' that Panaroo found again, and that its "
        "annotation lacks. They count as lost, though their DNA is there. Use the files of panaroo-generate-gffs."
    )
    return [Note("refound_genes", remark)] if refound else []


def _folded(families: Families) -> Families:
    return {name.lower(): family for name, family in families.items()}


def _genes(genome: Genome) -> list[tuple[Gene, GeneDetails]]:
    return [pair for record in genome.records for pair in with_details(record)]


def _names_in(genome: Genome) -> set[str]:
    names = {
        name for gene, details in _genes(genome) for name in (gene.locus_tag, *details.ids, gene.name, gene.family)
    }
    return names - {""}


def _spellings(table: dict[str, Families], annotated: dict[str, str]) -> dict[str, str]:
    """The annotation's spelling of each family of the table, unless the table has two that differ only in case."""
    listed = {family for families in table.values() for family in families.values()}
    alike = Counter(family.lower() for family in listed)
    return {family: annotated.get(family.lower(), family) for family in listed if alike[family.lower()] == 1}


def _from_any_column(genome: Genome, table: dict[str, Families], names: set[str], path: str) -> Families:
    """The families of these genes in any column. Where columns disagree, the one that lists most of them wins."""
    found = [{name: families[name] for name in names & families.keys()} for families in table.values()]
    merged: Families = {}
    doubtful = set()
    for families in sorted(found, key=len, reverse=True):
        doubtful |= {name for name, family in families.items() if merged.setdefault(name, family) != family}
    if any(details.named_by == "table" for _, details in _genes(genome)):  # It was applied with the file's name.
        return {name: family for name, family in merged.items() if name not in doubtful}
    if len(doubtful) > len(merged) / 10:
        raise InputError(
            f"{path}: no column is named as the file of '{genome.name[:100]}', and several use its ids, such as "
            f"'{min(doubtful)[:100]}', for different genes. Give each file the name of its column."
        )
    return merged


def _assign(genome: Genome, families: Families, folded: Families, spelling: dict[str, str], path: str) -> Genome:
    records: list[Record] = []
    for record in genome.records:
        pairs = with_details(record)
        for i, (gene, details) in enumerate(pairs):
            if family := _look_up(gene, details, families, folded):
                family = spelling.get(family, family)
                details = details._replace(family=family, start=gene.start, named_by="table")
                pairs[i] = gene._replace(family=family, variant=""), details
        if pairs:
            genes, all_details = zip(*pairs, strict=True)
            record = replace(record, symbols=genes, details=all_details)
        records.append(record)
    listed = sum(details.named_by == "table" for record in records for details in record.details)
    remark = (
        f"The table {path} lists only {listed:,} of the {len(genome):,} genes of '{genome.name[:100]}'. If it "
        "should list more, check that it calls them by locus tag, protein id, GFF id or name, as the file does."
    )
    notes = [Note("few_in_table", remark)] if 2 * listed < len(genome) else []
    return replace(genome, records=tuple(records), notes=tuple(dict.fromkeys([*genome.notes, *notes])))


def _look_up(gene: Gene, details: GeneDetails, families: Families, folded: Families) -> str | None:
    for name in (gene.locus_tag, *details.ids, gene.name):
        if name in families:
            return families[name]
    if gene.start is None:  # The names in a gene order match only as they are typed.
        return None
    return folded.get(gene.name.lower()) or folded.get(gene.family.lower())
