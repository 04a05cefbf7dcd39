"""A table for people, which renders as Markdown, LaTeX or (through the page's template) HTML."""

import math
import re
from dataclasses import dataclass
from itertools import groupby
from typing import Any, NamedTuple

MISSING = "–"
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
    link: str = ""


@dataclass(frozen=True)
class Table:
    title: str
    columns: list[tuple[str, str]]  # a heading that spans its neighbours, and the column's own
    rows: list[list[Cell]]
    footer: list[Cell] | None = None
    note: str = ""

    def spans(self) -> list[tuple[str, int]]:
        return [(heading, len(list(members))) for heading, members in groupby(heading for heading, _ in self.columns)]


def number(value: Any, digits: int = 0, suffix: str = "", best: bool = False) -> Cell:
    if value is None or math.isnan(value):
        return Cell(MISSING)
    return Cell(f"{value:,.{digits}f}{suffix}", float(value), best)


def to_markdown(table: Table) -> str:
    def plain(text: str) -> str:
        return re.sub(r"([\\`*_\[\]<>|&$])", r"\\\1", " ".join(text.split()))

    header = [plain(f"{heading} {name}".strip()) for heading, name in table.columns]
    body = [[f"**{plain(cell.text)}**" if cell.best else plain(cell.text) for cell in row] for row in _all_rows(table)]
    lines = ["| " + " | ".join(row) + " |" for row in (header, ["---"] + ["--:"] * (len(header) - 1), *body)]
    return "\n".join([f"### {plain(table.title)}", "", *lines, "", plain(table.note), ""])


def escape_latex(text: str) -> str:
    return "".join(_LATEX.get(character, character) for character in " ".join(text.split()))


def to_latex(table: Table) -> str:
    """Needs the packages booktabs and graphicx."""

    def line(cells: list[Cell]) -> str:
        return (
            " & ".join(rf"\textbf{{{escape_latex(c.text)}}}" if c.best else escape_latex(c.text) for c in cells)
            + r" \\"
        )

    rules, first = [], 1
    for heading, width in table.spans():
        rules += [rf"\cmidrule(lr){{{first}-{first + width - 1}}}"] * bool(heading)
        first += width
    lines = [
        r"\begin{table}",
        rf"\caption{{{escape_latex(table.title)}. {escape_latex(table.note)}}}",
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


def _all_rows(table: Table) -> list[list[Cell]]:
    return table.rows + ([table.footer] if table.footer else [])
