import errno
import fcntl
import importlib
import os
import pty
import shutil
import signal
import subprocess
import sys
import threading
import time
from pathlib import Path

import numpy as np
import psutil
import pytest

import mcsp
from helpers import EXAMPLES, wait_until
from mcsp.errors import NotCompiledError
from mcsp.problem.generate import random_pair
from mcsp.runtime import children, compiled, kernel_cache
from mcsp.runtime.clock import Clock
from mcsp.runtime.interrupts import ctrl_c_deferred
from mcsp.words import readings

PACKAGE = Path(mcsp.__file__).parent
QUICK = ["mcsp.words.readings._common_prefixes", "mcsp.words.readings._keep_readings"]
SLOW = "mcsp.engine.proof.nodes.branch"
TINY_PAIR = EXAMPLES / "paper_example.fasta"


@pytest.fixture
def cache(tmp_path):
    """A complete copy, which the commands of `start` use."""
    return shutil.copytree(kernel_cache.usual_folder(), tmp_path / "kernels" / kernel_cache.fingerprint())


@pytest.fixture
def start(tmp_path):
    def start(*arguments, package=PACKAGE, environment=(), **settings):
        return subprocess.Popen(
            [sys.executable, "-P", package / "__main__.py", *arguments],
            env=os.environ | {"MCSP_CACHE_DIR": str(tmp_path), **dict(environment)},
            **{"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True, "process_group": 0} | settings,
        )

    return start


def stamps(folder):
    return {path: path.stat().st_mtime_ns for path in folder.glob("*/*")}


def test_four_jobs_at_once_compile_a_missing_and_a_damaged_kernel_once(cache, start, write, tmp_path):
    shutil.rmtree(cache / QUICK[0])
    (damaged,) = (cache / QUICK[1]).glob("*.nbc")
    damaged.write_bytes(damaged.read_bytes()[:2000] + bytes(500) + damaged.read_bytes()[2500:])
    log = tmp_path / "saved"
    spy = "lambda event, given: event == 'os.rename' and str(given[1]).endswith('.nbc')"
    write(
        "site/sitecustomize.py",
        f"import sys\nsys.addaudithook({spy} and print(given[1], file=open({str(log)!r}, 'a')))",
    )
    runs = [start("solve", TINY_PAIR, environment={"PYTHONPATH": str(tmp_path / "site")}) for _ in range(4)]
    outputs = [run.communicate() for run in runs]
    assert all(out.startswith("3 blocks, proven optimal") for out, _ in outputs)
    assert max(err.count("Compiling") for _, err in outputs) == 1
    assert sorted(Path(line).parent.name for line in log.read_text().splitlines()) == QUICK


def test_a_run_compiles_only_what_it_needs(cache, start):
    for stage in ("proof", "search", "distance_proof", "distance_search"):
        for each in compiled.kernels_of(stage):
            shutil.rmtree(cache / each.name)
    out, err = start("solve", *sorted(EXAMPLES.glob("strain_?.fasta")), "--unit", "segments").communicate()
    assert (out.partition("\n")[0], err) == ("2 inversions, and 3 indels.", "")


def test_another_install_uses_the_same_cache(cache, start, tmp_path):
    package = shutil.copytree(PACKAGE, tmp_path / "elsewhere" / "mcsp", copy_function=shutil.copy)
    before = stamps(cache)
    out, err = start("compile", package=package).communicate()
    assert ("none of them just now" in out, err, stamps(cache)) == (True, "", before)
    with (package / "engine" / "vectors.py").open("a") as callee:
        callee.write("# edited")
    code = "from mcsp.runtime.kernel_cache import fingerprint; print(fingerprint())"
    edited = subprocess.run(
        [sys.executable, "-c", code], cwd=package.parent, capture_output=True, text=True, check=True
    )
    assert edited.stdout.strip() != cache.name


def test_a_read_only_cache_is_used_and_what_it_lacks_is_kept_elsewhere(cache, start, write, tmp_path):
    """Permissions would not bind the superuser, so Python itself refuses."""
    refusing = f"""
import os, sys
def refuse(event, given):
    writes = event in ("os.mkdir", "os.utime") or (event == "open" and given[2] & (os.O_WRONLY | os.O_RDWR))
    if writes and str(given[0]).startswith({str(cache.parent)!r}):
        raise OSError(30, "Read-only file system")
sys.addaudithook(refuse)
"""
    (tmp_path / "tmp").mkdir()
    environment = {"PYTHONPATH": str(write("site/sitecustomize.py", refusing).parent), "TMPDIR": str(tmp_path / "tmp")}
    assert start("solve", TINY_PAIR, environment=environment).communicate()[1] == ""
    assert not list((tmp_path / "tmp").iterdir())
    shutil.rmtree(cache / QUICK[0])
    first, second = (start("solve", TINY_PAIR, environment=environment).communicate() for _ in range(2))
    assert ("cannot be written" in first[1], second[1]) == (True, "")
    assert second[0].startswith("3 blocks")
    assert "cannot be written" in start("compile", environment=environment).communicate()[1]


def test_a_temporary_folder_that_others_can_write_is_not_trusted(monkeypatch, write, tmp_path):
    monkeypatch.setenv("MCSP_CACHE_DIR", str(write("a_file", "") / "cache"))
    monkeypatch.setattr(kernel_cache.tempfile, "tempdir", str(tmp_path))
    usual = kernel_cache.writable_folder.__wrapped__()
    usual.parent.chmod(0o777)
    assert kernel_cache.writable_folder.__wrapped__() != usual


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGKILL])
def test_a_run_that_is_stopped_while_compiling_leaves_no_compiler_and_a_cache_that_works(number, cache, start, write):
    shutil.rmtree(cache / SLOW)
    with start(
        "solve", write("pair.fa", ">a\n{}\n>b\n{}\n".format(*random_pair(150, 4, 0))), "--time-limit", "500"
    ) as run:
        assert "Compiling" in run.stderr.readline()
        wait_until(psutil.Process(run.pid).children)
        (compiler,) = psutil.Process(run.pid).children()
        os.killpg(run.pid, number) if number == signal.SIGINT else run.kill()
        out, _ = run.communicate()
    wait_until(lambda: not compiler.is_running() or compiler.status() == psutil.STATUS_ZOMBIE)
    assert not kernel_cache.is_sealed(cache / SLOW)
    assert number == signal.SIGKILL or (run.returncode, " blocks" in out) == (130, True)
    with kernel_cache.try_lock(cache / SLOW):
        assert start("solve", TINY_PAIR).communicate()[0].startswith("3 blocks")


