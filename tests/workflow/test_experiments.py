"""Experiments in real runs of Snakemake."""

import os
import re
import shutil
import sys

from helpers import EXAMPLES, read_rows

CONFIG = f"""
grid: {{lengths: [30]}}
methods: [search, cs]
time_limit: 2
lp_time_limit: 0
restarts: 1
runs:
  plain: {{method: cs, solver_options: {{presolve: "off"}}}}
  cmsa: {{command: "{sys.executable} cmsa.py {{instance}} 0.1 {{seed}}", files: [cmsa.py], time_limit: 60}}
  wrong: {{command: "echo {{instance}}"}}
"""
KILL_CB = """
    import highspy
    run = highspy.Highs.run
    def die(highs):
        run(highs)
        if highs.getLp().col_names_[0].startswith("x") and os.path.exists("no_memory"):
            os.kill(os.getpid(), 9)
    highspy.Highs.run = die
"""


def runs(out):
    return set(re.findall(r"(?m)^    output: results/pairs/[^/]+/([^/]+)/run\.csv", out))


def test_an_experiment_gives_tables_and_figures_and_reruns_only_what_is_new(snakemake, write, cli, tmp_path):
    write("config/config.yaml", CONFIG)
    shutil.copy(EXAMPLES / "cmsa.py", tmp_path)
    results, names = tmp_path / "results", ("search", "cs.highs", "plain", "cmsa", "wrong")
    assert "No partition from wrong" in snakemake("--config", "seeds=1,2")
    rows = read_rows(results / "summary.csv")
    assert [(row["run"], row["seed"]) for row in rows] == [(name, seed) for name in names for seed in "12"]
    assert [row["status"] for row in rows[2::2]] == ["optimal", "optimal", "feasible", "failed"]
    for row in rows:
        assert read_rows(results / "pairs" / row["folder"] / "trace.tsv")[-1]["size"] == row["size"]
        assert 0 < float(row["primal_integral"]) <= float(row["time_limit"])
    assert len(read_rows(results / "tables/comparison.csv")) == 10
    for folder in (results, results / "paper"):
        assert {"convergence.svg", "performance_profile.pdf"} < {path.name for path in (folder / "figures").iterdir()}
        page = (folder / "report.html").read_text()
        assert all(text in page for text in ("Paired comparisons", "Convergence", "includes its start-up"))
    result, instance = "pairs/grid_n30_a4_1/cmsa.seed1/result.json", "paper/instances/grid_n30_a4_1.fasta"
    assert cli("verify", results / result, results / instance).status == 0

    assert runs(snakemake("-n", "--config", "seeds=1,2,3")) == {f"{name}.seed3" for name in names}
    write("cmsa.py", (tmp_path / "cmsa.py").read_text() + "# edited\n")
    os.utime(tmp_path / "cmsa.py", (0, 0))
    assert runs(snakemake("-n", "--config", "seeds=1,2")) == {"cmsa.seed1", "cmsa.seed2"}
    redone = runs(snakemake("-n", "--config", "seeds=1", "--forcerun", "write_model"))
    assert redone == {"cs.highs.seed1", "plain.seed1", "cmsa.seed1"}


def test_a_killed_solver_fails_its_job_and_a_false_bound_fails_the_workflow(snakemake, write, in_worker, tmp_path):
    write("config/config.yaml", f"pairs: [{{id: p, a: {EXAMPLES / 'paper_example.fasta'}}}]\nmethods: [cb, cs]")
    in_worker(KILL_CB)
    write("no_memory", "")
    snakemake("--keep-going", fails=True)
    assert "lack of memory" in (tmp_path / "results/logs/p/cb.highs.log").read_text()
    assert not (tmp_path / "results/summary.csv").exists()

    (tmp_path / "no_memory").unlink()
    row = tmp_path / "results/pairs/p/cs.highs/run.csv"
    row.write_text(row.read_text().replace("optimal,3,3", "optimal,4,4"))
    out = snakemake(fails=True)
    assert runs(out) == {"cb.highs"}
    assert "p, cs.highs: ERROR" in out
    assert [row["status"] for row in read_rows(tmp_path / "results/summary.csv")] == ["optimal", "feasible"]

    # Earlier releases stored the run of a killed solver.
    row.write_text(row.read_text().replace(",6,6,6,", ",6,6,6,The solver highs was killed before its time was up."))
    assert runs(snakemake("-n")) == {"cs.highs"}
