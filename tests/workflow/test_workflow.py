"""Real runs of Snakemake, each in a folder of its own."""

import contextlib
import csv
import os
import shutil
import subprocess
import sys
import time

import psutil

from helpers import EXAMPLES, FIXTURES, ROOT, read_rows

PAIR = EXAMPLES / "paper_example.fasta"


def sheet(folder, rows, header=("id", "a", "b")):
    with (folder / "sheet.csv").open("w", encoding="utf-8", newline="") as file:
        csv.writer(file).writerows([header, *rows])
    return "pairs=sheet.csv"


def times(folder, pattern="pairs/*/*/run.csv"):
    return {path: path.stat().st_mtime_ns for path in (folder / "results").glob(pattern)}


def test_bad_pairs_and_odd_names_cost_the_others_nothing(snakemake, write, tmp_path):
    odd = write('it\'s a "{dir}" é/$(touch hacked) x.fa', PAIR.read_text())
    names = ["007", "NA", "../../up", "<b>x</b>& $(touch hacked) {id}", "=1+1", "-é'"]
    rows = [(name, odd if i % 2 else PAIR, "") for i, name in enumerate(names)]
    rows += [("unrelated", write("u.fa", ">a\nAAC\n>b\nACC\n"), ""), ("broken", write("b.fa", "<html>"), PAIR)]
    arguments = ["--config", sheet(tmp_path, rows), "methods=reduced"]
    out = snakemake(*arguments)
    summary = read_rows(tmp_path / "results/summary.csv")
    assert [row["id"] for row in summary] == [*names[:4], "'=1+1", "'-é'", "unrelated", "broken"]
    assert [row["status"] for row in summary] == ["optimal"] * 6 + ["unrelated", "invalid"]
    assert "Not solved: unrelated (unrelated)" in out
    assert "A: 2 against 1" in out
    assert read_rows(tmp_path / "results/pairs/unrelated/relatedness.tsv")[0] == {
        "symbol": "A",
        "a": "2",
        "b": "1",
        "difference": "1",
    }
    assert (tmp_path / "results/report.html").read_text().count("<img") == 6
    assert not list(tmp_path.rglob("hacked"))
    assert len(list((tmp_path / "results/pairs").iterdir())) == 8
    assert "strict is set" in snakemake(*arguments, "strict=true", fails=True)


def test_editing_one_row_reruns_only_that_pair(snakemake, tmp_path):
    def run(limit):
        rows = [("kept", PAIR, ""), ("edited", PAIR, limit)]
        return snakemake("--config", sheet(tmp_path, rows, ("id", "a", "time_limit")), "methods=cs")

    run("5")
    before, models = times(tmp_path), times(tmp_path, "pairs/*/*.mps.gz")
    assert "Nothing to be done" in run("5")
    run("6")
    assert [path.parts[-3] for path, time in times(tmp_path).items() if time != before[path]] == ["edited"]
    assert times(tmp_path, "pairs/*/*.mps.gz") == models


def test_mistakes_are_named_before_any_work(snakemake, tmp_path):
    out = snakemake("--config", sheet(tmp_path, [("p", PAIR, ""), ("q", "absent.fa", "")]), fails=True)
    assert "sheet.csv, line 3: there is no file absent.fa" in out
    out += snakemake("--config", "time_limt=3", fails=True)
    assert "Did you mean 'time_limit'" in out
    out += snakemake("--config", "solver_options={highs: {presolv: 'off'}}", fails=True)
    assert "presolv" in out.rpartition("WorkflowError")[2]
    ascii_only = os.environ | {"LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0"}
    if sys.platform == "linux":
        out += snakemake("--config", sheet(tmp_path, [("p", "é.fa", "")]), fails=True, env=ascii_only)
        assert "Set LC_ALL=C.UTF-8" in out
    assert "Traceback" not in out
    assert not (tmp_path / "results").exists()


def test_ids_in_a_config_stay_as_typed(snakemake, write):
    config = write("ids.yaml", f"methods: greedy\npairs: [{{id: 007, a: '{PAIR}'}}, {{id: 1.10, a: '{PAIR}'}}]")
    out = snakemake("--dry-run", "--configfile", config)
    assert "pairs/007/greedy/run.csv" in out
    assert "pairs/1.10/greedy/run.csv" in out


def test_a_key_with_two_values_stops_the_workflow(snakemake, write):
    config = write("twice.yaml", f"methods: greedy\npairs: [{{a: '{PAIR}'}}]\nmethods: cs\n")
    assert "line 3: 'methods' already has" in snakemake("--dry-run", "--configfile", config, fails=True)


