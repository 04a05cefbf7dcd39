"""The canonical form of genomes: one order of them and of their records, and one strand and origin for each record.

A search breaks ties by position. On this form it breaks them alike, however the genomes were written.
"""

import hashlib
import zlib
from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from mcsp.problem.genome import Genome, Record, bases_of, shared_families

_FEW = 64  # rotations, which are then compared in full
_RUN = 4  # equal bases, which start at about one position in 256


class Turn(NamedTuple):
    """How a record is read in the canonical form."""

    record: int
    step: int  # 1, or −1 along the other strand
    first: int  # the position that comes first


Form = tuple[tuple[int, tuple[Turn, ...]], ...]  # in canonical order, each genome's index and its records
Strands = Sequence[np.ndarray]  # a record as numbers; then, if it may be reversed, as its other strand reads


def least_rotation(numbers: np.ndarray) -> int:
    """Where a circle must start to sort first. The numbers are unsigned and big-endian, so their bytes sort alike."""
    starts, known = _runs_of_least(numbers)
    while len(starts) > (1 if known < _FEW else _FEW):
        # If the prefix that two starts share reaches from the first to the second, the second never sorts first.
        apart = np.diff(starts, prepend=starts[-1] - len(numbers)) > known
        starts = starts[apart] if apart.any() else starts[:1]
        following = numbers.take(starts + known, mode="wrap")
        starts, known = starts[following == following.min()], known + 1
    return int(min(starts, key=lambda start: np.roll(numbers, -start).tobytes()) if len(starts) > 1 else starts[0])


def _runs_of_least(numbers: np.ndarray) -> tuple[np.ndarray, int]:
    """The starts of runs of the least number, and the runs' length. In DNA, single occurrences are too many to list."""
    is_start, length = numbers == numbers.min(), 1
    while length < _RUN and np.count_nonzero(is_start) > _FEW:
        is_longer = is_start & np.roll(is_start, -length)
        if not is_longer.any():
            break
        is_start, length = is_longer, 2 * length
    return np.flatnonzero(is_start), length


def turn_records(records: Iterable[tuple[Strands, bool]]) -> tuple[tuple, list[tuple[Turn, np.ndarray]]]:
    """A key by which genomes sort; and their records in canonical order, each with its numbers as they then read.

    After the total length, the key has an entry for each record, which ends with the digest of those numbers.
    """
    turned = []
    for number, (strands, circular) in enumerate(records):
        readings = []
        for step, numbers in zip((1, -1), strands, strict=False):
            start = least_rotation(numbers) if circular and len(numbers) else 0
            turn = Turn(number, step, start if step > 0 else len(numbers) - 1 - start)
            readings.append((numbers[start:].tobytes() + numbers[:start].tobytes(), turn))
        least, turn = min(readings, key=lambda reading: reading[0])
        key = -len(least), circular, hashlib.sha256(least).digest()
        turned.append((key, turn, np.frombuffer(least, numbers.dtype)))
    turned.sort(key=lambda each: each[0])
    total = sum(len(numbers) for _, _, numbers in turned)
    return (total, *(key for key, _, _ in turned)), [(turn, numbers) for _, turn, numbers in turned]


def form_of(keys: Sequence[tuple], turns: Sequence[Iterable[Turn]]) -> Form:
    """The canonical form, from the keys and turns that `turn_records` gave for each genome."""
    return tuple((g, tuple(turns[g])) for g in sorted(range(len(keys)), key=keys.__getitem__))


def form_of_genes(genomes: Sequence[Genome], both_strands: bool) -> Form:
    shared = shared_families(genomes)
    keys, turns = [], []
    for genome in genomes:
        numbers = ((_as_numbers(record, shared), record.circular) for record in genome.records)
        key, turned = turn_records((strands[: 1 + both_strands], circular) for strands, circular in numbers)
        keys.append(key)
        turns.append([turn for turn, _ in turned])
    return form_of(keys, turns)


def _as_numbers(record: Record, shared: set[str]) -> Strands:
    """Both strands as hashes of the genes. Names of private genes and of protein families vary, so are left out."""
    proteins = [each.translation for each in record.details] if len(record.details) == len(record) else None
    weight = not record.is_gene_order  # A gene order breaks ties alike, with and without positions.
    forward = np.array(
        [
            zlib.crc32(f"{gene.family in shared and (protein or gene.family)!a}{weight * bases_of(gene)}".encode()) & ~1
            | (gene.strand < 0)
            for gene, protein in zip(record.genes, proteins or [""] * len(record), strict=True)
        ],
        ">u4",
    )
    return forward, (forward[::-1] ^ 1).astype(">u4")
