"""The table of events on a result's page, and the genes that the viewer lists for a selected indel."""

from collections import Counter
from pathlib import Path
from string import Template

from mcsp.events.kinds import INDELS, REARRANGEMENTS
from mcsp.report.event_words import largest_events, short_names, size_unit
from mcsp.report.picture.staging import LONGEST_NAME, MOST_EVENTS
from mcsp.report.picture.svg import shorten
from mcsp.report.table import Cell, Table, number, to_html
from mcsp.results.result import Result

_MOST_GENES = 60


def format_event_list(result: Result) -> str:
    """The table of events and its filters, as HTML. Empty if there are no events."""
    listed = largest_events(result, MOST_EVENTS)
    if not listed:
        return ""
    rows = [
        [
            Cell(str(event.event), event.event, link=f"#event-{event.event}"),
            Cell(event.kind),
            number(event.size),
            *map(Cell, more),
        ]
        for event, *more in listed
    ]
    first, second = (shorten(genome.name, LONGEST_NAME) for genome in result.genomes[:2])
    unit = size_unit(result)
    columns = ["event", "kind", unit, f"in {first}", "genomes" if result.pairs else f"in {second}", "remarks"]
    note = "Rearrangements come first, and then indels, each from the largest down. Click a row to see it."
    if len(result.events_by_size) > MOST_EVENTS:
        note += f" These are the first {MOST_EVENTS:,}; events.tsv has all."
    kinds = Counter(each.event.kind for each in listed)
    choices: list[tuple[str, tuple[str, ...]]] = [(kind, (kind,)) for kind in (*REARRANGEMENTS, *INDELS) if kinds[kind]]
    for name, members in (("indel", INDELS), ("rearrangement", REARRANGEMENTS)):
        if sum(kind in kinds for kind in members) > 1:
            choices.insert(0, (f"any {name}", members))
    options = (
        f'<option value="{" ".join(own)}">{name} ({sum(kinds[kind] for kind in own):,})</option>'
        for name, own in choices
    )
    template = Path(__file__).with_name("templates") / "event_filter.html"
    controls = Template(template.read_text(encoding="utf-8")).substitute(options="".join(options), unit=unit)
    table = Table("Events", [("", name) for name in columns], rows, note=note)
    return f'<div id="event-list">{to_html(table, controls)}</div>'


def genes_of_indels(result: Result) -> dict[int, str]:
    """For each listed indel, by its number, the names of its genes: more than fit in its table row."""
    listed = (event for event, *_ in result.events_by_size[:MOST_EVENTS])
    indels = (event for event in listed if event.genes and not event.cuts)
    return {event.event: short_names(event.genes, _MOST_GENES, LONGEST_NAME) for event in indels}
