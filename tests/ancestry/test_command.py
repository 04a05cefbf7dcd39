"""mcsp history and mcsp verify, as a user calls them."""

import gzip
import json
import shutil
from collections import Counter

import pytest
from Bio.Seq import reverse_complement

import mcsp
from helpers import DATA, EXAMPLES, genbank, needs_data, read_rows
from mcsp.ancestry.members import MAX_GENOMES
from mcsp.outputs.folder import HISTORY_FOLDER
from planted import random_dna

STRAINS, TREE = EXAMPLES / "strains", EXAMPLES / "strains.nwk"
_ORDERS = ">a\n1 -3 -2 4 5 6 )\n>b\n1 2 3 4 -5 6 )\n>c\n1 -4 -3 -2 5 6 )\n>d\n1 2 3 | 4 5 6\n>e\n1 5 4 3 2 6 )\n"


def texts(folder):
    return {name: (folder / name).read_text() for name in HISTORY_FOLDER.openings}


def test_the_files_agree_with_each_other_and_with_the_input(cli, tmp_path):
    done = cli("history", STRAINS, "--tree", TREE, "-o", tmp_path, "--json")
    document, changes = json.loads(done.out), read_rows(tmp_path / "changes.tsv")
    assert (done.out, done.err.count("\n")) == ((tmp_path / "history.json").read_text(), 1)
    assert [document[key] for key in ("status", "rearrangements", "structures", "blocks")] == ["optimal", 3, 4, 5]
    assert " ".join(changes[0]) == (
        "change node genomes kind operations site times ambiguous record start end subtype element genes cuts"
    )
    assert [(row["node"], row["genomes"], row["kind"], row["times"]) for row in changes] == [
        ("farm2", "1", "inversion", "2"),
        ("clinic", "4", "inversion", "1"),
        ("clinic", "4", "loss", "1"),
        ("N4", "2", "gain", "1"),
        ("clinic3", "1", "inversion", "2"),
    ]
    assert read_rows(tmp_path / "structures.tsv")[3] == {"genome": "clinic4", "structure": "clinic1", "fits": "clinic1"}
    orders = {genome.name: genome for genome in mcsp.read(tmp_path / "ancestors.unimog")}
    assert list(orders) == [node["name"] for node in document["nodes"]]
    assert [gene.strand for gene in orders["farm2"].genes] == [1, -1, 1, -1, 1]
    assert "\t0\t1\t1\t0\t0\t0\t0\n" in (tmp_path / "presence.Rtab").read_text()

    genomes, places = {each.name: each for each in mcsp.read(*STRAINS.iterdir())}, {}
    for row in read_rows(tmp_path / "common_blocks.tsv"):
        text = genomes[row["genome"]].records_by_name[row["record"]].symbols[int(row["start"]) : int(row["end"])]
        places.setdefault(row["block"], []).append(text if row["strand"] == "+" else reverse_complement(text))
    for first, *others in places.values():
        assert all(any(text[i : i + 20] in first for i in range(0, 400, 20)) for text in others)


def test_a_folder_keeps_its_reference_and_its_pairs(cli, tmp_path):
    out, early = tmp_path / "out", sorted(set(STRAINS.iterdir()) - {STRAINS / "clinic2.fasta"})
    assert "5 to compute" in cli("history", *early, "--tree", TREE, "-o", out).err
    done = cli("history", STRAINS, "--tree", TREE, "-o", out)
    assert ("1 to compute, 5 done before" in done.err, "reference genome, clinic3" in done.out) == (True, True)
    before, (damaged, lost, *_) = texts(out), (out / "pairs").glob("*/*/*.json")
    damaged.write_text('{"pieces": [[0,')
    lost.unlink()
    assert "2 to compute" in cli("history", STRAINS, "--tree", TREE, "-o", out, "--threads", 2).err
    assert texts(out) == before


