"""An experiment's figures, against values that were worked out by hand."""

import math

import pytest

from helpers import read_rows
from mcsp.outputs.run_row import COLUMNS
from mcsp.outputs.tables import format_table
from mcsp.pipeline.bundle import PUBLISHED
from mcsp.report.experiment import write_figures
from mcsp.report.page import write_report
from mcsp.report.paper import best_known_sizes, write_paper
from mcsp.report.statistics import compare_runs, format_comparison
from mcsp.report.summary import read_frame, write_summary


def summary_of(folder, rows, known=None):
    """Store each row as a run with its `trace`, and join them."""
    paths = []
    for number, given in enumerate(rows):
        status = "no_solution" if given["size"] is None else "feasible"
        row = {"method": "search", "status": status, "time_limit": 10} | given
        paths.append(path := folder / "pairs" / row["id"] / str(number) / "run.csv")
        path.parent.mkdir(parents=True)
        path.write_text(format_table(COLUMNS, [[row.get(name) for name in COLUMNS]], ","))
        path.with_name("trace.tsv").write_text(format_table(["seconds", "size"], row.get("trace", [(1, row["size"])])))
    write_summary(paths, folder / "summary.csv", folder / "by_pair.csv", folder / "by_group.csv", known)
    return folder / "summary.csv"


def runs(group, **sizes):
    """Each run has a size for each instance, or a tuple of them for its seeds."""
    return [
        {"id": f"{group}{i}", "group": group, "run": run, "size": size}
        for run, own in sizes.items()
        for i, seeds in enumerate(own)
        for size in (seeds if isinstance(seeds, tuple) else [seeds])
    ]


def compared(folder, rows):
    return compare_runs(read_frame(summary_of(folder, rows))).to_dict("records")


def test_the_interval_the_test_and_the_correction(tmp_path):
    rows = runs("g", a=[(9, 11), (19, 21), 30, 40, 50, 60], b=[11, 22, 33, 44, 55, 66])
    rows += runs("h", a=[10] * 5, b=[9, 12, 13, 14, 15]) + runs("i", a=[5, 6], b=[5, 6])
    g, h, i = compared(tmp_path, rows)
    # g: the differences are −1 to −6, with a variance of 3.5. t for 5 degrees is 2.5706, and p is 2 / 2⁶.
    margin = 2.570582 * math.sqrt(3.5 / 6)
    assert [g[name] for name in ("instances", "wins", "ties", "losses", "left_out")] == [6, 6, 0, 0, 0]
    assert [g["mean_difference"], g["low"], g["high"]] == pytest.approx([-3.5, -3.5 - margin, -3.5 + margin])
    # h: only rank 1 is positive. Two of the 2⁵ signings have a sum of at most 1, so p is 2 × 2 / 32.
    assert (h["wins"], h["losses"], h["mean_difference"]) == (4, 1, -2.6)
    assert (i["ties"], i["low"], i["high"]) == (2, 0, 0)
    assert [row["p"] for row in (g, h, i)] == pytest.approx([1 / 32, 1 / 8, 1])
    assert [row["p_adjusted"] for row in (g, h, i)] == pytest.approx([3 / 32, 2 / 8, 1])


def test_an_adjusted_p_is_never_below_that_of_a_smaller_p(tmp_path):
    rows = [row for group in "gh" for row in runs(group, a=[1] * 4, b=[2, 3, 4, 5])]
    assert [row["p_adjusted"] for row in compared(tmp_path, rows)] == pytest.approx([1 / 4, 1 / 4])


def test_a_run_without_a_partition_loses_and_is_left_out_of_the_mean(tmp_path):
    rows = runs("g", a=[5, (4, None), None, 7, 1], b=[7, 9, None, None]) + runs("h", a=[None], b=[3])
    rows += [{"id": "bad", "group": "g", "run": run, "size": None, "status": "invalid"} for run in "ab"]
    rows += [{"id": "g4", "group": "g", "run": "b", "size": None, "status": "not_applicable"}]
    g, h = compared(tmp_path, rows)
    assert [g[name] for name in ("instances", "wins", "ties", "losses", "left_out")] == [4, 2, 1, 1, 3]
    assert (g["mean_difference"], g["p"], h["losses"]) == (-2, 1, 1)
    assert all(map(math.isnan, [g["low"], h["mean_difference"], h["p"], h["p_adjusted"]]))
    assert [(row["a_status"], row["a_size"]) for row in read_rows(tmp_path / "by_pair.csv")][:2] == [
        ("feasible", "5"),
        ("no_solution", ""),
    ]


