"""A user's program as a run: real processes that behave well and badly."""

import os
import re
import subprocess
import sys

import psutil
import pytest

import mcsp
from helpers import EXAMPLES, linear, wait_until
from mcsp.errors import NotApplicableError
from mcsp.options import Options
from mcsp.pipeline.jobs.command import run_command
from mcsp.problem.generate import random_pair
from mcsp.solving import checked_instance

PAIR = "AGACTG", "ACTAGG"
SIX = '{"blocks": [[0, 0, 1], [1, 4, 1], [2, 3, 1], [3, 1, 1], [4, 2, 1], [5, 5, 1]]}'
THREE = '{"blocks": [[2, 0, 3], [0, 3, 2], [5, 5, 1]], "lower_bound": 3}'


def run(command, pair=PAIR, **settings):
    options = Options(**{"method": "search", "time_limit": 60} | settings)
    return run_command(command, checked_instance(linear(*pair), options), options)


def shell(script, **settings):
    return run(["sh", "-c", script.replace("SIX", f"'{SIX}'").replace("THREE", f"'{THREE}'")], **settings)


def has_ended(pid):
    return not psutil.pid_exists(pid) or psutil.Process(pid).status() == psutil.STATUS_ZOMBIE


def test_the_best_partition_counts_and_a_claimed_bound_does_not():
    result = shell("echo SIX; echo; echo words >&2; sleep 0.1; echo THREE; echo SIX")
    assert (result.status, result.size, result.lower_bound, result.method) == ("feasible", 3, None, "command")
    assert [size for _, size, _ in result.trace] == [6, 3]
    assert result.time_first <= result.time_best <= result.seconds
    assert result.time_best >= 0.1
    assert [block.places[0].start for block in result.blocks] == [0, 2, 5]


def test_the_command_gets_its_instance_limit_and_seed_and_no_shell(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    script = 'cat "$1" > seen; shift; echo "$@" $PYTHONUNBUFFERED $PYTHONPATH >> seen'
    run(["sh", "-c", script, "-", "{instance}", "-t={time_limit}", "{seed}", "{other}", "$HOME;*"], seed=4)
    told = f"-t=60 4 {{other}} $HOME;* 1 {os.environ.get('PYTHONPATH', '')}".strip()
    assert (tmp_path / "seen").read_text() == f">a\nAGACTG\n>b\nACTAGG\n{told}\n"


@pytest.mark.parametrize(
    ("script", "said"),
    [
        ("echo SIX; echo round 1; sleep 600", "Line 2 .* but 'round 1'.* had 6 blocks"),
        ("yes", "Line 1 .* but 'y'"),
        ("cat /dev/zero", "Line 1"),
        ("printf '\\377\\n'", "Line 1"),
        ("echo '[1]'", "Line 1"),
        ("""echo '{"blocks": [[0, 0, 6.0]]}'""", "Line 1 .* is not"),
        ("""echo '{"blocks": [[0, 0, 6]]}'; sleep 600""", "does not spell"),
        ("""echo '{"blocks": []}'""", "cover 0 copies"),
        ("""echo '{"blocks": [[-6, 3, 2], [2, 0, 3], [5, 5, 1]]}'""", "outside"),
        ("""echo THREE; echo '{"blocks": [[0, 0, 1], [0, 3, 1], [1, 4, 1], [3, 1, 2]]}'""", "Line 2 .* overlaps"),
        ("""echo THREE; printf '{"blo'""", "Line 2"),
        ("echo THREE; exit 3", "exit status 3.* had 3 blocks"),
        ("kill -9 $$", "signal 9"),
    ],
)
def test_a_wrong_partition_other_output_or_a_crash_fails(script, said):
    result = shell(script)
    assert (result.status, result.size, result.trace) == ("failed", None, ())
    assert re.search(said, result.message), result.message


def test_a_program_that_is_missing_or_silent_is_told_apart():
    assert run(["./absent"]).notes[0].code == "not_started"
    assert shell("true").status == shell("sleep 600", time_limit=0).status == "no_solution"
    assert shell("printf THREE").size == 3


def test_at_the_limit_a_cut_line_is_ignored_and_no_process_is_left(tmp_path):
    pids = tmp_path / "pids"
    daemon = f"import os, time; os.setsid(); print(os.getpid(), file=open('{pids}', 'a'), flush=True); time.sleep(600)"
    start_daemon = f'({sys.executable} -S -c "{daemon}" &)' if sys.platform == "linux" else "true"
    script = f"""trap '' TERM; echo SIX; printf '{{"blo'; {start_daemon}; sleep 600 & echo $! $$ >> {pids}; wait"""
    result = shell(script, time_limit=1.5)
    assert (result.status, result.size) == ("feasible", 6)
    assert [has_ended(int(pid)) for pid in pids.read_text().split()] == [True] * (2 + (sys.platform == "linux"))


def test_a_child_that_outlives_the_command_does_not_hold_the_run():
    assert shell("sleep 600 & echo THREE", time_limit=600).size == 3


def test_the_command_ends_when_its_job_is_killed(tmp_path):
    pid = tmp_path / "pid"
    job = (
        "from mcsp.runtime.supervisor import supervised\nwith supervised() as program: "
        f"program.start(['sh', '-c', 'echo $$ > {pid}; sleep 600'], 600); program.ending()"
    )
    with subprocess.Popen([sys.executable, "-c", job]) as process:
        wait_until(lambda: pid.exists() and pid.read_text())
        process.kill()
    wait_until(lambda: has_ended(int(pid.read_text())))


@pytest.mark.parametrize(
    "settings",
    [
        {"strand": "both"},
        {"topology": "circular"},
        {"pair": ("AAC", "ACC"), "unrelated": "match"},
        {"pair": ("AC", "CA", "AC")},
    ],
)
def test_a_command_gets_only_the_classical_problem(settings):
    with pytest.raises(NotApplicableError):
        run(["true"], **settings)


@pytest.mark.parametrize("pair", [("AC", "CA"), ("AAAA", "AAAA"), random_pair(40, 4, 3)])
def test_the_example_cmsa_finds_the_optimum_of_a_small_pair(pair):
    command = [sys.executable, str(EXAMPLES / "cmsa.py"), "{instance}", "1", "{seed}"]
    assert run(command, pair).size == mcsp.solve(*pair).size
