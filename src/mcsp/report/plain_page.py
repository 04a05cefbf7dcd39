"""The frame of a result's page or a history's. Every job writes one, so it avoids jinja2, which is slow to import."""

import json
import re
from collections.abc import Iterable
from pathlib import Path
from string import Template

from mcsp.report.picture.svg import escape

_TEMPLATES = Path(__file__).with_name("templates")
_LONGEST_STEM = 50  # characters of a saved file's name


def fill(template: str, **values: str) -> str:
    return Template(_read(template)).substitute(values)


def _read(template: str) -> str:
    return (_TEMPLATES / template).read_text(encoding="utf-8")


def format_page(title: str, parts: Iterable[str], made_by: str, scripts: Iterable[str]) -> str:
    """One file that works offline. The `parts` are HTML, and the `scripts` are names in templates/."""
    body = "\n".join([f"<h1>{escape(title)}</h1>", *parts])
    script = "\n".join(map(_read, scripts))
    return fill(
        "page.html",
        title=escape(title),
        style=_read("report.css") + _read("pictures.css"),
        body=body,
        made_by=escape(made_by),
        script=script,
    )


def with_dark_theme(picture: bytes) -> bytes:
    """An SVG for a page to show as an image, which the page's own style does not reach."""
    return picture.replace(b"</title>", f"</title><style>{_read('pictures.css')}</style>".encode(), 1)


def paragraphs(kind: str, texts: Iterable[str]) -> list[str]:
    role = ' role="note"' * (kind == "warning")
    return [f'<p class="{kind}"{role}>{escape(text)}</p>' for text in texts if text]


def as_script_data(data: object) -> str:
    return json.dumps(data, separators=(",", ":")).replace("<", "\\u003c")


def file_stem(name: str) -> str:
    return re.sub(r"[^\w.-]+", "_", name).strip("._-")[:_LONGEST_STEM]
