import gzip
import re
import shutil
import subprocess

import numpy as np
import pytest
from scipy import sparse
from scipy.optimize import LinearConstraint, milp

import mcsp
from helpers import FIXTURES, SOLVERS, linear, strings_of
from mcsp.errors import TooLargeError
from mcsp.ilp.formulations import build_model
from mcsp.ilp.mps import write_mps
from mcsp.ilp.session import Session
from mcsp.options import Options
from mcsp.problem.generate import random_pair
from mcsp.runtime.clock import Clock


def matrix(built):
    return sparse.csc_array(built.matrix, shape=(len(built.lower), len(built.cost)))


def solve_model(path, options):
    with Session(path, options, Clock()) as session:
        return session.solve(60)


def model(pair, formulation, **options):
    return build_model(strings_of(linear(*pair)), Options(method=formulation, **options))


def test_the_papers_example_has_14_common_blocks_and_8_words():
    cb, cs = (model(("AGACTG", "ACTAGG"), name) for name in ("cb", "cs"))
    assert matrix(cb).shape == (12, 14)
    assert matrix(cs).shape == (12 + 8, 20)
    column = matrix(cb)[:, [list(cb.column_names).index("x_0_3_2")]].toarray().ravel()
    assert np.array(list(cb.row_names))[column == 1].tolist() == ["cover_0_0", "cover_0_1", "cover_1_3", "cover_1_4"]


@pytest.mark.parametrize("solver", SOLVERS)
@pytest.mark.parametrize("formulation", ["cb", "cs", "reduced"])
def test_each_solver_reads_our_files(solver, formulation, tmp_path):
    built = model(("AGACTG", "ACTAGG"), formulation)
    write_mps(built, tmp_path / "m.mps.gz")
    assert gzip.decompress((tmp_path / "m.mps.gz").read_bytes()).endswith(b"ENDATA\n")
    outcome = solve_model(tmp_path / "m.mps.gz", Options(solver=solver))
    assert ((outcome.constraints, outcome.variables), outcome.size) == (matrix(built).shape, 3)
    assert 0 < outcome.time_first <= outcome.time_best


@pytest.mark.skipif(not shutil.which("glpsol"), reason="GLPK is not installed")
@pytest.mark.parametrize("formulation", ["cb", "cs", "reduced"])
@pytest.mark.parametrize(("pair", "size"), [(("AGACTG", "ACTAGG"), 3), (("ABC", "CBA"), 3)])
def test_glpk_finds_the_same_size_in_our_files(formulation, pair, size, tmp_path):
    write_mps(model(pair, formulation), tmp_path / "m.mps")
    subprocess.run(["glpsol", "--freemps", "m.mps", "-o", "out"], cwd=tmp_path, check=True, capture_output=True)
    assert re.search(r"Objective: .* = (\S+) ", (tmp_path / "out").read_text())[1] == str(size)


@pytest.mark.parametrize("solver", SOLVERS)
def test_reduced_has_no_empty_rows_and_so_fits_a_free_licence(solver):
    first = list(range(1, 1501))
    second = [1, 2, *first[:1:-1]]
    result = mcsp.solve(first, second, method="reduced", solver=solver, strand="forward", lp_time_limit=60)
    assert (result.variables, result.constraints, result.size, result.optimal) == (2, 5, 1499, True)
    assert result.lp_bound == pytest.approx(1499)


@pytest.mark.parametrize("solver", SOLVERS)
@pytest.mark.parametrize(("pair", "size"), [(("ABC", "CBA"), 3), (("AB", "CD"), 0)])
def test_a_model_without_variables_is_solved(solver, pair, size):
    result = mcsp.solve(*pair, method="reduced", solver=solver, unrelated="match", lp_time_limit=60)
    assert (result.variables, result.size, result.optimal, result.lp_bound) == (0, size, True, size)


