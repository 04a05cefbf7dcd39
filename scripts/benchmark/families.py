"""Made-up plasmids in families, which share mobile elements."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np

_LETTERS = np.frombuffer(b"ACGT", np.uint8)
_ELEMENTS = (820, 1060, 1300, 1650, 2500, 5000)  # bases, as of common insertion sequences and transposons


def _mutated(dna: np.ndarray, rate: float, chance: np.random.Generator) -> np.ndarray:
    """A tenth of the mutations are short deletions."""
    changed = (dna + (chance.random(len(dna)) < 0.9 * rate) * chance.integers(1, 4, len(dna), np.uint8)) % 4
    return changed[chance.random(len(dna)) >= 0.1 * rate]


def _inserted(dna: np.ndarray, piece: np.ndarray, chance: np.random.Generator) -> np.ndarray:
    return np.insert(dna, chance.integers(len(dna)), piece)


def _member(ancestor: np.ndarray, rate: float, chance: np.random.Generator) -> np.ndarray:
    """At most one inversion from the ancestor, from any origin and on either strand."""
    dna = np.roll(_mutated(ancestor, rate, chance), chance.integers(len(ancestor)))
    if chance.random() < 0.5:
        end = chance.integers(len(dna) // 8, len(dna) // 2)
        dna[:end] = 3 - dna[:end][::-1]
    return 3 - dna[::-1] if chance.random() < 0.5 else dna


def families_of_ten(count: int, length: int, seed: int = 0) -> Iterator[tuple[str, np.ndarray]]:
    """Of about this length. A third of the genomes have one common element. A name is family_member."""
    element = np.random.default_rng(0).integers(0, 4, length // 12, np.uint8)
    for family in range(count // 10):
        chance = np.random.default_rng([seed, family])
        ancestor = chance.integers(0, 4, int(length * chance.uniform(0.8, 1.2)), np.uint8)
        for member in range(10):
            dna = _member(ancestor, 0.01, chance)
            has_element = (10 * family + member) % 3 == 0
            yield f"f{family}_{member}", _inserted(dna, element, chance) if has_element else dna


def mixed_families(families: int, divergence: float, seed: int) -> Iterator[tuple[str, np.ndarray]]:
    """From 2 to 200 kb, with up to this divergence between two members, and a few elements in each ancestor."""
    chance = np.random.default_rng(seed)
    elements = [chance.integers(0, 4, length, np.uint8) for length in _ELEMENTS]
    for family in range(families):
        length, rate = (
            2000 * 100 ** chance.random(),
            chance.uniform(0, divergence / 2) if family % 2 else divergence / 2,
        )
        carried = [each for each in elements if chance.random() < 0.3 and len(each) < 0.6 * length]
        ancestor = chance.integers(0, 4, max(int(length - sum(map(len, carried))), 800), np.uint8)
        for element in carried:
            ancestor = _inserted(ancestor, element, chance)
        for member in range(chance.integers(2, 11)):
            dna = _member(ancestor, rate, chance)
            if chance.random() < 0.3:  # Some lose up to half, and gain as much.
                lost = chance.integers(len(dna) // 2)
                dna = np.append(dna[lost:], chance.integers(0, 4, lost, np.uint8))
            is_hit = chance.random() < 0.3
            yield f"f{family}_{member}", _inserted(dna, elements[chance.integers(4)], chance) if is_hit else dna


def write_plasmids(folder: Path, plasmids: Iterator[tuple[str, np.ndarray]]) -> Path:
    """A file for each."""
    folder.mkdir(parents=True, exist_ok=True)
    for name, dna in plasmids:
        (folder / f"{name}.fna").write_bytes(f">{name}\n".encode() + _LETTERS[dna].tobytes() + b"\n")
    return folder
