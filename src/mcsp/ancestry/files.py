"""The files of a history. Each comes in pieces, since those of thousands of genomes are large."""

from collections.abc import Iterable, Iterator
from itertools import chain

import numpy as np

from mcsp.ancestry.changes import COLUMNS, Change, places_of
from mcsp.ancestry.comparison import FIRST, LAST, RECORD
from mcsp.ancestry.figure.drawing import Figure
from mcsp.ancestry.figure.page import format_history_page
from mcsp.ancestry.orders import adjacencies_in, chromosomes, presence, signed_ends
from mcsp.ancestry.result import History, Workings, describe_history, signed_blocks
from mcsp.ancestry.structures import Membership
from mcsp.formats.trees import PlainTree, format_newick
from mcsp.outputs.event_tables import as_cell
from mcsp.outputs.gene_orders import format_order
from mcsp.outputs.result_json import format_json
from mcsp.outputs.tables import as_word, format_cell, format_lines, format_table, safe_names

_SIGNS = np.array([".", "1", "0"])  # for the states 0, 1 and −1


def history_files(history: History) -> dict[str, str | Iterable[str]]:
    work, figure = history.workings, Figure(history)
    return {
        "structures.tsv": format_table(Membership._fields, (map(as_cell, each) for each in history.members)),
        "changes.tsv": format_table(COLUMNS, map(_cells, history.changes)),
        "tree.nwk": format_newick(PlainTree(work.tree.parents, work.tree.names, work.tree.lengths)),
        "ancestors.unimog": _orders(work),
        "common_blocks.tsv": _places(work),
        "presence.Rtab": _presence(work),
        "history.svg": figure.draw(),
        "report.html": format_history_page(figure),
        "history.json": format_history(history),
    }


def format_history(history: History) -> Iterator[str]:
    document = describe_history(history)
    return format_json({key: iter(value) if isinstance(value, list) else value for key, value in document.items()})


def _cells(change: Change) -> list[object]:
    cuts = ",".join(f"{record}:{start}-{end}" for record, start, end in change.cuts)
    return [*(as_cell(getattr(change, name)) for name in COLUMNS[:-1]), cuts]


def _orders(work: Workings) -> Iterator[str]:
    """A genome has only the adjacencies that it shows, and not those that the history gives it."""
    own = {genome.name: order for genome, order in zip(work.genomes, work.blocks.orders, strict=True)}
    ends = signed_ends(work.numbers)
    for name, order in zip(work.tree.names, work.orders, strict=True):
        yield format_order(name, chromosomes(own.get(name, order), ends), "unimog")


def _places(work: Workings) -> Iterator[str]:
    yield format_table(["block", "genome", "record", "start", "end", "strand"], [])
    for genome, places in zip(work.genomes, work.blocks.places, strict=True):
        name, records = format_cell(genome.name), [format_cell(record.name) for record in genome.records]
        columns = (*places[:, [RECORD, FIRST, LAST]].T.tolist(), signed_blocks(places, work.numbers).tolist())
        rows = sorted(zip(*columns, strict=True))
        yield from format_lines((abs(b), name, records[r], start, end, "+-"[b < 0]) for r, start, end, b in rows)


def _presence(work: Workings) -> Iterator[str]:
    """The indels under their sites' names, and then the junctions."""
    labels = []
    for number, character in enumerate(work.characters.all, 1):
        record, start, end = places_of(character.indel, work.setting.pairs.axis)[0]
        extent = f"plus{character.indel.length}" if character.indel.is_own else end
        labels.append(as_word(f"I{number}_{record}_{start}_{extent}"))
    adjacencies, names = adjacencies_in(work.blocks.orders), signed_ends(work.numbers)
    states = presence(work.blocks.orders, adjacencies)
    varies = (states < 0).any(axis=0) & (adjacencies[:, 0] != adjacencies[:, 1])
    for ends in names[adjacencies[varies]].tolist():
        labels.append("J" + "_".join(f"{abs(end)}{'LR'[end > 0]}" for end in sorted(ends, key=lambda e: (abs(e), e))))
    yield format_table(["Gene", *safe_names((genome.name for genome in work.genomes), as_word)], [])
    for label, column in zip(labels, chain(work.characters.states.T, states[:, varies].T), strict=True):
        yield "\t".join([label, *_SIGNS[column].tolist()]) + "\n"
