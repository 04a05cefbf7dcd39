"""Costs, each beside what it is to be compared with."""

import itertools
import json
import os
import random
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path

import numba
import numpy as np

import mcsp
from inputs import data, load
from mcsp.engine.driver import Engine
from mcsp.engine.graph import build_graph
from mcsp.engine.search.rounds import Rounds
from mcsp.engine.vectors import larger
from mcsp.options import Options
from mcsp.problem.generate import format_fasta, random_pair
from mcsp.problem.strings import Strings
from mcsp.runtime.clock import Clock
from mcsp.runtime.compiled import STAGES, need
from mcsp.solving import checked_instance
from mcsp.words.index import index_words
from mcsp.words.readings import sort_readings
from quality import Rows


def _seconds(work: Callable[[], object]) -> float:
    started = time.perf_counter()
    work()
    return time.perf_counter() - started


def _random_strings(length: int) -> Strings:
    need(*STAGES)
    return checked_instance(load(f"random:{length}"), Options()).strings


@numba.njit
def _plain_passes(after: np.ndarray, weight: np.ndarray, ahead: np.ndarray, count: int) -> None:
    last = np.uint64(len(after) - 1)
    for _ in range(count):
        best = 0.0
        for step in range(np.uint64(len(after))):
            edge = last - step
            best = larger(weight[edge] + ahead[after[edge]], best)
            ahead[edge] = best


