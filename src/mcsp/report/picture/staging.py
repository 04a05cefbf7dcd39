"""Builds a result's scene. The limits here bound a picture's size and cost, whatever the result."""

import heapq
from collections import Counter, defaultdict
from collections.abc import Sequence
from itertools import groupby
from typing import TypeVar

from mcsp.events.kinds import INVERSION
from mcsp.notes import counted
from mcsp.problem.genome import Genome, bases_of
from mcsp.problem.instance import COMPLEMENT, is_dna
from mcsp.problem.positions import has_positions, length_in_bases
from mcsp.report.event_words import events_headline
from mcsp.report.picture.arranging import Inversions, Panels, arrange, choose_reference
from mcsp.report.picture.aside import set_aside
from mcsp.report.picture.axes import short_names
from mcsp.report.picture.features import find_annotation, find_features
from mcsp.report.picture.marks import find_marks
from mcsp.report.picture.pieces import Piece, find_pieces
from mcsp.report.picture.scene import Box, Feature, Link, Panel, Scene, Track, split_at_cuts, without_gaps
from mcsp.report.picture.svg import has_chromosomes, shorten
from mcsp.report.sentences import headline
from mcsp.results.result import Result

LONGEST_NAME = 60  # characters
MOST_EVENTS = 2000
MOST_TRACKS = 16
_MOST_LETTERS = 20_000  # of one genome
_WHOLE = 0.99  # A block that covers this share of a circle is drawn as all of it.
# These limits are divided among the tracks.
_MOST_BOXES, _MOST_LINKS, _MOST_FEATURES, _MOST_PANELS = 8000, 12_000, 24_000, 12_000
_Drawn = TypeVar("_Drawn", Box, Link)


