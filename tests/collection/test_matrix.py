import itertools
import random
import shutil
import subprocess

import dendropy
import numpy as np
import pytest
import skbio
from Bio import Phylo

import mcsp
from helpers import read_rows
from mcsp.collection.table import NUMBERS, PairTable
from mcsp.collection.tree import neighbour_joining
from mcsp.problem.generate import random_pair

ORDERS = {
    "a rather long name (strain 1)": "1 2 3 4 5 6",
    "twin": "1 2 3 4 5 6",
    "inverted": "1 -3 -2 4 5 6",
    "shorter": "5 6 1 2",
    "stranger": "7 8 9",
}


def collection(write, orders):
    return write("all.grimm", "".join(f">{name}\n{order} $\n" for name, order in orders.items()))


@pytest.mark.parametrize("threads", [1, 2])
def test_every_pair_gets_the_row_that_solve_gives(threads, cli, write, tmp_path):
    path = collection(write, ORDERS)
    assert cli("matrix", path, "--unrelated", "match", "--threads", threads, "-o", tmp_path).status == 0
    for row, pair in zip(read_rows(tmp_path / "pairs.tsv"), itertools.combinations(mcsp.read(path), 2), strict=True):
        result = mcsp.solve(*pair, unrelated="match")
        assert [row[key] for key in ("a", "b", "status", "message")] == [
            pair[0].name,
            pair[1].name,
            result.status,
            result.message,
        ]
        numbers = {name: float(row[name]) if row[name] else None for name in NUMBERS}
        assert numbers == pytest.approx({name: getattr(result, name) for name in NUMBERS}, abs=1e-6)
    assert (tmp_path / "size.phy").read_text().splitlines()[:2] == ["5", "a_rather_long_name__strain_1_ 0 1 3 2 nan"]
    assert (tmp_path / "distance.phy").read_text().splitlines()[-1] == "stranger   1 1 1 1 0"
    assert (tmp_path / "dcj_indel.phy").read_text().splitlines()[2] == "twin       0 0 1 3 nan"


def test_only_new_or_torn_pairs_are_computed_again(cli, write, tmp_path):
    def run(orders, *more):
        return cli("matrix", collection(write, orders), "--unrelated", "match", "-o", tmp_path, *more).err

    assert "7 to compute, 0 done" in run(ORDERS)
    (journal,) = tmp_path.glob("journal/*/*.jsonl")
    journal.write_bytes(journal.read_bytes()[:-20])
    assert "1 to compute, 6 done" in run(ORDERS)
    assert "4 to compute, 7 done" in run({"new": "3 2 1"} | ORDERS)
    assert "7 to compute, 0 done" in run(ORDERS, "--strand", "forward")


def test_refused_pairs_get_a_row(cli, write, tmp_path):
    assert "3 optimal" in cli("matrix", collection(write, ORDERS), "-o", tmp_path).out
    assert [row["status"] for row in read_rows(tmp_path / "pairs.tsv")].count("unrelated") == 7


def test_notes_are_counted_by_code(cli, write, tmp_path):
    path = write("all.fa", f">x\nAC{'N' * 50}\n>y\nCA\n>z\nG\n>w\nAC\n")
    err = cli("matrix", path, "--unrelated", "match", "-o", tmp_path).err
    counts = [(row["code"], row["pairs"], row["a"], row["b"]) for row in read_rows(tmp_path / "notes.tsv")]
    assert counts == [("nothing_in_common", "3", "x", "z"), ("run_of_n", "3", "x", "y")]
    assert "For 3 pairs, such as x and y: 'x' has a run" in err
    assert "For 3 pairs, such as x and y: " in (tmp_path / "report.html").read_text()


def test_nan_gets_a_warning_that_names_the_pairs_without_a_partition(cli, write, tmp_path):
    err = cli("matrix", collection(write, ORDERS), "--unrelated", "match", "-o", tmp_path).err
    assert "nan in size.phy, breakpoints.phy, dcj.phy, dcj_indel.phy, rearrangements.phy. " in err
    assert "for 4 pairs with nothing in common" in err
    assert "a against c; b against c" in cli("matrix", write("odd.fa", ">a\nAC\n>b\nCA\n>c\nCC\n"), "-o", tmp_path).err
    assert "nan" not in cli("matrix", write("dna.fa", ">a\nAC\n>b\nCA\n"), "-o", tmp_path).err
    assert not (tmp_path / "dcj_indel.phy").exists()


@pytest.fixture
def odd_names(cli, write, tmp_path):
    """The labels of a collection with Newick's punctuation in its names."""
    names = ["E. coli (K-12)", "E. coli [K-12]", "it's: a,b;", "snake_case", '=1 "x"']
    orders = ["1 2 3 4", "1 -2 3 4", "2 1 3 4", "4 3 2 1", "1 2 4 3"]
    cli("matrix", collection(write, dict(zip(names, orders, strict=True))), "-o", tmp_path)
    assert [row["b"] for row in read_rows(tmp_path / "pairs.tsv")[:4]] == [*names[1:4], "'" + names[4]]
    return ["E._coli__K-12_", "E._coli__K-12__2", "it_s__a_b_", "snake_case", '=1_"x"']


