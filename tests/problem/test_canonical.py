"""A pair gives one answer, however its genomes are written.

For more pairs: PYTHONPATH=tests python tests/problem/test_canonical.py COUNT
"""

import random
import re
import sys
from collections import Counter
from dataclasses import replace
from itertools import combinations, pairwise

import numpy as np
import pytest
from Bio.Seq import reverse_complement

import mcsp
from formats_inputs import CASES, solve
from helpers import read_rows
from mcsp import Gene, Genome, Record
from mcsp.collection.table import NUMBERS
from mcsp.problem.canonical import least_rotation
from mcsp.problem.generate import random_pair

_RECORD = re.compile(r"(?<=circle )'.*?'|(?<=in )'.*?'|(?<=of )'.*?'")
_UNDONE = {"insertion": "deletion", "deletion": "insertion", "fusion": "fission", "fission": "fusion"}


def test_the_least_rotation_is_that_of_trying_all():
    chance = random.Random(0)
    for _ in range(400):
        period = chance.choices([1, 255, 256], k=chance.choice([1, 2, 5, 70, 200]))
        numbers = period * chance.choice([1, 2, 90]) + chance.choices([1, 256], k=chance.randrange(3))
        numbers = numbers[:600]
        start = least_rotation(np.array(numbers, ">u4"))
        assert numbers[start:] + numbers[:start] == min(numbers[i:] + numbers[:i] for i in range(len(numbers)))


def _rearranged(order, chance):
    order = list(order)
    for _ in range(chance.randrange(5)):
        start, end = sorted(chance.randrange(len(order) + 1) for _ in range(2))
        piece, change = order[start:end], chance.choice(["invert", "move", "copy", "lose"])
        if change == "invert":
            order[start:end] = [-each for each in reversed(piece)]
        elif change == "lose":
            del order[start + 1 : start + 3]
        else:
            order = order[:start] + order[end:] if change == "move" else order
            place = chance.randrange(len(order) + 1)
            order[place:place] = piece if change == "move" else piece[:2]
    cuts = sorted({0, len(order), *(chance.randrange(len(order)) for _ in range(chance.randrange(3)))})
    return [(order[start:end], chance.random() < 0.5) for start, end in pairwise(cuts)]


def _orders(chance):
    """Two genomes from one ancestor, in which a few families have many copies."""
    count = chance.randrange(4, 16)
    ancestor = [chance.choice([-1, 1]) * chance.choice([1, 2, 3, i + 4, i + 4]) for i in range(count)]
    return [_rearranged(ancestor, chance) for _ in range(2)]


