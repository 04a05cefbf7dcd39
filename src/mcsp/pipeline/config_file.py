"""Snakemake reads a config itself: only as clean UTF-8, and with YAML's guesses at what is a number."""

import hashlib
import json
from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path
from typing import Any

import yaml

from mcsp.errors import InputError
from mcsp.files import write_text
from mcsp.formats.decoding import decode
from mcsp.pipeline.schema import load_schema, standard_key

_Loader: Any = getattr(yaml, "CSafeLoader", yaml.SafeLoader)


class _TextLoader(_Loader):
    """Leaves numbers, truths and dates as they are spelt."""


for _kind in ("int", "float", "bool", "timestamp"):
    _TextLoader.add_constructor(f"tag:yaml.org,2002:{_kind}", yaml.SafeLoader.construct_yaml_str)


def readable_config(path: str) -> str:
    """The path, or that of a clean copy if the file is saved in some other way."""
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
    copy = Path(".snakemake", "mcsp", f"{hashlib.sha256(data).hexdigest()[:16]}.yaml").absolute()
    write_text(copy, text)
    return str(copy)


def refuse_repeated_keys(path: str | Path, text: str | bytes) -> None:
    """YAML readers keep the last of a key's values without a word."""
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
            earlier: dict[str, tuple[Any, Any]] = {}
            for key, value in node.value:
                first_key, first_value = earlier.setdefault(standard_key(key.value), (key, value))
                if key is not first_key and key.value != "<<" and yaml.serialize(value) != yaml.serialize(first_value):
                    raise InputError(
                        f"{path}, line {key.start_mark.line + 1}: '{key.value}' already has another value "
                        f"on line {first_key.start_mark.line + 1}. Keep one of the two."
                    )
                waiting.append(value)


def as_typed(config: Mapping[str, Any], paths: Iterable[str | Path]) -> dict[str, Any]:
    """The config with its ids, names and paths as its files spell them. YAML reads 007 as 7, and no as false."""
    restored = dict(config)
    for path in paths:
        try:
            data = Path(path).read_bytes()
            loaded, spelt = yaml.load(data, _Loader), yaml.load(data, _TextLoader)
        except (OSError, ValueError, yaml.YAMLError):
            continue  # A host pipeline's file may be JSON or a template.
        for key, value, spelling in _entries(loaded, spelt):
            if key in config and config[key] == value:
                restored[key] = _respelt(key, value, spelling, "config")
    return restored


def _entries(loaded: Any, spelt: Any, depth: int = 3) -> Iterator[tuple[Any, Any, Any]]:
    """Also those of nested mappings, where a host pipeline keeps a module's config."""
    if depth and isinstance(loaded, dict):
        for key, value in loaded.items():
            if key in spelt:
                yield key, value, spelt[key]
                yield from _entries(value, spelt[key], depth - 1)


def _respelt(key: Any, value: Any, spelling: Any, schema: str) -> Any:
    if standard_key(key) == "pairs" and isinstance(value, list):
        return [
            row | {name: _respelt(name, cell, text, "pairs") for name, cell, text in _entries(row, spelt, 1)}
            if isinstance(row, dict)
            else row
            for row, spelt in zip(value, spelling, strict=True)
        ]
    rule = load_schema(schema)["properties"].get(standard_key(key), {})
    return spelling if rule.get("items", rule).get("type") == "string" else value
