"""Counts of symbols, and comparisons of many genomes that each have genes of their own."""

import tracemalloc

import numpy as np
import pytest

import mcsp
from helpers import build_instance
from mcsp import Gene, Genome, Record
from mcsp.options import Options
from mcsp.problem.relatedness import differing, require_related, symbol_counts
from mcsp.problem.strings import count_shared, genome_per_position, is_in_every_genome, kinds
from naive import SHAPES, random_genomes, rules, shape_id


def pangenome(count, shared, private):
    """Genomes whose shared genes start at one of ten places."""
    genomes = []
    for number in range(count):
        core = [Gene(f"core{(gene + number % 10 * 7) % shared}", 1) for gene in range(shared)]
        own = [Gene(f"own{number}_{gene}", 1) for gene in range(private)]
        genomes.append(Genome(f"g{number}", (Record("r", (*core, *own)),)))
    return genomes


@pytest.mark.parametrize("shape", SHAPES, ids=shape_id)
def test_compact_counts_say_what_the_whole_table_does(shape):
    for seed in range(6):
        instance = build_instance(random_genomes(seed, length=5 + seed, **shape), Options(**rules(shape)))
        strings, table = instance.strings, np.zeros((shape["count"], len(instance.symbol_names)), int)
        np.add.at(table, (genome_per_position(strings), kinds(strings)), 1)
        rows = {instance.symbol_names[kind]: row.tolist() for kind, row in enumerate(table.T) if row.any()}
        assert list(symbol_counts(instance)) == list(rows.items())
        unequal = {name: row for name, row in rows.items() if len(set(row)) > 1}
        assert dict(symbol_counts(instance, differing(instance))) == unequal
        assert count_shared(strings) == table.min(axis=0).sum()
        assert is_in_every_genome(strings).tolist() == table.all(axis=0)[kinds(strings)].tolist()


@pytest.mark.parametrize("drop_private", [False, True])
def test_memory_grows_with_the_genes_and_not_with_genes_times_genomes(drop_private):
    """300 genomes of 2,600 genes must fit 1 GB with the interpreter and the input, which leaves 800 bytes a gene."""
    genomes = pangenome(300, 100, 30)
    mcsp.solve(*genomes[:2], *genomes[:2], unrelated="match")  # Loads what is needed.
    tracemalloc.start()
    try:
        with pytest.raises(mcsp.McspError, match="not related"):
            mcsp.solve(*genomes)
        result = mcsp.solve(*genomes, unrelated="match", drop_private=drop_private, time_limit=100)
        _, peak = tracemalloc.get_traced_memory()
    finally:
        tracemalloc.stop()
    assert (result.size, result.optimal) == (10, True)
    assert peak < 800 * 300 * 130


def test_the_refusal_of_thousands_of_genomes_is_short():
    with pytest.raises(mcsp.McspError) as refusal:
        require_related(build_instance(pangenome(3000, 2, 1), Options()))
    (message,) = refusal.value.args
    assert message.startswith(
        "g0 and 2,999 other genomes are not related: their counts of letters or genes differ (own0_0: from 0 to 1; "
    )
    assert "and 2,994 more" in message
    assert len(message) < 400
