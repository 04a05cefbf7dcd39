"""The letters of a sequence, out of the lines that hold them."""

import logging
import re
import string

from mcsp.formats.decoding import Source

_POSITION_NUMBER = re.compile(r"(?m)^[ \t]*[0-9]+(?=[ \t]|[A-Za-z]{10})|(?<=[ \t])[0-9]+[ \t]*$|^[0-9]+$")
_STRAY = re.compile(r"[^A-Za-z\s.\-*]|\*(?![\s.\-*]*\Z)", re.ASCII)
_NOT_LETTERS = str.maketrans("", "", " \t\n.-*")
_UPPER_CASE_OR_MARK = bytes(ord(chr(code).upper() if chr(code) in string.ascii_letters else "?") for code in range(256))
_REMEDIES = {">": "Start the next record on a line of its own.", "*": "Remove the stop, or split the record there."}


def plain_letters(text: str, skip: bytes = b" \t\n") -> str | None:
    """The fast way to read a sequence: its letters in upper case, or None if it holds anything else but `skip`."""
    letters = text.encode("ascii", "replace").translate(_UPPER_CASE_OR_MARK, skip)
    return None if b"?" in letters else letters.decode("ascii")


def clean_letters(source: Source, body: str, start: int, record: str, first_line: int = 0) -> str:
    """The letters in upper case, without spaces, position numbers, alignment gaps and a final `*`.

    Raises InputError for anything else. `start` is where the body's first line stands in the source, unless
    its number is given.
    """
    stray = _STRAY.search(body)
    if stray:
        body = _POSITION_NUMBER.sub("", body)
        stray = _STRAY.search(body)
    if stray:
        remedy = _REMEDIES.get(stray[0], "Remove it, or name the right format with --format.")
        line = (first_line or source.line_at(start)) + body.count("\n", 0, stray.start())
        raise source.error(f"record '{record}' has {stray[0]!r}, which is not a letter. {remedy}", line)
    if "-" in body or "." in body:
        source.log(logging.INFO, f"alignment gaps in '{record}' were left out.")
    return body.translate(_NOT_LETTERS).upper()
