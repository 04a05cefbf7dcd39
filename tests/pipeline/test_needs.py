import json
from types import SimpleNamespace

from helpers import linear
from mcsp.options import Options
from mcsp.pipeline import needs, steps
from mcsp.pipeline.stored import store_genomes


def stored(path, length):
    store_genomes(path, linear("A" * length, "A" * length))
    return SimpleNamespace(genomes=path)


def test_requests_follow_the_instance_the_limit_and_the_attempt(tmp_path):
    small, large = stored(tmp_path / "small", 100), stored(tmp_path / "large", 10**6)
    assert needs.memory_for_engine(Options(), large, 1) > 2 * needs.memory_for_engine(Options(), small, 1)
    assert needs.memory_to_write(Options(method="cb"), small, 2) > needs.memory_to_write(Options(method="cb"), small, 1)
    assert needs.runtime_to_solve(Options(time_limit=3600, lp_time_limit=3600), small, 1) * steps._SAFE_SHARE > 121


def test_only_jobs_of_a_licensed_solver_take_a_seat():
    jobs = [("cs", "highs"), ("search", "gurobi"), ("cs", "gurobi"), ("auto", "cplex")]
    assert [needs.seats(Options(method=method, solver=solver)) for method, solver in jobs] == [0, 0, 1, 1]


def test_a_time_limit_is_cut_to_end_before_the_scheduler_would_kill_the_job(tmp_path):
    job = {"id": "p", "options": {"method": "greedy", "time_limit": 3600}}
    steps.solve(job, stored(tmp_path / "genomes", 5).genomes, tmp_path / "run.csv", None, 1, minutes=10)
    assert json.loads((tmp_path / "result.json").read_text())["options"]["time_limit"] < 540
    assert "cut to" in (tmp_path / "run.csv").read_text()
