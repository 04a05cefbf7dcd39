"""The three integer programs, as sparse matrices over binary variables."""

from operator import attrgetter

import numpy as np
from scipy import sparse

from mcsp.errors import NotApplicableError, TooLargeError
from mcsp.ilp import names
from mcsp.ilp.model import Model
from mcsp.options import Options
from mcsp.problem.strings import Strings, count_compactly, count_shared, offsets, ranges, spanned
from mcsp.words.index import WordIndex, edge_lengths, edge_starts, index_words
from mcsp.words.readings import sort_readings

_parts = attrgetter("data", "indices", "indptr")


def build_model(strings: Strings, options: Options) -> Model:
    """The formulation named by `options.method`. Its size is counted, and may be refused, before it is built."""
    formulation = options.method
    counts = count_compactly(strings)[0]
    _require_applicable(formulation, counts)
    if formulation == "cb":
        _require_room(2 * int(counts[0] @ counts[1]), options)
    shortest = 2 if formulation == "reduced" else 1
    if shortest == 1:
        _require_room(int(counts.sum()), options)
    readings = sort_readings(strings)
    # A position starts one word of each length up to its longest, and a word has a nonzero for each symbol.
    longest = readings.longest[: len(strings.codes)].astype(np.float64)
    longest = longest[longest >= shortest]
    _require_room(int((longest * (longest + 1) / 2 - (shortest - 1)).sum()), options)
    index = index_words(strings, readings, shortest)
    if formulation == "cb":
        return _common_blocks(strings, index, options)
    return _common_substrings(strings, index, options)


def _require_applicable(formulation: str, counts: np.ndarray) -> None:
    if formulation != "reduced" and (counts != counts[0]).any():
        raise NotApplicableError(
            f"The {formulation} model needs related genomes, with equally many copies of every letter or gene. "
            "For these, use the method reduced or auto."
        )
    if formulation == "cb" and len(counts) > 2:
        raise NotApplicableError("The cb model compares two genomes. For more, use the method cs, reduced or auto.")


def _require_room(nonzeros: int, options: Options) -> None:
    if nonzeros > options.max_nonzeros:
        raise TooLargeError(
            f"The {options.method} model would have at least {nonzeros:,} nonzeros; the limit is "
            f"{options.max_nonzeros:,}. Use the method auto, or raise --max-nonzeros (max_nonzeros in a config)."
        )


def _cover(strings: Strings, starts: np.ndarray, lengths: np.ndarray) -> sparse.csc_array:
    """A row per position and a column per stretch, with 1 where the stretch covers the position."""
    rows = spanned(strings, starts, lengths)
    shape = (len(strings.codes), len(starts))
    return sparse.csc_array((np.ones(len(rows), np.int8), rows, offsets(lengths)), shape=shape)


def _common_blocks(strings: Strings, index: WordIndex, options: Options) -> Model:
    """`cb`: a variable for each pair of copies of a word, one in each genome."""
    starts, lengths = edge_starts(index), edge_lengths(index)
    in_second = strings.record_genome[strings.record[starts]] == 1
    first, second = np.flatnonzero(~in_second), np.flatnonzero(in_second)
    second = second[np.argsort(index.word[second], kind="stable")]
    copies = np.bincount(index.word[second], minlength=len(index.word_length))
    partners = copies[index.word[first]]
    _require_room(2 * int(partners @ lengths[first]), options)
    a = np.repeat(first, partners)
    b = second[ranges(offsets(copies)[index.word[first]], partners)]
    once = np.ones(len(strings.codes))
    return Model(
        name="cb",
        cost=np.ones(len(a)),
        offset=0,
        matrix=_parts(_cover(strings, starts[a], lengths[a]) + _cover(strings, starts[b], lengths[b])),
        lower=once,
        upper=once,
        column_names=names.block_names(strings, starts[a], starts[b], lengths[a]),
        row_names=names.position_names(strings, np.arange(len(strings.codes))),
    )


def _common_substrings(strings: Strings, index: WordIndex, options: Options) -> Model:
    """`cs`: a variable for each copy of a word. If the index has no words of one symbol, the model is `reduced`."""
    starts, lengths = edge_starts(index), edge_lengths(index)
    genome = strings.record_genome[strings.record[starts]]
    others, words = strings.genomes - 1, len(index.word_length)
    # A word has a row for each genome but the first: its count in the first, minus its count there.
    entries = np.where(genome == 0, others, 1)
    _require_room(int(lengths.sum() + entries.sum()), options)
    rows = ranges(index.word * others + np.maximum(genome - 1, 0), entries)
    signs = np.repeat(np.where(genome == 0, 1, -1).astype(np.int8), entries)
    balance = sparse.csc_array((signs, rows, offsets(entries)), shape=(words * others, len(starts)))
    cover = _cover(strings, starts, lengths)
    # Rows that no word covers are left out: they say nothing, yet count against a free licence.
    covered = np.bincount(cover.indices, minlength=len(strings.codes)) > 0
    positions, row_of = np.flatnonzero(covered), np.cumsum(covered) - 1
    cover = sparse.csc_array((cover.data, row_of[cover.indices], cover.indptr), shape=(len(positions), len(starts)))
    once, equal = np.ones(len(positions)), np.zeros(words * others)
    cost: np.ndarray
    if index.shortest == 1:
        cost, offset, least_cover = np.ones(len(starts)), 0, once
    else:  # Every symbol starts as a block of its own, and a word saves all but one of its symbols.
        cost, offset, least_cover = 1.0 - lengths, count_shared(strings), np.full(len(positions), -np.inf)
    return Model(
        name=options.method,
        cost=np.where(genome == 0, cost, 0.0),
        offset=offset,
        matrix=_parts(sparse.vstack([cover, balance], format="csc")),
        lower=np.concatenate([least_cover, equal]),
        upper=np.concatenate([once, equal]),
        column_names=names.edge_names(strings, starts, lengths),
        row_names=names.position_names(strings, positions) + names.word_names(words, strings.genomes),
    )
