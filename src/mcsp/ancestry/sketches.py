"""A few hashed words that stand for a stretch of DNA or of genes, so that a pair need not store the stretch."""

import zlib
from collections.abc import Collection, Iterable, Sequence

import numpy as np

from mcsp.formats.gene_names import UNNAMED
from mcsp.problem.genome import Record, bases_of

_WORD, _AMINO_ACIDS, _SIZE = 15, 6, 32  # bases, or amino acids, in a word; and the words in a sketch
_ALIKE = 1 / 8  # the share of a sketch that another must have, as DNA of about 88% identity does


def hashes_of_dna(dna: str) -> np.ndarray:
    """The distinct hashes of its words, in order. A word and its reverse complement have the same."""
    codes = (np.frombuffer(dna.upper().encode(), np.uint8) >> 1 & 3).astype(np.uint32)  # A, C, T, G
    forward, backward = np.zeros((2, count := max(len(codes) - _WORD + 1, 0)), np.uint32)
    for i in range(_WORD):
        forward |= codes[i : i + count] << 2 * (_WORD - 1 - i)
        backward |= (codes[i : i + count] ^ 2) << 2 * i
    mixed = (np.minimum(forward, backward) + 1) * np.uint32(0x9E3779B1)
    return np.unique((mixed ^ mixed >> 15) * np.uint32(0x85EBCA6B))


def sketch_dna(dna: str) -> list[int]:
    return list(hashes_of_dna(dna)[:_SIZE].tolist())


def sketch_genes(record: Record, indices: Iterable[int]) -> list[int]:
    """Its words are those of the proteins where they were read; else the genes' families, or else their lengths."""
    words: list[str] = []
    for i in (each % len(record) for each in indices):
        gene, protein = record.genes[i], record.details[i].translation if len(record.details) == len(record) else ""
        name = str(bases_of(gene)) if gene.family.startswith(UNNAMED) else gene.family
        words += [protein[j : j + _AMINO_ACIDS] for j in range(len(protein) - _AMINO_ACIDS + 1)] or [name]
    return sorted({zlib.crc32(word.encode()) for word in words})[:_SIZE]


def are_alike(one: Collection[int], other: Sequence[int]) -> bool:
    return sum(each in one for each in other) >= max(1, _ALIKE * min(len(one), len(other)))
