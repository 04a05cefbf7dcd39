"""The manual's commands and programs work as printed. scripts/check-wheel installs the package as the manual says."""

import os
import re
import shlex
import subprocess
import sysconfig

import pytest

from helpers import EXAMPLES, FIXTURES, ROOT, read_rows

PAGES = [path.relative_to(ROOT).as_posix() for each in ("*.md", "config/*.md", "docs/*.md") for path in ROOT.glob(each)]
RUN_IN_ORDER = ("README.md", "docs/tutorial.md")
# What stands in for the files that the other pages only name.
STAND_INS = {
    "a.fna": EXAMPLES / "strain_a.fasta",
    "b.fna": EXAMPLES / "strain_b.fasta",
    "a.gb": EXAMPLES / "plasmid_a.gb",
    "b.gb": EXAMPLES / "plasmid_b.gb",
    "prokka.gff": FIXTURES / "cases/gff3/a.gff",
    "bakta.gbff": FIXTURES / "release1.1/proteins/b.gb",
    "pair.fasta": EXAMPLES / "paper_example.fasta",
    "orders.unimog": EXAMPLES / "repeated_genes.unimog",
    "strains": EXAMPLES / "strains",
    "tree.nwk": EXAMPLES / "strains.nwk",
    "plasmids": EXAMPLES / "plasmids",
    "resources": ROOT / "resources",
    "config": ROOT / "config",
    "profiles": ROOT / "profiles",
}


def blocks(page, language):
    return re.findall(rf"```{language}\n(.*?)```", (ROOT / page).read_text(), re.DOTALL)


def run(script, folder):
    path = os.pathsep.join([sysconfig.get_path("scripts"), os.environ["PATH"]])
    done = subprocess.run(
        ["bash", "-ec", script],
        cwd=folder,
        env=os.environ | {"PATH": path},
        capture_output=True,
        text=True,
        check=False,
    )
    assert done.returncode == 0, done.stderr
    return done.stdout


def assert_printed(page, count, out):
    """Each output on the page was printed, but for the seconds."""
    shown = [re.sub(r"[0-9.]+ s\)", "", text) for text in blocks(page, "text")]
    assert len(shown) == count
    for text in shown:
        assert text in re.sub(r"[0-9.]+ s\)", "", out)


def test_the_tutorial(tmp_path):
    out = run("".join(blocks("docs/tutorial.md", "sh")), tmp_path)
    assert_printed("docs/tutorial.md", 5, out)
    assert "4 blocks, proven optimal" in (tmp_path / "strains/report.html").read_text()
    assert [row["status"] for row in read_rows(tmp_path / "results/summary.csv")] == ["optimal"] * 2
    assert (tmp_path / "outbreak/tree.nwk").exists()
    assert (tmp_path / "strains/blocks.svg").read_text() == (ROOT / "docs/images/blocks.svg").read_text()


def test_the_readme(tmp_path):
    """The command that runs the tests is the one left out, and the environment is the one they run in."""
    for name in ("config", "resources"):
        (tmp_path / name).symlink_to(ROOT / name)
    script = "".join(blocks("README.md", "sh"))
    assert "scripts/test" in script
    script = script.replace("scripts/test", "true")
    in_own_environment = sysconfig.get_path("scripts") == str(ROOT / ".venv" / "bin")
    run(script.replace("scripts/run", f"'{ROOT}/scripts/run'" if in_own_environment else "mcsp run"), tmp_path)
    assert "2 inversions, and 3 indels" in (tmp_path / "out/report.html").read_text()
    assert "Paired comparisons" in (tmp_path / "results/experiment/report.html").read_text()
    runs = read_rows(tmp_path / "results/experiment/summary.csv")
    assert (len(runs), {row["run"] for row in runs if row["size"]} >= {"search", "cmsa"}) == (36, True)
    assert (tmp_path / "results/history/changes.tsv").read_text() == (tmp_path / "past/changes.tsv").read_text()
    assert 'href="history/report.html"' in (tmp_path / "results/report.html").read_text()
    assert (tmp_path / "past/history.svg").read_text() == (ROOT / "docs/images/history.svg").read_text()
    rows = read_rows(tmp_path / "results/summary.csv")
    assert {row["status"] for row in rows} == {"optimal"}
    sizes = {"paper_example": 3, "random_dna": 27, "inversion": 4, "repeated_genes": 7, "unequal_content": 4}
    assert {(row["id"], int(row["size"])) for row in rows} == {*sizes.items(), ("diverged_strains", 4)}


