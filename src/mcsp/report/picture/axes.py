"""A track's axis, which gives the input's positions even where records are reversed or rotated."""

import math
import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from mcsp.report.picture import svg
from mcsp.report.picture.labels import Line
from mcsp.report.picture.scene import Track

_TEXT_SIZE = 11
_TICK_SPACING, _OVERHANG, _LINE, _ROOM_TO_SHORTEN = 64, 30, 14, 100  # pixels


class Label(NamedTuple):
    """Text at an offset along the axis, in pixels."""

    offset: float
    words: str


def height(track: Track) -> int:
    return 10 + _LINE * (2 if len(track.panels) > 1 else 1)


def draw_axis(track: Track, unit: str, left: float, scale: float, y: float, side: int) -> Iterator[str]:
    """A line for each record, with labels above it if `side` is −1, and below if it is 1."""
    lines, heads, origins = [], [], []
    for panel in track.panels:
        start, end = left + scale * panel.left, left + scale * (panel.left + panel.length)
        lines.append(f"M{start:.2f} {y:g}H{end:.2f}")
        if panel.reversed:
            heads.append(reversal_mark(start, end, y))
        if panel.cut:
            origins.append(origin_mark(left + scale * panel.position_of(0), y))
    baseline = y + 4 + side * 12
    labels = ticks(track, scale, unit)
    for offset, words in labels:
        lines.append(f"M{left + offset:.1f} {y:g}v{5 * side}")
        yield svg.text(left + offset, baseline, words, _TEXT_SIZE, "middle", fill=svg.FAINT)
    if labels:
        baseline += side * _LINE
    for offset, words in _record_names(track, scale):
        yield svg.text(left + offset, baseline, words, _TEXT_SIZE, "middle", font_style="italic")
    yield svg.path("".join(lines), stroke=svg.FAINT, stroke_width=0.8)
    yield svg.path("".join(heads))
    yield svg.path("".join(origins), fill="white", stroke=svg.INK)


def tick_step(scale: float) -> int:
    least = max(_TICK_SPACING / scale, 1)
    power = 10 ** math.floor(math.log10(least))
    return next(power * factor for factor in (1, 2, 5, 10) if power * factor >= least)


def format_position(position: int, step: int, unit: str) -> str:
    """A tick's label, such as '1.2 Mb', '40 kb' or '1,200'."""
    if unit == "bases" and position:
        if step >= 100_000:
            return f"{position / 1e6:,g} Mb"
        if step >= 1000:
            return f"{position // 1000:,} kb"
    return f"{position:,}"


def ticks(track: Track, scale: float, unit: str) -> list[Label]:
    """The ticks whose labels have room. A short record has none, nor has a genome that is mostly in such records."""
    step, line = tick_step(scale), Line(-_OVERHANG, track.length * scale + _OVERHANG)
    long = [panel for panel in track.panels if panel.length >= 1.5 * step or len(track.panels) == 1]
    if sum(panel.length for panel in long) < track.length / 2:
        return []
    labels = []
    for panel in long:
        for position in range(0, panel.length, step):
            label = Label(panel.position_of(position) * scale, format_position(position, step, unit))
            if line.take(label.offset, svg.text_width(label.words, _TEXT_SIZE) + 6):
                labels.append(label)
    return labels


def short_names(names: Sequence[str]) -> list[str]:
    """The numeral that ends each record's name, if these all differ; and else nothing."""
    endings = (re.search(r"([IVX]+|[YZW]|\d{0,4})$", name[-8:]) for name in names)
    short = [ending[0].lstrip("0") if ending else "" for ending in endings]
    return short if len(set(short)) == len(names) else [""] * len(names)


def _record_names(track: Track, scale: float) -> list[Label]:
    """The record names that fit, on a track with several records. Short names are used if many more of them fit."""
    if len(track.panels) == 1:
        return []
    names, numbers = [], []
    for panel in track.panels:
        room = panel.length * scale
        middle = panel.left * scale + room / 2
        name = svg.fitted(panel.name, _TEXT_SIZE, room) if room > _ROOM_TO_SHORTEN else panel.name
        if svg.text_width(name, _TEXT_SIZE) <= room:
            names.append(Label(middle, name))
        elif panel.short_name.isalpha() and svg.text_width(panel.short_name, _TEXT_SIZE) <= room + 4:
            names.append(Label(middle, panel.short_name))
        if panel.short_name and svg.text_width(panel.short_name, _TEXT_SIZE) <= room:
            numbers.append(Label(middle, panel.short_name))
    line = Line(-_OVERHANG, track.length * scale + _OVERHANG)
    chosen = numbers if len(numbers) > 1.5 * len(names) + 2 else names
    return [label for label in chosen if line.take(label.offset, svg.text_width(label.words, _TEXT_SIZE))]


def draw_scale_bar(unit: str, scale: float, right: float, y: float) -> Iterator[str]:
    """Draw a scale bar, for genomes in several records, whose axes may have no ticks."""
    step = tick_step(scale)
    words = format_position(step, step, unit)
    if not words.endswith("b"):
        words += " bp" if unit == "bases" else f" {unit.removesuffix('s') if step == 1 else unit}"
    left = right - step * scale
    yield svg.path(f"M{left:.1f} {y - 3:g}v6m0 -3H{right:.1f}m0 -3v6", fill="none", stroke=svg.INK)
    yield svg.text(left - 6, y + 4, words, _TEXT_SIZE, "end")


def reversal_mark(left: float, right: float, y: float) -> str:
    """Path data for an arrow's head at the left end of a record's axis."""
    size = min(8, right - left)
    return f"M{left:.1f} {y:.1f}l{size:.1f} {-0.4 * size:.1f}v{0.8 * size:.1f}z"


def origin_mark(x: float, y: float) -> str:
    """Path data for a small circle."""
    return f"M{x - 3.2:.1f} {y:.1f}a3.2 3.2 0 1 0 6.4 0a3.2 3.2 0 1 0 -6.4 0z"
