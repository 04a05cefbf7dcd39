"""The details of each block, for the table on a result's page and for its tooltip."""

import math
from typing import NamedTuple

from mcsp.notes import counted
from mcsp.problem.genome import Genome, bases_of
from mcsp.problem.partition import Place
from mcsp.problem.positions import base_span
from mcsp.report.picture.features import gene_label
from mcsp.report.picture.scene import Scene
from mcsp.report.picture.staging import MOST_TRACKS, longest_blocks
from mcsp.report.picture.svg import shorten
from mcsp.report.table import Cell, Table, number
from mcsp.results.result import Result

_MOST_ROWS, _MOST_GENES, _MOST_LETTERS, _LONGEST_NAME = 1000, 6, 40, 40
_DIRECTIONS = {
    "same": "same direction",
    "inverted": "inverted",
    "isomer": "perhaps an isomer",
    "aside": "counted as indels",
}
_ISOMER = "Inverted between large inverted repeats, so perhaps only an isomer."
_ASIDE = "This may be mobile DNA, so it counts as a deletion and an insertion, and not as a move."


class _Location(NamedTuple):
    """A block's place in one genome, as in blocks.tsv. The record is named only if the genome has several."""

    record: str
    start: int
    end: int
    strand: str

    def __str__(self) -> str:
        return f"{self.record} {self.start:,}–{self.end:,} ({self.strand})".lstrip()


def _locate(genome: Genome, place: Place, in_bases: bool) -> _Location:
    record = shorten(genome.records[place.record].name, _LONGEST_NAME) if len(genome.records) > 1 else ""
    start, end = base_span(genome, place) if in_bases else (place.start, place.end)
    return _Location(record, start, end, place.strand.replace("-", "−"))


def _locations(result: Result, scene: Scene, block: int, genomes: int) -> list[_Location]:
    in_bases = scene.unit == "bases" and scene.compared.has_orders
    places = result.blocks[block - 1].places[:genomes]
    return [_locate(genome, place, in_bases) for genome, place in zip(result.genomes, places, strict=False)]


def _matched_bases(result: Result, block: int) -> int:
    return sum(bases_of(result.genomes[0].genes[row[0]]) for row in result.members[block - 1])


def _content(result: Result, block: int) -> str:
    """A block's genes or letters in the first genome, with the middle left out if they are many."""
    genome, place = result.genomes[0], result.blocks[block - 1].places[0]
    if result.unit.in_bases:
        return ""
    if genome.has_genes:
        labels = [label for row in result.members[block - 1] if (label := gene_label(genome.genes[row[0]]))]
        if len(labels) > _MOST_GENES:
            labels[_MOST_GENES // 2 : -_MOST_GENES // 2] = ["…"]
        return ", ".join(labels)
    letters = str(genome.records[place.record].symbols)
    return shorten(letters[place.start : place.end] + letters[: max(place.end - len(letters), 0)], _MOST_LETTERS)


def describe_blocks(result: Result, scene: Scene) -> dict[int, list[str]]:
    """Per block of the scene: its size, a remark or its content, and its place on each track."""
    details = {}
    for block in scene.blocks:
        size = counted(result.blocks[block - 1].length, scene.compared.symbol)
        if scene.compared.in_bases:
            size = f"{_matched_bases(result, block):,} bp matched, in {size}"
        if block in scene.identities:
            size += f", {'' if scene.is_pair else 'at least '}{100 * scene.identities[block]:.1f}% identical"
        remark = _ASIDE if block in scene.aside[0] else _ISOMER if block in result.isomers else _content(result, block)
        details[block] = [size, remark, *map(str, _locations(result, scene, block, len(scene.tracks)))]
    return details


def block_table(result: Result, scene: Scene) -> Table:
    """The table of blocks. For two genomes, start, end and strand have a column each; for more, each genome has one."""
    genomes = result.genomes[:MOST_TRACKS]
    blocks = longest_blocks(result, min(_MOST_ROWS, len(scene.blocks)))
    columns = [("", "block"), ("", "matched bp" if scene.compared.in_bases else f"{scene.compared.symbol}s")]
    if scene.identities:
        columns.append(("", "identity"))
    for genome in genomes:
        name = shorten(genome.name, _LONGEST_NAME)
        if not scene.is_pair:
            columns.append(("", name))
            continue
        if len(genome.records) > 1:
            columns.append((name, "record"))
        columns += [(name, "start"), (name, "end"), (name, "strand")]
    shows_direction = bool(result.isomers or scene.aside[0]) or (
        scene.is_pair and any(link.inverted for link in scene.dots[0])
    )
    if shows_direction:
        columns.append(("", "in the picture"))
    shows_content = scene.is_pair and not scene.compared.in_bases
    if shows_content:
        columns.append(("", "content"))
    inverted = {box.block for track in scene.tracks for box in track.boxes if box.inverted}
    rows = []
    for block in blocks:
        size = _matched_bases(result, block) if scene.compared.in_bases else result.blocks[block - 1].length
        row = [Cell(str(block), block, link=f"#block-{block}"), number(size)]
        if scene.identities:
            row.append(number(100 * scene.identities.get(block, math.nan), 1, "%"))
        for location in _locations(result, scene, block, len(genomes)):
            row += _cells(location) if scene.is_pair else [Cell(str(location))]
        if shows_direction:
            row.append(Cell(_DIRECTIONS[scene.direction(block, block in inverted, 0)]))
        if shows_content:
            row.append(Cell(_content(result, block)))
        rows.append(row)
    return Table("Blocks", columns, rows, note=_note(result, scene, len(blocks)))


def _cells(location: _Location) -> list[Cell]:
    cells = [number(location.start), number(location.end), Cell(location.strand)]
    return [Cell(location.record), *cells] if location.record else cells


def _note(result: Result, scene: Scene, rows: int) -> str:
    notes = [f"Positions count {scene.unit} from 0 in the input as given, as in blocks.tsv; the end is exclusive."]
    if any(record.circular for genome in result.genomes for record in genome.records):
        notes.append("Over a circle's origin, the end exceeds its length.")
    if scene.compared.in_bases:
        notes.append("Matched bases are those of the first genome, without what is inserted in the block.")
    if rows < len(result.blocks):
        notes.append(f"These are the {rows:,} longest of {len(result.blocks):,} blocks.")
    if len(result.genomes) > MOST_TRACKS:
        notes.append(f"These are the first {MOST_TRACKS} of {len(result.genomes):,} genomes.")
    return " ".join(notes)
