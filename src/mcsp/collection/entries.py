"""One file of the journal: a line of JSON per pair, with its genomes' keys, its verdict and its numbers.

Parsing millions of lines takes half a minute, so a large file gets a copy in NumPy's format beside it.
"""

import json
import zlib
from collections.abc import Callable, Iterable, Iterator, Sequence
from pathlib import Path
from typing import Any, BinaryIO, NamedTuple

import numpy as np

from mcsp.collection.table import NUMBERS, Entries, Verdict
from mcsp.notes import Note
from mcsp.runtime.files import replacing

_CHUNK = 4_000_000  # bytes of lines that are parsed together


class Layout(NamedTuple):
    numbers: Sequence[str]  # the names of an entry's numbers
    convert: Callable[[list[Any]], list[Any] | None] | None = None  # for the entries of an earlier release


def format_entry(first: str, second: str, status: str, notes: Sequence[Note], numbers: Iterable[float | None]) -> str:
    return (
        json.dumps([first, second, status, json.dumps(notes) if notes else "", *numbers], separators=(",", ":")) + "\n"
    )


def read_entries(path: Path, layout: Layout) -> Iterator[Entries]:
    """The file's whole lines, some thousands at a time. After a damaged copy, entries may come twice."""
    size = path.stat().st_size
    if size <= _CHUNK:
        yield from _parse_file(path, layout)
        return
    # A file only grows, so its size tells whether the copy is whole.
    copy = path.with_suffix(f".{size}.{zlib.crc32(repr(NUMBERS).encode()):08x}.npy")
    try:
        with copy.open("rb") as file:
            while entries := _load(file):
                yield entries
    except (OSError, ValueError, EOFError):
        for outdated in path.parent.glob(f"{path.stem}.*.npy"):
            outdated.unlink(missing_ok=True)
        with replacing(copy) as partial, partial.open("wb") as file:
            for entries in _parse_file(path, layout):
                _save(file, entries)
                yield entries
            _save(file, None)


def _save(file: BinaryIO, entries: Entries | None) -> None:
    """Append entries to the NumPy copy. None marks the end."""
    np.save(file, json.dumps(entries and [entries.keys, entries.verdicts]).encode())
    if entries:
        for column in (entries.pairs, entries.measures, entries.verdict_of):
            np.save(file, column)


def _load(file: BinaryIO) -> Entries | None:
    if lists := json.loads(np.load(file).item()):
        keys, verdicts = lists
        return Entries(keys, [Verdict(*each) for each in verdicts], np.load(file), np.load(file), np.load(file))
    return None


def _parse_file(path: Path, layout: Layout) -> Iterator[Entries]:
    with path.open("rb") as file:
        while lines := file.readlines(_CHUNK):
            yield from _parse(lines, layout)


def _parse(lines: list[bytes], layout: Layout) -> Iterator[Entries]:
    """Parse all lines at once, which is quickest. If one is damaged, bisection finds it."""
    try:
        rows = json.loads(b"[" + b",".join(lines) + b"]")
        yield _by_column(list(filter(None, map(layout.convert, rows))) if layout.convert else rows, layout)
    except (ValueError, TypeError):
        if middle := len(lines) // 2:
            yield from _parse(lines[:middle], layout)
            yield from _parse(lines[middle:], layout)


def _by_column(rows: list[list[Any]], layout: Layout) -> Entries:
    first, second, statuses, notes, *values = zip(*rows, strict=True)
    keys, key_of = _distinct(first + second)
    verdicts, verdict_of = _distinct(list(zip(statuses, notes, strict=True)))
    measures = np.full((len(rows), len(NUMBERS)), np.nan)
    for name, column in zip(layout.numbers, values, strict=True):
        if name in NUMBERS:
            measures[:, NUMBERS.index(name)] = np.array(column, np.float64)
    return Entries(keys, [Verdict(*each) for each in verdicts], key_of.reshape(2, -1).T, measures, verdict_of)


def _distinct(values: Sequence[Any]) -> tuple[list[Any], np.ndarray]:
    """The distinct values, and each value's place among them."""
    places = {value: place for place, value in enumerate(dict.fromkeys(values))}
    return list(places), np.fromiter(map(places.__getitem__, values), np.int32, len(values))