def rounds() -> Rows:
    """A round beside one longest-path pass: over all edges, and as the mean of a run that drops dead ones."""
    yield "length", "edges", "pass (ns/edge)", "full round (ns/edge)", "passes", "mean round (ns/edge)", "passes"
    for length in (10**3, 10**4, 10**5, 10**6):
        strings = _random_strings(length)
        graph = build_graph(strings, index_words(strings, sort_readings(strings)), strings.record_start[:-1])
        edges = len(graph.after)
        gain = ((graph.length[graph.word] - 1) / 2 + np.random.default_rng(0).random(edges) * 0.02).astype("f")
        run, ahead, count = Rounds(graph, gain, 0.72), np.zeros(edges + 1), 1 + 10**6 // edges
        run.run(12, 1.01, 0.0, 0)
        plain = partial(_plain_passes, graph.after, gain, ahead, count)
        plain()
        times = [(_seconds(plain), _seconds(partial(run.run, count + 3, 1.01, 0.0, 0))) for _ in range(7)]
        floor = statistics.median(each[0] for each in times) / count / edges * 1e9
        full = statistics.median(each[1] for each in times) / (count + 3) / edges * 1e9
        del run, graph, plain
        made, seconds = _search(strings, 1, runs=1 + 5000 // length, first=int(length < 10**5))
        mean = seconds / made / edges * 1e9
        yield length, edges, f"{floor:.2f}", f"{full:.1f}", f"{full / floor:.1f}", f"{mean:.1f}", f"{mean / floor:.1f}"


def _search(strings: Strings, threads: int, runs: int, first: int) -> tuple[int, float]:
    """The rounds and seconds that runs number `first` and on take."""
    engine = Engine(strings, Options(threads=threads), Clock())
    engine.search_until(float("inf"), first)
    before = engine.rounds
    seconds = _seconds(partial(engine.search_until, float("inf"), first + runs))
    return engine.rounds - before, seconds


def threads() -> Rows:
    """Rounds a second of the same runs, as the median of eleven turns each. Run 0 is the quick one."""
    yield "length", "runs", "one thread", "two threads", "ratio", "lowest", "highest"
    for length, first, runs in ((10**3, 1, 16), (10**4, 1, 4), (10**5, 1, 1), (10**5, 0, 1)):
        strings = _random_strings(length)
        trials = np.array([[_search(strings, count, runs, first) for count in (1, 2)] for _ in range(11)])
        rates = trials[..., 0] / trials[..., 1]
        ratios = (f"{ratio:.2f}" for ratio in np.quantile(rates[:, 1] / rates[:, 0], (0.5, 0, 1)))
        yield length, f"{first} to {first + runs - 1}", *np.median(rates, axis=0).round().astype(int), *ratios


def tree() -> Rows:
    """Seconds to a proof by auto on one thread and on two, on new random pairs."""
    yield "length", "alphabet", "seed", "size", "one thread", "two threads", "ratio"
    ratios = []
    for (length, alphabet), seed in itertools.product(((220, 4), (550, 12), (850, 20)), range(1, 7)):
        pair = random_pair(length, alphabet, seed)
        one, two = (mcsp.solve(*pair, time_limit=30, threads=count) for count in (1, 2))
        if one.optimal and two.optimal and one.seconds and two.seconds:
            ratios.append(one.seconds / two.seconds)
            yield length, alphabet, seed, one.size, f"{one.seconds:.2f}", f"{two.seconds:.2f}", f"{ratios[-1]:.2f}"
    yield "geometric mean", "", "", "", "", "", f"{statistics.geometric_mean(ratios):.2f}"


def startup() -> Rows:
    """Whole commands, with an empty cache of kernels and again with what they left in it."""
    root = Path(__file__).parents[2]
    examples, segments = root / "resources" / "examples", ("--unit", "segments", "-o", "out")
    commands: dict[str, list] = {
        "the README's first example": ["solve", *sorted(examples.glob("strain_?.fasta")), *segments],
        "two *Bartonella*": ["solve", *sorted((data().resolve() / "real" / "fasta").glob("B_[hq]*.fna.gz")), *segments],
        "the example workflow": ["run", "--cores", "2", "--forceall"],
        "`mcsp compile`": ["compile"],
    }
    yield "command", "first (s)", "later (s)"
    for name, arguments in commands.items():
        with tempfile.TemporaryDirectory() as folder:
            environment = os.environ | {"MCSP_CACHE_DIR": f"{folder}/cache"}
            run = partial(subprocess.run, cwd=folder, env=environment, check=True, capture_output=True)
            run([sys.executable, "-m", "mcsp", "init", "."])
            first, *later = (_seconds(partial(run, [sys.executable, "-m", "mcsp", *arguments])) for _ in range(4))
        yield name, f"{first:.1f}", f"{statistics.median(later):.2f}"


def processors() -> Rows:
    """Seconds on random DNA, by the kind of processor that the kernels are compiled for; medians of five turns."""
    kinds: dict[str, dict[str, str]] = {"this one": {}}
    kinds |= {name: {"NUMBA_CPU_NAME": name, "NUMBA_CPU_FEATURES": ""} for name in ("x86-64-v3", "generic")}
    yield "task", *kinds
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "pair.fasta")

        def seconds(variables: dict[str, str], options: list[str]) -> float:
            command = [sys.executable, "-m", "mcsp", "solve", str(path), "--json", "--time-limit", "120", *options]
            environment = os.environ | variables | {"MCSP_CACHE_DIR": f"{folder}/cache"}
            done = subprocess.run(command, env=environment, check=True, capture_output=True)
            return json.loads(done.stdout)["seconds"]

        for task, length, options in (("search", 10**4, ["--method", "search", "--restarts", "5"]), ("proof", 220, [])):
            path.write_text(format_fasta(dict(zip("ab", random_pair(length, 4, 1), strict=True))))
            turns = [[seconds(variables, options) for variables in kinds.values()] for _ in range(5)]
            yield f"a {task} on {length:,} letters", *(f"{each:.2f}" for each in np.median(turns, axis=0))


def matrix() -> Rows:
    """mcsp matrix on 219 gene orders with two threads, beside HiGHS on reduced for a sample of the pairs."""
    path = data() / "real" / "gene_orders" / "streptococcus_pyogenes.grimm"
    pairs = list(itertools.combinations(mcsp.read(path), 2))
    sample = [
        mcsp.solve(*pair, method="reduced", unrelated="match", time_limit=60)
        for pair in random.Random(0).sample(pairs, 20)
    ]
    theirs = statistics.mean(result.seconds or 0 for result in sample)
    with tempfile.TemporaryDirectory() as folder:
        command = [
            sys.executable,
            "-m",
            "mcsp",
            "matrix",
            str(path),
            "--unrelated",
            "match",
            "--threads",
            "2",
            "-o",
            folder,
        ]
        seconds = _seconds(partial(subprocess.run, command, check=True, capture_output=True))
        optimal = Path(folder, "pairs.tsv").read_text().count("\toptimal\t")
    yield "pairs", "proven", "seconds", "ms a pair", "HiGHS, ms a pair", "ratio"
    yield (
        len(pairs),
        optimal,
        round(seconds),
        f"{seconds / len(pairs) * 1e3:.2f}",
        round(theirs * 1e3),
        round(theirs * len(pairs) / seconds),
    )


SUITES = (rounds, threads, tree, startup, processors, matrix)
