"""What a release promises. Add to these lists; never remove from them or rename."""

import ast
import dataclasses
import importlib
import json
import re

import pytest

import mcsp
from helpers import FIXTURES, ROOT
from mcsp.collection import outputs
from mcsp.options import UNITS, Options
from mcsp.outputs.run_row import COLUMNS
from mcsp.pipeline.config.schema import load_schema

READING = "format pick unit strand topology families drop-private max-input-mb max-symbols min-segment max-bases"
SOLVING = "unrelated max-nonzeros method solver time-limit restarts seed threads max-edges exact-distance"
FLAGS = {
    "solve": f"{READING} {SOLVING} outdir json lp-time-limit solver-option",
    "matrix": f"{READING} {SOLVING} outdir min-containment max-events screen",
    "history": f"{READING} outdir tree reference outgroup json threads time-limit min-move whole-chromosomes",
    "model": f"{READING} unrelated max-nonzeros formulation output",
    "check": READING,
    "verify": READING,
    "generate": "length alphabet seed",
    "compile": "",
    "init": "",
    "run": "",
}
SETTINGS = (
    "time_limit lp_time_limit restarts seed threads unit families strand topology unrelated drop_private "
    "max_input_mb max_symbols max_edges max_nonzeros min_segment max_bases exact_distance min_move whole_chromosomes "
    "min_containment max_events screen"
)
KEYS = (
    f"{SETTINGS} format methods solvers solver_options pairs collection batches outdir strict "
    "paper grid paper_data paper_downloads history tree reference outgroup seeds runs"
)
SUMMARY = (
    "id group method solver status size lower_bound gap_pct lp_bound lp_gap_pct time_first time_best seconds "
    "cpu_seconds variables constraints length_a length_b shared message dcj_indel dcj_indel_bound containment "
    "rearrangements indels record_ends"
)
RULES = (
    "all models paper matrix parse_pair check_relatedness write_model solve_model solve_pair solve_batch "
    "summarise report find_homologues screen_pairs history compare_with_reference gather_history "
    "solve_named_model run_command figures"
)


def words(text):
    return set(text.split())


def test_python_names():
    assert set(mcsp.__all__) == words(
        "Block Event Gene Genome McspError Place Record Result __version__ history read solve"
    )
    assert {field.name for field in dataclasses.fields(Options)} >= words(f"{SETTINGS} method solver solver_options")
    attributes = words(f"{SUMMARY} blocks genomes optimal interrupted distances notes events") - words(
        "id group method length_a length_b"
    )
    assert attributes <= set(dir(mcsp.solve("A", "A")))


@pytest.mark.parametrize("name", FLAGS)
def test_flags(name):
    command = importlib.import_module(f"mcsp.cli.{name}").command
    assert {flag[2:] for each in command.params for flag in each.opts if flag.startswith("--")} >= words(FLAGS[name])
    assert f"mcsp {name}" in command.help


def test_config_keys_and_sheet_columns():
    assert set(load_schema("config")["properties"]) >= words(KEYS)
    assert set(load_schema("pairs")["properties"]) >= words(
        f"{SETTINGS} format id a b group others pick method methods solver solvers"
    )
    assert words(KEYS) <= set(re.findall(r"`(\w+)`", (ROOT / "config/README.md").read_text()))


def test_rule_names():
    text = "".join(path.read_text() for path in [ROOT / "workflow/Snakefile", *ROOT.glob("workflow/rules/*.smk")])
    assert words(RULES) <= set(re.findall(r"(?m)^(?:use rule \w+ as|rule) (\w+)", text))


def test_columns():
    assert " ".join(COLUMNS).startswith(
        f"{SUMMARY} run seed primal_integral solver_version processor time_limit best_size folder"
    )
    assert " ".join(outputs.COLUMNS).startswith(
        "a b status size lower_bound shared breakpoints dcj distance message dcj_indel dcj_indel_bound containment "
        "rearrangements indels record_ends"
    )


def test_a_result_of_format_1_still_opens_and_new_ones_keep_its_keys(cli):
    folder = FIXTURES / "format1"
    inputs = [folder / "plasmid_a.gb", folder / "plasmid_b.gb"]
    assert cli("verify", folder / "result.json", *inputs).status == 0
    old = json.loads((folder / "result.json").read_text())
    new = json.loads(cli("solve", *inputs, "--unit", "genes", "--unrelated", "match", "--drop-private", "--json").out)
    assert set(old) <= set(new)
    assert all(before.items() <= now.items() for before, now in zip(old["genomes"], new["genomes"], strict=True))


def imported_packages(path):
    for node in ast.walk(ast.parse(path.read_text())):
        modules = []
        if isinstance(node, ast.ImportFrom):
            modules = [node.module]
        elif isinstance(node, ast.Import):
            modules = [each.name for each in node.names]
        for module in modules:
            top, used, *_ = [*module.split("."), "__init__"]
            if top == "mcsp":
                yield used


def test_imports_point_down_the_layers_that_the_manual_lists():
    table = (ROOT / "docs/architecture.md").read_text().split("## Layers")[1].split("\n## ")[0]
    rows = [re.findall(r"`(\w+)(?:/|\.py)`", row.split("|")[1]) for row in table.splitlines() if row.startswith("| `")]
    depth = {name: level for level, names in enumerate(rows) for name in names}
    package = ROOT / "src" / "mcsp"
    sources = {path: path.relative_to(package).parts[0].removesuffix(".py") for path in package.rglob("*.py")}
    assert set(sources.values()) == set(depth)
    for path, own in sources.items():
        for used in imported_packages(path):
            assert used == own or depth[used] > depth[own], f"{path} imports {used}"


@pytest.mark.parametrize("package", ["formats", "verify"])
def test_readers_and_checkers_know_only_the_problem(package):
    paths = (ROOT / "src" / "mcsp" / package).glob("*.py")
    used = {each for path in paths for each in imported_packages(path)}
    assert used <= {package, "problem", "options", "errors", "notes"}


def test_a_results_measures_are_declared_attributes():
    assert not hasattr(mcsp.Result, "__getattr__")
    assert all(hasattr(mcsp.Result, name) for name in words("dcj dcj_indel containment rearrangements indels"))


def test_the_verifier_shares_only_types_with_the_methods():
    imports = re.findall(r"from mcsp\S* import (.*)", (ROOT / "src/mcsp/verify/partition.py").read_text())
    assert set(", ".join(imports).split(", ")) == words("NotValidError Genome Record Block Place")


def test_few_files_test_a_units_name():
    def tests_a_name(node):
        inside = ast.walk(node) if isinstance(node, ast.Compare | ast.Match) else ()
        return {each.value for each in inside if isinstance(each, ast.Constant)} & set(UNITS)

    sources = (ROOT / "src").rglob("*.py")
    assert len([path for path in sources if any(map(tests_a_name, ast.walk(ast.parse(path.read_text()))))]) <= 6


def test_the_manual_lists_the_code_of_every_note():
    source = "".join(path.read_text() for path in (ROOT / "src").rglob("*.py"))
    codes = set(re.findall(r'(?:Note\(\s*|code = |code or )"(\w+)"', source))
    table = (ROOT / "docs/outputs.md").read_text().split("### Notes")[1].split("\n## ")[0]
    assert len(codes) > 20
    assert codes <= set(re.findall(r"`(\w+)`", table))
