"""Which features of a record are its genes, and which of them leave a doubt."""

import re
from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

from mcsp.formats.features import GENE_KINDS, Annotation, Feature, Part, span

_MOST_IN_AN_INTRON = {True: 2, False: 9}  # genes, on a circle and on a line, where eukaryotes nest several
_FRAGMENT = "-fragment"
_OTHER_RNA = re.compile(r"(?i)\b(s|nc|tm|small |antisense |non-?coding |regulatory )RNA\b")
_KINDS_BY_NAME = {"tRNA": r"(?i)(mt-)?trn", "rRNA": r"(?i)(mt-)?(rrn|rn[ls]$|rnr[12]$|[0-9.]+s\b)|.*rrna$"}


class Placed(NamedTuple):
    feature: Feature
    place: Part


class _Along:
    """Features in the order of their starts."""

    def __init__(self, placed: list[Placed]) -> None:
        self.placed = sorted(placed, key=lambda each: each.place.start)
        self._starts = [each.place.start for each in self.placed]

    def inside(self, start: int, end: int) -> list[Placed]:
        starting = self.placed[bisect_left(self._starts, start) : bisect_left(self._starts, end)]
        return [each for each in starting if each.place.end <= end]

    def around(self, place: Part) -> list[Placed]:
        """The features that start within a place, and the last few before it that reach into it."""
        first, stop = bisect_left(self._starts, place.start), bisect_left(self._starts, place.end)
        return [each for each in self.placed[max(first - 3, 0) : stop] if each.place.end > place.start]


def find_genes(annotation: Annotation) -> tuple[list[Placed], list[Feature]]:
    """The CDS, tRNA and rRNA in the order of their starts, named by the genes around them; and the genes left out."""
    placed = [Placed(feature, span(feature, annotation.length)) for feature in annotation.features]
    placed = _trans_spliced_at_longest_part(placed, annotation)
    outer = [each for each in placed if each.feature.kind == "gene"]
    genes = _Along([each for each in placed if each.feature.kind in GENE_KINDS])
    has_proteins = any(each.feature.kind == "CDS" for each in genes.placed)
    joined: dict[int, Placed | None] = {}
    for gene, (start, end, strand) in sorted(outer, key=lambda each: each.place.end - each.place.start):
        inside = [each for each in genes.inside(start, end) if each.place.strand == strand]
        for feature in _named_by(gene, inside) if gene.qualifiers.get("gene") else ():
            feature.qualifiers["gene"] = gene.qualifiers["gene"]
        if len(inside) > 1:
            joined |= _exons_joined(gene, [each for each in inside if id(each) not in joined])
    found = [whole for each in genes.placed if (whole := joined.get(id(each), each))]

    products = [each for each in placed if each.feature.kind != "gene"]
    bare = _holding_none([each for each in outer if each.feature.if_bare != "ignore"], products)
    named = [each for each in bare if each.feature.qualifiers.get("gene") and not has_proteins]
    read = [each for each in bare if each.feature.if_bare == "read"] or named
    found += [Placed(replace(feature, kind=_kind_by_name(feature)), place) for feature, place in read]
    return _Along(_without_fragments(found)).placed, [feature for feature, _ in _holding_none(bare, read)]


def _trans_spliced_at_longest_part(placed: list[Placed], annotation: Annotation) -> list[Placed]:
    """A gene is trans-spliced, even if the file does not say so, if more genes part it than an intron holds."""
    along, length = _Along([each for each in placed if each.feature.kind in GENE_KINDS]), annotation.length

    def genes_between(one: Part, other: Part) -> int:
        inside = along.inside(one.end, other.start if other.start >= one.start else length)
        inside += along.inside(0, other.start) if other.start < one.start else []
        return len(inside[:1]) + sum(a.place.end <= b.place.start for a, b in pairwise(inside))  # Isoforms count once.

    def mended(each: Placed) -> Placed:
        parts = each.feature.parts
        gaps = pairwise(parts[:: parts[0].strand]) if each.place not in parts else ()
        if any(genes_between(*gap) > _MOST_IN_AN_INTRON[annotation.circular] for gap in gaps):
            return Placed(each.feature, max(parts, key=lambda part: part.end - part.start))
        return each

    return list(map(mended, placed))


