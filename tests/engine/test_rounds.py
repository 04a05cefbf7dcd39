"""A round of message passing against its definition."""

import math
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

from helpers import strings_of
from mcsp.engine.bound.network import from_graph
from mcsp.engine.graph import build_graph, edge_ends, restrict
from mcsp.engine.search import rounds as rounds_module
from mcsp.engine.search.annealing import Plan, anneal
from mcsp.engine.search.auction import share_groups
from mcsp.engine.search.rounds import Rounds
from mcsp.engine.threads import in_turn, on_threads
from mcsp.runtime.clock import Clock
from mcsp.words.index import index_words
from mcsp.words.readings import sort_readings
from naive import random_genomes


def start(seed, count, each=in_turn, noise=0.3, length=40, longest=5):
    strings = strings_of(random_genomes(seed, count=count, records=2, length=length))
    graph = build_graph(strings, index_words(strings, sort_readings(strings), 2, longest), strings.record_start[:-1])
    gain = (graph.length[graph.word] - 1) / count + noise * np.random.default_rng(seed).random(len(graph.word))
    return Rounds(graph, gain.astype(np.float32), 0.7, each)


def best_path(spans, weights, allowed):
    best = {}
    for position in range(max(end for _, end in spans), -1, -1):
        taking = [weights[e] + best[spans[e][1]] for e in allowed if spans[e][0] == position]
        best[position] = max([best.get(position + 1, 0), *taking])
    return best[0]


@pytest.mark.parametrize("seed", range(4))
def test_a_belief_is_the_best_path_with_an_edge_minus_the_best_without(seed):
    rounds = start(seed, 2, length=16)
    rounds.run(3, 1.02, 0.0, 0)
    graph, state = rounds.graph, rounds.state
    spans = list(zip(graph.start.tolist(), edge_ends(graph).tolist(), strict=True))
    weights = (state.gain + state.message).tolist()
    for edge, (first, end) in enumerate(spans):
        apart = [e for e, span in enumerate(spans) if span[1] <= first or span[0] >= end]
        others = [e for e in range(len(spans)) if e != edge]
        expected = weights[edge] + best_path(spans, weights, apart) - best_path(spans, weights, others)
        assert state.offer[edge] == pytest.approx(1.02 * expected - state.message[edge], abs=1e-4)


def plain_beliefs(graph, weights):
    """A best path without an edge takes another over its first position, or steps over that position."""
    starts, ends = graph.start, edge_ends(graph)
    ahead, behind = np.zeros((2, ends.max() + 1))
    for position in range(ends.max() - 1, -1, -1):
        ahead[position] = (weights + ahead[ends])[starts == position].max(initial=ahead[position + 1])
    for position in range(1, ends.max() + 1):
        behind[position] = (weights + behind[starts])[ends == position].max(initial=behind[position - 1])
    through = behind[starts] + weights + ahead[ends]
    beliefs = np.empty(len(weights))
    for edge, first in enumerate(starts):
        rivals = (starts <= first) & (ends > first)
        rivals[edge] = False
        beliefs[edge] = through[edge] - through[rivals].max(initial=behind[first] + ahead[first + 1])
    return beliefs


@pytest.mark.parametrize("count", [2, 3])
@pytest.mark.parametrize("pruned", [False, True], ids=["whole", "pruned"])
def test_beliefs_hold_over_many_tiles_and_turns_of_the_ring(count, pruned):
    rounds = start(count, count, length=1500)
    rounds.run(10, 1.02, 0.0, 0)
    if pruned:
        edges = len(rounds.graph.after)
        rounds.state.peak[np.random.default_rng(0).random(edges) < 0.3] = -10
        rounds.prune(5)
        assert len(rounds.graph.after) < 0.75 * edges
    rounds.run(1, 1.02, 0.0, 0)
    graph, state = rounds.graph, rounds.state
    assert np.diff(graph.genome_start).min() > 2 * state.ring
    beliefs = plain_beliefs(graph, (state.gain + state.message).astype(float))
    assert state.offer == pytest.approx(1.02 * beliefs - state.message, abs=1e-3)
    assert set(np.flatnonzero(beliefs > 1e-3)) <= set(rounds.path) <= set(np.flatnonzero(beliefs > -1e-3))
    assert rounds._auction.offers[state.seat].tolist() == state.offer.tolist()


