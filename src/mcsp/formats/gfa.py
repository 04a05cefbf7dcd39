"""An assembly's GFA 1: its segments are records, and a link from one to itself closes a circle."""

import re
from collections import Counter
from dataclasses import replace
from typing import NamedTuple

from mcsp.formats.circles import entry_of, marked_record, one_turn
from mcsp.formats.decoding import Source
from mcsp.formats.format import Format, Wanted
from mcsp.formats.letters import clean_letters
from mcsp.formats.sniffing import is_comment
from mcsp.notes import Note
from mcsp.problem.genome import Genome, Record
from mcsp.problem.overlaps import overlap_of

_LANDMARK = (
    r'^[ \t"]*(H"?[ \t]+"?[A-Za-z]{2}:[Zi]:'
    r'|S"?\t[^\t\n]+\t"?([ACGTNacgtn]{4}|[ACGTNacgtn*]+"?\s|[0-9]+\t)'
    r"|S +\S+ +[ACGTNacgtn]{30})"
)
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
    joining = _joining_paths(source, rows, records) + rows["C"] + rows["J"]
    for row in rows["L"]:
        name, sign, other, other_sign = row.cells[1:5]
        if not ({name, other} <= records.keys() and {sign, other_sign} <= {"+", "-"}):
            raise source.error(
                "a link must name two segments of the file, each with + or -. Fetch it again.", row.number
            )
        if (name, sign) == (other, other_sign):
            records[name] = _closed(source, records[name], row)
        else:
            joining.append(row)
    notes = []
    if joining:
        remark = (
            f"links and paths between segments are not read ({len(joining):,}, from here on): each segment is a record "
            "by itself, and a repeat is there only once. If the assembler wrote its contigs as FASTA, give that."
        )
        notes.append(Note("graph_not_read", source.remark(remark, min(joining).number)))
    entries = (entry_of(record, source) for record in records.values())
    return [replace(entry, notes=(*notes, *entry.notes)) for entry in entries]


def _rows(source: Source) -> dict[str, list[_Row]]:
    """The file's rows by their type. Lines above the first header, segment or link are a title."""
    rows: dict[str, list[_Row]] = {kind: [] for kind in _LEAST_COLUMNS}
    first = re.search(f"(?m){_LANDMARK}|^[LPW]\t", source.text)
    start = first.start() if first else 0
    for number, line in enumerate(source.text[start:].split("\n"), source.line_at(start)):
        cells = [cell.strip('"') for cell in line.split()]
        if not cells or is_comment(line.lstrip('"')):
            continue
        if "VN:Z:2.0" in cells[:3] or (cells[0] == "S" and len(cells) > 3 and cells[2].isdigit()):
            raise source.error("this is GFA 2. Convert it to GFA 1, or give the contigs as FASTA.", number)
        if len(cells[0]) > 1 or len(cells) < _LEAST_COLUMNS.get(cells[0], 2):
            raise source.error("this is no whole line of GFA. Correct it, or fetch the file again.", number)
        rows.get(cells[0], []).append(_Row(number, cells))  # Assemblers add types of their own.
    return rows


def _segment(source: Source, row: _Row) -> Record:
    _, name, letters, *tags = row.cells
    if letters == "*":
        raise source.error(f"segment '{name}' has no sequence. Give the GFA that has them, or the FASTA.", row.number)
    if any(tag.startswith("SR:i:") and tag != "SR:i:0" for tag in tags):
        raise source.error(_PANGENOME, row.number)
    return marked_record(name, name, clean_letters(source, letters, 0, name, row.number))


def _joining_paths(source: Source, rows: dict[str, list[_Row]], records: dict[str, Record]) -> list[_Row]:
    """The paths of several segments. Refuses a pangenome, whose paths visit most segments once per genome."""
    paths = [(row, re.findall(r"([^,;]+)[+-](?:[,;]|$)", row.cells[2])) for row in rows["P"]]
    visits = Counter(name for _, names in paths for name in set(names) if name in records)
    shared = sum(len(records[name]) for name, count in visits.items() if count > 1)
    if rows["W"] or 2 * shared > sum(map(len, records.values())):
        raise source.error(_PANGENOME, min(rows["W"] + rows["P"]).number)
    return [row for row, names in paths if len(names) > 1]


def _closed(source: Source, record: Record, link: _Row) -> Record:
    """Close a segment to a circle, and trim the link's overlap. The link may be written once for each strand."""
    letters, cigar = record.untrimmed or str(record.symbols), "".join(link.cells[5:6]) or "*"
    overlap = (
        sum(int(count) for count in re.findall("([0-9]{1,12})[M=XD]", cigar)) if cigar != "*" else overlap_of(letters)
    )
    if not re.fullmatch(r"\*|([0-9]{1,12}[MIDNSHPX=])+", cigar) or overlap >= len(letters):
        raise source.error(
            f"'{cigar}' is no overlap for the {len(letters):,} bases of '{record.name}'. Write it as 0M or 55M.",
            link.number,
        )
    return one_turn(Record(record.name, letters, circular=True), 0, len(letters) - overlap)


GFA = Format("GFA", _read, landmark=_LANDMARK, has_letters=True)
