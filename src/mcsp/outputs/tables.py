"""Tables that are safe to open in a spreadsheet, and names that are safe in other programs' formats."""

import csv
import itertools
import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from types import SimpleNamespace

from mcsp.notes import CONTROL
from mcsp.problem.genome import distinct_names

_NUMBER = re.compile(r"[+-]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][+-]?[0-9]+)?|[+-]")


def escape_formula(text: str) -> str:
    """Put an apostrophe before text that a spreadsheet would run. Numbers and lone signs stay as they are."""
    return "'" + text if _is_formula(text) else text


def unescape_formula(text: str) -> str:
    return text[1:] if text.startswith("'") and _is_formula(text) else text


def _is_formula(text: str) -> bool:
    bare = text.lstrip("'")
    return bare.startswith(("=", "+", "-", "@", "\t", "\r")) and not _NUMBER.fullmatch(bare)


def as_word(name: str, space: str = "_") -> str:
    """The name with `space` in place of white space and control characters."""
    return space.join(CONTROL.sub(" ", name).split())


def safe_names(names: Iterable[str], make_safe: Callable[[str], str]) -> list[str]:
    """Distinct names in the form that a format allows. A name that needs no change is never taken by one that does."""
    pairs = [(name, make_safe(name) or "_") for name in names]
    order = sorted(range(len(pairs)), key=lambda i: pairs[i][0] != pairs[i][1])
    by_place = dict(zip(order, distinct_names(pairs[i][1] for i in order), strict=True))
    return [by_place[i] for i in range(len(pairs))]


def format_cell(value: object) -> object:
    if isinstance(value, float):
        return f"{value:.6f}".rstrip("0").rstrip(".")
    return escape_formula(value) if isinstance(value, str) else value


def format_lines(rows: Iterable[Iterable[object]], delimiter: str = "\t") -> Iterator[str]:
    """A line for each row, whose cells must come from `format_cell`."""
    return map(csv.writer(SimpleNamespace(write=str), delimiter=delimiter, lineterminator="\n").writerow, rows)


def format_table(header: Sequence[str], rows: Iterable[Iterable[object]], delimiter: str = "\t") -> str:
    return "".join(format_lines((map(format_cell, row) for row in itertools.chain([header], rows)), delimiter))
