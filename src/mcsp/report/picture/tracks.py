"""Genomes as tracks, one under another, with a ribbon for each block."""

import re
from collections import defaultdict
from collections.abc import Iterator
from itertools import groupby
from typing import Any, NamedTuple

from mcsp.report.picture import axes, genes, marks, svg
from mcsp.report.picture.labels import Line
from mcsp.report.picture.legend import draw_legend, opacity
from mcsp.report.picture.scene import Link, Scene, Track, without_gaps

# In pixels. The first three are half heights: of a block's box, and of what lies in it.
_BOX, _BAR, _THIN_BAR, _NUMBERS, _TO_AXIS = 11, 7.5, 2.5, 15, 17
_WIDEST_NAME, _RIGHT, _LEAST_WIDTH, _WIDEST_SYMBOL, _NARROWEST_LETTER = 210, 34, 620, 60, 10
_UNSEEN_GAP, _SLIVER, _THIN_RIBBON, _SCALE_BAR = 0.3, 0.1, 3, 18
_CAPTION_LINE, _OVERHANG, _NARROW_MARGIN = 15, 18, 12
_BINOMIAL = re.compile(r"[A-Z][a-z]+ (?!phage|virus|sp\b)[a-z]+(?= |$)")
_BOLD = 1.1  # the width of bold text, relative to regular
_MOST_EDGED = 120  # the most ribbons between two tracks that all get an outline


class _Row(NamedTuple):
    """The y coordinates of a track's parts."""

    y: float
    side: int  # of its gene names and its axis: −1 above, 1 below
    axis: float
    top: float  # Ribbons run straight from here to `bottom`, behind the text.
    bottom: float


class _Frame(NamedTuple):
    left: float
    scale: float  # pixels per position

    def x(self, position: float) -> float:
        return self.left + position * self.scale


def draw_tracks(scene: Scene, room: int = svg.WIDTH, for_page: bool = False) -> svg.Drawing:
    """Draw the scene as tracks. A page gets only what stands still, with room for names that appear on zooming in."""
    is_narrow = room < svg.NARROW
    to_caption = 32 if scene.has_genes else 22  # Names of genes stray past a track's ends.
    left = svg.MARGIN + to_caption + min(max(map(_caption_width, scene.tracks)), _WIDEST_NAME)
    left, right = (_NARROW_MARGIN, room - _NARROW_MARGIN) if is_narrow else (left, room - _RIGHT)
    frame = _Frame(left, min((right - left) / scene.length, _WIDEST_SYMBOL))
    has_arrows = scene.has_genes and all(len(track.genes) <= genes.MOST_ARROWS for track in scene.tracks)
    rows = _rows(scene, frame.scale, has_arrows or for_page, 2 * _CAPTION_LINE + 6 if is_narrow else 0)
    moving = [] if for_page else _draw_moving(scene, frame, rows, has_arrows)
    captions: list[str] = []
    for track, row in zip(scene.tracks, rows, strict=True):
        captions += _caption_across(track, left, right, row) if is_narrow else _caption(track, left - to_caption, row.y)
    width = room if is_narrow else max(frame.x(scene.length) + _RIGHT, _LEAST_WIDTH)
    bottom = rows[-1].bottom
    has_scale_bar = any(len(track.panels) > 1 for track in scene.tracks)
    if has_scale_bar:
        if not for_page:
            moving += axes.draw_scale_bar(scene.unit, frame.scale, frame.x(scene.length), bottom + _SCALE_BAR / 2)
        bottom += _SCALE_BAR
    if has_arrows and not all(genes.have_room(track, frame.scale) for track in scene.tracks):
        scene = scene._replace(notes=[*scene.notes, "Gene names that do not fit are left out."])
    legend, end = draw_legend(scene, left, bottom + 8, width - min(left, svg.MARGIN), with_tracks=True)
    layout = {
        "view": "tracks",
        "left": left,
        "width": scene.length * frame.scale,
        "margin": min(left, _RIGHT),
        "rows": rows,
        "scaleBar": bottom - _SCALE_BAR / 2 if has_scale_bar else None,
        "box": _BOX,
        "toAxis": _TO_AXIS,
        "bar": _BAR,
        "overhang": min(left, _OVERHANG),
        "thinBar": _THIN_BAR,
        "marks": marks.LAYOUT,
        "narrowestLetter": _NARROWEST_LETTER,
        "unseenGap": _UNSEEN_GAP,
        "sliver": _SLIVER,
        "thinRibbon": _THIN_RIBBON,
        "mostEdged": _MOST_EDGED,
        "genes": genes.LAYOUT,
    }
    elements = [svg.plot(moving), *captions, *legend]
    return svg.Drawing(svg.document(width, end + svg.MARGIN, scene.title, elements), layout)


