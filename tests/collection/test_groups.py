"""Which genomes of a collection belong together, and the screen that spares most pairs."""

import itertools
import random
import re
from collections import Counter

import numpy as np
import pytest
from Bio.Seq import reverse_complement

import mcsp
from annotated import cds, mutated, protein, record
from families import families_of_ten, mixed_families, write_plasmids
from helpers import DATA, FIXTURES, needs_data, read_rows
from mcsp.collection import screen
from mcsp.collection.groups import find_groups
from mcsp.collection.members import members_of
from mcsp.homology.samples import sample_dna
from mcsp.problem.generate import random_pair
from mcsp.units import unit_of

PLASMIDS = ("--unit", "segments", "--topology", "circular")


def grouped(close, far=(), alone=""):
    """Links are words of two letters, and so is a membership: the community, and the group, in capitals for a hub."""
    names = list(dict.fromkeys("".join([*close, *far, alone])))
    links = np.array([list(map(names.index, link)) for link in [*close, *far]], int).reshape(-1, 2)
    found = find_groups(names, links, np.arange(len(links)) < len(close))
    return {name: one + (other.upper() if hub else other) for name, (one, other, hub) in zip(names, found, strict=True)}


def clique(names):
    return list(map("".join, itertools.combinations(names, 2)))


def test_a_far_link_joins_communities_but_not_groups():
    assert grouped(["cb", "de"], far=["bd"], alone="a") == {"a": "aa", "b": "bb", "c": "bb", "d": "bd", "e": "bd"}


def test_a_hub_has_ten_links_whose_ends_are_seldom_linked():
    star = [f"z{name}" for name in "abcdefghij"]
    nine_of_45 = [*clique("abc"), *clique("def"), *clique("ghi")]
    assert Counter(grouped(star + nine_of_45).values()) == {"aZ": 1, "aa": 3, "ad": 3, "ag": 3, "aj": 1}
    assert "aZ" not in grouped([*star, *nine_of_45, "aj"]).values()
    assert "aZ" not in grouped(star[:9]).values()


def test_taking_out_a_hub_can_make_another():
    both = [f"{hub}{name}" for hub in "yz" for name in "abcdefghij"]
    found = grouped([*both, "yz", "ab", "cd", *(f"z{name}" for name in "klmnop")])
    assert (found["y"], found["z"], found["b"], found["e"]) == ("aY", "aZ", "aa", "ae")


def test_only_a_small_group_joins_the_one_that_it_touches():
    assert set(grouped([*clique("abcdef"), *clique("wxyz"), "fw"]).values()) == {"aa"}
    assert set(grouped([*clique("abcdef"), *clique("vwxyz"), "fw"]).values()) == {"aa", "av"}


def test_groups_do_not_depend_on_the_order():
    for chance in map(random.Random, range(30)):
        links = chance.sample(clique("abcdefghijklmnopqrstuvwxyz"), chance.randrange(20, 90))
        assert grouped(links) == grouped([link[:: chance.choice([1, -1])] for link in chance.sample(links, len(links))])


def test_a_cointegrate_seldom_joins_two_families(cli, tmp_path):
    cli("matrix", FIXTURES / "cases/cointegrate", "--unit", "segments", "-o", tmp_path)
    groups = {row["genome"]: row["group"] for row in read_rows(tmp_path / "groups.tsv")}
    assert [
        len({groups[f"{family}{i}"] for family in families for i in range(10)}) for families in ("A", "B", "AB")
    ] == [1, 1, 2]
    names, rows = list(groups), [row for row in read_rows(tmp_path / "pairs.tsv") if float(row["containment"]) >= 0.5]
    links = np.array([[names.index(row[column]) for column in "ab"] for row in rows])
    is_close, apart = np.array([int(row["dcj_indel"]) <= 4 for row in rows]), 0
    for chance in map(random.Random, range(100)):
        found = find_groups([f"p{number}" for number in chance.sample(range(999), len(names))], links, is_close)
        a, b = ({found[names.index(f"{family}{i}")].group for i in range(10)} for family in "AB")
        apart += a.isdisjoint(b)
    assert apart >= 95


def test_samples_are_those_of_hashing_every_word():
    letters = random_pair(900, 4, 0)[0]
    letters = f"{letters[:300]}N{letters[300:]}"
    words = {i: min(letters[i : i + 16], reverse_complement(letters[i : i + 16])) for i in range(len(letters) - 15)}
    numbers = {i: int(word.translate(str.maketrans("ACGT", "0123")), 4) for i, word in words.items() if "N" not in word}
    hashes = {i: number * 0x9E3779B1 % 2**32 for i, number in numbers.items()}
    samples = sample_dna(mcsp.Genome("", (mcsp.Record("", letters.lower()),)))
    assert dict(zip(samples.places, samples.words, strict=True)) == {i: 8 * h for i, h in hashes.items() if h < 2**29}


