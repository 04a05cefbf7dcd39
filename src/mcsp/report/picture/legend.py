"""The key and the notes under a picture."""

from collections.abc import Iterable, Iterator

from mcsp.report.picture import axes, marks, svg
from mcsp.report.picture.scene import Scene

_SIZE, _LINE, _SPACE = 12, 19, 6  # pixels
_LONGEST_NAME = 24  # characters
_FAINTEST = 0.8  # the identity at or below which a ribbon is palest
_SHADES = (0.8, 0.85, 0.9, 0.95, 1)


def opacity(scene: Scene, block: int) -> float:
    """A ribbon's opacity. It shows identity only for two genomes: among more, a block's identity is not each pair's."""
    return _shade(scene.identities[block]) if scene.is_pair and block in scene.identities else 0.38


def _shade(identity: float) -> float:
    return round(0.12 + 0.43 * max(identity - _FAINTEST, 0) / (1 - _FAINTEST), 2)


def draw_key(
    entries: Iterable[tuple[str, float, str]], notes: str, left: float, top: float, right: float
) -> tuple[list[str], float]:
    """A key and the notes under it, and the y of their bottom. An entry is a symbol, its width and its meaning.

    A symbol is drawn to the right of the origin, and centred on the x axis.
    """
    elements, x, y = [], right, top + _SIZE - _LINE
    for symbol, indent, words in entries:
        words = svg.fitted(words, _SIZE, right - left - indent - _SPACE)
        width = indent + _SPACE + svg.text_width(words, _SIZE)
        if x + width > right:
            x, y = left, y + _LINE
        elements.append(f'<g transform="translate({x:.1f} {y - 4:.1f})">{symbol}</g>')
        elements.append(svg.text(x + indent + _SPACE, y, words, _SIZE))
        x += width + 16
    for line in svg.wrapped(notes, _SIZE, right - left):
        y += _LINE
        elements.append(svg.text(left, y, line, _SIZE, fill=svg.FAINT))
    return elements, y + 4


def draw_legend(scene: Scene, left: float, top: float, right: float, with_tracks: bool) -> tuple[list[str], float]:
    """The legend's SVG elements, and the y of its bottom. The key lists only what is in the picture."""
    entries = [(str(i), svg.shorten(name, _LONGEST_NAME)) for i, name in enumerate(scene.chromosomes)]
    entries, palette = entries + _entries(scene, with_tracks), scene.palette
    symbols = [(_symbol(name, palette), 40 if name == "identity" else 16, words) for name, words in entries]
    return draw_key(symbols, " ".join(_notes(scene, with_tracks)), left, top, right)


def _entries(scene: Scene, with_tracks: bool) -> list[tuple[str, str]]:
    present = {link.colour for links in (scene.ribbons if with_tracks else scene.dots) for link in links}
    panels = [panel for track in scene.tracks for panel in track.panels]
    if with_tracks:
        present |= {feature.kind for track in scene.tracks for feature in (*track.genes, *track.unmatched)}
        present |= {mark.role for track in scene.tracks for mark in track.marks}
        if scene.identities and scene.is_pair:
            present.add("identity")
        if scene.has_unmatched and not scene.compared.has_orders:
            present.add("unmatched")
    if any(panel.reversed for panel in panels):
        present.add("reversal")
    if any(panel.cut for panel in panels):
        present.add("origin")
    repeats = ["without a match"] * any(
        each.kind == "repeat" for track in scene.tracks for each in (*track.genes, *track.unmatched)
    )
    if with_tracks and any(mark.role == "repeat" for track in scene.tracks for mark in track.marks):
        present.add("repeat")
        repeats.append("at a cut")
    unmatched = "no match"
    if scene.compared.in_bases:
        unmatched = "no match found" if scene.is_pair else "not found in every genome"
    meanings = {
        "same": "same direction",
        "inverted": "inverted",
        "isomer": "inverted, perhaps an isomer",
        "identity": "80 to 100% identity",
        "aside": "displaced, but counted as indels",
        "unmatched": unmatched,
        "repeat": f"repeat {', or '.join(repeats)}",
        "cut": "cut of a rearrangement",
        "indel": "indel",
        "reversal": "drawn reversed",
        "origin": "position 0 of the input",
    }
    return [] if present == {"same"} else [(symbol, words) for symbol, words in meanings.items() if symbol in present]


def _symbol(name: str, palette: dict[str, svg.Colour]) -> str:
    if name in marks.COLOURS:
        return marks.badge(8, 0, name, "")
    if name == "identity":
        shades = ((svg.box(8 * i, -5.5, 8, 11), _shade(shade)) for i, shade in enumerate(_SHADES))
        return "".join(svg.path(data, fill=palette["same"].fill, opacity=shade) for data, shade in shades)
    if name == "reversal":
        return svg.path(axes.reversal_mark(0, 16, 0) + svg.box(6, -0.4, 10, 0.8))
    if name == "origin":
        return svg.path("M0 0h5m6 0h5" + axes.origin_mark(8, 0), fill="white", stroke=svg.INK)
    return svg.path(svg.box(0, -5.5, 16, 11), fill=palette[name].fill)


def _notes(scene: Scene, with_tracks: bool) -> Iterator[str]:
    yield scene.title
    has_records = any(len(track.panels) > 1 for track in scene.tracks)
    reference = svg.shorten(scene.tracks[scene.reference].name, 40)
    has_inverted = any(box.inverted for track in scene.tracks for box in track.boxes)
    if scene.chromosomes:
        yield (
            f"Colours are the chromosomes or contigs of {reference}"
            + ", and are darker where inverted" * has_inverted
            + "."
        )
    if with_tracks and scene.blocks:
        has_badges = any(track.marks for track in scene.tracks)
        yield "Blocks are numbered in bold" + ", and events in circles" * has_badges + "."
    if with_tracks and any(marks.split_by_rank(track.marks)[1] for track in scene.tracks):
        yield "Where events are crowded, the smaller ones are only ticks."
    if with_tracks and has_records:
        yield "Chromosomes and contigs are named along the axes."
    if any(track.changes for track in scene.tracks):
        yield "Sequences are reversed or rotated to line up, but the axes give positions in the input."
    if with_tracks and not scene.is_pair and has_inverted:
        what = "shade" if scene.chromosomes else "colour"
        yield f"A ribbon's {what} compares the genomes that it joins. A box's compares its genome with {reference}."
    if not with_tracks and not scene.compared.has_orders:
        yield "Short blocks are lighter."
    if scene.isomers:
        yield "An inversion between large inverted repeats may be only an isomer: the same molecule, flipped."
    yield from scene.notes
