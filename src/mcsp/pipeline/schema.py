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
from mcsp.pipeline.bundle import ROOT

_TRUTH = dict.fromkeys(("true", "yes", "y", "on", "1"), True) | dict.fromkeys(("false", "no", "n", "off", "0"), False)
_KINDS = {"integer": "a whole number", "boolean": "true or false", "object": "a mapping", "array": "a list"}


@functools.cache
def load_schema(name: str) -> dict[str, Any]:
    schema: dict[str, Any] = yaml.safe_load((ROOT / "workflow" / "schemas" / f"{name}.schema.yaml").read_text())
    for key, rule in schema["properties"].items():
        if "$ref" in rule:  # A column takes its rule, but not its default, from the config's schema.
            shared = load_schema("config")["properties"][rule["$ref"].rsplit("/", 1)[1]]
            schema["properties"][key] = {word: value for word, value in shared.items() if word != "default"}
    return schema


@functools.cache
def _validator(name: str) -> jsonschema.Draft202012Validator:
    return jsonschema.Draft202012Validator(load_schema(name))


def standard_key(key: object) -> str:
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
            problem = f"{key} must be {_KINDS.get(kind, f'a {kind}')}, not {error.instance!r}."
        elif error.validator == "required":
            problem = f"{key} {error.message.replace('is a required property', 'is missing')}. Fill it in.".strip()
        else:
            problem = f"{key}: {error.message}."
        raise InputError(f"{where}: {problem}")
    return result


def _convert(value: Any, rule: dict[str, Any], where: str) -> Any:
    kind = rule.get("type")
    if "properties" in rule and isinstance(value, Mapping):
        return _convert_mapping(value, rule["properties"], where)
    if kind == "array":
        items = (
            re.split("[,;]", value) if isinstance(value, str) else value if isinstance(value, list | tuple) else [value]
        )
        return [_convert(item, rule["items"], where) for item in items if str(item).strip()]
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
        return _TRUTH.get(text, value)
    if kind in ("number", "integer") and re.fullmatch(r"[1-9][0-9]{0,2}[.,][0-9]{3}", text):
        raise InputError(
            f"{where}: the mark in {text} could be for decimals or for thousands. Write it so that it is plain."
        )
    if kind in ("number", "integer") and re.fullmatch(
        r"[+-]?([0-9]*\.?[0-9]+|[0-9]+,[0-9]{1,2})(e[+-]?[0-9]{1,2})?", text
    ):
        number = float(text.replace(",", "."))
        return int(text) if text.isdigit() else int(number) if number.is_integer() else number
    return value


def _convert_mapping(values: Mapping[str, Any], rules: dict[str, Any], where: str) -> dict[str, Any]:
    result = {key: copy.deepcopy(rule["default"]) for key, rule in rules.items() if "default" in rule}
    for given, value in values.items():
        key = standard_key(given)
        if key not in rules:
            raise InputError(f"{where}: '{given}' is not a known name. {suggest(key, rules)}")
        if value is not None and value != "":
            result[key] = _convert(value, rules[key], where)
    return result
