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
    UNCERTAIN,
    describe_coverage,
    describe_element,
    describe_rearrangements,
    describe_structures,
    genomes_by_structure,
    repeated_sites,
)
from mcsp.events.kinds import COPY, ELEMENT, TANDEM
from mcsp.notes import counted
from mcsp.report.event_list import products_by_tag
from mcsp.report.picture.svg import PAGE_WIDTHS
from mcsp.report.plain_page import as_script_data, file_stem, fill, format_page, paragraphs
from mcsp.report.table import Cell, Table, listing, number, to_html
from mcsp.report.terms import Terms
from mcsp.version import __version__

_MOST_INDELS, _MOST_SITES, _MOST_GENES, _MOST_GENOMES = 1500, 50, 3, 6
_SITE = "A site is a place in the genome: R1, R2, … are those of rearrangements, and I1, I2, … of gains and losses."
_SUBTYPES = {TANDEM: "tandem copies", COPY: "a copy of another place", ELEMENT: "a copy of a repeat element"}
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
    terms, findings = Terms("block"), [*describe_rearrangements(history), describe_coverage(history)]
    parts = [
        *paragraphs("headline", [describe_structures(history)]),
        *paragraphs("finding", findings),
        *paragraphs("note", [terms.explain("structure", *findings)]),
        *paragraphs("warning", [note.text for note in history.notes]),
        fill("history.html", data=data),
        f'<div id="sites">{_sites(figure, listed, products, terms)}</div>',
        f'<div id="changes">{to_html(_change_table(figure, listed, products, terms))}</div>' if listed else "",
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
            orders = [("The line marks where it happened. The order of the blocks did not change", order, "", places)]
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
    return [_SUBTYPES[change.subtype]] if change.subtype in _SUBTYPES else []


def _sites(figure: Figure, listed: Sequence[Change], products: dict[str, str], terms: Terms) -> str:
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
        why = "No change is known to have happened twice." if has_tree else "To find these, give a tree with --tree."
        return f'<h2>{title}</h2><p class="note">{_SITE}</p><p>{why}</p>'
    note = (
        f"{_SITE} The same change on sister branches counts once, since it may be one event. Choose a site to see "
        "its branches."
    )
    columns = [("", name) for name in ("site", "times", "kind", "in the reference", "genes")]
    return to_html(terms.explained(Table(title, columns, rows, note=note), *(row[2].text for row in rows)))


def _change_table(figure: Figure, listed: Sequence[Change], products: dict[str, str], terms: Terms) -> Table:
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
            Cell("; ".join(_nature(change) + [UNCERTAIN] * change.ambiguous)),
            _genes(change, products),
        ]
        for change in listed
    ]
    names = (
        "change",
        "kind",
        "site",
        "branch to",
        "genomes below",
        "in the reference",
        "gained or lost",
        "remarks",
        "genes",
    )
    note = "Rearrangements come first, from the root down. Choose a row to see it. N1, N2, … are ancestors."
    if len(listed) < len(history.changes):
        note += f" Of the gains and losses, these are the {_MOST_INDELS:,} most frequent; changes.tsv has all."
    table = Table("Changes", [("", name) for name in names], rows, note=note)
    return terms.explained(table, *(text for change in listed for text in _nature(change)))


def _structure_table(history: History) -> Table:
    rows = [
        [Cell(name or "(drafts that fit several)"), number(len(own)), listing(own, _MOST_GENOMES)]
        for name, own in genomes_by_structure(history).items()
    ]
    note = "Each structure is named after the first of its genomes."
    return Table("Structures", [("", name) for name in ("structure", "genomes", "names")], rows, note=note)
