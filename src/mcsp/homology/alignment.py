"""Smith-Waterman scores of proteins, by pyopal. Where it has no wheel, Biopython gives the same ones more slowly."""

import functools
from collections.abc import Sequence
from typing import Any

try:
    import pyopal
except ImportError:
    pyopal = None  # type: ignore[assignment]

_MATRIX, _GAP_OPEN, _GAP_EXTEND = "BLOSUM62", 11, 1


@functools.cache
def _by_opal() -> Any:
    return pyopal.Aligner(_MATRIX, gap_open=_GAP_OPEN, gap_extend=_GAP_EXTEND)


@functools.cache
def _by_biopython() -> Any:
    from Bio.Align import PairwiseAligner, substitution_matrices

    matrix = substitution_matrices.load(_MATRIX)
    return PairwiseAligner(
        mode="local", substitution_matrix=matrix, open_gap_score=-_GAP_OPEN, extend_gap_score=-_GAP_EXTEND
    )


def local_scores(query: str, targets: Sequence[str]) -> list[int]:
    if pyopal is None:
        return [round(_by_biopython().score(query, target)) for target in targets]
    hits = _by_opal().align(query, pyopal.Database(targets, _by_opal().alphabet))
    return [hit.score for hit in sorted(hits, key=lambda hit: hit.target_index)]
