"""The few SVG elements that the pictures need. All text is escaped here."""

import html
import re

# Blues and oranges, after Okabe and Ito: they stay distinct under the common kinds of colour blindness.
FORWARD, REVERSED = ("#3c93c8", "#8ccdf0"), ("#e0762e", "#f0bc4a")
INK, FAINT, UNMATCHED = "#222222", "#666666", "#dddddd"
WIDTH = 900
_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


def escape(words: str) -> str:
    return html.escape(_NOT_IN_XML.sub("\ufffd", words))


def shorten(words: str, most: int) -> str:
    return words if len(words) <= most else words[: most - 1] + "…"


def text_width(words: str, size: float) -> float:
    return 0.6 * size * len(words)


def text(
    x: float, y: float, words: str, size: float = 12, anchor: str = "start", fill: str = INK, turn: int = 0
) -> str:
    place = f'transform="translate({x:.1f} {y:.1f}) rotate({turn})"' if turn else f'x="{x:.1f}" y="{y:.1f}"'
    return f'<text {place} font-size="{size:.3g}" text-anchor="{anchor}" fill="{fill}">{escape(words)}</text>'


def box(x: float, y: float, width: float, height: float) -> str:
    """Path data for a rectangle."""
    return f"M{x:.1f} {y:.1f}h{width:.2f}v{height:.1f}h{-width:.2f}z"


def path(data: str, **style: object) -> str:
    attributes = "".join(f' {name.replace("_", "-")}="{value}"' for name, value in style.items())
    return f'<path d="{data}"{attributes}/>' if data else ""


def legend(x: float, y: float, entries: list[tuple[str, str]]) -> list[str]:
    elements: list[str] = []
    for label, colour in entries if len(entries) > 1 else []:
        elements += [path(box(x, y - 10, 14, 11), fill=colour), text(x + 19, y, label, fill=FAINT)]
        x += 34 + text_width(label, 11)
    return elements


def document(width: float, height: float, title: str, elements: list[str]) -> str:
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {width:.0f} {height:.0f}" width="{width:.0f}" '
        f'height="{height:.0f}" font-family="Helvetica, Arial, sans-serif" role="img">\n'
        f'<title>{escape(title)}</title>\n<rect width="100%" height="100%" fill="white"/>\n'
        + "\n".join(filter(None, elements))
        + "\n</svg>\n"
    )
