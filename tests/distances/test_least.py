import itertools
import random
import subprocess
import sys

import pytest

import mcsp
import naive_distances as naive
from helpers import DATA, needs_data, read_rows
from mcsp import Gene, Genome, Record
from mcsp.distances import search
from mcsp.distances.least import least_distance
from mcsp.options import Options
from mcsp.runtime.clock import Clock
from mcsp.verify.distance import verify_distance


class TickingClock(Clock):
    """A hundredth of a second passes whenever it is read."""

    def __init__(self, limit):
        super().__init__()
        self.limit, self.now = limit, 0

    def elapsed(self):
        self.now += 0.01
        return self.now


def checked(a, b, start=(), clock=None, **options):
    found = least_distance(a, b, start, Options(**options), clock or Clock())
    verify_distance(a, b, found.matching, found.dcj_indel)
    assert 0 <= found.bound <= found.dcj_indel
    return found


def hard_pair(genes=240):
    generator = random.Random(1)
    return [naive.genome_from(generator, [i % 30 for i in range(genes)], cuts=0) for _ in "ab"]


def test_tiny_genomes_get_the_distance_of_brute_force_proven():
    for a, b in naive.small_pairs(1, 500) + naive.small_pairs(2, 100, most=12):
        found = checked(a, b)
        assert found.dcj_indel == found.bound == naive.least(a, b), (a.name, b.name)


def test_small_genomes_with_too_many_matchings_for_brute_force_are_proven_too():
    for a, b in naive.small_pairs(3, 150, most=11, matchings=range(1000, 10**9)):
        found = checked(a, b)
        assert found.dcj_indel == found.bound, (a.name, b.name)


def test_the_packing_bound_proves_what_enumeration_proves(monkeypatch):
    pairs = naive.small_pairs(7, 40, most=20, matchings=range(2000, 10**5))
    monkeypatch.setattr("mcsp.distances.search._BRIEF_NODES", 10**6)
    enumerated = [checked(a, b)[:2] for a, b in pairs]
    for name in ("_BRIEF_NODES", "_THOROUGH_NODES", "_BRIEF_STEPS"):
        monkeypatch.setattr(f"mcsp.distances.search.{name}", 0)
    assert [checked(a, b, clock=TickingClock(100), exact_distance=True)[:2] for a, b in pairs] == enumerated


def test_any_start_leads_to_the_same_least_distance():
    generator = random.Random(4)
    for a, b in naive.small_pairs(4, 200):
        matching = generator.choice(list(naive.maximum_matchings(a, b)))
        start = generator.sample(matching, generator.randint(0, len(matching)))
        assert checked(a, b, start).dcj_indel == checked(a, b).dcj_indel


@pytest.mark.parametrize(
    ("a", "b", "distance"),
    [
        ("x y z |", "-z -y -x |", 0),
        ("x y z )", "x -y z )", 1),
        ("x p q y |", "x y |", 1),
        ("x y )", "p q )", 2),
        ("x y |", "p q |", 2),
        ("x y ) x )", "x y )", 1),
        pytest.param("4 -5 5 5 )", "5 4 5 5 |", 2, id="a shared adjacency is not safe"),
        pytest.param(") x y | |", "| x y | )", 0, id="empty records"),
        pytest.param("x y )", "|", 1, id="an empty genome"),
        pytest.param("|", ")", 0, id="two empty genomes"),
    ],
)
def test_distances_that_can_be_counted_by_hand(a, b, distance):
    assert checked(naive.genome(a), naive.genome(b))[:2] == (distance, distance)


def test_the_result_is_never_worse_than_its_start():
    a, b = hard_pair()
    good = checked(a, b)
    clock = Clock()
    clock.interrupted = True
    assert checked(a, b, clock=clock).dcj_indel > good.dcj_indel
    assert checked(a, b, good.matching, clock).dcj_indel <= good.dcj_indel


def test_by_default_only_the_seed_decides():
    a, b = hard_pair()
    clock = TickingClock(100)
    found = checked(a, b, clock=clock, seed=1)
    assert clock.now == 0
    assert found == checked(a, b, seed=1)
    assert found.matching != checked(a, b, seed=2**70).matching


def test_the_exact_distance_goes_on_from_the_default_and_stops_before_the_limit():
    a, b = hard_pair()
    default = checked(a, b)
    assert checked(a, b, clock=TickingClock(0), exact_distance=True).dcj_indel >= default.dcj_indel
    clock = TickingClock(1.5)
    exact = checked(a, b, clock=clock, exact_distance=True)
    assert 1.3 < clock.now < 1.5
    assert default.bound <= exact.bound < exact.dcj_indel <= default.dcj_indel
    assert exact.dcj_indel - exact.bound < default.dcj_indel - default.bound


def test_tandem_arrays_of_thousands_of_copies():
    a = naive.genome("p " + "x " * 5000 + "q r s )")
    assert checked(a, naive.genome("p " + "x " * 3000 + "q r s )"))[:2] == (1, 1)
    moved = checked(a, naive.genome("p q r " + "x " * 3000 + "s )"))
    assert moved.dcj_indel == 3
    assert moved.bound >= 2


def test_a_family_too_large_for_a_proof_is_explained():
    generator = random.Random(5)
    a, b = (naive.genome_from(generator, [i % 2 for i in range(1600)], cuts=0) for _ in "ab")
    assert "too many to prove" in checked(a, b, exact_distance=True).notes[0].text
    assert checked(a, b).notes == ()


def test_many_parts_add_up():
    pairs = naive.small_pairs(6, 150, equal=True)

    def joined(genomes):
        records = [
            Record("", tuple(Gene(f"{i} {gene.family}", gene.strand) for gene in record), record.circular)
            for i, genome in enumerate(genomes)
            for record in genome.records
        ]
        return Genome("all", tuple(records))

    total = sum(itertools.starmap(naive.least, pairs))
    assert checked(*map(joined, zip(*pairs, strict=True)))[:2] == (total, total)


@pytest.mark.parametrize("exact", [False, True])
def test_parts_that_come_after_the_time_limit_are_not_searched(exact, monkeypatch):
    generator, searched = random.Random(1), []
    a, b = (
        naive.genome(
            " ".join(f"u{i} " + " ".join(f"f{i}_{generator.randrange(4)}" for _ in range(40)) for i in range(400))
            + " |"
        )
        for _ in "ab"
    )
    monkeypatch.setattr(search, "_enumerate", lambda part, nodes: searched.append(part) or 400_000)
    checked(a, b, exact_distance=exact)
    assert 0 < len(searched) < 100
    searched.clear()
    (clock := Clock()).interrupted = True
    checked(a, b, clock=clock, exact_distance=exact)
    assert not searched


def test_importing_the_interface_loads_no_compiler():
    code = "import sys, mcsp.distances.least, mcsp.verify.distance; sys.exit('numba' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0


@needs_data
def test_the_distances_that_peers_have_proven():
    if not (DATA / "distances").is_dir():
        pytest.skip("the data has no folder distances/")
    rows = [row for row in read_rows(DATA / "distances" / "expected.tsv") if row["measure"] == "least"]
    assert len(rows) > 100
    for row in rows:
        genomes = mcsp.read(DATA / "distances" / row["files"], pick=row["genomes"].split(","))
        assert checked(*genomes)[:2] == (int(row["value"]),) * 2, row
