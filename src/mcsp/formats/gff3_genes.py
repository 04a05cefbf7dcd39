"""Which lines of a GFF3 file make a gene, and what they call it."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator
from itertools import pairwise
from typing import Literal, NamedTuple

_KINDS = {"cds": "CDS", "trna": "tRNA", "rrna": "rRNA", "so:0000316": "CDS", "so:0000253": "tRNA", "so:0000252": "rRNA"}
_GENES = ("gene", "pseudogene", "ncrna_gene", "trna_gene", "rrna_gene", "protein_coding_gene")
_MAY_STAND_ALONE = ("gene", "protein_coding_gene", "trna_gene", "rrna_gene", "mrna")
_LIKE_GENES = ("orf", "open_reading_frame", "polypeptide", "protein", "coding_exon", "exon", "transcript")
_OTHER_PRODUCT = re.compile(r"(?!mrna$).*(rna|_transcript|gene_segment|ribozyme)")


class Line(NamedTuple):
    """One feature line. Its positions are as written: from 1, and with the end included."""

    number: int
    record: str
    type: str  # in lower case
    start: int
    end: int
    strand: int
    phase: str
    attributes: dict[str, str]
    parents: tuple[str, ...]


class Lines(NamedTuple):
    """The lines of one feature. The other fields are as in Feature."""

    kind: str
    members: list[Line]
    qualifiers: dict[str, str]
    ids: list[str]
    parent: str = ""
    if_bare: Literal["read", "report", "ignore"] = "ignore"
    is_guess: bool = False


class Tree:
    """The lines of a file, by their ids and their parents. `circles` has the length of each circular record."""

    def __init__(self, lines: list[Line], circles: dict[str, int]) -> None:
        self._lines, self._circles = lines, circles
        self._by_id = {(line.record, line.attributes["ID"]): line for line in lines if "ID" in line.attributes}
        self._children: dict[tuple[str, str], list[Line]] = defaultdict(list)
        for line in lines:
            for parent in line.parents:
                self._children[line.record, parent].append(line)

    def features(self) -> Iterator[Lines]:
        """The CDS, tRNA and rRNA; the genes; and what else a gene may hold."""
        groups = self._groups()
        in_transcript = Counter((members[0].record, parent) for parent, members in groups)
        for parent, members in groups:
            first = members[0]
            ancestors = self._ancestors(first, parent)
            qualifiers, ids = _qualifiers(first, ancestors), _ids([first, *ancestors])
            # The CDS directly under one gene may be its isoforms or not, as in GenBank; those of its transcripts are.
            is_isoform = (
                len(ancestors) > 1 and ancestors[-1].type in _GENES and in_transcript[first.record, parent] == 1
            )
            gene = ancestors[-1].attributes["ID"] if is_isoform else ""
            copies = _trans_spliced_copies(members)
            for copy in copies:
                own = qualifiers | {"trans_splicing": ""} if copies[1:] else dict(qualifiers)
                yield Lines(_kind(first), copy, own, ids, gene, is_guess=not ancestors)
        for line in self._lines:
            if line.type in _GENES or (line.type in (*_MAY_STAND_ALONE, *_LIKE_GENES) and not self._parents(line)):
                yield self._outer(line)
            elif not _kind(line) and _OTHER_PRODUCT.fullmatch(line.type):
                yield Lines("other", [line], line.attributes, [])

    def _outer(self, line: Line) -> Lines:
        """A gene, or a line that may stand for one. Without a CDS, its exons say where its protein lies."""
        qualifiers, children = _qualifiers(line, []), self._below(line)
        below = children + [each for child in children for each in self._below(child)]
        biotype = next(filter(None, map(qualifiers.get, ("gene_biotype", "biotype", "gene_type"))), "protein_coding")
        is_explained = biotype != "protein_coding" or any(
            _kind(each) or each.type == "transcript" or _OTHER_PRODUCT.fullmatch(each.type) for each in below
        )
        if is_explained or line.type not in _MAY_STAND_ALONE:
            is_gene = line.type in _GENES  # Only that gives its name to what lies inside it.
            names = qualifiers if is_gene else {"ID": qualifiers.get("ID", "")}
            return Lines("gene", [line], names, [], if_bare="ignore" if is_explained or is_gene else "report")
        # MITOS2 names a transcript that it does not write.
        unwritten = self._children.get((line.record, f"transcript_{qualifiers.get('gene_id')}"), [])
        exons = [each for each in below + unwritten if each.type == "exon"]
        exons = [each for each in exons if each.parents == exons[0].parents]
        return Lines("gene", exons or [line], qualifiers, _ids([line, *children]), if_bare="read")

    def _below(self, line: Line) -> list[Line]:
        return self._children.get((line.record, line.attributes.get("ID", "")), [])

    def _parents(self, line: Line) -> list[Line]:
        """A line's transcripts or genes. TAIR also lists a protein as a parent."""
        above = (self._by_id.get((line.record, parent)) for parent in line.parents)
        return [each for each in above if each and _is_gene_or_transcript(each)]

    def _groups(self) -> list[tuple[str, list[Line]]]:
        """The lines of each CDS, tRNA and rRNA, with the id of its parent.

        The standard gives the lines of one CDS one id. Many programs give each its own or none, and the same parent.
        """
        genes = [line for line in self._lines if _kind(line)]
        lines_with_id = Counter((line.record, line.attributes.get("ID")) for line in genes)
        groups: dict[tuple[object, ...], tuple[str, list[Line]]] = {}
        for line in genes:
            own = line.attributes.get("ID")
            names = [line.attributes.get(key) for key in ("locus_tag", "protein_id", "gene", "product", "Derives_from")]
            proper = [each.attributes["ID"] for each in self._parents(line)]
            for parent in proper or line.parents or ("",):
                link: object
                if own and lines_with_id[line.record, own] > 1:
                    link = own
                elif parent and _kind(line) == "CDS" and (proper or (line.record, parent) not in self._by_id):
                    link = None
                elif (line.start == 1 or line.end == self._circles.get(line.record)) and self._is_known_by_name(line):
                    link = line.attributes.get("Name"), line.strand  # It may be half of a gene over the origin.
                else:
                    link = line.number
                groups.setdefault((line.record, line.type, parent, link, *names), (parent, []))[1].append(line)
        return list(groups.values())

    def _is_known_by_name(self, line: Line) -> bool:
        """Whether a line on a circle has no id, so that only a name can show which gene it is part of."""
        names = map(line.attributes.get, ("Name", "gene", "locus_tag", "protein_id", "product"))
        return line.record in self._circles and "ID" not in line.attributes and any(names)

    def _ancestors(self, feature: Line, parent: str) -> list[Line]:
        """A feature's transcript and gene, if it has them. In an operon, its gene is the one that it overlaps."""
        ancestors: list[Line] = []
        above = [each for each in self._parents(feature) if each.attributes["ID"] == parent]
        while above and len(ancestors) < 3:
            ancestors.append(max(above, key=lambda each: min(each.end, feature.end) - max(each.start, feature.start)))
            above = self._parents(ancestors[-1])
        return ancestors


