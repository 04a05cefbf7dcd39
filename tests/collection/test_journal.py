"""Which finished pairs a later run may use."""

import json

import pytest

import mcsp
from helpers import read_rows, unpack_study
from mcsp.collection import entries, journal
from mcsp.collection.members import content_key
from mcsp.collection.table import NUMBERS, PairTable
from mcsp.notes import Note
from mcsp.options import Options
from mcsp.problem.generate import random_pair
from mcsp.problem.genome import GeneDetails
from mcsp.results import measures
from mcsp.units import unit_of

GENES = unit_of("genes")


def entry(second, status, notes=(), **numbers):
    return entries.format_entry("a", second, status, notes, map(numbers.get, NUMBERS))


ENTRIES = {
    "proven": entry("proven", "optimal", dcj_indel=2, dcj_indel_bound=2),
    "open distance": entry("open distance", "optimal", dcj_indel=2, dcj_indel_bound=1),
    "open": entry("open", "feasible"),
    "refused": entry("refused", "unrelated"),
    "small licence": entry("small licence", "too_large", [Note("small_licence", "")]),
}
SETTLED = {"proven", "open distance", "refused"}


def write_journal(folder, options):
    own = journal.Journal(folder, options, GENES)
    own.create()
    path = own.new_file("test")
    path.write_text("".join(ENTRIES.values()))
    return path


def recalled(folder, options):
    table = PairTable(["a", *ENTRIES])
    journal.Journal(folder, options, GENES).recall(table)
    return set(ENTRIES) - {table.keys[j] for i, j in table.missing() if i == 0}


@pytest.mark.parametrize(
    ("now", "expected"),
    [
        ({"threads": 2}, SETTLED | {"open"}),
        ({"time_limit": 60}, SETTLED),
        ({"exact_distance": True}, {"proven", "refused"}),
        ({"seed": 1}, set()),
        ({"unit": "proteins"}, set()),
    ],
    ids=lambda value: str(sorted(value) if isinstance(value, set) else value),
)
def test_a_proof_outlasts_a_change_of_the_time_limit_and_of_nothing_else(now, expected, tmp_path):
    write_journal(tmp_path, Options(unit="genes", unrelated="match"))
    assert recalled(tmp_path, Options(**{"unit": "genes", "unrelated": "match"} | now)) == expected


def test_the_journal_says_what_made_it_but_no_secret(tmp_path):
    options = Options(solver="gurobi", solver_options={"ServerPassword": "sesame"})
    description = write_journal(tmp_path, options).parent.with_suffix(".origin.json")
    assert "sesame" not in description.read_text()
    origin = json.loads(description.read_text())
    assert (origin["release"], origin["job"]) == (mcsp.__version__, {"options": {"solver": "gurobi"}})
    for change, holds in (
        ({"release": "1.2.9"}, True),
        ({"job": {"options": {"solver": "gurobi", "seed": 5}}}, False),
        ({"revision": GENES.revision + 1}, False),
    ):
        description.write_text(json.dumps(origin | change))
        assert bool(recalled(tmp_path, options)) == holds


@pytest.mark.parametrize(("symbols", "done"), [("1 2 3 $|3 1 2 $", 0), ("AACG|CGAA", 1)], ids=["genes", "letters"])
def test_a_new_measure_voids_only_the_entries_that_should_have_it(symbols, done, cli, write, tmp_path, monkeypatch):
    arguments = ["matrix", write("pair", ">a\n{}\n>b\n{}\n".format(*symbols.split("|"))), "-o", tmp_path / "out"]
    with monkeypatch.context() as before:
        before.setattr(measures, "MEASURES", measures.MEASURES[:-1])
        assert "0 done before" in cli(*arguments).err
    assert f"{done} done before" in cli(*arguments).err


@pytest.mark.parametrize(
    "damage", ["\0\0\0", "[]", "7", '["a","b"]', '["a","open",' + '"x",' * (len(NUMBERS) + 1) + "0]", '["a","ope']
)
def test_a_damaged_line_costs_no_other(damage, tmp_path):
    path = write_journal(tmp_path, Options())
    lines = path.read_text().splitlines()
    path.write_text("\n".join([*lines[:2], damage, *lines[3:]]))
    assert recalled(tmp_path, Options()) == SETTLED


