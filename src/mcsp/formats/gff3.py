"""GFF3, with or without its sequence after `##FASTA`.

No library is used: gffutils builds a database for each file, and bcbio-gff cannot name the line of a fault.
"""

import re
from collections.abc import Sequence
from urllib.parse import unquote

from mcsp.formats.decoding import Source
from mcsp.formats.fasta import fasta_records
from mcsp.formats.features import GENE_KINDS, Annotation, Feature, Part, around_origin
from mcsp.formats.format import Format, Wanted
from mcsp.formats.gene_features import find_genes
from mcsp.formats.gff3_genes import Line, Lines, Tree
from mcsp.formats.labels import labelled_genome
from mcsp.formats.organisms import with_strain
from mcsp.formats.sniffing import is_comment
from mcsp.notes import Note
from mcsp.problem.genome import MINUS_SIGNS, Genome, Record

_LANDMARK = r'^[ \t"]*##\s*gff-version|^[^\s#>;]+\t[^\t\n]+\t[^\t\n]+\t<?[0-9]+\t>?[0-9]+\t[^\t\n]*\t[-+.?]\t'
_SEQUENCES = re.compile(r'(?mi)^[ \t"]*(?:##FASTA|>)')
_REGION = re.compile(r'[ \t"]*##sequence-region\s+(\S+)\s+([0-9]{1,12})\s+([0-9]{1,12})\b')
_POSITION = re.compile(r"[<>]?-?[0-9]{1,12}")
_GENETIC_CODE = re.compile(r"(?:transl_table|genetic_code)=([0-9]+)")


def has_sequences(source: Source) -> bool:
    return bool(re.search(r'(?m)^[ \t"]*>', source.text))


def annotated_lengths(source: Source) -> dict[str, int]:
    """Per record with features, the length that the file states for it, or 0."""
    lines, lengths = _parse(source, source.text)
    return {name: lengths.get(name, 0) for name in dict.fromkeys(line.record for line in lines)}


def read_gff3(source: Source, unit: Wanted, sequences: Sequence[Record] = ()) -> list[Genome]:
    """The file's entries. `sequences` come from its FASTA file, if it has none of its own."""
    own = _SEQUENCES.search(source.text)
    end = own.start() if own else len(source.text)
    lines, lengths = _parse(source, source.text[:end])
    annotations = _annotations(source, lines, lengths, sequences or fasta_records(source, end))
    circles = {name: each.length for name, each in annotations.items() if each.circular}
    for feature in Tree(lines, circles).features():
        _add_feature(source, feature, annotations[feature.members[0].record])
    for annotation in annotations.values():
        if _lacks_letters(annotation, unit):
            remedy = "Add it after '##FASTA'" if own else "Give its FASTA file too, with the record"
            raise source.error(
                f"record '{annotation.name}' has no sequence. {remedy} under that name; or use --unit genes."
            )
    if unit.reads_genes:
        from mcsp.formats.annotations import annotated_genomes

        return annotated_genomes(list(annotations.values()), unit, source)
    return [labelled_genome(each, (gene for gene, _ in find_genes(each)[0])) for each in annotations.values()]


def _lacks_letters(annotation: Annotation, unit: Wanted) -> bool:
    if annotation.letters or not unit.reads_genes:
        return not annotation.letters
    coding = [feature for feature in annotation.features if feature.kind == "CDS"]
    return unit.reads_proteins and bool(coding) and not any("translation" in feature.qualifiers for feature in coding)


def _parse(source: Source, text: str) -> tuple[list[Line], dict[str, int]]:
    """The feature lines, and the length of each record that is declared from its first base."""
    landmark = re.search(_LANDMARK, text, re.MULTILINE)
    title_lines = text.count("\n", 0, landmark.start()) if landmark else 0
    lines, lengths, code = [], {}, ""
    for number, line in enumerate(text.split("\n"), 1):
        if region := _REGION.match(line):
            lengths[unquote(region[1])] = int(region[3]) if region[2] == "1" else 0
        elif is_comment(line.lstrip('"')):  # Prodigal states the code there, above each record.
            code = stated[1] if (stated := _GENETIC_CODE.search(line)) else code
        elif number > title_lines and line.strip():
            lines.append(_parse_line(source, line, number))
            if code:
                lines[-1].attributes.setdefault("transl_table", code)
    return lines, lengths


def _parse_line(source: Source, line: str, number: int) -> Line:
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
    parents = tuple(map(unquote, filter(None, (written.get("Parent") or written.get("parent", "")).split(","))))
    sign = -1 if strand and strand in MINUS_SIGNS else 1
    return Line(
        number,
        unquote(record),
        kind.lower(),
        int(start.lstrip("<>")),
        int(end.lstrip("<>")),
        sign,
        phase,
        attributes,
        parents,
    )


def _annotations(
    source: Source, lines: list[Line], lengths: dict[str, int], sequences: Sequence[Record]
) -> dict[str, Annotation]:
    """Every record that the file mentions, still without features."""
    annotations: dict[str, Annotation] = {}
    for sequence in sequences:
        name = unquote(sequence.name)
        if name in annotations:
            raise source.error(f"two sequences are named '{name}'. Give each contig a name of its own.")
        letters = sequence.untrimmed or str(sequence.symbols)  # Features may lie in the overlap of a circle's ends.
        if 0 < len(letters) < lengths.get(name, 0):
            raise source.error(
                f"record '{name}' is said to have {lengths[name]} letters but has {len(letters)}. "
                "The file may be cut short: fetch it again."
            )
        annotations[name] = Annotation(name, sequence.circular, len(letters), letters, organism=sequence.organism)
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
            annotation.organism = with_strain({"organism": annotation.organism} | line.attributes)
        if (circular or line.attributes.get("gbkey") == "Src") and line.start == 1:
            annotation.length = annotation.length or max(line.end, 0)
    return annotations


def _add_feature(source: Source, feature: Lines, annotation: Annotation) -> None:
    kind, members, qualifiers = feature.kind, feature.members, feature.qualifiers
    notes = annotation.notes if kind in GENE_KINDS or feature.if_bare == "read" else []
    of_lines = [_parts(source, line, kind, annotation, notes) for line in members]
    if parts := _transcribed(of_lines, annotation, "trans_splicing" in qualifiers):
        phase = next(line.phase for line, its_parts in zip(members, of_lines, strict=True) if parts[0] in its_parts)
        qualifiers["codon_start"] = {"1": "2", "2": "3"}.get(phase, "1")
        annotation.features.append(Feature(kind, parts, qualifiers, members[0].number, *feature[3:]))


def _parts(source: Source, line: Line, kind: str, annotation: Annotation, notes: list[Note]) -> list[Part]:
    """A line's parts: one, or two over the origin. An odd location gets a note, and no part if it cannot be read."""

    def note(oddity: str) -> None:
        remark = source.remark(f"the {kind} at {line.start}..{line.end} {oddity}", line.number)
        notes.append(Note("odd_location", remark))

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


GFF3 = Format("GFF3", read_gff3, landmark=_LANDMARK, has_letters=True, has_genes=True)
