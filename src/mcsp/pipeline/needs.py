"""The memory, time and licence seats that a job asks for. Memory and time double on each retry.

An input that does not exist yet, as in a dry run, counts as small.
"""

import math
from pathlib import Path
from typing import Any

from mcsp.options import Options, needs_solver
from mcsp.pipeline.stored import stored_lengths

_BASE_MB = 1000  # Python, numba and a first compilation
_BASE_MINUTES = 10
_MB_PER_SYMBOL = 9e-4
_MB_PER_NONZERO = 3e-4


def _scaled(amount: float, attempt: int) -> int:
    return math.ceil(amount * 2 ** (attempt - 1))


def _megabytes(paths: Any) -> float:
    return sum(Path(path).stat().st_size for path in paths if Path(path).is_file()) / 1e6


def seats(options: Options) -> int:
    return int(needs_solver(options.method) and options.solver != "highs")


def short_runtime(wildcards: Any, attempt: int) -> int:
    return _scaled(3 * _BASE_MINUTES, attempt)


def memory_to_gather(wildcards: Any, attempt: int) -> int:
    return _scaled(_BASE_MB, attempt)


def memory_to_parse(wildcards: Any, input: Any, attempt: int) -> int:
    return _scaled(_BASE_MB / 2 + min(100 * _megabytes(input), 8000), attempt)


def memory_to_write(options: Options, input: Any, attempt: int) -> int:
    symbols = sum(stored_lengths(input.genomes))
    nonzeros = symbols**2 / 3 if options.method == "cb" else 100 * symbols
    return _scaled(_BASE_MB + _MB_PER_NONZERO * min(nonzeros, options.max_nonzeros), attempt)


def memory_for_solver(options: Options, input: Any, attempt: int) -> int:
    # A solver needs some hundred times the compressed model, and its tree grows with time.
    return _scaled(_BASE_MB + 400 * _megabytes([input.model]) + min(options.time_limit / 2, 8000), attempt)


def _engine_memory(options: Options, symbols: int) -> float:
    return _BASE_MB + _MB_PER_SYMBOL * min(symbols, options.max_edges / 10) + 2e-4 * symbols


def memory_for_engine(options: Options, input: Any, attempt: int) -> int:
    return _scaled(_engine_memory(options, sum(stored_lengths(input.genomes))), attempt)


def memory_for_batch(options: Options, input: Any, attempt: int) -> int:
    lengths = sorted(stored_lengths(input.genomes))
    return _scaled(_engine_memory(options, sum(lengths[-2:])) + 2e-4 * sum(lengths) + len(lengths) ** 2 / 4000, attempt)


def _seconds_per_pair(options: Options, symbols: int) -> float:
    return 1.2 * (options.time_limit + options.lp_time_limit) + symbols * (2e-5 + 3e-4 * (options.restarts or 0))


def runtime_to_solve(options: Options, input: Any, attempt: int) -> int:
    return _scaled(_BASE_MINUTES + _seconds_per_pair(options, sum(stored_lengths(input.genomes))) / 60, attempt)


def runtime_for_batch(options: Options, batches: int, input: Any, attempt: int) -> int:
    """Small genomes seldom use their limit, and a batch that is killed resumes, so this need not be the worst case."""
    lengths = sorted(stored_lengths(input.genomes))
    symbols = sum(lengths[-2:])
    seconds = _seconds_per_pair(options, symbols) * min(symbols / 5000, 1)
    return _scaled(_BASE_MINUTES + math.ceil(math.comb(len(lengths), 2) / batches) * seconds / 60, attempt)
