"""report.html of one result. Every job writes one, so it avoids jinja2, which is slow to import."""

import json
from pathlib import Path
from string import Template

from mcsp.report.block_details import block_table, describe_blocks
from mcsp.report.event_list import format_event_list, genes_of_indels
from mcsp.report.event_words import describe_events, events_headline
from mcsp.report.measure_columns import measure_cell
from mcsp.report.picture import suits_tracks
from mcsp.report.picture.dot_plot import draw_dot_plot
from mcsp.report.picture.legend import opacity
from mcsp.report.picture.scene import Scene
from mcsp.report.picture.staging import LONGEST_NAME
from mcsp.report.picture.svg import COLOURS, Drawing, escape, shorten
from mcsp.report.picture.tracks import draw_tracks
from mcsp.report.sentences import INTERRUPTED, describe_distances, describe_genomes, describe_method, headline
from mcsp.report.table import to_html
from mcsp.report.uncounted import describe_uncounted
from mcsp.results.measures import MEASURES
from mcsp.results.result import Result
from mcsp.version import __version__

_TEMPLATES = Path(__file__).with_name("templates")
# The viewer's scripts, in order of dependency.
_VIEWER = ("scene", "labels", "axes", "marks", "tracks", "dot_plot", "plots", "pointing", "events", "controls")


def format_result_page(result: Result, scene: Scene | None) -> str:
    """The page, as one file that works offline. Without a partition there is no scene, and the page says why."""
    title = _title(result)
    headlines = {"events": events_headline(result), "headline": f"{headline(result)}."}
    parts = [f"<h1>{escape(title)}</h1>"]
    parts += [f'<p class="{kind}">{escape(text)}</p>' for kind, text in headlines.items() if text]
    parts += [f'<p class="finding">{escape(sentence)}</p>' for sentence in describe_uncounted(result)]
    warnings = [INTERRUPTED] * result.interrupted + [note.text for note in result.notes]
    parts += [f'<p class="warning" role="note">{escape(warning)}</p>' for warning in warnings]
    if scene:
        sentences = [*describe_events(result), *describe_distances(result)]
        parts += [f'<p class="finding">{escape(sentence)}</p>' for sentence in sentences]
        parts += [_genome_list(result, scene), _viewer(result, scene), format_event_list(result)]
        if result.blocks:
            parts.append(to_html(block_table(result, scene)))
            parts.append(_measure_list(result))
    return Template(_read("result.html")).substitute(
        title=escape(title),
        style=_read("report.css"),
        body="\n".join(parts),
        made_by=escape(_made_by(result)),
        script="\n".join(map(_read, ["report.js", *(f"viewer/{name}.js" for name in _VIEWER)] if scene else [])),
    )


def _read(template: str) -> str:
    return (_TEMPLATES / template).read_text(encoding="utf-8")


def _title(result: Result) -> str:
    names = [shorten(genome.name, LONGEST_NAME) for genome in result.genomes[:2]]
    if len(result.genomes) > 2:
        return f"{names[0]} and {len(result.genomes) - 1:,} other genomes"
    return " and ".join(names) or "Input that was refused"


def _genome_list(result: Result, scene: Scene) -> str:
    shown = zip(scene.tracks, describe_genomes(result), strict=False)
    items = (
        f"<li><b>{escape(track.name)}</b>{', ' * bool(track.organism)}{escape(track.organism)}: {escape(size)}</li>"
        for track, size in shown
    )
    return f'<ul class="genomes">{"".join(items)}</ul>'


def _measure_list(result: Result) -> str:
    row = result.measures | {"shared": result.shared}
    shown = [(each, measure_cell(each, row).text) for each in MEASURES if each.title and each.name in row]
    items = "".join(f"<li><b>{each.title}: {text}</b>, {each.meaning}</li>" for each, text in shown)
    return items and f'<details><summary>All measures</summary><ul class="failures">{items}</ul></details>'


def _made_by(result: Result) -> str:
    facts = [f"Made by mcsp {__version__}", f"method {describe_method(result)}", f"status {result.status}"]
    if result.lp_bound is not None:
        facts.append(f"LP relaxation {result.lp_bound:.4f}")
    if result.seconds is not None:
        facts.append(f"{result.seconds:.2f} s")
    return ", ".join(facts) + "."


def _views(scene: Scene) -> dict[str, Drawing]:
    """The drawings that the viewer offers, by name. The first is the view that blocks.svg shows."""
    views = {}
    if not suits_tracks(scene):
        views["Dot plot"] = draw_dot_plot(scene)
    # Zooming makes many blocks of genes or segments readable, but blocks of letters are mostly chance matches.
    if suits_tracks(scene) or (scene.has_every_block and scene.compared.has_orders):
        views["Tracks"] = draw_tracks(scene, zoomable=True)
    if scene.is_pair and "Dot plot" not in views:
        views["Dot plot"] = draw_dot_plot(scene)
    return views


def _viewer(result: Result, scene: Scene) -> str:
    views = _views(scene)
    data = {
        "unit": scene.unit,
        "symbol": scene.compared.symbol,
        "tracks": [track._asdict() for track in scene.tracks],
        # The ribbons between the first two tracks equal `dots[0]`, so they are stored only once.
        "ribbons": scene.ribbons[1:] if "Tracks" in views else [],
        "dots": scene.dots if "Dot plot" in views else scene.dots[:1],
        "isomers": scene.isomers,
        "isPair": scene.is_pair,
        "aside": list(map(sorted, scene.aside)),
        "opacities": {block: opacity(scene, block) for block in scene.blocks},
        "indelGenes": genes_of_indels(result),
        "hasUnmatched": scene.has_unmatched,
        "details": describe_blocks(result, scene),
        "colours": {name: colour._asdict() for name, colour in COLOURS.items()},
        "layouts": [drawing.layout for drawing in views.values()],
    }
    tabs = [
        f'<button data-view="{i}" aria-pressed="{str(i == 0).lower()}">{name}</button>' for i, name in enumerate(views)
    ]
    figures = [f"<figure{' hidden' if i else ''}>{drawing.svg}</figure>" for i, drawing in enumerate(views.values())]
    return Template(_read("viewer.html")).substitute(
        tabs="".join(tabs) if len(tabs) > 1 else "",
        figures="\n".join(figures),
        data=json.dumps(data, separators=(",", ":")).replace("<", "\\u003c"),
    )
