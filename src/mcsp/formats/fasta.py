"""FASTA, which Biopython parses."""

import re
from collections.abc import Iterator
from dataclasses import replace

from mcsp.formats.circles import entry_of, marked_record
from mcsp.formats.decoding import Source
from mcsp.formats.format import Format, Wanted
from mcsp.formats.letters import clean_letters, plain_letters
from mcsp.formats.sniffing import ENTRY, is_comment
from mcsp.problem.genome import Genome, Record

_COMMENT = re.compile(r"(?m)^[ \t]*([#;!]|//).*")
_CHUNK = 1 << 18


def fasta_records(source: Source, start: int = 0) -> list[Record]:
    from Bio.SeqIO.FastaIO import SimpleFastaParser

    if " >" in source.text or "\t>" in source.text:  # Biopython takes an indented header for sequence.
        source = replace(source, text=source.text[:start] + re.sub(f"(?m){ENTRY}", ">", source.text[start:]))
    records, text, body = [], source.text, start
    for title, sequence in list(SimpleFastaParser(_lines(text, start))):
        body = text.index("\n", body if text.startswith(">", body) else text.index("\n>", body) + 1)
        name = first_word(title)
        letters = plain_letters(sequence) or _letters_among_others(source, body, name)
        records.append(marked_record(name, title.strip(), letters))
    return records


def _lines(text: str, start: int) -> Iterator[str]:
    """The lines that are not empty. They are split in chunks, since a copy of the text may take gigabytes.

    A chunk without a header passes for one line, which is many times as fast.
    """
    while start < len(text):
        end = text.find("\n", start + _CHUNK) + 1 or len(text)
        chunk = text[start:end]
        yield from filter(None, chunk.split("\n")) if ">" in chunk else [chunk]
        start = end


def first_word(title: str) -> str:
    """The name in a header; empty if there is none."""
    words = title.split(maxsplit=1)
    return words[0] if words else ""


def _read(source: Source, unit: Wanted) -> list[Genome]:
    first = re.search(ENTRY, source.text, re.MULTILINE)
    preamble = source.text[: first.start()] if first else source.text
    for number, line in enumerate(preamble.split("\n"), 1):
        if not is_comment(line) and re.fullmatch(r"(?i)\s*([ACGTUN]{6,}|[A-Z]{30,})\s*", line):
            raise source.error("this sequence has no name. Put a line '>name' above it.", number)
    return [entry_of(record, source) for record in fasta_records(source)]


def _letters_among_others(source: Source, start: int, name: str) -> str:
    """The letters of a record with comments, numbers or faults. It takes the lines as written to tell these."""
    body = _COMMENT.sub("", source.text[start : source.text.find("\n>", start)])
    if re.fullmatch(r"[0-9][0-9\n]*", body.strip()):  # A record of nothing but digits has them as its letters.
        return "".join(body.split())
    return clean_letters(source, body, start, name)


FASTA = Format("FASTA", _read, landmark=ENTRY, has_letters=True)
