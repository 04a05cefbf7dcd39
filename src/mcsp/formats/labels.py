"""The names and places of a sequence's genes. Nothing is compared by them: they only label events and pictures."""

from collections.abc import Iterable
from dataclasses import replace

from mcsp.formats.features import GENE_KINDS, Annotation, Feature
from mcsp.problem.genome import Gene, Genome, Record

_WITH_INTRONS = 10  # A gene may span this many times the length of its parts.


def labelled_genome(annotation: Annotation, features: Iterable[Feature] | None = None) -> Genome:
    """An entry of letters, with the labels that `labels_of` gives."""
    record = Record(annotation.name, annotation.letters, annotation.circular, organism=annotation.organism)
    return Genome(annotation.name, (with_labels(record, annotation, features),))


def with_labels(record: Record, annotation: Annotation, features: Iterable[Feature] | None = None) -> Record:
    chosen = None if features is None else list(features)
    return replace(
        record, annotation=labels_of(annotation, chosen), products=products_of(chosen or annotation.features)
    )


def products_of(features: Iterable[Feature]) -> dict[str, str]:
    """The product of each gene that is named by its symbol."""
    named = (each.qualifiers for each in features if each.kind in GENE_KINDS)
    return {each["gene"]: each["product"] for each in named if each.get("gene") and each.get("product")}


def labels_of(annotation: Annotation, features: Iterable[Feature] | None = None) -> tuple[Gene, ...]:
    """The record's genes, or these features, sorted by start. A gene in parts far apart is its first, as written."""
    genes, length = set(), len(annotation.letters)
    for feature in annotation.features if features is None else features:
        parts, qualifiers = feature.parts, feature.qualifiers
        start, end = min(part.start for part in parts), max(part.end for part in parts)
        if end - start >= max(length / 10, min(length / 2, _WITH_INTRONS * sum(b - a for a, b, _ in parts))):
            start, end, _ = parts[-1 if features is None and all(part.strand < 0 for part in parts) else 0]
        name = qualifiers.get("gene") or qualifiers.get("label") or qualifiers.get("product", "")
        if feature.kind in GENE_KINDS and (name or qualifiers.get("locus_tag")) and start < min(end, length):
            strand = min(part.strand for part in parts)
            genes.add(Gene("", strand, name, qualifiers.get("locus_tag", ""), start, min(end, length)))
    return tuple(sorted(genes, key=lambda gene: (gene.start, gene)))
