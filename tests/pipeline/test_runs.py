"""Seeds and named runs in a config."""

import json

import pytest

from mcsp.errors import InputError
from mcsp.pipeline.plan import Plan
from mcsp.pipeline.rules import checks, job_files
from mcsp.pipeline.rules.job_parameters import JobParameters

PAIRS = [{"id": "p", "a": "x.fa", "time_limit": 7}]


def job(config, **wildcards):
    return json.loads(JobParameters(Plan({"pairs": PAIRS} | config)).solve({"pair": "p"} | wildcards))


def test_each_run_has_a_folder_for_each_seed():
    plan = Plan({"pairs": PAIRS, "methods": "cs", "seeds": "2, 1, 2", "runs": {7: {"method": "reduced"}}})
    assert plan.runs(plan.main_pairs[0]) == ["cs.highs.seed2", "cs.highs.seed1", "7.seed2", "7.seed1"]
    assert job_files.models(plan) == ["results/pairs/p/cs.mps.gz", "results/pairs/p/reduced.mps.gz"]
    only_named = Plan({"pairs": PAIRS, "methods": [], "runs": {"mine": {"command": "x"}}})
    assert only_named.runs(only_named.main_pairs[0]) == ["mine"]


def test_the_new_keys_change_no_other_runs_job():
    assert job({}, run="search") == {"id": "p", "options": {"method": "search", "time_limit": 7}}
    assert job({"runs": {"mine": {"command": "x"}}}, run="search") == job({}, run="search")
    seeded = job({"seeds": [1, 2]}, method="cs", solver="highs", seed=".seed2")
    assert seeded == job({"seeds": [2]}, method="cs", solver="highs", seed=".seed2") == job({"seed": 2}, run="cs.highs")


def test_a_named_runs_settings_come_before_the_rows_and_the_configs():
    focus = {"method": "cs", "solver_options": {"MIPFocus": 2}, "time-limit": "3"}
    config = {"solvers": "gurobi", "solver_options": {"gurobi": {"MIPFocus": 1, "Cuts": 0}}, "runs": {"focus": focus}}
    options = job(config, run="focus")["options"]
    assert (options["solver"], options["time_limit"]) == ("gurobi", 3)
    assert options["solver_options"] == {"MIPFocus": 2, "Cuts": 0}


def test_a_command_is_split_as_a_shell_would_or_given_as_a_list():
    for command in ("my 'a b' $HOME {seed} 3", ["my", "a b", "$HOME", "{seed}", 3]):
        assert job({"runs": {"m": {"command": command}}}, run="m")["command"] == ["my", "a b", "$HOME", "{seed}", "3"]


@pytest.mark.parametrize(
    ("config", "said"),
    [
        ({"seed": 0, "seeds": [1]}, "config: seed is set, and so is seeds"),
        ({"seeds": [1], "pairs": [PAIRS[0] | {"seed": 3}]}, "pair 1: seed is set"),
        ({"seeds": [-1]}, "seeds"),
        ({"methods": []}, "methods is empty"),
        ({"runs": ["mine"]}, "runs must be a mapping"),
        ({"runs": {"mine": "my search"}}, "runs.mine must be a mapping"),
        ({"runs": {"CS": {"method": "cs"}}}, "has this name already"),
        ({"runs": {"cs.highs": {"method": "cs"}}}, "only letters"),
        ({"runs": {"../up": {"method": "cs"}}}, "only letters"),
        ({"runs": {"a": {"method": "cs"}, "A": {"method": "cb"}}}, "has this name already"),
        ({"runs": {"a": {"method": "cs"}, "a_lp": {"method": "cb"}}}, "has this name already"),
        ({"runs": {"a": {}}}, "either a method or a command"),
        ({"runs": {"a": {"method": "cs", "command": "x"}}}, "either a method or a command"),
        ({"runs": {"a": {"comand": "x"}}}, "Did you mean 'command'"),
        ({"runs": {"a": {"method": "search", "solver": "gurobi"}}}, "search has no use for solver"),
        ({"runs": {"a": {"method": "cs", "solver_options": {"WLSSecret": "s"}}}}, "is a credential"),
        ({"runs": {"a": {"method": "cs", "solver_options": {"presolv": "on"}}}}, "run 'a': HiGHS has no parameter"),
        ({"runs": {"a": {"command": "x 'y"}}}, "quote"),
        ({"runs": {"a": {"command": " "}}}, "empty"),
        ({"runs": {"a": {"command": "x {instance} > out"}}}, "without a shell"),
        ({"runs": {"a": {"command": "x {timelimit}"}}}, "Did you mean {time_limit}"),
        ({"runs": {"a": {"command": "x", "files": "absent.py"}}}, "run 'a': there is no file absent.py"),
    ],
)
def test_a_mistake_is_named_before_any_work(config, said):
    def check():
        plan = Plan({"pairs": PAIRS} | config)
        checks.require_valid_solver_options(plan)
        checks.require_inputs(plan)

    with pytest.raises(InputError, match=said):
        check()
