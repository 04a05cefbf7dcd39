"""The few SVG elements that the pictures need. All text is escaped here."""

import colorsys
import html
import re
import unicodedata
from collections.abc import Sequence
from functools import cache, lru_cache
from typing import Any, NamedTuple

INK, FAINT, RULE = "#222222", "#555555", "#d5d5d5"
WIDTH, MARGIN = 1100, 16
PAGE_WIDTHS = (280, 350, 500, 740, WIDTH)  # A page has a layout for each, and shows the widest that fits.
NARROW = 600  # Below this width, names stand above what they name.
_MOST_CHROMOSOMES, _PLASMID = 40, 0.1  # A record below this share of the longest is not taken for a chromosome.
# Widths of characters, in ems.
_WIDTHS = {"ijl'|": 0.25, "ftI .,:;![]/": 0.3, "r-()": 0.35, "cksvxyzJ": 0.52, "w&": 0.74, "mM": 0.86, "W@%…—": 1.03}
_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


class Colour(NamedTuple):
    """A hue in three strengths."""

    fill: str
    pale: str
    dark: str


# After Okabe and Ito: they stay distinct under the common kinds of colour blindness.
COLOURS = {
    "same": Colour("#68b0de", "#e3f0f9", "#1b5e8c"),
    "inverted": Colour("#f09b48", "#fdeedd", "#9c4a00"),
    "isomer": Colour("#52c29e", "#def5ec", "#006b4e"),
    "aside": Colour("#d3c3dc", "#f6f2f8", "#b9a8c4"),
    "unmatched": Colour("#c9c9c9", "#ffffff", "#6e6e6e"),
    "repeat": Colour("#8a3578", "#ffffff", "#8a3578"),
}


def has_chromosomes(lengths: Sequence[float]) -> bool:
    """Whether records of these lengths are several chromosomes, and so get a colour each."""
    return len(lengths) <= _MOST_CHROMOSOMES and sum(each >= _PLASMID * max(lengths) for each in lengths) > 1


def chromosome_colour(number: int, is_dark: bool = False) -> Colour:
    """Hues step by the golden angle, so that neighbours differ most."""
    hue, lightness = (0.57 + 0.382 * number) % 1, 0.42 if is_dark else (0.66, 0.74)[number // 5 % 2]
    shades = (colorsys.hls_to_rgb(hue, each, 0.62) for each in (lightness, 0.94, 0.28))
    return Colour._make("#" + bytes(round(255 * part) for part in shade).hex() for shade in shades)


class Drawing(NamedTuple):
    """An SVG document, and what templates/viewer/ must know to redraw its groups of class `plot`."""

    svg: str
    layout: dict[str, Any]


def escape(words: str) -> str:
    """Escape text for XML and HTML, both between tags and in quoted attributes."""
    return html.escape(_NOT_IN_XML.sub("\ufffd", words))


def shorten(words: str, most: int) -> str:
    """Shorten text to `most` characters. The middle is dropped, since names often differ only at the end."""
    if len(words) <= most:
        return words
    tail = (most - 1) // 2
    return words[: most - 1 - tail] + "…" + words[len(words) - tail :]


def fitted(words: str, size: float, room: float) -> str:
    most = min(len(words), int(4 * room / size))
    while most > 1 and text_width(shorten(words, most), size) > room:
        most -= 1
    return shorten(words, max(most, 1))


def wrapped(words: str, size: float, room: float) -> list[str]:
    lines: list[str] = []
    for word in words.split():
        if lines and text_width(f"{lines[-1]} {word}", size) <= room:
            lines[-1] += f" {word}"
        else:
            lines.append(fitted(word, size, room))
    return lines


@lru_cache(1 << 15)
def text_width(words: str, size: float) -> float:
    """The width of text in Helvetica, in pixels, slightly overestimated."""
    return size * sum(map(_character_width, words))


@cache
def _character_width(character: str) -> float:
    for characters, width in _WIDTHS.items():
        if character in characters:
            return width
    if unicodedata.east_asian_width(character) in "WF":
        return 1.03
    return 0.58 if character.isascii() and not character.isupper() else 0.78


def _attributes(style: dict[str, object]) -> str:
    return "".join(f' {name.rstrip("_").replace("_", "-")}="{value}"' for name, value in style.items())


def text(x: float, y: float, words: str, size: float, anchor: str = "start", turn: int = 0, **style: object) -> str:
    """A text element with its baseline at `y`, rotated by `turn` degrees."""
    place = f'transform="translate({x:.1f} {y:.1f}) rotate({turn})"' if turn else f'x="{x:.1f}" y="{y:.1f}"'
    return f'<text {place} font-size="{size:g}" text-anchor="{anchor}"{_attributes(style)}>{escape(words)}</text>'


def box(x: float, y: float, width: float, height: float) -> str:
    return f"M{x:.2f} {y:.1f}h{width:.2f}v{height:.1f}h{-width:.2f}z"


def path(data: str, **style: object) -> str:
    return f'<path d="{data}"{_attributes(style)}/>' if data else ""


def plot(elements: list[str]) -> str:
    """Group the elements that the viewer redraws when the reader zooms."""
    return '<g class="plot">\n' + "\n".join(filter(None, elements)) + "\n</g>"


def document(width: float, height: float, title: str, elements: list[str]) -> str:
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {width:.0f} {height:.0f}" width="{width:.0f}" '
        f'height="{height:.0f}" font-family="Helvetica, Arial, sans-serif" fill="{INK}" role="img">\n'
        f'<title>{escape(title)}</title>\n<rect width="100%" height="100%" fill="white"/>\n'
        + "\n".join(filter(None, elements))
        + "\n</svg>\n"
    )
