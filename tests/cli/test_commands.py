import contextlib
import json
import os
import pty
import re
import signal
import subprocess
import sys

import pytest

from helpers import EXAMPLES

PAIR = EXAMPLES / "paper_example.fasta"
MCSP = [sys.executable, "-m", "mcsp"]


def test_solve_shows_the_blocks_of_short_strings(cli):
    status, out, err = cli("solve", PAIR)
    assert (status, err) == (0, "")
    assert out.startswith("3 blocks, proven optimal")
    assert "a  1[AG] 2[ACT] 3[G]" in out
    assert "b  2[ACT] 1[AG] 3[G]" in out


def test_generate_feeds_solve_through_a_pipe(cli):
    pair = cli("generate", "--length", 30, "--alphabet", 12, "--seed", 3).out
    assert pair == cli("generate", "--length", 30, "--alphabet", 12, "--seed", 3).out
    done = subprocess.run([*MCSP, "solve", "-", "--json"], input=pair, capture_output=True, text=True, check=True)
    assert json.loads(done.stdout)["shared"] == 30


def test_check_says_which_counts_differ(cli, write):
    assert cli("check", PAIR).status == 0
    status, out, _ = cli("check", write("x", ">a\nAAAC\n>b\nACC\n"))
    assert status == 1
    assert "A\t3\t1\t2\nC\t1\t2\t1\n" in out


def test_model_prints_its_size(cli, tmp_path):
    assert cli("model", PAIR, "--formulation", "cb", "-o", tmp_path / "x.mps").out.startswith(
        "cb: 14 variables, 12 con"
    )
    assert "x_2_0_3" in (tmp_path / "x.mps").read_text()


@pytest.mark.parametrize(
    ("change", "status"),
    [
        ({}, 0),
        ({"size": 2}, 1),
        ({"lower_bound": 2}, 1),
        ({"blocks": [], "size": 0, "lower_bound": 0}, 1),
        ({"format": 2}, 2),
        ({"blocks": [{"length": "2"}]}, 2),
    ],
)
def test_verify(change, status, cli, write):
    document = json.loads(cli("solve", PAIR, "--json").out)
    assert cli("verify", write("result.json", json.dumps(document | change)), PAIR).status == status


def test_verify_takes_rules_and_picks_from_the_result(cli, write, tmp_path):
    three = write("three.fa", ">x\nAACG\n>y\nTTTT\n>z\nCGTT\n")
    cli("solve", three, "--pick", "z", "--pick", "x", "--strand", "both", "-o", tmp_path)
    assert cli("verify", tmp_path / "result.json", three).status == 0
    assert cli("verify", tmp_path / "result.json", three, "--strand", "forward").status == 1
    assert "differs" in cli("verify", tmp_path / "result.json", PAIR).out


def test_bad_input_gets_one_line_and_status_2(cli, write):
    for arguments in (["missing.fa"], [write("x", ">a\nAA\n>b\nAC\n")], [PAIR, "--time-limit", "-1"], [EXAMPLES]):
        status, out, err = cli("solve", *arguments)
        assert (status, out, err.count("\n")) == (2, "", 1)


def test_a_refusal_is_a_status_in_json(cli, write):
    assert json.loads(cli("solve", write("x", ">a\nAA\n>b\nAC\n"), "--json").out)["status"] == "unrelated"


def test_init_overwrites_nothing(cli, tmp_path):
    assert cli("init", tmp_path).status == 0
    (tmp_path / "config/pairs.tsv").write_text("mine")
    assert cli("init", tmp_path).status == 2
    assert (tmp_path / "config/pairs.tsv").read_text() == "mine"


@pytest.mark.parametrize(("number", "method"), [(signal.SIGINT, "auto"), (signal.SIGTERM, "reduced")])
def test_a_terminal_shows_progress_and_a_signal_keeps_the_best_so_far(number, method, cli, write, tmp_path):
    pair = write("pair.fa", cli("generate", "--length", 500).out)
    screen, terminal = pty.openpty()
    command = [*MCSP, "solve", pair, "--method", method, "--time-limit", "300", "-o", tmp_path]
    with subprocess.Popen(
        command, stderr=terminal, stdout=subprocess.DEVNULL, env=os.environ | {"TERM": "xterm"}
    ) as run:
        os.close(terminal)
        shown = b""
        while b" blocks" not in shown:
            shown += os.read(screen, 4096)
        run.send_signal(number)
        with contextlib.suppress(OSError):  # A full terminal would block the run.
            while os.read(screen, 4096):
                pass
        assert run.wait() == 128 + number
    os.close(screen)
    result = json.loads((tmp_path / "result.json").read_text())
    assert (result["interrupted"], result["status"]) == (True, "feasible")
    assert cli("verify", tmp_path / "result.json", pair).status == 0


