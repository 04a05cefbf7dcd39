import csv
import itertools
import random
import shutil
from dataclasses import replace
from xml.etree import ElementTree

import numpy as np

import mcsp
from helpers import read_rows
from mcsp.collection.outputs import COLUMNS
from mcsp.distances.least import LeastDistance
from mcsp.notes import Note
from mcsp.options import Options
from mcsp.pipeline.bundle import PUBLISHED
from mcsp.problem.orders import Orders
from mcsp.report import collection_section
from mcsp.report.comparison import pair_table
from mcsp.report.fitting import split_to_fit
from mcsp.report.page import write_report
from mcsp.report.paper import write_paper
from mcsp.report.summary import read_frame, side_by_side
from mcsp.report.table import Table, number, to_latex, to_markdown
from report_inputs import summarise, with_inversion

NAME = "<b>x</b>&"


def test_names_are_safe_in_latex_and_markdown(tmp_path):
    table = pair_table("T", side_by_side(read_frame(summarise(tmp_path, [(NAME + "_|\\", "", mcsp.solve("A", "A"))]))))
    assert r"\textless{}b\textgreater{}x\textless{}/b\textgreater{}\&\_\textbar{}\textbackslash{} & 1" in to_latex(
        table
    )
    assert r"| \<b\>x\</b\>\&\_\|\\ | 1 | **1\*** |" in to_markdown(table)


def test_a_mean_never_leaves_out_a_run_that_found_nothing(tmp_path):
    cb, cs = (mcsp.solve("AGACTG", "ACTAGG", method=method, lp_time_limit=9) for method in ("cb", "cs"))
    nothing = mcsp.Result(Options(method="cb"), Orders(), failure="no_solution")
    runs = [("n100_a4_1", "n100_a4", cb), ("n100_a4_1", "n100_a4", cs), ("n100_a4_2", "n100_a4", nothing)]
    runs += [("n100_a4_2", "n100_a4", cs), ("real_1", "real", cb), ("real_1", "real", replace(cs, lp_bound=2.5))]
    paper = write_paper(summarise(tmp_path, runs), tmp_path / "pairs", PUBLISHED)
    (cell,) = read_rows(tmp_path / "tables/set2.csv")
    assert [cell[f"{run}_{key}"] for run in ("cb.highs", "cs.highs") for key in ("found", "size")] == [
        "1",
        "",
        "2",
        "3",
    ]
    assert [row["verdict"] for row in read_rows(tmp_path / "tables/lp_values.csv")] == ["equal", "unknown", "different"]
    assert "DIFFER on real_1" in paper.theorem
    assert [row["published.cs_size"] for row in read_rows(tmp_path / "tables/set1_real.csv")] == ["78", "78"]
    assert "Blum" in (tmp_path / "tables/set1_real.tex").read_text()


def test_the_best_known_sizes_stand_beside_the_published_ones(tmp_path):
    published = shutil.copytree(PUBLISHED, tmp_path / "published")
    (real,) = [row["file"] for row in read_rows(published / "set1.tsv") if (row["group"], row["id"]) == ("real", "1")]
    rows = [f"{real}\t78\t77", *(f"n_100_sigma_4_linear.{i}\t{30 + i}\t{30 + min(i, 6)}" for i in range(10))]
    (published / "best.tsv").write_text("\n".join(["file\tsize\tlower_bound", *rows]))
    result = mcsp.solve("AGACTG", "ACTAGG")
    summary = summarise(tmp_path, [("real_1", "real", result), ("n100_a4_1", "n100_a4", result)])
    paper = write_paper(summary, tmp_path / "pairs", published)
    assert "were not compared" in paper.theorem
    assert list(read_rows(tmp_path / "tables/set1_real.csv")[0].items())[-3:] == [
        ("best_known_status", "feasible"),
        ("best_known_size", "78"),
        ("best_known_lower_bound", "77"),
    ]
    assert list(read_rows(tmp_path / "tables/set2.csv")[0].values())[-4:] == ["10", "7", "34.5", "33.9"]
    assert all(("best known", "size") in table.columns for table in paper.tables[:2])
    assert "proven for 7 of the 11 published instances; the paper proves 196" in paper.best_known


