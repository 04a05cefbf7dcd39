"""A table for people, which renders as HTML, Markdown or LaTeX."""

import html
import math
import re
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import groupby
from typing import Any, NamedTuple

MISSING = "–"
LONG_WORD = 16  # characters; a longer one may be broken on a page
_LATEX = {"\\": r"\textbackslash{}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}", MISSING: "--"} | {
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    "[": "{[}",
    "]": "{]}",
    "*": "{*}",
    **{character: "\\" + character for character in "&%$#_{}"},
}


class Cell(NamedTuple):
    text: str
    value: float | None = None  # what it sorts by, if not by its text
    best: bool = False
    link: str = ""  # an address
    hint: str = ""  # a tooltip
    more: Sequence[str] = ()  # the rest of a list, which a click opens
    icon: str = ""  # HTML before the text of a link


@dataclass(frozen=True)
class Table:
    title: str
    columns: list[tuple[str, str]]  # per column: an upper heading, which neighbours may share, and its own
    rows: list[list[Cell]]
    footer: list[Cell] | None = None
    note: str = ""
    keys: int = 1  # the number of leading columns that identify a row
    topics: tuple[str, ...] = ()  # per column; a table that is too wide is split by these
    caution: str = ""  # what makes its figures doubtful

    def topic(self, column: int) -> str:
        return self.topics[column] if self.topics else ""

    def all_rows(self) -> list[list[Cell]]:
        return [*self.rows, self.footer] if self.footer else self.rows

    def spans(self) -> list[tuple[str, int]]:
        """Each upper heading, and the number of columns that it spans."""
        return [(heading, len(list(members))) for heading, members in groupby(heading for heading, _ in self.columns)]


def number(value: Any, digits: int = 0, suffix: str = "", best: bool = False) -> Cell:
    if value is None or math.isnan(value):
        return Cell(MISSING)
    return Cell(f"{value:,.{digits}f}{suffix}", float(value), best)


def listing(names: Sequence[str], most: int) -> Cell:
    shown = most + (len(names) == most + 1)  # One more takes no more room than the words that offer it.
    return Cell(", ".join(names[:shown]), more=names[shown:])


def to_html(table: Table, controls: str = "") -> str:
    """The table as an HTML section, for report.css and report.js. `controls` is HTML to put above the rows."""
    head = []
    if len(table.spans()) > 1:
        spans = (
            f'<th colspan="{width}"{_classes(text, "span" if text else "")}>{html.escape(text)}</th>'
            for text, width in table.spans()
        )
        head.append(f"<tr>{''.join(spans)}</tr>")
    headings = []
    for i, (_, name) in enumerate(table.columns):
        kind = "number" if all(map(_is_number, (row[i] for row in table.rows))) else ""
        headings.append(f'<th scope="col"{_classes(name, kind)}><button>{html.escape(name)}</button></th>')
    head.append(f"<tr>{''.join(headings)}</tr>")
    lines = [
        f"<section>\n<h2>{html.escape(table.title)}</h2>",
        f'<p class="note">{html.escape(table.note)}</p>' if table.note else "",
        f'<p class="warning">{html.escape(table.caution)}</p>' if table.caution else "",
        f'{controls}<div class="scroll"><table>\n<thead>{"".join(head)}</thead>\n<tbody>',
        *map(_html_row, table.rows),
        f"</tbody><tfoot>{_html_row(table.footer)}</tfoot>" if table.footer else "</tbody>",
        "</table></div>\n</section>",
    ]
    return "\n".join(lines)


def _is_number(cell: Cell) -> bool:
    return cell.value is not None or cell.text == MISSING


def _html_row(row: list[Cell]) -> str:
    cells = []
    for cell in row:
        text = html.escape(cell.text)
        if cell.best:
            text = f"<b>{text}</b>"
        if cell.link:
            text = f'<a href="{html.escape(cell.link)}">{cell.icon}{text}</a>'
        if cell.more:
            rest = html.escape(", ".join(cell.more))
            text += f' <details class="more"><summary>and {len(cell.more):,} more</summary> {rest}</details>'
        if cell.hint:
            text = f'<abbr title="{html.escape(cell.hint)}">{text}</abbr>'
        if _is_number(cell):
            cells.append(f'<td data-value="{"" if cell.value is None else format(cell.value, ".12g")}">{text}</td>')
        else:
            cells.append(f"<td{_classes(cell.text)}>{text}</td>")
    return f"<tr>{''.join(cells)}</tr>"


def _classes(text: str, kind: str = "") -> str:
    is_long = any(len(word) > LONG_WORD for word in text.split())
    classes = f"{kind} long".lstrip() if is_long else kind
    return f' class="{classes}"' if classes else ""


def to_markdown(table: Table) -> str:
    def plain(text: str) -> str:
        return re.sub(r"([\\`*_\[\]<>|&$])", r"\\\1", " ".join(text.split()))

    header = [plain(f"{heading} {name}".strip()) for heading, name in table.columns]
    body = [[f"**{plain(cell.text)}**" if cell.best else plain(cell.text) for cell in row] for row in table.all_rows()]
    lines = ["| " + " | ".join(row) + " |" for row in (header, ["---"] + ["--:"] * (len(header) - 1), *body)]
    return "\n".join([f"### {plain(table.title)}", "", *lines, "", plain(f"{table.note} {table.caution}"), ""])


def escape_latex(text: str) -> str:
    return "".join(_LATEX.get(character, character) for character in " ".join(text.split()))


def to_latex(table: Table) -> str:
    """The table as LaTeX, which needs the packages booktabs and graphicx."""

    def line(cells: list[Cell]) -> str:
        return (
            " & ".join(rf"\textbf{{{escape_latex(c.text)}}}" if c.best else escape_latex(c.text) for c in cells)
            + r" \\"
        )

    rules, first = [], 1
    for heading, width in table.spans():
        if heading:
            rules.append(rf"\cmidrule(lr){{{first}-{first + width - 1}}}")
        first += width
    lines = [
        r"\begin{table}",
        rf"\caption{{{escape_latex(table.title)}. {escape_latex(f'{table.note} {table.caution}')}}}",
        r"\resizebox{\linewidth}{!}{%",
        rf"\begin{{tabular}}{{l{'r' * (len(table.columns) - 1)}}}",
        r"\toprule",
        " & ".join(rf"\multicolumn{{{width}}}{{c}}{{{escape_latex(heading)}}}" for heading, width in table.spans())
        + r" \\",
        " ".join(rules),
        line([Cell(name) for _, name in table.columns]),
        r"\midrule",
        *map(line, table.rows),
        *([r"\midrule", line(table.footer)] if table.footer else []),
        r"\bottomrule",
        r"\end{tabular}}",
        r"\end{table}",
    ]
    return "\n".join(lines) + "\n"
