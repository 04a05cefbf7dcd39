"""The manual's commands work as printed."""

import os
import re
import subprocess
import sysconfig

from helpers import ROOT, read_rows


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
    assert_printed("docs/tutorial.md", 3, out)
    assert "4 blocks, proven optimal" in (tmp_path / "strains/report.html").read_text()
    assert [row["status"] for row in read_rows(tmp_path / "results/summary.csv")] == ["optimal"] * 2
    assert (tmp_path / "outbreak/tree.nwk").exists()


def test_the_readme(tmp_path):
    """The command that runs the tests is the one left out, and the environment is the one they run in."""
    for name in ("config", "resources"):
        (tmp_path / name).symlink_to(ROOT / name)
    script = "".join(blocks("README.md", "sh"))
    assert "scripts/test" in script
    script = script.replace("scripts/test", "true")
    in_own_environment = sysconfig.get_path("scripts") == str(ROOT / ".venv" / "bin")
    out = run(script.replace("scripts/run", f"'{ROOT}/scripts/run'" if in_own_environment else "mcsp run"), tmp_path)
    assert_printed("README.md", 3, out)
    assert (tmp_path / "results/history/changes.tsv").read_text() == (tmp_path / "past/changes.tsv").read_text()
    assert 'href="history/report.html"' in (tmp_path / "results/report.html").read_text()
    assert (tmp_path / "past/history.svg").read_text() == (ROOT / "docs/images/history.svg").read_text()
    rows = read_rows(tmp_path / "results/summary.csv")
    assert {row["status"] for row in rows} == {"optimal"}
    sizes = {"paper_example": 3, "random_dna": 27, "inversion": 4, "repeated_genes": 7, "unequal_content": 4}
    assert {(row["id"], int(row["size"])) for row in rows} == {*sizes.items(), ("diverged_strains", 4)}


def test_the_python_page(monkeypatch):
    monkeypatch.chdir(ROOT)
    (code,) = blocks("docs/python.md", "python")
    assert "assert" in code
    exec(code, {})


def test_links_lead_somewhere():
    for page in [*ROOT.glob("*.md"), ROOT / "config/README.md", *ROOT.glob("docs/*.md")]:
        for link, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", page.read_text()):
            target = page.parent / link if link else page
            assert target.exists(), f"{page.name}: {link}"
            if anchor:
                headings = re.findall(r"(?m)^#+ (.*)", target.read_text().lower())
                slugs = [re.sub(r"[^\w -]", "", heading).replace(" ", "-") for heading in headings]
                assert anchor in slugs, f"{page.name}: {link}#{anchor}"
