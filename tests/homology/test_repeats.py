"""Genomes of which half is repeats. They are too large to match every copy with every other."""

import pytest
from Bio.Seq import reverse_complement

import mcsp
from planted import plant, random_dna
from repeats import half_repeats, is_listed, planted_pair


def solve(*genomes):
    return mcsp.solve(*genomes, unit="segments")


def kinds(result):
    return sorted(event.kind for event in result.events)


@pytest.mark.parametrize("divergence", [0.002, 0.012])
def test_new_elements_are_listed_among_old_ones_whichever_genome_is_first(divergence):
    pair = planted_pair(*half_repeats(1_500_000, 1), divergence, apart=150_000)
    result = solve(*pair.genomes)
    assert (result.rearrangements, result.indels) == (pair.inversions, pair.indels) == (10, 50)
    assert all(is_listed(result.events, *element) for element in pair.elements)
    swapped = solve(*pair.genomes[::-1])
    assert sorted(row.lengths[::-1] for row in swapped.events) == sorted(row.lengths for row in result.events)


@pytest.fixture(scope="module")
def parts():
    return [random_dna(300_000, seed) for seed in range(4)]


def test_a_duplicate_finds_its_source_and_counts_as_contained(parts):
    p, q, r, s = parts
    result = solve(p + q + r + s, p + q + r[:5000] + r + p[1000:21_000] + s)
    assert [(row.kind, row.elsewhere) for row in result.events] == [("insertion", 1)] * 2
    assert [row.size for row in result.events] == pytest.approx([5000, 20_000], abs=10)
    result = solve(p + q + r + s, p + q + r + p[:100_000] * 3)
    assert result.containment == pytest.approx(1, abs=0.001)


def test_an_element_that_landed_at_different_sites_did_not_move(parts):
    (p, q, r, s), element = parts, random_dna(6000, 9)
    old = plant(element, 0, 0.02, 0).letters
    result = solve(p + old + q + element + r + s, p + old + q + r + element + s)
    assert kinds(result) == ["deletion", "insertion"]


def test_the_repeat_at_an_inversions_cuts_is_found(parts):
    (p, q, r, s), element = parts, random_dna(1500, 9)
    middle = element + q + reverse_complement(element)
    (event,) = solve(p + middle + r + element + s, p + reverse_complement(middle) + r + element + s).events
    assert (event.kind, event.repeat) == ("inversion", pytest.approx(1500, abs=10))
