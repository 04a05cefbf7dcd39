"""Tables that are safe to open in a spreadsheet, and names that are safe in other programs' formats."""

import csv
import itertools
import re
from collections.abc import Iterable, Iterator, Sequence
from types import SimpleNamespace

from mcsp.notes import CONTROL

_NUMBER = re.compile(r"[+-]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][+-]?[0-9]+)?|[+-]")


def escape_formula(text: str) -> str:
    """With an apostrophe in front if a spreadsheet would run it. Numbers and lone signs stay as they are."""
    return "'" + text if _is_formula(text) else text


def unescape_formula(text: str) -> str:
    return text[1:] if text.startswith("'") and _is_formula(text) else text


def _is_formula(text: str) -> bool:
    bare = text.lstrip("'")
    return bare.startswith(("=", "+", "-", "@", "\t", "\r")) and not _NUMBER.fullmatch(bare)


def as_word(name: str, space: str = "_") -> str:
    """Without white space and control characters."""
    return space.join(CONTROL.sub(" ", name).split())


def format_cell(value: object) -> object:
    if isinstance(value, float):
        return f"{value:.6f}".rstrip("0").rstrip(".")
    return escape_formula(value) if isinstance(value, str) else value


def format_lines(rows: Iterable[Iterable[object]], delimiter: str = "\t") -> Iterator[str]:
    """One for each row, whose cells are as `format_cell` gives them."""
    return map(csv.writer(SimpleNamespace(write=str), delimiter=delimiter, lineterminator="\n").writerow, rows)


def format_table(header: Sequence[str], rows: Iterable[Iterable[object]], delimiter: str = "\t") -> str:
    return "".join(format_lines((map(format_cell, row) for row in itertools.chain([header], rows)), delimiter))
