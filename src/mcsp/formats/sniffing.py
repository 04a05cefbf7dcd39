"""Tells a file's format from its content."""

import logging
import re

from mcsp.formats.decoding import Source
from mcsp.problem.genome import MINUS_SIGNS

COMMENT_MARKS = ("#", ";", "!", "//")
_SAMPLE = 200_000  # characters
_SIGN = f"[+{re.escape(MINUS_SIGNS)}]"
_LANDMARKS = {
    "genbank": r"^[ \t]*LOCUS\s|^FEATURES +Location|^ORIGIN\s*\n\s*1 ",
    "embl": r"^ID   \S|^SQ   Sequence",
    "fastq": r"^@.*\n(?:[A-Za-z.\-]*[ \t]*\n)+\+",
    "benchmark": r"^[ \t]*FILE:",
    "entries": r"^[ \t]*>",
}

log = logging.getLogger(__name__)


def sniff(source: Source) -> str:
    """The format whose landmark comes first."""
    sample = source.text[:_SAMPLE]
    found = [(match.start(), name) for name, mark in _LANDMARKS.items() if (match := re.search(mark, sample, re.M))]
    if found:
        name = min(found)[1]
        return _sniff_entries(source) if name == "entries" else name
    lines = [line.split() for line in sample.split("\n") if line.strip() and not is_comment(line)]
    if 1 <= len(lines) <= 2 and all(len(words) == 1 for words in lines):
        return "benchmark"
    raise source.error(
        "this is none of FASTA, FASTQ, GenBank, EMBL, a gene order (UniMoG, GRIMM, CREx) or a benchmark pair. "
        "If it holds sequences or gene orders, start each with a line '>name'."
    )


def is_comment(line: str) -> bool:
    return line.lstrip().startswith(COMMENT_MARKS)


def _sniff_entries(source: Source) -> str:
    """Under lines '>name' stand either letters or genes."""
    text = source.text[re.search(r"^[ \t]*>", source.text, re.M).start() :]  # type: ignore[union-attr]
    body = re.sub(r"(?m)^[ \t]*[>;!].*|(#|//).*", "", text)
    # One chromosome can be longer than any sample, so its end is looked for everywhere.
    if len(body[:_SAMPLE].split(None, 1)) > 1:
        if re.search(r"[|)](\s|$)", re.sub(r"\([^\s()]*\)", "x", body)) and _has_inner_space(body):
            return "unimog"
        if re.search(r"[$@](\s|$)", body) and _has_inner_space(body):
            return "grimm"
    lines = [line.split() for line in body[:_SAMPLE].split("\n") if line.strip()]
    if _are_letters(source, lines, text.count(">")):
        return "fasta"
    if re.search(r"(?m)^\s*//", source.text) or ".unimog" in source.name.lower():
        return "unimog"
    if (
        all(re.fullmatch(f"{_SIGN}?[0-9]*", word) for words in lines for word in words)
        or ".grimm" in source.name.lower()
    ):
        return "grimm"
    log.info(
        "%s: read as CREx gene orders, which are circular; --format or --topology says otherwise.",
        source.name,
    )
    return "crex"


def _has_inner_space(body: str) -> bool:
    """Whether some line has two words or a lone terminator, unlike a sequence with a stray character."""
    return bool(re.search(r"(?m)\S[ \t]+\S|^\s*\S{0,12}[|)$@]\s*$", body))


def _are_letters(source: Source, lines: list[list[str]], entries: int) -> bool:
    """In doubt about a stray character this says yes, since the reader of letters then points at it."""
    words = [word for words in lines for word in words]
    if len(words) <= entries or sum(map(len, words)) > 20 * len(words):
        return True
    if all(re.fullmatch(f"{_SIGN}?[0-9]*", word) for word in words):
        return False
    # Position numbers stand at either end of a line.
    groups = [
        word
        for words in lines
        for i, word in enumerate(words)
        if not (word.isascii() and word.isdigit()) or 0 < i < len(words) - 1
    ]
    widths, text = [len(word) for word in groups], "".join(groups)
    nucleotides = len(re.findall(r"(?i)[ACGTUN.\-]", text)) >= 0.85 * len(text)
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
