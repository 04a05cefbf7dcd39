"""Which genes of these genomes are one family."""

from collections import Counter
from collections.abc import Sequence

from mcsp.formats.gene_names import UNNAMED
from mcsp.homology.by_name import (
    join_by_product,
    join_unnamed,
    normalise_gene_orders,
    place_lone_16s,
    spans_an_intron,
    split_trnas,
)
from mcsp.homology.copies import Copy, count_matched, list_copies, with_families
from mcsp.homology.serial_numbers import distrust_serial_numbers, may_be_serial
from mcsp.notes import Note
from mcsp.problem.genome import Genome, Record, with_details

_NO_PROTEINS = Note(
    "no_proteins",
    "Genes were matched by name, as fewer than two genomes have proteins. For --unit proteins, give GenBank, EMBL or "
    "GFF3 with translations or the sequence; in Python, also read them with unit='proteins'.",
)


def match_genes(genomes: Sequence[Genome], by_protein: bool) -> tuple[list[Genome], list[Note]]:
    """The genomes with their genes assigned to families, in unchanged order; and notes for the user."""
    if not any(record.details for genome in genomes for record in genome.records):
        notes = [_NO_PROTEINS] if by_protein else []
        return list(genomes), notes + _why_orders_share_nothing(genomes)
    copies = list_copies(genomes)
    sizes = [len(genome) for genome in genomes]
    normalise_gene_orders(copies)
    notes = distrust_serial_numbers(copies, sizes)
    join_unnamed(copies)
    place_lone_16s(copies)
    split_trnas(copies)
    with_proteins = len({copy.genome for copy in copies if copy.has_protein})
    if by_protein and with_proteins > 1:
        from mcsp.homology.proteins import group_proteins  # SciPy takes long to import.

        group_proteins(copies)
        notes = _notes_on_proteins(copies, sizes, with_proteins)
    else:
        join_by_product(copies, len(genomes))
        notes += _notes_on_names(copies, sizes)
        if by_protein:
            notes.insert(0, _NO_PROTEINS)
        elif with_proteins > 1:
            hint = "Genes were matched by name. To match their proteins, solve with unit='proteins' too."
            notes.insert(0, Note("unused_proteins", hint))
    return with_families(genomes, copies), notes


def matching_content(record: Record) -> list[tuple[object, ...]]:
    """The data that decide which of a record's genes match. Records with equal data are interchangeable."""
    content: list[tuple[object, ...]] = []
    for gene, details in with_details(record):
        evidence: object = None
        if details.kind == "tRNA":
            evidence = spans_an_intron(gene)
        if gene.start is not None and may_be_serial(gene.name):
            evidence = (gene.end or 0) - gene.start, details.fingerprint
        known = details._replace(start=None, ids=(), fingerprint=0)
        content.append((gene.family, gene.strand, gene.name, gene.variant, gene.start is None, *known, evidence))
    return content


def _notes_on_names(copies: list[Copy], sizes: list[int]) -> list[Note]:
    if all(copy.is_from_gene_order for copy in copies):
        return []
    matched, fewest = count_matched(copies, len(sizes)), min(sizes)
    unnamed = Counter(copy.genome for copy in copies if copy.family.startswith(UNNAMED))
    # An upper bound on the matches lost because genes have no name.
    lost = min(max(unnamed.values(), default=0), fewest - matched)
    if 2 * matched > fewest and 4 * lost < fewest:
        return []
    cause = "Annotators may name one gene differently"
    if lost:
        cause = f"Of all {len(copies):,} genes, {unnamed.total():,} have no name"
    remark = (
        f"By name, only {matched:,} of the {fewest:,} genes of the smallest genome were matched. {cause}. "
        "Use --unit proteins to match genes by sequence, or give their families with --families."
    )
    return [Note("few_by_name", remark)]


def _notes_on_proteins(copies: list[Copy], sizes: list[int], with_proteins: int) -> list[Note]:
    notes = []
    if with_proteins < len(sizes):
        remark = (
            f"Only {with_proteins} of the {len(sizes)} genomes have proteins, so the others were matched by gene name. "
            "To match them by protein, give their sequences too."
        )
        notes.append(Note("no_proteins", remark))
    matched, fewest = count_matched(copies, len(sizes)), min(sizes)
    if 2 * matched < fewest:
        remark = (
            f"By protein, only {matched:,} of the {fewest:,} genes of the smallest genome were matched, so the genomes "
            "are distant or unrelated. To match more, run a more sensitive search and give its table with --families."
        )
        notes.append(Note("few_by_protein", remark))
    return notes


def _why_orders_share_nothing(genomes: Sequence[Genome]) -> list[Note]:
    """A note on the likely cause, if no name is in all the gene orders. A collection calls this for every pair."""
    names = [{gene.family for gene in genome.genes} for genome in genomes]
    if set.intersection(*names):
        return []
    stems = [genome.name.rpartition(".")[0] for genome in genomes]
    if all(stems) and len(set(stems)) < len(stems):
        remark = (
            f"Entries such as '{genomes[0].name[:60]}' look like chromosomes, but each entry is a genome. Put all the "
            "chromosomes of a genome under one line '>name', and end each with | or $."
        )
        return [Note("chromosomes_as_genomes", remark)]
    if set.intersection(*(set(map(str.lower, some)) for some in names)):
        return [
            Note(
                "case", "Names in gene orders match only as typed, and these differ in case. Use the same case in all."
            )
        ]
    return []