def test_a_compiler_that_fails_gives_one_message(cache, start, write):
    shutil.rmtree(cache / QUICK[0])
    site = write(
        "site/sitecustomize.py", "import sys\nif 'mcsp.runtime.compilers' in sys.argv: raise SystemExit('full')"
    )
    err = start("compile", environment={"PYTHONPATH": str(site.parent)}).communicate()[1]
    assert f"mcsp: Compiling {QUICK[0]} into {cache} failed" in err
    assert "Traceback" not in err


def test_a_terminal_shows_the_progress_and_the_time_limit_loses_nothing(cache, start):
    shutil.rmtree(cache / "mcsp.engine.repair._match")
    ours, theirs = pty.openpty()
    arguments = ("solve", EXAMPLES / "random_dna.fasta", "--method", "search", "--time-limit", "0.5", "--threads", "2")
    shown = b""
    with start(*arguments, stderr=theirs, environment={"TERM": "xterm"}) as run, open(ours, "rb", 0) as terminal:  # noqa: PTH123
        os.close(theirs)
        while b"compiling: 0 of 1 kernels" not in shown:
            shown += terminal.read(1000)
        assert "no room for the search" not in shown.decode(errors="replace")
        assert run.stdout.read().startswith("27 blocks")


def test_the_workers_of_a_collection_say_once_that_they_compile(cache, start, write, tmp_path):
    shutil.rmtree(cache / "mcsp.engine.search.rounds._pick")
    genomes = write("three.fa", "".join(f">{i}\n{random_pair(60, 4, i)[0]}\n" for i in range(3)))
    arguments = ("--unrelated", "match", "--threads", "2", "--time-limit", "0.1", "--method", "search")
    assert start("matrix", genomes, *arguments, "-o", tmp_path / "out").communicate()[1].count("Compiling") == 1


def test_other_threads_stand_still_while_the_clock_is_paused():
    clock, seen = Clock(), []
    with clock.paused():
        (other := threading.Thread(target=lambda: seen.append(clock.elapsed()))).start()
        time.sleep(0.05)
        assert not seen
    other.join()
    assert seen


def test_a_partition_is_kept_if_the_run_is_stopped_before_its_distance_is_compiled(monkeypatch):
    def need(*stages, clock):
        raise NotCompiledError

    monkeypatch.setattr("mcsp.distances.search.need", need)
    result = mcsp.solve(list("xxyxy"), list("yyxxx"))
    assert (result.has_partition, result.dcj_indel) == (True, None)


