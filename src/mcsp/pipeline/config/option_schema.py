"""The part of the config's schema that follows from the declared options.

`python -m mcsp.pipeline.config.option_schema` writes it into workflow/schemas/config.schema.yaml.
"""

import math
from typing import Any

import yaml

from mcsp.formats.reading import READERS
from mcsp.options import DECLARATIONS, METHODS, SOLVERS, Declaration
from mcsp.pipeline.bundle import ROOT
from mcsp.runtime.files import write_text

SCHEMAS = ROOT / "workflow" / "schemas"
_MARK = "  # Everything below is written by `python -m mcsp.pipeline.config.option_schema`.\n"
_TYPES = {bool: "boolean", int: "integer", float: "number", str: "string"}
# The workflow runs several of these, so its keys are lists and are named in the plural.
PLURALS = {"method": "methods", "solver": "solvers"}
_PARAMETERS = {"type": "object", "additionalProperties": {"type": ["string", "number", "boolean"]}}

Rules = dict[str, dict[str, Any]]


def _rule(declaration: Declaration) -> dict[str, Any]:
    rule: dict[str, Any] = {"description": declaration.help}
    if declaration.choices:
        return rule | {"enum": list(declaration.choices)}
    rule["type"] = _TYPES[declaration.kind]
    if declaration.kind in (int, float):
        rule["minimum"] = declaration.least
        if declaration.most < math.inf:
            rule["maximum"] = int(declaration.most)
    return rule


def _list_rule(description: str, choices: tuple[str, ...], default: list[str]) -> dict[str, Any]:
    rule = {"description": f"{description} A collection uses the first.", "type": "array", "minItems": 1}
    return rule | {"items": {"enum": list(choices)}, "default": default}


def _row_settings() -> Rules:
    rules = {
        "methods": _list_rule("The methods to run on each pair.", METHODS, ["auto", "cb", "cs"]),
        "solvers": _list_rule("The solvers to run each method with.", SOLVERS, [DECLARATIONS["solver"].default]),
        "format": {"description": "Give this if the format is misread.", "enum": list(READERS)},
    }
    for name, declaration in DECLARATIONS.items():
        if name not in PLURALS and name != "solver_options":
            rules[name] = _rule(declaration)
    rules["lp_time_limit"]["description"] += " By default, time_limit."
    return rules


def config_settings() -> Rules:
    solver_options = {
        "description": "Per solver, its own parameters.",
        "type": "object",
        "additionalProperties": False,
        "properties": dict.fromkeys(SOLVERS, _PARAMETERS),
        "default": {},
    }
    rules = _row_settings() | {"solver_options": solver_options}
    del rules["methods"]["minItems"]  # An experiment may have only named runs.
    return rules


def run_settings() -> Rules:
    """Per key of a named run that sets an option, its rule."""
    names = ("method", "solver", "time_limit", "lp_time_limit", "threads", "restarts")
    return {name: _rule(DECLARATIONS[name]) for name in names} | {"solver_options": _PARAMETERS}


def sheet_settings() -> Rules:
    """Per column of the sheet that sets an option, its rule. An empty cell takes the config's value, not a default."""
    rules = {name: {key: rule[key] for key in rule if key != "default"} for name, rule in _row_settings().items()}
    return rules | {singular: rules[plural] for singular, plural in PLURALS.items()}


def config_schema_text() -> str:
    def dumped(value: Any) -> str:
        return yaml.safe_dump(value, sort_keys=False, default_flow_style=None, width=110)

    own_keys = (SCHEMAS / "config.schema.yaml").read_text("utf-8").partition(_MARK)[0]
    settings = dumped({"properties": config_settings()}).removeprefix("properties:\n")
    columns = {name: {"$ref": f"#/properties/{PLURALS.get(name, name)}"} for name in sheet_settings()}
    return own_keys + _MARK + settings + dumped({"$defs": {"row_settings": {"properties": columns}}})


if __name__ == "__main__":
    write_text(SCHEMAS / "config.schema.yaml", config_schema_text())
