"""GFF3, with or without its sequence after `##FASTA`.

No library is used: gffutils builds a database for each file, and bcbio-gff cannot name the line of a fault.
"""

import re
from collections import Counter
from collections.abc import Iterable, Iterator
from typing import NamedTuple
from urllib.parse import unquote

from mcsp.formats.annotations import annotated_genomes
from mcsp.formats.decoding import Source
from mcsp.formats.fasta import fasta_records
from mcsp.formats.features import Annotation, Feature, Part, around_origin
from mcsp.formats.format import Format
from mcsp.formats.labels import Label, labelled_genome
from mcsp.formats.sniffing import is_comment
from mcsp.notes import Note
from mcsp.problem.genome import MINUS_SIGNS, Genome, Record
from mcsp.units.unit import Unit

_LANDMARK = r'^[ \t"]*##\s*gff-version|^[^\s#>;]+\t[^\t\n]+\t[^\t\n]+\t[0-9]+\t[0-9]+\t[^\t\n]*\t[-+.?]\t'
_SEQUENCES = re.compile(r'(?mi)^[ \t"]*(?:##FASTA|>)')
_REGION = re.compile(r'[ \t"]*##sequence-region\s+(\S+)\s+([0-9]{1,12})\s+([0-9]{1,12})\b')
_POSITION = re.compile(r"-?[0-9]{1,12}")
_KINDS = {"cds": "CDS", "trna": "tRNA", "rrna": "rRNA", "so:0000316": "CDS", "so:0000253": "tRNA", "so:0000252": "rRNA"}
_GENES = ("gene", "pseudogene", "ncrna_gene", "trna_gene", "rrna_gene", "protein_coding_gene")
_APPEND = "(cat FILE.gff; echo '##FASTA'; cat FILE.fna) > whole.gff"


class _Line(NamedTuple):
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


def _read(source: Source, unit: Unit) -> list[Genome]:
    sequences = _SEQUENCES.search(source.text)
    end = sequences.start() if sequences else len(source.text)
    lines, lengths = _parse(source, source.text[:end])
    annotations = _annotations(source, lines, lengths, fasta_records(source, end))
    if unit.reads_genes:
        _add_features(source, lines, annotations)
    for annotation in annotations.values():
        if _lacks_letters(annotation, unit):
            remedy = "Add it after '##FASTA', under that name" if sequences else f"Append it, as in {_APPEND}"
            raise source.error(f"record '{annotation.name}' has no sequence. {remedy}; or use --unit genes.")
    if unit.reads_genes:
        return annotated_genomes(list(annotations.values()), unit)
    return [labelled_genome(annotations[name], own) for name, own in _labels(lines, annotations).items()]


def _labels(lines: list[_Line], records: Iterable[str]) -> dict[str, list[Label]]:
    labels: dict[str, list[Label]] = {name: [] for name in records}
    for members, ancestors in _genes(lines):
        first, bounds = members[0], [bound for line in members for bound in (line.start - 1, line.end)]
        labels[first.record].append((bounds, first.strand, _qualifiers(first, ancestors)))
    return labels


def _lacks_letters(annotation: Annotation, unit: Unit) -> bool:
    if annotation.letters or not unit.reads_genes:
        return not annotation.letters
    coding = [feature for feature in annotation.features if feature.kind == "CDS"]
    return unit.reads_proteins and bool(coding) and not any("translation" in feature.qualifiers for feature in coding)


def _parse(source: Source, text: str) -> tuple[list[_Line], dict[str, int]]:
    """The feature lines, and the length of each record that is declared from its first base."""
    landmark = re.search(_LANDMARK, text, re.MULTILINE)
    title_lines = text.count("\n", 0, landmark.start()) if landmark else 0
    lines, lengths = [], {}
    for number, line in enumerate(text.split("\n"), 1):
        if region := _REGION.match(line):
            lengths[unquote(region[1])] = int(region[3]) if region[2] == "1" else 0
        elif number > title_lines and line.strip() and not is_comment(line.lstrip('"')):
            lines.append(_parse_line(source, line, number))
    return lines, lengths


