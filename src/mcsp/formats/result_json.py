"""result.json."""

import dataclasses
import importlib.metadata
import json
import platform
import sys
from pathlib import Path
from typing import Any

from mcsp.errors import InputError
from mcsp.formats.decoding import read_source
from mcsp.problem.genome import Genome
from mcsp.problem.partition import Block, Place
from mcsp.result import Result
from mcsp.version import __version__

FORMAT = 1
_NUMBERS = (
    *("size", "lower_bound", "gap_pct", "lp_bound", "lp_gap_pct", "shared"),
    *("seconds", "cpu_seconds", "time_first", "time_best", "variables", "constraints"),
)
_DISTANCES_NOTE = "breakpoints and dcj hold for this matching; they bound the least over all matchings from above"


def format_result(result: Result) -> str:
    """JSON with one key, genome or block a line."""
    document: dict[str, Any] = {"format": FORMAT, "status": result.status}
    document |= {name: getattr(result, name) for name in _NUMBERS}
    document |= {
        "method": result.options.method,
        "solver": result.solver,
        "interrupted": result.interrupted,
        "message": result.message,
        "distances": result.distances and {**result.distances._asdict(), "note": _DISTANCES_NOTE},
        "options": dataclasses.asdict(result.options) | {"solver_options": _without_secrets(result)},
        "versions": _versions(),
    }
    lines = [f"  {json.dumps(key)}: {json.dumps(value)}" for key, value in document.items()]
    lists = {
        "genomes": [_describe(genome, result.shared) for genome in result.genomes],
        "blocks": (
            {"length": block.length, "places": [place._asdict() for place in block.places]} for block in result.blocks
        ),
    }
    for key, items in lists.items():
        lines.append(f'  "{key}": [' + ",".join(f"\n    {json.dumps(item)}" for item in items) + "\n  ]")
    return "{\n" + ",\n".join(lines) + "\n}\n"


def _without_secrets(result: Result) -> dict[str, Any]:
    """Gurobi takes licence credentials as parameters, and results get shared."""
    return {
        name: "(hidden)" if any(part in name.lower() for part in ("secret", "password", "accessid", "token")) else value
        for name, value in result.options.solver_options.items()
    }


def _describe(genome: Genome, shared: int | None) -> dict[str, Any]:
    return {
        "name": genome.name,
        "sha256": genome.checksum(),
        "unit": "genes" if genome.has_genes else "letters",
        "unmatched": None if shared is None else len(genome) - shared,
        "records": [{"name": each.name, "length": len(each), "circular": each.circular} for each in genome.records],
    }


def _versions() -> dict[str, str]:
    versions = {"mcsp": __version__, "python": platform.python_version()}
    for name in ("numpy", "numba", "Bio", "highspy", "gurobipy", "cplex"):
        if name in sys.modules:
            versions[name] = getattr(sys.modules[name], "__version__", None) or importlib.metadata.version(name)
    return versions


def read_result(path: Path | str, max_mb: float) -> tuple[dict[str, Any], tuple[Block, ...]]:
    """The stored document and its blocks."""
    source = read_source(path, max_mb)
    try:
        document = json.loads(source.text)
        if document["format"] > FORMAT:
            raise source.error(f"this result has format {document['format']}, from a later mcsp. Upgrade mcsp.")
        blocks = tuple(
            Block(_whole(block["length"]), tuple(map(_place, block["places"]))) for block in document["blocks"]
        )
        for key in ("size", "lower_bound"):
            _whole(document.setdefault(key, None) or 0)
        document["options"] = dict(document.get("options", {}))
        document["genomes"] = [dict(genome) for genome in document.get("genomes", [])]
    except (ValueError, KeyError, TypeError, RecursionError) as error:
        problem = f"{error} is missing" if isinstance(error, KeyError) else error
        raise InputError(
            f"{source.name}: this is not a result of mcsp solve ({problem}). Give its result.json."
        ) from None
    return document, blocks


def _place(place: dict[str, Any]) -> Place:
    return Place(_whole(place["record"]), _whole(place["start"]), _whole(place["end"]), place["strand"])


def _whole(value: object) -> int:
    if type(value) is not int:
        raise TypeError(f"{value!r} is not a whole number")
    return value
