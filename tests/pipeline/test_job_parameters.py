"""What follows from the declared options: each job's parameters, the journal's key and the schemas."""

import json
import re

import jsonschema
import pytest
import referencing
import yaml

from mcsp.collection.journal import Journal
from mcsp.options import DECLARATIONS, METHODS, SOLVERS, Stage
from mcsp.outputs.layout import run_name
from mcsp.pipeline.config.option_schema import PLURALS, SCHEMAS, config_schema_text
from mcsp.pipeline.jobs.job import options_of
from mcsp.pipeline.plan import FORMULATION_PATTERN, SEED_PATTERN, SOLVER_PATTERN, Plan
from mcsp.pipeline.rules.job_parameters import JobParameters
from mcsp.units import unit_of

PAIR_JOBS = {
    "parse_pair": Stage.READ,
    "find_homologues": Stage.HOMOLOGY,
    "check_relatedness": Stage.COMPARE,
    "write_model": Stage.MODEL,
    "solve": Stage.SOLVE,
}
COLLECTION_JOBS = {"parse_collection": Stage.READ, "recall_pairs": Stage.SOLVE, "solve_batch": Stage.SOLVE}
# The methods and solvers are wildcards, and threads are Snakemake's own.
SETTINGS = [name for name in DECLARATIONS if name not in (*PLURALS, "threads", "solver_options")]
OF_PAIRS = [name for name in SETTINGS if DECLARATIONS[name].stage <= Stage.SOLVE]


def unusual(name):
    """A value that is not the option's default."""
    declaration = DECLARATIONS[name]
    if declaration.choices:
        return declaration.choices[-1]
    return {bool: not declaration.default, str: "some.tsv"}.get(
        declaration.kind, min(int(declaration.least) + 7, declaration.most)
    )


def jobs(config, row):
    """The parameters of every job: of a row with these settings, of another row, and of a collection."""
    rows = [{"id": "edited", "a": "x.fa"} | row, {"id": "other", "a": "x.fa"}]
    plan = Plan({"pairs": rows, "collection": "x.fa", "methods": "cs"} | config)
    parameters = JobParameters(plan)
    texts = {
        (pair, job): getattr(parameters, job)({"pair": pair, "method": "cs", "solver": "highs"})
        for pair in ("edited", "other")
        for job in PAIR_JOBS
    }
    return texts | {("collection", job): getattr(parameters, job)({"batch": "0"}) for job in COLLECTION_JOBS}


@pytest.mark.parametrize("where", ["config", "sheet"])
@pytest.mark.parametrize("name", OF_PAIRS)
def test_an_option_reaches_the_jobs_from_its_stage_on_and_changes_no_other(name, where):
    declaration, setting = DECLARATIONS[name], {name: unusual(name)}
    base = {"unit": declaration.units[0]}
    before = jobs(base, {})
    after = jobs(base | setting, {}) if where == "config" else jobs(base, {name: str(unusual(name))})
    owners = {"edited": PAIR_JOBS}
    if where == "config":
        owners["other"] = PAIR_JOBS
        if name != "lp_time_limit":  # A collection solves no relaxations.
            owners["collection"] = COLLECTION_JOBS
    expected = {(owner, job) for owner, own in owners.items() for job in own if own[job] >= declaration.stage}
    assert {job for job in after if after[job] != before[job]} == expected
    assert {getattr(options_of(json.loads(after[job])), name) for job in expected} == {setting[name]}


def test_the_options_of_the_groups_change_no_batch_and_no_journal(tmp_path):
    settings = {"min_containment": 0.9, "max_events": 1}
    assert jobs(settings, {}) == jobs({}, {})
    before, after = jobs({}, {}), jobs({"screen": True}, {})
    assert {job for owner, job in after if after[owner, job] != before[owner, job]} == {
        "parse_collection",
        "recall_pairs",
    }
    plans = Plan({"collection": "x.fa"}), Plan({"collection": "x.fa", "screen": True} | settings)
    assert len({Journal(tmp_path, plan.matrix_options, unit_of("genes")).folder for plan in plans}) == 1


def test_an_option_of_another_unit_changes_no_job():
    assert jobs({"min_segment": 500}, {}) == jobs({}, {})


def test_solver_options_reach_only_the_runs_of_their_solver():
    before = jobs({}, {})
    assert jobs({"solver_options": {"gurobi": {"MIPFocus": 2}}}, {}) == before
    after = jobs({"solver_options": {"highs": {"presolve": "off"}}}, {})
    assert {job for owner, job in after if after[owner, job] != before[owner, job]} == {
        "solve",
        "recall_pairs",
        "solve_batch",
    }


def test_methods_solvers_and_threads_come_from_the_row_or_else_the_config():
    rows = [{"id": "own", "a": "x", "method": "cs,greedy", "solver": "cplex", "threads": "3"}, {"id": "not", "a": "x"}]
    plan = Plan({"pairs": rows, "methods": "auto", "solvers": "gurobi", "threads": 2})
    assert [plan.runs(pair) for pair in plan.main_pairs] == [["cs.cplex", "greedy"], ["auto.gurobi"]]
    assert [plan.options({"pair": pair, "run": "greedy"}).threads for pair in ("own", "not")] == [3, 2]


def test_every_run_matches_the_wildcards_of_one_rule():
    named = {"m": {"method": "cs"}, "m-2": {"method": "auto"}, "seed1": {"command": "x"}}
    plan = Plan({"methods": METHODS, "solvers": SOLVERS, "runs": named, "seeds": [1, 20]})
    patterns = (*plan.run_patterns.values(), rf"({FORMULATION_PATTERN})\.({SOLVER_PATTERN}){SEED_PATTERN}")
    for run in [*plan.runs(plan.main_pairs[0]), *named, *(run_name(m, s) for m in METHODS for s in SOLVERS)]:
        assert sum(bool(re.fullmatch(pattern, run)) for pattern in patterns) == 1


@pytest.mark.parametrize("name", [name for name in OF_PAIRS if name not in ("max_input_mb", "lp_time_limit")])
def test_an_option_is_part_of_the_journals_key(name, tmp_path):
    base = {"collection": "x.fa", "unit": DECLARATIONS[name].units[0]}
    plans = (Plan(base), Plan(base | {name: unusual(name)}), Plan(base | {"threads": 4}))
    usual, changed, threaded = (Journal(tmp_path, plan.matrix_options, unit_of("letters")).folder for plan in plans)
    assert changed != usual == threaded


def test_the_schema_is_that_of_the_declared_options():
    written = (SCHEMAS / "config.schema.yaml").read_text()
    assert written == config_schema_text(), "run: python -m mcsp.pipeline.config.option_schema"


def test_the_schema_files_serve_a_validator_that_knows_nothing_else():
    config, pairs = (yaml.safe_load((SCHEMAS / f"{name}.schema.yaml").read_text()) for name in ("config", "pairs"))
    registry = referencing.Registry().with_contents([("config.schema.yaml", config)])
    rows = jsonschema.Draft202012Validator(pairs, registry=registry)
    settings = {name: unusual(name) for name in SETTINGS}
    jsonschema.validate(settings | {"pairs": "sheet.csv"}, config)
    assert rows.is_valid({"id": "p", "a": "x", "method": ["cs"]} | settings)
    assert not any(rows.is_valid({"id": "p", "a": "x"} | wrong) for wrong in ({"unit": "words"}, {"strict": True}))
