"""Finds the pairs of a collection that may reach `min_containment`, with one index and without listing all pairs.

Whether a pair passes depends on its two genomes alone, so adding others changes nothing.
"""

from collections import Counter
from collections.abc import Iterable, Sequence

import numpy as np

from mcsp.collection.members import Member
from mcsp.collection.table import in_z_order
from mcsp.homology.samples import Samples
from mcsp.problem.genome import Genome
from mcsp.problem.strings import ranges
from mcsp.units.unit import Unit

_MARGIN = 0.7  # of the least containment; diverged stretches show only in part
_COMMON = 64  # genomes that have a word


class _Index:
    """Every word with every genome that has it, as sorted numbers: the word in the high half, the genome in the low."""

    def __init__(self, samples: Sequence[Samples]) -> None:
        entries, size = np.empty(sum(len(each.words) for each in samples), np.uint64), 0
        for genome, each in enumerate(samples):
            words = np.unique(each.words)
            entries[size : size + len(words)] = _joined(words, genome)
            size += len(words)
        self._entries = entries[:size]
        self._entries.sort()
        # A table of where the words with each prefix start spares the binary search, and its misses of the cache.
        bits = min(max(size.bit_length() - 2, 1), 26)
        prefixes = np.arange(2**bits, dtype=np.uint64) << np.uint64(64 - bits)
        self._starts, self._shift = np.append(np.searchsorted(self._entries, prefixes), size), 32 - bits

    def counts(self, words: np.ndarray) -> np.ndarray:
        """For each word, an upper bound on the genomes that have it."""
        prefixes = words >> self._shift
        return self._starts[prefixes + 1] - self._starts[prefixes]

    def owners(self, words: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Each genome that has one of the words, and the number of that word."""
        counts = self.counts(words)
        found = self._entries[ranges(self._starts[words >> self._shift], counts)]
        numbers = np.repeat(np.arange(len(words)), counts)
        is_equal = found >> np.uint64(32) == words[numbers]
        return found[is_equal].astype(np.uint32), numbers[is_equal]

    def has(self, words: np.ndarray, genomes: np.ndarray) -> np.ndarray:
        """Per genome and word, whether the genome has the word."""
        wanted = _joined(words, genomes[:, None])
        return self._entries.take(np.searchsorted(self._entries, wanted), mode="clip") == wanted


def _joined(high: np.ndarray, low: np.ndarray | int) -> np.ndarray:
    return high.astype(np.uint64) << np.uint64(32) | np.asarray(low, np.uint64)


def screen(members: Sequence[Member], genomes: Iterable[Genome], unit: Unit, min_containment: float) -> np.ndarray:
    """The pairs to solve, as places among the members' sorted keys. Relatives follow each other."""
    by_key = {member.key: unit.sample(genome) for member, genome in zip(members, genomes, strict=True)}
    keys, copies = sorted(by_key), Counter(member.key for member in members)
    samples = [by_key[key] for key in keys]
    index, lengths = _Index(samples), np.array([each.length for each in samples])
    found = []
    for i, each in enumerate(samples):
        others = _containing(each, index, lengths, _MARGIN * min_containment * each.length)
        others = np.append(others[others != i], [i] * (copies[keys[i]] > 1)).astype(np.int32)
        found.append(np.stack([np.minimum(others, i), np.maximum(others, i)], axis=1))
    return _relatives_together(np.unique(np.concatenate(found), axis=0), len(keys))


def _containing(own: Samples, index: _Index, lengths: np.ndarray, needed: float) -> np.ndarray:
    """The genomes that are no shorter than this one, and seem to share `needed` of it.

    A mobile element may be in thousands. So the commonest words, as many as could not make up enough by themselves, are
    looked up only in the genomes that the others have led to.
    """
    counts, most = index.counts(own.words), _COMMON
    while (common := counts > most).any() and _covered(own, own.places[common])[1].sum() >= needed:
        most *= 2
    genomes, numbers = index.owners(own.words[~common])
    hits = np.sort(_joined(genomes, own.places[~common][numbers])[lengths[genomes] >= own.length])
    genomes, covered, count = _covered(own, hits)
    could_be = 2 * own.bridge * count + _covered(own, own.places[common])[1].sum()
    unsure = genomes[(covered < needed) & (could_be >= needed) & common.any()]
    if not len(unsure):
        return genomes[covered >= needed]
    rows, numbers = np.nonzero(index.has(own.words[common], unsure))
    more = _joined(unsure[rows], own.places[common][numbers])
    genomes, covered, _ = _covered(own, np.sort(np.append(hits, more)))
    return genomes[covered >= needed]


def _covered(own: Samples, hits: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """From sorted hits, each a genome and a place in one number: the genomes, their coverage, and their hit counts."""
    hits = hits.astype(np.int64)
    gaps = np.diff(hits, prepend=-(2**32))
    firsts = np.flatnonzero(np.diff(hits >> 32, prepend=-1))
    covered = np.add.reduceat(np.where(gaps <= own.bridge, gaps, own.extent), firsts)
    return hits[firsts] >> 32, covered, np.diff(firsts, append=len(hits))


def _relatives_together(pairs: np.ndarray, count: int) -> np.ndarray:
    """Order the pairs so that a batch needs few genomes, and meets each while its index is still cached."""
    from scipy.sparse.csgraph import reverse_cuthill_mckee

    from mcsp.collection.graph import graph_of

    ranks = np.argsort(reverse_cuthill_mckee(graph_of(pairs, count), symmetric_mode=True))
    return pairs[in_z_order(np.sort(ranks[pairs], axis=1), count)]
