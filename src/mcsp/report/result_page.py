"""report.html of one result."""

from mcsp.notes import warnings_in
from mcsp.report.block_details import block_table, describe_blocks
from mcsp.report.event_list import format_event_list
from mcsp.report.event_words import describe_events, describe_pairs, describe_set_aside, events_headline
from mcsp.report.picture import suits_tracks
from mcsp.report.picture.dot_plot import draw_dot_plot
from mcsp.report.picture.legend import opacity
from mcsp.report.picture.scene import Scene
from mcsp.report.picture.staging import LONGEST_NAME
from mcsp.report.picture.svg import PAGE_WIDTHS, Drawing, escape, shorten
from mcsp.report.picture.tracks import draw_tracks
from mcsp.report.plain_page import as_script_data, file_stem, fill, format_page, paragraphs
from mcsp.report.sentences import (
    INTERRUPTED,
    describe_distances,
    describe_genomes,
    describe_length,
    describe_method,
    describe_shared,
    headline,
)
from mcsp.report.table import to_html
from mcsp.report.terms import Terms
from mcsp.report.uncounted import count_uncounted, describe_limits
from mcsp.results.result import Result
from mcsp.version import __version__

# The viewer's scripts, in order of dependency.
_VIEWER = ("scene", "labels", "axes", "marks", "tracks", "dot_plot", "plots", "pointing", "events", "genes", "controls")


def format_result_page(result: Result, scene: Scene | None) -> str:
    """The page, as one file that works offline. Without a partition there is no scene, and the page says why."""
    terms, answer = Terms(), events_headline(result)
    findings = [*describe_limits(result), *describe_pairs(result), describe_shared(result)] if answer else []
    warnings = [INTERRUPTED] * result.interrupted + warnings_in(result.notes)
    first = answer or f"{headline(result)}."
    parts = [*paragraphs("events" if answer else "headline", [first]), *paragraphs("finding", findings)]
    parts += paragraphs("warning", warnings)
    if scene:
        has_records = any(len(genome.records) > 1 for genome in result.genomes)
        in_picture = ["block" * bool(result.blocks), "record" * has_records, "isomer" * bool(result.isomers)]
        parts += paragraphs("note", [terms.explain(first, *findings, *warnings, *in_picture)])
        sizes = [describe_length(result, genome) for genome in result.genomes] if answer else describe_genomes(result)
        parts += [_genome_list(scene, sizes), _viewer(result, scene), format_event_list(result, terms)]
        parts += _explained(describe_events(result), terms)
        parts += _details(result, scene, terms) if answer else _blocks_and_distances(result, scene, terms)
    scripts = ["report.js", "figure.js", *(f"viewer/{name}.js" for name in _VIEWER)] if scene else []
    return format_page(_title(result), parts, _made_by(result), scripts)


def _explained(sentences: list[str], terms: Terms) -> list[str]:
    return [*paragraphs("finding", sentences), *paragraphs("note", [terms.explain(*sentences)])]


def _details(result: Result, scene: Scene, terms: Terms) -> list[str]:
    """The folded part of a page whose answer is the events."""
    return [
        '<details id="details"><summary>Blocks and other distances</summary>',
        *paragraphs("headline", [f"{headline(result)}."]),
        *paragraphs("note", [terms.explain(headline(result))]),
        _genome_list(scene, describe_genomes(result)),
        *_explained([*describe_set_aside(result), *count_uncounted(result)], terms),
        *_blocks_and_distances(result, scene, terms),
        "</details>",
    ]


def _blocks_and_distances(result: Result, scene: Scene, terms: Terms) -> list[str]:
    background = [note.text for note in result.notes if note.text not in warnings_in(result.notes)]
    parts = _explained([*describe_distances(result), *background], terms)
    return [*parts, to_html(terms.explained(block_table(result, scene)))] if result.blocks else parts


def _title(result: Result) -> str:
    names = [shorten(genome.name, LONGEST_NAME) for genome in result.genomes[:2]]
    if len(result.genomes) > 2:
        return f"{names[0]} and {len(result.genomes) - 1:,} other genomes"
    return " and ".join(names) or "Input that was refused"


def _genome_list(scene: Scene, sizes: list[str]) -> str:
    shown = zip(scene.tracks, sizes, strict=False)
    items = (
        f"<li><b>{escape(track.name)}</b>{', ' * bool(track.organism)}{escape(track.organism)}: {escape(size)}</li>"
        for track, size in shown
    )
    return f'<ul class="genomes">{"".join(items)}</ul>'


def _made_by(result: Result) -> str:
    facts = [f"Made by mcsp {__version__}", f"method {describe_method(result)}", f"status {result.status}"]
    if result.lp_bound is not None:
        facts.append(f"LP relaxation {result.lp_bound:.4f}")
    if result.seconds is not None:
        facts.append(f"{result.seconds:.2f} s")
    return ", ".join(facts) + "."


def _views(scene: Scene) -> dict[str, list[Drawing]]:
    """The views that the page offers, by name, each at every width. The first is the one that blocks.svg shows."""
    views = {}
    if not suits_tracks(scene):
        views["Dot plot"] = draw_dot_plot
    # Zooming makes many blocks of genes or segments readable, but blocks of letters are mostly chance matches.
    if suits_tracks(scene) or (scene.has_every_block and scene.compared.has_orders):
        views["Tracks"] = draw_tracks
    if scene.is_pair:
        views["Dot plot"] = draw_dot_plot
    return {name: [draw(scene, room, for_page=True) for room in PAGE_WIDTHS] for name, draw in views.items()}


def _viewer(result: Result, scene: Scene) -> str:
    views = _views(scene)
    later = file_stem(scene.tracks[1].name) if scene.is_pair else f"{len(result.genomes) - 1}_genomes"
    data = {
        "stem": f"{file_stem(scene.tracks[0].name)}_vs_{later}",
        "unit": scene.unit,
        "symbol": scene.compared.symbol,
        "tracks": [track._asdict() for track in scene.tracks],
        # The ribbons between the first two tracks equal `dots[0]`, so they are stored only once.
        "ribbons": scene.ribbons[1:] if "Tracks" in views else [],
        "dots": scene.dots if "Dot plot" in views else scene.dots[:1],
        "isPair": scene.is_pair,
        "opacities": {block: opacity(scene, block) for block in scene.blocks},
        "hasUnmatched": scene.has_unmatched,
        "details": describe_blocks(result, scene),
        "colours": {name: colour._asdict() for name, colour in scene.palette.items()},
        "views": [
            [{"room": room} | drawing._asdict() for room, drawing in zip(PAGE_WIDTHS, drawings, strict=True)]
            for drawings in views.values()
        ],
    }
    tabs = [f'<button data-view="{i}">{name}</button>' for i, name in enumerate(views)]
    return fill("viewer.html", tabs="".join(tabs) if len(tabs) > 1 else "", data=as_script_data(data))