def _draw_moving(scene: Scene, frame: _Frame, rows: list[_Row], has_arrows: bool) -> list[str]:
    """The ribbons and the tracks, unzoomed. On a page, templates/viewer/tracks.js draws these."""
    (left, scale), palette = frame, scene.palette
    pairs = [without_gaps(links, _UNSEEN_GAP / scale) for links in scene.ribbons]
    moving: list[str] = []
    for g, links in enumerate(pairs):
        moving += _ribbons(scene, links, frame, rows[g], rows[g + 1])
    # The ribbons fade behind the text of the tracks in the middle.
    veils = (svg.box(left - 1, row.top, scene.length * scale + 2, row.y - _BOX - row.top) for row in rows[1:-1])
    moving.append(svg.path("".join(veils), fill="white", opacity=0.55))
    for g, (track, row) in enumerate(zip(scene.tracks, rows, strict=True)):
        colours = {box.block: box.colour for box in track.boxes}
        matched = [(colours[link.block], *(link[3:5] if g else link[1:3])) for link in pairs[max(g - 1, 0)]]
        boxes = _boxes(track, frame, row)
        moving += [svg.path(data, fill=palette[name].pale, class_="pale") for name, data in boxes.items()]
        moving.append(_record_lines(track, frame, row))
        with_arrows = has_arrows and bool(track.genes)
        if scene.compared.in_bases or not with_arrows:
            moving += _bars(scene, track, matched, frame, row, _THIN_BAR if with_arrows else _BAR)
        if with_arrows:
            moving += _arrows(track, {block: palette[name] for block, name in colours.items()}, frame, row)
        moving += [
            svg.path(data, fill="none", stroke=palette[name].dark, stroke_width=0.8, class_="box")
            for name, data in boxes.items()
        ]
        line = Line(left - _OVERHANG, frame.x(track.length) + _OVERHANG)
        moving += marks.draw_marks(track.marks, left, scale, row.y, _BOX, -row.side, line)
        moving += _numbers(track, frame, row, line)
        moving += axes.draw_axis(track, scene.unit, left, scale, row.axis, row.side)
    return moving


def _caption_lines(track: Track) -> list[tuple[str, float, dict[str, Any]]]:
    bold, lines = {"font_weight": "bold"}, [track.name, track.size, track.changes]
    if not track.organism:
        heading = [(lines.pop(0), 13.0, bold)]
    elif binomial := _BINOMIAL.match(track.organism):
        heading = [
            (binomial[0], 13.0, bold | {"font_style": "italic"}),
            (track.organism[binomial.end() :].strip(), 12, bold),
        ]
    else:
        heading = [(track.organism, 13.0, bold)]
    return [line for line in (*heading, *((words, 11, {"fill": svg.FAINT}) for words in lines)) if line[0]]


def _width_size(size: float, style: dict[str, Any]) -> float:
    return size * (_BOLD if "font_weight" in style else 1)


def _caption_width(track: Track) -> float:
    return max(svg.text_width(words, _width_size(size, style)) for words, size, style in _caption_lines(track))


def _caption(track: Track, right: float, y: float) -> Iterator[str]:
    lines = _caption_lines(track)
    for number, (words, size, style) in enumerate(lines):
        words = svg.fitted(words, _width_size(size, style), _WIDEST_NAME)
        yield svg.text(right, y + 4 + _CAPTION_LINE * (number - (len(lines) - 1) / 2), words, size, "end", **style)


def _caption_across(track: Track, left: float, right: float, row: _Row) -> Iterator[str]:
    """A caption in two lines, beyond the track's axis."""
    y = row.top + 11 if row.side < 0 else row.bottom - _CAPTION_LINE - 4
    details = "; ".join(filter(None, [track.organism and track.name, track.size, track.changes]))
    yield svg.text(left, y, svg.fitted(track.organism or track.name, 12 * _BOLD, right - left), 12, font_weight="bold")
    yield svg.text(left, y + _CAPTION_LINE, svg.fitted(details, 11, right - left), 11, fill=svg.FAINT)


def _rows(scene: Scene, scale: float, with_names: bool, for_caption: int) -> list[_Row]:
    bend = 130 if len(scene.tracks) == 2 else 76
    rows, top = [], float(svg.MARGIN)
    for number, track in enumerate(scene.tracks, 1):
        to_axis = _TO_AXIS + round(genes.room_for_names(track, scale) if with_names else 0)
        outer = to_axis + axes.height(track) + for_caption
        inner = _BOX + _NUMBERS + marks.ROOM * bool(track.marks)
        if number < len(scene.tracks):
            rows.append(_Row(top + outer, -1, top + outer - to_axis, top, top + outer + inner))
        else:
            rows.append(_Row(top + inner, 1, top + inner + to_axis, top, top + inner + outer))
        top = rows[-1].bottom + bend
    return rows


