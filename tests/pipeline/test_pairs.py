import datetime
import logging
import os

import openpyxl
import pytest
import yaml

from mcsp import McspError
from mcsp.pipeline.config.credentials import reveal
from mcsp.pipeline.config.pairs import read_pairs
from mcsp.pipeline.config.yaml_file import as_typed, overrides_last, readable_config
from mcsp.pipeline.plan import Plan

CLEAN = "id\ta\tb\ttime_limit\n007\tx.fa\ty z.fa\t2.5\nNA\tpair.fa\t\t\n2024-03-01\tpair.fa\t\t\n"


def summary(path):
    return [(pair.id, [file.rsplit("/", 1)[1] for file in pair.files], pair.settings) for pair in read_pairs(str(path))]


EXPECTED = [("007", ["x.fa", "y z.fa"], {"time_limit": 2.5}), ("NA", ["pair.fa"], {}), ("2024-03-01", ["pair.fa"], {})]


@pytest.mark.parametrize(
    "data",
    [
        CLEAN,
        CLEAN.replace("\t", ","),
        CLEAN.replace("\t", " , "),
        "sep=;\n" + CLEAN.replace("\t", ";").replace("2.5", "2,5"),
        "".join(",".join(f'"{cell}"' for cell in line.split("\t")) + "\n" for line in CLEAN.splitlines()),
        CLEAN.replace("id\ta\tb\ttime_limit", " ID \tA\tB\tTime limit"),
        "Pairs for May\n\n" + CLEAN.replace("NA", "\t\t\t\n# left out\tx\nNA"),
        "#" + CLEAN,
        CLEAN.replace("time_limit", "time_limit\tnotes").replace("2.5", "2.5\tfrom the lab"),
        CLEAN.replace("\n", "\r\n").encode("utf-16"),
    ],
    ids=range(10),
)
def test_ways_of_saving_a_sheet(data, write):
    assert summary(write("sheet.txt", data)) == EXPECTED


def test_a_cell_may_span_lines_and_a_western_code_page_is_read(write):
    sheet = write("sheet.csv", 'id,group,a\ncafé,"two\nlines",x\n5",,y\n'.encode("cp1252"))
    assert [(pair.id, pair.group) for pair in read_pairs(str(sheet))] == [("café", "two\nlines"), ('5"', "")]


def test_a_config_in_another_encoding_is_given_to_snakemake_as_a_clean_copy(write, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert readable_config(str(write("clean.yaml", "seed: 1\n"))).endswith("clean.yaml")
    copy = readable_config(str(write("odd.yaml", "outdir:\u00a0café\r\n".encode("utf-16"))))
    assert (tmp_path / copy).read_text(encoding="utf-8") == "outdir: café\n"


@pytest.mark.parametrize("text", ["seed: [1", "pairs: &p [*p]", "[" * 5000], ids=["open", "circular", "deep"])
def test_a_config_that_is_not_yaml_is_explained(text, write):
    with pytest.raises(McspError, match="not valid YAML"):
        readable_config(str(write("config.yaml", text)))


@pytest.mark.parametrize(
    "text",
    [
        "seed: 1\nunit: genes\nseed: 2\n",
        "time_limit: 1\n\nTime-Limit: 2\n",
        "pairs: [{a: x}]\n\npairs: [{a: y}]\n",
        "pairs: [{a: x,\n  b: y,\n  a: z}]\n",
    ],
    ids=["plain", "respelt", "lists", "in a row"],
)
def test_a_key_with_two_values_is_refused(text, write):
    with pytest.raises(McspError, match=r"config\.yaml, line 3: .* on line 1\. Keep one"):
        readable_config(str(write("config.yaml", text)))


@pytest.mark.parametrize("text", ["seed: 1\nseed: 1\n", "pairs: [&p {id: p, a: x}, {<<: *p, id: q}]\n", "# none\n"])
def test_a_key_may_repeat_its_value_or_replace_a_merged_one(text, write):
    path = str(write("config.yaml", text))
    assert readable_config(path) == path


@pytest.mark.parametrize("nested", [False, True], ids=["alone", "in a host's config"])
def test_ids_and_paths_in_a_config_stay_as_typed(nested, write):
    ids = ["007", "7", "1.1", "1.10", "no", "12:30", "2024_01", "0x1F", "2024-03-01 10:00:00"]
    rows = ", ".join(f"{{id: {each}, a: 010, b: null, pick: [01, 1], time_limit: 1.200}}" for each in ids)
    text = f"{{outdir: 2024.10, seed: 1_000, pairs: [{rows}]}}"
    path = write("config.yaml", f"mcsp: {text}" if nested else text)
    plan = Plan(as_typed(yaml.safe_load(text), [path, write("other.json", "{\t")]))
    assert [pair.id for pair in plan.main_pairs] == ids
    assert (plan.outdir, plan.config["seed"], plan.main_pairs[0].files) == ("2024.10", 1000, ["010"])
    assert plan.main_pairs[0].settings == {"pick": ["01", "1"], "time_limit": 1.2}
    assert as_typed({"outdir": "given later"}, [path]) == {"outdir": "given later"}


@pytest.mark.parametrize(("typed", "stored"), [("\u00e9", "e\u0301"), ("e\u0301", "\u00e9")])
def test_a_path_finds_its_file_however_an_accent_is_composed(typed, stored, write):
    file = write(f"{stored}.fa", ">a\nAC\n")
    (pair,) = read_pairs(str(write("sheet.tsv", f"id\ta\np\t{typed}.fa\n")))
    assert file.samefile(pair.files[0])


def test_a_workbook_reads_as_it_is_shown(tmp_path):
    book = openpyxl.Workbook()
    rows = [["Title"], ["id", "a", "b", "time_limit"], [7, "x.fa", "y z.fa", 2.5], [], ["NA", "pair.fa"]]
    for row in [*rows, [datetime.date(2024, 3, 1), "pair.fa"]]:
        book.active.append(row)
    book.active["A3"].number_format = "000"
    book.save(tmp_path / "sheet.xlsx")
    assert summary(tmp_path / "sheet.xlsx") == EXPECTED


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("id,a\n1,x\n1,y\n", "line 3: the id '1' is also used in .*line 2"),
        ("id,a,time_limt\n1,x,2\n", "Did you mean 'time_limit'"),
        ("id,a,strand\n1,x,bothh\n", "line 2: 'bothh' is not a value of strand. Did you mean 'both'"),
        ("id;a;time_limit\n1;x;3,600\n", "line 2: the mark in 3,600"),
        ("id;a;time_limit\n1;x;3.600\n", "line 2: the mark in 3.600"),
        ("id,a\nЖдём,x\n".encode("cp1251"), "Save it as UTF-8"),
        ("id,a\n,x\n", "line 2: 'id' is missing"),
        ("id,a\n1,x,y\n", "line 2: a cell has no column"),
        ("id,a,a\n1,x,y\n", "there twice"),
        ("id,a\n", "no pairs"),
        ("p1,x.fa,y.fa\n", "no header"),
    ],
)
def test_a_bad_sheet_is_explained(text, message, write):
    with pytest.raises(McspError, match=message):
        read_pairs(str(write("sheet.csv", text)))


