"""Genomes as tracks, one under another, with a ribbon for each block."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import groupby
from typing import NamedTuple

from mcsp.report.picture import axes, genes, svg
from mcsp.report.picture.labels import Line
from mcsp.report.picture.legend import colour_name, draw_legend
from mcsp.report.picture.scene import Link, Scene, Track, without_gaps

# In pixels. The first two are half heights: of a block's box, and of what lies in it.
_BOX, _BAR, _NUMBERS, _TO_AXIS = 11, 7.5, 15, 17
_WIDEST_NAME, _RIGHT, _LEAST_WIDTH, _WIDEST_SYMBOL, _NARROWEST_LETTER = 210, 34, 620, 60, 9
_UNSEEN_GAP, _SLIVER, _THIN_RIBBON, _SCALE_BAR = 0.3, 0.1, 3, 18
_BOLD = 1.1  # times as wide
_MOST_EDGED = 120  # ribbons between two tracks


class _Row(NamedTuple):
    """The heights at which the parts of a track are drawn."""

    y: float
    side: int  # of its gene names and its axis: −1 above, 1 below
    axis: float
    top: float  # Ribbons run straight from here to `bottom`, behind the text.
    bottom: float


class _Frame(NamedTuple):
    left: float
    scale: float  # pixels a position

    def x(self, position: float) -> float:
        return self.left + position * self.scale


def draw_tracks(scene: Scene, zoomable: bool = False) -> svg.Drawing:
    """If it is `zoomable`, there is room for the names of genes that only a closer view will show."""
    left = svg.MARGIN + 22 + min(max(map(_caption_width, scene.tracks)), _WIDEST_NAME)
    scale = min((svg.WIDTH - _RIGHT - left) / scene.length, _WIDEST_SYMBOL)
    has_arrows = scene.has_every_gene and all(len(track.features) <= genes.MOST_ARROWS for track in scene.tracks)
    frame = _Frame(left, scale)
    rows = _rows(scene, scale, with_names=has_arrows or (zoomable and scene.has_every_gene))
    pairs = [without_gaps(links, _UNSEEN_GAP / scale) for links in scene.ribbons]
    moving: list[str] = []
    captions: list[str] = []
    for links, upper, lower in zip(pairs, rows, rows[1:], strict=False):
        moving += _ribbons(scene, links, frame, upper, lower)
    # The ribbons fade behind the text of the tracks in the middle.
    veils = (svg.box(left - 1, row.top, scene.length * scale + 2, row.y - _BOX - row.top) for row in rows[1:-1])
    moving.append(svg.path("".join(veils), fill="white", opacity=0.55))
    for g, (track, row) in enumerate(zip(scene.tracks, rows, strict=True)):
        matched = [link[:3] for link in pairs[0]] if g == 0 else [(link.block, *link[3:]) for link in pairs[g - 1]]
        boxes = _boxes(scene, track, frame, row)
        moving += [svg.path(data, fill=colour.pale) for colour, data in boxes]
        moving.append(_record_lines(track, frame, row))
        if has_arrows:
            moving += _arrows(scene, track, frame, row)
        else:
            moving += _bars(scene, track, matched, frame, row)
        moving += [svg.path(data, fill="none", stroke=colour.dark, stroke_width=0.8) for colour, data in boxes]
        moving += _numbers(track, frame, row)
        moving += axes.draw_axis(track, scene.unit, left, scale, row.axis, row.side)
        captions += _caption(track, left - 22, row.y)
    width = max(frame.x(scene.length) + _RIGHT, _LEAST_WIDTH)
    bottom = rows[-1].bottom
    has_scale_bar = any(len(track.panels) > 1 for track in scene.tracks)
    if has_scale_bar:
        moving += axes.draw_scale_bar(scene.unit, scale, frame.x(scene.length), bottom + _SCALE_BAR / 2)
        bottom += _SCALE_BAR
    if has_arrows and not all(genes.have_room(track, scale) for track in scene.tracks):
        scene = scene._replace(notes=[*scene.notes, "Gene names without room are left out."])
    legend, end = draw_legend(scene, left, bottom + 8, width - svg.MARGIN, with_tracks=True)
    layout = {
        "view": "tracks",
        "left": left,
        "width": scene.length * scale,
        "rows": rows,
        "scaleBar": bottom - _SCALE_BAR / 2 if has_scale_bar else None,
        "box": _BOX,
        "toAxis": _TO_AXIS,
        "bar": _BAR,
        "narrowestLetter": _NARROWEST_LETTER,
        "unseenGap": _UNSEEN_GAP,
        "sliver": _SLIVER,
        "thinRibbon": _THIN_RIBBON,
        "mostEdged": _MOST_EDGED,
        "genes": genes.LAYOUT,
    }
    elements = [svg.plot(moving), *captions, *legend]
    return svg.Drawing(svg.document(width, end + svg.MARGIN, scene.title, elements), layout)


def _caption_width(track: Track) -> float:
    lines = [svg.text_width(track.name, _BOLD * 13), svg.text_width(track.size, 11), svg.text_width(track.changes, 11)]
    return max(lines)


def _caption(track: Track, right: float, y: float) -> Iterator[str]:
    lines = [line for line in (track.size, track.changes) if line]
    y -= 7 * len(lines) - 4
    yield svg.text(right, y, svg.fitted(track.name, _BOLD * 13, _WIDEST_NAME), 13, "end", font_weight="bold")
    for number, line in enumerate(lines, 1):
        yield svg.text(right, y + 1 + 14 * number, svg.fitted(line, 11, _WIDEST_NAME), 11, "end", fill=svg.FAINT)


def _rows(scene: Scene, scale: float, with_names: bool) -> list[_Row]:
    bend = 130 if len(scene.tracks) == 2 else 76
    rows, top = [], float(svg.MARGIN)
    for number, track in enumerate(scene.tracks, 1):
        to_axis = _TO_AXIS + round(genes.room_for_names(track, scale) if with_names else 0)
        outer = to_axis + axes.height(track)
        inner = _BOX + _NUMBERS
        if number < len(scene.tracks):
            rows.append(_Row(top + outer, -1, top + outer - to_axis, top, top + outer + inner))
        else:
            rows.append(_Row(top + inner, 1, top + inner + to_axis, top, top + inner + outer))
        top = rows[-1].bottom + bend
    return rows


def _ribbons(scene: Scene, links: list[Link], frame: _Frame, upper: _Row, lower: _Row) -> Iterator[str]:
    """One path a block, the widest at the back."""
    blocks = [list(own) for _, own in groupby(links, key=lambda link: link.block)]
    start, end, middle = upper.y + _BOX, lower.y - _BOX, (upper.bottom + lower.top) / 2
    for own in sorted(blocks, key=_width, reverse=True):
        outlines = []
        # Of a block that runs a few bases over an origin, that part would be a stray line across the picture.
        for link in [link for link in own if _width([link]) * frame.scale >= _SLIVER] or own:
            a, b, c, d = (f"{frame.x(position):.2f}" for position in link[1:])
            outlines.append(
                f"M{a} {start:g}V{upper.bottom:g}C{a} {middle:g} {c} {middle:g} {c} {lower.top:g}V{end:g}"
                f"H{d}V{lower.top:g}C{d} {middle:g} {b} {middle:g} {b} {upper.bottom:g}V{start:g}z"
            )
        colour = svg.COLOURS[colour_name(scene, own[0].block, own[0].inverted)].fill
        # An edge parts neighbours and keeps a thin ribbon in sight, but many edges would hide all else.
        edge = 0.5 if len(links) <= _MOST_EDGED or _width(own) * frame.scale < _THIN_RIBBON else 0
        yield svg.path("".join(outlines), fill=colour, fill_opacity=0.38, stroke=colour, stroke_width=edge)


def _width(links: list[Link]) -> float:
    return sum(abs(link.a_last - link.a_first) for link in links)


def _boxes(scene: Scene, track: Track, frame: _Frame, row: _Row) -> list[tuple[svg.Colour, str]]:
    """Per colour, the path data of its blocks."""
    boxes = defaultdict(list)
    for box in track.boxes:
        outline = svg.box(frame.x(box.left), row.y - _BOX, (box.right - box.left) * frame.scale, 2 * _BOX)
        boxes[colour_name(scene, box.block, box.inverted)].append(outline)
    return [(svg.COLOURS[name], "".join(outlines)) for name, outlines in boxes.items()]


def _record_lines(track: Track, frame: _Frame, row: _Row) -> str:
    lines = (f"M{frame.x(panel.left):.2f} {row.y:g}h{panel.length * frame.scale:.2f}" for panel in track.panels)
    return svg.path("".join(lines), stroke=svg.FAINT)


def _colour_names(scene: Scene, track: Track) -> dict[int, str]:
    return {box.block: colour_name(scene, box.block, box.inverted) for box in track.boxes}


def _arrows(scene: Scene, track: Track, frame: _Frame, row: _Row) -> Iterator[str]:
    names = _colour_names(scene, track)
    for gene in sorted(track.features, key=lambda gene: gene.left - gene.right):
        colour = svg.COLOURS[names.get(gene.block, "unmatched")]
        outline = genes.arrow(frame.x(gene.left), frame.x(gene.right), row.y, _BAR, gene.head)
        yield svg.path(outline, fill=colour.fill, stroke=colour.dark, stroke_width=0.5, stroke_linejoin="round")
    yield from genes.draw_names(track, frame.left, frame.scale, row.y, row.y + row.side * _BOX, row.side)


def _bars(
    scene: Scene, track: Track, matched: list[tuple[int, float, float]], frame: _Frame, row: _Row
) -> Iterator[str]:
    """`matched` holds a block and two ends for each stretch that a ribbon leaves from."""
    names, bars = _colour_names(scene, track), defaultdict(list)
    if not scene.compared.has_orders and scene.has_unmatched:
        bars["unmatched"] = [(panel.left, panel.left + panel.length) for panel in track.panels]
    for block, first, last in matched:
        bars[names[block]].append((min(first, last), max(first, last)))
    for feature in track.features:
        if not feature.block:
            bars[feature.kind].append((feature.left, feature.right))
    for name, stretches in bars.items():
        data = (svg.box(frame.x(a), row.y - _BAR, (b - a) * frame.scale, 2 * _BAR) for a, b in stretches)
        yield svg.path("".join(data), fill=svg.COLOURS[name].fill)
    if frame.scale >= _NARROWEST_LETTER:
        size = min(13, round(frame.scale))
        for panel in track.panels:
            for i, letter in enumerate(panel.letters):
                yield svg.text(frame.x(panel.left + i + 0.5), row.y + 0.36 * size, letter, size, "middle")


def _numbers(track: Track, frame: _Frame, row: _Row) -> Iterator[str]:
    """Those of the blocks that are wide enough."""
    line = Line(frame.left - 10, frame.x(track.length) + 10)
    y = row.y - row.side * (_BOX + 8) + 4
    for box in sorted(track.boxes, key=lambda box: box.left - box.right):
        x, width = frame.x((box.left + box.right) / 2), svg.text_width(str(box.block), 11)
        if width <= 3 * (box.right - box.left) * frame.scale and line.take(x, width + 4):
            yield svg.text(x, y, str(box.block), 11, "middle", font_weight="bold")
