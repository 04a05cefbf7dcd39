"""Which proteins of two genomes are each other's close relatives.

Shared 5-mers of amino acids propose candidates, and a local alignment scores them. The result depends only on the
two sets of sequences, not on their order.
"""

import functools
from collections import defaultdict
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from mcsp.homology.alignment import local_scores
from mcsp.runtime.arrays import Doubles, Floats, Longs

_GROUPS = ("AST", "C", "DN", "EQ", "FY", "G", "H", "IV", "KR", "LM", "P", "W")  # of amino acids that often swap
_WORD = 5
_CANDIDATES = 8
_LEAST_SHARE_OF_BEST_CANDIDATE = 0.2
_COMMONEST_WORD = 100_000  # A k-mer that more pairs of proteins share is ignored.
_CELLS_PER_SLICE = 1 << 21
_LONGEST = 10_000  # amino acids; the rest of a protein is not aligned
_LEAST_SCORE = 60
_LEAST_SHARE_OF_SELF_SCORE = 0.2
_LEAST_SHARE_OF_BEST_SCORE = 0.8

_RARE_AS_X = str.maketrans("JOU", "XXX")
_HIT = np.dtype([("row", np.int64), ("column", np.int64), ("score", np.float32)])
_MOST_KNOWN_SCORES = 200_000
_known_scores: dict[tuple[str, str], int] = {}  # The genomes of a collection have many proteins in common.


class _Proteome(NamedTuple):
    sequences: list[str]
    words: sparse.csr_array  # a row of unit length for each protein, with equal entries for its k-mers
    by_word: sparse.csr_array  # the transpose, with a row for each k-mer
    self_scores: Doubles


def similar_pairs(first: tuple[str, ...], second: tuple[str, ...]) -> list[tuple[int, int]]:
    """The index pairs of close relatives. Each tuple of proteins must be sorted, and hold only capital letters."""
    if second < first:
        return [(i, j) for j, i in similar_pairs(second, first)]
    one, other = _index(first), _index(second)
    left, right = _candidates(one, other)
    least = np.maximum(
        _LEAST_SCORE, _LEAST_SHARE_OF_SELF_SCORE * np.maximum(one.self_scores[left], other.self_scores[right])
    )
    within_reach = np.minimum(one.self_scores[left], other.self_scores[right]) >= least
    left, right, least = left[within_reach], right[within_reach], least[within_reach]
    scores = _align(one, other, left, right)
    best_left, best_right = np.zeros(len(first)), np.zeros(len(second))
    np.maximum.at(best_left, left, scores)
    np.maximum.at(best_right, right, scores)
    near_best = scores >= _LEAST_SHARE_OF_BEST_SCORE * np.maximum(best_left[left], best_right[right])
    linked = near_best & (scores >= least)
    return list(zip(left[linked].tolist(), right[linked].tolist(), strict=True))


@functools.cache
def _letter_tables() -> tuple[NDArray[np.int8], NDArray[np.int8]]:
    """Per byte, the group of that amino acid or −1, and its score with itself."""
    group_of, self_score_of = np.full(256, -1, np.int8), np.zeros(256, np.int8)
    for group, members in enumerate(_GROUPS):
        for letter in members:
            group_of[ord(letter)] = group
            self_score_of[ord(letter)] = local_scores(letter, [letter])[0]
    return group_of, self_score_of


@functools.lru_cache(maxsize=8)  # A collection compares each genome with many others.
def _index(proteins: tuple[str, ...]) -> _Proteome:
    sequences = [protein[:_LONGEST].translate(_RARE_AS_X) for protein in proteins]
    # A space ends each protein, and like X it is in no group, so that no k-mer spans two proteins.
    letters = np.frombuffer("".join(f"{sequence} " for sequence in sequences).encode(), np.uint8)
    owner = np.repeat(np.arange(len(sequences), dtype=np.int32), [len(sequence) + 1 for sequence in sequences])
    group_of, self_score_of = _letter_tables()
    groups = np.append(group_of[letters], np.full(_WORD, -1, np.int8))
    word, is_whole = np.zeros(len(letters), np.int32), np.ones(len(letters), np.bool_)
    for offset in range(_WORD):
        shifted = groups[offset : offset + len(letters)]
        word = word * len(_GROUPS) + shifted
        is_whole &= shifted >= 0
    ones = np.ones(np.count_nonzero(is_whole), np.float32)
    words = sparse.csr_array((ones, (owner[is_whole], word[is_whole])), shape=(len(sequences), len(_GROUPS) ** _WORD))
    distinct = np.diff(words.indptr)
    words.data[:] = 1 / np.sqrt(np.repeat(distinct, distinct))
    self_scores = np.bincount(owner, self_score_of[letters], len(sequences)).astype(np.float64)
    return _Proteome(sequences, words, words.T.tocsr(), self_scores)