def test_examples_run_through_a_cluster_executor_within_the_seat_cap(snakemake, write, tmp_path):
    # A job with a seat holds a lock, and leaves a mark if it finds the lock taken.
    submit = write(
        "submit",
        f"""#!{sys.executable}
import fcntl, os, subprocess, sys
print(os.getpid(), flush=True)
if not os.fork():
    os.closerange(0, 3)
    with open("seat", "a") as seat:
        if sys.argv[1] == "1":
            try:
                fcntl.flock(seat, fcntl.LOCK_EX | fcntl.LOCK_NB)
                print("held", file=seat)
            except BlockingIOError:
                print("clash", file=seat)
        subprocess.run(sys.argv[2], stdin=subprocess.DEVNULL, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
""",
    )
    submit.chmod(0o755)
    strains = sorted(EXAMPLES.glob("strain_?.fasta"))
    pairs = [("paper_example", PAIR, "", ""), ("random_dna", EXAMPLES / "random_dna.fasta", "", "")]
    config = sheet(tmp_path, [*pairs, ("diverged_strains", *strains, "segments")], ("id", "a", "b", "unit"))
    snakemake(
        *("--executor", "cluster-generic", "--cluster-generic-submit-cmd", f"{submit} {{resources.seats}}"),
        *("--jobs", "4", "--resources", "seats=1", "--default-resources", "seats=0"),
        *("--seconds-between-status-checks", "1", "--config", config, "methods=auto", "solvers=gurobi"),
    )
    rows = read_rows(tmp_path / "results/summary.csv")
    assert [row["size"] for row in rows] == ["3", "27", "4"]
    assert (tmp_path / "seat").read_text().split() == ["held"] * 3


def test_a_killed_run_resumes_without_repeating_finished_work(snakemake, tmp_path):
    arguments = ["--config", sheet(tmp_path, [(f"p{i}", PAIR, "") for i in range(5)]), "methods=greedy"]
    command = [sys.executable, "-m", "snakemake", "-s", ROOT / "Snakefile", "--cores", "1", *arguments]
    with subprocess.Popen(command, cwd=tmp_path, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True) as run:
        finished = (line for line in run.stdout if line.startswith("Finished") and "solve_pair" in line)
        next(finished), next(finished)
        done = times(tmp_path)
        time.sleep(0.5)
        for process in [parent := psutil.Process(run.pid), *parent.children(recursive=True)]:
            with contextlib.suppress(psutil.NoSuchProcess):
                process.kill()
    assert not (tmp_path / "results/summary.csv").exists()
    snakemake(*arguments, "--unlock")
    snakemake(*arguments)
    assert [row["size"] for row in read_rows(tmp_path / "results/summary.csv")] == ["3"] * 5
    assert done.items() < times(tmp_path).items()


def test_a_host_pipeline_uses_the_workflow_as_a_module(snakemake, tmp_path):
    snakemake(snakefile=EXAMPLES / "host" / "Snakefile")
    assert (tmp_path / "block_counts.txt").read_text() == ">wild_type 3\n>mutant 3\n"


def test_the_target_paper_runs_a_grid(snakemake, write, tmp_path):
    write("grid.yaml", "grid: {lengths: [12, 20], alphabets: 3, seed: 5}\nmethods: [cb, cs]\n")
    out = snakemake("paper", "--configfile", "grid.yaml")
    assert out.index("2 instances and 4 runs") < out.index("rule parse_pair")
    assert "equal on 2 of 2" in out
    cells = read_rows(tmp_path / "results/paper/tables/grid.csv")
    assert [(cell["length"], cell["cs.highs_proven"], cell["highs_improvement_pct"]) for cell in cells] == [
        ("12", "1", "0"),
        ("20", "1", "0"),
    ]
    assert len(list((tmp_path / "results/paper/figures").glob("[!.]*"))) == 10
    assert not (tmp_path / "results/figures").exists()


def test_the_target_models_writes_only_models(snakemake, tmp_path):
    snakemake("models", "--config", sheet(tmp_path, [("p", PAIR, "")]), snakefile=ROOT / "workflow" / "Snakefile")
    names = {path.name for path in (tmp_path / "results/pairs/p").iterdir() if ".origin." not in path.name}
    assert names == {"cb.mps.gz", "cs.mps.gz", "genomes.json.gz", "relatedness.tsv"}


def test_a_config_and_a_sheet_of_format_1_still_run(snakemake, tmp_path):
    shutil.copytree(FIXTURES / "format1", tmp_path, dirs_exist_ok=True)
    snakemake("--configfile", "config.yaml")
    assert [(row["method"], row["size"]) for row in read_rows(tmp_path / "results/summary.csv")] == [
        ("auto", "4"),
        ("reduced", "4"),
    ]
