"""What the workflow's jobs cost, in real runs of Snakemake."""

import itertools
import json
import os
import random
import re
import resource
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

import mcsp
from mcsp.collection.entries import format_entry
from mcsp.collection.journal import Journal
from mcsp.collection.members import MAX_GENOMES, content_key
from mcsp.options import Options
from mcsp.pipeline.bundle import EXAMPLES, ROOT
from mcsp.problem.generate import random_pair
from mcsp.runtime.files import write_text
from mcsp.units import unit_of
from planted import random_dna
from populations import Plan, Population
from quality import Rows
from trees import write_population

Config = dict[str, Any]
Study = tuple[str, int, Callable[[int, Path], Config]]

# Python runs this at the start of every process. A job then reports its own peak, plus that of its solver's process.
_SITECUSTOMIZE = """
import os, re, resource, sys

def report_and_exit(status, exit=os._exit):
    if sys.argv[1:2] == ["step"]:
        own, child = (resource.getrusage(who) for who in (resource.RUSAGE_SELF, resource.RUSAGE_CHILDREN))
        with open("/proc/self/status") as file:
            kilobytes = int(re.search(r"VmHWM:\\s*(\\d+)", file.read())[1]) + child.ru_maxrss
        with open("costs", "a") as file:
            print(kilobytes * 1.024e-3, sum(own[:2] + child[:2]), file=file)
    exit(status)

os._exit = report_and_exit  # The command ends this way, and so passes over what is registered with atexit.
"""
_AMINO_ACIDS = "ACDEFGHIKLMNPQRSTVWY"


class Cost(NamedTuple):
    rule: str
    requested_mb: int
    megabytes: float
    cpu_seconds: float


def _cpu_of(command: list[Any], folder: Path, **environment: str) -> tuple[float, str]:
    """The CPU seconds of a command and all that it starts, and what it printed."""
    before = sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])
    done = subprocess.run(
        command, cwd=folder, env=os.environ | environment, capture_output=True, text=True, check=False
    )
    if done.returncode:
        raise RuntimeError(done.stderr[-3000:])
    return sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2]) - before, done.stdout + done.stderr


def run_workflow(folder: Path, config: Config) -> tuple[float, list[Cost]]:
    """The CPU seconds of a whole run, and the cost of each job. Jobs run one at a time, so they report in order."""
    (folder / "config.json").write_text(json.dumps(config))
    (folder / "sitecustomize.py").write_text(_SITECUSTOMIZE)
    (folder / "costs").write_text("")
    command = [sys.executable, "-m", "snakemake", "-s", ROOT / "Snakefile", "-c1", "--configfile", "config.json"]
    search_path = os.pathsep.join(filter(None, [str(folder), os.environ.get("PYTHONPATH")]))
    seconds, log = _cpu_of(command, folder, PYTHONPATH=search_path)
    requests = re.findall(r"(?m)^(?:local)?rule (\w+):\n(?:    .*\n)*?    resources: .*\bmem_mb=(\d+)", log)
    used = [map(float, line.split()) for line in (folder / "costs").read_text().splitlines()]
    return seconds, [Cost(rule, int(asked), *own) for (rule, asked), own in zip(requests, used, strict=True)]


def _fasta(path: Path, texts: Any) -> None:
    path.write_text("".join(f">s{number}\n{text}\n" for number, text in enumerate(texts)))


def _rearranged(symbols: list[Any], pieces: int, chance: random.Random) -> list[Any]:
    cuts = [0, *sorted(chance.sample(range(1, len(symbols)), pieces - 1)), len(symbols)]
    return [symbol for i in chance.sample(range(pieces), pieces) for symbol in symbols[cuts[i] : cuts[i + 1]]]


def _mutated(text: str, alphabet: str, share: float, chance: random.Random) -> list[str]:
    symbols = list(text)
    for place in chance.sample(range(len(text)), int(share * len(text))):
        symbols[place] = chance.choice(alphabet)
    return symbols


