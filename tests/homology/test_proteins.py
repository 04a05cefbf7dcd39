"""Which genes match by the similarity of their proteins."""

import random

import pytest
from Bio import Align, SeqIO
from Bio.Seq import reverse_complement

import mcsp
from annotated import cds, coding, compare, families, mutated, protein, record, trna
from helpers import genbank
from mcsp.homology import alignment, similarity


def by_protein(write, *genomes, **options):
    return compare(write, *genomes, unit="proteins", **options)


def naive_pairs(first, second):
    """The rule for a link, with every pair aligned by Biopython."""
    matrix = Align.substitution_matrices.load("BLOSUM62")
    aligner = Align.PairwiseAligner(mode="local", substitution_matrix=matrix, open_gap_score=-11, extend_gap_score=-1)
    scores = [[aligner.score(a, b) for b in second] for a in first]
    return [
        (i, j)
        for i, a in enumerate(first)
        for j, b in enumerate(second)
        if scores[i][j] >= max(60, aligner.score(a, a) / 5, aligner.score(b, b) / 5)
        and scores[i][j] >= 0.8 * max(*scores[i], *(row[j] for row in scores))
    ]


@pytest.mark.parametrize("cells_per_slice", [50, 10**6])
@pytest.mark.parametrize("seed", range(3))
def test_the_candidates_hold_every_link(seed, cells_per_slice, monkeypatch):
    monkeypatch.setattr(similarity, "_CELLS_PER_SLICE", cells_per_slice)
    chance = random.Random(seed)
    ancestors = [protein(f"{seed}.{i}", chance.randrange(80, 200)) for i in range(15)]
    first, second = (
        tuple(sorted(mutated(chance.choice(ancestors), chance.uniform(0.02, 0.2), chance.random()) for _ in range(25)))
        for _ in range(2)
    )
    expected = naive_pairs(first, second)
    assert len(expected) > 10
    assert sorted(similarity.similar_pairs(first, second)) == expected


def test_diverged_proteins_match_whatever_their_names(write):
    first = [cds(gene=name, translation=protein(i, 200)) for i, name in enumerate(["repA", "parA", "parB", "mobA"])]
    second = [cds(gene=first[3 - i][1]["gene"], translation=mutated(protein(i, 200), 0.4, i + 9)) for i in range(4)]
    result = by_protein(write, first, second)
    assert (result.size, result.shared) == (1, 4)
    assert len(set(families(result.genomes[0]))) == 4


def test_a_shared_domain_makes_no_family(write):
    domain = protein("domain", 30)
    first, second = ([cds(translation=protein(seed, 400) + domain)] for seed in (1, 2))
    result = by_protein(write, first, second)
    assert result.shared == 0
    assert "distant or unrelated" in result.message


@pytest.mark.parametrize(
    ("qualifiers", "matched"),
    [({"gene": "repA"}, 1), ({"product": "transposase"}, 0), ({"gene": "12"}, 0), ({"gene": "orf12"}, 0)],
)
def test_only_a_symbol_joins_proteins_that_differ(qualifiers, matched, write):
    others = [cds(gene="dnaA", translation=protein("dnaA")), trna(gene="trnF")]
    first, second = ([*others, cds(**qualifiers, translation=protein(seed))] for seed in (1, 2))
    assert by_protein(write, first, second).shared == 2 + matched


def test_a_mitochondrial_product_counts_as_a_symbol(write):
    first, second = ([cds(product="ATP synthase F0 subunit 8", translation=protein(seed))] for seed in (1, 2))
    assert by_protein(write, first, second).shared == 1


def test_a_symbol_does_not_join_a_gene_that_has_a_partner(write):
    first = [cds(gene="repA", translation=protein(1))]
    second = [cds(gene="repA", translation=protein(2)), cds(translation=protein(1))]
    assert families(by_protein(write, first, second).genomes[1]) == ["repa.2", "repa"]


def test_a_symbol_joins_the_distant_one_of_three_genomes(write):
    assert by_protein(write, *([cds(gene="ND6", translation=protein(seed))] for seed in (1, 1, 2))).shared == 1


def test_the_families_do_not_depend_on_which_genome_is_first(write):
    first = [cds(translation=protein(i)) for i in (1, 2, 3)]
    second = [cds(locus_tag=f"b{i}", translation=mutated(protein(i), 0.1)) for i in (3, 4, 1)]
    there, back = by_protein(write, first, second), by_protein(write, second, first)
    assert list(map(families, there.genomes)) == list(map(families, back.genomes[::-1]))
    assert families(there.genomes[0]) == ["b1", "protein", "b3"]


def test_a_table_overrides_similarity(write):
    first, second = ([cds(locus_tag=f"{name}{i}", translation=protein(i)) for i in range(3)] for name in "ab")
    table = write("table", "a0\tx\nb1\tx\na1\ty\nb0\ty\n")
    assert families(by_protein(write, first, second, families=table).genomes[1]) == ["y", "x", "a2"]


def test_a_cds_is_translated_by_its_table_frame_and_strand(write):
    sequence = "GG" + coding("MKWW").replace("TGG", "TGA") + reverse_complement(coding("MAC") + "TTT" + coding("DE"))
    features = [("CDS", "<1..17", "codon_start=3", "transl_table=4"), ("CDS", "complement(join(18..26,33..41))")]
    path = write("x", genbank(features, sequence))
    assert [each.translation for each in mcsp.read(path, unit="proteins")[0].records[0].details] == ["MKWW", "MACDE"]
    assert {each.translation for each in mcsp.read(path, unit="genes")[0].records[0].details} == {""}


@pytest.mark.parametrize("sequence", ["MKUOJBZX*acdefghikl" * 5, "MKLV" * 3, "MW" * 6000], ids=len)
def test_odd_proteins_match_themselves(sequence, write):
    assert by_protein(write, [cds(translation=sequence)], [cds(translation=sequence)]).shared == 1


def test_unknown_letters_match_nothing(write):
    texts = [genbank([("CDS", "1..90"), ("CDS", "91..180", f'translation="{protein(n)}"')], "N" * 200, n) for n in "ab"]
    assert by_protein(write, *texts).shared == 0


def test_biopython_records(write):
    paths = [write(name, record(cds(translation=protein(1)), name=name)) for name in "ab"]
    assert mcsp.solve(*(SeqIO.read(path, "genbank") for path in paths), unit="proteins").shared == 1


def test_without_proteins_names_are_used_and_that_is_said(write):
    assert "matched by name" in mcsp.solve([1, 2], [2, 1], unit="proteins").message
    genomes = mcsp.read(*(write(name, record(cds(translation=protein(1)))) for name in "ab"), unit="proteins")
    assert "unit='proteins'" in mcsp.solve(*genomes).message


def test_without_pyopal_the_scores_are_the_same(monkeypatch):
    pytest.importorskip("pyopal")
    chance = random.Random(3)
    query = "".join(chance.choices("ACDEFGHIKLMNPQRSTVWYBZX", k=300))
    targets = [query * 12, query[:100] + query[130:], query[::-1], "W", "".join(chance.sample(query, 200))]
    scores = alignment.local_scores(query, targets), alignment.local_scores(query * 30, [query * 30])
    monkeypatch.setattr(alignment, "pyopal", None)
    assert (alignment.local_scores(query, targets), alignment.local_scores(query * 30, [query * 30])) == scores
