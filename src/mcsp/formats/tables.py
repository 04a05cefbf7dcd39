"""Tables as people save them."""

import csv
import datetime
import io
import re
import warnings
import zipfile
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path
from typing import Any

from mcsp.errors import InputError
from mcsp.formats.decoding import decode, read_bytes

Rows = list[tuple[int, list[str]]]  # line numbers and trimmed cells
_MAX_MB = 100
_LINES_PER_ROW = 20


def read_table(path: Path, is_header: Callable[[list[str]], bool], delimiters: str = "\t,;|") -> Rows:
    """The rows from the first that `is_header` accepts, without empty rows and comments; or all if none is."""
    tables = []
    for _, rows in ways_to_read(path, delimiters):
        for i, (_, cells) in enumerate(rows):
            if is_header(cells):
                return [rows[i], *without_comments(rows[i + 1 :])]
        tables.append([row for row in rows if not row[1][0].startswith("#")])
    return max(tables, key=count_split_rows, default=[])


def ways_to_read(path: Path, delimiters: str, max_mb: float = _MAX_MB) -> Iterator[tuple[str, Rows]]:
    """Each delimiter with the rows that it gives; or, for a workbook, "" with the rows of each sheet."""
    data = read_bytes(path, max_mb)
    if data.startswith(b"PK\x03\x04"):
        for rows in _worksheets(path, data):
            yield "", rows
    else:
        text = decode(str(path), data, names_matter=True).text
        for delimiter in delimiters:
            yield delimiter, _split(text, delimiter)


def count_split_rows(rows: Rows) -> int:
    """How many rows have several cells, which is most under the right delimiter."""
    return sum(len(cells) > 1 for _, cells in rows)


def without_comments(rows: Rows) -> Rows:
    return [row for row in rows if not _is_comment(row[1])]


def _is_comment(cells: list[str]) -> bool:
    """Whether a row starts with #. An id such as #1 does not make it a comment."""
    return cells[0].startswith("#") and not (re.fullmatch("#[0-9]+", cells[0]) and len(cells) > 1)


def _trimmed(rows: Iterable[tuple[int, Iterable[str]]]) -> Rows:
    trimmed = [(number, [cell.strip() for cell in cells]) for number, cells in rows]
    for _, cells in trimmed:
        while cells and not cells[-1]:
            cells.pop()
    return [(number, cells) for number, cells in trimmed if cells]


def _split(text: str, delimiter: str) -> Rows:
    mark = re.escape(delimiter)
    if delimiter != " ":  # PPanGGOLiN quotes each gene of a cell.
        text = re.sub(f'(?<=[^"\\s{mark}])" "(?=[^"\\s{mark}])', " ", text)
    lines = re.sub(f'(?m)" +(?={mark}|$)', '"', text).split("\n")
    rows, first = [], 0
    while first < len(lines):
        # A quoted cell may span a few lines, but a stray quote must not swallow the rows below it.
        some = (line + "\n" for line in lines[first : first + _LINES_PER_ROW])
        reader = csv.reader(some, delimiter=delimiter, skipinitialspace=True, strict=True)
        try:
            cells, used = next(reader), reader.line_num
        except csv.Error:
            cells, used = lines[first].split(delimiter), 1
        rows.append((first + 1, cells))
        first += used
    return _trimmed(rows)


def _worksheets(path: Path, data: bytes) -> list[Rows]:
    import openpyxl

    try:
        if sum(member.file_size for member in zipfile.ZipFile(io.BytesIO(data)).infolist()) > _MAX_MB * 1e6:
            raise ValueError(f"more than {_MAX_MB} MB")
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            book = openpyxl.load_workbook(io.BytesIO(data), data_only=True, read_only=True)
            return [
                _trimmed((number, map(_as_shown, row)) for number, row in enumerate(sheet.iter_rows(), 1))
                for sheet in book.worksheets
            ]
    except Exception as error:  # openpyxl raises all kinds.
        raise InputError(f"{path}: this cannot be read as an xlsx workbook ({error}). Save it as CSV.") from None


def _as_shown(cell: Any) -> str:
    value = cell.value
    if isinstance(value, datetime.datetime):
        return value.isoformat(" ").removesuffix(" 00:00:00")
    if isinstance(value, int | float) and not isinstance(value, bool):
        if digits := re.fullmatch(r"(0+)(?:\.(0+))?", cell.number_format or ""):
            return f"{value:0{len(digits[0])}.{len(digits[2] or '')}f}"
        return str(value).removesuffix(".0")
    return "" if value is None else str(value)
