"""Genes as arrows, with their names."""

from collections.abc import Iterator
from typing import Any

from mcsp.report.picture import svg
from mcsp.report.picture.labels import Line, spread
from mcsp.report.picture.scene import Feature, Track

MOST_ARROWS, _FEW_NAMES = 260, 40  # on one track
_SIZE, _PITCH, _REACH, _LONG_REACH, _LEADER, _HEAD = 10.5, 12.2, 16, 26, 13, 7  # pixels
LAYOUT = {
    "most": MOST_ARROWS,
    "size": _SIZE,
    "pitch": _PITCH,
    "reach": _REACH,
    "longReach": _LONG_REACH,
    "fewNames": _FEW_NAMES,
    "leader": _LEADER,
    "head": _HEAD,
}


def arrow(left: float, right: float, y: float, half: float, head: int) -> str:
    """Path data for an arrow of height 2 × `half`, which points right if `head` is 1 and left if it is −1."""
    tail, tip = (right, left) if head < 0 else (left, right)
    neck = tip - head * min(_HEAD, right - left)
    return f"M{tail:.1f} {y - half:.1f}H{neck:.1f}L{tip:.1f} {y:.1f}L{neck:.1f} {y + half:.1f}H{tail:.1f}z"


def _fits_inside(gene: Feature, scale: float) -> bool:
    return svg.text_width(gene.label, _SIZE) + _HEAD <= (gene.right - gene.left) * scale


def _style(label: str) -> dict[str, Any]:
    """A gene's symbol is set in italics, and a description is not."""
    return {} if " " in label or label.endswith("…") else {"font_style": "italic"}


def room_for_names(track: Track, scale: float) -> float:
    names = {gene.label for gene in track.genes if gene.label and not _fits_inside(gene, scale)}
    return _LEADER + 4 + max(svg.text_width(name, _SIZE) for name in names) if names else 0


def have_room(track: Track, scale: float) -> bool:
    """Whether `draw_names` has room for every name that stands outside its arrow."""
    outside = [gene for gene in track.genes if gene.label and not _fits_inside(gene, scale)]
    return len(_spread([scale * (gene.left + gene.right) / 2 for gene in outside])) == len(outside)


def _spread(wanted: list[float]) -> dict[int, float]:
    """Spread the names apart. If they are few they may move further, since their leader lines are easy to follow."""
    return spread(wanted, _PITCH, _LONG_REACH if len(wanted) <= _FEW_NAMES else _REACH)


def _by_claim(genes: list[Feature]) -> list[Feature]:
    """The labelled genes by priority: those at the ends of blocks or without a partner first, and then by length."""
    blocks = [0, *(gene.block for gene in genes), 0]
    claims = []
    for gene, before, after in zip(genes, blocks, blocks[2:], strict=False):
        is_inner = gene.block != 0 and before == gene.block == after
        claims.append((is_inner, gene.left - gene.right, gene))
    return [gene for *_, gene in sorted(claims) if gene.label]


def draw_names(track: Track, left: float, scale: float, y: float, edge: float, side: int) -> Iterator[str]:
    """Draw gene names in their arrows at `y`, or else upright beyond `edge`: above if `side` is −1, and below if 1."""
    inside, outside = Line(left, left + track.length * scale + 1), []
    for gene in _by_claim(track.genes):
        x = left + scale * (gene.left + gene.right) / 2
        middle = x - gene.head * _HEAD / 4
        if not _fits_inside(gene, scale):
            outside.append((x, gene.label))
        elif inside.take(middle, svg.text_width(gene.label, _SIZE)):
            yield svg.text(middle, y + 0.35 * _SIZE, gene.label, _SIZE, "middle", class_="on-bar", **_style(gene.label))
    leaders = []
    for i, x in _spread([x for x, _ in outside]).items():
        wanted, name = outside[i]
        leaders.append(f"M{wanted:.1f} {edge:.1f}v{2 * side}L{x:.1f} {edge + side * (_LEADER - 2):.1f}v{2 * side}")
        anchor = "start" if side < 0 else "end"
        start = edge + side * (_LEADER + 2)
        yield svg.text(x + 0.33 * _SIZE, start, name, _SIZE, anchor, turn=-90, **_style(name))
    yield svg.path("".join(leaders), fill="none", stroke=svg.FAINT, stroke_width=0.5)
