"""The indels of all pairs as characters, each of which a genome has, lacks, or is silent on."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field

import numpy as np

from mcsp.ancestry.axis import Axis
from mcsp.ancestry.blocks import Core
from mcsp.ancestry.comparison import Comparison, Indel
from mcsp.ancestry.pieces import OPEN, Layout, as_rows
from mcsp.ancestry.sketches import are_alike, hashes_of_dna
from mcsp.events.kinds import ELEMENT, TANDEM

_LENGTHS_DIFFER = 0.05  # Deletions or tandem copies that differ by more are two characters.
_WIDEST_CUT = 20_000  # bases; in more, an element would lie by chance


@dataclass
class Character:
    indel: Indel  # as the first genome by name has it
    words: frozenset[int]  # its sketch
    genomes: list[int] = field(default_factory=list)  # those whose pairs found it
    element: str | None = None


class Characters:
    """`all` is in order along the axis. `states` has, per genome and character, 1 for its DNA, −1 for none, or 0."""

    def __init__(
        self, axis: Axis, core: Core, genomes: Iterable[tuple[Layout, Comparison]], min_segment: int | None
    ) -> None:
        """`min_segment` is None for genes, whose positions are exact."""
        self._axis, self._slack, self._cell = axis, min_segment or 0, 10 * (min_segment or 1)
        self._grid: dict[tuple[bool, int], list[Character]] = defaultdict(list)
        self.all: list[Character] = []
        starts, missing = np.array(axis.starts), []
        for genome, (layout, comparison) in enumerate(genomes):
            missing.append(_missing(layout, as_rows(comparison.pieces), np.append(starts, starts + axis.lengths)))
            for indel in map(Indel._make, comparison.indels):
                if not indel.moved or not np.ptp(core.inward(np.array(indel.moved))):
                    self._character_of(indel, genome).genomes.append(genome)
        self.all.sort(key=lambda each: (each.indel.low, each.indel.is_own, each.indel.high, each.indel.length))
        is_own, low, high, _, shift = np.array([each.indel[:5] for each in self.all], np.int64).reshape(-1, 5).T
        self.states = np.array([self._without_a_row(own, is_own > 0, low, high, shift) for own in missing])
        for number, each in enumerate(self.all):
            self.states[each.genomes, number] = 1 if each.indel.is_own else -1
        self._elements = self._label_elements()

    def _cells(self, indel: Indel) -> Iterator[tuple[bool, int]]:
        reach = indel.shift + self._slack
        for side in {indel.low, indel.high} if indel.is_own else {indel.low}:
            for cell in range((side - reach) // self._cell, (side + reach) // self._cell + 1):
                yield indel.is_own, cell

    def _character_of(self, indel: Indel, genome: int) -> Character:
        cells = list(dict.fromkeys(self._cells(indel)))
        for character in (each for cell in cells for each in self._grid.get(cell, ())):
            if character.genomes[-1] != genome and self._is_same(character, indel):
                return character
        self.all.append(Character(indel, frozenset(indel.sketch)))
        for cell in cells:
            self._grid[cell].append(self.all[-1])
        return self.all[-1]

    def _is_same(self, character: Character, indel: Indel) -> bool:
        """Each pair has its own segments, so positions may differ by one of them; and by any repeat at the site."""
        known = character.indel
        reach = self._slack + max(known.shift, indel.shift)
        is_as_long = abs(known.length - indel.length) <= self._slack // 2 + _LENGTHS_DIFFER * known.length
        if not indel.is_own:
            return is_as_long and max(abs(known.low - indel.low), abs(known.high - indel.high)) <= reach
        is_there = any(abs(one - other) <= reach for one in known[1:3] for other in indel[1:3])
        may_vary = TANDEM not in (known.subtype, indel.subtype)
        return is_there and (is_as_long or may_vary) and are_alike(character.words, indel.sketch)

    def _without_a_row(
        self, missing: np.ndarray, is_own: np.ndarray, low: np.ndarray, high: np.ndarray, shift: np.ndarray
    ) -> np.ndarray:
        """A genome's states where its pair found no indel. It is silent at a contig's end, and in a larger deletion."""
        lows, highs, is_silent = missing
        lacked = np.diff(np.interp([low, high], *_cumulative(lows, highs)), axis=0)[0]
        # The site of a genome's own DNA must be seen from both sides, or else lie at the edge of a deletion.
        margins = np.where(is_silent, -self._slack // 2, self._slack + 1)
        lows, highs = (each[lows + margins <= highs - margins] for each in (lows + margins, highs - margins))
        lows, highs, is_hidden = np.sort(lows), np.sort(highs), np.zeros_like(is_own)
        for side in (low, high):
            is_hidden |= np.searchsorted(lows, side + shift, "right") > np.searchsorted(highs, side - shift)
        return np.where(is_own, -1 * ~is_hidden, 2 * lacked < high - low).astype(np.int8)

    def _label_elements(self) -> list[Character]:
        """Label the elements from E1, the one with most characters. Returns a character of each."""
        groups: list[list[Character]] = []
        for character in (each for each in self.all if each.indel.subtype == ELEMENT):
            group = next((own for own in groups if are_alike(own[0].words, character.indel.sketch)), [])
            groups += [group] * (not group)
            group.append(character)
        groups.sort(key=len, reverse=True)
        for number, group in enumerate(groups, 1):
            for character in group:
                character.element = f"E{number}"
        return [group[0] for group in groups]

    def element_at(self, cuts: Sequence[tuple[int, int]]) -> str | None:
        """The element that the reference has at all of these cuts, if there are several."""
        found = self._elements if len(cuts) > 1 else []
        for low, high in cuts:
            if not found or high - low > _WIDEST_CUT:
                return None
            record, start, end, _ = self._axis.stretch(low, high)
            letters = str(self._axis.reference.records[record].symbols)
            words = set(hashes_of_dna(letters[start:end] + letters[: max(end - len(letters), 0)]).tolist())
            found = [each for each in found if 2 * len(words & each.words) >= len(each.words)]
        return found[0].element if found else None


def _missing(layout: Layout, pieces: np.ndarray, borders: np.ndarray) -> np.ndarray:
    lows, highs, sides = layout.missing(pieces, borders)
    return np.stack([lows, highs, sides >= OPEN])[:, (lows < highs) | (sides >= OPEN)]


def _cumulative(lows: np.ndarray, highs: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The edges of disjoint stretches, and how much they cover up to each."""
    covered = np.cumsum(highs - lows)
    return np.append(-1, np.stack([lows, highs], axis=1)), np.append(0, np.stack([covered - highs + lows, covered], 1))
