"""The memory, time and licence seats that a job asks for. Memory and time double on each retry.

An input that does not exist yet, as in a dry run, counts as small. The benchmark suite `job_memory` compares each
request for memory with what the job uses.
"""

import math
from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import zip_longest
from pathlib import Path
from typing import Any, NamedTuple

from mcsp.ilp.solvers import needs_licence
from mcsp.options import Options, needs_solver
from mcsp.pipeline.jobs.stored import read_header
from mcsp.units import unit_of

_PYTHON_MB = 500  # without numba
_BASE_MB = 1000  # Python, numba and a process that compiles
_BASE_MINUTES = 10
_MB_PER_LETTER = 3e-6
_MB_PER_SYMBOL = 9e-4
_MB_PER_NONZERO = 3e-4
_INDEXED_BASES = 60_000_000  # the most bases whose indexes a batch caches
_MB_PER_PAIR = 2e-4  # of a collection
_MB_PER_MEMBER = 5e-3
_MB_PER_LEAF, _MB_PER_ANNOTATED_GENE = 2, 3e-3  # of a history
_BYTES_PER_SCREENED_PAIR = 8
_COMPRESSED = (".gz", ".bgz", ".bz2", ".xz", ".zst")


class _Sizes(NamedTuple):
    """The sizes of stored genomes, from the smallest to the largest."""

    symbols: list[int]
    megabytes: list[float]  # once loaded
    has_genes: bool

    def largest_two(self) -> "_Sizes":
        return self._replace(symbols=self.symbols[-2:], megabytes=self.megabytes[-2:])


def _sizes(path: Any) -> _Sizes:
    header = read_header(path)
    has_genes = header.get("has_genes", False)
    per_byte = 20e-6 if has_genes else _MB_PER_LETTER  # A gene is several Python objects.
    sizes = zip_longest(header.get("bytes", []), header.get("dna", []), fillvalue=0)
    megabytes = sorted(per_byte * (size - dna) + _MB_PER_LETTER * dna for size, dna in sizes)
    return _Sizes(sorted(header.get("lengths", [])), megabytes, has_genes)


def _pairs(input: Any, sizes: _Sizes) -> int:
    if screened := input.get("screened"):
        return int(1e6 * sum(_text_megabytes(screened)) / _BYTES_PER_SCREENED_PAIR)
    return math.comb(len(sizes.symbols), 2)


def _scaled(amount: float, attempt: int) -> int:
    return math.ceil(amount * 2 ** (attempt - 1))


def _text_megabytes(paths: Iterable[Any]) -> list[float]:
    files = [Path(path) for path in paths if Path(path).is_file()]
    return [file.stat().st_size / 1e6 * (4 if file.suffix in _COMPRESSED else 1) for file in files]


def seats(options: Options) -> int:
    """1 if the job takes a seat of a solver's licence."""
    return int(needs_solver(options.method) and needs_licence(options.solver))


def short_runtime(wildcards: Any, attempt: int) -> int:
    return _scaled(3 * _BASE_MINUTES, attempt)


def base_memory(wildcards: Any, attempt: int) -> int:
    return _scaled(_BASE_MB, attempt)


def memory_to_parse(wildcards: Any, input: Any, attempt: int) -> int:
    """A gene order takes a hundred times its text. Large inputs are sequences or annotations, which take far less."""
    text = sum(_text_megabytes(input))
    return _scaled(_PYTHON_MB + max(min(100 * text, 8000), 5 * text), attempt)


def memory_to_check(wildcards: Any, input: Any, attempt: int) -> int:
    sizes = _sizes(input.genomes)
    return _scaled(_PYTHON_MB + 2 * sum(sizes.megabytes) + 5e-5 * sum(sizes.symbols), attempt)


def memory_to_summarise(wildcards: Any, input: Any, attempt: int) -> int:
    return _scaled(_BASE_MB + 0.02 * len(input), attempt)


def memory_to_report(wildcards: Any, input: Any, attempt: int) -> int:
    """The page holds a picture for each row of the summary, and a heat map of the collection."""
    summary, matrix = _text_megabytes([input.summary]), _text_megabytes(input.get("matrix", []))
    return _scaled(_BASE_MB + 1000 * sum(summary) + 2 * sum(matrix), attempt)


def memory_for_table(wildcards: Any, input: Any, attempt: int) -> int:
    sizes = _sizes(input.genomes)
    return _scaled(_BASE_MB + _MB_PER_PAIR * _pairs(input, sizes) + _MB_PER_MEMBER * len(sizes.symbols), attempt)


def memory_to_screen(wildcards: Any, input: Any, attempt: int) -> int:
    """The sampled k-mers and their index take less memory than all the genomes, which are read one at a time."""
    sizes = _sizes(input.genomes)
    return _scaled(_BASE_MB + sum(sizes.megabytes) + 10 * sum(sizes.largest_two().megabytes), attempt)


def runtime_to_screen(wildcards: Any, input: Any, attempt: int) -> int:
    return _scaled(3 * _BASE_MINUTES + sum(_sizes(input.genomes).megabytes) / 100, attempt)


def _homology_costs(options: Options, sizes: _Sizes) -> tuple[float, float]:
    megabytes, seconds = unit_of(options.unit).costs(sizes.symbols)
    return megabytes + (2 * sum(sizes.megabytes) if megabytes and sizes.has_genes else 0), seconds


def memory_for_homologues(options: Options, input: Any, attempt: int) -> int:
    return _scaled(_BASE_MB + _homology_costs(options, _sizes(input.genomes))[0], attempt)


