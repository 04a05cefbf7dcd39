"""The solver's process: held to its limit, shared by small models, and never left behind."""

import json
import os
import signal
import subprocess
import sys
import textwrap
from concurrent.futures import ThreadPoolExecutor

import psutil
import pytest

import mcsp
from helpers import ROOT, SOLVERS, linear, needs_cplex, strings_of, wait_until
from mcsp.errors import McspError
from mcsp.ilp.solving import solve_formulation
from mcsp.options import Options
from mcsp.problem.generate import random_pair
from mcsp.runtime.clock import Clock

PAIR = random_pair(60, 4, 1)
# The real solver runs and reports through its callbacks, but never gets to give its final answer.
THEN = """
    import highspy, gurobipy, importlib.util
    def spoil(owner, name, is_relaxation):
        solve = getattr(owner, name)
        def spoilt(self, *arguments):
            solve(self, *arguments)
            if not is_relaxation(self):
                note(os.getpid())
                {action}
        return spoilt
    highspy.Highs.run = spoil(highspy.Highs, "run", lambda highs: highs.getOptionValue("solve_relaxation")[1])
    read = gurobipy.read
    class Model:
        def __init__(self, *arguments): self.model = read(*arguments)
        def __getattr__(self, name): return getattr(self.model, name)
        def __enter__(self): return self
        def __exit__(self, *_): self.model.dispose()
        def optimize(self, watch): spoil(gurobipy.Model, "optimize", lambda model: False)(self.model, watch)
    gurobipy.read = Model
    if importlib.util.find_spec("cplex"):
        import cplex
        cplex.Cplex.solve = spoil(cplex.Cplex, "solve", lambda problem: False)
"""
HANG = THEN.format(action="time.sleep(600)")
# A call through PyDLL keeps the interpreter's lock, as HiGHS does while it reads.
HANG_WHILE_READING = """
    import ctypes, highspy, signal
    signal.signal(signal.SIGIO, signal.SIG_IGN)  # as on macOS
    def hang(*_):
        note(os.getpid())
        ctypes.PyDLL(None).sleep(100)
    highspy.Highs.readModel = hang
"""


def workers():
    children = (child for child in psutil.Process().children() if child.status() != psutil.STATUS_ZOMBIE)
    return {child.pid for child in children if "mcsp.ilp.worker" in child.cmdline()}


def has_ended(pid):
    try:
        return psutil.Process(int(pid)).status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


@pytest.mark.parametrize("solver", SOLVERS)
def test_a_solver_that_overruns_is_killed_and_what_it_reported_is_kept(solver, in_worker):
    notes = in_worker(HANG)
    result = mcsp.solve(*PAIR, method="cs", solver=solver, time_limit=2, lp_time_limit=60)
    assert result.size == mcsp.solve(*PAIR).size
    assert 0 < result.lp_bound <= result.bound + 1e-5
    (killed,) = notes()
    assert has_ended(killed)


@pytest.mark.parametrize("solver", SOLVERS)
def test_a_solver_that_dies_leaves_its_best_solution_and_bound_and_a_warning(solver, in_worker):
    in_worker(THEN.format(action="os.kill(os.getpid(), 9)"))
    result = mcsp.solve(*PAIR, method="cs", solver=solver, time_limit=60)
    assert 0 < result.bound <= result.size == mcsp.solve(*PAIR).size
    assert "lack of memory" in result.message


def test_a_solver_that_dies_with_nothing_is_an_error(in_worker):
    in_worker("os._exit(3)")
    with pytest.raises(McspError, match=r"crashed .*exit status 3"):
        mcsp.solve(*PAIR, method="cs")


def test_small_models_share_a_process_and_one_that_died_idle_is_replaced():
    mcsp.solve("AC", "CA", method="cs")
    before = workers()
    assert [mcsp.solve("AGACTG", "ACTAGG", method=method).size for method in ("cb", "cs", "reduced")] == [3, 3, 3]
    assert workers() == before != set()
    for pid in before:
        os.kill(pid, signal.SIGKILL)
        os.waitid(os.P_PID, pid, os.WEXITED | os.WNOWAIT)  # Its first thread ends before the others.
    assert mcsp.solve("AC", "CA", method="cs").size == 2


def test_threads_get_their_own_answers():
    pairs = [random_pair(10 + 3 * seed, 3, seed) for seed in range(8)]
    with ThreadPoolExecutor(2) as pool:
        sizes = list(pool.map(lambda pair: mcsp.solve(*pair, method="cs", time_limit=60).size, pairs))
    assert sizes == [mcsp.solve(*pair).size for pair in pairs]


