"""Kernels that are called as plain Python give what their machine code gives."""

import os
import random
import subprocess
import sys

import pytest

import mcsp
from helpers import EXAMPLES
from histories import Plan, as_draft, plant_history
from mcsp.outputs.result_json import format_result
from mcsp.runtime import compiled
from naive import SHAPES, random_genomes, rules, shape_id
from planted import random_dna

STRAINS = [*sorted(EXAMPLES.glob("strain_?.fasta")), "--unit", "segments"]


def answer(genomes, **options):
    lines = format_result(mcsp.solve(*genomes, **options)).splitlines()
    return [line for line in lines if not line.startswith(('  "seconds', '  "cpu_seconds', '  "time_'))]


def assert_both_ways_agree(monkeypatch, genomes, **options):
    expected = answer(genomes, **options)
    with monkeypatch.context() as patch:
        patch.setattr("mcsp.homology.segments.indexes._recent", {})
        for stage in compiled._PLAIN:
            for each in compiled.kernels_of(stage):
                patch.setattr(each, "_loaded", None)
        assert answer(genomes, **options) == expected


# The pairs of three gene orders are searched against the clock, so two runs may differ.
@pytest.mark.parametrize("shape", [each for each in SHAPES if each["count"] == 2 or not each["genes"]], ids=shape_id)
def test_letters_and_genes(shape, monkeypatch):
    for seed in range(3):
        assert_both_ways_agree(monkeypatch, random_genomes(seed, length=40, **shape), **rules(shape), method="greedy")


@pytest.mark.usefixtures("_either_matching")
@pytest.mark.parametrize("seed", range(4))
def test_dna_with_repeats_gaps_and_contigs(seed, monkeypatch):
    chance = random.Random(seed)
    units = [random_dna(chance.choice([7, 150, 400]), seed + i) for i in (10, 20)]
    ancestor = random_dna(40_000, seed) + units[0] * 6 + "N" * 90 + random_dna(3000, 99) + units[1] * 4
    a, b, _ = plant_history([ancestor], Plan(inversions=2, each_indel=1, divergence=0.03 * seed), seed)
    genomes = [a, as_draft(b, 4, seed)[0] if seed % 2 else b]
    assert_both_ways_agree(monkeypatch, genomes, unit="segments", topology=["circular", "auto"][seed % 2], restarts=1)


def run(*arguments, **environment):
    command = [sys.executable, "-m", "mcsp", *arguments]
    return subprocess.run(command, env=os.environ | environment, capture_output=True, text=True, check=False)


def test_a_first_small_comparison_compiles_nothing(tmp_path):
    done = run("solve", *STRAINS, MCSP_CACHE_DIR=str(tmp_path))
    assert (done.stdout.partition("\n")[0], "mcsp compile" in done.stderr) == ("2 inversions, and 3 indels.", True)
    assert not list(tmp_path.rglob("*.nbc"))


def test_only_a_programs_first_comparison_may_be_plain(monkeypatch):
    monkeypatch.setattr(compiled, "_comparisons", iter(range(2)))
    for may_be_plain in (True, False):
        with compiled.plain_python_if(is_small=True):
            assert bool(compiled._may_be_plain) == may_be_plain


def test_without_the_compiler_a_small_comparison_works_and_a_search_gets_a_message():
    done = run("solve", *STRAINS, NUMBA_DISABLE_JIT="1")
    assert (done.stdout.partition("\n")[0], done.stderr) == ("2 inversions, and 3 indels.", "")
    for arguments in (("solve", EXAMPLES / "random_dna.fasta"), ("compile",)):
        done = run(*arguments, NUMBA_DISABLE_JIT="1")
        assert (done.returncode, done.stderr.count("\n"), "NUMBA_DISABLE_JIT" in done.stderr) == (2, 1, True)
