"""Segments: the right answer on real and planted genomes, and the cost beside aligners."""

import csv
import itertools
import multiprocessing
import random
import resource
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from typing import Any

import mcsp
from contenders import peak_megabytes
from inputs import data
from mcsp.homology.segments import indexes
from mcsp.problem.generate import format_fasta
from planted import plant, random_dna, share_with_origin
from quality import Rows

_PAIRS = (
    ("fasta/MT-human.fa", "fasta/MT-orang.fa"),
    ("genbank/plastid_tobacco.gbk", "biopython/NC_000932.gb"),
    ("fasta/plastid_cycas.fasta", "fasta/plastid_dioon.fasta"),
    ("genbank/plastid_tobacco.gbk", "genbank/plastid_artemisia.gb.gz"),
    ("genbank/mycoplasma_GCF_000023685.1.gbff.gz", "genbank/mycoplasma_GCF_000800785.1.gbff.gz"),
    ("fasta/B_henselae.fna.gz", "fasta/B_quintana.fna.gz"),
)
_ANCESTORS = (
    ("fasta/plasmid_NZ_CP037912.1.fna", 5),
    ("genbank/plastid_tobacco.gbk", 8),
    ("fasta/B_henselae.fna.gz", 40),
    ("genbank/mycoplasma_GCF_000023685.1.gbff.gz", 30),
)
_DIVERGENCES = (0, 0.02, 0.05, 0.1, 0.15)
_SEEDS = 5


def _solve(*genomes: Any) -> mcsp.Result:
    return mcsp.solve(*genomes, unit="segments", topology="circular")


def _timed(work: Callable[[], Any]) -> tuple[Any, float]:
    started = time.perf_counter()
    return work(), time.perf_counter() - started


def _start_up() -> None:
    ancestor = random_dna(80_000, 0)
    _solve(ancestor, plant(ancestor, 5, 0.05, 0).letters)


def _dcj(result: mcsp.Result) -> int | None:
    return result.distances.dcj if result.distances else None


def real_segments() -> Rows:
    """Real pairs, from reading to result, beside minimap2 -t1 -cx asm20; medians of three turns."""
    _start_up()
    yield "pair", "blocks", "DCJ", "DCJ-indel", "containment", "seconds", "minimap2 (s)", "ratio"
    for names in _PAIRS:
        paths = [data() / "real" / name for name in names]
        with tempfile.TemporaryDirectory() as folder:
            plain = [write_fasta(genome, Path(folder, str(g))) for g, genome in enumerate(mcsp.read(*paths))]
            turns = []
            for _ in range(3):
                indexes._recent.clear()
                result, ours = _timed(lambda plain=plain: _solve(*mcsp.read(*plain)))  # type: ignore[misc]
                turns.append((ours, seconds_to_run("minimap2", "-t1", "-cx", "asm20", *plain)))
        ours, theirs = map(statistics.median, zip(*turns, strict=True))
        measures = result.size, _dcj(result), result.dcj_indel, f"{result.containment:.3f}"
        yield (
            " and ".join(path.name for path in paths),
            *measures,
            f"{ours:.3f}",
            f"{theirs:.2f}",
            f"{theirs / ours:.1f}",
        )


def write_fasta(genome: mcsp.Genome, path: Path) -> Path:
    path.write_text(format_fasta({record.name: str(record.symbols) for record in genome.records}))
    return path


def seconds_to_run(*command: Any) -> float:
    return _timed(lambda: subprocess.run(command, check=True, capture_output=True))[1]


def planted_events() -> Rows:
    """Real genomes against descendants with known inversions, indels, copies and mutations; five seeds each."""
    yield "ancestor", "inversions", "divergence", "DCJ distances found", "least share with its origin"
    errors, shares = [], []
    for (name, inversions), divergence in itertools.product(_ANCESTORS, _DIVERGENCES):
        ancestor = str(mcsp.read(data() / "real" / name)[0].records[0].symbols)
        found = []
        for seed in range(_SEEDS):
            descendant = plant(ancestor, inversions, divergence, seed + round(1000 * divergence))
            result = _solve(ancestor, descendant.letters)
            found.append(_dcj(result) or 0)
            shares.append(share_with_origin(result, descendant))
        errors += [abs(dcj - inversions) for dcj in found]
        yield Path(name).name, inversions, divergence, found, f"{min(shares[-_SEEDS:]):.4f}"
    exact = f"{errors.count(0)} of {len(errors)} exact, off by at most {max(errors)}"
    yield "all", "", "", exact, f"{min(shares):.4f}; {sum(share >= 0.99 for share in shares)} runs reach 0.99"