def test_the_solvers_cpu_time_is_counted(in_worker):
    in_worker(
        THEN.format(action="[None for _ in iter(lambda t=time.process_time(): time.process_time() > t + 0.5, True)]")
    )
    assert mcsp.solve("AC", "CA", method="cs", time_limit=60).cpu_seconds > 0.5


def test_an_interrupted_clock_starts_no_solver():
    clock = Clock()
    clock.start(60)
    clock.interrupted = True
    answer = solve_formulation(strings_of(linear(*PAIR)), Options(method="cs", lp_time_limit=60), clock)
    assert (answer.size, answer.bound, answer.lp_bound, answer.notes) == (None, None, None, ())


def test_a_script_without_a_main_guard_runs_once_and_may_fork(write):
    script = """
        import os, mcsp
        print("start", flush=True)
        mcsp.solve("AC", "CA", method="cs")
        child = os.fork()
        sizes = {mcsp.solve("ABCD" if child else "BADC", "DCBA", method="cs").size for _ in range(10)}
        if child:
            os.waitpid(child, 0)
        print(*sizes)
    """
    command = [sys.executable, "-W", "error::ResourceWarning", write("script.py", textwrap.dedent(script))]
    done = subprocess.run(command, capture_output=True, text=True, check=True)
    assert done.stdout.split() == ["start", "2", "4"]
    assert "ResourceWarning" not in done.stderr


@pytest.fixture
def stuck_run(request, in_worker, write, tmp_path):
    """A command, run by path as a job is, whose solver has found a partition and hangs. Also the solver's pid."""
    notes = in_worker(getattr(request, "param", HANG))
    (tmp_path / "tmp").mkdir()
    pair = write("pair.fa", ">a\n{}\n>b\n{}\n".format(*PAIR))
    command = [sys.executable, ROOT / "src/mcsp/__main__.py", "solve", pair, "--method", "cs", "--time-limit", "500"]
    environment = os.environ | {"PYTHONPATH": str(tmp_path / "site"), "TMPDIR": str(tmp_path / "tmp")}
    with subprocess.Popen([*command, "--json"], env=environment, stdout=subprocess.PIPE, process_group=0) as run:
        try:
            wait_until(notes)
            yield run, notes()[0]
        finally:
            run.kill()


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_a_signal_to_the_whole_job_keeps_the_best_so_far(number, stuck_run, tmp_path):
    run, solver = stuck_run
    os.killpg(run.pid, number)
    result = json.loads(run.communicate()[0])
    assert (run.returncode, result["interrupted"], result["message"]) == (128 + number, True, "")
    assert result["size"] == mcsp.solve(*PAIR).size
    assert has_ended(solver)
    assert not list((tmp_path / "tmp").iterdir())


def test_neither_solver_nor_model_outlives_a_killed_parent(stuck_run, tmp_path):
    run, solver = stuck_run
    assert list((tmp_path / "tmp").glob("*/model.mps"))
    run.kill()
    wait_until(lambda: has_ended(solver))
    assert not list((tmp_path / "tmp").iterdir())


@pytest.mark.parametrize("stuck_run", [HANG_WHILE_READING], indirect=True, ids=["reading"])
def test_a_solver_that_is_still_reading_ends_with_its_parent(stuck_run):
    run, solver = stuck_run
    run.kill()
    wait_until(lambda: has_ended(solver))


@pytest.mark.parametrize(
    ("solver", "parameters"),
    [
        ("gurobi", {"NodeLimit": 0, "Heuristics": 0, "Presolve": 0}),
        ("highs", {"mip_max_nodes": 0}),
        pytest.param("cplex", {"mip.limits.solutions": 1}, marks=needs_cplex),
    ],
)
def test_a_limit_of_the_solvers_own_is_not_taken_for_the_time_limit(solver, parameters):
    result = mcsp.solve(*random_pair(120, 4, 1), method="cs", solver=solver, solver_options=parameters, time_limit=600)
    assert next(iter(parameters)) in result.message
    assert "time limit" not in result.message


def test_the_result_has_the_threads_that_the_solver_was_given():
    def threads(**options):
        return mcsp.solve("AGACTG", "ACTAGG", method="cs", solver="gurobi", **options).options.threads

    assert [threads(), threads(threads=3), threads(solver_options={"Threads": 2})] == [1, 1, 2]


def test_a_collection_solves_a_pair_again_whose_solver_died(in_worker, write, tmp_path):
    notes = in_worker(THEN.format(action="os.kill(os.getpid(), 9)"))
    path = write("all.fa", ">a\n{}\n>b\n{}\n".format(*PAIR))
    for _ in range(2):
        subprocess.run(
            [sys.executable, "-m", "mcsp", "matrix", path, "--method", "cs", "-o", tmp_path / "out"], check=True
        )
    assert len(notes()) == 2
