"""A partition of many blocks as a dot plot: the first genome across, each other genome up a panel."""

import math
from collections.abc import Iterator
from itertools import accumulate, pairwise

from mcsp.problem.genome import Genome
from mcsp.report import svg
from mcsp.result import Result

_LEFT, _TOP, _BELOW, _RIGHT = 76, 48, 56, 30
_MOST_DRAWN = 4000  # The longest blocks; the rest would only grey the plot and swell the file.


def draw_dot_plot(result: Result, title: str) -> str:
    others = len(result.genomes) - 1
    columns = min(others, 3)
    side = min(560, svg.WIDTH // columns - _LEFT - _RIGHT)
    elements = [svg.text(_LEFT, 26, title, 16)]
    for panel in range(others):
        left = _LEFT + panel % columns * (side + _LEFT + _RIGHT)
        top = _TOP + panel // columns * (side + _BELOW + 16)
        elements += _panel(result, panel + 1, left, top, side)
    bottom = top + side + _BELOW + 14
    entries = [("same direction", svg.FORWARD[0])] + [("reversed", svg.REVERSED[0])] * (result.options.strand == "both")
    elements += svg.legend(_LEFT, bottom, entries)
    width = columns * (side + _LEFT + _RIGHT)
    if len(result.blocks) > _MOST_DRAWN:
        elements.append(svg.text(width - _RIGHT, bottom, f"the {_MOST_DRAWN:,} longest blocks", 12, "end", svg.FAINT))
    return svg.document(width, bottom + 14, title, elements)


def _starts(genome: Genome) -> list[int]:
    return list(accumulate(map(len, genome.records), initial=0))


def _panel(result: Result, g: int, left: float, top: float, side: float) -> Iterator[str]:
    across, up = result.genomes[0], result.genomes[g]
    xs, ys = _starts(across), _starts(up)
    borders = [f"M{left + side * start / xs[-1]:.1f} {top}v{side}" for start in xs[1:-1]]
    borders += [f"M{left} {top + side - side * start / ys[-1]:.1f}h{side}" for start in ys[1:-1]]
    if len(borders) <= 200:
        yield svg.path("".join(borders), stroke=svg.UNMATCHED, stroke_width=0.7)
    blocks = sorted(result.blocks, key=lambda block: -block.length)[:_MOST_DRAWN]
    # Short blocks are mostly chance matches, so they are drawn lighter.
    usual = 1.5 * blocks[len(blocks) // 2].length
    strokes: dict[tuple[bool, str], list[str]] = {}
    for block in blocks:
        a, b = block.places[0], block.places[g]
        sizes = len(across.records[a.record]), len(up.records[b.record])
        y0, y1 = (b.start, b.end) if b.strand == "+" else (b.end, b.start)
        # A block over a circle's origin is drawn in parts.
        cuts = sorted(
            {
                0,
                1,
                min((sizes[0] - a.start) / (a.end - a.start), 1),
                min(max((sizes[1] - y0) / (y1 - y0), 0), 1),
            }
        )
        for first, last in pairwise(cuts):
            middle, half = (first + last) / 2, (last - first) / 2
            dx, dy = (a.end - a.start) * half, (y1 - y0) * half
            x = xs[a.record] + (a.start + (a.end - a.start) * middle) % sizes[0] - dx
            y = ys[b.record] + (y0 + (y1 - y0) * middle) % sizes[1] - dy
            strokes.setdefault((block.length > usual, b.strand), []).append(
                f"M{left + side * x / xs[-1]:.1f} {top + side - side * y / ys[-1]:.1f}"
                f"l{2 * side * dx / xs[-1]:.1f} {-2 * side * dy / ys[-1]:.1f}"
            )
    for (long, strand), data in sorted(strokes.items()):
        colour = (svg.FORWARD if strand == "+" else svg.REVERSED)[0]
        yield svg.path(
            "".join(data),
            stroke=colour,
            stroke_width=2.6 if long else 2,
            stroke_linecap="round",
            opacity=1 if long else 0.5,
        )
    yield svg.path(svg.box(left, top, side, side), fill="none", stroke=svg.INK, stroke_width=0.8)
    for share, label in _ticks(across, side):
        yield svg.text(left + side * share, top + side + 15, label, 10, "middle", svg.FAINT)
    for share, label in _ticks(up, side):
        yield svg.text(left - 5, top + side - side * share + 3, label, 10, "end", svg.FAINT)
    yield svg.text(left + side / 2, top + side + 36, _axis_name(across, side), 13, "middle")
    yield svg.text(left - 58, top + side / 2, _axis_name(up, side), 13, "middle", turn=-90)


def _axis_name(genome: Genome, side: float) -> str:
    count = f"{len(genome):,} {'genes' if genome.has_genes else 'letters'}"
    records = f" in {len(genome.records)} records" * (len(genome.records) > 1)
    return f"{svg.shorten(genome.name, int(side / 14))} ({count}{records})"


def _ticks(genome: Genome, side: float) -> list[tuple[float, str]]:
    """Where along an axis each label goes: the names of records that are wide enough, or round positions."""
    total = len(genome)
    if len(genome.records) > 1:
        return [
            ((start + len(record) / 2) / total, label)
            for start, record in zip(_starts(genome), genome.records, strict=False)
            if max(svg.text_width(label := svg.shorten(record.name, 8), 10), 10) <= side * len(record) / total
        ]
    rough = max(total * 70 / side, 1)
    power = 10 ** math.floor(math.log10(rough))
    step = next(power * factor for factor in (1, 2, 5, 10) if power * factor >= rough)
    return [(position / total, f"{position:,}") for position in range(0, total + 1, step)]
