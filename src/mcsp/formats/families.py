"""The user's table from gene to family."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from mcsp.errors import InputError
from mcsp.formats.tables import read_table
from mcsp.problem.genome import Gene, Genome


def read_families(path: Path) -> dict[str, str]:
    def is_header(cells: list[str]) -> bool:
        return len(cells) == 2 and cells[1].lower() in ("family", "gene_family", "gene family", "orthogroup")

    rows = read_table(path, is_header, "\t,; ")
    families: dict[str, str] = {}
    for number, cells in rows[1:] if rows and is_header(rows[0][1]) else rows:
        if len(cells) != 2 or not all(cells):
            raise InputError(f"{path}, line {number}: a row must have two cells, a gene and its family.")
        gene, family = cells
        if families.setdefault(gene, family) != family:
            raise InputError(f"{path}, line {number}: '{gene}' is in both '{families[gene]}' and '{family}'. Keep one.")
    return families


def apply_families(genomes: Sequence[Genome], path: str | None) -> list[Genome]:
    """Look each gene up by locus tag, then by its name as written, then by the family it has so far."""
    if path is None or not any(genome.has_genes for genome in genomes):
        return list(genomes)
    families = read_families(Path(path))
    genes = (gene for genome in genomes for record in genome.records for gene in record.symbols)
    # Families from annotations are in lower case, so the table's 'matK' must find and join 'matk'.
    normalised = {
        gene.family.lower(): gene.family for gene in genes if isinstance(gene, Gene) and gene.start is not None
    }
    folded = {gene.lower(): family for gene, family in families.items()}

    def assign(gene: Gene) -> Gene:
        family = families.get(gene.locus_tag) or families.get(gene.name)
        if not family and gene.start is not None:
            family = folded.get(gene.name.lower()) or folded.get(gene.family.lower())
        return gene._replace(family=normalised.get(family.lower(), family), variant="") if family else gene

    return [
        Genome(
            genome.name,
            tuple(
                record
                if isinstance(record.symbols, str)
                else replace(record, symbols=tuple(map(assign, record.symbols)))
                for record in genome.records
            ),
        )
        for genome in genomes
    ]