def test_ctrl_c_is_heard_during_a_long_kernel(monkeypatch):
    released = threading.Event()

    def deaf(*arguments):
        """Like compiled code, it runs no signal handler."""
        assert threading.current_thread() is not threading.main_thread()
        signal.pthread_kill(threading.main_thread().ident, signal.SIGINT)
        released.wait()

    monkeypatch.setattr(readings._common_prefixes, "_loaded", deaf)
    with pytest.raises(KeyboardInterrupt):
        readings._common_prefixes(*np.zeros((3, 10**7), np.int32))
    released.set()


def test_ctrl_c_while_kernels_load_is_heard_afterwards():
    steps = []

    def load():
        with ctrl_c_deferred():
            signal.raise_signal(signal.SIGINT)
            steps.append("loaded")

    with pytest.raises(KeyboardInterrupt):
        load()
    assert steps


def test_types_that_were_not_declared_are_compiled_with_a_warning():
    shared = np.zeros(3, np.int32)
    with pytest.warns(UserWarning, match="compiled again"):
        readings._common_prefixes(np.array([1, 1, 0], np.int16), np.array([2, 1, 0], np.int32), shared)
    assert shared.tolist() == [1, 0, 0]


@pytest.mark.parametrize(("named", "is_shared"), [(None, False), ("generic", True)])
def test_another_processor_gets_a_cache_of_its_own_unless_one_is_named(named, is_shared, monkeypatch):
    monkeypatch.setattr(kernel_cache.numba.config, "CPU_NAME", named)
    here = kernel_cache.fingerprint.__wrapped__()
    monkeypatch.setattr(kernel_cache.llvmlite.binding, "get_host_cpu_name", lambda: "another")
    assert (kernel_cache.fingerprint.__wrapped__() == here) == is_shared


def test_compiling_needs_no_file_locks(monkeypatch, tmp_path):
    def refuse(*arguments):
        raise OSError(errno.ENOLCK, "No locks available")

    monkeypatch.setattr(fcntl, "flock", refuse)
    (abandoned := tmp_path / "kernel.compiling").touch()
    os.utime(abandoned, (0, 0))
    with kernel_cache.try_lock(tmp_path / "kernel"):
        assert kernel_cache.try_lock(tmp_path / "kernel") is None
    assert not abandoned.exists()


def test_only_caches_of_ours_that_have_long_been_unused_are_removed(write, tmp_path):
    for path in ("old/kernel/checksums", "of_1.1/checksums", "recent/kernel/checksums", "foreign/notes"):
        write(path, "")
    for name in ("old", "of_1.1", "foreign"):
        os.utime(tmp_path / name, (0, 0))
    kernel_cache.remove_unused(tmp_path)
    assert {path.name for path in tmp_path.iterdir()} == {"recent", "foreign"}


def test_cores_are_the_fewest_that_any_limit_allows(monkeypatch, write):
    monkeypatch.setattr(os, "sched_getaffinity", lambda pid: range(64), raising=False)
    monkeypatch.setattr(children, "_CPU_QUOTA", write("cpu.max", "max 100000"))
    for name in ("OMP_NUM_THREADS", "SLURM_CPUS_PER_TASK"):
        monkeypatch.setenv(name, "")
    assert children.usable_cores() == 64
    write("cpu.max", "350000 100000")
    assert children.usable_cores() == 4
    monkeypatch.setenv("SLURM_CPUS_PER_TASK", "3")
    assert children.usable_cores() == 3
    monkeypatch.setenv("OMP_NUM_THREADS", "1")
    assert children.usable_cores() == 1


def test_every_kernel_is_in_a_stage_and_all_compiled_code_is_in_the_fingerprint():
    covered = {path for pattern in kernel_cache.SOURCES for path in PACKAGE.glob(pattern)}
    staged = {each for stage in compiled.STAGES for each in compiled.kernels_of(stage)}
    for path in PACKAGE.rglob("*.py"):
        if any(mark in path.read_text() for mark in ("@kernel", "@routine", "@intrinsic")):
            module = importlib.import_module(".".join(path.with_suffix("").relative_to(PACKAGE.parent).parts))
            assert {each for each in vars(module).values() if isinstance(each, compiled.Kernel)} <= staged
            routines = [each.function for each in vars(module).values() if isinstance(each, compiled.Routine)]
            assert {path, *(Path(each.__code__.co_filename) for each in routines)} <= covered
