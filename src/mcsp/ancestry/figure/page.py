"""report.html of a history: who has which structure, the figure, and the tables of sites, changes and structures."""

import base64
import gzip
from collections import defaultdict
from collections.abc import Sequence
from typing import Any

from mcsp.ancestry.changes import Change
from mcsp.ancestry.figure.drawing import Figure
from mcsp.ancestry.figure.strips import HEIGHT, SPAN
from mcsp.ancestry.result import History
from mcsp.ancestry.summary import (
    describe_coverage,
    describe_element,
    describe_rearrangements,
    describe_structures,
    genomes_by_structure,
    repeated_sites,
)
from mcsp.notes import counted
from mcsp.report.event_list import products_by_tag
from mcsp.report.picture.svg import PAGE_WIDTHS
from mcsp.report.plain_page import as_script_data, file_stem, fill, format_page, paragraphs
from mcsp.report.table import Cell, Table, listing, number, to_html
from mcsp.version import __version__

_MOST_INDELS, _MOST_SITES, _MOST_GENES, _MOST_GENOMES = 1500, 50, 3, 6
_MOST_UNPACKED = 1_000_000  # characters


def format_history_page(figure: Figure) -> str:
    history = figure.history
    indels = sorted(
        (each for each in history.changes if not each.steps), key=lambda e: (-(e.times or 0), -(e.length or 0))
    )
    listed = [each for each in history.changes if each.steps] + indels[:_MOST_INDELS]
    data = as_script_data(_data(figure, listed))
    if len(data) > _MOST_UNPACKED:
        data = as_script_data(base64.b64encode(gzip.compress(data.encode(), 6, mtime=0)).decode())
    products = products_by_tag([history.workings.setting.pairs.axis.reference])
    parts = [
        *paragraphs("headline", [describe_structures(history)]),
        *paragraphs("finding", [*describe_rearrangements(history), describe_coverage(history)]),
        *paragraphs("warning", [note.text for note in history.notes]),
        fill("history.html", data=data),
        f'<div id="sites">{_sites(figure, listed, products)}</div>',
        f'<div id="changes">{to_html(_change_table(figure, listed, products))}</div>' if listed else "",
        to_html(_structure_table(history)),
    ]
    title = f"The history of {len(history.members):,} genomes"
    return format_page(title, parts, f"Made by mcsp {__version__}.", ["report.js", "figure.js", "history.js"])


def _data(figure: Figure, listed: Sequence[Change]) -> dict[str, Any]:
    """What templates/history.js needs. Each order of a change has a caption, its number, its text and its cuts."""
    history, strips, tree = figure.history, figure.strips, figure.history.workings.tree
    nodes, changes, at_site = tree.node_of, {}, defaultdict(list)
    for change in listed:
        if change.steps:
            both = zip(("Before", "After"), strips.of_change[change.change], strict=True)
            orders = [(caption, order, *strips.describe(order, change)) for caption, order in both]
        else:
            order = strips.of_node[nodes[change.node]]
            places = strips.locate(order, [(record, (start + end) // 2) for record, start, end in change.cuts])
            orders = [("Its site. The order of the blocks is the same before and after", order, "", places)]
        changes[change.change] = {"node": nodes[change.node], "site": change.site, "orders": orders}
    for change in history.changes:
        at_site[change.site].append(nodes[change.node])
    return {
        "stem": f"history_{file_stem(history.reference)}",
        "drawings": [{"room": room, "svg": figure.draw(room, for_page=True)} for room in PAGE_WIDTHS],
        "definitions": figure.definitions(with_all=True),
        "strip": f"0 0 {SPAN} {HEIGHT}",
        "names": tree.names,
        "last": tree.last,
        "changes": changes,
        "sites": {change.site: at_site[change.site] for change in listed},
    }


def _place(change: Change) -> Cell:
    """A stretch, or else the cuts of a translocation."""
    places = (
        change.cuts if len({cut.record for cut in change.cuts}) > 1 else [(change.record, change.start, change.end)]
    )
    return Cell(" and ".join(f"{record}:{start:,}" + f"-{end:,}" * (start != end) for record, start, end in places))


def _genes(change: Change, products: dict[str, str]) -> Cell:
    return listing([products.get(name, name) for name in change.genes], _MOST_GENES)


def _nature(change: Change) -> list[str]:
    if change.element:
        return [describe_element(change)]
    return [change.subtype] if change.subtype else []


def _sites(figure: Figure, listed: Sequence[Change], products: dict[str, str]) -> str:
    """The sites that changed most often, with the rearrangements first."""
    title, known = "The sites that changed most often", {change.site for change in listed}
    repeated = sorted(repeated_sites(figure.history), key=lambda each: not each[0].steps)
    rows = []
    for change, count in [each for each in repeated if each[0].site in known][:_MOST_SITES]:
        icon = f'<svg class="symbol" width="14" height="14" viewBox="-7 -7 14 14">{figure.symbol(change.site)}</svg>'
        site = Cell(change.site, link=f"#site-{change.site}", icon=icon * bool(change.steps))
        kind = Cell(", ".join([change.kind if change.steps else "gain or loss", *_nature(change)]))
        rows.append([site, number(count), kind, _place(change), _genes(change, products)])
    if not rows:
        has_tree = figure.history.workings.setting.tree
        why = "Nothing is known to have happened twice." if has_tree else "Only a tree can tell. Give one with --tree."
        return f"<h2>{title}</h2><p>{why}</p>"
    note = "Changes at one fork of the tree may be one, and count once. Choose a site to see its branches."
    columns = [("", name) for name in ("site", "times", "kind", "in the reference", "genes")]
    return to_html(Table(title, columns, rows, note=note))


def _change_table(figure: Figure, listed: Sequence[Change], products: dict[str, str]) -> Table:
    history, unit = figure.history, "base" if figure.is_in_bases else "gene"
    rows = [
        [
            Cell(str(change.change), change.change, link=f"#change-{change.change}"),
            Cell(change.kind),
            Cell(change.site),
            Cell(change.node),
            number(change.genomes),
            _place(change),
            Cell(counted(change.length, unit), change.length) if change.length else number(None),
            Cell("; ".join(_nature(change) + ["another branch, direction or order fits as well"] * change.ambiguous)),
            _genes(change, products),
        ]
        for change in listed
    ]
    names = "change", "kind", "site", "branch to", "genomes", "in the reference", "gained or lost", "remarks", "genes"
    note = "Rearrangements come first, from the root down. Choose a row to see it."
    if len(listed) < len(history.changes):
        note += f" Of the gains and losses, these are the {_MOST_INDELS:,} most frequent; changes.tsv has all."
    return Table("Changes", [("", name) for name in names], rows, note=note)


def _structure_table(history: History) -> Table:
    rows = [
        [Cell(name or "(fits several)"), number(len(own)), listing(own, _MOST_GENOMES)]
        for name, own in genomes_by_structure(history).items()
    ]
    note = "A structure is an order of the common blocks, and is named after its first genome."
    return Table("Structures", [("", name) for name in ("structure", "genomes", "which")], rows, note=note)