@pytest.mark.parametrize("solver", SOLVERS)
def test_a_model_whose_constant_is_a_right_hand_side_is_still_read(solver):
    """Results folders of 1.0.0 hold such files."""
    outcome = solve_model(FIXTURES / "format1" / "reduced.mps", Options(solver=solver))
    assert (outcome.finished, outcome.size, outcome.variables) == (True, 3, 8)


@pytest.mark.parametrize("solver", SOLVERS)
def test_the_relaxations_are_equal(solver):
    values = []
    for seed in range(6):
        pair = random_pair(30, 3, seed)
        cb, cs = (mcsp.solve(*pair, method=name, solver=solver, lp_time_limit=60).lp_bound for name in ("cb", "cs"))
        assert cb == pytest.approx(cs, abs=1e-5)
        values.append(cs)
    assert any(abs(value - round(value)) > 0.01 for value in values)


def _fractional_point(built, seed):
    """The mean of several vertices."""
    costs = np.random.default_rng(seed).random((3, len(built.cost)))
    constraint = LinearConstraint(matrix(built), built.lower, built.upper)
    point = np.mean([milp(cost, constraints=constraint).x for cost in costs], axis=0)
    assert (abs(point - 0.5) < 0.4).any()
    return dict(zip(built.column_names, point, strict=True))


def _cost_if_feasible(built, point):
    assert set(point) <= set(built.column_names)
    x = np.array([point.get(name, 0) for name in built.column_names])
    assert x.min() > -1e-7
    assert matrix(built) @ x == pytest.approx(built.upper, abs=1e-6)
    return built.cost @ x


@pytest.mark.parametrize("seed", range(4))
def test_a_fractional_point_maps_from_each_model_to_the_other(seed):
    pair = random_pair(24, 3, seed)
    cb, cs = model(pair, "cb"), model(pair, "cs")

    blocks, summed = _fractional_point(cb, seed), {}
    for name, weight in blocks.items():
        _, a, b, length = name.split("_")
        for key in (f"y_0_{a}_{length}", f"y_1_{b}_{length}"):
            summed[key] = summed.get(key, 0) + weight
    assert _cost_if_feasible(cs, summed) == pytest.approx(_cost_if_feasible(cb, blocks))

    substrings, paired = _fractional_point(cs, seed), {}
    left = dict(substrings)
    for name in cb.column_names:
        _, a, b, length = name.split("_")
        keys = (f"y_0_{a}_{length}", f"y_1_{b}_{length}")
        paired[name] = min(left[key] for key in keys)
        for key in keys:
            left[key] -= paired[name]
    assert _cost_if_feasible(cb, paired) == pytest.approx(_cost_if_feasible(cs, substrings))


@pytest.mark.parametrize("formulation", ["cb", "cs", "reduced"])
def test_the_limit_on_nonzeros_is_exact(formulation):
    pair = random_pair(40, 3, 0)
    nonzeros = matrix(model(pair, formulation)).nnz
    model(pair, formulation, max_nonzeros=nonzeros)
    with pytest.raises(TooLargeError, match="Use the method auto"):
        model(pair, formulation, max_nonzeros=nonzeros - 1)


@pytest.mark.parametrize("formulation", ["cb", "cs", "reduced"])
def test_a_huge_model_is_refused_without_being_built(formulation):
    with pytest.raises(TooLargeError):
        model(["A" * 200_000] * 2, formulation)


def test_a_large_model_is_written_alike_by_a_process_that_can_be_ended(tmp_path, monkeypatch):
    built = model(("AGACTG", "ACTAGG"), "cs")
    write_mps(built, tmp_path / "here.mps")
    monkeypatch.setattr("mcsp.ilp.mps._MANY_VARIABLES", 0)
    monkeypatch.setattr("mcsp.ilp.mps.write_plain", None)
    write_mps(built, tmp_path / "apart.mps")
    assert (tmp_path / "apart.mps").read_text() == (tmp_path / "here.mps").read_text()
