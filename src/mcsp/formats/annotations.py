"""The order of the genes in an annotated record."""

import re
import zlib
from bisect import bisect_left
from collections.abc import Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, NamedTuple

from mcsp.formats.feature_table import annotation_of
from mcsp.formats.features import GENE_KINDS, Annotation, Feature, Part, span
from mcsp.formats.translation import stated_protein, translate
from mcsp.homology.gene_names import UNNAMED, Compartment, Naming, name_gene, tell_compartment
from mcsp.notes import first_few
from mcsp.problem.genome import Gene, GeneDetails, Genome, Record, runs_of_n
from mcsp.units.unit import Unit

if TYPE_CHECKING:
    from Bio.SeqRecord import SeqRecord


class _Placed(NamedTuple):
    feature: Feature
    place: Part


class _Isoforms(NamedTuple):
    """The features that count as one gene. The first gives its place and its name."""

    place: Part
    naming: Naming
    features: list[Feature]


def annotated_record(record: "SeqRecord", name: str, circular: bool, unit: Unit) -> Record:
    """The genes of a Biopython record. Raises ValueError if one has no usable location."""
    annotation = annotation_of(record, str(record.id), circular)
    (genome,) = annotated_genomes([annotation], unit)
    return replace(genome.records[0], name=name)


def annotated_genomes(annotations: Sequence[Annotation], unit: Unit) -> list[Genome]:
    """For each record of a file, an entry with its genes."""
    placed = [_placed_genes(annotation) for annotation in annotations]
    compartments = [
        tell_compartment(annotation.organelle, [(feature.kind, feature.qualifiers) for feature, _ in genes])
        for annotation, genes in zip(annotations, placed, strict=True)
    ]
    # A contig that does not show where it is from goes with the others, if they agree.
    known = set(compartments) - {Compartment.UNKNOWN}
    usual = known.pop() if len(known) == 1 else Compartment.UNKNOWN
    genomes = []
    for annotation, genes, compartment in zip(annotations, placed, compartments, strict=True):
        record = _record(annotation, genes, usual if compartment is Compartment.UNKNOWN else compartment, unit)
        genomes.append(Genome(annotation.name, (record,), first_few(annotation.notes)))
    return genomes


def _placed_genes(annotation: Annotation) -> list[_Placed]:
    """The CDS, tRNA and rRNA features in the order of their starts, each with the name of the gene around it."""
    placed = [_Placed(feature, span(feature, annotation.length)) for feature in annotation.features]
    placed.sort(key=lambda each: each.place.start)
    genes = [each for each in placed if each.feature.kind in GENE_KINDS]
    enclosing = [each for each in placed if each.feature.kind == "gene" and each.feature.qualifiers.get("gene")]
    starts = [each.place.start for each in genes]
    for outer, (start, end, strand) in sorted(enclosing, key=lambda each: each.place.end - each.place.start):
        inside = [
            each
            for each in genes[bisect_left(starts, start) : bisect_left(starts, end)]
            if each.place.end <= end and each.place.strand == strand
        ]
        for feature in _named_by(outer, inside):
            feature.qualifiers["gene"] = outer.qualifiers["gene"]
    return genes


def _named_by(outer: Feature, inside: list[_Placed]) -> list[Feature]:
    """Which of the features inside a gene lack its name. Not matK in the intron of trnK, nor the genes of an operon."""
    tag = outer.qualifiers.get("locus_tag")
    tagged = [feature for feature, _ in inside if tag and feature.qualifiers.get("locus_tag") == tag]
    if tagged:
        return [feature for feature in tagged if not feature.qualifiers.get("gene")]
    if any(feature.qualifiers.get("gene") == outer.qualifiers["gene"] for feature, _ in inside):
        return []
    is_rna = bool(re.match("(?i)trn|rrn", outer.qualifiers["gene"]))
    free = [
        each
        for each in inside
        if not each.feature.qualifiers.get("gene")
        and not (tag and each.feature.qualifiers.get("locus_tag"))
        and not (is_rna and each.feature.kind == "CDS")
    ]
    overlap = free and max(place.start for _, place in free) < min(place.end for _, place in free)
    return [feature for feature, _ in free] if overlap else []


