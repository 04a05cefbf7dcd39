"""Tells a misspelt column name in a sheet from a column of the user's own, such as strain or reads."""

import difflib
import re
from collections.abc import Sequence

from mcsp.errors import InputError
from mcsp.pipeline.config.schema import checked, load_schema

_SECOND_FILE = re.compile(r"(file|path|input|genome|fasta|seq|sequence)_?[b2]")


def meant_column(name: str, cells: Sequence[str], unused: Sequence[str]) -> str | None:
    """The unused known column that `name` is a misspelling of, if both the name and the cells suggest it."""
    if "b" in unused and _SECOND_FILE.fullmatch(name):
        return "b"
    filled = set(filter(None, cells))
    for known in unused:
        if filled and _resembles(name, known) and all(_suits(known, cell) for cell in filled):
            return known
    return None


def _resembles(name: str, known: str) -> bool:
    likeness = difflib.SequenceMatcher(None, name, known).ratio()
    rule = load_schema("pairs")["properties"][known]
    if "enum" in rule.get("items", rule):  # Cells that are all among our few choices are evidence enough.
        return likeness >= 0.7
    letters_swapped = sorted(name) == sorted(known)
    return letters_swapped or (likeness >= 0.85 and name[:2] == known[:2])


def _suits(column: str, cell: str) -> bool:
    try:
        checked({"id": "any", "a": "any", column: cell}, "pairs", "")
    except InputError:
        return False
    return True
