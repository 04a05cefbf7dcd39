"""result.json."""

import contextlib
import importlib.metadata
import json
import platform
import sys
from collections.abc import Iterator, Mapping
from typing import Any

from mcsp.events.event import COLUMNS, Event
from mcsp.ilp.solvers import adapter_of
from mcsp.options import DECLARATIONS, Options, Stage, is_secret
from mcsp.problem.content import matched_bases
from mcsp.problem.positions import base_span, has_positions
from mcsp.results.result import FORMAT, Result
from mcsp.version import __version__

_NUMBERS = (
    *("size", "lower_bound", "gap_pct", "lp_bound", "lp_gap_pct", "shared"),
    *("seconds", "cpu_seconds", "time_first", "time_best", "variables", "constraints"),
)
_DISTANCES_NOTE = "breakpoints and dcj hold for this matching; they bound the least over all matchings from above"


def describe_result(result: Result) -> dict[str, Any]:
    """The content of result.json. Its long lists are iterators."""
    distances = result.measures | {"note": _DISTANCES_NOTE}
    if result.least:
        distances["matching"] = result.least.matching
    return {
        "format": FORMAT,
        "status": result.status,
        **{name: getattr(result, name) for name in _NUMBERS},
        "method": result.method,
        **({"command": result.command} if result.command else {}),
        "solver": result.solver,
        "interrupted": result.interrupted,
        "message": result.message,
        "notes": [note._asdict() for note in result.notes],
        "distances": distances if result.measures else None,
        "options": describe_options(result.options) | ({"method": None} if result.command else {}),
        "versions": _versions(result),
        "genomes": _genomes(result),
        "blocks": _blocks(result),
        **result.unit.store(result.orders),
        "events": map(_event, result.events),
        **({"pairs": map(_pair, result.pairs)} if result.pairs else {}),
    }


def _event(event: Event) -> dict[str, Any]:
    row = {name: getattr(event, name) for name in COLUMNS}
    return row | {"cuts": [cut._asdict() for cut in event.cuts], "operations": event.operations}


def _pair(pair: Result) -> dict[str, Any]:
    """What `mcsp verify` needs to find this pair's events again."""
    lists = {"blocks": _blocks(pair), **pair.unit.store(pair.orders)}
    figures = {name: getattr(pair, name) for name in ("status", "size", "lower_bound")}
    return figures | {key: list(rows) for key, rows in lists.items()}


def format_result(result: Result) -> str:
    return "".join(format_json(describe_result(result)))


def format_json(document: Mapping[str, Any]) -> Iterator[str]:
    """JSON with one key a line, and one line for each item of an iterator. An array is written as a list."""
    encode = json.JSONEncoder(default=lambda array: array.tolist()).encode
    for number, (key, value) in enumerate(document.items()):
        yield f'{"," if number else "{"}\n  "{key}": '
        if isinstance(value, Iterator):
            yield "["
            yield from (f"{',' * bool(i)}\n    {encode(item)}" for i, item in enumerate(value))
            yield "\n  ]"
        else:
            yield encode(value)
    yield "\n}\n"


def describe_options(options: Options) -> dict[str, Any]:
    shown = {name: "(hidden)" if is_secret(name) else value for name, value in options.solver_options.items()}
    of_a_pair = (name for name, each in DECLARATIONS.items() if each.stage <= Stage.SOLVE)
    return {name: getattr(options, name) for name in of_a_pair} | {"solver_options": shown}


def _genomes(result: Result) -> Iterator[dict[str, Any]]:
    checksums = result.orders.checksums or map(result.unit.checksum, result.genomes)
    matched = matched_bases(result.genomes, result.members) if result.unit.in_bases else []
    for g, (genome, checksum) in enumerate(zip(result.genomes, checksums, strict=True)):
        entry: dict[str, Any] = {
            "name": genome.name,
            "sha256": checksum,
            "unit": result.unit.name,
            "unmatched": None if result.shared is None else len(genome) - result.shared,
            "records": [{"name": each.name, "length": len(each), "circular": each.circular} for each in genome.records],
        }
        if has_positions(genome):
            entry["bases"] = [record.bases for record in genome.records]
        if matched:
            entry["matched_bases"] = matched[g]
        yield entry


def _blocks(result: Result) -> Iterator[dict[str, Any]]:
    placed = [g for g, genome in enumerate(result.genomes) if has_positions(genome)]
    for number, block in enumerate(result.blocks, 1):
        places = [place._asdict() for place in block.places]
        for g in placed:
            places[g]["base_start"], places[g]["base_end"] = base_span(result.genomes[g], block.places[g])
        entry = {"length": block.length, "places": places}
        if result.unit.in_bases:
            entry["between_inverted_repeats"] = number in result.between_inverted_repeats
            entry["identity"] = result.identities[number - 1]
        if result.backbone:
            entry["backbone"] = result.backbone.numbers.get(number)
        yield entry


def _versions(result: Result) -> dict[str, Any]:
    versions = {"mcsp": __version__, "revision": result.unit.revision, "python": platform.python_version()}
    for name in ("numpy", "numba", "Bio", "pyopal"):
        if name in sys.modules:
            versions[name] = sys.modules[name].__version__
    if result.solver and (version := solver_version(result)):
        versions[adapter_of(result.solver).package] = version
    return versions


def solver_version(result: Result) -> str:
    with contextlib.suppress(importlib.metadata.PackageNotFoundError):
        return importlib.metadata.version(adapter_of(result.solver).package) if result.solver else ""
    return ""
