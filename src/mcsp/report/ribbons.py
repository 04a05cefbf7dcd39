"""Genomes as tracks, with a ribbon for each block."""

from collections.abc import Iterator
from itertools import accumulate, pairwise

from mcsp.problem.genome import Gene, Genome
from mcsp.problem.partition import Block, Place
from mcsp.report import svg
from mcsp.result import Result

_MARGIN, _TOP, _BAR, _RIBBON = 24, 44, 22, 130
_GENE_NAME_ROOM = 52


class _Track:
    def __init__(self, genome: Genome, scale: float, gap: float, top: float) -> None:
        self.genome, self.scale, self.top = genome, scale, top
        self.lefts = list(accumulate((len(record) * scale + gap for record in genome.records), initial=_MARGIN))

    def span(self, place: Place, length: int, first: float, last: float) -> tuple[float, float]:
        """The x of a part of a block that does not cross the origin, in the block's own direction."""
        stretch = (place.end - place.start) / length
        ends = [
            place.start + step * stretch if place.strand == "+" else place.end - step * stretch
            for step in (first, last)
        ]
        size = len(self.genome.records[place.record])
        turn = size * (sum(ends) / 2 > size)
        return self.x(place.record, ends[0] - turn), self.x(place.record, ends[1] - turn)

    def origin_within(self, place: Place, length: int) -> list[float]:
        size = len(self.genome.records[place.record])
        before = size - place.start if place.strand == "+" else place.end - size
        return [before * length / (place.end - place.start)] if place.end > size else []

    def x(self, record: int, position: float) -> float:
        return self.lefts[record] + position * self.scale


def draw_ribbons(result: Result, title: str) -> str:
    genomes = result.genomes
    room = svg.WIDTH - 2 * _MARGIN
    gap = min(10.0, 0.2 * room / max(len(genome.records) for genome in genomes))
    scale = min(64, *((room - gap * (len(genome.records) - 1)) / len(genome) for genome in genomes))
    names_outside = genomes[0].has_genes and scale >= 5 and not all(_fits_inside(genome, scale) for genome in genomes)
    outside = _GENE_NAME_ROOM * names_outside
    ribbon = _RIBBON if len(genomes) < 4 else _RIBBON * 0.7
    tracks = [_Track(genome, scale, gap, _TOP + 24 + outside + g * (_BAR + ribbon)) for g, genome in enumerate(genomes)]
    shades = [number % 2 for number in range(len(result.blocks))]
    elements = [svg.text(_MARGIN, 26, title, 16)]
    for g in range(len(tracks) - 1):
        for block, shade in sorted(zip(result.blocks, shades, strict=True), key=lambda pair: -pair[0].length):
            elements += _ribbon(block, shade, g, tracks)
    for g, track in enumerate(tracks):
        side = -1 if g == 0 else 1 if g == len(tracks) - 1 else 0
        elements += _bar(track, g, result.blocks, shades)
        elements += _symbol_names(track, side if names_outside else 0)
        elements += _captions(track, side, outside)
    bottom = tracks[-1].top + _BAR + outside + 58
    entries = [("same direction", svg.FORWARD[0])]
    entries += [("reversed", svg.REVERSED[0])] * (result.options.strand == "both")
    entries += [("unmatched", svg.UNMATCHED)] * any(len(genome) != result.shared for genome in genomes)
    elements += svg.legend(_MARGIN, bottom, entries)
    width = max(440, *(track.lefts[-1] - gap + _MARGIN for track in tracks))
    return svg.document(width, bottom + 14, title, elements)


