"""Tells a file's format from its content."""

import logging
import re
from collections.abc import Mapping

from mcsp.formats.decoding import Source
from mcsp.formats.format import Format
from mcsp.problem.genome import MINUS_SIGNS

COMMENT_MARKS = ("#", ";", "!", "//")
_SAMPLE = 200_000  # characters
_SIGN = f"[+{re.escape(MINUS_SIGNS)}]"
_NOT_CONTENT = re.compile(r"(?m)^[ \t]*[>;!].*|(?:#|//).*")
ENTRY = r"^[ \t]*>"  # the landmark of FASTA, which gene orders share
INFERCARS = r"^[ \t\"]*>.*\n(?:\s*[#;].*\n)*+\s*+[^\n:>]+:[0-9]+-[0-9]+[ \t]"  # a block, and its first copy
_SECOND_STRAND = re.compile(r"(?m)>[^\s:,;]+'(?::[^\s:;]*)?;[ \t]*$")  # of an edge in FASTG
_TO_BLOCKS = "Give the genomes themselves, or the blocks_coords.txt that maf2synteny makes of it."
_ALIGNMENTS = {
    r"#FormatVersion\s|> *[0-9]+:[0-9]+-[0-9]+ [+-] (?s:.*)\n=": "an alignment in XMFA. Give the genomes themselves.",
    r"##maf\b|a score=": f"an alignment in MAF. {_TO_BLOCKS}",
    r"##gff-version.*\n##source-version SibeliaZ": f"SibeliaZ's list of short blocks. {_TO_BLOCKS}",
}

log = logging.getLogger(__name__)


def sniff(source: Source, formats: Mapping[str, Format]) -> str:
    """The name of the format whose landmark comes first. Raises InputError if there is none."""
    for opening, kind in _ALIGNMENTS.items():
        if re.match(rf"\s*(?:{opening})", source.text):
            raise source.error(f"this is {kind}")
    if source.text.startswith(">"):  # No other can come first, and a collection has thousands of such files.
        return "blocks" if re.match(INFERCARS, source.text) else _sniff_entries(source, 0)
    sample = source.text[:_SAMPLE]
    found = [
        (match.start(), format.landmark == ENTRY, name)
        for name, format in formats.items()
        if format.landmark and (match := re.search(format.landmark, sample, re.MULTILINE))
    ]
    if found:
        start, is_entry, name = min(found)  # On one line, any other landmark says more than '>'.
        return _sniff_entries(source, start) if is_entry else name
    lines = [line.split() for line in sample.split("\n") if line.strip() and not is_comment(line)]
    if 1 <= len(lines) <= 2 and all(len(words) == 1 for words in lines):
        return "benchmark"
    *others, last = (format.title for format in formats.values())
    raise source.error(
        f"this is none of {', '.join(others)} or {last}. "
        "If it holds sequences or gene orders, start each with a line '>name'."
    )


def is_comment(line: str) -> bool:
    return line.lstrip().startswith(COMMENT_MARKS)


def looks_like_a_gene_per_line(source: Source) -> bool:
    """Whether what passes for FASTA has short lines as a list of names has: of mixed case, or of uneven width."""
    if _is_plain_sequence(source.text[:_SAMPLE]):
        return False
    bodies = re.split(f"(?m){ENTRY}.*", source.text[:_SAMPLE])[1:]
    bodies = [_NOT_CONTENT.sub("", body) for body in bodies]
    if any(re.search(r"\S[ \t]+\S", body) for body in bodies):
        return False
    entries = [body.split() for body in bodies]
    words = [word for entry in entries for word in entry]
    if len(words) <= len(entries) or sum(map(len, words)) > 9 * len(words) or _are_nucleotides("".join(words)):
        return False
    if any(re.search("[a-z][A-Z]|[A-Za-z][0-9]", word) for word in words):
        return True
    # A wrapped sequence has lines of one width, and a last one that is no longer.
    return any(len(word) != len(entry[0]) for entry in entries for word in entry[:-1]) or any(
        len(entry[-1]) > len(entry[0]) for entry in entries if entry
    )