@pytest.mark.parametrize("count", [2, 3])
@pytest.mark.parametrize("share", [0, 0.1, 0.6, 1])
def test_a_restricted_graph_has_the_kept_edges_of_words_left_in_every_genome(count, share):
    graph = start(0, count, length=100).graph
    keep = np.random.default_rng(0).random(len(graph.word)) < share
    genome = np.repeat(range(count), np.diff(graph.genome_start))
    expected = [e for e in np.flatnonzero(keep) if len(set(genome[keep & (graph.word == graph.word[e])])) == count]
    small, old_edges, old_words = restrict(graph, keep)
    assert old_edges.tolist() == expected
    assert old_words[small.word].tolist() == graph.word[expected].tolist()
    assert edge_ends(small).tolist() == edge_ends(graph)[expected].tolist()
    assert small.after.tolist() == np.searchsorted(small.start, edge_ends(small)).tolist()
    for own in range(count):
        copies = np.bincount(small.word[genome[expected] == own], minlength=len(old_words))
        assert small.copies[own].tolist() == copies.tolist()


def best_trade(offers):
    """The most that equally many offers from each genome add up to."""
    rows = zip(*(sorted(own, reverse=True) for own in offers), strict=False)
    return sum(max(sum(row), 0) for row in rows)


@pytest.mark.parametrize("count", [2, 3])
@pytest.mark.parametrize("noise", [0, 0.3], ids=["ties", "distinct"])
@pytest.mark.parametrize(("seed", "length", "longest"), [(0, 60, 5), (1, 60, 5), (2, 60, 5), (2, 200, 2)])
def test_a_message_is_the_best_trade_with_an_edge_minus_the_best_without(count, noise, seed, length, longest):
    rounds = start(seed, count, noise=noise, length=length, longest=longest)
    for _ in range(3):
        rounds.run(1, 1.02, 0.0, 0)
        side, offer, before = (
            from_graph(rounds.graph).side,
            rounds.state.offer.astype(float),
            rounds.state.message.copy(),
        )
        rounds.run(1, 1.02, 0.0, 0)
        for edge, own in enumerate(side):
            sides = range(own - own % count, own - own % count + count)
            rest = [[offer[e] for e in np.flatnonzero(side == s) if e != edge] for s in sides]
            forced = [[*values, 1e4] if s == own else values for s, values in zip(sides, rest, strict=True)]
            message = best_trade(forced) - 1e4 - best_trade(rest)
            assert rounds.state.message[edge] == pytest.approx(0.3 * before[edge] + 0.7 * message, abs=1e-3)
    if longest == 2:  # So few words that some are busy.
        assert np.bincount(side[rounds.path]).max() > 8


@pytest.mark.parametrize("count", [2, 3])
def test_threads_that_share_a_run_compute_the_same(count, monkeypatch):
    monkeypatch.setattr(rounds_module, "_WORTH_SPLITTING", 0)
    with ThreadPoolExecutor(2) as helpers:
        alone = start(0, count, length=200)
        shared = start(0, count, on_threads(helpers, 2), length=200)
        assert alone.run(5, 1.02, 0.001, 0) == shared.run(5, 1.02, 0.001, 0)
    assert shared.state.message == pytest.approx(alone.state.message, abs=1e-4)
    assert shared.path.tolist() == alone.path.tolist()


def test_threads_that_share_a_run_pause_in_the_same_rounds(monkeypatch):
    monkeypatch.setattr(rounds_module, "_WORTH_SPLITTING", 0)

    def pauses(seed, each):
        rounds = start(seed, 2, each, noise=0.05, length=100, longest=20)
        steps = anneal(rounds, Plan(1e-3, 0.05, 0.7, 0.9), Clock(), math.inf, lambda: True)
        return [(rounds.done, rounds.path.tolist()) for _ in steps]

    with ThreadPoolExecutor(1) as helper:
        alone, shared = ([pauses(seed, each) for seed in range(8)] for each in (in_turn, on_threads(helper, 1)))
    assert max(map(len, alone)) > 2
    assert shared == alone


@pytest.mark.parametrize("count", [1, 3, 8, 1000])
def test_shares_hold_every_group_of_words_once(count):
    auction = start(0, 2, length=200)._auction
    groups = [group for first, end in share_groups(auction, count) for group in range(first, end)]
    assert sorted(groups) == list(range(auction.table_start.shape[1] - 1))
