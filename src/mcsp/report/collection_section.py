"""The section of a page on a collection. Its pairs.tsv may have millions of rows, so it is read in chunks."""

import csv
from collections import Counter
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from mcsp.options import Options
from mcsp.outputs.tables import escape_formula, unescape_formula
from mcsp.problem.content import is_link
from mcsp.report.figures import render
from mcsp.report.groups import Study, describe_groups, page_data
from mcsp.report.heat_map import MOST_NAMES, cluster, heat_map, sampling_step
from mcsp.report.measure_columns import explain, measure_cell
from mcsp.report.summary import read_frame
from mcsp.report.table import Cell, Table, number
from mcsp.results.measures import MEASURES
from mcsp.results.remarks import USUAL_IN_COLLECTIONS

_ROWS_AT_ONCE, _MOST_ROWS = 200_000, 1000
_MOST_EXPLAINED = 1000  # With more genomes, the page has the containment only of the linked pairs.
_SIZES = {"size": "blocks", "lower_bound": "at least", "shared": "shared"}
_DISTANCE_LABEL = "distance: 0 if equal, 1 if nothing is in common"
_EVENTS_LABEL = "DCJ-indel distance"
_NUMBERS = (*_SIZES, *(each.name for each in MEASURES))


def _read_in_parts(path: Path) -> Iterator[pd.DataFrame]:
    """Read pairs.tsv in chunks. Text such as 007 or NA stays as it was typed."""
    types: dict[str, Any] = dict.fromkeys(["a", "b", "message"], object) | dict.fromkeys(_NUMBERS, "float64")
    with pd.read_csv(
        path,
        sep="\t",
        dtype=types | {"status": "category"},
        keep_default_na=False,
        na_values={name: [""] for name in _NUMBERS},
        chunksize=_ROWS_AT_ONCE,
    ) as parts:
        yield from parts


class _Digest:
    """The counts, distances, links and closest pairs that the page needs, gathered chunk by chunk."""

    def __init__(self, names: Iterable[str], options: Options) -> None:
        self._options = options
        self.genomes = {name: number for number, name in enumerate(names)}
        self.explained: list[np.ndarray] = []  # as `page_data` takes them
        self._explains_all = len(self.genomes) <= _MOST_EXPLAINED
        self.counts = Counter(count=0, solved=0, proven=0, disjoint=0)
        self.closest = pd.DataFrame()
        self._pairs: list[tuple[np.ndarray, np.ndarray]] = []
        self._values: dict[str, list[np.ndarray]] = {"distance": [], "dcj_indel": []}

    def add(self, part: pd.DataFrame) -> None:
        self._pairs.append((self._numbered(part["a"]), self._numbered(part["b"])))
        self._values["distance"].append(part["distance"].to_numpy(np.float32))
        self._values["dcj_indel"].append(part["dcj_indel"].where(part["shared"] > 0).to_numpy(np.float32))
        linked = is_link(part["containment"].to_numpy(), self._options)
        figures = part["dcj_indel"].where(linked).fillna(-1), np.floor(1000 * part["containment"] + 1e-6).fillna(-1)
        self.explained.append(
            np.column_stack([*self._pairs[-1], *figures])[linked | self._explains_all].astype(np.int32)
        )
        self.counts.update(
            count=len(part),
            solved=int(part["size"].count()),
            proven=int((part["status"] == "optimal").sum()),
            disjoint=int((part["shared"] == 0).sum()),
        )
        candidates = _closest(part).astype({"status": object})
        self.closest = _closest(pd.concat([self.closest, candidates])) if len(self.closest) else candidates

    def _numbered(self, names: pd.Series) -> np.ndarray:
        places, distinct = pd.factorize(names)
        return np.array([self.genomes.setdefault(name, len(self.genomes)) for name in distinct], np.int32)[places]

    def matrix(self, measure: str) -> np.ndarray:
        matrix = np.zeros((len(self.genomes), len(self.genomes)), np.float32)
        for (a, b), values in zip(self._pairs, self._values[measure], strict=True):
            matrix[a, b] = matrix[b, a] = values
        return matrix

    def has(self, measure: str) -> bool:
        return not all(np.isnan(values).all() for values in self._values[measure])


