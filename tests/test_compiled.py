import errno
import fcntl
import importlib
import os
import shutil
import subprocess
import sys
from pathlib import Path

import mcsp
from helpers import EXAMPLES
from mcsp.problem.generate import random_pair
from mcsp.problem.union_find import find_root
from mcsp.runtime import compiled


def test_a_damaged_cache_is_rebuilt_once_by_two_runs_at_the_same_time(tmp_path):
    copy = shutil.copytree(compiled.cache_folder("engine"), tmp_path / "kernels" / compiled.cache_folder("engine").name)
    for path in copy.glob("*/*.nbc"):
        data = path.read_bytes()
        path.write_bytes(data[:2000] + bytes(500) + data[2500:])
    command = [sys.executable, "-m", "mcsp", "solve", EXAMPLES / "random_dna.fasta"]
    environment = os.environ | {"MCSP_CACHE_DIR": str(tmp_path)}

    def start():
        return subprocess.Popen(command, env=environment, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True)

    outputs = [run.communicate() for run in [start(), start()]] + [start().communicate()]
    assert all(out.startswith("27 blocks, proven optimal") for out, _ in outputs)
    assert ["Compiling mcsp.engine" in err for _, err in outputs] == [True, True, False]


def test_the_first_compilation_covers_every_use():
    pair = random_pair(30_000, 4, 0)
    mcsp.solve(
        pair[0], pair[1] + pair[0][:2000], method="search", restarts=1, threads=2, unrelated="match", strand="both"
    )
    mcsp.solve(*random_pair(60, 4, 0), random_pair(60, 4, 0)[0][::-1], topology="circular", time_limit=1)
    mcsp.solve(*random_pair(120, 4, 0))
    assert compiled._is_sealed(compiled.cache_folder("engine"))


def test_another_processor_gets_a_cache_of_its_own(monkeypatch):
    here = compiled._fingerprint("engine")
    monkeypatch.setattr(compiled.llvmlite.binding, "get_host_cpu_name", lambda: "another")
    assert compiled._fingerprint("engine") != here


def test_a_cache_that_cannot_be_written_gives_way_to_a_temporary_one(monkeypatch, write):
    monkeypatch.setenv("MCSP_CACHE_DIR", str(write("a_file", "") / "cache"))
    assert compiled.cache_folder.__wrapped__("engine").is_dir()


def test_compiling_needs_no_file_locks(monkeypatch, tmp_path):
    def refuse(*arguments):
        raise OSError(errno.ENOLCK, "No locks available")

    monkeypatch.setattr(fcntl, "flock", refuse)
    (abandoned := tmp_path / "compiling").touch()
    os.utime(abandoned, (0, 0))
    with compiled._locked(tmp_path):
        assert abandoned.stat().st_mtime > 0
    assert not abandoned.exists()


def test_only_caches_of_ours_that_have_long_been_unused_are_removed(write, tmp_path):
    for path in ("old/lock", "old/code/x.nbc", "recent/lock", "foreign/notes"):
        write(path, "")
    for name in ("old", "foreign"):
        os.utime(tmp_path / name, (0, 0))
    compiled._remove_unused(tmp_path)
    assert {path.name for path in tmp_path.iterdir()} == {"recent", "foreign"}


def test_kernels_call_only_the_compiled_code_of_their_own_package():
    """Otherwise an edit to the callee would leave the caller's cache stale."""
    for path in Path(mcsp.__file__).parent.rglob("*.py"):
        if "@kernel" not in path.read_text():
            continue
        module = importlib.import_module(
            ".".join(path.with_suffix("").relative_to(Path(mcsp.__file__).parents[1]).parts)
        )
        functions = {name: each.py_func for name, each in vars(module).items() if hasattr(each, "py_func")}
        for function in functions.values():
            called = [functions[name] for name in function.__code__.co_names if name in functions]
            called = [each for each in called if each is not find_root]  # Every package's fingerprint covers it.
            assert set(map(compiled._package_of, called)) <= {compiled._package_of(function)}, function
