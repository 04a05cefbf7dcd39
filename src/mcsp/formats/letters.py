"""The letters of a sequence, out of the lines that hold them."""

import logging
import re

from mcsp.formats.decoding import Source

_POSITION_NUMBER = re.compile(r"(?m)^[ \t]*[0-9]+(?=[ \t]|[A-Za-z]{10})|(?<=[ \t])[0-9]+[ \t]*$|^[0-9]+$")
_STRAY = re.compile(r"[^A-Za-z\s.\-*]|\*(?![\s.\-*]*\Z)", re.ASCII)
_NOT_LETTERS = str.maketrans("", "", " \t\n.-*")

log = logging.getLogger(__name__)


def clean_letters(source: Source, body: str, first_line: int, record: str) -> str:
    """Without spaces, position numbers, alignment gaps and a final `*`. Anything else is refused."""
    if _STRAY.search(body):
        body = _POSITION_NUMBER.sub("", body)
    if stray := _STRAY.search(body):
        remedy = {
            ">": "Start the next record on a line of its own.",
            "*": "Remove the stop, or split the record there.",
        }.get(stray[0], "Remove it, or name the right format with --format.")
        line = first_line + body.count("\n", 0, stray.start())
        raise source.error(f"record '{record}' has {stray[0]!r}, which is not a letter. {remedy}", line)
    if "-" in body or "." in body:
        log.info("%s: alignment gaps in '%s' were left out.", source.name, record)
    return body.translate(_NOT_LETTERS).upper()
