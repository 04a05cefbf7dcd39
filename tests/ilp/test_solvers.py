"""Each real solver, on models small enough for its free edition."""

import json
import subprocess
import sys

import pytest

import mcsp
from helpers import SOLVERS, linear, strings_of
from mcsp import options
from mcsp.errors import LicenceLimitError, McspError, SettingError
from mcsp.ilp.solvers import adapter_of, check_parameters
from mcsp.ilp.solving import look_below, solve_formulation
from mcsp.options import Options
from mcsp.problem.generate import random_pair
from mcsp.runtime.clock import Clock

FIRST_SOLUTION = {
    "highs": {"mip_max_improving_sols": 1},
    "gurobi": {"SolutionLimit": 1},
    "cplex": {"mip.limits.solutions": 1},
}
LOOSE_GAP = {"highs": {"mip_rel_gap": 0.9}, "gurobi": {"MIPGap": 0.9}, "cplex": {"mip.tolerances.mipgap": 0.9}}
LOG = {"highs": "output_flag", "gurobi": "OutputFlag", "cplex": "mip.display"}
NUMERIC = {"highs": "mip_rel_gap", "gurobi": "MIPFocus", "cplex": "emphasis.mip"}


def test_what_a_solver_needs_is_known_without_importing_it():
    code = """if True:
        import sys
        from mcsp.ilp.solvers import adapter_of, needs_licence
        from mcsp.options import SOLVERS
        print([name for name in SOLVERS if needs_licence(name)])
        print([name for name in SOLVERS if adapter_of(name).package in sys.modules])
    """
    printed = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True).stdout
    assert printed.splitlines() == ["['gurobi', 'cplex']", "[]"]


@pytest.mark.parametrize("solver", options.SOLVERS)
def test_a_missing_solver_names_its_package(solver, monkeypatch):
    package = adapter_of(solver).package
    monkeypatch.setitem(sys.modules, package, None)
    check_parameters(solver, {"left_to_the_job": 1})
    with pytest.raises(McspError, match=f"pip install {package}"):
        mcsp.solve("AC", "CA", method="cs", solver=solver)


@pytest.mark.parametrize("solver", SOLVERS)
def test_looking_below_a_size_finds_the_optimum_or_proves_it(solver):
    pair = random_pair(50, 4, 1)
    best, strings = mcsp.solve(*pair).size, strings_of(linear(*pair))
    settings = Options(solver=solver, solver_options=LOOSE_GAP[solver])
    above, at = (look_below(size, strings, settings, Clock(), 60) for size in (best + 3, best))
    assert (above.size, above.bound, above.pieces.joins) == (best, best, 50 - best)
    assert (at.pieces, at.bound) == (None, best)


def test_looking_below_says_why_no_solver_could_try():
    answer = look_below(30, strings_of(linear(*random_pair(50, 4, 1))), Options(max_nonzeros=10), Clock(), 60)
    assert (answer.pieces, answer.bound) == (None, None)
    assert answer.notes[0].text.startswith("No solver tried for a proof. The reduced model")


@pytest.mark.parametrize("solver", SOLVERS)
@pytest.mark.parametrize("parameters", [FIRST_SOLUTION, LOOSE_GAP])
def test_a_run_that_stops_early_keeps_its_solution_and_claims_no_proof(solver, parameters):
    pair = random_pair(130, 4, 2)
    result = mcsp.solve(*pair, method="reduced", solver=solver, solver_options=parameters[solver], time_limit=60)
    assert result.status == "feasible"
    assert (result.lower_bound or 0) <= mcsp.solve(*pair).size <= result.size


def test_gurobis_last_bound_is_kept_unrounded():
    parameters = {"NodeLimit": 1, "Cuts": 0}
    result = mcsp.solve(*random_pair(200, 4, 0), method="cs", solver="gurobi", solver_options=parameters, time_limit=60)
    assert result.lower_bound - 1 < result.bound < result.lower_bound


