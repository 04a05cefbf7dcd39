import gc
import textwrap
from typing import NamedTuple

import pytest

from helpers import ROOT
from mcsp.cli import main
from mcsp.runtime.compiled import STAGES, need
from workflow_runs import run_snakemake


class Finished(NamedTuple):
    status: int
    out: str
    err: str


@pytest.fixture(scope="session", autouse=True)
def _compiled_kernels():
    """So that no test waits for them, or reads that they are being compiled."""
    need(*STAGES)
    gc.freeze()  # Each collection would else go through all of numba's objects.
    gc.set_threshold(200_000)  # as in the command


@pytest.fixture
def write(tmp_path):
    def write(name, content):
        path = tmp_path / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return path

    return write


@pytest.fixture
def cli(capsys):
    """Runs the command line in this process."""

    def cli(*arguments):
        with pytest.raises(SystemExit) as stop:
            main([str(argument) for argument in arguments])
        return Finished(stop.value.code, *capsys.readouterr())

    return cli


@pytest.fixture
def snakemake(tmp_path):
    """Runs the workflow in the test's folder, and returns all that it printed."""

    def snakemake(*arguments, fails=False, snakefile=ROOT / "Snakefile", env=None):
        status, out = run_snakemake(["-s", snakefile, "--cores", "2", *arguments], tmp_path, env)
        assert bool(status) == fails, out
        return out

    return snakemake


@pytest.fixture(params=["by size", "single copies first"])
def _either_matching(request, monkeypatch):
    """Runs a test again, with small genomes matched as large ones are."""
    if request.param == "single copies first":
        monkeypatch.setattr("mcsp.homology.segments.steps._SMALL", 0)


@pytest.fixture
def in_worker(tmp_path, monkeypatch):
    """Has the solver's process run some code as it starts. What the code gives to `note` is returned on request."""
    folder, notes = tmp_path / "site", tmp_path / "notes"

    def in_worker(code):
        folder.mkdir()
        notes.touch()
        (folder / "sitecustomize.py").write_text(
            "import os, sys, time\n"
            f"def note(text):\n    with open({str(notes)!r}, 'a') as file: print(text, file=file)\n"
            "if 'mcsp.ilp.worker' in sys.orig_argv:\n" + textwrap.indent(textwrap.dedent(code), "    ")
        )
        monkeypatch.syspath_prepend(folder)
        monkeypatch.setenv("PYTHONPATH", str(folder))  # for a workflow's jobs
        return lambda: notes.read_text().split()

    return in_worker