def _closest(rows: pd.DataFrame) -> pd.DataFrame:
    """The `_MOST_ROWS` closest pairs. If there are no more than that, they keep their order."""
    if len(rows) <= _MOST_ROWS:
        return rows
    return rows.iloc[np.argsort(rows["distance"].to_numpy(), kind="stable")[:_MOST_ROWS]]


def describe_collection(pairs: Path, study: Study | None = None) -> dict[str, Any]:
    """The variable `collection` of templates/report.html. It has groups only if given a `study` whose unit has them."""
    options, grouped = study.options if study else Options(), pairs.with_name("groups.tsv")
    rows = _read_groups(grouped) if study and grouped.exists() else []
    digest = _Digest((escape_formula(row[0]) for row in rows), options)
    for part in _read_in_parts(pairs):
        digest.add(part)
    notes = read_frame(pairs.with_name("notes.tsv"))
    # If there are groups and too many genomes to label, the communities' heat maps are shown instead.
    has_maps = not options.screen and (not rows or len(rows) <= MOST_NAMES)
    has_unsolved = digest.counts["solved"] < digest.counts["count"]
    return dict(digest.counts) | {
        "genomes": len(digest.genomes),
        "options": options,
        "answer": rows and describe_groups([row[2:] for row in rows]),
        "groups": page_data(rows, digest.explained, study, has_unsolved) if rows and study else None,
        "notes": notes[~notes["code"].isin(USUAL_IN_COLLECTIONS)].to_dict("records"),
        "sampling_step": sampling_step(len(digest.genomes)),
        "heat_maps": _heat_maps(digest) if has_maps else [],
        "table": _table(digest.closest, digest.counts["count"]) if len(digest.closest) else None,
    }


def _read_groups(path: Path) -> list[tuple[str, int, str, str, bool]]:
    with path.open(encoding="utf-8", newline="") as file:
        rows = list(csv.reader(file, delimiter="\t"))[1:]
    return [
        (unescape_formula(name), int(length), unescape_formula(community), unescape_formula(group), hub == "yes")
        for name, _, length, community, group, hub in rows
    ]


def _heat_maps(digest: _Digest) -> list[tuple[str, str, bytes]]:
    names = list(map(unescape_formula, digest.genomes))
    distances = digest.matrix("distance")
    links = cluster(distances)
    figures = {"the distances": heat_map(names, distances, links, _DISTANCE_LABEL, digits=2)}
    has_events = digest.has("dcj_indel")
    if has_events:
        figures["the DCJ-indel distances"] = heat_map(names, digest.matrix("dcj_indel"), links, _EVENTS_LABEL, digits=0)
    # SVG lets the browser draw the non-ASCII characters that matplotlib's font may lack.
    kind, media = ("png", "png") if "".join(names).isascii() else ("svg", "svg+xml")
    return [(subject, media, render(figure, kind, readers_fonts=True)) for subject, figure in figures.items()]


def _table(shown: pd.DataFrame, count: int) -> Table:
    measures = [each for each in MEASURES if each.title and shown[each.name].notna().any()]
    columns = ["a", "b", "status", *_SIZES.values(), *(each.title for each in measures)]
    notes = ["'Shared' is the number of letters, genes or segments in blocks.", explain(measures)]
    has_messages = (shown["message"] != "").any()
    if has_messages:
        columns.append("message")
    if len(shown) < count:
        notes.append(f"These are the {len(shown):,} closest pairs; pairs.tsv has all.")
    rows = []
    for row in shown.to_dict("records"):
        cells = [Cell(unescape_formula(row[key])) for key in ("a", "b", "status")]
        cells += [*(number(row[key]) for key in _SIZES), *(measure_cell(each, row) for each in measures)]
        if has_messages:
            cells.append(Cell("show", hint=unescape_formula(row["message"])) if row["message"] else Cell(""))
        rows.append(cells)
    return Table("Pairs of the collection", [("", name) for name in columns], rows, note=" ".join(notes), keys=2)
