"""Each rule that a bound rests on, alone, against brute force."""

import itertools
import math
import random

import numpy as np
import pytest
from scipy.optimize import linprog

import naive_distances as naive
from mcsp.distances.annealing import anneal_from, random_state
from mcsp.distances.bound.choices import decide, free_choices
from mcsp.distances.bound.packing import UNIT, build_packing, count_choices
from mcsp.distances.bound.relaxation import Relaxation
from mcsp.distances.bound.whole_prices import raise_prices, round_prices
from mcsp.distances.counting import counting_bound
from mcsp.distances.enumeration import try_matchings
from mcsp.distances.graph import NOBODY, PATH_ENTRY, UNMATCHED_A, UNMATCHED_B, build_graph
from mcsp.distances.parts import events_of, split_into_parts
from mcsp.distances.proof import Prover
from mcsp.distances.safe import settle


def split(a, b):
    """The settled graph, its parts, and the distance but for their events."""
    graph = build_graph(a, b, ())
    settle(graph, NOBODY)
    parts, events = split_into_parts(graph)
    return graph, parts, events + int((graph.partner != NOBODY).sum()) // 2


def matchings_of(part):
    """Every maximum matching of a part, as the partner of each gene."""
    in_a, in_b = (np.flatnonzero(part.graph.group % 2 == genome) for genome in (0, 1))
    a, b = (naive.genome(" ".join(map(str, part.graph.group[genes] // 2)) + " |") for genes in (in_a, in_b))
    for matching in naive.maximum_matchings(a, b):
        partner = np.full(len(part.genes), NOBODY, np.int32)
        for i, j in matching:
            partner[in_a[i]], partner[in_b[j]] = in_b[j], in_a[i]
        yield partner


def events_under(part, partner):
    part.events = 10**9
    anneal_from(partner, part, random_state(0), 1.0, 1.0, 0)
    return part.events


def choices_of(packing, partner):
    return np.flatnonzero(partner[packing.choices[:, 0]] == packing.choices[:, 1])


def components_of(packing, partner):
    """The worth and the rows of each cycle and path of a matching."""
    link, first_edge = packing.link.tolist(), len(packing.limits)
    members = {end: {end} for end in range(len(link))}
    for end in range(len(link)):
        for other in (link[end], 2 * int(partner[end // 2]) + end % 2):
            if other >= 0:
                merged = members[end] | members[other]
                members |= dict.fromkeys(merged, merged)
    choice_at = {gene: choice for choice in choices_of(packing, partner) for gene in packing.choices[choice]}
    for ends in set(map(frozenset, members.values())):
        rows = {packing.link_row[end] for end in ends} | {
            first_edge + 2 * choice_at[end // 2] + end % 2 for end in ends
        }
        stops = [~link[end] for end in ends if link[end] < 0]
        stops += [
            ~(UNMATCHED_B if packing.group[end // 2] % 2 else UNMATCHED_A)
            for end in ends
            if partner[end // 2] == NOBODY
        ]
        if stops and PATH_ENTRY[*stops]:
            rows.add(first_edge - 5 + PATH_ENTRY[*stops])
        yield packing.path_worth[*stops] if stops else 2, frozenset(rows)


@pytest.fixture(scope="module")
def pairs():
    few = naive.small_pairs(1, 150, most=8, matchings=range(4, 150))
    return few + naive.small_pairs(2, 150, most=13, matchings=range(8, 150))


@pytest.fixture
def parts(pairs):
    return [part for pair in pairs for part in split(*pair)[1]]


def test_safe_matches_lose_nothing_and_parts_add_up_under_every_matching(pairs):
    for a, b in pairs:
        graph, parts, fixed = split(a, b)
        distances = []
        for partners in itertools.product(*map(matchings_of, parts)):
            for part, partner in zip(parts, partners, strict=True):
                graph.partner[part.genes] = np.where(partner == NOBODY, NOBODY, part.genes[partner])
            matching = [(i, j - len(a)) for i, j in enumerate(graph.partner[: len(a)].tolist()) if j != NOBODY]
            distances.append(naive.formula(a, b, matching))
            assert fixed + sum(map(events_under, parts, partners)) == distances[-1]
        assert min(distances) == naive.least(a, b)


def least_events(part):
    return min(events_under(part, partner) for partner in matchings_of(part))


def test_the_counting_bound_holds_and_is_sometimes_met(parts):
    gaps = [least_events(part) - events_of(counting_bound(part.graph, part.starts)) for part in parts]
    assert min(gaps) == 0
    assert gaps.count(0) > 20


def test_enumeration_finds_the_least_or_says_that_it_stopped(parts):
    for part in parts:
        least = least_events(part)
        assert try_matchings(part.graph, part.starts, 10**9, 1)[1] is False
        assert try_matchings(part.graph, part.starts, 10**9, 10**6) == (least, True)
        assert events_under(part, part.graph.partner.copy()) == least


def test_annealing_reports_the_events_of_the_matching_that_it_keeps(parts):
    for part in parts:
        part.bound = -(10**9)
        anneal_from(part.graph.partner.copy(), part, random_state(1), 3.0, 0.1, 5000)
        assert part.events == events_under(part, part.graph.partner.copy()) == least_events(part)


@pytest.mark.parametrize("patience", [0, 3, 10**6])
def test_from_any_prices_every_component_of_every_allowed_matching_is_paid_for(parts, patience):
    generator = np.random.default_rng(patience)
    for part in parts:
        packing = build_packing(part.graph, part.starts)
        assert len(packing.choices) == count_choices(part.starts)
        prices = generator.normal(0, generator.choice([0.05, 0.5]), len(packing.limits) + 2 * len(packing.choices))
        prices[generator.integers(len(prices))] = generator.choice([np.nan, np.inf, 0])
        allowed = generator.random(len(packing.choices)) < 0.9
        whole = round_prices(packing, prices.astype(np.float32))
        end = 0
        while end < len(packing.link):
            end = raise_prices(packing, allowed, whole, end, 20, patience)[0]
        bound = packing.base_cost - whole[: len(packing.limits)] @ packing.limits / UNIT
        for partner in itertools.islice(matchings_of(part), 30):
            if allowed[choices_of(packing, partner)].all():
                assert all(whole[list(rows)].sum() >= worth * UNIT for worth, rows in components_of(packing, partner))
                assert math.ceil(bound / 2) <= events_under(part, partner)


def test_the_relaxation_reaches_the_optimum_over_all_components(parts):
    for part in parts[::5]:
        packing = build_packing(part.graph, part.starts)
        first_edge, choices = len(packing.limits), len(packing.choices)
        components = {each for partner in matchings_of(part) for each in components_of(packing, partner)}
        columns = [(worth, dict.fromkeys(rows, 1)) for worth, rows in components]
        columns += [(-1, {row: -1, row + 1: -1}) for row in (first_edge - 4, first_edge - 2)]
        for choice, holders in enumerate(packing.holder_rows):
            edge = first_edge + 2 * choice
            columns.append((0, {edge: -1, edge + 1: -1} | dict.fromkeys(holders, 1)))
        matrix = [[entries.get(row, 0) for _, entries in columns] for row in range(first_edge + 2 * choices)]
        optimum = linprog([-worth for worth, _ in columns], matrix, [*packing.limits, *[0] * 2 * choices]).fun

        relaxation = Relaxation(packing)
        relaxation.tighten(10**6)
        for _ in range(40):
            list(relaxation.prove_bound(0.5))
            relaxation.improve_prices()
        assert optimum - 0.02 < relaxation.bound - packing.base_cost <= optimum + 1e-9


def test_a_decision_keeps_every_matching_that_agrees_with_it(parts):
    generator = random.Random(1)
    for part in parts:
        packing = build_packing(part.graph, part.starts)
        left = [set(choices_of(packing, partner)) for partner in matchings_of(part)]
        allowed = np.ones(len(packing.choices), np.bool_)
        while allowed is not None and (is_free := free_choices(packing, allowed)).any():
            choice, is_taken = generator.choice(np.flatnonzero(is_free)), generator.random() < 0.3
            allowed = decide(packing, allowed, choice, is_taken)
            left = [choices for choices in left if (choice in choices) == is_taken]
            assert all(allowed[list(choices)].all() for choices in left)
        assert left == ([] if allowed is None else [set(np.flatnonzero(allowed))])


def test_branching_alone_finds_and_proves_the_least(parts, monkeypatch):
    monkeypatch.setattr("mcsp.distances.proof._POLISHING_STEPS", 0)
    monkeypatch.setattr("mcsp.distances.proof._STAGES", ())
    for part in parts[::3]:
        least = least_events(part)
        part.events, part.bound = 10**9, least - 2
        for _ in Prover(part, random_state(0)).branch():
            assert part.bound <= least <= part.events
            if part.is_proven:
                break
        assert part.bound == least == part.events
