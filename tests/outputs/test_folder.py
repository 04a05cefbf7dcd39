"""`-o` replaces what mcsp wrote, and nothing else."""

import pytest

from helpers import EXAMPLES
from mcsp.outputs.folder import LEDGER, RESULT_FOLDER

LETTERS = [EXAMPLES / "paper_example.fasta"]
GENES = [EXAMPLES / "plasmid_a.gb", EXAMPLES / "plasmid_b.gb", "--unit", "genes", "--unrelated", "match"]
SEGMENTS = [EXAMPLES / "strain_a.fasta", EXAMPLES / "strain_b.fasta", "--unit", "segments"]


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir() if path.name != LEDGER}


@pytest.mark.parametrize("arguments", [LETTERS, GENES, SEGMENTS], ids=["letters", "genes", "segments"])
def test_no_file_of_the_user_is_touched(arguments, cli, write, tmp_path):
    for name in RESULT_FOLDER.openings:
        write(name, ">mine\n1 2 |\n")
    before = contents(tmp_path)
    for _ in range(2):
        status, _, err = cli("solve", *arguments, "-o", tmp_path)
        assert (status, contents(tmp_path)) == (0, before)
        assert "blocks.tsv was not written by mcsp" in err


@pytest.mark.parametrize("ledger", [True, False], ids=["with a ledger", "as the first release left it"])
def test_our_own_files_are_replaced_or_removed(ledger, cli, write, tmp_path):
    for arguments in (LETTERS, GENES, SEGMENTS, LETTERS):
        assert cli("solve", *arguments, "-o", tmp_path).err == ""
        assert ("genes.tsv" in contents(tmp_path), "orders.unimog" in contents(tmp_path)) == (
            arguments is GENES,
            arguments is not LETTERS,
        )
        if not ledger:
            (tmp_path / LEDGER).unlink()
    mine = write("genes.tsv", "gene\tfamily\n")
    cli("solve", *LETTERS, "-o", tmp_path)
    assert mine.exists()


@pytest.mark.parametrize("name", ["result.json", "blocks.svg", "genes.tsv"])
def test_a_folder_with_an_edited_output_takes_no_other_result(name, cli, tmp_path):
    cli("solve", *GENES, "-o", tmp_path)
    (tmp_path / name).write_text((tmp_path / name).read_text() + " ")
    before = contents(tmp_path)
    status, out, err = cli("solve", *LETTERS, "-o", tmp_path)
    assert (status, out, contents(tmp_path)) == (2, "", before)
    assert f"{name} belongs to an earlier result, but was edited since" in err
    (tmp_path / name).unlink()
    assert cli("solve", *LETTERS, "-o", tmp_path).status == 0


def test_a_collections_folder_with_an_edited_output_is_refused_before_any_work(cli, tmp_path):
    cli("matrix", *LETTERS, "-o", tmp_path)
    (tmp_path / "tree.nwk").write_text("(rooted);")
    status, _, err = cli("matrix", EXAMPLES / "random_dna.fasta", "-o", tmp_path)
    assert (status, "to compute" in err, "tree.nwk belongs" in err) == (2, False, True)


def test_an_input_is_kept_even_if_we_wrote_it(cli, write, tmp_path):
    table = write("genes.tsv", "tetA\ttet\n")
    assert "genes.tsv was not written by mcsp" in cli("solve", *GENES, "--families", table, "-o", tmp_path).err
    assert table.read_text() == "tetA\ttet\n"
    before = contents(tmp_path)
    assert "but is an input" in cli("solve", tmp_path / "blocks.grimm", "-o", tmp_path).err
    assert cli("model", tmp_path / "blocks.grimm", "--formulation", "cs", "-o", tmp_path / "blocks.grimm").status == 2
    assert contents(tmp_path) == before