@pytest.mark.parametrize(
    "arguments", [["solve", "--method", "greedy", "-o", "."], ["model", "--formulation", "cs", "-o", "m.mps"]]
)
def test_a_full_disk_leaves_nothing_that_passes_for_a_result(arguments, cli, write, tmp_path):
    write("pair.fa", cli("generate", "--length", 3000).out)
    command = ["sh", "-c", 'ulimit -f 64; exec "$@"', "sh", *MCSP, *arguments, "pair.fa"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, check=False)
    assert (done.returncode, done.stderr.count("\n")) == (1, 1)
    assert not {"result.json", "m.mps"} & {path.name for path in tmp_path.iterdir()}
    assert not list(tmp_path.glob(".*partial"))


def test_control_characters_in_a_name_reach_no_terminal_and_no_other_programs_format(cli, write, tmp_path):
    name = "a\x1b]0;x\x07\x9b2J\u202e"
    path = write("odd.fa", f">{name}\nAAC{'N' * 60}\n>b\nACA{'N' * 60}\n>c\nCCC\n")
    pick = ("--pick", name, "--pick", "b")
    runs = [cli("solve", path, *pick, "-o", tmp_path / "one"), cli("solve", path), cli("check", path)]
    runs += [
        cli("matrix", path, "-o", tmp_path / "all"),
        cli("verify", tmp_path / "one/result.json", path, "--pick", "c", *pick[:2]),
    ]
    assert all("a\\x1b" in run.out + run.err for run in runs[:4])
    files = [each for kind in ("nwk", "phy", "grimm", "unimog", "paf") for each in tmp_path.glob(f"*/*.{kind}")]
    for text in [*(run.out + run.err for run in runs), *(file.read_text() for file in files)]:
        assert not set(text) & set("\x1b\x07\x9b\u202e")


def test_each_note_has_a_code_and_a_line(cli, write):
    done = cli("solve", write("n.fa", f">a\nAC{'N' * 60}\n>b\n{'N' * 60}AC\n"), "--json")
    result = json.loads(done.out)
    assert [note["code"] for note in result["notes"]] == ["run_of_n"] * 2
    assert done.err.splitlines() == [f"mcsp: {note['text']}" for note in result["notes"]]
    assert result["message"] == " ".join(note["text"] for note in result["notes"])


def test_the_help_says_what_an_exact_distance_costs_the_partition(cli):
    assert "partition to a third" in " ".join(cli("solve", "--help").out.split())


@pytest.mark.parametrize(
    ("unit", "advice"), [("letters", "--max-edges"), ("segments", "--pick"), ("proteins", "--families")]
)
def test_running_out_of_memory_gets_advice_for_the_unit(unit, advice, cli, monkeypatch):
    def exhaust(*arguments):
        raise MemoryError

    monkeypatch.setattr("mcsp.cli.common.read_comparison", exhaust)
    status, _, err = cli("solve", "a.fa", "--unit", unit)
    assert (status, err.count("\n"), advice in err, "--max-edges" in err) == (1, 1, True, unit == "letters")


def test_a_terminal_shows_the_stage_and_the_summary_the_whole_wait():
    screen, terminal = pty.openpty()
    command, environment = [*MCSP, "solve", "-"], os.environ | {"TERM": "xterm"}
    with subprocess.Popen(
        command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=terminal, env=environment
    ) as run:
        os.close(terminal)
        shown = b""
        while b"reading the files" not in shown:  # It is shown only after half a second.
            shown += os.read(screen, 4096)
        run.stdin.write(b">a\nAACG\n>b\nCGAA\n")
        run.stdin.close()
        with contextlib.suppress(OSError):
            while os.read(screen, 4096):
                pass
        assert float(re.search(rb"([\d.]+) s\)", run.stdout.read())[1]) >= 0.5
    os.close(screen)
