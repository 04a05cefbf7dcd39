"""GenBank and EMBL.

The first line and the sequence are read here: Biopython refuses the first lines that many annotators write.
"""

import logging
import re
from functools import partial
from typing import NamedTuple

from mcsp.formats.decoding import Source
from mcsp.formats.feature_table import read_features
from mcsp.formats.features import Annotation
from mcsp.formats.format import Format, Wanted
from mcsp.formats.labels import labelled_genome
from mcsp.formats.letters import clean_letters, plain_letters
from mcsp.formats.organisms import organism_in_head
from mcsp.problem.genome import Genome

_END_OF_RECORD = re.compile(r"\n//[ \t]*(?=\n)")
_MASTER = re.compile(r"(?m)^(?:WGS|TSA|TLS)[ \t]+(\S+)|^ID .*; SET;")
_LENGTH = re.compile(r"(?i)(?<![0-9])([0-9]+) *(?:bp|aa)\b")


class _Dialect(NamedTuple):
    name: str
    first: re.Pattern[str]
    accession: re.Pattern[str]
    features: re.Pattern[str]
    sequence: re.Pattern[str]


_GENBANK = _Dialect(
    "genbank",
    first=re.compile(r"(?m)^[ \t]*LOCUS\b(.*)"),
    accession=re.compile(r"(?m)^(?:VERSION|ACCESSION)[ \t]+(\S{2,})"),
    features=re.compile(r"(?m)^FEATURES.*\n((?:[ \t].*\n|\n)*+)"),
    sequence=re.compile(r"(?m)^ORIGIN.*\n"),
)
_EMBL = _Dialect(
    "embl",
    first=re.compile(r"(?m)^ID\b(.*)"),
    accession=re.compile(r"(?m)^AC[ \t]+([^\s;]{2,})"),
    features=re.compile(r"(?m)^(FT.*\n(?:(?:FT.*|XX|[ \t]*)\n)*+)"),
    sequence=re.compile(r"(?m)^SQ\b.*\n"),
)


def _read(source: Source, unit: Wanted, dialect: _Dialect) -> list[Genome]:
    annotations: list[Annotation] = []
    text, masters = source.text, []
    ends = [(match.start() + 1, match.end()) for match in _END_OF_RECORD.finditer(text)]
    start, line = 0, 1
    for end, following in [*ends, (len(text), len(text))]:
        closed = end < len(text)
        if any(pattern.search(text, start, end) for pattern in (dialect.first, dialect.features, dialect.sequence)):
            annotation, head = _read_record(source, start, end, dialect, closed)
            table = dialect.features.search(head)
            if table:
                first_line = line + head.count("\n", 0, table.start(1))
                read_features(source, re.sub("(?m)^(FT|XX)", "  ", table[1]), first_line, annotation, unit.reads_genes)
            if not (annotation.letters or annotation.features) and (master := _MASTER.search(head)):
                masters.append((annotation.name, f" ({master[1]})" if master[1] else "", line))
            else:
                annotations.append(annotation)
        elif annotations and (rest := text[start:end].strip()) and (closed or ">" in rest or "LOCUS".startswith(rest)):
            raise source.error(
                f"what follows is not a whole {dialect.name} record. Remove it, or fetch the file again.", line
            )
        line += text.count("\n", start, following)
        start = following
    if masters and not annotations:
        name, contigs, line = masters[0]
        raise source.error(
            f"'{name}' is the master record of an assembly, and has no sequence or genes. Fetch its contigs, as "
            f"GenBank or FASTA, and give those{contigs}.",
            line,
        )
    if unit.reads_genes:
        from mcsp.formats.annotations import annotated_genomes

        return annotated_genomes(annotations, unit, source)
    for annotation in annotations:
        if not annotation.letters:
            raise source.error(
                f"record '{annotation.name}' has no sequence. Fetch it with its sequence (at NCBI: 'GenBank (full)'), "
                "or compare its annotations with --unit genes."
            )
    return list(map(labelled_genome, annotations))


def _read_record(source: Source, start: int, end: int, dialect: _Dialect, closed: bool) -> tuple[Annotation, str]:
    """A record without its features, and its text above the sequence."""
    marker = dialect.sequence.search(source.text, start, end)
    head = source.text[start : marker.start() if marker else end]
    body = marker.end() if marker else end
    first, *others = dialect.first.findall(head) or [""]
    letters = plain_letters(source.text[body:end], skip=b" \t\n0123456789")
    name, length = _name_and_length(first, head, len(letters or ""))
    name = _accession(head, dialect) or name
    if letters is None or len(letters) != length:  # Only the right length shows that every digit was a position.
        others += dialect.first.findall(source.text, body, end)
        letters = "" if others else clean_letters(source, source.text[body:end], body, name)
    if others or not (closed or len(letters) == length > 0):
        raise source.error(f"record '{name}' is cut short: it does not end with '//'. Fetch the file again.")
    if letters and length and len(letters) != length:
        source.log(
            logging.WARNING,
            f"'{name}' is said to have {length} letters but has {len(letters)}. Check that the file is whole.",
        )
    circular = "circular" in first.lower()
    return Annotation(name, circular, len(letters) or length, letters, organism=organism_in_head(head)), head


def _name_and_length(first: str, head: str, counted: int) -> tuple[str, int]:
    """The name and length on a record's first line. Prokka leaves no space between a long name and the length."""
    words = first.replace(";", " ").split()
    name = words[0] if words else ""
    stated = _LENGTH.search(first)
    if not stated:
        return name, 0
    if len(words) > 1 and words[1].lower() in ("bp", "aa"):
        whole = re.search(r"(?m)^ +source +1\.\.([0-9]{1,12})$", head)
        length = counted or (int(whole[1]) if whole else 0)
        if length and name.endswith(str(length)):
            return name.removesuffix(str(length)), length
    return name, int(stated[1][-12:])


def _accession(head: str, dialect: _Dialect) -> str:
    accessions = [name for name in dialect.accession.findall(head[:20_000]) if name.lower() != "unknown"]
    return accessions[-1] if accessions else ""


GENBANK = Format(
    "GenBank",
    partial(_read, dialect=_GENBANK),
    landmark=r"^[ \t]*LOCUS\s|^FEATURES +Location|^ORIGIN\s*\n\s*1 ",
    has_letters=True,
    has_genes=True,
)
EMBL = Format(
    "EMBL", partial(_read, dialect=_EMBL), landmark=r"^ID   \S|^SQ   Sequence", has_letters=True, has_genes=True
)
