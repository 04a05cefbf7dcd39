"""What a user should know before trusting a result, and helpers for the text that is shown."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from typing import NamedTuple

_LONGEST_LINE = 2000  # characters
_MOST_LINES, _MOST_OF_A_KIND = 30, 3
# Characters that control a terminal or the direction of writing, except tabs and line feeds.
CONTROL = re.compile("[\0-\x08\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069]")
# These words are in every release's note on a solver whose process died, and so in the rows that they stored.
SOLVER_DIED = "before its time was up"
# These notes ask for nothing, and good input often has them. So they are no warnings, and are shown only on request.
BACKGROUND = ("repeats_skipped", "diverged_stretches")


class Note(NamedTuple):
    """A remark on a result. Programs go by its code, which never changes; docs/outputs.md lists the codes."""

    code: str
    text: str


def first_few(notes: Iterable[Note]) -> tuple[Note, ...]:
    """The notes without repeats, and with only the first few of each code."""
    seen: Counter[str] = Counter()
    kept = []
    for code, text in dict.fromkeys(notes):
        seen[code] += 1
        if seen[code] <= _MOST_OF_A_KIND:
            kept.append(Note(code, bounded(text)))
        elif seen[code] == _MOST_OF_A_KIND + 1:
            kept.append(Note(code, "There are more notes of this kind."))
    return tuple(kept)


def warnings_in(notes: Sequence[Note]) -> list[str]:
    """The texts of all but the background notes. If little is shared, those are included, since they may say why."""
    is_little = any(note.code == "little_shared" for note in notes)
    return [text for code, text in notes if is_little or code not in BACKGROUND]


def joined(notes: Iterable[Note]) -> str:
    return " ".join(note.text for note in notes)


def printable(text: str) -> str:
    """The text with its control characters spelt out, as in \\x1b."""
    return CONTROL.sub(lambda match: ascii(match[0]).strip("'"), text)


def bounded(message: str) -> str:
    """The message made printable, and cut in the middle if too long: the cause comes first, and the remedy last."""
    lines = printable(message).split("\n")
    if len(lines) > _MOST_LINES:
        lines = [*lines[: _MOST_LINES - 2], "…", lines[-1]]
    kept = _LONGEST_LINE // 4
    return "\n".join(line if len(line) <= _LONGEST_LINE else f"{line[:kept]} … {line[-kept:]}" for line in lines)


def in_words(items: Sequence[str]) -> str:
    """All of the items, as in 'a, b and c'."""
    return " and ".join(filter(None, [", ".join(items[:-1]), items[-1]]))


def some_of(names: Sequence[str], most: int) -> str:
    """The first names and a count of the rest, as in 'a, b and 3 more'."""
    return ", ".join(names[:most]) + (f" and {len(names) - most:,} more" if len(names) > most else "")


def counted(count: int, noun: str, plural: str = "") -> str:
    """A number with its noun, as in '1 block' and '1,200 blocks'."""
    return f"{count:,} {noun}" if count == 1 else f"{count:,} {plural or noun + 's'}"
