"""Histories of many genomes: published trees, planted ones, and what they cost."""

import json
import sys
import tempfile
from pathlib import Path
from typing import Any

import mcsp
from inputs import data
from pictures import seconds_to_open
from planted import random_dna
from populations import Plan, Population, Score
from quality import Rows
from repeats import costs_of
from segments import write_fasta

_PUBLISHED = {
    "Campanulaceae": ("trees/campanulaceae.grimm", "campanulaceae"),
    "Yersinia": ("trees/yersinia.grimm", "yersinia"),
    "S. pyogenes": ("real/gene_orders/streptococcus_pyogenes.grimm", "pyogenes", "--topology", "circular"),
}
_SOURCES = ("ecoli_K12.gbk", "aureus_COL.fa", "pertussis_F657.fa", "klebsiella_1084.fa", "pylori_G27.fa")


def _history(out: Path, *arguments: Any) -> tuple[dict[str, Any], tuple[float, float, float]]:
    costs = costs_of(sys.executable, "-m", "mcsp", "history", *arguments, "-o", out)
    return json.loads((out / "history.json").read_text()), costs


def _dna(name: str) -> str:
    return str(mcsp.read(data() / "chromosomes" / f"{name}.gz")[0].records[0].symbols)


def write_population(population: Population, folder: Path) -> list[Any]:
    """Write its genomes and its tree, and return the command's arguments for them."""
    (folder / "genomes").mkdir()
    for genome in population.genomes():
        write_fasta(genome, folder / "genomes" / f"{genome.name}.fna")
    (folder / "tree.nwk").write_text(population.newick)
    return [folder / "genomes", "--tree", folder / "tree.nwk"]


def published_trees() -> Rows:
    """The whole command on gene orders with their published trees."""
    yield "genomes", "structures", "rearrangements", "bound", "extra circles", "rows of the commonest site", "seconds"
    for label, (orders, tree, *more) in _PUBLISHED.items():
        with tempfile.TemporaryDirectory() as out:
            found, (seconds, *_) = _history(Path(out), data() / orders, "--tree", data() / f"trees/{tree}.nwk", *more)
        figures = (found[name] for name in ("structures", "rearrangements", "lower_bound", "extra_circles"))
        times = max(change["times"] for change in found["changes"] if change["operations"])
        yield f"{len(found['genomes'])} {label}", *figures, times, f"{seconds:.1f}"


def planted_trees() -> Rows:
    """Histories planted in up to 2 Mb of five bacteria. Two genomes in five are drafts of 50 contigs."""
    shares = "on their branch", "or marked", "marked"
    yield "genomes", "planted", "found", "bound", "furthest off", *shares, *(f"indels {each}" for each in shares)
    for count in (50, 100, 200):
        runs, scores = [], []
        for seed, source in enumerate(_SOURCES, count):
            population = Population(_dna(source)[:2_000_000], Plan(count, 30 + count // 5, 4, 30, 0.4, 50), seed)
            history = mcsp.history(*population.genomes(), tree=population.newick)
            runs.append((population.rearrangements, history.rearrangements, history.lower_bound))
            scores.append([population.score(history.changes, history.reference, each) for each in (False, True)])
        cells = []
        for own in zip(*scores, strict=True):
            score = Score(*map(sum, zip(*own, strict=True)))
            cells += [score.on_branch / score.planted, score.or_marked / score.planted, score.marked / score.rows]
        furthest = max(abs(found / planted - 1) for planted, found, _ in runs)
        yield count, *map(sum, zip(*runs, strict=True)), *(f"{each:.1%}" for each in (furthest, *cells))


def history_costs() -> Rows:
    """The whole command on random genomes of 2 Mb, two in five of them drafts; and on 20 from K-12, beside minimap2."""
    yield "genomes", "rearrangements", "bound", "CPU (s)", "MB", "again (s)", "minimap2 -t1 -cx asm5 (s)", "page"
    cases = [(random_dna(2_000_000, 1), Plan(count, count // 5, 0, count // 20, 0.4)) for count in (100, 1000)]
    for ancestor, plan in [*cases, (_dna(_SOURCES[0]), Plan(20, 15, 2, 15))]:
        population = Population(ancestor, plan, 1)
        with tempfile.TemporaryDirectory() as name:
            arguments, genomes = write_population(population, Path(name)), Path(name, "genomes")
            found, (_, cpu, megabytes) = _history(Path(name, "out"), *arguments)
            again, reference = _history(Path(name, "out"), *arguments)[1][1], genomes / f"{found['reference']}.fna"
            page = Path(name, "out", "report.html")
            opening = f"{page.stat().st_size / 1e6:.2f} MB, opens in {seconds_to_open(page):.1f} s"
            others = set(genomes.iterdir()) - {reference} if plan.genomes == 20 else ()
            aligned = sum(costs_of("minimap2", "-t1", "-cx", "asm5", reference, each)[1] for each in others)
        counts = f"{found['rearrangements']} for {population.rearrangements}", found["lower_bound"]
        yield (
            plan.genomes,
            *counts,
            f"{cpu:.1f}",
            round(megabytes),
            f"{again:.1f}",
            f"{aligned:.1f}" * bool(others),
            opening,
        )


SUITES = (published_trees, planted_trees, history_costs)