def _ribbons(scene: Scene, links: list[Link], frame: _Frame, upper: _Row, lower: _Row) -> Iterator[str]:
    """The ribbons from one track to the next, one path per block. Set-aside blocks are drawn first, then the widest."""
    blocks = [list(own) for _, own in groupby(links, key=lambda link: link.block)]
    start, end, middle = upper.y + _BOX, lower.y - _BOX, (upper.bottom + lower.top) / 2
    palette = scene.palette
    for own in sorted(blocks, key=lambda own: (own[0].colour != "aside", -_width(own))):
        outlines = []
        # Skip slivers: the few bases of a block that run over an origin would be a stray line across the picture.
        for link in [link for link in own if _width([link]) * frame.scale >= _SLIVER] or own:
            a, b, c, d = (f"{frame.x(position):.2f}" for position in link[1:5])
            outlines.append(
                f"M{a} {start:g}V{upper.bottom:g}C{a} {middle:g} {c} {middle:g} {c} {lower.top:g}V{end:g}"
                f"H{d}V{lower.top:g}C{d} {middle:g} {b} {middle:g} {b} {upper.bottom:g}V{start:g}z"
            )
        block, colour = own[0].block, palette[own[0].colour].fill
        # An outline separates neighbours and keeps a thin ribbon visible, but many outlines would hide the rest.
        edge = 0.5 if len(links) <= _MOST_EDGED or _width(own) * frame.scale < _THIN_RIBBON else 0
        yield svg.path(
            "".join(outlines), fill=colour, fill_opacity=opacity(scene, block), stroke=colour, stroke_width=edge
        )


def _width(links: list[Link]) -> float:
    return sum(abs(link.a_last - link.a_first) for link in links)


def _boxes(track: Track, frame: _Frame, row: _Row) -> dict[str, str]:
    """Per colour, the path data of its blocks."""
    boxes = defaultdict(list)
    for box in track.boxes:
        boxes[box.colour].append(
            svg.box(frame.x(box.left), row.y - _BOX, (box.right - box.left) * frame.scale, 2 * _BOX)
        )
    return {name: "".join(outlines) for name, outlines in boxes.items()}


def _record_lines(track: Track, frame: _Frame, row: _Row) -> str:
    lines = (f"M{frame.x(panel.left):.2f} {row.y:g}h{panel.length * frame.scale:.2f}" for panel in track.panels)
    return svg.path("".join(lines), stroke=svg.FAINT)


def _arrows(track: Track, colours: dict[int, svg.Colour], frame: _Frame, row: _Row) -> Iterator[str]:
    for gene in sorted(track.genes, key=lambda gene: gene.left - gene.right):
        colour = colours.get(gene.block, svg.COLOURS["repeat" if gene.kind == "repeat" else "unmatched"])
        outline = genes.arrow(frame.x(gene.left), frame.x(gene.right), row.y, _BAR, gene.head)
        yield svg.path(outline, fill=colour.fill, stroke=colour.dark, stroke_width=0.5, stroke_linejoin="round")
    yield from genes.draw_names(track, frame.left, frame.scale, row.y, row.y + row.side * _BOX, row.side)


def _bars(
    scene: Scene, track: Track, matched: list[tuple[str, float, float]], frame: _Frame, row: _Row, half: float
) -> Iterator[str]:
    """A track's bars and letters. `matched` has a colour and two ends for each stretch that a ribbon leaves from."""
    bars = defaultdict(list)
    if not scene.compared.has_orders and scene.has_unmatched:
        bars["unmatched"] = [(panel.left, panel.left + panel.length) for panel in track.panels]
    for colour, first, last in matched:
        bars[colour].append((min(first, last), max(first, last)))
    for feature in track.unmatched if scene.compared.in_bases else track.unmatched or track.genes:
        if not feature.block:
            bars[feature.kind].append((feature.left, feature.right))
    for name, stretches in bars.items():
        data = (svg.box(frame.x(a), row.y - half, (b - a) * frame.scale, 2 * half) for a, b in stretches)
        yield svg.path("".join(data), fill=scene.palette[name].fill)
    if frame.scale >= _NARROWEST_LETTER:
        size = min(13, round(frame.scale))
        for panel in track.panels:
            for i, letter in enumerate(panel.letters):
                yield svg.text(
                    frame.x(panel.left + i + 0.5), row.y + 0.36 * size, letter, size, "middle", class_="on-bar"
                )


def _numbers(track: Track, frame: _Frame, row: _Row, line: Line) -> Iterator[str]:
    y = row.y - row.side * (_BOX + 8) + 4
    for box in sorted(track.boxes, key=lambda box: box.left - box.right):
        x, width = frame.x((box.left + box.right) / 2), svg.text_width(str(box.block), 11)
        is_wide = width <= (1 if box.colour == "aside" else 3) * (box.right - box.left) * frame.scale
        if is_wide and line.take(x, width + 4):
            yield svg.text(x, y, str(box.block), 11, "middle", font_weight="bold")
