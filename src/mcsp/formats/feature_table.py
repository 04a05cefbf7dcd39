"""The feature table of GenBank and EMBL, and the features of a Biopython record.

Biopython parses locations and qualifiers. It gets one feature at a time, so that a fault has a line and costs no other.
"""

import re
import warnings
from collections.abc import Iterator, Mapping
from typing import TYPE_CHECKING, Any

from mcsp.formats.decoding import Source
from mcsp.formats.features import GENE_KINDS, Annotation, Feature, Part, in_transcribed_order
from mcsp.notes import Note

if TYPE_CHECKING:
    from Bio.SeqRecord import SeqRecord

_KEY_LINE = re.compile(r" {1,12}([\w'*-]+)(?: +(.*))?")
_BEFORE_FIRST_BASE = re.compile(r"(?<![^(,<])(?:-[0-9]+|0)(?=\.\.)")
_OTHER_PRODUCT = re.compile(r"(?![mtr]RNA)\w+RNA|[VDJ]_segment|C_region|misc_feature")
# Where only labels are wanted, the other qualifiers would take two thirds of the time to parse.
_NO_LABEL = re.compile(r'\n +/(?!(?:gene|locus_tag|product|label)=)\w+(?:="[^"]*")?.*')
_SINGLE_VALUED = ("gene", "locus_tag", "label", "Name", "protein_id", "translation", "transl_table", "codon_start")


def read_features(source: Source, table: str, first_line: int, annotation: Annotation, strict: bool) -> None:
    """Add a table in GenBank's columns to the annotation. Unless `strict`, only the labels of sound genes are read."""
    from Bio.GenBank.Scanner import GenBankScanner

    scanner, table = GenBankScanner(), table if strict else _NO_LABEL.sub("", table)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # The warnings that matter become notes below.
        for number, kind, lines in _split_features(source, table, first_line, strict):
            is_context = kind in ("gene", "source") or _OTHER_PRODUCT.fullmatch(kind)
            if kind not in GENE_KINDS and not (strict and is_context):
                continue
            try:
                _, location, pairs = scanner.parse_feature(kind, lines)
            except (ValueError, AssertionError):
                if not strict or _OTHER_PRODUCT.fullmatch(kind):
                    continue
                raise source.error(
                    f"this {kind} feature of '{annotation.name}' is damaged: look for a missing quote, bracket or '/'. "
                    "Correct it, or fetch the file again.",
                    number,
                ) from None
            values: dict[str, list[str]] = {}
            for key, value in pairs:
                values.setdefault(key, []).append(_unquoted(value or ""))
            parts, oddity = _locate("".join(location.split()), annotation)
            if oddity and kind in GENE_KINDS:
                remark = source.remark(f"the {kind} at {location[:60]} {oddity}", number)
                annotation.notes.append(Note("odd_location", remark))
            _add(annotation, kind, parts, values, number)


def annotation_of(record: "SeqRecord", name: str, circular: bool, strict: bool = True) -> Annotation:
    """A Biopython record's features. If `strict`, raises ValueError for a gene without a usable location."""
    length = len(record.seq) if record.seq is not None else 0
    has_letters = length > 0 and getattr(record.seq, "defined", True)
    annotation = Annotation(name, circular, length, str(record.seq).upper() if has_letters else "")
    for feature in record.features:
        try:
            parts = _parts(feature.location, annotation)
        except (AttributeError, TypeError):
            parts = []
            if strict and feature.type in GENE_KINDS:
                label = _joined(feature.qualifiers).get("gene", "")
                raise ValueError(
                    f"the location of {feature.type} '{label}' cannot be read. "
                    "Correct it, or read the file with mcsp.read, which mends such locations."
                ) from None
        _add(annotation, feature.type, parts, feature.qualifiers)
    return annotation


def _split_features(source: Source, table: str, first_line: int, strict: bool) -> Iterator[tuple[int, str, list[str]]]:
    """Each feature's line number, its key, and its lines from the location on."""
    number, kind = 0, ""
    lines: list[str] = []
    for line_number, line in enumerate(table.expandtabs().split("\n"), first_line):
        if key := _KEY_LINE.fullmatch(line.rstrip()):
            if kind:
                yield number, kind, lines
            number, kind, lines = line_number, key[1], [key[2] or ""]
        elif kind:
            lines.append(line.strip())
        elif strict and line.strip():
            raise source.error("a feature must start with its key in column 6. Fetch the file again.", line_number)
    if kind:
        yield number, kind, lines


def _unquoted(value: str) -> str:
    if len(value) > 1 and value[0] == value[-1] == '"':
        value = value[1:-1]
    return value.replace("\n", " ").replace('""', '"')


def _locate(text: str, annotation: Annotation) -> tuple[list[Part], str]:
    """The parts of a location; and, if it breaks the format's rules, the end of a sentence that says so."""
    if (parts := _parse_location(text, annotation, annotation.circular)) is not None:
        return parts, ""
    if (parts := _parse_location(_BEFORE_FIRST_BASE.sub("1", text), annotation, annotation.circular)) is not None:
        return parts, "starts before the first base, and was read as starting there."
    parts = _parse_location(text, annotation, circular=True)
    # A longer location is more likely to have its ends in the wrong order.
    if parts and sum(part.end - part.start for part in parts) <= annotation.length / 2:
        return parts, "was read as crossing the origin. The file says linear: for a circle, use --topology circular."
    return [], "was left out, as its location cannot be read. Correct it."


def _parse_location(text: str, annotation: Annotation, circular: bool) -> list[Part] | None:
    from Bio.SeqFeature import Location

    try:
        return _parts(Location.fromstring(text, annotation.length, circular), annotation)
    except (ValueError, AssertionError, TypeError):  # The last is for a position written as '?'.
        return None


def _parts(location: Any, annotation: Annotation) -> list[Part]:
    """The parts of a Biopython location that lie in this record."""
    parts = [Part(int(part.start), int(part.end), part.strand or 1) for part in location.parts if not part.ref]
    return in_transcribed_order(parts, annotation.length, annotation.circular) if parts else []


def _add(annotation: Annotation, kind: str, parts: list[Part], values: Mapping[str, Any], line: int = 0) -> None:
    if kind == "source":
        annotation.organelle = annotation.organelle or _joined(values).get("organelle", "")
    elif parts and kind in (*GENE_KINDS, "gene"):
        annotation.features.append(Feature(kind, parts, _joined(values), line))
    elif parts and _OTHER_PRODUCT.fullmatch(kind):
        annotation.features.append(Feature("other", parts, _joined(values), line))


def _joined(values: Mapping[str, Any]) -> dict[str, str]:
    """One text for each qualifier, though it may be given several times. pharokka splits a product at its commas."""
    qualifiers = {}
    for key, given in values.items():
        texts = [str(text) for text in given] if isinstance(given, list | tuple) else [str(given)]
        qualifiers[key] = ("," if key == "product" else " ").join(texts[:1] if key in _SINGLE_VALUED else texts)
    return qualifiers
