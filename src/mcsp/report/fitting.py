"""Splits a table that is too wide for a page into several that fit."""

from dataclasses import replace
from itertools import groupby

from mcsp.report.table import LONG_WORD, Table

# Widths in pixels, as report.css lays out a table in a window 1,280 pixels wide, with a wide font.
_ROOM, _PADDING, _CHARACTER, _BOLD_CHARACTER, _BROKEN_TEXT = 1190, 18, 8.9, 9.7, 98


def split_to_fit(table: Table) -> list[Table]:
    """Split by topic, to keep related columns together, and then between upper headings. Each part repeats the keys."""
    widths = [_least_width(table, column) for column in range(len(table.columns))]
    if sum(widths) <= _ROOM:
        return [table]
    keys, others = list(range(table.keys)), range(table.keys, len(table.columns))
    parts = []
    for topic in dict.fromkeys(map(table.topic, others)):
        columns = [column for column in others if table.topic(column) == topic]
        # A column without an upper heading stands alone.
        spans = [list(span) for _, span in groupby(columns, key=lambda column: table.columns[column][0] or column)]
        packed = _packed(spans, widths, _ROOM - sum(widths[: table.keys]))
        for number, part in enumerate(packed, 1):
            title = f"{table.title}: {topic}" if topic else table.title
            if len(packed) > 1:
                title += f" ({number} of {len(packed)})"
            parts.append(_selection(table, keys + part, title))
    return [parts[0], *(replace(part, note="", caution="") for part in parts[1:])]


def _least_width(table: Table, column: int) -> float:
    """An estimate of a column's least width in pixels, given that text wraps and numbers do not."""
    heading, name = table.columns[column]
    span = [
        i for i, (other, _) in enumerate(table.columns) if other == heading and table.topic(i) == table.topic(column)
    ]
    widths = [_longest_word(heading, _BOLD_CHARACTER) / len(span), _longest_word(name, _BOLD_CHARACTER)]
    for row in table.all_rows():
        cell = row[column]
        character = _BOLD_CHARACTER if cell.best else _CHARACTER
        if cell.value is None:
            widths.append(_longest_word(cell.text, character))
        else:
            widths.append(character * (len(cell.text) - sum(map(cell.text.count, ",. ")) / 2))
    return max(widths) + _PADDING


def _longest_word(text: str, character: float) -> float:
    longest = max(map(len, text.split()), default=0)
    return _BROKEN_TEXT if longest > LONG_WORD else character * longest


def _packed(spans: list[list[int]], widths: list[float], room: float) -> list[list[int]]:
    parts: list[list[int]] = []
    for span in spans:
        if parts and sum(widths[column] for column in parts[-1] + span) <= room:
            parts[-1] += span
        else:
            parts.append(span)
    return parts


def _selection(table: Table, columns: list[int], title: str) -> Table:
    return Table(
        title,
        [table.columns[column] for column in columns],
        [[row[column] for column in columns] for row in table.rows],
        [table.footer[column] for column in columns] if table.footer else None,
        table.note,
        caution=table.caution,
    )
