"""What `-o` writes, read back without our own code."""

import json
from xml.etree import ElementTree

import pytest
from Bio.Seq import reverse_complement

import mcsp
from helpers import EXAMPLES, read_rows
from mcsp.report import picture
from mcsp.report.result_files import write_result
from naive import SHAPES, random_genomes, rules, shape_id


@pytest.mark.parametrize("shape", SHAPES, ids=shape_id)
def test_every_file_tells_the_same_partition(shape, tmp_path, monkeypatch):
    for seed, drop in enumerate((False, True)):
        monkeypatch.setattr(picture, "_MOST_RIBBONS", 100 * seed)
        result = mcsp.solve(*random_genomes(seed, length=14, **shape), method="greedy", **rules(shape, drop))
        write_result(result, tmp_path)
        assert len(read_rows(tmp_path / "blocks.tsv")) == len(
            json.loads((tmp_path / "result.json").read_text())["blocks"]
        )
        assert ElementTree.parse(tmp_path / "blocks.svg").getroot().tag.endswith("svg")
        for dialect in ("grimm", "unimog"):
            for genome in mcsp.read(tmp_path / f"blocks.{dialect}", format=dialect):
                numbers = sorted(int(gene.family) for record in genome.records for gene in record)
                assert numbers == list(range(1, result.size + 1))
        (check_genes if shape["genes"] else check_paf)(result, tmp_path)


def check_genes(result, folder):
    rows = read_rows(folder / "genes.tsv")
    for label, genome in zip("abc", result.genomes, strict=False):
        records = {record.name: record.symbols for record in genome.records}
        places = [(row[f"record_{label}"], int(row[f"index_{label}"])) for row in rows]
        assert len(set(places)) == result.shared
        assert [records[name][index].family for name, index in places] == [row["family"] for row in rows]


def check_paf(result, folder):
    texts = {f"{g.name}#{r.name}": r.symbols for g in result.genomes for r in g.records}
    total = 0
    for line in (folder / "blocks.paf").read_text().splitlines():
        query, _, a, b, strand, target, size, c, d, matches, length, _, primary, cigar = line.split("\t")
        word = texts[target][int(c) : int(d)]
        assert texts[query][int(a) : int(b)] == (word if strand == "+" else reverse_complement(word))
        assert (matches, length, cigar, int(size)) == (
            str(len(word)),
            matches,
            f"cg:Z:{len(word)}M",
            len(texts[target]),
        )
        assert primary == "tp:A:P"
        total += len(word)
    assert total == result.shared * (len(result.genomes) - 1)


def test_matched_genes_carry_their_annotation(tmp_path):
    genomes = mcsp.read(EXAMPLES / "plasmid_a.gb", EXAMPLES / "plasmid_b.gb", unit="genes")
    write_result(mcsp.solve(*genomes, unrelated="match"), tmp_path)
    (row,) = [row for row in read_rows(tmp_path / "genes.tsv") if row["name_a"] == "tetA"]
    assert [row[key] for key in ("locus_tag_a", "locus_tag_b", "start_b", "end_b", "strand_b")] == [
        "pA_11",
        "pB_05",
        "150",
        "180",
        "-",
    ]


def test_a_new_result_leaves_no_file_of_the_old(tmp_path):
    write_result(mcsp.solve("AC", "CA"), tmp_path)
    write_result(mcsp.solve([1, 2], [2, 1]), tmp_path)
    assert not (tmp_path / "blocks.paf").exists()


def test_names_stay_text(tmp_path):
    names = ["<b>x</b>&\x01", "=1+1"]
    write_result(mcsp.solve(*(mcsp.Genome(name, (mcsp.Record(name, "AC"),)) for name in names)), tmp_path)
    assert "<b>x</b>&" in "".join(ElementTree.parse(tmp_path / "blocks.svg").getroot().itertext())
    assert read_rows(tmp_path / "blocks.tsv")[0]["genome_b"] == "'=1+1"


def test_the_orders_have_no_comment_and_are_read_back_as_they_were_solved(cli, write, tmp_path):
    orders = write("given.txt", ">a\nx -y z )\n>b\n-x y )\nz |\n")
    cli("solve", orders, "-o", tmp_path / "out")
    assert (tmp_path / "out/orders.unimog").read_text() == orders.read_text()
