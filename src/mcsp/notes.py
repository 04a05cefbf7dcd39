"""What a user should know before trusting a result, and helpers for the text that is shown."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from typing import NamedTuple

_LONGEST_LINE = 2000  # characters
_MOST_LINES, _MOST_OF_A_KIND = 30, 3
# What a terminal obeys, and what turns the direction of writing. Tabs and line feeds are left.
CONTROL = re.compile("[\0-\x08\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069]")


class Note(NamedTuple):
    """Programs go by the code, which never changes. docs/outputs.md lists them all."""

    code: str
    text: str


def first_few(notes: Iterable[Note]) -> tuple[Note, ...]:
    """As many of these notes as a user will read: each once, and only a few with one code."""
    seen: Counter[str] = Counter()
    kept = []
    for code, text in dict.fromkeys(notes):
        seen[code] += 1
        if seen[code] <= _MOST_OF_A_KIND:
            kept.append(Note(code, bounded(text)))
        elif seen[code] == _MOST_OF_A_KIND + 1:
            kept.append(Note(code, "Further remarks of this kind are not shown."))
    return tuple(kept)


def joined(notes: Iterable[Note]) -> str:
    """Their texts as one message."""
    return " ".join(note.text for note in notes)


def printable(text: str) -> str:
    """With control characters spelt out, as in \\x1b."""
    return CONTROL.sub(lambda match: ascii(match[0]).strip("'"), text)


def bounded(message: str) -> str:
    """Printable, and without its middle if it is too long to read. The cause comes first, and the remedy last."""
    lines = printable(message).split("\n")
    if len(lines) > _MOST_LINES:
        lines = [*lines[: _MOST_LINES - 2], "…", lines[-1]]
    kept = _LONGEST_LINE // 4
    return "\n".join(line if len(line) <= _LONGEST_LINE else f"{line[:kept]} … {line[-kept:]}" for line in lines)


def some_of(names: Sequence[str], most: int) -> str:
    """As in 'a, b and 3 more'."""
    return ", ".join(names[:most]) + (f" and {len(names) - most:,} more" if len(names) > most else "")


def counted(count: int, noun: str, plural: str = "") -> str:
    """As in '1 block' and '1,200 blocks'."""
    return f"{count:,} {noun}" if count == 1 else f"{count:,} {plural or noun + 's'}"
