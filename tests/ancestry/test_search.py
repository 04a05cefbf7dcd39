"""The ancestors and the bound, beside a search through all orders."""

import itertools
import random

import numpy as np
import pytest

import mcsp
from mcsp.ancestry.dcj import distances
from mcsp.ancestry.orders import UNKNOWN, completed
from mcsp.ancestry.parsimony import margins
from naive_histories import all_orders, random_case


def as_array(order, genes):
    partners = np.arange(2 * genes, dtype=np.int32)
    for x, y in ([2 * abs(end) - 2 + (end > 0) for end in pair] for pair in order):
        partners[[x, y]] = y, x
    return partners


def test_a_distance_is_the_least_over_all_completions():
    (orders, apart), chance = all_orders(3), np.random.default_rng(1)
    complete = np.array([as_array(order, 3) for order in orders])
    partial = np.where((complete == np.arange(6)) & (chance.random(complete.shape) < 0.7), UNKNOWN, complete)
    fits = [((complete == own) | (own == UNKNOWN)).all(axis=1) for own in partial]
    assert (distances(complete, complete) == apart).all()
    assert distances(partial, partial).tolist() == [[apart[np.ix_(a, b)].min() for b in fits] for a in fits]
    for (own, fit), (j, ancestor) in itertools.product(zip(partial, fits, strict=True), enumerate(complete[:20])):
        (i,) = np.flatnonzero((complete == completed(own, ancestor)).all(axis=1))
        assert (fit[i], apart[i, j]) == (True, apart[fit, j].min())


@pytest.mark.parametrize(("genes", "are_whole", "cases"), [(4, False, 100), (4, True, 40), (3, False, 40)])
def test_the_bound_is_never_over_the_optimum_and_the_total_nearly_always_equals_it(genes, are_whole, cases):
    missed = proven = 0
    for seed in range(cases):
        genomes, tree, least = random_case(seed, genes, are_whole)
        history = mcsp.history(*genomes, tree=tree, whole_chromosomes=are_whole)
        assert history.lower_bound <= least <= history.rearrangements, seed
        missed, proven = missed + (history.rearrangements > least), proven + (history.status == "optimal")
    assert missed <= cases // 100
    assert cases / 2 < proven < cases


@pytest.mark.parametrize("seed", range(20))
def test_a_margin_is_what_the_best_history_with_the_character_saves(seed):
    chance = random.Random(seed)
    parents = [-1, 0, 0, *(chance.randrange(node) for node in range(3, 9))]
    states = np.array([[0 if node in parents else chance.choice([-1, 0, 1])] for node in range(9)], np.int8)
    choices = itertools.product(*([state] if state else [-1, 1] for state in states[:, 0]))
    costs = {each: sum(each[node] != each[parents[node]] for node in range(1, 9)) for each in choices}
    for node in np.flatnonzero(states[:, 0] == 0):
        absent, present = (min(cost for each, cost in costs.items() if each[node] == state) for state in (-1, 1))
        assert margins(parents, states)[node, 0] == absent - present