def _record(annotation: Annotation, placed: list[_Placed], compartment: Compartment, unit: Unit) -> Record:
    """Genes are ordered by midpoint, which reads the same from either strand."""
    length = annotation.length
    merged = _merge_isoforms(placed, compartment)
    merged.sort(key=lambda each: _twice_the_midpoint(each.place, length))
    # Two genomes must not share an unnamed gene by chance, though a record does with itself.
    identity = f"{annotation.name}:{zlib.crc32(annotation.letters.encode()):08x}"
    genes, details = [], []
    for (start, end, strand), naming, features in merged:
        family = naming.family or f"{UNNAMED}{identity}:{start}-{end}"
        tag = features[0].qualifiers.get("locus_tag", "")
        genes.append(Gene(family, strand, naming.name, tag, start, end, naming.variant))
        details.append(_details(genes[-1], naming, features, annotation.letters, unit))
    bases = length or max((each.place.end for each in merged), default=0)
    return Record(
        annotation.name, tuple(genes), annotation.circular, bases, tuple(details), runs_of_n(annotation.letters)
    )


def _twice_the_midpoint(place: Part, length: int) -> int:
    return (place.start + place.end) % (2 * length) if length else place.start + place.end


def _merge_isoforms(placed: list[_Placed], compartment: Compartment) -> list[_Isoforms]:
    """Splice variants and features listed twice count once.

    They have one parent, or else they mostly overlap and have one family or, lacking symbols, one locus tag.
    """
    merged: list[_Isoforms] = []
    of_parent: dict[tuple[str, str], _Isoforms] = {}
    latest: dict[tuple[str, int], _Isoforms] = {}
    for feature, place in placed:
        naming = name_gene(feature.kind, feature.qualifiers, compartment)
        keys = [(naming.family or f"{UNNAMED}{place.start}-{place.end}", place.strand)]
        if naming.named_by != "symbol" and (tag := feature.qualifiers.get("locus_tag")):
            keys.append((tag, place.strand))
        earlier = [latest[key] for key in keys if key in latest and _mostly_overlap(latest[key].place, place)]
        gene = of_parent.get((feature.parent, feature.kind)) or next(iter(earlier), None)
        if gene and gene.features[0].kind == feature.kind:
            gene.features.append(feature)
            continue
        merged.append(_Isoforms(place, naming, [feature]))
        latest |= dict.fromkeys(keys, merged[-1])
        if feature.parent:
            of_parent[feature.parent, feature.kind] = merged[-1]
    return merged


def _mostly_overlap(first: Part, second: Part) -> bool:
    overlap = min(first.end, second.end) - second.start
    return 2 * overlap > min(first.end - first.start, second.end - second.start)


def _details(gene: Gene, naming: Naming, features: list[Feature], letters: str, unit: Unit) -> GeneDetails:
    """A gene answers to the ids of all its isoforms, and has the longest of their proteins."""
    kind = features[0].kind
    stated = [stated_protein(feature) for feature in features]
    translation = ""
    if unit.reads_proteins and kind == "CDS":
        proteins = (protein or translate(feature, letters) for protein, feature in zip(stated, features, strict=True))
        translation = max(proteins, key=len)
    ids = [each for feature in features for each in _ids(feature) if each != gene.locus_tag]
    return GeneDetails(
        family=gene.family,
        start=gene.start,
        kind=kind,
        named_by=naming.named_by,
        product=naming.product,
        anticodon=naming.anticodon,
        ids=tuple(dict.fromkeys(ids)),
        fingerprint=zlib.crc32(stated[0].encode()),
        translation=translation,
    )


def _ids(feature: Feature) -> list[str]:
    """Most telling first. Bakta writes a protein id as gnl|Bakta|id, and tables often drop an id's version."""
    qualifiers = feature.qualifiers
    protein = qualifiers.get("protein_id", "")
    ids = [qualifiers.get("locus_tag", ""), protein, qualifiers.get("ID", ""), *feature.ids]
    ids += [protein.rpartition("|")[2], re.sub(r"\.[0-9]+$", "", protein), *qualifiers.get("old_locus_tag", "").split()]
    return [each for each in ids if each]
