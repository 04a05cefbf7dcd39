"""The workflow as a module: deployed from a git repository, as the catalog advises, and changed by its host."""

import re
import shutil
import subprocess

from snakedeploy.deploy import deploy

from helpers import EXAMPLES, ROOT, read_rows
from mcsp.outputs.folder import HISTORY_FOLDER
from mcsp.problem.generate import random_pair


def test_the_deployed_workflow_runs_its_examples_and_a_collection_from_git(
    snakemake, write, tmp_path_factory, tmp_path
):
    repository = tmp_path_factory.mktemp("repository") / "mcsp"
    for name in ("config", "envs", "profiles", "workflow"):
        shutil.copytree(ROOT / name, repository / name)
    git = ["git", "-C", repository, "-c", "user.name=test", "-c", "user.email=test@example.org"]
    for arguments in ("init --quiet --initial-branch main", "add .", "commit --quiet --no-gpg-sign --message all"):
        subprocess.run([*git, *arguments.split()], check=True)
    deploy(str(repository), name="mcsp", tag=None, branch=None, dest_path=tmp_path)
    # For a repository on GitHub, snakedeploy writes github(...) here.
    snakefile = tmp_path / "workflow" / "Snakefile"
    source = f'gitfile("{repository}", path="workflow/Snakefile", ref="main")'
    text, count = re.subn(r'"workflow/Snakefile"', source, snakefile.read_text())
    assert count == 1
    snakefile.write_text(text)

    write("all.fa", ">a\nAAC\n>b\nACA\n")
    snakemake("--config", "methods=greedy", "collection=all.fa", "batches=1", snakefile=snakefile)
    rows = read_rows(tmp_path / "results/summary.csv")
    assert {row["id"] for row in rows if row["size"]} == {row["id"] for row in read_rows(ROOT / "config/pairs.tsv")}
    assert read_rows(tmp_path / "results/matrix/pairs.tsv")[0]["size"] == "2"
    assert len(read_rows(tmp_path / "results/history/structures.tsv")) == 7


def test_a_host_overrides_a_rules_runtime_and_a_run_that_it_cut_short_is_redone(snakemake, write):
    write("x.fa", ">a\n{}\n>b\n{}\n".format(*random_pair(200, 4, 1)))
    host = write(
        "host.smk",
        f"""
module mcsp:
    snakefile: "{ROOT}/workflow/Snakefile"
    config: {{"pairs": [{{"id": "p", "a": "x.fa"}}], "methods": "greedy", "time_limit": 600}}
    prefix: "sub"

use rule * from mcsp as mcsp_*

use rule solve_pair from mcsp as mcsp_solve_pair with:
    resources: runtime=config["runtime"]
""",
    )
    target = "sub/results/pairs/p/greedy/run.csv"
    snakemake(target, "--config", "runtime=2", snakefile=host)
    assert "Forced execution" in snakemake(target, "--dry-run", "--config", "runtime=1h", snakefile=host)


def test_a_host_makes_the_genomes_and_the_tree_of_a_history_and_gets_the_commands_files(
    snakemake, write, cli, tmp_path
):
    names = [f"made/{name}.fasta" for name in ("cousin", "farm2", "clinic3")]
    settings = {"history": names, "tree": "made/strains.nwk", "outgroup": "farm2", "min_segment": 150, "batches": 1}
    host = write(
        "host.smk",
        f"""
module mcsp:
    snakefile: "{ROOT}/workflow/Snakefile"
    config: {settings}
    prefix: "sub"

use rule * from mcsp as mcsp_*

rule make:
    output: {names}, "made/strains.nwk"
    shell: "cp {EXAMPLES}/strains/*.fasta {EXAMPLES}/strains.nwk made"
""",
    )
    snakemake("mcsp_history", snakefile=host)
    flags = "--tree", tmp_path / "made/strains.nwk", "--outgroup", "farm2", "--min-segment", 150
    assert cli("history", *(tmp_path / name for name in names), *flags, "-o", tmp_path / "out").status == 0
    for name in HISTORY_FOLDER.openings:
        assert (tmp_path / "sub/results/history" / name).read_text() == (tmp_path / "out" / name).read_text()
