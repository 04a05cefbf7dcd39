"""The comparisons of a collection, in arrays: all against all, there are up to 4.5 million."""

import json
from collections import Counter
from collections.abc import Iterable
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from mcsp.notes import Note
from mcsp.results.measures import MEASURES
from mcsp.results.result import is_licence_limited, solver_died
from mcsp.runtime.files import replacing

SIZES = ("size", "lower_bound", "shared")
NUMBERS = (*SIZES, *(each.name for each in MEASURES))


class Verdict(NamedTuple):
    """What is known of a pair besides its numbers. Many pairs share one."""

    status: str
    stored_notes: str  # as JSON, or empty; a text is far quicker to tell from millions of others

    @property
    def notes(self) -> list[Note]:
        return [Note(*each) for each in json.loads(self.stored_notes or "[]")]

    @property
    def is_provisional(self) -> bool:
        """Whether the pair must be solved again next time: its licence was too small, or its solver died."""
        return is_licence_limited(self.status, self.notes) or solver_died(self.notes)


class Entries(NamedTuple):
    """Some comparisons, in arrays with a row for each. A measure without a value is nan."""

    keys: list[str]
    verdicts: list[Verdict]
    pairs: np.ndarray  # two places in `keys`
    measures: np.ndarray
    verdict_of: np.ndarray  # a place in `verdicts`


def pair_index(i: Any, j: Any) -> Any:
    """The place of two contents among all pairs. They may be numbers or arrays, in either order."""
    low, high = np.minimum(i, j), np.maximum(i, j)
    return high.astype(np.int64) * (high + 1) // 2 + low


def in_z_order(pairs: np.ndarray, count: int) -> np.ndarray:
    """The Z-order of the pairs, in which any stretch uses few genomes. That suits a cache of any size."""
    spread_bits = np.array([int(f"{i:b}", 4) for i in range(count)])
    return np.argsort(spread_bits[pairs[:, 0]] + 2 * spread_bits[pairs[:, 1]])


class PairTable:
    """The results of all pairs of distinct contents, and of each content with itself; or only of `screened` pairs."""

    def __init__(self, keys: Iterable[str], screened: np.ndarray | None = None) -> None:
        self._copies = Counter(keys)
        self.keys = sorted(self._copies)
        self.index_of = {key: i for i, key in enumerate(self.keys)}
        self.screened = screened
        # The last index is a sentinel for pairs that sort after all screened ones.
        self._indices = None if screened is None else np.append(np.sort(pair_index(*screened.T)), 2**62)
        places = len(self.keys) * (len(self.keys) + 1) // 2 if screened is None else len(screened)
        self.measures = np.zeros((places, len(NUMBERS)))
        self.verdict_of = np.full(places, -1, np.int32)  # -1 until the pair is known
        self.verdicts: list[Verdict] = []
        self._verdict_index: dict[Verdict, int] = {}

    def places(self, i: np.ndarray, j: np.ndarray) -> np.ndarray:
        """The table's rows for these pairs of contents, which must be in it."""
        return pair_index(i, j) if self._indices is None else np.searchsorted(self._indices, pair_index(i, j))

    def pairs_wanted(self) -> int:
        if self.screened is not None:
            return len(self.screened)
        return len(self.verdict_of) - sum(copies == 1 for copies in self._copies.values())

    def missing(self) -> np.ndarray:
        """The pairs that are not known yet, a row of two contents for each, in the order in which to solve them."""
        if self.screened is not None:
            return self.screened[self.verdict_of[self.places(*self.screened.T)] < 0]
        unknown = np.flatnonzero(self.verdict_of < 0)
        starts = pair_index(0, np.arange(len(self.keys)))
        second = np.searchsorted(starts, unknown, side="right") - 1
        first = unknown - starts[second]
        has_twin = np.array([self._copies[key] > 1 for key in self.keys])
        pairs = np.stack([first, second], axis=1, dtype=np.int32)[(first != second) | has_twin[first]]
        return pairs[in_z_order(pairs, len(self.keys))]

    def put(self, entries: Entries, chosen: np.ndarray | bool = True) -> None:
        """Enter the chosen comparisons, in place of any that the table has. Those without a place are left out."""
        contents = np.array([self.index_of.get(key, -1) for key in entries.keys])[entries.pairs]
        ours = chosen & (contents[:, 0] >= 0) & (contents[:, 1] >= 0)
        if self._indices is not None:
            ours &= self._indices[self.places(*contents.T)] == pair_index(*contents.T)
        places = self.places(*contents[ours].T)
        self.measures[places] = entries.measures[ours]
        self.verdict_of[places] = np.array(list(map(self._index_of_verdict, entries.verdicts)))[
            entries.verdict_of[ours]
        ]

    def _index_of_verdict(self, verdict: Verdict) -> int:
        if verdict not in self._verdict_index:
            self._verdict_index[verdict] = len(self.verdicts)
            self.verdicts.append(verdict)
        return self._verdict_index[verdict]

    def save(self, path: Path, missing: np.ndarray) -> None:
        """Write what is known, and under the name `missing` the pairs that are not."""
        known = self.verdict_of >= 0
        with replacing(path) as partial, partial.open("wb") as file:
            np.savez(
                file,
                measures=self.measures if known.any() else np.zeros((1, len(NUMBERS))),
                verdict_of=self.verdict_of,
                verdicts=json.dumps(self.verdicts).encode(),
                missing=missing,
                screened=np.array([]) if self.screened is None else self.screened,
            )

    @classmethod
    def load(cls, keys: Iterable[str], path: Path) -> "PairTable":
        with np.load(path) as saved:
            table = cls(keys, saved["screened"] if saved["screened"].ndim == 2 else None)
            table.verdict_of = saved["verdict_of"]
            if (table.verdict_of >= 0).any():
                table.measures = saved["measures"]
            for verdict in json.loads(saved["verdicts"].item()):
                table._index_of_verdict(Verdict(*verdict))
        return table