def stage(result: Result) -> Scene:
    genomes = result.genomes[:MOST_TRACKS]
    in_bases = all(map(has_positions, result.genomes))
    numbers = longest_blocks(result, _MOST_BOXES // len(genomes))
    pieces = find_pieces(result, numbers, len(genomes), in_bases)
    given = [_panels_as_given(genome, in_bases) for genome in genomes]
    reference = choose_reference(pieces, len(genomes))
    aside = set_aside(result, len(genomes))
    backbone = [piece for piece in pieces if piece.block not in aside[0]]
    is_to_scale = in_bases or not any(map(has_positions, genomes))  # Else events count bases where tracks count genes.
    inversions = _inversions(result, len(genomes)) if result.pairs and is_to_scale and not reference else {}
    panels = arrange(given, reference, backbone, in_bases, inversions)
    symbol = result.unit.symbol
    has_every_gene = result.unit.reads_genes and sum(map(len, genomes)) <= _MOST_FEATURES
    annotated = sum(len(record.annotation) for genome in genomes for record in genome.records)
    has_annotation = result.unit.in_bases and 0 < annotated <= _MOST_FEATURES
    events = [event for rows in result.events_by_size[:MOST_EVENTS] for event in rows] if is_to_scale else []
    in_dna = in_bases or all(map(is_dna, genomes))
    tracks = []
    for g, genome in enumerate(genomes):
        features = find_features(result, g, panels[g], in_bases, has_every_gene) if genome.has_genes else []
        annotation = find_annotation(result, g, panels[g]) if has_annotation else []
        last = list(panels[g].values())[-1]
        tracks.append(
            Track(
                name=shorten(genome.name, LONGEST_NAME),
                organism=shorten(genome.organism, 2 * LONGEST_NAME),
                size=_describe_size(genome, panels[g], None if in_dna else symbol),
                changes=_describe_changes(panels[g]),
                length=last.left + last.length,
                panels=_named_panels(genome, panels[g], _MOST_PANELS // len(genomes)),
                boxes=_boxes(pieces, g, panels[g], reference),
                genes=features if has_every_gene else annotation,
                unmatched=[] if has_every_gene else _widest(features, _MOST_FEATURES // len(genomes)),
                marks=find_marks(result, events, g, panels[g]),
            )
        )
    dots = [_links(pieces, panels, 0, g) for g in range(1, len(genomes))]
    notes = []
    if len(genomes) < len(result.genomes):
        notes.append(f"The first {len(genomes)} of {len(result.genomes):,} genomes are shown.")
    if len(numbers) < len(result.blocks):
        notes.append(f"The {len(numbers):,} longest blocks are shown.")
    own, with_blocks = panels[reference], {piece.records[reference] for piece in pieces}
    records = [record for record in own if record in with_blocks]
    homes = {record: i for i, record in enumerate(records)} if has_chromosomes([own[i].length for i in records]) else {}
    scene = Scene(
        title=events_headline(result) or f"{headline(result)}.",
        notes=notes,
        unit="bases" if in_dna else f"{symbol}s",
        compared=result.unit,
        tracks=tracks,
        reference=reference,
        ribbons=dots[:1] + [_links(pieces, panels, g, g + 1) for g in range(1, len(genomes) - 1)],
        dots=dots,
        blocks=numbers,
        isomers=list(result.isomers),
        aside=aside,
        identities={number: identity for number, identity in enumerate(result.identities, 1) if identity},
        has_every_block=len(numbers) == len(result.blocks),
        has_unmatched=max(map(len, genomes)) > (result.shared or 0),
        is_pair=len(result.genomes) == 2,
        chromosomes=[own[record].name for record in homes],
        homes={piece.block: homes[piece.records[reference]] for piece in pieces if homes},
    )
    return _coloured(scene)


def _coloured(scene: Scene) -> Scene:
    """Give each box and link its colour, which the file and the page then share."""

    def coloured(items: list[_Drawn], *tracks: int) -> list[_Drawn]:
        return [each._replace(colour=scene.colour(each.block, each.inverted, *tracks)) for each in items]

    return scene._replace(
        tracks=[track._replace(boxes=coloured(track.boxes, g)) for g, track in enumerate(scene.tracks)],
        ribbons=[coloured(links, g, g + 1) for g, links in enumerate(scene.ribbons)],
        dots=[coloured(links, g) for g, links in enumerate(scene.dots, 1)],
    )


def _inversions(result: Result, genomes: int) -> Inversions:
    """Each later genome's inversions, with the stretches that the table of events gives them."""
    tracks = {genome.name: g for g, genome in enumerate(result.genomes[:genomes])}
    records = {record.name: number for number, record in enumerate(result.genomes[0].records)}
    found = defaultdict(list)
    for rows in result.events_by_size:
        name, start, end = rows[0].stretches[0]
        for row in (each for each in rows if each.kind == INVERSION.name and each.genome in tracks):
            found[tracks[row.genome]].append((records[name or ""], start or 0, end or 0))
    return found


def longest_blocks(result: Result, most: int) -> list[int]:
    """The numbers of the `most` longest blocks, ascending. Segments differ in length, so they are measured in bases."""
    numbers = range(1, len(result.blocks) + 1)
    if len(numbers) <= most:
        return list(numbers)
    lengths = [block.length for block in result.blocks]
    if result.unit.in_bases:
        segments = result.genomes[0].genes
        lengths = [sum(bases_of(segments[row[0]]) for row in rows) for rows in result.members]
    return sorted(heapq.nlargest(most, numbers, key=lambda number: lengths[number - 1]))


def _panels_as_given(genome: Genome, in_bases: bool) -> Panels:
    panels = {}
    for number, record in enumerate(genome.records):
        if length := length_in_bases(record) if in_bases else len(record):
            panels[number] = Panel(shorten(record.name, LONGEST_NAME), length, record.circular)
    return panels


def _named_panels(genome: Genome, panels: Panels, most: int) -> list[Panel]:
    """The `most` longest panels, with their short names and their letters."""
    short = dict(zip(panels, short_names([panel.name for panel in panels.values()]), strict=True))
    has_letters = not genome.has_genes and len(genome) <= _MOST_LETTERS
    kept = set(heapq.nlargest(most, panels, key=lambda record: panels[record].length))
    return [
        panel._replace(
            short_name=short[record],
            letters=_as_drawn(str(genome.records[record].symbols), panel) if has_letters else "",
        )
        for record, panel in panels.items()
        if record in kept
    ]


def _as_drawn(letters: str, panel: Panel) -> str:
    rotated = letters[panel.cut :] + letters[: panel.cut]
    return "".join(COMPLEMENT.get(letter, letter) for letter in reversed(rotated)) if panel.reversed else rotated


def _widest(features: list[Feature], most: int) -> list[Feature]:
    return sorted(heapq.nlargest(most, features, key=lambda feature: feature.right - feature.left))


def _boxes(pieces: Sequence[Piece], g: int, panels: Panels, reference: int) -> list[Box]:
    boxes = []
    homes = Counter(record for _, record in {(piece.block, piece.records[g]) for piece in pieces})
    for block, group in groupby(pieces, key=lambda piece: piece.block):
        own = list(group)
        panel = panels[own[0].records[g]]
        ends = [end for piece in own for end in piece.stretches[g]]
        here, there = own[0].stretches[g], own[0].stretches[reference]
        inverted = ((here[1] < here[0]) != (there[1] < there[0])) != panel.reversed
        extent = (min(ends), min(max(ends), min(ends) + panel.length))
        if panel.circular and homes[own[0].records[g]] == 1 and extent[1] - extent[0] >= _WHOLE * panel.length:
            extent = (panel.cut, panel.cut + panel.length)
        for (part,) in split_at_cuts([extent], [panel]):
            left, right = sorted(panel.project(part))
            boxes.append(Box(block, left, right, inverted))
    return boxes


def _links(pieces: Sequence[Piece], panels: list[Panels], g: int, h: int) -> list[Link]:
    """The links from track `g` to `h`. If there are too many, they are merged across the smallest insertions."""
    links = []
    for piece in pieces:
        a, b = panels[g][piece.records[g]], panels[h][piece.records[h]]
        for here, there in split_at_cuts([piece.stretches[g], piece.stretches[h]], [a, b]):
            links.append(Link(piece.block, *a.project(here), *b.project(there)))
    links.sort(key=lambda link: (link.block, link.a_first if link.a_first < link.a_last else -link.a_first))
    total = sum(panel.length for panel in panels[g].values())
    links, widest = without_gaps(links, 0.05), total / 100_000
    while len(links) > _MOST_LINKS // (len(panels) - 1) and widest < total / 100:
        links, widest = without_gaps(links, widest), 2 * widest
    return links


def _describe_size(genome: Genome, panels: Panels, symbol: str | None) -> str:
    """A genome's size in words, counted in `symbol`s if one is given, and otherwise in bases."""
    total = sum(panel.length for panel in panels.values())
    size = counted(total, symbol) if symbol else f"{total:,} bp"
    circles = sum(record.circular for record in genome.records)
    if len(genome.records) == 1:
        return f"{size}, circular" if circles else size
    return f"{size}, {counted(len(genome.records), 'circle' if circles == len(genome.records) else 'record')}"


def _describe_changes(panels: Panels) -> str:
    counts = {
        "reversed": sum(panel.reversed for panel in panels.values()),
        "rotated": sum(panel.cut != 0 for panel in panels.values()),
    }
    if len(panels) == 1:
        return " and ".join(change for change, count in counts.items() if count)
    changes = [] if list(panels) == sorted(panels) else ["reordered"]
    return ", ".join(changes + [f"{count:,} {change}" for change, count in counts.items() if count])
