import itertools
import math
import random

import numpy as np
import pytest
from Bio.Seq import reverse_complement

import mcsp
from helpers import build_instance, linear, strings_of
from mcsp.engine.greedy import greedy
from mcsp.engine.search import contraction
from mcsp.engine.search.holding import hold_longest, readings_outside
from mcsp.engine.search.runs import Search
from mcsp.options import Options
from mcsp.problem.generate import random_pair
from mcsp.problem.partition import to_blocks
from mcsp.problem.strings import Pieces, advance, count_shared, spanned
from mcsp.runtime.clock import Clock
from mcsp.verify.partition import verify
from mcsp.words.index import count_edges
from mcsp.words.readings import sort_readings
from naive import SHAPES, random_genomes, rules, shape_id


def rearranged(seed, length, inversions):
    """DNA with an inverted repeat, and a copy after some inversions."""
    chance = random.Random(seed)
    a, b, repeat = ("".join(chance.choices("ACGT", k=length // 4)) for _ in range(3))
    original = text = a + repeat + b + reverse_complement(repeat)
    for _ in range(inversions):
        i, j = sorted(chance.sample(range(len(text)), 2))
        text = text[:i] + reverse_complement(text[i:j]) + text[j:]
    return original, text


def test_the_search_is_far_better_than_greedy_and_near_its_bound():
    pair = random_pair(1000, 4, 0)
    result = mcsp.solve(*pair, method="search", restarts=3)
    assert result.size <= 0.83 * mcsp.solve(*pair, method="greedy").size
    assert result.lower_bound >= 0.95 * result.size
    assert not result.message


def test_a_seed_and_restarts_fix_the_blocks_whatever_the_threads():
    pair = random_pair(400, 4, 0)
    runs = [
        mcsp.solve(*pair, method="search", restarts=5, seed=seed, threads=n) for seed, n in ((1, 1), (1, 3), (2, 1))
    ]
    assert runs[0].blocks == runs[1].blocks != runs[2].blocks


def test_no_time_still_gives_a_partition_and_a_bound():
    result = mcsp.solve(*random_pair(2000, 4, 0), time_limit=0)
    assert 0 < result.lower_bound < result.size < 2000
    assert "no room for the search" in result.message


@pytest.mark.parametrize("topology", ["linear", "circular"])
@pytest.mark.parametrize("seed", range(3))
def test_long_matches_are_undone_within_two_blocks_an_inversion(seed, topology):
    result = mcsp.solve(*rearranged(seed, 40_000, 10), method="search", restarts=3, strand="both", topology=topology)
    assert 0.8 * result.size <= result.lower_bound <= result.size <= 21


@pytest.mark.parametrize("strand", ["forward", "both"])
@pytest.mark.parametrize("topology", ["linear", "circular"])
def test_a_contracted_partition_is_a_real_one_of_the_same_size(strand, topology):
    original, text = rearranged(0, 8000, 6)
    spare_copy, tandem = original[100:1500], "ACG" * 400
    genomes = linear(original + tandem, text[3000:] + spare_copy + tandem[:900] + text[:3000])
    instance = build_instance(genomes, Options(strand=strand, topology=topology))
    short = contraction.contract(instance.strings, sort_readings(instance.strings))
    assert count_edges(short.strings, short.readings) <= contraction.edge_allowance(short.strings)
    pieces = greedy(short.strings, short.readings)
    blocks = to_blocks(instance, contraction.expand(short, pieces))
    verify(instance.genomes, blocks, both_strands=strand == "both", drop_private=False)
    assert len(blocks) == count_shared(short.strings) - pieces.joins


def test_tandem_repeats_get_an_answer():
    a, b = "AC" * 9000 + "G" + "ACT" * 5000, "ACT" * 2500 + "AC" * 4000 + "G" + "AC" * 5000 + "ACT" * 2500
    result = mcsp.solve(a, b, method="search", restarts=2)
    assert 2 <= result.lower_bound <= result.size <= 6


@pytest.mark.parametrize("max_edges", [1, 500, 1500])
def test_a_low_limit_on_edges_costs_quality_but_not_the_answer(max_edges):
    pair = random_pair(300, 4, 0)
    strings = strings_of(linear(*pair))
    assert count_edges(strings, sort_readings(strings)) > max_edges
    limited, free = (mcsp.solve(*pair, method="search", restarts=2, max_edges=n) for n in (max_edges, 10**6))
    assert limited.lower_bound <= free.size <= limited.size


@pytest.mark.parametrize("shape", SHAPES, ids=shape_id)
def test_held_blocks_leave_exactly_the_edges_that_avoid_them_and_stay_in_the_partition(shape):
    for seed in range(3):
        instance = build_instance(random_genomes(seed, length=40, **shape), Options(**rules(shape)))
        strings, readings = instance.strings, sort_readings(instance.strings)
        held = Pieces(*(values[1::3].copy() for values in greedy(strings, readings)))
        rest = readings_outside(strings, readings, held)
        covered = set(spanned(strings, held.starts.ravel(), np.repeat(held.lengths, strings.genomes)))
        for position in range(len(strings.codes)):
            word = advance(strings, np.array(position), np.arange(readings.longest[position]))
            assert rest.longest[position] == len(list(itertools.takewhile(lambda at: at not in covered, word)))  # noqa: B023
        search = Search(contraction.uncontracted(strings, rest), 10**6, held)
        pieces, _ = next(search.run(0, 0, Clock(), math.inf, lambda: True))
        assert pieces.starts[: len(held.starts)].tolist() == held.starts.tolist()
        verify(instance.genomes, to_blocks(instance, pieces), both_strands=shape["both"], drop_private=False)


@pytest.mark.parametrize("share", [0.1, 0.5, 1])
def test_about_the_affordable_edges_are_left(share):
    strings = strings_of(linear(*random_pair(5000, 4, 0)))
    readings = sort_readings(strings)
    affordable = share * count_edges(strings, readings)
    _, rest = hold_longest(strings, readings, greedy(strings, readings), affordable)
    assert count_edges(strings, rest) == pytest.approx(affordable, rel=0.35)
