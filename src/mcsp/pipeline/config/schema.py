"""Checks a config or a sheet's row against its schema, after reading values as people write them."""

import copy
import functools
import math
import re
from collections.abc import Mapping
from typing import Any

import jsonschema
import yaml

from mcsp.errors import InputError, suggest
from mcsp.options import TRUTHS
from mcsp.pipeline.config.option_schema import SCHEMAS, config_settings, run_settings, sheet_settings

SafeLoader: Any = getattr(yaml, "CSafeLoader", yaml.SafeLoader)
_AMBIGUOUS_NUMBER = re.compile(r"[1-9][0-9]{0,2}[.,][0-9]{3}")
_NUMBER = re.compile(r"[+-]?([0-9]*\.?[0-9]+|[0-9]+,[0-9]{1,2})(e[+-]?[0-9]{1,2})?")
_KINDS = {"integer": "a whole number", "boolean": "true or false", "object": "a mapping", "array": "a list"}


@functools.cache
def load_schema(name: str) -> dict[str, Any]:
    """The schema `config`, `pairs` or `run`, without references. The rules for options come from their declarations."""
    schema: dict[str, Any] = yaml.load((SCHEMAS / f"{name}.schema.yaml").read_bytes(), SafeLoader)
    properties = (
        schema["properties"] | {"config": config_settings, "pairs": sheet_settings, "run": run_settings}[name]()
    )
    return {"type": "object", "required": schema.get("required", []), "properties": properties}


@functools.cache
def _validator(name: str) -> jsonschema.Draft202012Validator:
    return jsonschema.Draft202012Validator(load_schema(name))


def standard_key(key: object) -> str:
    """A key or a column's name as the schemas spell it: in lower case, with _ between words."""
    return re.sub(r"[\s-]+", "_", str(key).strip().lower())


def checked(values: Mapping[str, Any], schema: str, where: str) -> dict[str, Any]:
    """The values in their proper types, with defaults. Raises InputError for the first that is wrong."""
    result: dict[str, Any] = _convert(values, load_schema(schema), where)
    for error in _validator(schema).iter_errors(result):
        key = ".".join(part for part in error.absolute_path if isinstance(part, str))
        wanted: Any = error.validator_value
        if error.validator == "enum":
            problem = f"'{error.instance}' is not a value of {key}. {suggest(str(error.instance), map(str, wanted))}"
        elif error.validator == "type":
            kind = wanted if isinstance(wanted, str) else wanted[0]
            given = "what is given" if "solver_options" in key else repr(error.instance)  # It may hold a secret.
            problem = f"{key} must be {_KINDS.get(kind, f'a {kind}')}, not {given}."
        elif error.validator == "required":
            problem = f"{key} {error.message.replace('is a required property', 'is missing')}. Fill it in.".strip()
        else:
            problem = f"{key}: {error.message}."
        raise InputError(f"{where}: {problem}")
    return result


def _convert(value: Any, rule: dict[str, Any], where: str) -> Any:
    """The value in the rule's type, if it can be read as that. Otherwise it stays, for the validator to refuse."""
    kind = rule.get("type")
    if "properties" in rule and isinstance(value, Mapping):
        return _convert_mapping(value, rule["properties"], where)
    if kind == "array":
        return [_convert(item, rule["items"], where) for item in _as_list(value) if str(item).strip()]
    if kind == "string" and not isinstance(value, Mapping | list):
        return str(value).strip()
    if isinstance(value, float) and not math.isfinite(value):
        return str(value)
    if not isinstance(value, str):
        return value
    text = value.strip().lower()
    if "enum" in rule:
        return next((choice for choice in rule["enum"] if str(choice) == text), value)
    if kind == "boolean":
        return TRUTHS.get(text, value)
    if kind in ("number", "integer") and _AMBIGUOUS_NUMBER.fullmatch(text):
        raise InputError(
            f"{where}: the mark in {text} could be for decimals or for thousands. Write it as in 1500 or 1.5."
        )
    if kind in ("number", "integer") and _NUMBER.fullmatch(text):
        return _as_number(text)
    return value


def _as_list(value: Any) -> list[Any]:
    if isinstance(value, str):
        return re.split("[,;]", value)
    return list(value) if isinstance(value, list | tuple) else [value]


def _as_number(text: str) -> int | float:
    if text.isdigit():
        return int(text)
    number = float(text.replace(",", "."))
    return int(number) if number.is_integer() else number


def _convert_mapping(values: Mapping[str, Any], rules: dict[str, Any], where: str) -> dict[str, Any]:
    """Convert each value by its rule, and add the defaults. If a key is spelt in two ways, the later value wins."""
    merged: dict[str, Any] = {}
    for given, value in values.items():
        key = standard_key(given)
        if key not in rules:
            raise InputError(f"{where}: '{given}' is not a known name. {suggest(key, rules)}")
        if value is not None and value != "":
            merged[key] = _updated(merged.get(key), value)
    defaults = {key: copy.deepcopy(rule["default"]) for key, rule in rules.items() if "default" in rule}
    return defaults | {key: _convert(value, rules[key], where) for key, value in merged.items()}


def _updated(old: Any, new: Any) -> Any:
    """Mappings are merged, as Snakemake merges them. Any other value replaces the old one."""
    if isinstance(old, Mapping) and isinstance(new, Mapping):
        return {**old, **{key: _updated(old.get(key), value) for key, value in new.items()}}
    return new
