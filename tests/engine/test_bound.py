import math

import numpy as np
import pytest
from scipy.special import logsumexp

import mcsp
from helpers import linear, strings_of
from mcsp.engine.bound import pricing
from mcsp.engine.bound.certificate import certify
from mcsp.engine.bound.descent import descend, new_descent
from mcsp.engine.bound.network import build_network
from mcsp.engine.bound.smoothing import new_flow
from mcsp.problem.generate import random_pair
from mcsp.problem.strings import count_shared
from mcsp.runtime.clock import Clock
from mcsp.words.index import index_words
from mcsp.words.readings import sort_readings
from naive import SHAPES, brute_force, random_genomes, rules, shape_id


def network_of(strings, window):
    index = index_words(strings, sort_readings(strings), 2, window + 1)
    return build_network(strings, index, strings.record_start[:-1], window)


def plain_worth(network, prices, combine):
    per_word = prices.reshape(-1, network.genomes - 1).astype(float)
    per_side = np.column_stack([-per_word.sum(axis=1), per_word]).ravel()
    ahead = [0.0] * (len(network.take) + 1) + [-math.inf]
    for node in reversed(range(len(network.take))):
        worth = float(network.gain[node]) / network.genomes + per_side[network.side[node]]
        ahead[node] = combine([worth + ahead[network.take[node]], ahead[network.skip[node]]])
    return ahead[0]


@pytest.mark.parametrize("count", [2, 3])
@pytest.mark.parametrize("window", [3, 99])
def test_worth_and_gradient_equal_their_plain_twins(count, window):
    network = network_of(strings_of(random_genomes(1, count, both=True, length=60), strand="both"), window)
    prices = np.random.default_rng(0).normal(0, 0.2, len(network.word_gain) * (count - 1)).astype(np.float32)
    assert certify(network, prices).most_joins == pytest.approx(plain_worth(network, prices, max), abs=1e-3)

    def smoothed(prices):
        return plain_worth(network, prices, lambda values: 0.2 * logsumexp(np.array(values) / 0.2))

    descent = new_descent(prices, prices[:0])
    assert descend(network, prices, 0.2, new_flow(network), descent, 0, False) == pytest.approx(
        smoothed(prices), abs=1e-2
    )
    step = np.random.default_rng(1).normal(0, 1e-3, len(prices))
    assert descent.gradient @ step == pytest.approx((smoothed(prices + step) - smoothed(prices - step)) / 2, abs=1e-5)


@pytest.mark.parametrize("seed", range(3))
def test_the_bound_comes_close_to_the_relaxation_from_below(seed):
    pair = random_pair(150, 4, seed)
    relaxation = mcsp.solve(*pair, method="cs", time_limit=0, lp_time_limit=60).lp_bound
    strings = strings_of(linear(*pair))
    value = 150 - pricing.price_bound(strings, sort_readings(strings), 10**6, 0, Clock(), math.inf)
    assert 0.998 * relaxation <= value <= relaxation + 1e-6


@pytest.mark.parametrize("shape", SHAPES, ids=shape_id)
def test_chains_never_cut_off_the_optimum(shape):
    for seed, window in enumerate((2, 2, 3, 3, 4)):
        genomes = random_genomes(seed, length=10 if shape["count"] == 2 else 7, **shape)
        strings = strings_of(genomes, **rules(shape))
        readings = sort_readings(strings)
        cuts, lost = pricing.open_circles(strings, readings)
        network = build_network(strings, index_words(strings, readings, 2, window + 1), cuts, window)
        most = lost + pricing.lower_prices(network, strings, -1, Clock(), math.inf)[0]
        assert count_shared(strings) - most <= brute_force(genomes, shape["both"])