def test_a_leaf_may_name_a_file_and_the_tree_may_lie_among_the_genomes(cli, write, tmp_path):
    for name in ("farm1", "farm2", "cousin"):
        write(f"in/my {name}.fna.gz", gzip.compress((STRAINS / f"{name}.fasta").read_bytes()))
    tree = write("in/t.nwk", "((my_farm1,'my farm2.fna'),my_cousin.fna.gz);".encode("utf-16"))
    done = cli("history", tree.parent, "--tree", tree, "-o", tmp_path / "out")
    assert (done.status, done.err.count("\n")) == (0, 1)
    assert (tmp_path / "out/tree.nwk").read_text() == "((farm1,farm2)N2,cousin)N1;\n"


@pytest.mark.parametrize("unit", ["letters", "genes", "proteins"])
def test_annotations_name_the_genes_of_a_change(cli, write, tmp_path, unit):
    genes = {name: "ATG" + random_dna(900, i).replace("T", "C") + "TAA" for i, name in enumerate("ABCDEFG")}
    for name, order in {"w": "A B C D E F", "x": "A -C -B D G E F", "y": "A B C D E F", "z": "A B C D E F"}.items():
        features, text = [], ""
        for gene in order.split():
            place, is_reversed = f"{len(text) + 1}..{len(text) + 906}", gene[0] == "-"
            features.append(("CDS", f"complement({place})" if is_reversed else place, f'gene="abc{gene[-1]}"'))
            text += reverse_complement(genes[gene[-1]]) if is_reversed else genes[gene]
        write(f"in/{name}.gb", genbank(features, text, name))
    arguments = tmp_path / "in", "--tree", write("t", "(((w,x),y),z);"), "--reference", "w", "--unit", unit
    assert cli("history", *arguments, "-o", tmp_path / "out").status == 0
    inversion, gain = read_rows(tmp_path / "out/changes.tsv")
    assert [round(int(each) / 906) for each in (inversion["start"], inversion["end"], gain["start"])] == [1, 3, 4]
    assert (gain["node"], gain["kind"], gain["genes"], inversion["genes"][:3]) == ("x", "gain", "abcG", "abc")
    assert cli("verify", tmp_path / "out/history.json", tmp_path / "in").status == 0


def test_gff3_takes_its_sequence_from_a_fasta_file(cli, write, tmp_path):
    for name in ("farm1", "farm2"):
        write(f"in/{name}.fasta", (STRAINS / f"{name}.fasta").read_text())
        write(f"in/{name}.gff3", f"##gff-version 3\n{name}\t.\tCDS\t2701\t3000\t.\t+\t0\tID=x;gene=abcA\n")
    assert "2 genomes have 2 structures" in cli("history", tmp_path / "in", "-o", tmp_path / "out").out
    assert read_rows(tmp_path / "out/changes.tsv")[0]["genes"] == "abcA"


def test_names_stay_text(cli, write, tmp_path):
    orders = write("o.unimog", ">=1+1\n1 2 3\n>a\x1b[2Jb\n1 -2 3\n>c\n1 2 3\n")
    assert "\x1b" not in cli("history", orders, "-o", tmp_path / "out").out
    for name in ("structures.tsv", "common_blocks.tsv", "presence.Rtab"):
        assert "'=1+1" in (tmp_path / "out" / name).read_text()


def test_too_many_genomes_are_refused_before_any_is_read(cli, write, tmp_path):
    done = cli("history", write("list", "x.fa\n" * (MAX_GENOMES + 1) * bool(write("x.fa", "?"))), "-o", tmp_path / "o")
    assert (done.status, "the limit is 5,000" in done.err, (tmp_path / "o").exists()) == (2, True, False)


def test_a_folder_holds_one_kind_of_result_and_keeps_the_users_tree(cli, write, tmp_path):
    orders, tree = write("o.unimog", _ORDERS), write("tree.nwk", "((a,b),(c,d),e);")
    assert "tree.nwk was not written by mcsp" in cli("history", orders, "--tree", tree, "-o", tmp_path).err
    assert tree.read_text() == "((a,b),(c,d),e);"
    assert "holds a result of mcsp history" in cli("solve", orders, "-o", tmp_path).err


