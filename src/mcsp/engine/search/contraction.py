"""Shortens long matches for the search, by replacing the core of each with one fresh symbol.

A match of length L has L²/2 edges. Every fresh symbol has equally many copies in each genome, so a partition
of the shorter strings is a partition of the real ones with the same size. The converse fails, so no bound
may be computed from the shorter strings.
"""

from collections import defaultdict
from typing import NamedTuple

import numpy as np

from mcsp.engine.greedy import greedy
from mcsp.problem.strings import Pieces, Strings, advance, select, spanned, spell, with_singles
from mcsp.runtime.arrays import Ints
from mcsp.words.index import count_edges
from mcsp.words.readings import Readings, sort_readings

_KMER = 32
_FEW_EDGES = 200_000
_EDGES_PER_SYMBOL = 16  # Random DNA stays under this up to any length that we can read.
# For matches outside unitigs: the shortest length to contract, and how many symbols at each end stay uncontracted.
_FALLBACKS = ((256, 12), (48, 12), (24, 4))

Core = tuple[int, int]  # start and length


class Contraction(NamedTuple):
    strings: Strings
    readings: Readings
    start: Ints  # per position, where it starts in the real strings
    width: Ints  # and how many real symbols it stands for


def uncontracted(strings: Strings, readings: Readings) -> Contraction:
    count = len(strings.codes)
    return Contraction(strings, readings, np.arange(count, dtype=np.int32), np.ones(count, np.int32))


def contract(strings: Strings, readings: Readings) -> Contraction:
    """Contract long matches, as far as needed to come within `edge_allowance`."""
    current = uncontracted(strings, readings)
    if count_edges(strings, readings) > _FEW_EDGES and readings.longest.max() > _KMER:
        current = _replace(current, _unitig_cores(strings, readings))
    for shortest, margin in _FALLBACKS:
        if count_edges(current.strings, current.readings) > edge_allowance(current.strings):
            blocks = greedy(current.strings, current.readings, shortest)
            starts = advance(current.strings, blocks.starts, margin).tolist()
            lengths = (blocks.lengths - 2 * margin).tolist()
            cores = [[(start, length) for start in row] for row, length in zip(starts, lengths, strict=True)]
            current = _replace(current, cores)
    return current


def edge_allowance(strings: Strings) -> int:
    return _FEW_EDGES + _EDGES_PER_SYMBOL * len(strings.codes)


def expand(contraction: Contraction, pieces: Pieces) -> Pieces:
    """Map a partition of the contracted strings back to the real strings."""
    starts, lengths = with_singles(contraction.strings, pieces)
    if len(lengths):
        widths = contraction.width[spanned(contraction.strings, starts[:, 0], lengths)]
        lengths = np.add.reduceat(widths, np.cumsum(lengths) - lengths).astype(np.int32)
    return Pieces(contraction.start[starts], lengths)


def _occurrences(strings: Strings, readings: Readings, length: int) -> np.ndarray:
    """Per position, how often the word of this length there occurs; 0 if it is not in every genome."""
    group = np.cumsum(readings.agree < length, dtype=np.int32)
    common = readings.longest[readings.order] >= length
    counts = np.zeros(len(group), np.int32)
    counts[readings.order[common]] = np.bincount(group[common])[group[common]]
    return counts[: len(strings.codes)]


def _unitig_cores(strings: Strings, readings: Readings) -> list[list[Core]]:
    """The copies of each unitig's core. They will share one symbol, so the search still chooses how they pair."""
    kmers, longer = _occurrences(strings, readings, _KMER), _occurrences(strings, readings, _KMER + 1)
    following = advance(strings, np.arange(len(kmers), dtype=np.int32), 1)
    glued = (longer > 0) & (longer == kmers) & (longer == kmers[following])
    continued = np.zeros_like(glued)
    continued[following] = glued
    starts, ends = np.flatnonzero(glued & ~continued), np.flatnonzero(~glued)
    # A unitig that reaches the end of a circle wraps round to the first unitig end in its record.
    record = strings.record[starts]
    first, last = strings.record_start[record], strings.record_start[record + 1]
    end = np.append(ends, len(kmers))[np.searchsorted(ends, starts)]
    end = np.where(end < last, end, ends[np.searchsorted(ends, first)] + last - first) if len(starts) else end
    copies: dict[bytes, list[Core]] = defaultdict(list)
    for start, length in zip(advance(strings, starts, _KMER // 2).tolist(), (end - starts).tolist(), strict=True):
        if length >= _KMER // 4:
            copies[spell(strings, start, length)[0]].append((start, length))
    return [cores for cores in copies.values() if _is_balanced(strings, cores)]


def _is_balanced(strings: Strings, cores: list[Core]) -> bool:
    genomes = strings.record_genome[strings.record[[start for start, _ in cores]]]
    counts = np.bincount(genomes, minlength=strings.genomes)
    return bool((counts == counts[0]).all())


def _replace(current: Contraction, families: list[list[Core]]) -> Contraction:
    """Replace each family of disjoint, equal cores by a fresh symbol, with a complement if both strands are read."""
    if not families:
        return current
    strings = current.strings
    fresh = len(strings.complement) + np.arange(2 * len(families), dtype=np.int32).reshape(-1, 2)
    codes = strings.codes.copy()
    complements = fresh[:, ::-1].copy() if strings.both_strands else fresh
    for family, cores in enumerate(families):
        for start, length in cores:
            strand = spell(strings, start, length)[1]
            codes[start] = fresh[family, int(strand < 0)]
            if strand == 0:
                complements[family] = fresh[family]
    starts, lengths = np.array([core for cores in families for core in cores], np.int32).T
    positions = spanned(strings, starts, lengths)
    width = current.width.copy()
    width[starts] = np.add.reduceat(current.width[positions], np.cumsum(lengths) - lengths)
    keep = np.ones(len(codes), np.bool_)
    keep[positions] = False
    keep[starts] = True
    complement = np.concatenate([strings.complement, complements.ravel()])
    shorter = select(strings._replace(codes=codes, complement=complement), keep)
    return Contraction(shorter, sort_readings(shorter), current.start[keep], width[keep])