def _sniff_entries(source: Source, start: int) -> str:
    """Tell apart the formats that have lines '>name': FASTA, FASTG and the gene orders."""
    header = source.text[start : source.text.index("\n", start)]
    if header.rstrip().endswith(";") and _SECOND_STRAND.search(source.text):
        return "fastg"
    if _is_plain_sequence(source.text[start : start + _SAMPLE]):
        return "fasta"
    body = _NOT_CONTENT.sub("", source.text[start:])
    # One chromosome can be longer than any sample, so its end is looked for everywhere.
    if len(body[:_SAMPLE].split(None, 1)) > 1:
        if re.search(r"[|)](\s|$)", re.sub(r"\([^\s()]*\)", "x", body)) and _has_inner_space(body):
            return "unimog"
        if re.search(r"[$@](\s|$)", body) and _has_inner_space(body):
            return "grimm"
    lines = [line.split() for line in body[:_SAMPLE].split("\n") if line.strip()]
    if _are_letters(source, lines, source.text.count(">", start)):
        return "fasta"
    if re.search(r"(?m)^\s*//", source.text) or ".unimog" in source.name.lower():
        return "unimog"
    if all(_is_number(word) for words in lines for word in words) or ".grimm" in source.name.lower():
        return "grimm"
    log.info("%s: read as CREx gene orders, which are circular. If they are not, give --topology linear.", source.name)
    return "crex"


def _is_plain_sequence(sample: str) -> bool:
    """Whether there are only long words of letters, so that the rest of a large file need not be looked at."""
    words = " ".join([line for line in sample.split("\n") if line[:1] != ">"]).split()
    if not "".join(words).encode("ascii", "replace").isalpha():  # The slow way, for comments.
        words = _NOT_CONTENT.sub("", sample).split()
        if not all(map(str.isalpha, words)):
            return False
    return sum(map(len, words)) > 20 * len(words)


def _is_number(word: str) -> bool:
    return bool(re.fullmatch(f"{_SIGN}?[0-9]*", word))


def _are_nucleotides(text: str) -> bool:
    return len(re.findall(r"(?i)[ACGTUN.\-]", text)) >= 0.85 * len(text)


def _has_inner_space(body: str) -> bool:
    """Whether some line has two words or a lone terminator, unlike a sequence with a stray character."""
    return bool(re.search(r"(?m)\S[ \t]+\S|^\s*\S{0,12}[|)$@]\s*$", body))


def _are_letters(source: Source, lines: list[list[str]], entries: int) -> bool:
    """Whether the lines hold letters. A doubtful stray character counts as one, so that the reader points at it."""
    words = [word for words in lines for word in words]
    if len(words) <= entries or sum(map(len, words)) > 20 * len(words):
        return True
    if all(map(_is_number, words)):
        return False
    # Position numbers stand at either end of a line.
    groups = [
        word
        for words in lines
        for i, word in enumerate(words)
        if not (word.isascii() and word.isdigit()) or 0 < i < len(words) - 1
    ]
    widths, text = [len(word) for word in groups], "".join(groups)
    nucleotides = _are_nucleotides(text)
    if nucleotides and max(widths) > 2:
        return True
    if any(re.fullmatch(f"{_SIGN}[A-Za-z][A-Za-z0-9()]{{0,8}}", word) for word in groups):
        return False
    plain = sum(bool(re.fullmatch(r"[A-Za-z.*\-]+", word)) for word in groups)
    if all(len(words) == 1 for words in lines) or (
        max(widths) >= 10 and 2 * widths.count(max(widths)) >= len(widths) and 2 * plain > len(groups)
    ):
        return True
    even = min(widths) == max(widths) > 1 and text.isupper()
    if plain == len(groups) and (nucleotides or even or len(groups) < len(words)):
        raise source.error(
            f"'{' '.join(words[:5])} …' could be a sequence with spaces or a list of genes. "
            "Say which with --format fasta or --format crex, or end each gene order with $ (linear) or @ (circular)."
        )
    return False
