"""`-o` replaces what mcsp wrote, and nothing else."""

import errno
import os
import resource
import signal
import subprocess
import sys

import pytest

from helpers import EXAMPLES
from mcsp.outputs.folder import LEDGER, RESULT_FOLDER, write_folder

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


@pytest.mark.parametrize("ledger", [True, False])
@pytest.mark.parametrize(("first", "second"), [("solve", "matrix"), ("matrix", "solve")])
def test_a_folder_takes_only_one_kind_of_result(first, second, ledger, cli, tmp_path):
    cli(first, *LETTERS, "-o", tmp_path)
    if not ledger:
        (tmp_path / LEDGER).unlink()
    before = sorted(tmp_path.rglob("*"))
    status, _, err = cli(second, *LETTERS, "-o", tmp_path)
    assert (status, f"holds a result of mcsp {first}" in err, sorted(tmp_path.rglob("*"))) == (2, True, before)


@pytest.mark.parametrize("command", [["solve"], ["matrix"], ["model", "--formulation", "cs"]], ids=lambda each: each[0])
def test_a_read_only_folder_is_refused_before_any_work(command, cli, tmp_path, monkeypatch):
    def refuse(dir):  # Permissions would not bind the superuser.
        raise OSError(errno.EROFS, "Read-only file system")

    monkeypatch.setattr("tempfile.TemporaryFile", refuse)
    monkeypatch.setattr("mcsp.solving.find_orders", None)
    status, _, err = cli(*command, *SEGMENTS, "-o", tmp_path / "new" / "out")
    assert (status, "cannot be written: Read-only" in err, list(tmp_path.iterdir())) == (2, True, [])


@pytest.mark.parametrize(("most_bytes", "name"), [(600, ".jsonl"), (5000, "out/report.html")])
def test_a_write_that_fails_in_a_collection_names_its_file(most_bytes, name, tmp_path):
    def limit():
        resource.setrlimit(resource.RLIMIT_FSIZE, (most_bytes, most_bytes))

    command = [sys.executable, "-m", "mcsp", "matrix", EXAMPLES / "plasmids", "--unit", "segments", "-o", "out"]
    run = subprocess.run(command, cwd=tmp_path, preexec_fn=limit, capture_output=True, text=True, check=False)
    assert (run.returncode, f"{name}: File too large" in run.stderr) == (1, True), run.stderr


@pytest.mark.parametrize("command", ["solve", "matrix"])
def test_a_later_run_clears_what_a_killed_one_left(command, cli, write, tmp_path):
    killing = "import os, mcsp.cli, mcsp.outputs.folder as f; f.sha256_of = lambda _: os.kill(os.getpid(), 9)\n"
    arguments = [command, *LETTERS, "-o", tmp_path]
    subprocess.run([sys.executable, "-c", f"{killing}mcsp.cli.main()", *arguments], check=False)
    (*left,) = tmp_path.glob(".*.partial")
    pid = left[0].name.rpartition("@")[0].rpartition(".")[2]
    write(f".of_1.2.{pid}.partial", "")
    os.utime(write(f".long_ago_elsewhere.{pid}@00000000.partial", ""), (0, 0))
    kept = {write(name, "") for name in (f".a.{os.getppid()}.partial", f".b.{pid}@00000000.partial", ".mine.partial")}
    assert cli(*arguments).status == 0
    assert set(tmp_path.glob(".*.partial")) == kept


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
@pytest.mark.parametrize("orders", [">a\n1 2 3 $\n>b\n1 -2 3 $\n", ">a\n1 $\n>b\n2 $\n"], ids=["related", "strangers"])
def test_a_signal_while_the_files_are_written_keeps_the_result(number, orders, cli, write, tmp_path, monkeypatch):
    def interrupted(*arguments):
        signal.raise_signal(number)
        write_folder(*arguments)

    monkeypatch.setattr("mcsp.report.result_files.write_folder", interrupted)
    inputs = write("orders.grimm", orders)
    status, out, err = cli("solve", inputs, "--unrelated", "match", "-o", tmp_path / "out")
    assert (status, bool(out), "Aborted" in err) == (128 + number, True, False)
    assert cli("verify", tmp_path / "out/result.json", inputs).status == 0


def test_a_name_that_must_change_does_not_take_anothers(cli, write, tmp_path):
    cli("matrix", write("orders.grimm", ">a b\n1 2 3 $\n>a_b\n1 -2 3 $\n>c\n1 -2 3 $\n"), "-o", tmp_path / "out")
    rows = [line.split() for line in (tmp_path / "out/rearrangements.phy").read_text().splitlines()[1:]]
    assert rows[:2] == [["a_b_2", "0", "1", "1"], ["a_b", "1", "0", "0"]]
