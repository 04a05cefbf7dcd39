"""What runs again, and what does not. Each run of Snakemake costs seconds, so each shows several things."""

import json
import os
import re
import shutil
from collections import Counter

from helpers import EXAMPLES, read_rows, unpack_study
from mcsp.problem.generate import random_pair

PAIR = EXAMPLES / "paper_example.fasta"


def jobs(out):
    """Each job in Snakemake's messages that makes a file of a pair, as that file."""
    return set(re.findall(r"(?m)^    output: results/pairs/([^\s,]+?)(?:/run\.csv|\.tsv|\.mps\.gz|\.json\.gz)", out))


def files(folder):
    return {path: path.stat().st_mtime_ns for path in folder.rglob("*") if path.is_file()}


def pairs_computed(folder):
    logs = [path.read_text() for path in folder.glob("results/logs/matrix/batch_*.log")]
    return sum(int(re.search(r"(\d+) to compute", log)[1]) for log in logs)


def test_a_results_folder_of_release_1_0_0_goes_on(snakemake, tmp_path):
    """`mcsp run --configfile config.yaml` of that release made it, with Gurobi's free licence."""
    unpack_study("format1", tmp_path)
    config = ("--configfile", "config.yaml")
    outdated = {"genes/genomes", "genes/relatedness", "genes/greedy", "private/greedy", "refused/cb.gurobi"}
    before = files(tmp_path / "results")

    # Also where the folder was copied without Snakemake's own records.
    (tmp_path / ".snakemake").rename(tmp_path / "records")
    assert jobs(snakemake("--dry-run", *config)) == outdated
    shutil.rmtree(tmp_path / ".snakemake")
    (tmp_path / "records").rename(tmp_path / ".snakemake")
    for flag in ("--summary", "--dag", "--list-rules"):
        snakemake(*config, flag)
    assert files(tmp_path / "results") == before

    out = snakemake(*config)
    assert jobs(out) == outdated
    assert pairs_computed(tmp_path) == 3  # those with nothing in common
    assert "cannot read the value nan in size.phy" in out
    rows = {(row["id"], row["method"]): row for row in read_rows(tmp_path / "results/summary.csv")}
    assert (rows["letters", "cs"]["size"], rows["letters", "cs"]["dcj_indel"]) == ("3", "")
    assert rows["genes", "greedy"]["containment"] == "1"

    after = files(tmp_path / "results")
    snakemake(*config, "--report", "snakemake.html")
    assert "summary.csv" in (tmp_path / "snakemake.html").read_text()
    assert files(tmp_path / "results") == after
    (tmp_path / "other.fasta").write_text(PAIR.read_text().replace("AGACTG", "AGATCG"))
    os.utime(tmp_path / "other.fasta", (0, 0))
    (tmp_path / "other.fasta").replace(tmp_path / "paper_example.fasta")
    expected = {f"letters/{name}" for name in ("genomes", "relatedness", "cs", "cs.highs", "auto.highs")}
    if rows["refused", "cb"]["status"] == "too_large":
        expected.add("refused/cb.gurobi")
    assert jobs(snakemake("--dry-run", *config)) == expected


def test_a_results_folder_of_release_1_1_0_goes_on(snakemake, tmp_path):
    unpack_study("release1.1", tmp_path)
    config, before = ("--configfile", "config.yaml"), read_rows(tmp_path / "results/summary.csv")
    assert {job.split("/")[0] for job in jobs(snakemake(*config))} == {"genes", "segments", "broken"}
    assert pairs_computed(tmp_path) == 0
    after = read_rows(tmp_path / "results/summary.csv")
    assert all(then.items() <= now.items() for then, now in zip(before[:2], after, strict=False))
    assert [row["size"] for row in after] == [row["size"] for row in before]
    shutil.rmtree(tmp_path / ".snakemake")
    assert "Nothing to be done" in snakemake(*config, "--dry-run")
    redone = {job for job in jobs(snakemake(*config, "--dry-run", "--config", "topology=circular")) if "letters" in job}
    assert redone == {f"letters/{name}" for name in ("relatedness", "cs", "cs.highs", "auto.highs")}


def test_a_results_folder_of_release_1_2_0_goes_on(snakemake, tmp_path):
    """Its origins are made to name another release, as they will for the next one."""
    unpack_study("release1.2", tmp_path)
    for path in tmp_path.glob("results/**/*.origin.json"):
        path.write_text(json.dumps(json.loads(path.read_text()) | {"release": "1.2.0rc1"}))
    tables = [tmp_path / "results" / name for name in ("summary.csv", "matrix/pairs.tsv", "matrix/groups.tsv")]
    before = list(map(read_rows, tables))
    again = {job.split("/")[0] for job in jobs(snakemake("--configfile", "config.yaml"))}
    assert again == {"broken", "genes", "proteins", "segments"}  # Their readers have been corrected.
    assert pairs_computed(tmp_path) == 3  # Segments are now found in another way.
    for rows, table in zip(before, tables, strict=True):
        for then, now in zip(rows, read_rows(table), strict=True):
            times = {"time_first", "time_best", "seconds", "cpu_seconds"} if then.get("id") in again else set()
            assert {name for name in then if then[name] != now[name]} <= times


