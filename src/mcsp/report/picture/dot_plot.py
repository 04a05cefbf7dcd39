"""A partition as dot plots: a square for each later genome, with the first genome on the x axis."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import chain
from typing import NamedTuple

from mcsp.report.picture import axes, svg
from mcsp.report.picture.legend import draw_legend
from mcsp.report.picture.scene import Link, Scene, Track

_BESIDE, _BETWEEN, _LARGEST, _LEAST_COLUMN = 78, 34, 620, 350  # pixels
_MOST_BORDERS, _LEAST_NAME = 100, 16


class _Square(NamedTuple):
    left: float
    top: float
    side: float


def draw_dot_plot(scene: Scene, room: int = svg.WIDTH, for_page: bool = False) -> svg.Drawing:
    """A page gets only what stands still."""
    columns = max(min(len(scene.dots), room // _LEAST_COLUMN), 1)
    after = svg.MARGIN if room < svg.NARROW else _BETWEEN
    side = min(_LARGEST, room // columns - _BESIDE - after)
    squares, elements = [], []
    for number, links in enumerate(scene.dots):
        row, column = divmod(number, columns)
        square = _Square(_BESIDE + column * (side + _BESIDE + after), svg.MARGIN + row * (side + _BESIDE), side)
        across, up = scene.tracks[0], scene.tracks[number + 1]
        both_axes = chain(_axis(scene, across, square, upright=False), _axis(scene, up, square, upright=True))
        elements.append(svg.plot([] if for_page else [*both_axes, *_strokes(scene, links, number + 1, square)]))
        elements += _frame(across, up, square)
        squares.append(square)
    width = columns * (side + _BESIDE + after)
    left = svg.MARGIN if room < svg.NARROW else _BESIDE
    legend, bottom = draw_legend(scene, left, squares[-1].top + side + _BESIDE - 6, width - 4, with_tracks=False)
    document = svg.document(width, bottom + svg.MARGIN, scene.title, elements + legend)
    layout = {"view": "dots", "squares": squares, "margin": svg.MARGIN, "mostBorders": _MOST_BORDERS}
    return svg.Drawing(document, layout)


def _strokes(scene: Scene, links: list[Link], g: int, square: _Square) -> Iterator[str]:
    """The diagonals of one dot plot. Short blocks of letters are mostly chance matches, so they are drawn lighter."""
    lengths = sorted(abs(link.a_last - link.a_first) for link in links)
    chance = 1.5 * lengths[len(lengths) // 2] if not scene.compared.has_orders and lengths else 0
    x_scale, y_scale = square.side / scene.tracks[0].length, square.side / scene.tracks[g].length
    strokes = defaultdict(list)
    for link in links:
        is_long = abs(link.a_last - link.a_first) > chance
        strokes[is_long, link.colour].append(
            f"M{square.left + x_scale * link.a_first:.1f} {square.top + square.side - y_scale * link.b_first:.1f}"
            f"l{x_scale * (link.a_last - link.a_first):.1f} {y_scale * (link.b_first - link.b_last):.1f}"
        )
    for (is_long, name), data in sorted(strokes.items()):
        opacity = 1 if is_long else 0.5
        colour = scene.palette[name].fill
        yield svg.path("".join(data), stroke=colour, stroke_width=2.4, stroke_linecap="round", opacity=opacity)


def _axis(scene: Scene, track: Track, square: _Square, upright: bool) -> Iterator[str]:
    """An axis with its record borders. The `upright` one is drawn like the bottom one, then mirrored and rotated."""
    scale, outward = square.side / track.length, -1 if upright else 1
    yield f'<g transform="translate({square.left} {square.top + square.side}) rotate({-90 if upright else 0})">'
    if len(track.panels) <= _MOST_BORDERS:
        borders = (f"M{panel.left * scale:.1f} 0v{-outward * square.side}" for panel in track.panels[1:])
        yield svg.path("".join(borders), stroke=svg.RULE, stroke_width=0.6)
    yield from axes.draw_axis(track, scene.unit, 0, scale, 5 * outward, outward)
    yield "</g>"


def _frame(across: Track, up: Track, square: _Square) -> Iterator[str]:
    left, top, side = square
    yield svg.path(svg.box(left, top, side, side), fill="none", stroke=svg.RULE)
    yield svg.text(left + side / 2, top + side + _title_distance(across) + 9, _title(across, side), 12, "middle")
    yield svg.text(left - _title_distance(up), top + side / 2, _title(up, side), 12, "middle", turn=-90)


def _title_distance(track: Track) -> int:
    return 46 if len(track.panels) > 1 else 32


def _title(track: Track, room: float) -> str:
    """An axis title that fits the room. The genome's size is dropped before the note on how it was lined up."""
    name = f"{track.organism}, {track.name}" if track.organism else track.name
    for details in ("; ".join(filter(None, [track.size, track.changes])), track.changes):
        left_over = room - svg.text_width(f" ({details})", 12)
        if details and left_over >= svg.text_width(name[:_LEAST_NAME], 12):
            return f"{svg.fitted(name, 12, left_over)} ({details})"
    return svg.fitted(name, 12, room)
