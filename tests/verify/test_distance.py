import ast
import itertools
import random

import pytest

import naive_distances as naive
from helpers import ROOT, linear
from mcsp import Genome, McspError, Record
from mcsp.errors import NotValidError
from mcsp.verify.distance import verify_distance


def test_the_formula_counts_the_operations_where_there_are_no_indels():
    generator = random.Random(1)
    for genes, starts in ((1, 4), (2, 6), (3, 6), (4, 2)):
        for _ in range(starts):
            a = naive.genome_from(generator, range(genes), cuts=0.3)
            operations = naive.operations_from(naive.adjacencies(a, naive.families_of(a)))
            for _ in range(60):
                b = naive.genome_from(generator, range(genes), cuts=0.3)
                (matching,) = naive.maximum_matchings(a, b)
                fewest = operations[naive.adjacencies(b, naive.families_of(b))]
                assert naive.formula(a, b, matching) == fewest
                verify_distance(a, b, matching, fewest)


def test_only_the_distance_of_the_plain_formula_is_accepted():
    for a, b in naive.small_pairs(2, 200):
        for matching in itertools.islice(naive.maximum_matchings(a, b), 4):
            distance = naive.formula(a, b, matching)
            verify_distance(a, b, matching, distance)
            for wrong in (distance - 1, distance + 1):
                with pytest.raises(NotValidError, match=f"of {distance}, not {wrong}"):
                    verify_distance(a, b, matching, wrong)


@pytest.mark.parametrize(
    ("matching", "claimed", "fault"),
    [
        ([[0, 0], [1, 1]], 0, "not maximum: both genomes have an unmatched 'x'"),
        ([[0, 0], [1, 1], [2, 0]], 0, r"\[2, 0\] uses a gene that an earlier pair has used"),
        ([[0, 0], [0, 2], [1, 1]], 0, r"\[0, 2\] uses a gene"),
        ([[0, 1], [1, 0], [2, 2]], 0, "joins 'x' with 'y'"),
        ([[0, 0], [1, 1], [2, 3]], 0, "outside the genomes, which have 3 and 3 genes"),
        ([[0, 0], [1, 1], [-1, -1]], 0, "outside the genomes"),
        ([[0, 0], [1, 1], [2, 2.0]], 0, "not a pair of whole numbers"),
        ([[0, 0], [True, True], [2, 2]], 0, "not a pair of whole numbers"),
        ([[0, 0, 0]], 0, "not a pair"),
        ([None], 0, "not a pair"),
        ("00", 0, "not a pair"),
        (None, 0, "must be a list of pairs"),
        ([[0, 0], [1, 1], [2, 2]], None, "of 0, not None"),
        ([[0, 0], [1, 1], [2, 2]], False, "of 0, not False"),
        ([[0, 0], [1, 1], [2, 2]], "0", "of 0, not '0'"),
    ],
)
def test_each_fault_of_a_stored_matching_is_named(matching, claimed, fault):
    genome = naive.genome("x y x |")
    with pytest.raises(McspError, match=fault):
        verify_distance(genome, genome, matching, claimed)


def test_letters_have_no_distance():
    with pytest.raises(NotValidError, match="these are letters"):
        verify_distance(*linear("AC", "CA"), [(0, 1), (1, 0)], 1)


def test_an_empty_record_is_no_chromosome():
    a = naive.genome("x y |")
    b = Genome("b", (Record("circle", (), True), *a.records, Record("line", "")))
    verify_distance(a, b, [(0, 0), (1, 1)], 0)


def test_the_checker_shares_only_types_with_the_search():
    tree = ast.parse((ROOT / "src/mcsp/verify/distance.py").read_text())
    modules = {node.module for node in ast.walk(tree) if isinstance(node, ast.ImportFrom)}
    assert {module for module in modules if module.startswith("mcsp")} == {"mcsp.errors", "mcsp.problem.genome"}