def _parse_line(source: Source, line: str, number: int) -> _Line:
    columns = line.strip().split("\t", 8)
    if len(columns) < 8:  # An editor has turned the tabs into spaces.
        columns = line.split(maxsplit=8)
    # A spreadsheet quotes a cell that has a comma or a semicolon.
    columns = [column.strip().strip('"') for column in columns]
    if len(columns) < 8:
        raise source.error(
            f"a feature has nine columns between tabs, and this line has {len(columns)}. "
            "Correct it, or fetch the file again if it is cut short.",
            number,
        )
    record, _, kind, start, end, _, strand, phase = columns[:8]
    for position in (start, end):
        if not _POSITION.fullmatch(position):
            raise source.error(f"'{position}' is not a position. Write start and end as whole numbers.", number)
    if strand not in ("+", ".", "?", "", *MINUS_SIGNS):
        raise source.error(f"'{strand}' is not a strand. Write +, - or a dot in column 7.", number)
    text = columns[8] if len(columns) > 8 else ""
    if re.match(r'\w+ "', text):
        raise source.error("this is GTF or GFF2. Convert it to GFF3, as with gffread FILE -o FILE.gff3.", number)
    written = {key.strip(): value.strip() for key, _, value in (pair.partition("=") for pair in text.split(";"))}
    attributes = {key: unquote(value) for key, value in written.items() if value}
    parents = tuple(unquote(parent) for parent in written.get("Parent", "").split(",") if parent)
    sign = -1 if strand and strand in MINUS_SIGNS else 1
    return _Line(number, unquote(record), kind.lower(), int(start), int(end), sign, phase, attributes, parents)


def _annotations(
    source: Source, lines: list[_Line], lengths: dict[str, int], sequences: list[Record]
) -> dict[str, Annotation]:
    """Every record that the file mentions, still without features."""
    annotations: dict[str, Annotation] = {}
    for sequence in sequences:
        name = unquote(sequence.name)
        if name in annotations:
            raise source.error(f"two sequences are named '{name}'. Give each contig a name of its own.")
        if 0 < len(sequence) < lengths.get(name, 0):
            raise source.error(
                f"record '{name}' is said to have {lengths[name]} letters but has {len(sequence)}. "
                "The file may be cut short: fetch it again."
            )
        annotations[name] = Annotation(name, sequence.circular, len(sequence), str(sequence.symbols))
    for name in dict.fromkeys([*lengths, *(line.record for line in lines)]):
        annotation = annotations.setdefault(name, Annotation(name, False, 0, ""))
        annotation.length = annotation.length or lengths.get(name, 0)
    for line in lines:
        annotation = annotations[line.record]
        circular = any(key.lower() == "is_circular" and text.lower() == "true" for key, text in line.attributes.items())
        annotation.circular |= circular
        if circular or line.type in ("region", "source"):
            organelle = line.attributes.get("organelle") or line.attributes.get("genome", "")
            annotation.organelle = annotation.organelle or organelle
        if (circular or line.attributes.get("gbkey") == "Src") and line.start == 1:
            annotation.length = annotation.length or max(line.end, 0)
    return annotations


def _genes(lines: list[_Line]) -> Iterator[tuple[list[_Line], list[_Line]]]:
    """The lines of each CDS, tRNA and rRNA, and those of its ancestors."""
    by_id = {(line.record, line.attributes["ID"]): line for line in lines if "ID" in line.attributes}
    for parent, members in _group_lines(lines, by_id):
        yield members, _ancestors(members[0].record, parent, by_id)


def _add_features(source: Source, lines: list[_Line], annotations: dict[str, Annotation]) -> None:
    for members, ancestors in _genes(lines):
        first = members[0]
        annotation = annotations[first.record]
        qualifiers = _qualifiers(first, ancestors)
        of_lines = [_parts(source, line, annotation) for line in members]
        parts = _transcribed(of_lines, annotation, "trans_splicing" in qualifiers)
        if not parts:
            continue
        phase = next(line.phase for line, its_parts in zip(members, of_lines, strict=True) if parts[0] in its_parts)
        qualifiers["codon_start"] = {"1": "2", "2": "3"}.get(phase, "1")
        ids = [line.attributes["ID"] for line in (first, *ancestors) if "ID" in line.attributes]
        ids += [re.sub("^(?:cds|CDS|rna|gene|transcript)[-:]", "", each) for each in ids]
        # The CDS directly under one gene may be its isoforms or not, as in GenBank; those of its transcripts are.
        gene = ancestors[-1].attributes["ID"] if len(ancestors) > 1 and ancestors[-1].type in _GENES else ""
        annotation.features.append(Feature(_kind(first), parts, qualifiers, ids, gene))
    for line in lines:
        if line.type in _GENES and (name := _symbol(line)) and 0 < line.start <= line.end:
            qualifiers = {"gene": name, "locus_tag": line.attributes.get("locus_tag", "")}
            place = Part(line.start - 1, line.end, line.strand)
            annotations[line.record].features.append(Feature("gene", [place], qualifiers))


def _kind(line: _Line) -> str:
    return _KINDS.get(line.type.removeprefix("pseudogenic_"), "")