def other_commands():
    """Each whole command of the other pages, in a block or in the text."""
    found = []
    for page in sorted(set(PAGES) - set(RUN_IN_ORDER)):
        found += [line for block in blocks(page, "sh") for line in block.splitlines()]
        found += re.findall(r"`(mcsp (?:solve|matrix|history|verify) [a-z][^`]*)`", (ROOT / page).read_text())
    return list(dict.fromkeys(found))


@pytest.fixture
def _stand_ins(tmp_path, monkeypatch, write):
    monkeypatch.chdir(tmp_path)
    for name, path in STAND_INS.items():
        (tmp_path / name).symlink_to(path)
    write("list.txt", "".join(f"{path}\n" for path in (EXAMPLES / "plasmids").iterdir()))


@pytest.mark.usefixtures("_stand_ins")
@pytest.mark.parametrize("command", other_commands())
def test_a_command_of_another_page(command, cli, snakemake, write, tmp_path):
    program, *arguments = shlex.split(command, comments=True)
    assert program == "mcsp"
    if arguments[0] == "run":  # These need a cluster or a download, or the README's test runs them.
        assert "rule solve_" in snakemake(*arguments[1:], "--dry-run")
        return
    if arguments[0] == "verify":
        cli("history", "strains", "--tree", "tree.nwk", "-o", "out")
    for name in (each for each in arguments if re.fullmatch(r"[ab]\.gff", each)):
        features, dna = (FIXTURES / "cases/gff3" / name).read_text().split("##FASTA\n")
        (tmp_path / name).with_suffix(".fna").unlink()
        write(name, features)
        write(name.replace("gff", "fna"), dna)
    done = cli(*arguments)
    assert done.status == 0, done.err


@pytest.mark.usefixtures("_stand_ins")
@pytest.mark.parametrize("config", [block for page in sorted(PAGES) for block in blocks(page, "yaml")])
def test_a_config_of_the_manual_gives_jobs(config, snakemake, write):
    assert "rule solve_" in snakemake("--configfile", write("manual.yaml", config), "--dry-run")


def test_the_experiment_that_is_shown_is_the_one_that_is_shipped():
    assert (ROOT / "config/experiment.yaml").read_text().endswith(blocks("docs/experiments.md", "yaml")[0])


def test_the_python_page(monkeypatch):
    monkeypatch.chdir(ROOT)
    (code,) = blocks("docs/python.md", "python")
    assert "assert" in code
    exec(code, {})


@pytest.mark.parametrize("release", ["format1", "release1.1", "release1.2"])
def test_the_python_page_of_an_earlier_release(release, monkeypatch):
    monkeypatch.chdir(ROOT)
    code = (FIXTURES / release / "python_page.txt").read_text()
    assert "assert" in code
    exec(code.replace("== 6701", "== 6700"), {})  # 1.1 placed this cut one base off.


def test_links_lead_somewhere():
    for page in (ROOT / name for name in PAGES):
        for link, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", page.read_text()):
            target = page.parent / link if link else page
            assert target.exists(), f"{page.name}: {link}"
            if anchor:
                headings = re.findall(r"(?m)^#+ (.*)", target.read_text().lower())
                slugs = [re.sub(r"[^\w -]", "", heading).replace(" ", "-") for heading in headings]
                assert anchor in slugs, f"{page.name}: {link}#{anchor}"