def _named_by(outer: Feature, inside: list[Placed]) -> list[Feature]:
    """The features inside a gene that should take its name: not matK in trnK's intron, nor the genes of an operon."""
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


def _exons_joined(outer: Feature, inside: list[Placed]) -> dict[int, Placed | None]:
    """Join a gene's exons where each is a feature. Maps the first's id() to the whole gene, and the others' to None."""
    alike = defaultdict(list)
    for each in inside:
        if _share_a_name(outer, each.feature) and "translation" not in each.feature.qualifiers:
            names = map(each.feature.qualifiers.get, ("locus_tag", "gene", "product", "protein_id"))
            alike[each.feature.kind, *names].append(each)
    joined: dict[int, Placed | None] = {}
    for exons in alike.values():
        if len(exons) > 1 and all(one.place.end <= other.place.start for one, other in pairwise(exons)):
            transcribed = [each.feature for each in exons][:: exons[0].place.strand]
            whole = replace(transcribed[0], parts=[part for each in transcribed for part in each.parts])
            joined |= dict.fromkeys(map(id, exons))
            joined[id(exons[0])] = Placed(whole, exons[0].place._replace(end=exons[-1].place.end))
    return joined


def _share_a_name(one: Feature, other: Feature) -> bool:
    names = ((one.qualifiers.get(key), other.qualifiers.get(key)) for key in ("locus_tag", "gene"))
    return any(name and name == its_name for name, its_name in names)


def _holding_none(genes: list[Placed], products: list[Placed]) -> list[Placed]:
    """The genes that no product belongs to. A product in an intron has a name of its own, and fills little."""
    along = _Along(products)
    tags = {each.feature.qualifiers.get("locus_tag") for each in products} - {None, ""}
    starts = {part.start for each in products for part in each.feature.parts}
    ends = {part.end for each in products for part in each.feature.parts}

    def holds(gene: Placed, product: Placed) -> bool:
        (start, end, strand), (first, last, its_strand) = gene.place, product.place
        is_named = any(map(product.feature.qualifiers.get, ("locus_tag", "gene")))
        overlap, needed = min(end, last) - max(start, first), end - start if is_named else last - first
        return (2 * overlap > min(needed, end - start) and strand == its_strand) or _share_a_name(
            gene.feature, product.feature
        )

    return [
        gene
        for gene in genes
        if not (gene.feature.is_pseudo or _OTHER_RNA.search(gene.feature.qualifiers.get("note", "")))
        and gene.feature.qualifiers.get("locus_tag") not in tags
        and not (gene.place.start in starts and gene.place.end in ends)
        and not any(holds(gene, product) for product in along.around(gene.place))
    ]


def _kind_by_name(gene: Feature) -> str:
    name = gene.qualifiers.get("gene") or gene.qualifiers.get("Name", "")
    return next((kind for kind, pattern in _KINDS_BY_NAME.items() if re.match(pattern, name)), "CDS")


def _without_fragments(genes: list[Placed]) -> list[Placed]:
    """Drop a short hit, which GeSeq calls 'X-fragment', where it lies over gene X. Elsewhere it is a copy of X."""
    parts_of: dict[str, list[Part]] = defaultdict(list)
    for feature, _ in genes:
        parts_of[feature.qualifiers.get("gene", "")] += feature.parts
    kept = []
    for feature, place in genes:
        if (name := feature.qualifiers.get("gene", "")).endswith(_FRAGMENT):
            feature.qualifiers["gene"] = name = name.removesuffix(_FRAGMENT)
            feature.qualifiers["pseudo"] = ""
            if any(part.start < place.end and place.start < part.end for part in parts_of[name]):
                continue
        kept.append(Placed(feature, place))
    return kept


def doubtfully_joined(genes: list[Placed]) -> Iterator[Feature]:
    """The features that may be two genes with one id: their parts lie on both strands, or far apart."""
    along = _Along(genes)
    for feature, _ in genes:
        if feature.is_guess and "trans_splicing" not in feature.qualifiers:
            forward = feature.parts[:: feature.parts[0].strand]
            between = (along.inside(one.end, other.start) for one, other in pairwise(forward))
            if len({part.strand for part in forward}) > 1 or any(len(some) > 1 for some in between):
                yield feature