def foreseen(own, other):
    places = own.places[np.isin(own.words, other.words)].tolist()
    gaps = [after - before for before, after in itertools.pairwise([-(10**9), *places])]
    return sum(gap if gap <= own.bridge else own.extent for gap in gaps) / own.length


@pytest.mark.parametrize("common", [1, 4, 64])
@pytest.mark.parametrize("least", [0.1, 0.5])
def test_the_index_finds_the_pairs_that_trying_all_does(common, least, monkeypatch, tmp_path):
    monkeypatch.setattr(screen, "_COMMON", common)
    plasmids = ((name, dna[:9000]) for name, dna in mixed_families(12, 0.1, 0))
    genomes, unit = mcsp.read(*write_plasmids(tmp_path, plasmids).iterdir()), unit_of("segments")
    members = members_of(genomes, unit, screen=True)
    samples = [sample_dna(genome) for _, genome in sorted(zip((each.key for each in members), genomes, strict=True))]
    expected = {
        tuple(sorted((i, j)))
        for (i, own), (j, other) in itertools.permutations(enumerate(samples), 2)
        if own.length <= other.length and foreseen(own, other) >= screen._MARGIN * least
    }
    assert sorted(map(tuple, screen.screen(members, genomes, unit, least).tolist())) == sorted(expected)


@pytest.fixture
def plasmids(tmp_path):
    """Three families, and a twin of one genome."""
    folder = write_plasmids(tmp_path / "in", families_of_ten(30, 3000))
    (folder / "twin.fa").write_text((folder / "f2_3.fna").read_text().replace("f2_3", "twin"))
    (folder / "README.md").write_text("Plasmids")
    return folder


def computed(err):
    return int(re.search(r"(\d+) to compute", err)[1])


def test_the_screen_gives_the_same_groups_from_few_pairs_and_shares_the_journal(plasmids, cli, tmp_path):
    out = tmp_path / "out"
    _, said, err = cli("matrix", plasmids, *PLASMIDS, "--screen", "-o", out)
    assert ("3 groups in 3 communities: 3 groups of several genomes (sizes 11, 10, 10)." in said, computed(err)) == (
        True,
        136,
    )
    groups, screened = read_rows(out / "groups.tsv"), read_rows(out / "pairs.tsv")
    assert Counter(row["group"] for row in groups) == {"f0_0": 10, "f1_0": 10, "f2_0": 11}
    length = str(len(mcsp.read(plasmids / "twin.fa")[0]))
    assert list(groups[-1].values()) == ["twin", str(plasmids / "twin.fa"), length, "f2_0", "f2_0", "no"]
    assert (len(screened), list(out.glob("*.phy")), list(out.glob("*.nwk"))) == (145, [], [])

    err = cli("matrix", plasmids, *PLASMIDS, "-o", out).err
    assert (computed(err), read_rows(out / "groups.tsv")) == (300, groups)
    assert [row for row in read_rows(out / "pairs.tsv") if float(row["containment"]) > 0.5] == screened
    assert "little" not in err + (out / "report.html").read_text()

    write_plasmids(plasmids, [("new", next(families_of_ten(10, 3000))[1][:-300])])
    _, said, err = cli(
        "matrix", plasmids, *PLASMIDS, "--screen", "--max-events", 0, "--min-containment", 0.6, "-o", out
    )
    assert (computed(err), (out / "distance.phy").exists()) == (10, False)
    assert len({row["group"] for row in read_rows(out / "groups.tsv")}) > 3


def test_a_screen_that_passes_nothing(cli, write, tmp_path):
    said = cli("matrix", write("orders.txt", ">a\n1 2 |\n>b\n3 4 |\n"), "--screen", "-o", tmp_path).out
    assert ("2 groups in 2 communities: 2 single genomes." in said, "2 genomes, 0 pairs passed" in said) == (True, True)
    assert "--unit segments" in cli("matrix", write("dna.fa", ">a\nAC\n>b\nCA\n"), "--screen", "-o", tmp_path).err


