"""An assembly's GFA 1: its segments are records."""

import re
from collections import Counter
from typing import NamedTuple

from mcsp.formats.assembly_graph import Join, graph_entries
from mcsp.formats.circles import marked_record
from mcsp.formats.decoding import Source
from mcsp.formats.format import Format, Wanted
from mcsp.formats.letters import clean_letters
from mcsp.formats.sniffing import is_comment
from mcsp.problem.genome import Genome, Record

_LANDMARK = (
    r'^[ \t"]*(H"?[ \t]+"?[A-Za-z]{2}:[Zi]:'
    r'|S"?\t[^\t\n]+\t"?([ACGTNacgtn]{4}|[ACGTNacgtn*]+"?\s|[0-9]+\t)'
    r"|S\t[^\t\n]+\t\tLN:i:0|S +\S+ +[ACGTNacgtn]{30})"
)
_TAG = re.compile("[A-Za-z][A-Za-z0-9]:[AifZJHB]:")
_LEAST_COLUMNS = {"H": 1, "S": 3, "L": 5, "P": 3, "W": 7, "C": 6, "J": 5}
_PANGENOME = (
    "this is a pangenome, whose genomes are paths through its segments, and paths are not read. "
    "Write them out as FASTA, as with odgi paths -f or vg paths -F."
)


class _Row(NamedTuple):
    number: int
    cells: list[str]


def _read(source: Source, unit: Wanted) -> list[Genome]:
    rows = _rows(source)
    records: dict[str, Record] = {}
    for row in rows["S"]:
        record = _segment(source, row)
        if records.setdefault(record.name, record) is not record:
            raise source.error(f"two segments are named '{record.name}'. Give each a name of its own.", row.number)
    joins = _joining_paths(source, rows, records)
    joins += [Join(row.number, row.cells[1:4:2]) for row in rows["C"] + rows["J"]]
    for row in rows["L"]:
        name, sign, other, other_sign = row.cells[1:5]
        if not ({name, other} <= records.keys() and {sign, other_sign} <= {"+", "-"}):
            raise source.error(
                "a link must name two segments of the file, each with + or -. Fetch it again.", row.number
            )
        joins.append(Join(row.number, (name, other), (name, sign) == (other, other_sign), *row.cells[5:6]))
    return graph_entries(source, records, joins)


def _rows(source: Source) -> dict[str, list[_Row]]:
    """The file's rows by their type. Lines above the first header, segment or link are a title."""
    rows: dict[str, list[_Row]] = {kind: [] for kind in _LEAST_COLUMNS}
    first = re.search(f"(?m){_LANDMARK}|^[LPW]\t", source.text)
    start = first.start() if first else 0
    for number, line in enumerate(source.text[start:].split("\n"), source.line_at(start)):
        cells = [cell.strip('"') for cell in line.split()]
        if not cells or is_comment(line.lstrip('"')):
            continue
        if cells[0] == "S" and (_TAG.match("".join(cells[2:3])) or re.fullmatch(r"S\t[^\t]+\t\s*", line)):
            cells.insert(2, "")  # Unicycler writes segments without any base.
        if "VN:Z:2.0" in cells[:3] or (cells[0] == "S" and len(cells) > 3 and cells[2].isdigit()):
            raise source.error("this is GFA 2. Convert it to GFA 1, or give the contigs as FASTA.", number)
        if len(cells[0]) > 1 or len(cells) < _LEAST_COLUMNS.get(cells[0], 2):
            raise source.error("this is not a complete line of GFA. Correct it, or fetch the file again.", number)
        rows.get(cells[0], []).append(_Row(number, cells))  # Assemblers add types of their own.
    return rows


def _segment(source: Source, row: _Row) -> Record:
    _, name, letters, *tags = row.cells
    if "LN:i:0" in tags and letters == "*":
        letters = ""
    if letters == "*" or (not letters and any(re.match("LN:i:[1-9]", tag) for tag in tags)):
        raise source.error(f"segment '{name}' has no sequence. Give the GFA that has them, or the FASTA.", row.number)
    if any(tag.startswith("SR:i:") and tag != "SR:i:0" for tag in tags):
        raise source.error(_PANGENOME, row.number)
    return marked_record(name, name, clean_letters(source, letters, 0, name, row.number))


def _joining_paths(source: Source, rows: dict[str, list[_Row]], records: dict[str, Record]) -> list[Join]:
    """The paths of several segments. Refuses a pangenome, whose paths visit most segments once per genome."""
    paths = [(row, re.findall(r"([^,;]+)[+-](?:[,;]|$)", row.cells[2])) for row in rows["P"]]
    visits = Counter(name for _, names in paths for name in set(names) if name in records)
    shared = sum(len(records[name]) for name, count in visits.items() if count > 1)
    if rows["W"] or 2 * shared > sum(map(len, records.values())):
        raise source.error(_PANGENOME, min(rows["W"] + rows["P"]).number)
    return [Join(row.number, names) for row, names in paths if len(names) > 1]


GFA = Format("GFA", _read, landmark=_LANDMARK, has_letters=True)