def test_a_large_files_copy_gives_the_same_entries_unless_it_is_damaged_or_behind(tmp_path, monkeypatch):
    monkeypatch.setattr(entries, "_CHUNK", 100)
    path = write_journal(tmp_path, Options())
    assert recalled(tmp_path, Options()) == SETTLED | {"open"}
    (copy,) = path.parent.glob("*.npy")
    whole = copy.read_bytes()
    for length in (0, 200, len(whole) - 1):
        copy.write_bytes(whole[:length])
        assert recalled(tmp_path, Options()) == SETTLED | {"open"}
        assert copy.read_bytes() == whole
    with monkeypatch.context() as patch:
        patch.delattr(entries, "_parse_file")
        assert recalled(tmp_path, Options(time_limit=60)) == SETTLED
    path.write_text(path.read_text() + entry("small licence", "optimal"))
    assert recalled(tmp_path, Options()) == set(ENTRIES)


def test_a_genomes_key_covers_its_proteins_but_not_its_names():
    def key(name, protein):
        start = len(name)
        genes = (mcsp.Gene("x", locus_tag=name, start=start, end=start + 9),)
        details = (GeneDetails("x", start, ids=(name,), translation=protein),)
        return content_key(mcsp.Genome(name, (mcsp.Record(name, genes, details=details),)))

    assert key("a", "MKV") == key("twin", "MKV") != key("a", "MKL")


def test_what_a_small_licence_refused_is_tried_again(cli, write, tmp_path):
    path = write("pair.fa", ">a\n{}\n>b\n{}\n".format(*random_pair(120, 4, 0)))
    arguments = ["matrix", path, "--method", "cb", "--solver", "gurobi", "--time-limit", 2, "-o", tmp_path]
    if "too_large" not in cli(*arguments).out:
        pytest.skip("this licence has no size limit")
    assert "1 to compute" in cli(*arguments).err


def test_folders_of_release_1_0_0_go_on_with_the_entries_that_are_still_right(cli, tmp_path):
    unpack_study("format1", tmp_path)

    def run(name, folder, *more):
        return cli("matrix", tmp_path / name, "--unrelated", "match", "-o", tmp_path / folder, *more).err

    # Three pairs have nothing in common.
    letters = run("collection.fasta", "letter_matrix", "--time-limit", 60)
    genes = run("orders.grimm", "gene_matrix")
    assert "3 to compute, 4 done" in letters
    assert "3 to compute, 0 done" in genes
    assert "skipped" not in letters + genes
    assert [row["dcj_indel"] for row in read_rows(tmp_path / "gene_matrix/pairs.tsv")] == ["1", "3", "4"]
    run("collection.fasta", "afresh")
    assert (tmp_path / "letter_matrix/pairs.tsv").read_text() == (tmp_path / "afresh/pairs.tsv").read_text()


def test_folders_of_release_1_1_0_go_on(cli, tmp_path):
    unpack_study("release1.1", tmp_path)
    for name, folder in (("collection.fasta", "letter_matrix"), ("orders.grimm", "gene_matrix")):
        before = read_rows(tmp_path / folder / "pairs.tsv")
        status, _, err = cli("matrix", tmp_path / name, "--unrelated", "match", "-o", tmp_path / folder)
        assert (status, "skipped" in err) == (0, False)
        assert folder == "gene_matrix" or " 0 to compute" in err
        after = read_rows(tmp_path / folder / "pairs.tsv")
        assert all(then.items() <= now.items() for then, now in zip(before, after, strict=True))
    assert [row["code"] for row in read_rows(tmp_path / "letter_matrix/notes.tsv")] == ["nothing_in_common"]
    assert cli("verify", tmp_path / "one/result.json", tmp_path / "private.fasta").status == 0
    assert cli("solve", tmp_path / "paper_example.fasta", "-o", tmp_path / "one").err == ""


def test_folders_of_release_1_2_0_go_on(cli, tmp_path, monkeypatch):
    unpack_study("release1.2", tmp_path)
    monkeypatch.chdir(tmp_path)
    for command, given, folder, names in (
        ("matrix", "plasmids.txt", "groups", ("pairs.tsv", "groups.tsv", "notes.tsv")),
        ("solve", "strains.fasta", "three", ("events.tsv", "breakpoints.tsv", "blocks.tsv")),
    ):
        before = [read_rows(f"{folder}/{name}") for name in names]
        status, _, err = cli(command, given, "--unit", "segments", "-o", folder)
        assert (status, "skipped" in err) == (0, False)
        assert command == "solve" or "6 to compute" in err  # Segments are now found in another way.
        for rows, name in zip(before, names, strict=True):
            for then, now in zip(rows, read_rows(f"{folder}/{name}"), strict=True):
                # A note keeps its code, but not its words.
                assert all(
                    bool(cell) == bool(now[key]) if key in ("message", "text") else cell == now[key]
                    for key, cell in then.items()
                )
