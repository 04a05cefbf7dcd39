"""The order of the genes in an annotated record."""

import hashlib
import re
import zlib
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import TYPE_CHECKING

from mcsp.formats.decoding import Source
from mcsp.formats.feature_table import annotation_of
from mcsp.formats.features import Annotation, Feature, Part
from mcsp.formats.format import Wanted
from mcsp.formats.gene_features import Placed, doubtfully_joined, find_genes
from mcsp.formats.gene_names import UNNAMED, Compartment, Naming, may_be_serial, name_gene, tell_compartment
from mcsp.formats.labels import products_of
from mcsp.formats.translation import stated_protein, translate
from mcsp.notes import Note, first_few
from mcsp.problem.genome import Gene, GeneDetails, Genome, Record, is_telling, runs_of_n

if TYPE_CHECKING:
    from Bio.SeqRecord import SeqRecord

_ACCESSION = re.compile(r"[A-Z]+_?[0-9]+(\.[0-9]+)?")
_FEW_WITH_STOPS = 0.1  # of the proteins; some pseudogenes are not marked
_DOUBTS = {
    "genes_left_out": "a gene without a CDS, tRNA or rRNA is left out: {}. Add the missing feature, or the same "
    "gene in another genome counts as an indel.",
    "genes_joined": "lines with one ID were read as one gene, though they lie far apart or on both strands: {}. If "
    "they are several genes, give each an ID of its own.",
    "genes_split": "neighbours with the same locus tag or Name were read as separate genes: {}. If they are exons, "
    "join their locations.",
    "inner_stops": "there are stops inside the protein of {}. Check the genetic code (transl_table, by default 11), "
    "the phases, and that the sequence is the one that was annotated.",
}


@dataclass
class _Isoforms:
    """The features that count as one gene. The first gives the gene's place and name."""

    place: Part
    naming: Naming
    features: list[Feature]


Doubts = dict[str, list[Feature]]  # by the code of their note


def annotated_record(record: "SeqRecord", name: str, circular: bool, unit: Wanted) -> Genome:
    """The genes of a Biopython record. Raises ValueError if one has no usable location."""
    (genome,) = annotated_genomes([annotation_of(record, str(record.id), circular)], unit, Source(name, ""))
    return Genome(name, (replace(genome.records[0], name=name),), genome.notes)


def annotated_genomes(annotations: Sequence[Annotation], unit: Wanted, source: Source) -> list[Genome]:
    found = list(map(find_genes, annotations))
    compartments = [
        tell_compartment(annotation.organelle, [(feature.kind, feature.qualifiers) for feature, _ in genes])
        for annotation, (genes, _) in zip(annotations, found, strict=True)
    ]
    # A contig that does not show where it is from goes with the others, if they agree.
    known = set(compartments) - {Compartment.UNKNOWN}
    usual = known.pop() if len(known) == 1 else Compartment.UNKNOWN
    records, doubts = [], []
    for annotation, (genes, left_out), compartment in zip(annotations, found, compartments, strict=True):
        merged = _merge_isoforms(genes, usual if compartment is Compartment.UNKNOWN else compartment)
        own = {"genes_left_out": left_out, "genes_joined": list(doubtfully_joined(genes)), "inner_stops": []}
        doubts.append(own | {"genes_split": _doubtfully_split(merged)})
        records.append(_record(annotation, merged, unit, own["inner_stops"]))
    proteins = sum(bool(each.translation) for record in records for each in record.details)
    notes = _notes_on(doubts, proteins, source)
    return [
        Genome(record.name, (record,), first_few([*annotation.notes, *(each for each in notes if own[each.code])]))
        for annotation, record, own in zip(annotations, records, doubts, strict=True)
    ]


def _notes_on(doubts: list[Doubts], proteins: int, source: Source) -> list[Note]:
    """One note for each kind of doubt in the whole file."""
    notes = []
    for code, text in _DOUBTS.items():
        features = [feature for own in doubts for feature in own[code]]
        if len(features) > (max(1, _FEW_WITH_STOPS * proteins) if code == "inner_stops" else 0):
            first = min(features, key=lambda feature: feature.line)
            name = next(filter(None, map(first.qualifiers.get, ("gene", "locus_tag", "ID", "product"))), "no name")
            count = f"this gene ({name})" + (f" and {len(features) - 1:,} more" if features[1:] else "")
            notes.append(Note(code, source.remark(text.format(count), first.line)))
    return notes


def _doubtfully_split(merged: list[_Isoforms]) -> list[Feature]:
    """The genes that follow another of the same kind, strand, family and locus tag; or Name, if they lack ids."""

    def traits(gene: _Isoforms) -> tuple:
        first = gene.features[0]
        label = first.qualifiers.get("locus_tag") or (first.is_guess and not first.ids and first.qualifiers.get("Name"))
        return label, first.kind, gene.place.strand, gene.naming.family

    return [gene.features[0] for before, gene in pairwise(merged) if traits(gene)[0] and traits(gene) == traits(before)]