def test_a_tiny_p_is_not_written_as_zero(tmp_path):
    table = compare_runs(read_frame(summary_of(tmp_path, runs("g", a=[1] * 30, b=list(range(2, 32))))))
    assert f",{2 / 2**30:.6g}," in format_comparison(table)


def test_the_primal_integral_runs_to_the_limit_against_the_best_known_size(tmp_path):
    rows = [
        {"id": "p", "run": "slow", "size": 10, "trace": [(1, None), (2, 20), (6, 10), (7, 10)]},
        {"id": "p", "run": "late", "size": 8, "lower_bound": 5, "trace": [(11, 8)]},
        {"id": "p", "run": "none", "size": None},
        {"id": "empty", "run": "slow", "size": 0},
        {"id": "unsolved", "run": "slow", "size": None},
    ]

    def integrals(name, known):
        return [row["primal_integral"] for row in read_rows(summary_of(tmp_path / name, rows, known))]

    assert integrals("own", {}) == ["5.2", "10", "10", "1", ""]  # 2 + 4 × 12/20 + 4 × 2/10
    assert integrals("known", {"p": 5})[0] == "7"  # 2 + 4 × 15/20 + 4 × 5/10
    assert integrals("below a bound", {"p": 4})[0] == "5.2"
    assert len(best_known_sizes(PUBLISHED)) == 345
    assert {"real_1", "n100_a4_10"} < set(best_known_sizes(PUBLISHED))


def test_a_bound_above_another_runs_size_is_withdrawn_and_shown_first(tmp_path):
    rows = [
        {"id": "p", "run": "wrong", "size": 9, "lower_bound": 9, "gap_pct": 0, "status": "optimal"},
        {"id": "p", "run": "right", "size": 8, "lower_bound": 7, "dcj_indel": 4, "dcj_indel_bound": 3},
        {"id": "p", "run": "other", "size": 8, "lower_bound": 7, "dcj_indel": 6, "dcj_indel_bound": 5},
        {"id": "q", "run": "wrong", "size": 9, "lower_bound": 9, "status": "optimal"},
    ]
    wrong, right, other, elsewhere = read_rows(summary := summary_of(tmp_path, rows))
    assert (wrong["status"], wrong["lower_bound"], wrong["gap_pct"]) == ("feasible", "", "")
    assert "lower_bound was 9, but other has the verified size 8" in wrong["message"]
    assert (other["dcj_indel_bound"], right["message"], elsewhere["status"]) == ("", "", "optimal")
    write_report(tmp_path / "report.html", summary, tmp_path / "pairs")
    page = (tmp_path / "report.html").read_text()
    assert page.index("p, wrong: ERROR") < page.index("<b>1</b> proven optimal")


@pytest.mark.parametrize("differing", ["", "solver_version", "processor"])
def test_different_versions_and_processors_are_named_beside_the_tables(differing, tmp_path):
    alike = {"group": "grid_n9_a4", "method": "cs", "size": 3, "solver_version": "1.0", "processor": "X"}
    rows = [alike | {"id": name, "solver": "highs"} for name in "pq"]
    rows += [alike | {"id": "p", "solver": "gurobi", "solver_version": "13"}]
    rows[1] |= {differing: "other"}
    write_report(tmp_path / "report.html", summary := summary_of(tmp_path, rows), tmp_path / "pairs")
    write_paper(summary, tmp_path / "pairs", PUBLISHED)
    said = {"solver_version": "versions of highs (1.0, other)", "processor": "processors (X, other)"}
    for name in ("report.html", "tables/grid.md", "tables/comparison.tex"):
        text = (tmp_path / name).read_text()
        assert said[differing] in text if differing else "had different" not in text


@pytest.mark.parametrize("rows", [[], runs("g", a=[None]), runs("g", a=[3]) + runs("h", b=[3])])
def test_the_figures_are_drawn_though_nothing_can_be_compared(rows, tmp_path):
    write_figures(read_frame(summary_of(tmp_path, rows)), tmp_path / "pairs", tmp_path / "figures")
    assert "0 instances" in (tmp_path / "figures/convergence.svg").read_text()