def test_solve_points_to_the_history_for_a_population(cli, write):
    assert "mcsp history" in cli("solve", write("o.unimog", _ORDERS)).err


def _first_row(document):
    return next(change for change in document["changes"] if change["steps"])


_FORGERIES = {
    "the total": lambda d: d.update(rearrangements=d["rearrangements"] - 1),
    "a row dropped": lambda d: d["changes"].remove(_first_row(d)),
    "a row's branch": lambda d: _first_row(d).update(node="d"),
    "a row's kind": lambda d: _first_row(d).update(kind="translocation"),
    "an ancestor": lambda d: d["orders"][0][0][0].append(-d["orders"][0][0][0].pop(1)),
    "a genome's order": lambda d: d["genomes"][0]["places"][1].__setitem__(0, -d["genomes"][0]["places"][1][0]),
    "a place": lambda d: d["genomes"][0]["places"][1].__setitem__(3, 99),
    "a leaf as a fork": lambda d: d["nodes"][-1].update(order=0),
    "the bound's paths": lambda d: d.update(paths=d["paths"][:1]),
    "a path between nested clades": lambda d: d["paths"].append([1, 2, 9]),
    "the status": lambda d: d.update(lower_bound=1),
    "a key": lambda d: d.pop("orders"),
}


@pytest.mark.parametrize("forgery", _FORGERIES)
def test_verify_notices_a_forgery(cli, write, tmp_path, forgery):
    orders, stored = write("o.unimog", _ORDERS), tmp_path / "out/history.json"
    cli("history", orders, "--tree", write("t", "(((a,b),(c,d)),e);"), "-o", tmp_path / "out")
    assert "No history on this tree has fewer" in cli("verify", stored, orders).out
    _FORGERIES[forgery](document := json.loads(stored.read_text()))
    done = cli("verify", write("forged.json", json.dumps(document)), orders)
    assert (done.status, done.out[:10]) == (1, "Not valid.")


def test_verify_notices_other_input(cli, tmp_path):
    strains = shutil.copytree(STRAINS, tmp_path / "strains")
    cli("history", strains, "-o", tmp_path / "out")
    assert cli("verify", tmp_path / "out/history.json", strains).status == 0
    (strains / "farm1.fasta").write_text((strains / "farm1.fasta").read_text().replace("AAC", "AAG", 1))
    assert "'farm1' is not the one" in cli("verify", tmp_path / "out/history.json", strains).out
    (strains / "farm1.fasta").unlink()
    assert "lacks the genome 'farm1'" in cli("verify", tmp_path / "out/history.json", strains).out


@needs_data
def test_published_trees():
    def history(orders, tree, **options):
        return mcsp.history(*mcsp.read(DATA / orders), tree=DATA / f"trees/{tree}.nwk", **options)

    plastids = history("trees/campanulaceae.grimm", "campanulaceae")
    assert (plastids.rearrangements, plastids.status, "extra_circles" in dict(plastids.notes)) == (59, "optimal", True)
    yersinia = history("trees/yersinia.grimm", "yersinia")
    assert 155 <= yersinia.lower_bound <= yersinia.rearrangements <= 157
    pyogenes = history("real/gene_orders/streptococcus_pyogenes.grimm", "pyogenes", topology="circular")
    assert (pyogenes.structures, pyogenes.rearrangements, pyogenes.status) == (21, 80, "optimal")
    assert 44 <= max(Counter(each.site for each in pyogenes.changes if each.operations).values()) <= 56


@needs_data
def test_four_pertussis_have_three_structures():
    genomes = mcsp.read(*sorted(DATA.glob("chromosomes/pertussis_*")))
    assert [mcsp.history(*genomes, reference=each.name).structures for each in genomes[::3]] == [3, 3]