def _group_lines(lines: list[_Line], by_id: dict[tuple[str, str], _Line]) -> list[tuple[str, list[_Line]]]:
    """The lines of each CDS, tRNA and rRNA, with the id of its parent.

    The standard gives the lines of one CDS one id. Many programs give each its own or none, and only the same parent.
    """
    genes = [line for line in lines if _kind(line)]
    lines_with_id = Counter((line.record, line.attributes.get("ID")) for line in genes)
    groups: dict[tuple[object, ...], tuple[str, list[_Line]]] = {}
    for line in genes:
        own = line.attributes.get("ID")
        names = [line.attributes.get(key) for key in ("locus_tag", "protein_id", "gene", "product", "Derives_from")]
        for parent in line.parents or ("",):
            above = by_id.get((line.record, parent))
            link: object
            if own and lines_with_id[line.record, own] > 1:
                link = own
            elif parent and _kind(line) == "CDS" and (above is None or _is_gene_or_transcript(above)):
                link = None
            else:
                link = line.number
            groups.setdefault((line.record, line.type, parent, link, *names), (parent, []))[1].append(line)
    return list(groups.values())


def _is_gene_or_transcript(line: _Line) -> bool:
    return line.type in _GENES or line.type.endswith(("mrna", "transcript", "gene_segment"))


def _ancestors(record: str, parent: str, by_id: dict[tuple[str, str], _Line]) -> list[_Line]:
    """A feature's transcript and gene, as far as it has them."""
    ancestors: list[_Line] = []
    line = by_id.get((record, parent))
    while line and _is_gene_or_transcript(line) and len(ancestors) < 3:
        ancestors.append(line)
        line = by_id.get((record, line.parents[0])) if line.parents else None
    return ancestors


def _qualifiers(line: _Line, ancestors: list[_Line]) -> dict[str, str]:
    """The attributes under GenBank's names, with what the transcript and the gene say."""
    qualifiers = dict(line.attributes)
    for ancestor in ancestors:
        for key in ("gene", "locus_tag", "old_locus_tag", "product"):
            if key in ancestor.attributes:
                qualifiers.setdefault(key, ancestor.attributes[key])
    symbols = [_symbol(each) for each in (*ancestors, line) if each is line or each.type in _GENES]
    qualifiers["gene"] = qualifiers.get("gene") or next(filter(None, symbols), "")
    qualifiers.setdefault("note", qualifiers.get("Note", ""))
    if "trans-splicing" in qualifiers.get("exception", ""):
        qualifiers["trans_splicing"] = ""
    return qualifiers


def _symbol(line: _Line) -> str:
    """`Name` holds a symbol for Prokka, a product for Bakta, and an id for NCBI and many others."""
    attributes = line.attributes
    if symbol := attributes.get("gene") or attributes.get("gene_name"):
        return symbol
    name = attributes.get("Name", "")
    others = [attributes.get(key) for key in ("ID", "locus_tag", "protein_id", "product")]
    return "" if name in others or " " in name or "isotype" in attributes else name


def _parts(source: Source, line: _Line, annotation: Annotation) -> list[Part]:
    """One part, or two over the origin. An odd location gets a note, and none if nothing can be made of it."""

    def note(oddity: str) -> None:
        remark = source.remark(f"the {_kind(line)} at {line.start}..{line.end} {oddity}", line.number)
        annotation.notes.append(Note("odd_location", remark))

    start, end, length = line.start, line.end, annotation.length
    if length >= start > end > 0 and length - start + 1 + end <= length / 2:
        end += length
    elif start > end > 0 and line.strand < 0:  # PHANOTATE puts the start codon first.
        start, end = end, start
    if end < max(start, 1) or (length and (end - start >= 2 * length or start > 2 * length)):
        note("was left out, as its location cannot be read. Correct it.")
        return []
    if start < 1:
        note("starts before the first base, and was read as starting there.")
        start = 1
    if not length or end <= length:
        return [Part(start - 1, end, line.strand)]
    if start > length and not annotation.circular:
        note(f"was left out, as the record ends at {length}. The file may be cut short.")
        return []
    if start > length:
        return [Part(start - 1 - length, end - length, line.strand)]
    if not annotation.circular:
        note("was read as crossing the origin. Without Is_circular=true, a circle needs --topology circular.")
    return [Part(start - 1, length, line.strand), Part(0, end - length, line.strand)][:: line.strand]


def _transcribed(lines: list[list[Part]], annotation: Annotation, is_trans_spliced: bool) -> list[Part]:
    """The parts of a feature's lines. Their order in the file means nothing, unless it is trans-spliced."""
    parts = list(dict.fromkeys(part for line in lines for part in line))
    if len(parts) < 2 or is_trans_spliced or len({part.strand for part in parts}) > 1:
        return parts
    rising = sorted(parts)
    if annotation.length and (annotation.circular or any(len(line) > 1 for line in lines)):
        rising = around_origin(rising, annotation.length)
    return rising[:: parts[0].strand]


GFF3 = Format("GFF3", _read, landmark=_LANDMARK, has_letters=True, has_genes=True)
