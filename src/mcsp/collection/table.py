"""The comparisons of a collection, in arrays: at the limit there are 4.5 million."""

import json
from collections import Counter
from collections.abc import Iterable
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from mcsp.notes import Note
from mcsp.results.measures import MEASURES
from mcsp.results.result import is_licence_limited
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
    def licence_limited(self) -> bool:
        return is_licence_limited(self.status, self.notes)


class Entries(NamedTuple):
    """Some comparisons, in arrays with a row for each. A measure without a value is nan."""

    keys: list[str]
    verdicts: list[Verdict]
    pairs: np.ndarray  # two places in `keys`
    measures: np.ndarray
    verdict_of: np.ndarray  # a place in `verdicts`


def pair_index(i: Any, j: Any) -> Any:
    """The place of two contents in a table. They may be numbers or arrays, in either order."""
    low, high = np.minimum(i, j), np.maximum(i, j)
    return high * (high + 1) // 2 + low


class PairTable:
    """A place for each pair of distinct contents, and for each content with itself."""

    def __init__(self, keys: Iterable[str]) -> None:
        self._copies = Counter(keys)
        self.keys = sorted(self._copies)
        self.index_of = {key: i for i, key in enumerate(self.keys)}
        places = len(self.keys) * (len(self.keys) + 1) // 2
        self.measures = np.zeros((places, len(NUMBERS)))
        self.verdict_of = np.full(places, -1, np.int32)  # -1 until the pair is known
        self.verdicts: list[Verdict] = []
        self._verdict_index: dict[Verdict, int] = {}

    def pairs_wanted(self) -> int:
        """How many distinct pairs the collection has."""
        return len(self.verdict_of) - sum(copies == 1 for copies in self._copies.values())

    def missing(self) -> np.ndarray:
        """The pairs that are not known yet, a row of two contents for each.

        They come in Z-order, so that any stretch of them returns to the same few genomes. That suits a cache of
        genomes' indexes, whatever its size.
        """
        unknown = np.flatnonzero(self.verdict_of < 0)
        starts = pair_index(0, np.arange(len(self.keys)))
        second = np.searchsorted(starts, unknown, side="right") - 1
        first = unknown - starts[second]
        has_twin = np.array([self._copies[key] > 1 for key in self.keys])
        pairs = np.stack([first, second], axis=1, dtype=np.int32)[(first != second) | has_twin[first]]
        spread_bits = np.array([int(f"{i:b}", 4) for i in range(len(self.keys))])
        return pairs[np.argsort(spread_bits[pairs[:, 0]] + 2 * spread_bits[pairs[:, 1]])]

    def put(self, entries: Entries, chosen: np.ndarray | bool = True) -> None:
        """Enter the chosen comparisons, in place of any that the table has. Those of other genomes are left out."""
        contents = np.array([self.index_of.get(key, -1) for key in entries.keys])[entries.pairs]
        ours = chosen & (contents[:, 0] >= 0) & (contents[:, 1] >= 0)
        places = pair_index(contents[ours, 0], contents[ours, 1])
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
            )

    def load(self, path: Path) -> None:
        """Fill an empty table with what one of the same genomes saved."""
        with np.load(path) as saved:
            self.verdict_of = saved["verdict_of"]
            if (self.verdict_of >= 0).any():
                self.measures = saved["measures"]
            for verdict in json.loads(saved["verdicts"].item()):
                self._index_of_verdict(Verdict(*verdict))