def _gene_order_files(folder: Path, genomes: int, genes: int) -> list[str]:
    """A file for each genome, under a path as long as NCBI's."""
    chance, names = random.Random(1), [str(gene % (genes - genes // 20) + 1) for gene in range(genes)]
    paths = [folder / f"ncbi_dataset/data/GCF_{i:09}.1/GCF_{i:09}.1_ASM{i:06}v1_genomic.grimm" for i in range(genomes)]
    for i, path in enumerate(paths):
        write_text(path, f">s{i}\n{' '.join(_rearranged(names, 12, chance))} $\n")
    return [str(path) for path in paths]


def _genbank(path: Path, proteins: list[str]) -> None:
    lines = [f"LOCUS       {path.stem:<16} {1000 * len(proteins):>11} bp    DNA     linear   SYN 01-JAN-2020"]
    lines.append("FEATURES             Location/Qualifiers")
    for i, protein in enumerate(proteins):
        lines.append(f"     CDS             {1000 * i + 1}..{1000 * i + 903}")
        lines += [f'{"":21}/locus_tag="{path.stem}_{i}"', f'{"":21}/translation="{protein}"']
    lines += ["ORIGIN", *(f"{start + 1:>9} {'acgtacgtac ' * 5}" for start in range(0, 1000 * len(proteins), 50)), "//"]
    path.write_text("\n".join(lines) + "\n")


# Each of these writes seeded inputs of a size into a folder, and returns their config.


def _pair(first: object, second: object = None, **settings: Any) -> Config:
    row = {"id": "p", "a": str(first), "b": second and str(second)}
    return {"pairs": [row], "methods": "auto", "time_limit": 30, "lp_time_limit": 0} | settings


def _letters(method: str, size: int, folder: Path) -> Config:
    _fasta(folder / "a", random_pair(size, 4, 1))
    return _pair("a", methods=method)


def _genes(size: int, folder: Path) -> Config:
    return _pair(*_gene_order_files(folder, 2, size))


def _segments(size: int, folder: Path) -> Config:
    chance = random.Random(1)
    dna = "".join(chance.choices("ACGT", k=size))
    _fasta(folder / "a", [dna, "".join(_rearranged(_mutated(dna, "ACGT", 0.05, chance), 50, chance))])
    return _pair("a", unit="segments")


def _proteins(size: int, folder: Path) -> Config:
    chance = random.Random(1)
    proteins = ["".join(chance.choices(_AMINO_ACIDS, k=300)) for _ in range(size)]
    mutants = ["".join(_mutated(protein, _AMINO_ACIDS, 0.2, chance)) for protein in proteins]
    _genbank(folder / "a", proteins)
    _genbank(folder / "b", _rearranged(mutants, 50, chance))
    return _pair("a", "b", unit="proteins")


def _finished_rows(size: int, folder: Path) -> Config:
    """One pair is solved, and its folder is copied for the others."""
    config = _letters("greedy", 1000, folder)
    run_workflow(folder, config)
    solved = folder / "results/pairs/p"
    for i in range(size):
        row = shutil.copytree(solved, solved.with_name(f"p{i}")) / "greedy/run.csv"
        row.write_text(row.read_text().replace("\np,", f"\np{i},"))
        origin = row.with_name("run.origin.json")
        origin.write_text(origin.read_text().replace('"id": "p"', f'"id": "p{i}"'))
    return config | {"pairs": [{"id": f"p{i}", "a": "a"} for i in range(size)]}


def _plasmids(size: int, folder: Path) -> Config:
    chance = random.Random(1)
    dna = "".join(chance.choices("ACGT", k=100_000))
    _fasta(folder / "a", ("".join(_rearranged(_mutated(dna, "ACGT", 0.01, chance), 4, chance)) for _ in range(size)))
    return {"collection": "a", "unit": "segments", "batches": 2}


def _strains(size: int, folder: Path) -> Config:
    genomes, _, tree = write_population(Population(random_dna(2_000_000, 1), Plan(size, size // 2, 0, 10), 1), folder)
    return {"history": str(genomes), "tree": str(tree), "batches": 2}


def _journalled_orders(size: int, folder: Path, new: int = 1) -> Config:
    """The journal gets invented entries for all but the `new` genomes. Solving millions of pairs would take hours."""
    paths = _gene_order_files(folder, size, 100)
    keys = sorted({content_key(genome) for genome in mcsp.read(*paths[new:])})
    journal, chance = Journal(folder / "results/matrix", Options(), unit_of("genes")), random.Random(1)
    journal.create()
    templates = []
    for _ in range(100_000):
        blocks, shared = chance.randrange(1, 50), chance.randrange(50, 100)
        numbers = (blocks, blocks, shared, blocks - 1, blocks // 2, chance.randrange(200) / 198)
        more = (blocks, blocks, shared / 101, blocks // 2, 100 - shared, 0)
        templates.append(format_entry("%s", "%s", "optimal", (), numbers + more))
    with journal.new_file("invented").open("w") as file:
        file.writelines(chance.choice(templates) % pair for pair in itertools.combinations(keys, 2))
    return {"collection": paths}


# What is counted, its usual number, and how to make it.
_STUDIES: list[Study] = [
    ("letters, by auto", 100_000, partial(_letters, "auto")),
    ("letters, by cb", 100, partial(_letters, "cb")),
    ("letters, by cs", 1000, partial(_letters, "cs")),
    ("genes", 5000, _genes),
    ("bases, as segments", 5_000_000, _segments),
    ("proteins", 4000, _proteins),
    ("finished rows of a sheet", 300, _finished_rows),
    ("plasmids in a collection", 6, _plasmids),
    ("gene orders in a collection", MAX_GENOMES // 10, _journalled_orders),
    ("genomes of 2 Mb in a history", 20, _strains),
]


def job_memory(studies: list[Study] = _STUDIES) -> Rows:
    """Each kind of job's peak memory and its request, in MB, at a usual size and at ten times that."""
    yield "input", "rule", "used", "requested", "used at ten times", "requested"
    for counted, size, prepare in studies:
        cells: dict[str, list[int]] = {}
        for scale in (1, 10):
            with tempfile.TemporaryDirectory() as folder:
                _, costs = run_workflow(Path(folder), prepare(scale * size, Path(folder)))
            for rule in dict.fromkeys(cost.rule for cost in costs):
                largest = max((cost for cost in costs if cost.rule == rule), key=lambda cost: cost.megabytes)
                cells.setdefault(rule, []).extend([round(largest.megabytes), largest.requested_mb])
        for rule, numbers in cells.items():
            yield f"{size:,} {counted}", rule, *numbers


def largest_collection() -> Rows:
    """CPU seconds for a collection at the limit, all of whose pairs are in the journal."""
    yield "run", "CPU (s)", "of which"
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        config = _journalled_orders(MAX_GENOMES, folder, new=0)
        for run, more in (
            ("the workflow, reading the journal for the first time", {}),
            ("the workflow again", {}),
            ("the workflow with a higher time limit", {"time_limit": 60}),
        ):
            seconds, costs = run_workflow(folder, config | more)
            yield run, f"{seconds:.1f}", _seconds_by_rule(costs, 1)
        (folder / "direct").mkdir()
        (folder / "results/matrix/journal").rename(folder / "direct/journal")
        command = [sys.executable, "-m", "mcsp", "matrix", *config["collection"], "-o", "direct"]
        for run in ("mcsp matrix", "mcsp matrix again"):
            yield run, f"{_cpu_of(command, folder)[0]:.1f}", ""


def _seconds_by_rule(costs: list[Cost], pairs: int) -> str:
    rules = dict.fromkeys(cost.rule for cost in costs)
    return ", ".join(f"{rule} {sum(c.cpu_seconds for c in costs if c.rule == rule) / pairs:.2f}" for rule in rules)


def tiny_pairs() -> Rows:
    """CPU seconds that each further row of a sheet costs, with one method and a pair of six letters."""
    yield "CPU a pair (s)", "of which"
    totals = {}
    for pairs in (1, 21):
        with tempfile.TemporaryDirectory() as folder:
            rows = [{"id": f"p{i}", "a": str(EXAMPLES / "paper_example.fasta")} for i in range(pairs)]
            totals[pairs], costs = run_workflow(Path(folder), {"pairs": rows, "methods": "auto"})
    per_pair = [cost for cost in costs if cost.rule not in ("summarise", "report")]
    yield f"{(totals[21] - totals[1]) / 20:.2f}", _seconds_by_rule(per_pair, 21)


SUITES = (job_memory, largest_collection, tiny_pairs)