@pytest.mark.parametrize("unit", ["genes", "proteins"])
def test_the_screen_serves_annotations(unit, cli, write, tmp_path):
    def gene(number, member):
        if unit == "genes":
            return (
                cds(gene=f"gen{number}", translation=protein(number))
                if number % 2
                else cds(translation=protein(number))
            )
        return cds(translation=mutated(protein(number, 200), 0.15, seed=member))

    for member, family in enumerate([0, 0, 0, 1, 1]):
        write(f"in/g{member}.gb", record(*(gene(10 * family + i, member) for i in range(6)), name=f"g{member}"))
    cli("matrix", tmp_path / "in", "--unit", unit, "--unrelated", "match", "--screen", "-o", tmp_path)
    assert [row["group"] for row in read_rows(tmp_path / "groups.tsv")] == ["g0"] * 3 + ["g3"] * 2
    assert len(read_rows(tmp_path / "pairs.tsv")) == 4


@pytest.mark.parametrize(("count", "flags", "words"), [(3001, [], "--screen"), (60_001, ["--screen"], "60,000")])
def test_too_many_are_refused_before_they_are_read(count, flags, words, cli, write, tmp_path):
    write("x.fa", "no genome")
    status, _, err = cli("matrix", write("list.txt", "x.fa\n" * count), *flags, "-o", tmp_path)
    assert (status, words in err) == (2, True)


@pytest.mark.parametrize(
    "text",
    ["a.fa\nb c.seq", '\ufeffMy plasmids\r\n# two\r\n\r\n a.fa \r\n"b c.seq"\r\n', "in/a.fa\n..\\in\\b c.seq\n"],
    ids=["plain", "as saved", "from the working directory, and from Windows"],
)
def test_a_list_of_files(text, cli, write, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write("in/a.fa", ">a\nACG\n"), write("in/b c.seq", ">b\nGAC\n")
    assert "2 genomes" in cli("matrix", write("in/list", text), "-o", "out").out
    assert "line 2: there is no file lost.fa" in cli("matrix", write("in/list", "a.fa\nlost.fa\n"), "-o", "out").err


def test_the_workflow_screens_in_a_job_of_its_own_and_solves_no_pair_twice(plasmids, snakemake, cli, write, tmp_path):
    write("config/config.yaml", "collection: in\nunit: segments\ntopology: circular\nscreen: true\nbatches: 2\n")
    matrix, logs = tmp_path / "results/matrix", tmp_path / "results/logs/matrix"

    def run(*config):
        rules = set(re.findall(r"rule (\w+):", snakemake(*["--config"] * bool(config), *config)))
        return rules, sum(computed(path.read_text()) for path in logs.glob("batch_*.log"))

    rules, pairs = run()
    assert ("screen_pairs" in rules, pairs) == (True, 136)
    cli("matrix", plasmids, *PLASMIDS, "--screen", "-o", tmp_path / "direct")
    for name in ("pairs.tsv", "groups.tsv"):
        assert (matrix / name).read_text() == (tmp_path / "direct" / name).read_text().replace(f"{tmp_path}/", "")
    assert (matrix / "dcj.phy").read_text() == (matrix / "tree.nwk").read_text() == ""
    assert "mcsp solve in/f0_0.fna in/f0_1.fna" in (tmp_path / "results/report.html").read_text()
    assert run("max_events=0")[0] == {"gather_matrix", "report", "default"}
    assert len({row["group"] for row in read_rows(matrix / "groups.tsv")}) > 3
    write_plasmids(plasmids, [("new", next(families_of_ten(10, 3000))[1][:-300])])
    assert run("min_containment=0.6")[1] == 10


@needs_data
def test_the_plasmids_of_an_outbreak(cli, write, tmp_path):
    genomes = mcsp.read(DATA / "distances/plasmids/kpc_62.fna.gz")
    for genome in genomes:
        write(f"in/{genome.name}.fa", f">{genome.name}\n{genome.records[0].symbols}\n")
    files, tables = sorted(tmp_path.glob("in/*")), set()
    for given in (files, [*files, "--screen"], [*random.Random(0).sample(files, len(files)), "--screen"]):
        cli("matrix", *given, *PLASMIDS, "-o", tmp_path)
        tables.add((tmp_path / "groups.tsv").read_text())
    rows = read_rows(tmp_path / "groups.tsv")
    assert {row["genome"] for row in rows if row["hub"] == "yes"} == {"pCAV1374-6538", "pCAV1492-6393", "pKPC_CAV1320"}
    assert ([size for _, size in Counter(row["group"] for row in rows).most_common(3)], len(tables)) == ([11, 6, 5], 1)