def _genes(chance):
    """Half of the pairs have positions, by which some blocks are set aside."""
    lengths = {family: chance.choice([300, 300, 900, 6000]) for family in range(1, 20)}
    has_positions, genomes = chance.random() < 0.5, []
    for name, order in zip("ab", _orders(chance), strict=True):
        records = []
        for number, (signed, circular) in enumerate(order):
            genes, end = [], 0
            for each in signed:
                start, end = end + 50, end + 50 + lengths[abs(each)]
                genes.append(Gene(f"g{abs(each)}", each // abs(each), "", "", *(start, end) * has_positions))
            records.append(Record(f"{name}{number}", tuple(genes), circular, (end + 50) * has_positions or None))
        genomes.append(Genome(name, tuple(records)))
    return genomes


def _dna(chance):
    pieces = {family: random_pair(chance.choice([300, 700, 1500]), 4, family)[0] for family in range(1, 20)}
    pieces |= {-family: reverse_complement(piece) for family, piece in pieces.items()}
    rate = chance.choice([0, 0, 0.02])

    def spelt(signed):
        letters = "".join(map(pieces.get, signed))
        return "".join(chance.choice("ACGT") if chance.random() < rate else each for each in letters)

    return [
        Genome(name, tuple(Record(f"{name}{i}", spelt(signed), circular) for i, (signed, circular) in enumerate(order)))
        for name, order in zip("ab", _orders(chance), strict=True)
    ]


def _turned(record, chance):
    symbols, length = record.symbols, record.bases
    shift = chance.randrange(len(symbols)) if record.circular else 0
    symbols, is_reversed = symbols[shift:] + symbols[:shift], chance.random() < 0.5
    if isinstance(symbols, str):
        return replace(record, symbols=reverse_complement(symbols) if is_reversed else symbols)
    if length and shift:
        starts = [(gene.start - symbols[0].start) % length for gene in symbols]
        symbols = [g._replace(start=s, end=s + g.end - g.start) for g, s in zip(symbols, starts, strict=True)]
    if is_reversed:
        symbols = [gene._replace(strand=-gene.strand) for gene in reversed(symbols)]
        symbols = [g._replace(start=length - g.end, end=length - g.start) if length else g for g in symbols]
    return replace(record, symbols=tuple(symbols))


def _answer(genomes, is_swapped, **options):
    result = mcsp.solve(*genomes[:: -1 if is_swapped else 1], unrelated="match", **options)
    assert result.optimal or "restarts" in options
    kinds = Counter(_UNDONE.get(each.kind, each.kind) if is_swapped else each.kind for each in result.events)
    return result.size, result.lower_bound, result.shared, result.measures, kinds


def assert_one_answer(unit, seed):
    chance = random.Random(seed)
    genomes = _dna(chance) if unit == "segments" else _genes(chance)
    options = {"unit": unit, "drop_private": chance.random() < 0.3}
    options |= chance.choice([{}, {}, {"method": "search", "restarts": 1}])
    expected = _answer(genomes, False, **options)
    for is_swapped in (True, False):
        records = [[_turned(record, chance) for record in genome.records] for genome in genomes]
        turned = [Genome(name, tuple(chance.sample(own, len(own)))) for name, own in zip("ab", records, strict=True)]
        assert _answer(turned, is_swapped, **options) == expected, seed


@pytest.mark.parametrize(("unit", "pairs"), [("genes", 200), ("segments", 60)])
def test_swapping_reordering_reversing_and_rotating_change_no_measure(unit, pairs):
    for seed in range(pairs):
        assert_one_answer(unit, seed)


@pytest.mark.parametrize(("case", "topology"), [("records", "auto"), ("revcomp", "auto"), ("rotate", "circular")])
def test_the_same_dna_written_otherwise(case, topology):
    one, other = (
        solve("same_dna", f"{case}_a.fa.gz {case}_{b}.fa.gz", "segments", topology=topology) for b in ("b", "b2")
    )
    assert (one.size, one.measures) == (other.size, other.measures)


def test_tied_partitions_in_both_orders():
    assert solve("same_orders", "a.txt b.txt").measures == solve("same_orders", "b.txt a.txt").measures


def test_a_twin_with_reordered_records_is_as_far_from_a_third(cli, tmp_path):
    cli("matrix", CASES / "same_orders/c.txt", "--unrelated", "match", "-o", tmp_path)
    _, one, twin = read_rows(tmp_path / "pairs.tsv")
    assert one | {"a": ""} == twin | {"a": ""}


@pytest.mark.parametrize("unit", ["genes", "segments"])
def test_matrix_equals_solve_in_every_column(unit, cli, write, tmp_path):
    files = []
    for seed in range(10):
        for genome in _dna(random.Random(seed)) if unit == "segments" else _genes(random.Random(seed)):
            files.append(write(f"{genome.name}{seed}.txt", _as_text(genome, seed)))
    assert cli("matrix", *files, "--unit", unit, "--unrelated", "match", "-o", tmp_path).status == 0
    pairs = combinations(mcsp.read(*files, unit=unit), 2)
    for row, pair in zip(read_rows(tmp_path / "pairs.tsv"), pairs, strict=True):
        result = mcsp.solve(*pair, unit=unit, unrelated="match")
        numbers = {name: float(row[name]) if row[name] else None for name in NUMBERS}
        assert numbers == pytest.approx({name: getattr(result, name) for name in NUMBERS}, abs=1e-6)
        # A collection calls records by their numbers.
        assert (row["status"], _RECORD.sub("", row["message"])) == (result.status, _RECORD.sub("", result.message))


def _as_text(genome, number):
    if not genome.has_genes:
        return "".join(f">{each.name}_{number} circular={each.circular}\n{each.symbols}\n" for each in genome.records)
    rows = (" ".join([*(g.sign + g.family for g in each), "|)"[each.circular]]) for each in genome.records)
    return "\n".join([f">{genome.name}{number}", *rows])


if __name__ == "__main__":
    for name in ("genes", "segments"):
        failed = []
        for number in range(int(sys.argv[1])):
            try:
                assert_one_answer(name, number)
            except AssertionError:
                failed.append(number)
        print(name, "seeds that differ:", failed, flush=True)
