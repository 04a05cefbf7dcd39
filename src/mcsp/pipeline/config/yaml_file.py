"""Works around Snakemake's reading of a config, which needs clean UTF-8 and lets YAML guess what is a number."""

import hashlib
import json
from collections.abc import Iterable, Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

import yaml

from mcsp.errors import InputError
from mcsp.formats.decoding import decode
from mcsp.options import SOLVERS, is_secret
from mcsp.pipeline.config.credentials import HIDDEN, hide
from mcsp.pipeline.config.schema import SafeLoader, load_schema, standard_key
from mcsp.runtime.files import write_text


class _TextLoader(SafeLoader):
    """Leaves numbers, booleans and dates as they are spelt."""


for _kind in ("int", "float", "bool", "timestamp"):
    _TextLoader.add_constructor(f"tag:yaml.org,2002:{_kind}", yaml.SafeLoader.construct_yaml_str)


def readable_config(path: str) -> str:
    """The config's path, or the path of a clean UTF-8 copy if the file is encoded in some other way."""
    data = Path(path).read_bytes()
    text = decode(path, data, names_matter=True).text
    try:
        json.dumps(yaml.safe_load(text), skipkeys=True, default=str)  # Fails if an alias contains itself.
    except (yaml.YAMLError, ValueError, RecursionError) as error:
        mark = getattr(error, "problem_mark", None)
        place = f"{path}, line {mark.line + 1}" if mark else path
        raise InputError(f"{place}: this is not valid YAML ({getattr(error, 'problem', error)}). Correct it.") from None
    refuse_repeated_keys(path, text)
    if text.rstrip("\n").encode() == data.rstrip(b"\n"):
        return path
    text = with_secrets_hidden(text)
    copy = Path(".snakemake", "mcsp", f"{hashlib.sha256(text.encode()).hexdigest()[:16]}.yaml").absolute()
    write_text(copy, text)
    return str(copy)


def _mappings(text: str | bytes) -> Iterator[yaml.MappingNode]:
    try:
        waiting, visited = [yaml.compose(text, yaml.SafeLoader)], set()
    except yaml.YAMLError:
        return  # Snakemake also takes JSON that is not YAML.
    while waiting:
        node = waiting.pop()
        if node in visited:
            continue
        visited.add(node)
        if isinstance(node, yaml.SequenceNode):
            waiting += node.value
        elif isinstance(node, yaml.MappingNode):
            yield node
            waiting += [value for _, value in node.value]


def with_secrets_hidden(text: str) -> str:
    """The YAML with a placeholder for each secret of a solver. The secrets go to the environment."""
    spans = set()
    for solver, parameters in (entry for mapping in _mappings(text) for entry in mapping.value):
        if standard_key(solver.value) in SOLVERS and isinstance(parameters, yaml.MappingNode):
            for name, value in parameters.value:
                if is_secret(str(name.value)) and isinstance(value, yaml.ScalarNode):
                    hide(standard_key(solver.value), {name.value: value.value})
                    spans.add((value.start_mark.index, value.end_mark.index))
    for start, end in sorted(spans, reverse=True):
        line_break = "\n" if text[start:end].endswith("\n") else ""
        text = text[:start] + HIDDEN + line_break + text[end:]
    return text


def refuse_repeated_keys(path: str | Path, text: str | bytes) -> None:
    """Raises InputError for a key with two values. YAML readers silently keep the last."""
    for mapping in _mappings(text):
        earlier: dict[str, tuple[Any, Any]] = {}
        for key, value in mapping.value:
            first_key, first_value = earlier.setdefault(standard_key(key.value), (key, value))
            if key is not first_key and key.value != "<<" and yaml.serialize(value) != yaml.serialize(first_value):
                raise InputError(
                    f"{path}, line {key.start_mark.line + 1}: '{key.value}' already has another value "
                    f"on line {first_key.start_mark.line + 1}. Keep one of the two."
                )


def overrides_last(config: Mapping[str, Any], overrides: Sequence[Mapping[str, Any]]) -> dict[str, Any]:
    """The config with the keys of its overrides at the end, where they win over another spelling of themselves.

    Snakemake merges by exact key, so `time-limit` in a file and `--config time_limit=60` both reach us.
    """
    ordered = dict(config)
    for override in overrides:
        for key in override:
            if key in ordered:
                ordered[key] = ordered.pop(key)
    for key, value in ordered.items():
        if isinstance(value, Mapping):
            ordered[key] = overrides_last(
                value, [each[key] for each in overrides if isinstance(each.get(key), Mapping)]
            )
    return ordered


def as_typed(config: Mapping[str, Any], paths: Iterable[str | Path]) -> dict[str, Any]:
    """The config with its ids, names and paths as its files spell them. YAML reads 007 as 7, and no as false."""
    restored = dict(config)
    for path in paths:
        try:
            data = Path(path).read_bytes()
            loaded, spelt = yaml.load(data, SafeLoader), yaml.load(data, _TextLoader)
        except (OSError, ValueError, yaml.YAMLError):
            continue  # A host pipeline's file may be JSON or a template.
        for key, value, spelling in _entries(loaded, spelt):
            if key in config and config[key] == value:
                restored[key] = _with_text_restored(key, value, spelling, "config")
    return restored


def _entries(loaded: Any, spelt: Any, depth: int = 3) -> Iterator[tuple[Any, Any, Any]]:
    """Yield (key, value, spelling), also from nested mappings, where a host pipeline keeps a module's config."""
    if depth and isinstance(loaded, dict):
        for key, value in loaded.items():
            if key in spelt:
                yield key, value, spelt[key]
                yield from _entries(value, spelt[key], depth - 1)


def _with_text_restored(key: Any, value: Any, spelling: Any, schema: str) -> Any:
    if standard_key(key) == "pairs" and isinstance(value, list):
        return [
            row | {name: _with_text_restored(name, cell, text, "pairs") for name, cell, text in _entries(row, spelt, 1)}
            if isinstance(row, dict)
            else row
            for row, spelt in zip(value, spelling, strict=True)
        ]
    if standard_key(key) == "solver_options" or standard_key(key) in SOLVERS:
        restored = {
            name: _with_text_restored(name, own, text, schema) for name, own, text in _entries(value, spelling, 1)
        }
        return value | restored if restored else value
    if is_secret(str(key)):
        return spelling
    rule = load_schema(schema)["properties"].get(standard_key(key), {})
    return spelling if rule.get("items", rule).get("type") == "string" else value
