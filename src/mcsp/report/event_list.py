"""The table of events on a result's page."""

from collections import Counter
from collections.abc import Sequence

from mcsp.events.kinds import INDELS, REARRANGEMENTS
from mcsp.problem.genome import Genome
from mcsp.report.event_words import AMBIGUOUS, largest_events, size_unit
from mcsp.report.picture.features import gene_label
from mcsp.report.picture.staging import LONGEST_NAME, MOST_EVENTS
from mcsp.report.picture.svg import shorten
from mcsp.report.plain_page import fill
from mcsp.report.table import Cell, Table, listing, number, to_html
from mcsp.report.terms import Terms
from mcsp.results.result import Result

_MOST_GENES, _MOST_GENOMES = 3, 5


def format_event_list(result: Result, terms: Terms) -> str:
    """The table of events and its filters, as HTML. Empty if there are no events."""
    listed = largest_events(result, MOST_EVENTS)
    if not listed:
        return ""
    products, has_genes = products_by_tag(result.genomes), any(each.event.genes for each in listed)
    rows = [
        [
            Cell(str(event.event), event.event, link=f"#event-{event.event}"),
            Cell(event.kind),
            number(event.size),
            Cell(in_first),
            listing([shorten(row.genome, LONGEST_NAME) for row in own], _MOST_GENOMES)
            if result.pairs
            else Cell(in_later),
            Cell("; ".join(remarks + [AMBIGUOUS] * bool(event.ambiguous))),
            *[listing([products.get(name, name) for name in event.genes], _MOST_GENES)] * has_genes,
        ]
        for (event, in_first, in_later, remarks), own in zip(listed, result.events_by_size, strict=False)
    ]
    first, second = (shorten(genome.name, LONGEST_NAME) for genome in result.genomes[:2])
    unit = size_unit(result)
    columns = ["event", "kind", unit, f"in {first}", "genomes" if result.pairs else f"in {second}", "remarks"]
    columns += ["genes"] * has_genes
    note = "Rearrangements come first, and then indels, each from the largest down. Click a row to see it."
    note += " The genes are those in an indel, or near a rearrangement's cuts." * has_genes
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
    controls = fill("event_filter.html", options="".join(options), unit=unit)
    table = Table("Events", [("", name) for name in columns], rows, note=note)
    table = terms.explained(table, *kinds, *(remark for each in listed for remark in each.remarks))
    return f'<div id="event-list">{to_html(table, controls)}</div>'


def products_by_tag(genomes: Sequence[Genome]) -> dict[str, str]:
    """Per locus tag by which events name a gene, the product by which the picture names it, with the tag."""
    records = (record for genome in genomes for record in genome.records)
    genes = (gene for record in records for gene in record.annotation or record.genes)
    return {
        gene.locus_tag: f"{shorten(gene.name, LONGEST_NAME)} ({gene.locus_tag})"
        for gene in genes
        if gene.locus_tag and " " in gene.name and gene_label(gene)
    }
