"""The tables, the PHYLIP matrices and the tree. Each is made piece by piece, since it may be hundreds of megabytes."""

import math
import re
from collections import Counter
from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING

import numpy as np

from mcsp.collection.members import Member, notes_for
from mcsp.collection.table import NUMBERS, PairTable, pair_index
from mcsp.collection.tree import neighbour_joining
from mcsp.notes import counted, joined
from mcsp.options import Options
from mcsp.outputs.tables import as_word, format_cell, format_lines, format_table, safe_names
from mcsp.problem.content import is_link
from mcsp.results.measures import MATRICES, MEASURES, measures_of
from mcsp.units.unit import Unit

if TYPE_CHECKING:
    from mcsp.collection.groups import Membership

COLUMNS = ("a", "b", "status", *NUMBERS[:6], "message", *NUMBERS[6:])
_FRACTIONS = [each.name for each in MEASURES if each.kind != "count"]
_CELLS_AT_ONCE, _ROWS_AT_ONCE = 100_000, 500
_PAIRS_NAMED = 5


class Outputs:
    """The files of a collection whose pairs are all known."""

    def __init__(self, members: Sequence[Member], table: PairTable, unit: Unit, options: Options) -> None:
        self._members, self._table = members, table
        self._contents = np.array([table.index_of[member.key] for member in members])
        is_square = table.screened is None
        self._matrices = [measure for measure in MATRICES if is_square and measure in ("size", *measures_of(unit))]
        self._labels = safe_names((each.name for each in members), _as_label)
        self._notes = [verdict.notes for verdict in table.verdicts]
        self.notes_by_code = list(self._count_notes())
        self.memberships = self._find_groups(options) if unit.has_orders else []

    def files(self) -> dict[str, Iterator[str]]:
        notes = format_table(["code", "pairs", "a", "b", "text"], self.notes_by_code)
        files = {f"{measure}.phy": self._phylip(measure) for measure in self._matrices}
        if self._matrices:
            files["tree.nwk"] = self._newick()
        if self.memberships:
            files["groups.tsv"] = self._groups()
        return files | {"notes.tsv": iter([notes]), "pairs.tsv": self._pairs()}

    def _find_groups(self, options: Options) -> list["Membership"]:
        from mcsp.collection.groups import find_groups  # The workflow imports this module to plan its jobs.

        links, are_close = [], []
        for a, b in self._pairs_in_blocks():
            rows = self._table.measures[self._places(a, b)]
            linked = is_link(rows[:, NUMBERS.index("containment")], options)
            links.append(np.stack([a[linked], b[linked]], axis=1, dtype=np.int32))
            are_close.append(rows[linked, NUMBERS.index("dcj_indel")] <= options.max_events)
        return find_groups([each.name for each in self._members], np.concatenate(links), np.concatenate(are_close))

    def _groups(self) -> Iterator[str]:
        rows = [
            (each.name, each.files[0], each.length, community, group, "yes" if is_hub else "no")
            for each, (community, group, is_hub) in zip(self._members, self.memberships, strict=True)
        ]
        rows.sort(key=lambda row: (row[3], row[4], row[0]))
        yield format_table(["genome", "file", "length", "community", "group", "hub"], rows)

    def _count_notes(self) -> Iterator[tuple[str, int, str, str, str]]:
        """Per code of a note: the number of pairs that have it, the first such pair, and its text."""
        owners = (list(map(dict, self._notes)), [dict(member.notes) for member in self._members])
        for code in sorted({code for each in owners for notes in each for code in notes}):
            in_verdict, in_member = (np.array([code in notes for notes in each]) for each in owners)
            count, example = 0, None
            for a, b in self._pairs_in_blocks():
                verdict_of = self._table.verdict_of[self._places(a, b)]
                found = np.flatnonzero(in_verdict[verdict_of] | in_member[a] | in_member[b])
                count += len(found)
                if len(found) and not example:
                    example = self._notes[verdict_of[found[0]]], self._members[a[found[0]]], self._members[b[found[0]]]
            if example:
                yield code, count, example[1].name, example[2].name, dict(notes_for(*example)[::-1])[code]

    def statuses(self) -> Counter[str]:
        counts = np.zeros(len(self._table.verdicts), np.int64)
        for a, b in self._pairs_in_blocks():
            counts += np.bincount(self._table.verdict_of[self._places(a, b)], minlength=len(counts))
        statuses: Counter[str] = Counter()
        for index in np.flatnonzero(counts):
            statuses[self._table.verdicts[index].status] += int(counts[index])
        return statuses

    def warning(self) -> str:
        """Which matrices hold nan, and for which pairs. Empty if none does."""
        measures: set[str] = set()
        named: list[tuple[Member, Member]] = []
        count = 0
        for a, b in self._pairs_in_blocks() if self._matrices else ():
            rows = self._table.measures[self._places(a, b)]
            lacking = {measure: np.isnan(_matrix_values(rows, measure)) for measure in self._matrices}
            measures.update(measure for measure, where in lacking.items() if where.any())
            found = np.flatnonzero(np.any(list(lacking.values()), axis=0))
            count += len(found)
            named += [(self._members[a[k]], self._members[b[k]]) for k in found[: _PAIRS_NAMED - len(named)]]
        if not count:
            return ""
        files = ", ".join(f"{measure}.phy" for measure in self._matrices if measure in measures)
        start = f"Tree programs cannot read the value nan in {files}"
        if "distance" not in measures:  # Most collections have such pairs.
            unrelated = f"{counted(count, 'pair')} with nothing in common"
            return f"{start}. It stands for {unrelated}. Build trees from distance.phy."
        pairs = [f"{first.name} against {second.name}" for first, second in named]
        if count > len(named):
            pairs.append(f"and {count - len(named):,} more, which pairs.tsv shows")
        return f"{start}. It stands for these pairs: {'; '.join(pairs)}. For a tree, leave such genomes out."

    def _places(self, a: np.ndarray, b: np.ndarray) -> np.ndarray:
        return self._table.places(self._contents[a], self._contents[b])

    def _rows_in_blocks(self) -> list[np.ndarray]:
        count = len(self._members)
        return np.array_split(np.arange(count), math.ceil(count**2 / _CELLS_AT_ONCE))

    def _pairs_in_blocks(self) -> Iterator[tuple[np.ndarray, np.ndarray]]:
        """Every pair of members that the table has, in the order of pairs.tsv."""
        if self._table.screened is not None:
            yield from self._screened_in_blocks(self._table.screened)
            return
        for rows in self._rows_in_blocks():
            a, b = np.nonzero(rows[:, None] < np.arange(len(self._members)))
            yield rows[a], b

    def _screened_in_blocks(self, screened: np.ndarray) -> Iterator[tuple[np.ndarray, np.ndarray]]:
        from scipy.sparse import triu

        from mcsp.collection.graph import graph_of

        partners = graph_of(screened, len(self._table.keys))
        for first in range(0, len(self._members), _ROWS_AT_ONCE):
            block = partners[self._contents[first : first + _ROWS_AT_ONCE]][:, self._contents]
            a, b = triu(block, first + 1, "csr").sorted_indices().nonzero()
            yield a + first, b

    def _matrix_in_blocks(self, measure: str) -> Iterator[tuple[np.ndarray, np.ndarray]]:
        values = _matrix_values(self._table.measures, measure)
        for rows in self._rows_in_blocks():
            block = values[pair_index(self._contents[rows, None], self._contents)]
            block[np.arange(len(rows)), rows] = 0
            yield rows, block

    def _phylip(self, measure: str) -> Iterator[str]:
        """A square matrix in relaxed PHYLIP: labels are whole, and padded to the strict format's ten places."""
        yield f"{len(self._members)}\n"
        for rows, block in self._matrix_in_blocks(measure):
            for row, cells in zip(rows, _numbers_as_text(block, missing="nan"), strict=True):
                yield f"{self._labels[row]:<10} {' '.join(cells)}\n"

    def _newick(self) -> Iterator[str]:
        distances = np.concatenate([block for _, block in self._matrix_in_blocks("distance")])
        yield neighbour_joining(self._labels, np.nan_to_num(distances, copy=False, nan=1.0))

    def _pairs(self) -> Iterator[str]:
        names = np.array([_cell(member.name) for member in self._members], object)
        has_notes = np.array([bool(member.notes) for member in self._members])
        verdicts = self._table.verdicts
        statuses = np.array([verdict.status for verdict in verdicts], object)
        has_message = np.array([bool(verdict.stored_notes) for verdict in verdicts], bool)
        yield "\t".join(COLUMNS) + "\n"
        for a, b in self._pairs_in_blocks():
            places = self._places(a, b)
            measures, verdict_of = self._table.measures[places], self._table.verdict_of[places]
            cells = {name: _numbers_as_text(measures[:, k], missing="") for k, name in enumerate(NUMBERS)}
            cells |= {"a": names[a].tolist(), "b": names[b].tolist(), "status": statuses[verdict_of].tolist()}
            cells["message"] = [""] * len(places)
            for k in np.flatnonzero(has_message[verdict_of] | has_notes[a] | has_notes[b]).tolist():
                notes = notes_for(self._notes[verdict_of[k]], self._members[a[k]], self._members[b[k]])
                cells["message"][k] = _cell(joined(notes))
            yield "\n".join([*map("\t".join, zip(*(cells[name] for name in COLUMNS), strict=True)), ""])


def _as_label(name: str) -> str:
    return re.sub(r"[()\[\]':;,]", "_", as_word(name))


def _matrix_values(measures: np.ndarray, measure: str) -> np.ndarray:
    """A measure's values, with nan for a count where nothing is shared, since 0 would read as "identical"."""
    values = measures[:, NUMBERS.index(measure)]
    return values if measure in _FRACTIONS else np.where(measures[:, NUMBERS.index("shared")] > 0, values, np.nan)


def _numbers_as_text(values: np.ndarray, missing: str) -> list:
    """Format the values, as nested lists of the same shape. Each distinct value is formatted once."""
    distinct, places = np.unique(np.nan_to_num(values, nan=-1), return_inverse=True)
    texts = [missing if value == -1 else format_cell(value) for value in distinct.tolist()]
    return np.array(texts, object)[places.reshape(values.shape)].tolist()


def _cell(text: str) -> str:
    """Format one cell. Rows are joined from such cells here, since `format_table` is too slow for millions."""
    return text and next(format_lines([[format_cell(text)]]))[:-1]