def _candidates(one: _Proteome, other: _Proteome) -> tuple[Longs, Longs]:
    """The pairs in which one protein is among those that share the most k-mers with the other.

    Rare k-mers and short proteins count more. The table of all pairs is too large to hold, so it is made in slices.
    """
    by_protein = _weighted_by_rarity(one, other)
    height, width = len(one.sequences), len(other.sequences)
    rows_per_slice = 1 + _CELLS_PER_SLICE // width
    of_rows = []
    of_columns = np.zeros(0, _HIT)
    column_floor = np.zeros(width, np.float32)  # what a later slice must beat
    for start in range(0, height, rows_per_slice):
        shared = (by_protein[start : start + rows_per_slice] @ other.by_word).toarray()
        row_floor = _LEAST_SHARE_OF_BEST_CANDIDATE * shared.max(axis=1, keepdims=True)
        of_rows.append(_best(_hits(shared, row_floor, start), "row"))
        column_floor = np.maximum(column_floor, _LEAST_SHARE_OF_BEST_CANDIDATE * shared.max(axis=0))
        of_columns = _best(np.concatenate([of_columns, _hits(shared, column_floor, start)]), "column")
        is_last = _rank(of_columns["column"]) == _CANDIDATES - 1
        np.maximum.at(column_floor, of_columns["column"][is_last], of_columns["score"][is_last])
    of_columns = of_columns[of_columns["score"] >= column_floor[of_columns["column"]]]
    hits = np.unique(np.concatenate([*of_rows, of_columns]))
    return hits["row"], hits["column"]


def _weighted_by_rarity(one: _Proteome, other: _Proteome) -> sparse.csr_array:
    """The k-mers of `one`, each weighted down by the number of pairs of proteins that share it."""
    weighted = one.words.copy()
    sharing = np.ones(weighted.nnz, np.float32)
    for first_protein in (one.by_word.indptr, other.by_word.indptr):
        sharing *= first_protein[weighted.indices + 1] - first_protein[weighted.indices]
    weighted.data *= np.where(sharing <= _COMMONEST_WORD, 1 / np.sqrt(sharing + 1), 0)
    weighted.eliminate_zeros()
    return weighted


def _hits(shared: Floats, floor: NDArray[np.float32], first_row: int) -> NDArray[np.void]:
    cells = np.flatnonzero(shared > floor)
    hits = np.zeros(len(cells), _HIT)
    hits["row"], hits["column"] = first_row + cells // shared.shape[1], cells % shared.shape[1]
    hits["score"] = shared.ravel()[cells]
    return hits


def _best(hits: NDArray[np.void], axis: str) -> NDArray[np.void]:
    """The best few hits of each row, or of each column."""
    # One sort by a single key is several times faster than one by two. Scores are at most 1.
    hits = hits[np.argsort(2.0 * hits[axis] - hits["score"], kind="stable")]
    return hits[_rank(hits[axis]) < _CANDIDATES]


def _rank(keys: Longs) -> Longs:
    """For each of these sorted keys, how many equal ones come before it."""
    return np.arange(len(keys)) - np.searchsorted(keys, keys)


def _align(one: _Proteome, other: _Proteome, left: Longs, right: Longs) -> Doubles:
    """The Smith-Waterman score of each pair. One call aligns a protein with all its candidates side by side."""
    pairs_of = defaultdict(list)
    for pair, query in enumerate(left.tolist()):
        pairs_of[query].append(pair)
    if len(_known_scores) > _MOST_KNOWN_SCORES:
        _known_scores.clear()
    scores = np.zeros(len(left))
    for index, pairs in pairs_of.items():
        query, targets = one.sequences[index], [other.sequences[target] for target in right[pairs]]
        unknown = [target for target in targets if (query, target) not in _known_scores]
        if unknown:
            _known_scores.update(
                zip(((query, target) for target in unknown), local_scores(query, unknown), strict=True)
            )
        scores[pairs] = [_known_scores[query, target] for target in targets]
    return scores