def runtime_for_homologues(options: Options, input: Any, attempt: int) -> int:
    return _scaled(_BASE_MINUTES + _homology_costs(options, _sizes(input.genomes))[1] / 60, attempt)


def memory_to_write(options: Options, input: Any, attempt: int) -> int:
    sizes = _sizes(input.genomes)
    symbols = sum(sizes.symbols)
    nonzeros = symbols**2 / 3 if options.method == "cb" else 100 * symbols
    return _scaled(_BASE_MB + sum(sizes.megabytes) + _MB_PER_NONZERO * min(nonzeros, options.max_nonzeros), attempt)


def memory_for_solver(options: Options, input: Any, attempt: int) -> int:
    """A solver needs some hundred times the compressed model, and its tree grows with time."""
    model, tree = 100 * sum(_text_megabytes([input.model])), min(options.time_limit / 2, 8000)
    return _scaled(_BASE_MB + sum(_sizes(input.genomes).megabytes) + model + tree, attempt)


def _engine_memory(options: Options, symbols: float) -> float:
    return _BASE_MB + _MB_PER_SYMBOL * min(symbols, options.max_edges / 10) + 2e-4 * symbols


def memory_for_engine(options: Options, input: Any, attempt: int) -> int:
    sizes = _sizes(input.genomes)
    return _scaled(_engine_memory(options, sum(sizes.symbols)) + 2 * sum(sizes.megabytes), attempt)


def memory_for_batch(options: Options, input: Any, attempt: int) -> int:
    sizes, unit = _sizes(input.genomes), unit_of(options.unit)
    pair = sizes.largest_two()
    memory = _engine_memory(options, unit.most_symbols(sum(pair.symbols), options)) + 2 * sum(pair.megabytes)
    memory += _homology_costs(options, pair)[0]
    if unit.in_bases:
        memory += unit.costs([min(sum(sizes.symbols), _INDEXED_BASES)])[0]
    pairs = _pairs(input, sizes)
    return _scaled(memory + sum(sizes.megabytes[-2 * pairs - 1 :]) + _MB_PER_PAIR * pairs, attempt)


def _seconds_per_pair(options: Options, symbols: float) -> float:
    return 1.2 * (options.time_limit + options.lp_time_limit) + symbols * (2e-5 + 3e-4 * (options.restarts or 0))


def runtime_to_solve(options: Options, input: Any, attempt: int) -> int:
    return _scaled(_BASE_MINUTES + _seconds_per_pair(options, sum(_sizes(input.genomes).symbols)) / 60, attempt)


def _seconds_in_a_batch(options: Options, pair: _Sizes) -> float:
    """Small genomes seldom use their limit, and a batch that is killed resumes, so this need not be the worst case."""
    symbols = unit_of(options.unit).most_symbols(sum(pair.symbols), options)
    return _seconds_per_pair(options, symbols) * min(symbols / 5000, 1) + _homology_costs(options, pair)[1]


def runtime_for_batch(options: Options, batches: int, input: Any, attempt: int) -> int:
    sizes = _sizes(input.genomes)
    seconds = _seconds_in_a_batch(options, sizes.largest_two())
    return _scaled(_BASE_MINUTES + math.ceil(_pairs(input, sizes) / batches) * seconds / 60, attempt)


def memory_to_outline(files: Sequence[str], options: Options, attempt: int) -> int:
    """A history holds one file at a time, unless a table of families, or GFF3 beside FASTA, needs them all."""
    are_held = options.families or len({".gff" in file.lower() for file in files}) > 1
    held = files if are_held else sorted(files, key=lambda file: _text_megabytes([file]))[-1:]
    return memory_to_parse(None, held, attempt) + _scaled(_PYTHON_MB + 0.2 * len(files), attempt)


def runtime_to_outline(files: Sequence[str], attempt: int) -> int:
    return _scaled(3 * _BASE_MINUTES + sum(_text_megabytes(files)) / 300, attempt)


def _history_sizes(input: Any) -> tuple[_Sizes, int]:
    """The sizes of a history's two longest genomes, beside all that are stored whole; and the number of genomes."""
    header, stored = read_header(input.genomes), _sizes(input.genomes)
    longest = header.get("longest", 0)
    each = longest * (_MB_PER_ANNOTATED_GENE if stored.has_genes else _MB_PER_LETTER)
    return _Sizes([longest] * 2, [each, each + sum(stored.megabytes)], stored.has_genes), len(stored.symbols)


def memory_to_compare(options: Options, input: Any, attempt: int) -> int:
    sizes, _ = _history_sizes(input)
    options = options if sizes.has_genes else replace(options, unit="segments")
    unit = unit_of(options.unit)
    memory = _engine_memory(options, unit.most_symbols(sum(sizes.symbols), options)) + 2 * sum(sizes.megabytes)
    cached = unit.costs([_INDEXED_BASES])[0] if unit.in_bases else 0
    return _scaled(memory + _homology_costs(options, sizes)[0] + cached, attempt)


def runtime_to_compare(options: Options, batches: int, input: Any, attempt: int) -> int:
    sizes, count = _history_sizes(input)
    options = options if sizes.has_genes else replace(options, unit="segments")
    return _scaled(_BASE_MINUTES + math.ceil(count / batches) * _seconds_in_a_batch(options, sizes) / 60, attempt)


def memory_for_history(options: Options, input: Any, attempt: int) -> int:
    """This job also compares any pair that the folder has lost."""
    return memory_to_compare(options, input, attempt) + _scaled(_MB_PER_LEAF * _history_sizes(input)[1], attempt)


def runtime_for_history(wildcards: Any, input: Any, attempt: int) -> int:
    return _scaled(3 * _BASE_MINUTES + _history_sizes(input)[1] / 50, attempt)