def _kind(line: Line) -> str:
    return _KINDS.get(line.type.removeprefix("pseudogenic_"), "")


def _is_gene_or_transcript(line: Line) -> bool:
    return line.type in _GENES or line.type.endswith(("mrna", "transcript", "gene_segment"))


def _trans_spliced_copies(members: list[Line]) -> list[list[Line]]:
    """Split two copies of a plastid's rps12. GeSeq gives both one id, and writes their shared exon twice."""
    places = Counter((line.start, line.end) for line in members)
    shared = list({line.start: line for line in members if places[line.start, line.end] == 2}.values())
    rest = sorted((line for line in members if places[line.start, line.end] == 1), key=lambda line: line.start)
    halves = rest[: len(rest) // 2], rest[len(rest) // 2 :]
    gaps = [other.start - one.end for one, other in pairwise(rest)]
    if len(shared) != 1 or not rest or len(rest) % 2 or gaps[len(gaps) // 2] < max(gaps):
        return [members]
    return [shared + half[:: half[0].strand] for half in halves]


def _ids(lines: list[Line]) -> list[str]:
    """The lines' ids, also as tables write them: without a prefix, and with _ for what OrthoFinder takes out."""
    ids = [line.attributes["ID"] for line in lines if "ID" in line.attributes]
    bare = [re.sub("^(?:cds|CDS|rna|gene|transcript)[-:]", "", each) for each in ids]
    return [*ids, *bare, *(re.sub("[:(),]", "_", each) for each in ids)]


def _qualifiers(line: Line, ancestors: list[Line]) -> dict[str, str]:
    """The attributes under GenBank's names, with what the transcript and the gene say."""
    qualifiers = dict(line.attributes)
    for ancestor in ancestors:
        for key in ("gene", "locus_tag", "old_locus_tag", "product", "pseudo"):
            if key in ancestor.attributes:
                qualifiers.setdefault(key, ancestor.attributes[key])
    symbols = [_symbol(each) for each in (*ancestors, line) if each is line or each.type in _GENES]
    qualifiers["gene"] = qualifiers.get("gene") or next(filter(None, symbols), "")
    qualifiers.setdefault("note", qualifiers.get("Note", ""))
    if "trans-splicing" in qualifiers.get("exception", "") or "-trsp_" in qualifiers.get("ID", ""):
        qualifiers["trans_splicing"] = ""
    if any(each.type.startswith("pseudo") for each in (*ancestors, line)):
        qualifiers["pseudo"] = ""
    return qualifiers


def _symbol(line: Line) -> str:
    """A line's gene symbol. `Name` holds one for Prokka, but a product for Bakta, and an id for NCBI and others."""
    attributes = line.attributes
    if symbol := attributes.get("gene") or attributes.get("gene_name"):
        return symbol
    name = attributes.get("Name", "")
    if not name and (own := attributes.get("gene_id")) and attributes.get("ID") in (f"gene_{own}", f"transcript_{own}"):
        name = own  # as MITOS2 writes it
    others = [attributes.get(key) for key in ("ID", "locus_tag", "protein_id", "product")]
    return "" if name in others or " " in name or "isotype" in attributes else name
