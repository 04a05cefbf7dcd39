"""Solves pairs of a collection, in this process or in several, and writes each to the journal."""

import contextlib
import math
import multiprocessing
import os
import signal
import threading
from collections.abc import Iterator, Mapping, Sequence
from concurrent.futures import FIRST_COMPLETED, BrokenExecutor, Future, ProcessPoolExecutor, as_completed, wait
from dataclasses import replace
from multiprocessing.connection import Connection
from pathlib import Path
from typing import Protocol

import numpy as np

from mcsp.collection.entries import format_entry
from mcsp.collection.journal import Journal
from mcsp.collection.members import STAND_INS, renamed
from mcsp.errors import InputError, McspError, SettingError, UnrelatedError
from mcsp.options import Options
from mcsp.problem.content import total_bases
from mcsp.problem.genome import Genome
from mcsp.results.remarks import USE_SEGMENTS
from mcsp.results.result import Result
from mcsp.runtime.clock import Clock
from mcsp.runtime.files import naming
from mcsp.solving import checked_instance, prepare, solve_instance
from mcsp.units.unit import Unit

_SYMBOLS_PER_TASK = 20_000  # Small pairs go to a worker in bunches, which spares most of the messaging.
_TASKS_PER_WORKER = 4


def compare_genomes(first: Genome, second: Genome, options: Options) -> Result:
    """Solve one pair. A fault of the pair becomes its status; one of the settings is raised, as all would meet it."""
    try:
        return solve_instance(checked_instance([first, second], options), options, Clock(), with_subtypes=False)
    except SettingError:
        raise
    except UnrelatedError as error:  # Its own message lists counts, which would make millions of distinct texts.
        hints = [note for note in error.notes if note == USE_SEGMENTS]
        return Result.refused(UnrelatedError("The genomes differ in content. Use --unrelated match.", *hints), options)
    except InputError as error:
        return Result.refused(error, options)


class Comparer(Protocol):
    options: Options
    unit: Unit
    with_distance: bool  # whether it needs the kernels of the DCJ-indel distance

    def compare(self, pairs: Sequence[tuple[str, str]], genomes: Mapping[str, Genome]) -> int:
        """Solve and store these pairs of keys, and return their number."""


class Worker:
    """Compares genomes, and appends to a file of the journal under `label`."""

    def __init__(self, options: Options, journal: Journal, label: str) -> None:
        self._journal, self._label = journal, label
        self.options = replace(options, threads=1)
        self.unit, self.with_distance = journal.unit, journal.unit.has_orders
        journal.create()
        self._file: Path | None = None  # named by the process that writes it

    def compare(self, pairs: Sequence[tuple[str, str]], genomes: Mapping[str, Genome]) -> int:
        self._file = self._file or self._journal.new_file(self._label)
        with naming(self._file), self._file.open("ab") as file:
            for first, second in pairs:
                a, b = map(renamed, (genomes[first], genomes[second]), STAND_INS)
                result = compare_genomes(a, b, self.options)
                numbers = [getattr(result, name) for name in self._journal.layout.numbers]
                file.write(format_entry(first, second, result.status, result.notes, numbers).encode())
                file.flush()
        return len(pairs)


def compare_pairs(
    worker: Comparer, pairs: np.ndarray, keys: Sequence[str], genomes: Mapping[str, Genome], processes: int
) -> Iterator[int]:
    """Solve the pairs, which are places in `keys`, yielding the number that each step has finished."""
    prepare(worker.options, worker.with_distance)
    if processes == 1 or len(pairs) == 1:
        for i, j in pairs:
            yield worker.compare([(keys[i], keys[j])], genomes)
        return
    most_tasks = _TASKS_PER_WORKER * processes
    lengths = (len(genome) or total_bases(genome) for genome in genomes.values())  # An outline has only its bases.
    longest = math.ceil(worker.unit.most_symbols(max(lengths), worker.options))
    per_task = min(1 + _SYMBOLS_PER_TASK // (2 * longest), math.ceil(len(pairs) / most_tasks))
    context = multiprocessing.get_context("spawn")  # Forking is unsafe once a progress thread runs.
    heard, to_parent = context.Pipe(duplex=False)
    threading.Thread(target=_say_if_workers_compile, args=[heard], daemon=True).start()
    pool = ProcessPoolExecutor(processes, context, _become_worker, (worker, to_parent))
    try:
        # Only a few tasks wait at a time: millions of them would fill the memory.
        tasks: set[Future[int]] = set()
        for start in range(0, len(pairs), per_task):
            if len(tasks) >= most_tasks:
                finished, tasks = wait(tasks, return_when=FIRST_COMPLETED)
                yield from (task.result() for task in finished)
            # A task brings its genomes, so that no worker holds them all.
            some = [(keys[i], keys[j]) for i, j in pairs[start : start + per_task].tolist()]
            tasks.add(pool.submit(_compare_in_worker, some, {key: genomes[key] for pair in some for key in pair}))
        yield from (task.result() for task in as_completed(tasks))
    except BrokenExecutor:
        raise McspError("A worker was killed, perhaps for lack of memory. Run again to resume.") from None
    finally:
        for child in multiprocessing.active_children():
            child.terminate()
        pool.shutdown(cancel_futures=True)
        to_parent.close()


def _say_if_workers_compile(heard: Connection) -> None:
    from mcsp.runtime.compilers import announce

    with heard, contextlib.suppress(EOFError):
        while True:
            heard.recv()
            announce()


_this_worker: list[Comparer] = []


def _become_worker(worker: Comparer, to_parent: Connection) -> None:
    from mcsp.runtime import compilers

    def end_with_parent() -> None:
        if parent := multiprocessing.parent_process():
            parent.join()
            os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=end_with_parent, daemon=True).start()
    compilers.listeners.append(lambda: to_parent.send(None))  # A worker's own log is shown nowhere.
    _this_worker.append(worker)


def _compare_in_worker(pairs: Sequence[tuple[str, str]], genomes: Mapping[str, Genome]) -> int:
    return _this_worker[0].compare(pairs, genomes)
