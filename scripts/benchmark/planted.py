"""A descendant of a circular genome, made by known events. The tests use it too."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

import mcsp
from mcsp.problem.positions import base_span

_LETTERS = np.frombuffer(b"ACGT", np.uint8)
_APART = 2000  # bases between the cuts of any two events
_SHORTEST, _LONGEST = 500, 4000  # of an insertion, a deletion or a copy
_TARGET = 8  # the bases that an element duplicates at its site
_NEW = -1


class Descendant(NamedTuple):
    letters: str
    origin: np.ndarray  # per base, its position in the ancestor; −1 if it was inserted or copied
    sites: tuple[int, ...] = ()  # per element, where in the ancestor it landed


def random_dna(length: int, seed: int) -> str:
    """Uniformly random bases."""
    return _LETTERS[np.random.default_rng([seed, length]).integers(0, 4, length, np.uint8)].tobytes().decode()


def _codes(letters: str) -> np.ndarray:
    return np.searchsorted(_LETTERS, np.frombuffer(letters.encode(), np.uint8)).astype(np.uint8) % 4


def plant(
    ancestor: str,
    inversions: int,
    divergence: float,
    seed: int,
    others: int | None = None,
    elements: Sequence[str] = (),
) -> Descendant:
    """Apply the inversions, `others` each of insertions, deletions and copies, the elements, and then point mutations.

    No cut is used twice, and nothing is both copied and deleted, which would be a move. So the DCJ distance is the
    number of inversions. By default `others` is a fifth of that.
    Of the point mutations, `divergence` a base, a tenth are indels of one to ten bases.
    """
    chance = np.random.default_rng(seed)
    others = round(inversions / 5) if others is None else others
    codes, unplanted = _codes(ancestor), iter(elements)
    kinds = chance.permutation(
        ["cut"] * 2 * inversions + ["insertion", "deletion", "copy"] * others + ["element"] * len(elements)
    )
    sizes = chance.integers(_SHORTEST, _LONGEST, len(kinds), endpoint=True)
    taken = _APART + np.where(kinds == "deletion", sizes, 0)
    starts = np.sort(chance.integers(0, len(codes) - taken.sum() - _APART, len(kinds)))
    starts += _APART + np.cumsum(taken) - taken

    deleted = np.zeros(len(codes), np.bool_)
    for start, size in zip(starts[kinds == "deletion"], sizes[kinds == "deletion"], strict=True):
        deleted[start : start + size] = True

    origin = np.arange(len(codes), dtype=np.int32)
    pieces: list[list[tuple[np.ndarray, np.ndarray]]] = [[]]  # those between the cuts of inversions, in parts
    reached = 0
    for kind, start, size in zip(kinds, starts, sizes, strict=True):
        pieces[-1].append((codes[reached:start], origin[reached:start]))
        reached = start + size if kind == "deletion" else start
        if kind == "cut":
            pieces.append([])
        elif kind == "element":
            added = np.append(_codes(next(unplanted)), codes[start - _TARGET : start])
            pieces[-1].append((added, np.full(len(added), _NEW, np.int32)))
        elif kind != "deletion":
            source = chance.integers(len(codes) - size)
            while deleted[source : source + size].any():
                source = chance.integers(len(codes) - size)
            added = codes[source : source + size] if kind == "copy" else chance.integers(0, 4, size, np.uint8)
            pieces[-1].append((added, np.full(size, _NEW, np.int32)))
    pieces[-1].append((codes[reached:], origin[reached:]))

    parts: list[tuple[np.ndarray, np.ndarray]] = []
    for piece, forward in _inverted(len(pieces), chance):
        parts += pieces[piece] if forward else [(3 - part[::-1], places[::-1]) for part, places in pieces[piece][::-1]]
    codes, origin = (np.concatenate(column) for column in zip(*parts, strict=True))
    return _mutated(codes, origin, divergence, chance)._replace(sites=tuple(starts[kinds == "element"].tolist()))


def _inverted(count: int, chance: np.random.Generator) -> list[tuple[int, bool]]:
    """The pieces and their directions, after inversions that each use two of the joints not yet used."""
    order, unused = [(piece, True) for piece in range(count)], [False] + [True] * (count - 1)
    while any(unused):
        first, end = sorted(chance.choice(np.flatnonzero(unused), 2, replace=False))
        order[first:end] = [(piece, not forward) for piece, forward in order[first:end][::-1]]
        unused[first : end + 1] = [False, *unused[first + 1 : end][::-1], False]
    return order


def _mutated(codes: np.ndarray, origin: np.ndarray, divergence: float, chance: np.random.Generator) -> Descendant:
    count = round(divergence * len(codes))
    sites = chance.choice(len(codes), count, replace=False)
    lost, gained, changed = np.split(sites, [count // 20, count // 10])
    codes[changed] = (codes[changed] + chance.integers(1, 4, len(changed))) % 4
    kept = np.ones(len(codes) + 10, np.bool_)
    lengths = np.minimum(chance.geometric(0.5, len(lost)), 10)
    for step in range(10):
        kept[lost[lengths > step] + step] = False
    gained = np.repeat(gained, np.minimum(chance.geometric(0.5, len(gained)), 10))
    kept = np.insert(kept[: len(codes)], gained, True)
    codes, origin = np.insert(codes, gained, chance.integers(0, 4, len(gained))), np.insert(origin, gained, _NEW)
    return Descendant(_LETTERS[codes[kept]].tobytes().decode(), origin[kept])


def share_with_origin(result: mcsp.Result, descendant: Descendant) -> float:
    """Of the inherited bases of the second genome, the share in a block that holds their origin in the first."""
    length = result.genomes[0].records[0].bases or 0
    held = 0
    for block in result.blocks:
        (start, end), (own_start, own_end) = map(base_span, result.genomes, block.places)
        origin = descendant.origin.take(np.arange(own_start, own_end), mode="wrap")
        held += int(np.count_nonzero((origin != _NEW) & ((origin - start) % length < end - start)))
    return float(held / np.count_nonzero(descendant.origin != _NEW))