def _record(annotation: Annotation, merged: list[_Isoforms], unit: Wanted, with_stops: list[Feature]) -> Record:
    """The record of these genes, ordered by midpoint as from either strand. Adds those with stops to `with_stops`."""
    length, letters = annotation.length, annotation.letters
    # Two genomes must not share an unnamed gene by chance, though a record does with itself.
    identity = f"{annotation.name}:{zlib.crc32(letters.encode()):08x}"
    genes, details = [], []
    for isoforms in sorted(merged, key=lambda each: _twice_the_midpoint(each.place, length)):
        (start, end, strand), naming, features = isoforms.place, isoforms.naming, isoforms.features
        family, first = naming.family or f"{UNNAMED}{identity}:{start}-{end}", features[0]
        gene = Gene(family, strand, naming.name, first.qualifiers.get("locus_tag", ""), start, end, naming.variant)
        may_lack_name = not naming.family or may_be_serial(naming.name)
        protein = ""
        if first.kind == "CDS" and (unit.reads_proteins or may_lack_name):
            protein = max((stated_protein(each) or translate(each, letters) for each in features), key=len)
        if unit.reads_proteins and "*" in protein and not first.is_pseudo:
            with_stops.append(first)
        protein = protein.replace("*", "X")
        marks = _marks(gene, first, protein, annotation.name) if may_lack_name else ()
        genes.append(gene)
        details.append(_details(gene, naming, features, protein if unit.reads_proteins else "", marks))
    bases = length or max((each.place.end for each in merged), default=0)
    return Record(
        annotation.name,
        tuple(genes),
        annotation.circular,
        bases,
        tuple(details),
        runs_of_n(letters),
        organism=annotation.organism,
        dna=letters,
        products=products_of(each.features[0] for each in merged),
    )


def _twice_the_midpoint(place: Part, length: int) -> int:
    return (place.start + place.end) % (2 * length) if length else place.start + place.end


def _merge_isoforms(placed: list[Placed], compartment: Compartment) -> list[_Isoforms]:
    """Merge splice variants, and features that are listed twice.

    They have one parent, or else they mostly overlap and have one family or, lacking symbols, one locus tag.
    The one that starts furthest upstream comes first, whichever way the record is written.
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
            is_first = _upstream_first(place) < _upstream_first(gene.place)
            gene.features.insert(0 if is_first else len(gene.features), feature)
            gene.place, gene.naming = (place, naming) if is_first else (gene.place, gene.naming)
            continue
        merged.append(_Isoforms(place, naming, [feature]))
        latest |= dict.fromkeys(keys, merged[-1])
        if feature.parent:
            of_parent[feature.parent, feature.kind] = merged[-1]
    return merged


def _upstream_first(place: Part) -> tuple[int, int]:
    return place.start if place.strand > 0 else -place.end, place.start - place.end


def _mostly_overlap(first: Part, second: Part) -> bool:
    overlap = min(first.end, second.end) - second.start
    return 2 * overlap > min(first.end - first.start, second.end - second.start)


def _marks(gene: Gene, feature: Feature, protein: str, record: str) -> tuple[str, ...]:
    """The marks by which two genes without a name match. Annotators reuse locus tags, so those are no marks."""
    marks, protein_id = [], feature.qualifiers.get("protein_id", "")
    if is_telling(protein):
        marks.append(hashlib.sha256(protein.encode()).hexdigest()[:16])
    if _ACCESSION.fullmatch(protein_id) and not (gene.locus_tag and gene.locus_tag in protein_id):
        marks.append(protein_id)
    elif gene.locus_tag and (feature.is_pseudo or feature.kind != "CDS"):  # It can have no protein id.
        marks.append(f"{record}:{gene.locus_tag}:{gene.start}-{gene.end}")
    return tuple(marks)


def _details(gene: Gene, naming: Naming, features: list[Feature], protein: str, marks: tuple[str, ...]) -> GeneDetails:
    ids = [each for feature in features for each in _ids(feature) if each != gene.locus_tag]
    return GeneDetails(
        family=gene.family,
        start=gene.start,
        kind=features[0].kind,
        named_by=naming.named_by,
        product=naming.product,
        anticodon=naming.anticodon,
        ids=tuple(dict.fromkeys(ids)),
        fingerprint=zlib.crc32(stated_protein(features[0]).encode()),
        translation=protein,
        marks=marks,
    )


def _ids(feature: Feature) -> list[str]:
    """A feature's ids, the most specific first. Bakta writes gnl|Bakta|id, and tables often drop an id's version."""
    qualifiers = feature.qualifiers
    protein = qualifiers.get("protein_id", "")
    ids = [qualifiers.get("locus_tag", ""), protein, qualifiers.get("ID", ""), *feature.ids]
    ids += [protein.rpartition("|")[2], re.sub(r"\.[0-9]+$", "", protein), *qualifiers.get("old_locus_tag", "").split()]
    return [each for each in ids if each]
