"""The names of variables and rows, and the way from chosen variables back to blocks.

Starts are 0-based and run through a genome's records, one after another.
"""

from collections import defaultdict
from collections.abc import Iterable

import numpy as np

from mcsp.errors import McspError
from mcsp.problem.strings import Pieces, Strings, genome_starts, spell


def _in_genome(strings: Strings, positions: np.ndarray) -> tuple[list[int], list[int]]:
    genome = strings.record_genome[strings.record[positions]]
    return genome.tolist(), (positions - genome_starts(strings)[genome]).tolist()


def block_names(strings: Strings, a: np.ndarray, b: np.ndarray, lengths: np.ndarray) -> list[str]:
    return list(map("x_{}_{}_{}".format, a.tolist(), _in_genome(strings, b)[1], lengths.tolist()))


def edge_names(strings: Strings, starts: np.ndarray, lengths: np.ndarray) -> list[str]:
    return list(map("y_{}_{}_{}".format, *_in_genome(strings, starts), lengths.tolist()))


def position_names(strings: Strings) -> list[str]:
    return list(map("cover_{}_{}".format, *_in_genome(strings, np.arange(len(strings.codes)))))


def word_names(words: int, genomes: int) -> list[str]:
    return [f"word_{word}_{genome}" for word in range(words) for genome in range(1, genomes)]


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
            raise McspError("The solver's solution uses a word more often in one genome than in another.")
        blocks += [(length, *places) for places in zip(*map(sorted, starts), strict=True)]
    table = np.array(blocks, np.int32).reshape(-1, 1 + strings.genomes)
    return Pieces(table[:, 1:].copy(), table[:, 0].copy())
