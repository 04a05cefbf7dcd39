"""The names and places of a sequence's genes, so that an event in its DNA can name them.

Nothing is compared by them. So this reads quickly, and passes over whatever it cannot read.
"""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any

from mcsp.formats.features import GENE_KINDS, Annotation
from mcsp.problem.genome import Gene, Genome, Record

Label = tuple[Sequence[int], int, Mapping[str, str]]  # the bounds of its parts from 0, its strand and its qualifiers
_FEATURE = re.compile(rf"(?m)^(?:FT| ) {{1,10}}(?:{'|'.join(GENE_KINDS)}) +(\S.*(?:\n(?:FT| ) {{13}}.*)*+)")
_QUALIFIER = re.compile(r'/(gene|locus_tag|product|label)="?([^"\n]*)')
_WITH_INTRONS = 10  # A gene may span so many times its parts.
_BOUNDS = re.compile(r"([0-9]{1,12})\.\.>?([0-9]{1,12})")


def labelled_genome(annotation: Annotation, labels: Iterable[Label]) -> Genome:
    """An entry of letters."""
    genes = labelled_genes(labels, len(annotation.letters))
    record = Record(
        annotation.name, annotation.letters, annotation.circular, annotation=genes, organism=annotation.organism
    )
    return Genome(annotation.name, (record,))


def labelled_genes(labels: Iterable[Label], length: int) -> tuple[Gene, ...]:
    """In the order of their starts. A gene in parts far apart, over an origin or trans-spliced, is its first part."""
    genes = set()
    for bounds, strand, qualifiers in labels:
        span, coding = max(bounds) - min(bounds), sum(bounds[1::2]) - sum(bounds[::2])
        is_compact = span < length / 10 or span < min(length / 2, _WITH_INTRONS * coding)
        start, end = (min(bounds), max(bounds)) if is_compact else bounds[:2]
        name = qualifiers.get("gene") or qualifiers.get("label") or qualifiers.get("product", "")
        if (name or qualifiers.get("locus_tag")) and 0 <= start < min(end, length):
            genes.add(Gene("", strand, name, qualifiers.get("locus_tag", ""), start, min(end, length)))
    return tuple(sorted(genes, key=lambda gene: (gene.start, gene)))


def labels_in_table(table: str) -> Iterator[Label]:
    """Those of a feature table of GenBank or EMBL."""
    for feature in _FEATURE.findall(table):
        location = feature.partition("/")[0]
        if bounds := [bound for start, end in _BOUNDS.findall(location) for bound in (int(start) - 1, int(end))]:
            yield bounds, -1 if "complement" in location else 1, dict(_QUALIFIER.findall(feature)[::-1])


def labels_in_record(record: Any) -> Iterator[Label]:
    """Those of a Biopython record."""
    for feature in record.features:
        if feature.type in GENE_KINDS and feature.location is not None:
            bounds = [bound for part in feature.location.parts for bound in (part.start, part.end)]
            if all(isinstance(bound, int) for bound in bounds):
                texts = {
                    key: value[0] if isinstance(value, list) else value
                    for key, value in feature.qualifiers.items()
                    if value
                }
                yield (
                    list(map(int, bounds)),
                    feature.location.strand or 1,
                    {key: str(text) for key, text in texts.items()},
                )