def test_no_row_outlasts_its_input_or_its_options(snakemake, write, tmp_path):
    write("pair.fa", ">a\nAACG\n>b\nAACG\n")
    write("all.fa", ">a\nAACG\n>b\nAACG\n")
    write("config/config.yaml", "pairs: [{id: p, a: pair.fa}]\nmethods: cs\ncollection: all.fa\nbatches: 1")
    tables = "results/summary.csv", "results/matrix/pairs.tsv"

    def sizes(*arguments):
        snakemake(*tables, *arguments)
        return [read_rows(tmp_path / table)[0]["size"] for table in tables]

    assert sizes() == ["1", "1"]
    # The stored genomes are gone, and the new input is older than any result.
    for genomes in tmp_path.glob("results/**/genomes.json.gz"):
        genomes.unlink()
    for name in ("pair.fa", "all.fa"):
        os.utime(write(name, ">a\nAACG\n>b\nCGAA\n"), (0, 0))
    assert sizes() == ["2", "2"]
    # As a study that was copied without Snakemake's own records.
    shutil.rmtree(tmp_path / ".snakemake")
    assert "Nothing to be done" in snakemake(*tables, "--dry-run")
    assert sizes("--config", "topology=circular") == ["1", "1"]


def test_settings_reach_their_jobs_and_an_edit_reruns_only_what_depends_on_it(snakemake, write, tmp_path):
    dna = random_pair(6000, 4, 1)[0]
    write("dna.fa", f">a\n{dna}\n>b\n{dna[:2000] + dna[4000:] + dna[2000:4000]}\n")
    write("open.fa", ">a\n{}\n>b\n{}\n".format(*random_pair(200, 4, 1)))
    write(
        "config/config.yaml",
        "pairs: sheet.csv\ntime-limit: 7\nseed: 3\nsolvers: gurobi\nsolver_options: {gurobi: {ServerPassword: sesame}}",
    )

    def run(*arguments, runtime=2, min_segment=300, max_symbols=900, max_nonzeros=9000, restarts=1):
        header = "id,a,methods,unit,min_segment,max_symbols,max_nonzeros,restarts,threads,strain\n"
        row = f'dna,dna.fa,"cs,greedy",segments,{min_segment},{max_symbols},{max_nonzeros},{restarts},2,K12\n'
        write("sheet.csv", header + row + "open,open.fa,greedy,,,,,,,\n")
        resources = ("--set-resources", f"solve_pair:runtime={runtime}")
        return snakemake(*arguments, *resources, "--printshellcmds", "--config", "time_limit=60")

    out = run()
    assert Counter(re.findall(r"(?m)^(?:local)?rule (\w+):", out))["find_homologues"] == 1
    assert not (tmp_path / "results/pairs/open/orders.json.gz").exists()
    rows = read_rows(tmp_path / "results/summary.csv")
    assert [(row["size"], row["length_a"], row["dcj_indel"]) for row in rows[:2]] == [("3", "3", "2")] * 2
    by_solver, by_engine = (
        json.loads((tmp_path / f"results/pairs/dna/{name}/result.json").read_text())["options"]
        for name in ("cs.gurobi", "greedy")
    )
    expected = {"time_limit": 60, "seed": 3, "min_segment": 300, "max_symbols": 900, "max_nonzeros": 9000}
    assert expected.items() <= by_solver.items()
    assert (by_engine["threads"], by_engine["restarts"]) == (2, 1)
    written = [*files(tmp_path / "results"), *files(tmp_path / ".snakemake")]
    assert "sesame" not in out
    assert not [path for path in written if b"sesame" in path.read_bytes()]

    os.utime(tmp_path / "dna.fa")
    assert "Nothing to be done" in run("--dry-run")
    assert "cut to" in rows[2]["message"]
    # The other run that was cut short is proven.
    assert jobs(run("--dry-run", runtime=10)) == {"open/greedy"}
    expected = {"dna/cs.gurobi", "dna/greedy"}
    assert jobs(run("--dry-run", restarts=2)) == expected
    assert jobs(run("--dry-run", max_nonzeros=8000)) == expected | {"dna/cs"}
    assert jobs(run("--dry-run", max_symbols=800)) == expected | {"dna/cs", "dna/relatedness"}
    assert jobs(run("--dry-run", min_segment=400)) == expected | {"dna/cs", "dna/relatedness", "dna/orders"}


def test_a_collection_grows_by_new_pairs_and_starts_afresh_when_asked(snakemake, cli, write, tmp_path):
    # Together the paths are longer than a command's argument may be.
    folder = "/".join(["x" * 200] * 4)
    orders = ["1 2 3 4", "1 -3 -2 4", "4 1 2"]
    paths = [str(write(f"{folder}/{i}.grimm", f">g{i}\n{orders[i % 3]} $\n")) for i in range(160)]

    def run(*arguments):
        write("config.yaml", json.dumps({"collection": paths, "unrelated": "match", "batches": 2}))
        return snakemake("matrix", "--configfile", "config.yaml", *arguments)

    run("--until", "gather_matrix")
    assert pairs_computed(tmp_path) == 6
    paths.insert(0, str(write("new.grimm", ">new\n3 2 1 $\n")))
    run("--config", "time_limit=20")
    assert pairs_computed(tmp_path) == 3
    cli("matrix", *paths, "--unrelated", "match", "-o", tmp_path / "direct")
    for name in ("pairs.tsv", "dcj.phy", "dcj_indel.phy", "tree.nwk"):
        assert (tmp_path / "results/matrix" / name).read_text() == (tmp_path / "direct" / name).read_text()
    assert "Heat map" in (tmp_path / "results/report.html").read_text()

    run("--forceall", "--until", "solve_batch")
    assert pairs_computed(tmp_path) == 9
    assert "rule solve_batch" not in run("--dry-run")
    shutil.rmtree(tmp_path / "results/matrix/journal")
    assert run("--dry-run").count("rule solve_batch") == 2
