"""The tree against solvers and brute force, and its vector code against plain twins."""

import math

import numba
import numpy as np
import pytest

import mcsp
from helpers import linear, strings_of
from mcsp.engine.bound.network import from_graph
from mcsp.engine.bound.pricing import open_circles
from mcsp.engine.graph import build_graph
from mcsp.engine.proof import branching, repricing
from mcsp.engine.proof.branching import Prover
from mcsp.engine.threads import on_each_thread
from mcsp.engine.vectors import WIDTH
from mcsp.problem.generate import random_pair
from mcsp.problem.strings import count_shared
from mcsp.runtime.clock import Clock
from mcsp.words.index import index_words
from mcsp.words.readings import sort_readings
from naive import SHAPES, brute_force, random_genomes, rules, shape_id


def prove(strings, threads=1):
    """With no help from the search: the limit that the tree ends on, the joins lost to circles, and the most found."""
    readings, found = sort_readings(strings), []
    cuts, lost = open_circles(strings, readings)
    prover = Prover(strings, index_words(strings, readings), cuts, found.append, Clock(), math.inf)

    def work():
        while not prover.finished:
            prover.work(math.inf)

    on_each_thread(threads, work, Clock())
    return prover.most_joins, lost, max(pieces.joins for pieces in found)


@pytest.mark.parametrize("shape", [shape for shape in SHAPES if not shape["circles"]], ids=shape_id)
def test_the_tree_finds_and_proves_what_a_solver_does(shape):
    genomes = random_genomes(3, length=36, **shape)
    best = mcsp.solve(*genomes, method="reduced", solver="gurobi", **rules(shape), time_limit=60)
    assert best.optimal
    assert prove(strings_of(genomes, **rules(shape))) == (best.shared - best.size, 0, best.shared - best.size)


@pytest.mark.parametrize("shape", SHAPES, ids=shape_id)
def test_the_tree_brackets_the_optimum_of_every_shape(shape):
    for seed in range(4):
        genomes = random_genomes(seed, length=10 if shape["count"] == 2 else 7, **shape)
        strings = strings_of(genomes, **rules(shape))
        most, lost, found = prove(strings)
        assert most <= found <= count_shared(strings) - brute_force(genomes, shape["both"]) <= most + lost


@pytest.mark.parametrize("seed", range(6))
def test_the_tree_never_proves_one_block_too_many_whatever_the_threads(seed):
    pair = random_pair(110, 4, seed)
    joins = 110 - mcsp.solve(*pair, method="cs", solver="gurobi", time_limit=60).size
    assert [prove(strings_of(linear(*pair)), threads) for threads in (1, 3)] == [(joins, 0, joins)] * 2


@pytest.mark.parametrize("seed", range(4))
def test_bad_prices_cost_nodes_but_not_the_truth(seed, monkeypatch):
    def spoiled(tree, node, *rest):
        node.prices[:] = random.normal(0, 1, len(node.prices))
        node.taken[:] = random.choice([0, 1, math.nan], len(node.taken))
        return honest(tree, node, *rest)

    strings, random, honest = strings_of(linear(*random_pair(16, 3, seed))), np.random.default_rng(0), branching.branch
    expected = prove(strings)
    monkeypatch.setattr(branching, "branch", spoiled)
    assert prove(strings) == expected


@numba.njit
def flow_in_lanes(network, gain, prices, temperature):
    slot_of, use = np.empty(len(network.take), np.uint32), np.zeros(prices.shape, np.float32)
    slots = repricing._fill_slots(network, gain, slot_of)
    repricing._sum_paths(slots, prices, temperature)
    repricing._send_flow(slots, use, 1.0)
    return slots.taken, slot_of, use


def plain_flow(take, weight):
    """Per edge, the share of exp(weight) over all paths that those through it have."""
    ahead, behind = np.zeros(len(take) + 1), np.full(len(take) + 1, -np.inf)
    for edge in reversed(range(len(take))):
        ahead[edge] = np.logaddexp(weight[edge] + ahead[take[edge]], ahead[edge + 1])
    behind[0] = 0
    for edge, landing in enumerate(take):
        behind[landing] = np.logaddexp(behind[landing], behind[edge] + weight[edge])
        behind[edge + 1] = np.logaddexp(behind[edge + 1], behind[edge])
    return np.exp(behind[:-1] + weight + ahead[take] - ahead[0])


@pytest.mark.parametrize("count", [2, 3])
@pytest.mark.parametrize(("temperature", "scatter"), [(0.3, 0.3), (0.001, 0.003), (0.001, 0)])
def test_each_lane_has_the_flow_of_its_own_gains_and_prices(count, temperature, scatter):
    strings = strings_of(random_genomes(1, count, length=150))
    network = from_graph(build_graph(strings, index_words(strings, sort_readings(strings)), strings.record_start[:-1]))
    random, sides = np.random.default_rng(0), len(network.word_gain) * count
    gain = (network.gain[:, None] + (random.random((len(network.take), WIDTH)) < 0.01)).astype(np.float32)
    prices = random.normal(0, scatter, (sides + 1, WIDTH)).astype(np.float32)
    taken, slot_of, use = flow_in_lanes(network, gain, prices, temperature)
    for lane in range(WIDTH):
        worth = gain[:, lane].astype(float) / count + prices[network.side, lane]
        expected = plain_flow(network.take, worth / temperature)
        assert taken[slot_of, lane] == pytest.approx(expected, abs=2e-3)
        assert use[:-1, lane] == pytest.approx(np.bincount(network.side, expected, sides), abs=1e-2)