@pytest.mark.parametrize("solver", SOLVERS)
def test_no_time_gives_no_proof_and_no_relaxation(solver):
    result = mcsp.solve(*random_pair(120, 4, 0), method="cs", solver=solver, time_limit=0, lp_time_limit=1e-9)
    assert (result.status, result.size, result.lp_bound) == ("no_solution", None, None)


@pytest.mark.parametrize("solver", SOLVERS)
def test_the_bound_is_never_below_a_solved_relaxation(solver):
    strings = strings_of(linear(*random_pair(120, 4, 0)))
    answer = solve_formulation(strings, Options(method="cs", solver=solver, lp_time_limit=60), Clock())
    assert answer.size is None
    assert answer.bound == pytest.approx(answer.lp_bound)
    assert answer.bound > 30


@pytest.mark.parametrize("solver", SOLVERS)
def test_a_refused_parameter_is_named_and_its_value_is_not(solver, capfd):
    for name, fault in [("Pasword", "has no"), (NUMERIC[solver], "does not accept the value of its")]:
        parameters = {LOG[solver]: 1, name: "hunter2"}
        with pytest.raises(SettingError, match=f"{fault} parameter '{name}'") as before_the_run:
            check_parameters(solver, parameters)
        with pytest.raises(SettingError) as in_the_run:
            mcsp.solve("AC", "CA", method="cs", solver=solver, solver_options=parameters)
        assert str(in_the_run.value) == str(before_the_run.value)
        assert "hunter2" not in str(in_the_run.value)
    assert capfd.readouterr() == ("", "")


def test_checking_parameters_opens_no_licence_and_no_log(monkeypatch, tmp_path):
    monkeypatch.setenv("GRB_LICENSE_FILE", str(tmp_path / "missing.lic"))
    check_parameters("gurobi", {"MIPFocus": 2, "LogFile": str(tmp_path / "gurobi.log")})
    check_parameters("gurobi", {"ServerPassword": 123456, "WLSTokenDuration": "5", "MIPGap": "1e-3"})
    check_parameters("highs", {"presolve": False, "log_file": str(tmp_path / "highs.log")})
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("solver", SOLVERS)
def test_a_solvers_log_goes_to_standard_error(solver, write):
    pair = write("pair.fa", ">a\nAGACTG\n>b\nACTAGG\n")
    command = ["solve", pair, "--json", "--method", "cs", "--solver", solver, "--solver-option", f"{LOG[solver]}=1"]
    done = subprocess.run([sys.executable, "-m", "mcsp", *command], capture_output=True, text=True, check=True)
    assert json.loads(done.stdout)["size"] == 3
    assert "presolve" in done.stderr.lower()


def test_a_password_is_in_none_of_gurobis_logs(tmp_path, monkeypatch, capfd):
    monkeypatch.chdir(tmp_path)
    parameters = {"OutputFlag": 1, "LogFile": "gurobi.log", "ResultFile": "used.prm", "ServerPassword": "hunter2"}
    mcsp.solve("AC", "CA", method="cs", solver="gurobi", solver_options=parameters)
    logs = [capfd.readouterr().err, (tmp_path / "gurobi.log").read_text()]
    assert all("Optimal" in log for log in logs)
    assert "hunter2" not in "".join([*logs, (tmp_path / "used.prm").read_text()])


@pytest.mark.parametrize("solver", SOLVERS[1:])
def test_a_small_licence_gives_both_counts_and_the_way_out(solver):
    genes = list(range(1, 701))
    try:
        mcsp.solve(genes, genes[::-1], strand="forward", method="cs", solver=solver)
    except LicenceLimitError as error:
        refusal = error
    else:
        pytest.skip("this licence has no size limit")
    assert refusal.status == "too_large"
    assert "licence is too small for a model with 1,400 variables and 2,100 constraints" in str(refusal)
    assert "highs" in str(refusal)
