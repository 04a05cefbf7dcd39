"""A collection's groups, and what its screen loses and costs."""

import csv
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import psutil

from families import families_of_ten, mixed_families, write_plasmids
from inputs import data
from jobs import run_workflow
from pictures import seconds_to_open
from quality import Rows

_AS_PLASMIDS = ["--unit", "segments", "--topology", "circular"]


def _matrix(given: Path, out: Path, *options: str) -> tuple[float, float, str]:
    """Seconds, the peak gigabytes of all its processes together, and what it logged."""
    started, peak = time.perf_counter(), 0
    command = [sys.executable, "-m", "mcsp", "matrix", given, *_AS_PLASMIDS, *options, "-o", out]
    with psutil.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE, text=True) as process:
        while process.poll() is None:
            try:
                peak = max(peak, sum(each.memory_info().rss for each in [process, *process.children()]))
            except psutil.NoSuchProcess:
                continue
            time.sleep(0.05)
        log = process.stderr.read()
    if process.returncode:
        raise RuntimeError(log)
    return time.perf_counter() - started, peak / 1e9, log


def _rows(path: Path) -> list[dict[str, str]]:
    with path.open(newline="") as file:
        return list(csv.DictReader(file, delimiter="\t"))


def _links(out: Path) -> set[tuple[str, str]]:
    return {(row["a"], row["b"]) for row in _rows(out / "pairs.tsv") if float(row["containment"]) >= 0.5}


def _as_planted(out: Path) -> str:
    rows = _rows(out / "groups.tsv")
    right = sum(row["group"] == row["genome"].partition("_")[0] + "_0" for row in rows)
    return f"{right:,} of {len(rows):,}"


def screen_losses() -> Rows:
    """The links that all pairs give at the default containment, and what the screen makes of them."""
    yield "collection", "pairs", "links", "lost", "pairs solved per link", "the same groups"
    with tempfile.TemporaryDirectory() as scratch:
        plasmids = data() / "distances/plasmids"
        collections = {"kpc_62": plasmids / "kpc_62.fna.gz", "27 distant plasmids": plasmids / "fasta"}
        for seed, divergence in enumerate((0.02, 0.1, 0.1, 0.15)):
            name = f"50 families, up to {divergence:.0%} diverged, seed {seed}"
            collections[name] = write_plasmids(Path(scratch, str(seed)), mixed_families(50, divergence, seed))
        for name, given in collections.items():
            out = Path(scratch, name)
            _matrix(given, out, "--threads", "2")
            pairs, links, groups = len(_rows(out / "pairs.tsv")), _links(out), _rows(out / "groups.tsv")
            _matrix(given, out, "--screen")
            per_link = f"{len(_rows(out / 'pairs.tsv')) / len(links):.2f}"
            yield name, pairs, len(links), len(links - _links(out)), per_link, groups == _rows(out / "groups.tsv")


def screened_sizes() -> Rows:
    """`mcsp matrix --screen` on two threads, for plasmids of about 30 kb in families of ten; and then with ten more."""
    yield "genomes", "pairs solved", "seconds", "GB", "in the planted group", "ten more: pairs, seconds"
    for count in (2000, 20_000):
        with tempfile.TemporaryDirectory() as scratch:
            given, out = write_plasmids(Path(scratch, "in"), families_of_ten(count, 30_000)), Path(scratch, "out")
            seconds, gigabytes, _ = _matrix(given, out, "--screen", "--threads", "2")
            row = count, len(_rows(out / "pairs.tsv")), f"{seconds:.0f}", f"{gigabytes:.1f}", _as_planted(out)
            more = ((f"new{name}", dna) for name, dna in families_of_ten(10, 30_000, seed=1))
            seconds, _, log = _matrix(write_plasmids(given, more), out, "--screen", "--threads", "2")
            yield *row, f"{log.split()[3]}, {seconds:.0f}"


def screened_workflow() -> Rows:
    """The workflow on one core, for 60,000 plasmids of about 3 kb in a folder. Memory is in MB."""
    yield "rule", "used", "requested", "CPU seconds"
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        write_plasmids(folder / "in", families_of_ten(60_000, 3000))
        config = {"collection": "in", "unit": "segments", "topology": "circular", "screen": True}
        seconds, costs = run_workflow(folder, config)
        for rule in dict.fromkeys(cost.rule for cost in costs):
            own = [cost for cost in costs if cost.rule == rule]
            used, cpu = max(cost.megabytes for cost in own), sum(cost.cpu_seconds for cost in own)
            yield rule, f"{used:.0f}", own[0].requested_mb, f"{cpu:.0f}"
        yield f"all; in the planted group: {_as_planted(folder / 'results/matrix')}", "", "", f"{seconds:.0f}"
        page = folder / "results/report.html"
        yield f"the page, {page.stat().st_size / 1e6:.0f} MB, opens in", "", "", f"{seconds_to_open(page):.1f}"


SUITES = [screen_losses, screened_sizes, screened_workflow]