def test_a_split_table_loses_no_cell_and_keeps_like_beside_like():
    columns = [("", "key"), *((f"run {i}", name) for i in range(20) for name in ("size", "time"))]
    row = [number(1_000_000 + i) for i in range(len(columns))]
    parts = split_to_fit(Table("T", columns, [row], row, topics=tuple(name for _, name in columns)))
    assert [part.title for part in parts] == [f"T: {name} ({i} of 2)" for name in ("size", "time") for i in (1, 2)]
    assert all(part.rows == [part.footer] and part.footer[0] == row[0] for part in parts)
    shown = [pair for part in parts for pair in list(zip(part.columns, part.footer, strict=True))[1:]]
    assert sorted(shown) == sorted(zip(columns[1:], row[1:], strict=True))


def test_a_pair_shows_the_best_distance_and_bound_of_any_run(tmp_path):
    result = replace(with_inversion(30), notes=(Note("doubt", "A doubt."), Note("repeats_skipped", "An aside.")))
    runs = [
        ("p", "", replace(result, options=Options(method=method), least=LeastDistance(events, bound, ())))
        for method, events, bound in (("search", 9, 5), ("greedy", 7, 2))
    ]
    write_report(tmp_path / "report.html", summarise(tmp_path, runs), tmp_path / "pairs")
    page = (tmp_path / "report.html").read_text()
    assert "between 5 and 7" in page
    assert page.index("A doubt.") < page.index("<table")
    assert ("An aside." in page, page.count("double cut and join")) == (False, 1)


def write_pairs(path, rows):
    with path.open("w", newline="") as file:
        csv.writer(file, delimiter="\t").writerows([COLUMNS, *(row + [""] * (len(COLUMNS) - len(row)) for row in rows)])
    path.with_name("notes.tsv").write_text("code\tpairs\ta\tb\ttext\ndraft\t4\t'=1+1\t007\tIt has 11 records.\n")
    return path


def test_a_collection_read_in_parts_is_read_whole(tmp_path, monkeypatch):
    monkeypatch.setattr(collection_section, "_ROWS_AT_ONCE", 4)
    monkeypatch.setattr(collection_section, "_MOST_ROWS", 3)
    drawn, heat_map = [], collection_section.heat_map
    monkeypatch.setattr(collection_section, "heat_map", lambda *a, **k: drawn.append(a) or heat_map(*a, **k))
    names, chance = ["007", "NA", "'=1+1", "名前", "x\ty", "z"], random.Random(0)
    rows = [
        [a, b, "optimal", 2, 2, 5, 1, 1, round(chance.random(), 3), f"'{b}' has {i} records." if i > 10 else ""]
        for i, (a, b) in enumerate(itertools.combinations(names, 2))
    ]
    rows[6][2:] = ["too_large", *[""] * 6, "Too long."]
    collection = collection_section.describe_collection(write_pairs(tmp_path / "pairs.tsv", rows))
    assert [collection[key] for key in ("genomes", "count", "solved", "proven")] == [6, 15, 14, 14]
    assert collection["notes"] == [{"code": "draft", "pairs": 4, "a": "=1+1", "b": "007", "text": "It has 11 records."}]
    assert "名前" in ElementTree.fromstring(collection["heat_maps"][0][2]).itertext()
    closest = sorted(row[8] for row in rows if row[8] != "")[:3]
    assert [row[8].value for row in collection["table"].rows] == closest
    ((shown_names, matrix, *_),) = drawn
    for a, b, *_, distance, _ in rows:
        cell = matrix[shown_names.index(b.lstrip("'")), shown_names.index(a.lstrip("'"))]
        assert np.isnan(cell) if distance == "" else cell == np.float32(distance)
