import json
from types import SimpleNamespace

import pytest

import mcsp
from helpers import linear
from mcsp.options import Options
from mcsp.pipeline.jobs import pair
from mcsp.pipeline.jobs.job import SAFE_SHARE
from mcsp.pipeline.jobs.stored import store_genomes
from mcsp.pipeline.rules import job_resources, staleness
from mcsp.problem.generate import random_pair


def stored(path, length):
    store_genomes(path, linear("A" * length, "A" * length))
    return SimpleNamespace(genomes=path)


def test_requests_follow_the_instance_the_limit_and_the_attempt(tmp_path):
    small, large = stored(tmp_path / "small", 100), stored(tmp_path / "large", 10**6)
    for_engine, to_write = job_resources.memory_for_engine, job_resources.memory_to_write
    assert for_engine(Options(), large, 1) > 2 * for_engine(Options(), small, 1)
    assert to_write(Options(method="cb"), small, 2) > to_write(Options(method="cb"), small, 1)
    to_find, segments = job_resources.memory_for_homologues, Options(unit="segments")
    assert to_find(segments, large, 1) > to_find(segments, small, 1)
    assert job_resources.runtime_to_solve(Options(time_limit=3600, lp_time_limit=3600), small, 1) * SAFE_SHARE > 121


def test_only_jobs_of_a_licensed_solver_take_a_seat():
    jobs = [("cs", "highs"), ("search", "gurobi"), ("cs", "gurobi"), ("auto", "cplex")]
    assert [job_resources.seats(Options(method=method, solver=solver)) for method, solver in jobs] == [0, 0, 1, 1]


@pytest.mark.parametrize("texts", [("AA", "AA"), random_pair(200, 4, 1)], ids=["proven", "open"])
def test_a_limit_is_cut_to_fit_the_runtime_and_an_unproven_run_is_redone_with_more(texts, write, tmp_path):
    reading = {"options": {}, "files": [str(write("pair.fa", ">a\n{}\n>b\n{}\n".format(*texts)))]}
    job = {"id": "p", "options": {"method": "greedy", "time_limit": 3600}}
    genomes, row, result = (tmp_path / name for name in ("genomes.json.gz", "greedy/run.csv", "greedy/result.json"))
    pair.parse_pair(reading, genomes, [])
    pair.solve(job, genomes, row, runtime=10)
    assert json.loads(result.read_text())["options"]["time_limit"] < 540
    assert "cut to" in row.read_text()
    for _ in ("with its origin", "without one, as from an earlier release"):
        asked = (row, json.dumps(job), json.dumps(reading), genomes)
        stale = [staleness.is_stale(*asked, lambda m=minutes: m) for minutes in (5, 10, 11)]
        assert stale == [False, False, len(texts[0]) > 2]
        row.with_name("run.origin.json").unlink(missing_ok=True)
        result.write_text(result.read_text().replace(mcsp.__version__, "1.1.0"))