@pytest.mark.parametrize(
    ("config", "message"),
    [
        ({"method": "cs"}, "Did you mean 'methods'"),
        ({"solvers": "gorubi"}, "Did you mean 'gurobi'"),
        ({"paper": {"lenghts": [100]}}, "Did you mean 'lengths'"),
        ({"time_limit": "1 h"}, "time_limit must be a number"),
        ({"time_limit": -1}, "time_limit"),
    ],
)
def test_a_bad_config_is_explained(config, message):
    with pytest.raises(McspError, match=message):
        Plan(config)


def test_the_published_experiment_has_345_instances():
    assert len(Plan({}).experiment) == 345
    assert len(Plan({"paper": {"groups": "real", "lengths": 100, "alphabets": [4, 20], "repeats": 3}}).experiment) == 9


@pytest.mark.parametrize(
    "own",
    ["strain:K12", "reads:100", "speed:5", "family:Poaceae", "solved:yes", "stand:north", "reads_2:r.fq", "strain_b:x"],
)
def test_a_column_of_the_users_own_is_passed_over(own, write, caplog, monkeypatch):
    monkeypatch.setattr(logging.getLogger("mcsp"), "propagate", True)
    name, cell = own.split(":")
    (pair,) = read_pairs(str(write("sheet.csv", f"id,a,{name}\n1,x,{cell}\n")))
    assert pair.settings == {}
    assert f"not used: {name}." in caplog.text


@pytest.mark.parametrize(
    "slip", ["stand:both:strand", "threds:2:threads", "uint:genes:unit", "gruop:x:group", "file_b:y:b", "seeds:1:seed"]
)
def test_a_slip_in_a_columns_name_is_refused(slip, write):
    name, cell, meant = slip.split(":")
    with pytest.raises(McspError, match=f"Did you mean '{meant}'"):
        read_pairs(str(write("sheet.csv", f"id,a,{name}\n1,x,{cell}\n")))


def test_an_override_wins_over_another_spelling_of_its_key():
    given = {"time_limit": 60, "solver_options": {"highs": {"presolve": "off"}}, "paper": {"repeats": 1}}
    in_file = {"time-limit": 7, "solver-options": {"highs": {"presolve": "on", "mip_max_nodes": 5}}}
    merged = given | in_file | {"paper": {"repeats": 1, "Repeats": 2}}
    plan = Plan(overrides_last(merged, [given]))
    assert (plan.config["time_limit"], plan.config["paper"]["repeats"]) == (60, 1)
    assert plan.solver_options == {"highs": {"presolve": "off", "mip_max_nodes": 5}}


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
def test_a_secret_goes_to_the_environment_as_typed_and_into_no_copy(encoding, write, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(os, "environ", {})
    text = "solver_options:\n  gurobi:\n    ServerPassword: 0071\n    MIPFocus: 2\n"
    path = readable_config(str(write("config.yaml", text.encode(encoding))))
    hidden = Plan(as_typed(yaml.safe_load((tmp_path / path).read_text()), [path])).solver_options["gurobi"]
    assert hidden == {"ServerPassword": "(hidden)", "MIPFocus": 2}
    assert reveal("gurobi", hidden) == {"ServerPassword": "0071", "MIPFocus": 2}
    assert not any("0071" in copy.read_text() for copy in tmp_path.glob(".snakemake/mcsp/*"))
    os.environ.clear()
    with pytest.raises(McspError, match="Set the variable MCSP_GUROBI_SERVERPASSWORD"):
        reveal("gurobi", hidden)


def test_mcsp_run_keeps_a_secret_off_snakemakes_command_line(cli, monkeypatch):
    commands = []
    monkeypatch.setattr(os, "environ", {})
    monkeypatch.setattr(os, "execv", lambda program, command: commands.append(command))
    cli("run", "--config", "solver_options={gurobi: {ServerPassword: 'open sesame', MIPFocus: 2}}")
    assert commands[0][-1] == "solver_options={gurobi: {ServerPassword: (hidden), MIPFocus: 2}}"
    assert os.environ["MCSP_GUROBI_SERVERPASSWORD"] == "open sesame"