def _ribbon(block: Block, shade: int, g: int, tracks: list[_Track]) -> Iterator[str]:
    (upper, lower), (above, below) = tracks[g : g + 2], block.places[g : g + 2]
    colour = (svg.FORWARD if above.strand == below.strand else svg.REVERSED)[shade]
    top, bottom = upper.top + _BAR, lower.top
    middle = (top + bottom) / 2
    cuts = sorted(
        {
            0,
            block.length,
            *upper.origin_within(above, block.length),
            *lower.origin_within(below, block.length),
        }
    )
    for first, last in pairwise(cuts):
        (a, b), (c, d) = (
            upper.span(above, block.length, first, last),
            lower.span(below, block.length, first, last),
        )
        outline = (
            f"M{a:.1f} {top:.0f}C{a:.1f} {middle:.0f} {c:.1f} {middle:.0f} {c:.1f} {bottom:.0f}H{d:.1f}"
            f"C{d:.1f} {middle:.0f} {b:.1f} {middle:.0f} {b:.1f} {top:.0f}z"
        )
        yield svg.path(outline, fill=colour, opacity=0.45)


def _bar(track: _Track, g: int, blocks: tuple[Block, ...], shades: list[int]) -> Iterator[str]:
    records = [
        svg.box(left, track.top, len(record) * track.scale, _BAR)
        for left, record in zip(track.lefts, track.genome.records, strict=False)
    ]
    yield svg.path("".join(records), fill=svg.UNMATCHED)
    boxes: dict[str, str] = {}
    for block, shade in zip(blocks, shades, strict=True):
        place = block.places[g]
        colour = (svg.FORWARD if place.strand == "+" else svg.REVERSED)[shade]
        for first, last in pairwise([0, *track.origin_within(place, block.length), block.length]):
            left, right = sorted(track.span(place, block.length, first, last))
            boxes[colour] = boxes.get(colour, "") + svg.box(left, track.top, right - left, _BAR)
    for colour, data in boxes.items():
        yield svg.path(data, fill=colour, stroke="white", stroke_width=min(1.5, round(track.scale / 6, 2)))
    yield svg.path("".join(records), fill="none", stroke=svg.INK, stroke_width=0.8)


def _label(symbol: str | Gene) -> str:
    return (
        symbol if isinstance(symbol, str) else "−" * (symbol.strand < 0) + svg.shorten(symbol.name or symbol.family, 11)
    )


def _fits_inside(genome: Genome, scale: float) -> bool:
    return all(svg.text_width(_label(symbol), 11) <= scale for record in genome.records for symbol in record)


def _symbol_names(track: _Track, side: int) -> Iterator[str]:
    """Above (side −1) or below (1) the bar, or in it (0) if they fit."""
    if not side and not _fits_inside(track.genome, track.scale):
        return
    for r, record in enumerate(track.genome.records):
        for i, symbol in enumerate(record):
            x = track.x(r, i + 0.5)
            if side:
                size = min(10, track.scale * 1.05)
                y, anchor = (track.top - 3, "start") if side < 0 else (track.top + _BAR + 3, "end")
                yield svg.text(x + size / 3, y, _label(symbol), size, anchor, turn=-90)
            else:
                size = 14 if isinstance(symbol, str) and track.scale > 12 else 11
                yield svg.text(x, track.top + _BAR / 2 + size * 0.36, _label(symbol), size, "middle", "black")


def _captions(track: _Track, side: int, outside: float) -> Iterator[str]:
    genome = track.genome
    shape = "circular" if all(record.circular for record in genome.records) else ""
    count = f"{len(genome.records)} records" if len(genome.records) > 1 else ""
    details = ", ".join(filter(None, [f"{len(genome):,} {'genes' if genome.has_genes else 'letters'}", count, shape]))
    near = track.top + _BAR + outside + 13 if side > 0 else track.top - 5 + side * outside
    far = near + (side or -1) * 15 * bool(count) + 4 * (side > 0)
    yield svg.text(_MARGIN, far, f"{svg.shorten(genome.name, 60)} ({details})", 13)
    for r, record in enumerate(genome.records if count else ()):
        label = record.name + " ○" * (record.circular and not shape)
        if svg.text_width(label, 10) <= len(record) * track.scale + 6:
            yield svg.text(track.x(r, len(record) / 2), near, label, 10, "middle", svg.FAINT)
