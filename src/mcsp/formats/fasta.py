"""FASTA. Biopython's parser is not used: it copies a sequence several times, and cannot name the line of a fault."""

import re
from itertools import pairwise

from mcsp.formats.circles import entry_of, marked_record
from mcsp.formats.decoding import Source
from mcsp.formats.format import Format
from mcsp.formats.letters import clean_letters, plain_letters
from mcsp.formats.sniffing import ENTRY, is_comment
from mcsp.problem.genome import Genome, Record
from mcsp.units.unit import Unit

_COMMENT = re.compile(r"(?m)^[ \t]*([#;!]|//).*")


def fasta_records(source: Source, start: int = 0) -> list[Record]:
    """The records from this position of the text on."""
    records = []
    for header, end in pairwise([*_headers(source.text, start), len(source.text)]):
        body = source.text.index("\n", header)
        title = source.text[header + 1 : body]
        name = first_word(title)
        records.append(marked_record(name, title.strip(), _letters(source, body, end, name)))
    return records


def first_word(title: str) -> str:
    """The name in a header; empty if there is none."""
    words = title.split(maxsplit=1)
    return words[0] if words else ""


def _read(source: Source, unit: Unit) -> list[Genome]:
    first = re.search(ENTRY, source.text, re.MULTILINE)
    preamble = source.text[: first.start()] if first else source.text
    for number, line in enumerate(preamble.split("\n"), 1):
        if not is_comment(line) and re.fullmatch(r"(?i)\s*([ACGTUN]{6,}|[A-Z]{30,})\s*", line):
            raise source.error("this sequence has no name. Put a line '>name' above it.", number)
    return [entry_of(record, source) for record in fasta_records(source)]


def _headers(text: str, start: int) -> list[int]:
    """Where '>' opens a line. `find` skips over a sequence a hundred times faster than a regular expression."""
    headers = []
    position = text.find(">", start)
    while position >= 0:
        if not text[text.rfind("\n", 0, position) + 1 : position].strip(" \t"):
            headers.append(position)
        position = text.find(">", text.index("\n", position))
    return headers


def _letters(source: Source, start: int, end: int, name: str) -> str:
    letters = plain_letters(source, start, end)
    if letters is not None:
        return letters
    body = _COMMENT.sub("", source.text[start:end])
    if re.fullmatch(r"[0-9][0-9\n]*", body.strip()):  # A record of nothing but digits has them as its letters.
        return "".join(body.split())
    return clean_letters(source, body, start, name)


FASTA = Format("FASTA", _read, landmark=ENTRY, has_letters=True)
