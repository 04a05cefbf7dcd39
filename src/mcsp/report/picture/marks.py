"""The events on the tracks: where they lie, and their numbered badges."""

from bisect import bisect_left
from collections.abc import Iterator, Sequence
from itertools import product

from mcsp.events.event import Event, cuts_in
from mcsp.events.kinds import TRANSLOCATION
from mcsp.problem.genome import Genome, Record
from mcsp.problem.positions import Span, has_positions
from mcsp.report.picture import svg
from mcsp.report.picture.arranging import Panels
from mcsp.report.picture.labels import Line, spread
from mcsp.report.picture.scene import Mark, Panel, split_at_cuts
from mcsp.results.result import Result

COLOURS = {"cut": "#b2182b", "indel": svg.FAINT}
ROOM = 12  # pixels that badges add to a track
_MOST = {"cut": 120, "indel": 16}  # The largest in view on a track get badges, and the others only ticks.
_RADIUS, _SIZE, _DISTANCE, _REACH, _REPEAT, _TICK = 7.5, 10, 16, 30, 4, 3  # pixels
LAYOUT = {
    "colours": COLOURS,
    "most": _MOST,
    "radius": _RADIUS,
    "size": _SIZE,
    "distance": _DISTANCE,
    "reach": _REACH,
    "repeat": _REPEAT,
    "tick": _TICK,
}


def find_marks(result: Result, events: Sequence[Event], g: int, panels: Panels) -> list[Mark]:
    """The events' marks on track `g`, in order. An event is marked in the first genome and in those that have it."""
    genome, side = result.genomes[g], min(g, 1)
    numbers = {record.name: number for number, record in enumerate(genome.records)}
    own: dict[int, Event] = {}
    for event in (each for each in events if g == 0 or each.genome == genome.name):
        own.setdefault(event.event, event)  # The table of events has the first row too.
    compared = {pair.genomes[1].name: pair.genomes[side] for pair in result.pairs or [result]}
    marks = []
    for event in own.values():
        name, start, end = event.stretches[side]
        spans = [("span" if event.cuts else "indel", name, start, end)] * (event.size is not None)
        for _, name, start, end in cuts_in(event, side):
            spans.append(("cut", name, start, end))
            if event.repeat:
                repeats = _repeats_in(compared[event.genome], numbers[name], (start, end))
                spans += [("repeat", name, *span) for span in repeats]
        if g == 0 and event.kind == TRANSLOCATION.name:
            spans += [
                ("arm", *arm)
                for arm in _arms(event, {name: panels[numbers[name]] for _, name, *_ in cuts_in(event, 0)})
            ]
        for role, name, start, end in spans:
            if (panel := panels.get(numbers.get(name or "", -1))) is not None:
                parts = _placed(start or 0, end or 0, panel)
                marks += [Mark(event.event, role, *part) for part in (parts if role == "repeat" else parts[:1])]
    return marks


def _arms(event: Event, panels: dict[str, Panel]) -> list[tuple[str, int, int]]:
    """The arms that a translocation exchanges, in the first genome. Of two ways to tell it, this is the shorter."""
    # Per cut, the arm on its left and the one on its right.
    sides = [((name, 0, start), (name, end, panels[name].length)) for _, name, start, end in cuts_in(event, 0)]
    choices = list(product(*sides))
    for junction in event.joins if len(panels) == len(sides) == 2 else ():
        if (joined := {end.record: end.is_right for end in junction.ends}).keys() == panels.keys():
            # A junction joins an arm that stays to one that arrives.
            one, other = (not joined[name] for name in panels)
            choices = [(sides[0][one], sides[1][not other]), (sides[0][not one], sides[1][other])]
    return [arm for arm in min(choices, key=lambda arms: sum(end - start for _, start, end in arms)) if arm[1] < arm[2]]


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


def split_by_rank(marks: Sequence[Mark]) -> tuple[list[Mark], list[Mark]]:
    """The cuts and indels that may get a badge, and the rest. The marks come from the largest event down."""
    by_role = [([mark for mark in marks if mark.role == role], most) for role, most in _MOST.items()]
    largest = [mark for own, most in by_role for mark in own[:most]]
    return largest, [mark for own, most in by_role for mark in own[most:]]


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
    marks, rest = split_by_rank(marks)
    for role, colour in COLOURS.items():
        places = (left + scale * (mark.left + mark.right) / 2 for mark in rest if mark.role == role)
        ticks = "".join(f"M{x:.1f} {y + side * half:g}v{side * _TICK}" for x in places)
        lines.append(svg.path(ticks, stroke=colour, stroke_width=0.6))
    wanted = [left + scale * (mark.left + mark.right) / 2 for mark in marks]
    pitch = max([2 * _RADIUS, *(svg.text_width(str(mark.event), _SIZE) + 5 for mark in marks)]) + 2
    spots = spread(wanted, pitch, _REACH)
    for i, (mark, x) in enumerate(zip(marks, wanted, strict=True)):
        data = f"M{x:.1f} {y - side * half:g}v{side * (2 * half + 2):g}"
        if i in spots and line.take(spots[i], pitch - 1):
            data += f"L{spots[i]:.1f} {y + side * (half + _DISTANCE - _RADIUS):g}"
            badges.append(badge(spots[i], y + side * (half + _DISTANCE), mark.role, str(mark.event)))
        lines.append(
            svg.path(data, fill="none", stroke=COLOURS[mark.role], stroke_width=1.2 if mark.role == "cut" else 0.6)
        )
    return lines + badges