def _solve_files(paths: list[Path], cap: int | None) -> tuple[mcsp.Result, float, float]:
    if cap:
        resource.setrlimit(resource.RLIMIT_AS, (cap, cap))
    _start_up()
    result, seconds = _timed(lambda: _solve(*mcsp.read(*paths)))
    return result, seconds, peak_megabytes()


def _solve_apart(first: str, second: str, cap: int | None = None) -> tuple[mcsp.Result, float, float]:
    """The result, seconds and peak megabytes in a process of its own."""
    with tempfile.TemporaryDirectory() as folder, ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        paths = [Path(folder, name) for name in "ab"]
        for path, letters in zip(paths, (first, second), strict=True):
            path.write_text(format_fasta({path.name: letters}))
        return pool.submit(_solve_files, paths, cap).result()


def long_segments() -> Rows:
    """Random genomes, 5% diverged, with an inversion per 100 kb; from reading to result."""
    yield "bases", "inversions", "DCJ", "seconds", "peak MB"
    for length in (5_000_000, 50_000_000):
        ancestor, inversions = random_dna(length, 1), length // 100_000
        result, seconds, peak = _solve_apart(ancestor, plant(ancestor, inversions, 0.05, 1).letters)
        yield length, inversions, _dcj(result), f"{seconds:.2f}", round(peak)


def tandem_repeats() -> Rows:
    """Repeats against themselves and against a mutated copy, under a cap of 2 GB."""
    yield "input", "against", "blocks", "warns", "seconds", "peak MB"
    arrays = {
        "1,000,000 equal letters": "A" * 10**6,
        "171 letters 5,000 times, 2% noise": plant(random_dna(171, 0) * 5000, 0, 0.02, 0).letters,
        "171 letters 5,000 times, 15% noise": plant(random_dna(171, 0) * 5000, 0, 0.15, 0).letters,
        "2,000 letters 90 times, 2% noise": plant(random_dna(2000, 0) * 90, 0, 0.02, 0).letters,
    }
    for name, letters in arrays.items():
        for label, other in (("itself", letters), ("a copy, 1% diverged", plant(letters, 0, 0.01, 1).letters)):
            result, seconds, peak = _solve_apart(letters, other, cap=2 * 10**9)
            yield name, label, result.size, "skipped" in result.message, f"{seconds:.2f}", round(peak)


def pling() -> Rows:
    """DCJ-indel distances and containments of plasmids, beside pling's."""
    folder = data() / "distances"
    with (folder / "expected.tsv").open() as file:
        rows = [row for row in csv.DictReader(file, delimiter="\t") if row["measure"].startswith("pling")]
    yield "genomes", "measure", "pling", "ours"
    toys = []
    for row in rows:
        paths = [folder / name for name in row["files"].split(",")]
        result = _solve(*mcsp.read(*paths, pick=row["genomes"].split(",") if len(paths) == 1 else ()))
        ours = getattr(result, row["measure"].removeprefix("pling_"))
        if row["files"].startswith("toy"):
            toys.append(ours - int(row["value"]))
        if not row["files"].startswith("toy") or toys[-1]:
            yield row["genomes"], row["measure"], row["value"], round(ours, 3)
    yield "toy pairs", "equal", len(toys), toys.count(0)


def segment_matrix() -> Rows:
    """mcsp matrix on 62 plasmids, beside nucmer --maxmatch on a sample; and pairs with nothing in common."""
    path = data() / "distances" / "plasmids" / "kpc_62.fna.gz"
    _start_up()
    pairs = list(itertools.combinations(mcsp.read(path), 2))
    with tempfile.TemporaryDirectory() as folder:
        options = ("--unit", "segments", "--topology", "circular", "-o", Path(folder, "out"))
        ours = seconds_to_run(sys.executable, "-m", "mcsp", "matrix", path, *options) / len(pairs)
        sample = []
        for pair in random.Random(0).sample(pairs, 40):
            files = [write_fasta(genome, Path(folder, f"{g}.fna")) for g, genome in enumerate(pair)]
            sample.append(seconds_to_run("nucmer", "--maxmatch", "--prefix", Path(folder, "pair"), *files))
    strangers = list(itertools.combinations([random_dna(100_000, seed) for seed in range(40)], 2))
    apart = _timed(lambda: [_solve(*pair) for pair in strangers])[1] / len(strangers)
    theirs = statistics.mean(sample)
    yield "pairs", "ms a pair", "nucmer, ms a pair", "ratio", "unrelated pairs of 100 kb, ms"
    yield len(pairs), f"{ours * 1e3:.1f}", round(theirs * 1e3), f"{theirs / ours:.1f}", f"{apart * 1e3:.2f}"


SUITES = (real_segments, planted_events, long_segments, tandem_repeats, pling, segment_matrix)
