"""Small made-up files in fixtures/cases, each standing for a kind of annotation that can mislead."""

import pytest

import mcsp
from formats_inputs import CASES, solve


@pytest.mark.parametrize(
    ("folder", "files", "blocks", "matched"),
    [
        ("one_letter_trnas", "a.gb b.gb", 1, 8),
        ("rare_trnas", "a.gb b.gb", 2, 2),
        ("plastid_trnas", "a.gb b.gb", 5, 7),
        ("order_and_annotation", "a.gb b.txt", 1, 6),
        ("other_qualifiers", "label_a.gb label_b.gb", 3, 6),
        ("other_qualifiers", "name_a.gb name_b.gb", 3, 6),
        ("gff3", "a.gff b.gff", 3, 6),
        ("fused_locus", "a.gbk b.gb", 2, 6),
        ("odd_locations", "join_a.gb join_b.gb", 1, 6),
    ],
)
def test_right_values_without_a_warning(folder, files, blocks, matched, caplog):
    result = solve(folder, files)
    assert (result.size, result.shared, result.message, caplog.text) == (blocks, matched, "", "")


@pytest.mark.parametrize("files", ["a.gb b.gb", "a_orf.gb b_orf.gb"])
def test_serial_numbers_give_way_to_products(files):
    result = solve("serial_numbers", files)
    assert (result.size, result.shared) == (6, 6)
    assert "serial numbers" in result.message


@pytest.mark.parametrize("unit", ["genes", "proteins"])
def test_unnamed_proteins_match_by_sequence(unit):
    result = solve("unnamed_proteins", "a.gb b.gb", unit)
    assert (result.size, result.shared, result.message) == (1, 6, "")


def test_nothing_shared_is_said_and_has_no_distances():
    result = solve("nothing_shared", "orders.unimog")
    assert (result.shared, result.distances.breakpoints, result.distances.dcj) == (0, None, None)
    assert "nothing" in result.message.lower()


@pytest.mark.parametrize("table", ["by_protein_id.tsv", "Orthogroups.tsv", "third_column.tsv"])
def test_tables(table):
    result = solve("families", "a.gb b.gb", families=CASES / "families" / table)
    assert (result.size, result.shared, result.message) == (2, 6, "")


@pytest.mark.parametrize("unit", ["letters", "genes"])
def test_a_name_that_runs_into_the_length(unit, caplog):
    names = [genome.name for genome in mcsp.read(CASES / "fused_locus/a.gbk", unit=unit)]
    assert (names, caplog.text) == (["NODE_1_length_310_cov_12.345678", "NODE_2_length_310_cov_9.876543"], "")


def test_a_start_before_the_first_base():
    result = solve("odd_locations", "a.gb b.gb")
    assert (result.size, result.shared) == (1, 5)
    assert "a.gb, line 5: the tRNA at -3..70" in result.message


def test_a_gene_over_the_origin_of_a_record_that_says_linear():
    result = solve("odd_locations", "c.gb b.gb", topology="circular")
    assert (result.size, result.shared) == (1, 5)
    assert result.genomes[0].records[0].symbols[0][2:6] == ("traI", "", 660, 750)


def test_a_gene_on_each_line():
    assert "--format unimog" in solve("gene_per_line", "orders.txt", unit=None).message
    with pytest.raises(mcsp.McspError, match="--format unimog"):
        solve("gene_per_line", "orders.txt")
    assert mcsp.solve(*mcsp.read(CASES / "gene_per_line/orders.txt", format="unimog")).shared == 4
