"""What several test modules use."""

import csv
import importlib.util
import os
import tarfile
import time
from pathlib import Path

import pytest

from mcsp import Genome, Record
from mcsp.options import Options
from mcsp.problem.instance import encode, standardise, with_names_and_topology
from mcsp.problem.orders import Orders

ROOT = Path(__file__).parent.parent
EXAMPLES = ROOT / "resources" / "examples"
FIXTURES = ROOT / "tests" / "fixtures"
DATA = Path(os.environ.get("MCSP_DATA", ROOT.parent / "shared" / "data"))

needs_data = pytest.mark.skipif(not DATA.is_dir(), reason="set MCSP_DATA to a folder with paper/ and real/")
needs_cplex = pytest.mark.skipif(not importlib.util.find_spec("cplex"), reason="the extra 'cplex' is not installed")
SOLVERS = ["highs", "gurobi", pytest.param("cplex", marks=needs_cplex)]


def linear(*texts):
    return [Genome(f"g{i}", (Record(f"r{i}", text),)) for i, text in enumerate(texts)]


def build_instance(genomes, options):
    """The instance of genomes whose symbols match as they stand."""
    return encode(Orders(standardise(with_names_and_topology(genomes, options), options)), options)


def strings_of(genomes, **options):
    return build_instance(genomes, Options(**options)).strings


def unpack_study(release, folder):
    """What that release stored, with its inputs."""
    with tarfile.open(FIXTURES / release / "study.tar.gz") as study:
        study.extractall(folder, filter="data")


def wait_until(condition):
    give_up = time.monotonic() + 60
    while not condition():
        assert time.monotonic() < give_up
        time.sleep(0.02)


def read_rows(path):
    with Path(path).open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file, delimiter="\t" if str(path).endswith(".tsv") else ","))


def genbank(features, sequence="ACGT" * 50, name="rec", topology="circular"):
    """A GenBank record. A feature is (kind, location, qualifier, …)."""
    lines = [f"LOCUS       {name:<16} {len(sequence):>11} bp    DNA     {topology:<8} SYN 01-JAN-2020"]
    lines += ["FEATURES             Location/Qualifiers"]
    for kind, location, *qualifiers in features:
        lines += [f"     {kind:<16}{location}", *(" " * 21 + "/" + qualifier for qualifier in qualifiers)]
    lines += ["ORIGIN", *(f"{i + 1:>9} {sequence[i : i + 60].lower()}" for i in range(0, len(sequence), 60)), "//"]
    return "\n".join(lines) + "\n"


# For a test under the fixture `_either_matching` that is to run only once.
default_matching = pytest.mark.parametrize("_either_matching", ["by size"], indirect=True)
