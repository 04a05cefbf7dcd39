"""Every method against brute force, on tiny cases of every shape of the problem."""

import random
from dataclasses import replace

import pytest
from Bio.Seq import Seq
from Bio.SeqRecord import SeqRecord

import mcsp
from helpers import EXAMPLES, SOLVERS
from mcsp import Gene, Genome, McspError
from mcsp.errors import NotApplicableError
from mcsp.options import DECLARATIONS
from mcsp.problem.generate import random_pair
from naive import SHAPES, brute_force, is_related, random_genomes, reverse, row, rules, shape_id

each_shape = pytest.mark.parametrize("shape", SHAPES, ids=shape_id)


def test_the_papers_example_has_three_blocks():
    result = mcsp.solve("AGACTG", "ACTAGG")
    assert (result.size, result.lower_bound, result.optimal) == (3, 3, True)
    assert ["AGACTG"[block.places[0].start : block.places[0].end] for block in result.blocks] == ["AG", "ACT", "G"]


@pytest.mark.parametrize("solver", SOLVERS)
@pytest.mark.parametrize("method", ["auto", "cb", "cs", "reduced"])
def test_exact_methods_equal_brute_force_on_random_pairs(method, solver):
    for seed in range(12):
        pair = random_pair(6 + seed // 2, 2 + seed % 3, seed)
        result = mcsp.solve(*pair, method=method, solver=solver)
        assert (result.size, result.status) == (brute_force(result.genomes), "optimal")


@each_shape
@pytest.mark.parametrize("solver", SOLVERS)
def test_models_equal_brute_force_or_name_a_method_that_applies(shape, solver):
    for seed, drop in ((0, False), (1, not shape["related"])):
        genomes = random_genomes(seed, length=6, **shape)
        for method in ("reduced", "cs", "cb"):
            try:
                result = mcsp.solve(*genomes, method=method, solver=solver, **rules(shape, drop))
            except NotApplicableError as error:
                refusal = str(error)
            else:
                assert (result.size, result.status) == (brute_force(genomes, shape["both"], drop), "optimal")
                continue
            assert "reduced" in refusal
            assert not is_related(genomes, shape["both"]) or (method == "cb" and shape["count"] > 2)


@each_shape
def test_auto_is_exact_and_the_heuristics_bracket_the_optimum(shape):
    for seed in range(10):
        drop = not shape["related"] and seed % 3 == 0
        genomes = random_genomes(seed, length=10 if shape["count"] == 2 else 7, **shape)
        best = brute_force(genomes, shape["both"], drop)
        result = mcsp.solve(*genomes, **rules(shape, drop))
        assert (result.size, result.status) == (best, "optimal"), seed
        for method in ("greedy", "search"):
            result = mcsp.solve(*genomes, method=method, restarts=2, **rules(shape, drop))
            assert result.lower_bound <= best <= result.size, seed


def _changed(genome, change):
    return Genome(genome.name, tuple(replace(record, symbols=change(record)) for record in genome.records))


def _symbols(word):
    return "".join(word) if isinstance(word[0], str) else tuple(Gene(*symbol) for symbol in word)


@each_shape
def test_size_is_invariant(shape):
    genomes = random_genomes(5, length=14, **shape)
    chance = random.Random(0)
    swap = dict(zip("ATCGN", "CGATN", strict=True))

    def rename(record):
        return _symbols([swap[s] if isinstance(s, str) else (s[0] + "'", s[1]) for s in row(record)])

    def rotate(record):
        turn = chance.randrange(len(record)) * record.circular
        return record.symbols[turn:] + record.symbols[:turn]

    def flip(record):
        return _symbols(reverse(row(record))) if shape["both"] else record.symbols

    variants = [
        genomes,
        genomes[::-1],
        [_changed(genome, rename) for genome in genomes],
        [_changed(genome, rotate) for genome in genomes],
        [_changed(genomes[0], flip), *genomes[1:]],
    ]
    results = [mcsp.solve(*variant, **rules(shape)) for variant in variants]
    assert {(result.size, result.status) for result in results} == {(results[0].size, "optimal")}


@pytest.mark.parametrize(
    ("a", "b", "options", "size"),
    [
        (Seq("agactg"), SeqRecord(Seq("ACTAGG"), id="b"), {}, 3),
        ("ACGU", "ACGT", {}, 1),
        ("TU", "UT", {}, 2),
        ([1, 2, 3], [-3, -2, -1], {}, 1),
        (["cox1", "-nad2"], ["nad2", "cox1"], {}, 2),
        ("ABCD", "CDAB", {"topology": "circular"}, 1),
        ("AAC", "GTT", {"strand": "both"}, 1),
        ("AXB", "AB", {"unrelated": "match"}, 2),
        ("AXB", "AB", {"drop_private": True}, 1),
        ("AB", "CD", {"unrelated": "match"}, 0),
        ("AB", "CD", {"drop_private": True, "method": "cs"}, 0),
        ("A" * 50_000, "A" * 50_000, {}, 1),
    ],
    ids=range(12),
)
def test_inputs_of_every_kind(a, b, options, size):
    result = mcsp.solve(a, b, **options)
    assert (result.size, result.optimal) == (size, True)


@pytest.mark.parametrize(
    ("genomes", "options", "message"),
    [
        (("AAC", "ACC"), {}, "A: 2 against 1; C: 1 against 2"),
        (("AC",), {}, "two or more"),
        (("", "A"), {}, "empty"),
        (("AC", [1, 2]), {}, "mix letters with genes"),
        (("MKE", "MKE"), {"strand": "both"}, "'E' at position 3"),
        (("A", "A"), {"time_limt": 1}, "Did you mean 'time_limit'"),
        (("A", "A"), {"method": "serch"}, "Did you mean 'search'"),
        (("A", "A"), {"time_limit": float("nan")}, "time_limit must be a number"),
        (("AC", "CA"), {"max_symbols": 3}, "the limit is 3"),
        ((1, 2), {}, "not a sequence"),
    ],
)
def test_bad_input_raises_one_clear_error(genomes, options, message):
    with pytest.raises(mcsp.McspError, match=message):
        mcsp.solve(*genomes, **options)


def test_an_assembly_gap_is_pointed_out():
    assert "run of 60 N from position 3" in mcsp.solve("AC" + "N" * 60, "N" * 60 + "AC").message


def test_a_wrong_partition_is_never_returned(monkeypatch):
    from mcsp.engine import driver

    def shifted(strings, readings):
        pieces = honest(strings, readings)
        pieces.starts[0, 0] -= 1
        return pieces

    honest = driver.greedy
    monkeypatch.setattr(driver, "greedy", shifted)
    with pytest.raises(mcsp.McspError, match="block"):
        mcsp.solve("AGACTG", "ACTAGG", method="greedy")


@pytest.mark.parametrize("unit", ["genes", "proteins"])
def test_letters_are_not_compared_under_a_unit_of_genes(unit):
    with pytest.raises(McspError, match="read the files with that unit too"):
        mcsp.solve(*mcsp.read(EXAMPLES / "plasmid_a.gb", EXAMPLES / "plasmid_b.gb"), unit=unit, unrelated="match")


@pytest.mark.parametrize(("given", "size"), [("false", 2), ("No", 2), (0, 2), ("true", 1), (1, 1), (True, 1)])
def test_a_truth_is_read_as_it_is_meant(given, size):
    assert mcsp.solve("AXC", "AC", unrelated="match", drop_private=given).size == size


@pytest.mark.parametrize("name", DECLARATIONS)
@pytest.mark.parametrize("value", [object(), [3], -3.5], ids=["object", "list", "number"])
def test_an_option_of_the_wrong_type_is_named(name, value):
    with pytest.raises(McspError, match=name):
        mcsp.solve("A", "A", **{name: value})


@pytest.mark.parametrize("arguments", [{"format": 3}, {"pick": 3}, {"families": 3}])
def test_so_is_an_argument_of_read(arguments):
    with pytest.raises(McspError, match="3"):
        mcsp.read(EXAMPLES / "paper_example.fasta", **arguments)
    with pytest.raises(McspError, match="path of a file"):
        mcsp.read(3)
