import dataclasses
import gzip
import json
import os

import pytest

import mcsp
from helpers import EXAMPLES, linear, read_rows
from mcsp import Gene, Genome, Record
from mcsp.collection.compare import compare_genomes
from mcsp.errors import InputError, SettingError
from mcsp.notes import Note, bounded
from mcsp.pipeline.jobs import pair, summary
from mcsp.pipeline.jobs.job import options_of
from mcsp.pipeline.jobs.outcome import describe_failures
from mcsp.pipeline.jobs.stored import load_compared, load_genomes, read_header, store_genomes, store_orders
from mcsp.pipeline.rules import staleness
from mcsp.problem.genome import GeneDetails
from mcsp.problem.orders import Orders


def all_fields(genomes):
    return [dataclasses.asdict(genome) for genome in genomes]


def test_genomes_and_orders_come_back_with_every_field(tmp_path):
    genomes = mcsp.read(EXAMPLES / "plasmid_a.gb", EXAMPLES / "plasmid_b.gb", unit="proteins")
    record = Record("r", (Gene("x", -1, start=3, end=9),), True, 12, (GeneDetails("x", 3, ids=("p1",)),))
    genomes.append(Genome("noted", (record,), notes=(Note("mind", "Mind this."),)))
    store_genomes(tmp_path / "genomes", genomes)
    assert all_fields(load_compared(tmp_path / "genomes")) == all_fields(genomes)
    assert load_genomes(tmp_path / "genomes", only={1}) == [genomes[1]]
    orders = Orders(tuple(genomes), (Note("any", "A note."),), ("x", "y"), ((1, 2), ()))
    store_orders(tmp_path / "orders", orders)
    assert load_compared(tmp_path / "orders") == orders


@pytest.mark.parametrize("name", ["plain", 'a "b", [["c"]] \\'])
@pytest.mark.parametrize("symbols", ["ACGT", (Gene("x", -1, "X"),)])
def test_genomes_of_release_1_0_0_still_load(name, symbols, write):
    text = f"[{len(symbols)}]\n{json.dumps([[name, [[name, symbols, True]]]])}\n"
    path = write("genomes", gzip.compress(text.encode()))
    assert load_genomes(path) == [Genome(name, (Record(name, symbols, True),))]
    assert read_header(path)["has_genes"] == (symbols != "ACGT")


@pytest.mark.parametrize("first", [">a\nAACC\n>b\nCCAA\n", "<html> is refused\n"])
def test_an_input_that_was_replaced_is_noticed_whatever_its_date(first, write, tmp_path):
    path, output = write("{in}.fa", first), tmp_path / "genomes"
    job = {"options": {}, "files": [str(path)]}
    pair.parse_pair(job, output, [])
    then = path.stat()
    for text, stale in ((first, False), (">a\nAACC\n>b\nCACA\n", True)):
        os.utime(other := write("other", text), ns=(then.st_atime_ns, then.st_mtime_ns))
        other.replace(path)
        assert staleness.is_stale(output, json.dumps(job), json.dumps(job), output) == stale


def test_a_large_input_that_could_not_be_read_is_read_again_once_it_can(write, tmp_path, monkeypatch):
    """Whoever runs the tests may read any file, so opening it is made to fail."""
    path, output = write("large.fa", ">a\n{0}\n>b\n{0}\n".format("ACGT" * 200_000)), tmp_path / "genomes.json.gz"
    job, usual_open = {"options": {}, "files": [str(path)]}, open

    def refuse(file, *arguments, **keywords):
        if str(file) == str(path):
            raise PermissionError(13, "Permission denied")
        return usual_open(file, *arguments, **keywords)

    with monkeypatch.context() as patch:
        patch.setattr("builtins.open", refuse)
        patch.setattr("io.open", refuse)
        pair.parse_pair(job, output, [])
        assert not staleness.is_stale(output, json.dumps(job), json.dumps(job), output)
    with pytest.raises(InputError, match="Permission denied"):
        load_genomes(output)
    assert staleness.is_stale(output, json.dumps(job), json.dumps(job), output)


def test_one_genome_alone_is_refused_by_its_files_name(write, tmp_path):
    pair.parse_pair({"options": {}, "files": [str(write("alone.fa", ">a\nACGT\n"))]}, tmp_path / "genomes", [])
    with pytest.raises(InputError, match=r"alone\.fa: this gives one genome"):
        load_genomes(tmp_path / "genomes")


def test_a_refused_solver_parameter_fails_the_job_and_stores_no_row(tmp_path):
    store_genomes(tmp_path / "genomes", linear("AAC", "ACA"))
    job = {"id": "p", "options": {"method": "cs", "solver_options": {"presolv": "off"}}}
    with pytest.raises(SettingError, match="presolv"):
        pair.solve(job, tmp_path / "genomes", tmp_path / "run.csv")
    with pytest.raises(SettingError, match="presolv"):
        compare_genomes(*linear("AAC", "ACA"), options_of(job))
    assert not (tmp_path / "run.csv").exists()


def test_a_refusal_of_2500_contigs_is_short_and_keeps_its_remedy(write, tmp_path):
    contigs = linear(*("A" * (i % 7 + 1) for i in range(2500)))
    store_genomes(tmp_path / "genomes", [Genome(f"contig_{i:070}", each.records) for i, each in enumerate(contigs)])
    row = tmp_path / "run" / "run.csv"
    pair.solve({"id": "draft", "options": {"method": "greedy"}}, tmp_path / "genomes", row)
    assert row.stat().st_size < 2500
    assert "--unrelated match" in row.read_text()
    old_row = write("old.csv", "id,method,solver,status,size,message\nold,greedy,,unrelated,," + "x" * 206_000 + "\n")
    tables = [tmp_path / f"{name}.csv" for name in ("summary", "by_pair", "by_group")]
    summary.summarise({}, write("rows", f"{row}\0{old_row}\0"), *tables)
    assert [len(line) < 2100 for line in describe_failures(tables[0])] == [True, True]
    assert list(read_rows(tables[0])[0])[19:23] == ["message", "dcj_indel", "dcj_indel_bound", "containment"]


def test_a_message_is_bounded_in_its_lines_and_their_length():
    assert bounded("Cause.\nRemedy.") == "Cause.\nRemedy."
    short = str(InputError("Cause " + "x" * 10**6 + "\ny" * 10**4 + "\nRemedy."))
    assert len(short) < 1500
    assert short.startswith("Cause ")
    assert short.endswith("Remedy.")
