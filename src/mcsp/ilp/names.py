"""Names the variables and rows, and decodes a solution's variables into blocks.

Starts are 0-based and run through a genome's records, one after another.
"""

from collections import defaultdict
from collections.abc import Iterable

import numpy as np

from mcsp.errors import McspError
from mcsp.ilp.model import Names
from mcsp.problem.strings import Pieces, Strings, genome_starts, spell


def _in_genome(strings: Strings, positions: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The genome of each position, and its place there."""
    genome = strings.record_genome[strings.record[positions]]
    return genome, positions - genome_starts(strings)[genome]


def block_names(strings: Strings, a: np.ndarray, b: np.ndarray, lengths: np.ndarray) -> Names:
    """x_START_START_LENGTH: a block of both genomes."""
    return Names(("x", (a, _in_genome(strings, b)[1], lengths)))


def edge_names(strings: Strings, starts: np.ndarray, lengths: np.ndarray) -> Names:
    """y_GENOME_START_LENGTH: a copy of a word."""
    return Names(("y", (*_in_genome(strings, starts), lengths)))


def position_names(strings: Strings, positions: np.ndarray) -> Names:
    """cover_GENOME_POSITION: the row that lets one block cover a position."""
    return Names(("cover", _in_genome(strings, positions)))


def word_names(words: int, genomes: int) -> Names:
    """word_WORD_GENOME: the row that requires a word to be used as often in this genome as in the first."""
    return Names(("word", (np.repeat(np.arange(words), genomes - 1), np.tile(np.arange(1, genomes), words))))


def to_pieces(strings: Strings, chosen: Iterable[str]) -> Pieces:
    """The blocks of a solution. The chosen copies of a word are paired from left to right."""
    first = genome_starts(strings).tolist()
    blocks: list[tuple[int, ...]] = []
    copies: dict[tuple[bytes, int], list[list[int]]] = defaultdict(lambda: [[] for _ in range(strings.genomes)])
    for name in chosen:
        kind, *numbers = name.split("_")
        if kind == "x":
            a, b, length = map(int, numbers)
            blocks.append((length, a, first[1] + b))
        elif kind == "y":
            genome, start, length = map(int, numbers)
            start += first[genome]
            copies[spell(strings, start, length)[0], length][genome].append(start)
    for (_, length), starts in copies.items():
        if len(set(map(len, starts))) > 1:
            raise McspError(
                "The solver's solution uses a word more often in one genome than in another. Please report this."
            )
        blocks += [(length, *places) for places in zip(*map(sorted, starts), strict=True)]
    table = np.array(blocks, np.int32).reshape(-1, 1 + strings.genomes)
    return Pieces(table[:, 1:].copy(), table[:, 0].copy())
