"""What the pictures and the pages cost."""

import random
import resource
import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

from playwright.sync_api import sync_playwright

import mcsp
from inputs import data
from mcsp.collection.outputs import COLUMNS
from mcsp.problem.generate import random_pair
from mcsp.report.picture import draw_scene
from mcsp.report.picture.staging import stage
from mcsp.report.result_page import format_result_page
from quality import Rows

_WRITE_PAGE = """
import re, sys
from pathlib import Path
from mcsp.report.page import write_report
write_report(Path(sys.argv[1]), matrix=Path(sys.argv[2]))
print(re.search(r"VmHWM:\\s*(\\d+)", Path("/proc/self/status").read_text())[1])
"""


def _results() -> Iterator[tuple[str, mcsp.Result]]:
    for name, files in (
        ("two plastids, segments", ["genbank/plastid_tobacco.gbk", "genbank/plastid_artemisia.gb.gz"]),
        ("two *Bartonella*, segments", ["fasta/B_henselae.fna.gz", "fasta/B_quintana.fna.gz"]),
    ):
        genomes = mcsp.read(*(data() / "real" / file for file in files), unit="segments")
        yield name, mcsp.solve(*genomes, unit="segments", topology="circular")
    yield "700,000 random letters", mcsp.solve(*random_pair(700_000, 4, 0), method="greedy")
    genes, chance = [mcsp.Gene(str(i), 1, f"g{i}") for i in range(10_000)], random.Random(0)
    contigs = [mcsp.Record(f"contig_{i}", tuple(genes[4 * i : 4 * i + 4])) for i in chance.sample(range(2500), 2500)]
    yield "10,000 genes in 2,500 contigs", mcsp.solve(genes, mcsp.Genome("draft", tuple(contigs)), method="greedy")
    orders = [genes[i % 30 : 200] + genes[: i % 30] for i in range(300)]
    yield "300 genomes of 200 genes", mcsp.solve(*orders, method="greedy")


def seconds_to_open(file: Path) -> float:
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
        page = browser.new_page(viewport={"width": 1280, "height": 800}, offline=True)
        started = time.perf_counter()
        page.goto(file.as_uri())
        page.wait_for_function("!document.querySelector('#figure') || document.querySelector('#figure > svg')")
        page.screenshot()
        return time.perf_counter() - started


def result_pages() -> Rows:
    """CPU time to make a result's blocks.svg and report.html, and wall time until Chromium has painted the page."""
    yield "input", "blocks", "CPU ms", "page, MB", "opens in, s"
    with tempfile.TemporaryDirectory() as folder:
        page = Path(folder, "report.html")
        for name, result in _results():
            _ = result.measures  # They are computed on first use, which is no part of drawing.
            started = time.process_time()
            draw_scene(scene := stage(result))
            text = format_result_page(result, scene)
            milliseconds = 1000 * (time.process_time() - started)
            page.write_text(text, encoding="utf-8")
            yield (
                name,
                f"{result.size:,}",
                f"{milliseconds:.0f}",
                f"{len(text) / 1e6:.2f}",
                f"{seconds_to_open(page):.1f}",
            )


def _write_pairs(path: Path, genomes: int) -> None:
    """Made-up pairs of 30 clusters. One in ten has a warning."""
    chance = random.Random(0)
    clusters = chance.choices(range(30), k=genomes)
    path.with_name("notes.tsv").write_text("code\tpairs\ta\tb\ttext\n")
    with path.open("w") as file:
        print(*COLUMNS, sep="\t", file=file)
        for a in range(genomes):
            for b in range(a + 1, genomes):
                distance = abs(clusters[a] - clusters[b]) / 32 + chance.random() / 20
                events = int(90 * distance) + 1
                message = "" if b % 10 else f"'genome_{b}' has 40 records. Each contig's end counts as a break."
                counts = f"{events}\t{events}\t120\t12\t11\t{distance:.6f}\t{message}\t{events}\t{events}"
                file.write(f"genome_{a}\tgenome_{b}\toptimal\t{counts}\t{1 - distance:.6f}\t11\t4\t0\n")


def collection_page() -> Rows:
    """The page of a made-up pairs.tsv of 3,000 genomes, written by a new process."""
    yield "pairs.tsv, MB", "CPU s", "peak, MB", "page, MB", "opens in, s"
    with tempfile.TemporaryDirectory() as folder:
        pairs, page = Path(folder, "pairs.tsv"), Path(folder, "report.html")
        _write_pairs(pairs, 3000)
        before = sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])
        kilobytes = int(subprocess.check_output([sys.executable, "-c", _WRITE_PAGE, page, pairs]))
        seconds = sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2]) - before
        sizes = f"{pairs.stat().st_size / 1e6:.0f}", f"{page.stat().st_size / 1e6:.1f}"
        yield sizes[0], f"{seconds:.1f}", f"{kilobytes * 1.024e-3:.0f}", sizes[1], f"{seconds_to_open(page):.1f}"


SUITES = (result_pages, collection_page)
