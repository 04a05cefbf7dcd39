"""The events on the tracks: where they lie, and their numbered badges."""

from bisect import bisect_left
from collections.abc import Iterator, Sequence

from mcsp.events.event import Event, cuts_in
from mcsp.problem.genome import Genome, Record
from mcsp.problem.positions import Span, has_positions
from mcsp.report.picture import svg
from mcsp.report.picture.arranging import Panels
from mcsp.report.picture.labels import Line, spread
from mcsp.report.picture.scene import Mark, Panel, split_at_cuts
from mcsp.results.result import Result

COLOURS = {"cut": "#b2182b", "indel": svg.FAINT}
ROOM = 12  # pixels that badges add to a track
_MOST = {"cut": 120, "indel": 16}  # the most in view on a track; more would hide each other
_RADIUS, _SIZE, _DISTANCE, _REACH, _REPEAT = 7.5, 9.5, 16, 30, 4  # pixels
LAYOUT = {
    "colours": COLOURS,
    "most": _MOST,
    "radius": _RADIUS,
    "size": _SIZE,
    "distance": _DISTANCE,
    "reach": _REACH,
    "repeat": _REPEAT,
}


def find_marks(result: Result, events: Sequence[Event], g: int, panels: Panels) -> list[Mark]:
    """The events' marks on track `g`, in order. An event is marked in the first genome and in those that have it."""
    genome, side = result.genomes[g], min(g, 1)
    numbers = {record.name: number for number, record in enumerate(genome.records)}
    own = {event.event: event for event in events if g == 0 or event.genome == genome.name}
    marks = []
    for event in own.values():
        name, start, end = event.stretches[side]
        spans = [("span" if event.cuts else "indel", name, start, end)] * (event.size is not None)
        for _, name, start, end in cuts_in(event, side):
            spans.append(("cut", name, start, end))
            if event.repeat:
                compared = (result.pairs[max(g - 1, 0)] if result.pairs else result).genomes[side]
                spans += [("repeat", name, *span) for span in _repeats_in(compared, numbers[name], (start, end))]
        for role, name, start, end in spans:
            if (panel := panels.get(numbers.get(name or "", -1))) is not None:
                parts = _placed(start or 0, end or 0, panel)
                marks += [Mark(event.event, role, *part) for part in (parts if role == "repeat" else parts[:1])]
    return marks


def _repeats_in(genome: Genome, number: int, span: Span) -> Iterator[Span]:
    record: Record = genome.records[number]
    for shift in (0, record.bases or 0)[: 1 + record.circular] if has_positions(genome) else ():
        first, stop = (bisect_left(record.genes, end - shift, key=lambda each: each.start or 0) for end in span)
        yield from (
            (each.start or 0, each.end or 0) for each in record.genes[first:stop] if genome.copies[each.family] > 1
        )


def _placed(start: int, end: int, panel: Panel) -> list[tuple[float, float]]:
    """The intervals of the track that a span of the record covers, longest first."""
    if start == end:
        is_last = start == panel.length and not panel.cut
        position = panel.left + panel.length * (not panel.reversed) if is_last else panel.position_of(start)
        return [(position, position)]
    parts = (sorted(panel.project(part)) for (part,) in split_at_cuts([(start, end)], [panel]))
    return sorted(((left, right) for left, right in parts), key=lambda part: part[0] - part[1])


def shown(marks: Sequence[Mark]) -> list[Mark]:
    """The marks that get a line through the track: cuts, then indels. A role with too many marks gets none."""
    by_role = {role: [mark for mark in marks if mark.role == role] for role in _MOST}
    return [mark for role, own in by_role.items() if len(own) <= _MOST[role] for mark in own]


def badge(x: float, y: float, role: str, number: str) -> str:
    """An event's numbered badge: filled for a rearrangement, and hollow for an indel."""
    colour, half = COLOURS[role], max(svg.text_width(number, _SIZE) / 2 + 2.5, _RADIUS)
    fill, ink = (colour, "white") if role == "cut" else ("white", colour)
    shape = f'x="{x - half:.1f}" y="{y - _RADIUS:.1f}" width="{2 * half:.1f}" height="{2 * _RADIUS}" rx="{_RADIUS}"'
    words = svg.text(x, y + 0.36 * _SIZE, number, _SIZE, "middle", fill=ink) if number else ""
    return f'<rect {shape} fill="{fill}" stroke="{colour}"/>{words}'


def draw_marks(
    marks: Sequence[Mark], left: float, scale: float, y: float, half: float, side: int, line: Line
) -> list[str]:
    """Draw marks on one `side` of a track at `y`, whose boxes are 2 × `half` high. Badges reserve room on `line`."""
    repeats = (mark for mark in marks if mark.role == "repeat")
    top = y + side * half - _REPEAT / 2
    bars = (svg.box(left + scale * mark.left, top, scale * (mark.right - mark.left), _REPEAT) for mark in repeats)
    lines, badges = [svg.path("".join(bars), fill=svg.COLOURS["repeat"].fill)], []
    marks = shown(marks)
    wanted = [left + scale * (mark.left + mark.right) / 2 for mark in marks]
    pitch = max([2 * _RADIUS, *(svg.text_width(str(mark.event), _SIZE) + 5 for mark in marks)]) + 2
    places = spread(wanted, pitch, _REACH)
    for i, (mark, x) in enumerate(zip(marks, wanted, strict=True)):
        data = f"M{x:.1f} {y - side * half:g}v{side * (2 * half + 2):g}"
        if i in places and line.take(places[i], pitch - 1):
            data += f"L{places[i]:.1f} {y + side * (half + _DISTANCE - _RADIUS):g}"
            badges.append(badge(places[i], y + side * (half + _DISTANCE), mark.role, str(mark.event)))
        lines.append(
            svg.path(data, fill="none", stroke=COLOURS[mark.role], stroke_width=1.2 if mark.role == "cut" else 0.6)
        )
    return lines + badges
