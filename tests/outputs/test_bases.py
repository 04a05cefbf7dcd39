"""Positions in bases, and the files that only genes and segments have."""

import json

import pytest

import mcsp
from helpers import EXAMPLES, read_rows
from mcsp import Gene, Genome, Place, Record
from mcsp.problem.positions import base_span
from mcsp.report.result_files import write_result

STRAINS = [EXAMPLES / "strain_a.fasta", EXAMPLES / "strain_b.fasta"]


@pytest.mark.parametrize(
    ("spans", "start", "end", "expected"),
    [
        ([(10, 30), (40, 60), (150, 190)], 0, 2, (10, 60)),
        ([(10, 30), (40, 60), (150, 190)], 2, 4, (150, 230)),
        ([(10, 90), (50, 60)], 0, 2, (10, 90)),
        ([(195, 220), (40, 60), (150, 190)], 0, 2, (195, 260)),
        ([(195, 220), (40, 60), (150, 190)], 2, 5, (150, 260)),
        ([(40, 60), (150, 170), (180, 205)], 2, 4, (180, 260)),
        ([(40, 60), (150, 170), (190, 235)], 0, 3, (40, 235)),
        ([(5, 120), (110, 210)], 0, 2, (5, 205)),
    ],
)
def test_a_place_runs_from_its_first_base_to_its_last(spans, start, end, expected):
    genes = tuple(Gene("x", start=first, end=last) for first, last in spans)
    assert base_span(Genome("g", (Record("r", genes, True, 200),)), Place(0, start, end, "+")) == expected


def test_the_files_of_segments_agree(cli, tmp_path):
    out = cli("solve", *STRAINS, "--unit", "segments", "--verbose", "-o", tmp_path).out
    assert "4 blocks, proven optimal for these segments" in out
    assert "18,000 bases, 88% in blocks" in out
    document = json.loads((tmp_path / "result.json").read_text())
    segments = read_rows(tmp_path / "segments.tsv")
    assert [int(row["end"]) for row in segments] == [each["end"] for each in document["segments"]]
    assert sum(bool(row["block"]) for row in segments) == 2 * document["shared"]
    spanned = 0
    for row, block in zip(read_rows(tmp_path / "blocks.tsv"), document["blocks"], strict=True):
        assert [int(row[f"base_end_{label}"]) for label in "ab"] == [place["base_end"] for place in block["places"]]
        spanned += int(row["base_end_b"]) - int(row["base_start_b"])
    lines = [line.split("\t") for line in (tmp_path / "blocks.paf").read_text().splitlines()]
    assert sum(int(cells[8]) - int(cells[7]) for cells in lines) == spanned
    assert {cells[-1] for cells in lines} == {"tp:A:P"}
    again = mcsp.solve(*mcsp.read(tmp_path / "orders.unimog"), unrelated="match")
    assert again.dcj_indel == again.dcj_indel_bound == document["distances"]["dcj_indel"] == 5


def test_odd_names_survive_in_the_orders(tmp_path):
    genes = [Gene(name) for name in ("a b", "a_b", "-x)", "|", "//", "é", "è")]
    result = mcsp.solve(genes, [genes[1], genes[0], *genes[3:]], unrelated="match")
    write_result(result, tmp_path)
    again = mcsp.solve(*mcsp.read(tmp_path / "orders.unimog"), unrelated="match")
    assert (again.size, again.shared, again.dcj_indel) == (result.size, 6, result.dcj_indel)


def test_containment_is_of_the_shorter_genome_and_the_distance_ignores_dropping():
    for drop in (False, True):
        result = mcsp.solve([1, 8, 2, 2], [1, 2, 5, 6, 7], unrelated="match", drop_private=drop)
        assert (result.containment, result.dcj_indel) == (0.75, 2)
