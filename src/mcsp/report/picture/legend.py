"""The key and the notes under a picture."""

import textwrap
from collections.abc import Iterator

from mcsp.report.picture import axes, marks, svg
from mcsp.report.picture.scene import Scene

_SIZE, _LINE, _SYMBOL = 12, 19, 22  # pixels
_FAINTEST = 0.8  # the identity at or below which a ribbon is palest
_SHADES = (0.8, 0.85, 0.9, 0.95, 1)


def colour_name(scene: Scene, block: int, inverted: bool, *tracks: int) -> str:
    """A block's key in `svg.COLOURS`, for its box on one track or its ribbon between two."""
    if scene.is_aside(block, *tracks):
        return "aside"
    # Among several genomes, only some have such a block inverted.
    if block in scene.isomers and (inverted or scene.is_pair):
        return "isomer"
    return "inverted" if inverted else "same"


def opacity(scene: Scene, block: int) -> float:
    """A ribbon's opacity. It shows identity only for two genomes: among more, a block's identity is not each pair's."""
    return _shade(scene.identities[block]) if scene.is_pair and block in scene.identities else 0.38


def _shade(identity: float) -> float:
    return round(0.12 + 0.43 * max(identity - _FAINTEST, 0) / (1 - _FAINTEST), 2)


def draw_legend(
    scene: Scene, left: float, top: float, right: float, with_tracks: bool, zoomable: bool = False
) -> tuple[list[str], float]:
    """The legend's SVG elements, and the y of its bottom. The key lists only what is in the picture."""
    entries = _entries(scene, with_tracks, zoomable)
    elements, x, y = [], left, top + _SIZE if entries else top + _SIZE - _LINE
    for symbol, words in entries:
        indent = _SYMBOL + 24 * (symbol == "identity")
        width = indent + svg.text_width(words, _SIZE)
        if x > left and x + width > right:
            x, y = left, y + _LINE
        elements += [_symbol(symbol, x, y - 4), svg.text(x + indent, y, words, _SIZE)]
        x += width + 16
    for line in textwrap.wrap(" ".join(_notes(scene, with_tracks)), int((right - left) / (0.48 * _SIZE))):
        y += _LINE
        elements.append(svg.text(left, y, line, _SIZE, fill=svg.FAINT))
    return elements, y + 4


def _entries(scene: Scene, with_tracks: bool, zoomable: bool) -> list[tuple[str, str]]:
    pairs = scene.ribbons if with_tracks else scene.dots
    present = {colour_name(scene, link.block, link.inverted, g) for g, links in enumerate(pairs, 1) for link in links}
    panels = [panel for track in scene.tracks for panel in track.panels]
    if with_tracks:
        present |= {feature.kind for track in scene.tracks for feature in (*track.genes, *track.unmatched)}
        present |= {
            mark.role for track in scene.tracks for mark in (track.marks if zoomable else marks.shown(track.marks))
        }
        if scene.identities and scene.is_pair:
            present.add("identity")
        if scene.has_unmatched and not scene.compared.has_orders:
            present.add("unmatched")
    if any(panel.reversed for panel in panels):
        present.add("reversal")
    if any(panel.cut for panel in panels):
        present.add("origin")
    repeats = ["without a partner"] * any(
        each.kind == "repeat" for track in scene.tracks for each in (*track.genes, *track.unmatched)
    )
    if with_tracks and any(mark.role == "repeat" for track in scene.tracks for mark in track.marks):
        present.add("repeat")
        repeats.append("at a cut")
    unmatched = "no partner"
    if scene.compared.in_bases:
        unmatched = "no match found" if scene.is_pair else "not found in every genome"
    meanings = {
        "same": "same direction",
        "inverted": "inverted",
        "isomer": "inverted, perhaps an isomer",
        "identity": "80 to 100% identity",
        "aside": "set aside: lost and gained, not moved",
        "unmatched": unmatched,
        "repeat": f"repeat {', or '.join(repeats)}",
        "cut": "cut of a rearrangement",
        "indel": "indel",
        "reversal": "drawn reversed",
        "origin": "start of the input",
    }
    return [] if present == {"same"} else [(symbol, words) for symbol, words in meanings.items() if symbol in present]


def _symbol(name: str, x: float, y: float) -> str:
    if name in marks.COLOURS:
        return marks.badge(x + 8, y, name, "")
    if name == "identity":
        shades = ((svg.box(x + 8 * i, y - 5.5, 8, 11), _shade(shade)) for i, shade in enumerate(_SHADES))
        return "".join(svg.path(data, fill=svg.COLOURS["same"].fill, opacity=shade) for data, shade in shades)
    if name == "reversal":
        return svg.path(axes.reversal_mark(x, x + 16, y) + svg.box(x + 6, y - 0.4, 10, 0.8))
    if name == "origin":
        return svg.path(f"M{x:.1f} {y:.1f}h5m6 0h5" + axes.origin_mark(x + 8, y), fill="white", stroke=svg.INK)
    return svg.path(svg.box(x, y - 5.5, 16, 11), fill=svg.COLOURS[name].fill)


def _notes(scene: Scene, with_tracks: bool) -> Iterator[str]:
    yield scene.title
    has_records = any(len(track.panels) > 1 for track in scene.tracks)
    if with_tracks and scene.blocks:
        has_badges = any(marks.shown(track.marks) for track in scene.tracks)
        yield "Blocks are numbered in bold" + ", and events in circles" * has_badges + "."
    if with_tracks and has_records:
        yield "Records are named along the axes."
    if any(track.changes for track in scene.tracks):
        yield "Directions are as drawn, after lining up; the axes give positions in the input."
    if with_tracks and not scene.is_pair and any(box.inverted for track in scene.tracks for box in track.boxes):
        reference = svg.shorten(scene.tracks[scene.reference].name, 40)
        yield f"A ribbon's colour compares its two genomes, and a block's compares its genome with {reference}."
    if not with_tracks and not scene.compared.has_orders:
        yield "Short blocks are lighter."
    if scene.isomers:
        yield "An inversion between large inverted repeats may be only an isomer."
    yield from scene.notes
