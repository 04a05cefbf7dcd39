"""Other projects' private parts may go in any release of theirs. Without them, we are right or say what to install."""

import os
import subprocess
import sys
from types import SimpleNamespace

import pytest
import snakemake as snakemake_package

from helpers import EXAMPLES, ROOT
from mcsp import McspError
from mcsp.internals.snakemake import Host

# Each is hidden from our code alone, since its own project needs it.
HIDING = """
import builtins, sys

def is_ours(frame):
    return frame.f_globals.get("__name__", "").startswith("mcsp")

def hide(owner, *names):
    def getattribute(self, name):
        if name in names and is_ours(sys._getframe(1)):
            hidden.add(name)
            raise AttributeError(name)
        return object.__getattribute__(self, name)
    owner.__getattribute__ = getattribute

def hide_modules(prefix, usual=builtins.__import__):
    def refusing(name, *arguments, **keywords):
        if name.startswith(prefix) and is_ours(sys._getframe(1)):
            hidden.add(name)
            raise ImportError(name)
        return usual(name, *arguments, **keywords)
    builtins.__import__ = refusing

hidden = set()
"""


@pytest.mark.parametrize(
    "hiding",
    [
        "from numba.core.dispatcher import Dispatcher; hide(Dispatcher, '_cache')",
        "from numba.core.caching import Cache; hide(Cache, '_load_overload')",
        "from numba.core.caching import Cache; hide(Cache, '_impl')",
        "hide_modules('numba.core')",
    ],
)
def test_without_numbas_internals_the_answer_is_the_same(hiding):
    code = f"{HIDING}\n{hiding}\nimport mcsp\nprint(mcsp.solve('AGACTG', 'ACTAGG').size, bool(hidden))"
    assert subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True).stdout == "3 True\n"


def test_without_snakemakes_internals_a_stale_row_stops_the_run(snakemake, write, tmp_path):
    write("pair.fa", (EXAMPLES / "paper_example.fasta").read_text())
    write("config/config.yaml", "pairs: [{id: p, a: pair.fa}]\nmethods: greedy")
    target = "results/pairs/p/relatedness.tsv"
    snakemake(target)
    os.utime(write("pair.fa", ">a\nAC\n>b\nCA\n"), (0, 0))
    hiding = "from snakemake.cli import main\nfrom snakemake.dag import DAG\nhide(DAG, 'forcefiles')\nmain()"
    command = [sys.executable, "-c", HIDING + hiding, "-s", ROOT / "Snakefile", "--cores", "1", target]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, check=False)
    assert done.returncode
    assert "pip install 'snakemake==9." in done.stdout + done.stderr


class Without:
    """Has any attribute, at any depth, but one."""

    def __init__(self, missing):
        self._missing = missing

    def __getattr__(self, name):
        if name == self._missing:
            raise AttributeError(name)
        return self

    def __call__(self, *arguments, **keywords):
        return self

    def __getitem__(self, key):
        return self

    def __iter__(self):
        return iter(())

    def __fspath__(self):
        return "any"


def use_all_of(workflow):
    host = Host(workflow)
    host.force(host.output("rule", {}))
    host.is_forced("rule")
    host.runtime("rule", {}, "genomes")


@pytest.mark.parametrize(
    "name",
    "modifier modify_rulename is_main_process main_snakefile configfile configfiles overwrite_configfiles "  # noqa: SIM905
    "config_settings deployment_settings get_rule apply_wildcards dag forcefiles forcerules expand_resources".split(),
)
def test_each_part_of_snakemake_that_is_missing_names_the_version_to_install(name):
    use_all_of(Without(None))
    with pytest.raises(McspError, match=f"{name}.*pip install 'snakemake==9"):
        use_all_of(Without(name))


def test_so_does_a_missing_module_or_another_major_version(monkeypatch):
    monkeypatch.setitem(sys.modules, "snakemake.iocontainers", None)
    with pytest.raises(McspError, match="iocontainers"):
        use_all_of(Without(None))
    monkeypatch.setattr(snakemake_package, "__version__", "10.0.0")
    with pytest.raises(McspError, match="pip install"):
        Host(SimpleNamespace())
    assert "snakemake>=9.20,<10" in (ROOT / "pyproject.toml").read_text()


@pytest.mark.skipif(sys.platform != "linux", reason="threads are counted in /proc")
def test_sorting_suffixes_starts_no_thread():
    code = (
        "import os, numpy; from mcsp.internals.divsufsort import suffix_array\n"
        "count = len(os.listdir('/proc/self/task'))\n"
        "suffix_array(numpy.arange(9999, dtype='i4') ** 2 % 5); assert len(os.listdir('/proc/self/task')) == count"
    )
    subprocess.run([sys.executable, "-c", code], env=os.environ | {"OMP_NUM_THREADS": "4"}, check=True)