def test_tree_and_matrices_have_the_same_labels_in_scikit_bio_and_dendropy(odd_names, tmp_path):
    tree = str(tmp_path / "tree.nwk")
    assert list(skbio.DistanceMatrix.read(str(tmp_path / "dcj.phy"), format="phylip_dm").ids) == odd_names
    assert {tip.name for tip in skbio.TreeNode.read(tree).tips()} == set(odd_names)
    assert {taxon.label for taxon in dendropy.Tree.get(path=tree, schema="newick").taxon_namespace} == set(odd_names)


@pytest.mark.skipif(not shutil.which("quicktree"), reason="quicktree is not installed")
def test_quicktree_reads_a_matrix(odd_names, tmp_path):
    tree = subprocess.check_output(["quicktree", "-in", "m", tmp_path / "distance.phy"], text=True)
    assert all(f"\n{label}:" in tree for label in odd_names)


def test_a_message_names_its_own_pair_also_where_genomes_are_equal(cli, write, tmp_path):
    gapped = "ACGT" + "N" * 60
    path = write("all.fa", f">one\n{gapped}\n>plain\nACGT\n>two\n{gapped}\n")
    assert "2 to compute" in cli("matrix", path, "--unrelated", "match", "-o", tmp_path).err
    messages = [row["message"] for row in read_rows(tmp_path / "pairs.tsv")]
    named = [[name for name in ("one", "plain", "two") if f"'{name}' has a run" in each] for each in messages]
    assert named == [["one"], ["one", "two"], ["two"]]


def test_the_users_files_in_the_folder_are_kept(cli, write, tmp_path):
    own = {"tree.nwk": "(a,b);\n", "pairs.tsv": "id\ta\nmine\tx.fa\n", "size.phy": ">a\n1 2 $\n>b\n2 1 $\n"}
    for name, text in own.items():
        write(name, text)
    for _ in range(2):
        done = cli("matrix", tmp_path / "size.phy", "-o", tmp_path)
        assert (done.status, done.err.count("is skipped")) == (0, 3)
    assert {name: (tmp_path / name).read_text() for name in own} == own
    assert "heat map" in (tmp_path / "report.html").read_text()


def test_a_collection_of_segments_reports_distances_and_nothing_in_common(cli, write, tmp_path):
    dna, other = (random_pair(6000, 4, seed)[0] for seed in (1, 2))
    inverted = dna[:2000] + dna[2000:4000][::-1].translate(str.maketrans("ACGT", "TGCA")) + dna[4000:]
    path = write("all.fa", f">a\n{dna}\n>b\n{inverted}\n>c\n{other}\n")
    assert "3 optimal" in cli("matrix", path, "--unit", "segments", "-o", tmp_path).out
    assert (tmp_path / "dcj_indel.phy").read_text().splitlines()[1] == "a          0 1 nan"
    assert "--unit segments" in cli("matrix", path, "-o", tmp_path).err


def test_any_stretch_of_the_missing_pairs_needs_few_genomes():
    pairs = PairTable(f"{i:03}" for i in range(200)).missing()
    assert sorted(map(tuple, pairs.tolist())) == list(itertools.combinations(range(200), 2))
    assert max(len(np.unique(pairs[start : start + 256])) for start in range(0, len(pairs), 100)) <= 64


def plain_neighbour_joining(matrix):
    """Per split of the leaves, the length of its branch."""
    groups, lengths = [frozenset([i]) for i in range(len(matrix))], {}
    while len(groups) > 2:
        means = matrix.sum(axis=1) / (len(groups) - 2)
        i, j = min(itertools.combinations(range(len(groups)), 2), key=lambda p: matrix[p] - means[p[0]] - means[p[1]])
        lengths[groups[i]] = (matrix[i, j] + means[i] - means[j]) / 2
        lengths[groups[j]] = matrix[i, j] - lengths[groups[i]]
        matrix[i] = matrix[:, i] = (matrix[i] + matrix[j] - matrix[i, j]) / 2
        matrix = np.delete(np.delete(matrix, j, 0), j, 1)
        groups[i] |= groups.pop(j)
    return lengths | {groups[0]: matrix[0, 1]}


@pytest.mark.parametrize("seed", range(3))
def test_neighbour_joining_agrees_with_the_plain_method(seed, write):
    count = 60
    halves = np.triu(np.random.default_rng(seed).random((count, count)), 1)
    tree = Phylo.read(write("tree.nwk", neighbour_joining(list(map(str, range(count))), halves + halves.T)), "newick")

    def side(leaves):
        return frozenset(range(count)) - leaves if 0 in leaves else leaves

    found = {
        side(frozenset(int(leaf.name) for leaf in clade.get_terminals())): clade.branch_length
        for clade in tree.find_clades()
        if clade is not tree.root
    }
    plain = {side(leaves): max(length, 0) for leaves, length in plain_neighbour_joining(halves + halves.T).items()}
    assert found == pytest.approx(plain, abs=1e-5)


@pytest.mark.parametrize("count", [2, 3, 9])
def test_neighbour_joining_recovers_the_distances_of_a_tree(count, write):
    random.seed(count)
    truth = Phylo.BaseTree.Tree.randomized(count)
    for clade, length in zip(truth.find_clades(), np.random.default_rng(0).random(2 * count) + 0.1, strict=False):
        clade.branch_length = length
    names = [leaf.name for leaf in truth.get_terminals()]

    def distances(tree):
        return np.array([[tree.distance(a, b) for a in names] for b in names])

    joined = Phylo.read(write("tree.nwk", neighbour_joining(names, distances(truth))), "newick")
    assert distances(joined) == pytest.approx(distances(truth), abs=1e-4)
