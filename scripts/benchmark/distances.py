"""The least DCJ-indel distance, against the values of distances/expected.tsv, and what it costs by default."""

import csv
import itertools
import random
import time
from collections import defaultdict
from collections.abc import Iterator

import mcsp
from inputs import data
from mcsp.distances.least import least_distance
from mcsp.options import Options
from mcsp.runtime.clock import Clock
from mcsp.runtime.compiled import STAGES, need
from mcsp.verify.distance import verify_distance
from quality import Rows

_SMALL = ("formula/", "toy/", "plasmids/", "unequal/spyo")


def _expected() -> Iterator[tuple[dict[str, str], list[mcsp.Genome]]]:
    folder = data() / "distances"
    with (folder / "expected.tsv").open() as file:
        for row in csv.DictReader(file, delimiter="\t"):
            if row["measure"] in ("least", "at_most"):
                yield row, mcsp.read(folder / row["files"], pick=row["genomes"].split(","))


def distances_by_default() -> Rows:
    """Pairs whose least DCJ-indel distance is known: how many get it, and a proof, without --exact-distance."""
    results = defaultdict(list)
    for row, genomes in _expected():
        if row["measure"] == "least":
            result = mcsp.solve(*genomes, unrelated="match", restarts=1)
            kind = next((name for name in _SMALL if row["files"].startswith(name)), row["files"].split("/")[0] + "/")
            results[kind].append((int(row["value"]), result.dcj_indel, result.dcj_indel_bound))
    yield "files", "pairs", "equal", "proven"
    for kind, found in results.items():
        equal = sum(known == distance for known, distance, _ in found)
        yield kind, len(found), equal, sum(distance == bound for _, distance, bound in found)


def exact_distances() -> Rows:
    """The larger pairs, with --exact-distance and 10 s each. Known: the least, or after ≤ the best found before."""
    yield "pair", "known", "distance", "bound", "seconds"
    for row, genomes in _expected():
        if not row["files"].startswith(_SMALL):
            result = mcsp.solve(*genomes, unrelated="match", exact_distance=True, time_limit=10)
            known = row["value"] if row["measure"] == "least" else f"≤ {row['value']}"
            yield row["files"], known, result.dcj_indel, result.dcj_indel_bound, f"{result.seconds:.1f}"


def _circle(genes: list[int]) -> mcsp.Genome:
    symbols = tuple(mcsp.Gene(str(abs(gene)), 1 if gene > 0 else -1) for gene in genes)
    return mcsp.Genome("circle", (mcsp.Record("circle", symbols, circular=True),))


def _rearranged(size: int, families: int, run: int) -> list[mcsp.Genome]:
    """Random genes in tandem arrays of `run` copies; and the same after an inversion and a loss per 50 genes."""
    chance = random.Random(1)
    genes = [gene for _ in range(size // run) for gene in [chance.randint(1, families)] * run]
    other = genes.copy()
    for _ in range(size // 50):
        start = chance.randrange(len(other))
        stop = start + chance.randint(1, 1000)
        other[start:stop] = [-gene for gene in reversed(other[start:stop])]
        del other[chance.randrange(len(other))]
    return [_circle(genes), _circle(other)]


def distance_costs() -> Rows:
    """CPU time of the default search for the distance, from an empty matching, and of checking it."""
    need(*STAGES)
    strains = mcsp.read(data() / "real" / "gene_orders" / "streptococcus_pyogenes.grimm")
    inputs = {"S. pyogenes": [list(pair) for pair in itertools.combinations(strains, 2)]}
    for size in (10_000, 100_000):
        inputs[f"{size:,} genes in {size // 2:,} families"] = [_rearranged(size, size // 2, 1)]
        inputs[f"{size:,} genes in 20 families"] = [_rearranged(size, 20, 1)]
        inputs[f"{size:,} genes in tandem arrays of 2,000"] = [_rearranged(size, 20, 2000)]
    yield "input", "pairs", "proven", "search, ms a pair", "check, ms a pair"
    options, clock = Options(), Clock()
    for name, pairs in inputs.items():
        searching = checking = 0.0
        proven = 0
        for a, b in pairs:
            started = time.process_time()
            least = least_distance(a, b, (), options, clock)
            found = time.process_time()
            verify_distance(a, b, least.matching, least.dcj_indel)
            searching += found - started
            checking += time.process_time() - found
            proven += least.dcj_indel == least.bound
        yield name, len(pairs), proven, *(f"{1000 * seconds / len(pairs):,.2f}" for seconds in (searching, checking))


SUITES = (distances_by_default, exact_distances, distance_costs)
