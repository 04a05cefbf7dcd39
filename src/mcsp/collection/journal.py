"""Finished pairs, kept by the content of their genomes, so that no later run repeats them.

Each process appends lines of JSON to a file of its own. A line that a kill cut short is simply done again.
"""

import contextlib
import dataclasses
import hashlib
import json
import uuid
from collections.abc import Iterable
from pathlib import Path
from typing import NamedTuple

from mcsp.options import Options

Key = tuple[str, str]  # two checksums, in order
# These do not change what a pair's answer may be, or have had their effect by the time genomes are read.
_IRRELEVANT = ("threads", "families", "unit", "max_input_mb", "lp_time_limit")


class Comparison(NamedTuple):
    status: str
    size: int | None = None
    lower_bound: int | None = None
    shared: int | None = None
    breakpoints: int | None = None
    dcj: int | None = None
    distance: float | None = None
    message: str = ""


def format_entry(key: Key, comparison: Comparison) -> str:
    return json.dumps([*key, *comparison]) + "\n"


def read_entries(paths: Iterable[Path]) -> dict[Key, Comparison]:
    entries = {}
    for path in paths:
        for line in path.read_bytes().splitlines():
            with contextlib.suppress(ValueError, TypeError):
                first, second, *values = json.loads(line)
                entries[first, second] = Comparison._make(values)
    return entries


class Journal:
    def __init__(self, outdir: Path, options: Options) -> None:
        usual = dataclasses.asdict(Options())
        chosen = {name: value for name, value in dataclasses.asdict(options).items() if value != usual[name]}
        relevant = json.dumps(
            {name: value for name, value in chosen.items() if name not in _IRRELEVANT}, sort_keys=True
        )
        self.folder = outdir / "journal" / hashlib.sha256(relevant.encode()).hexdigest()[:16]
        self.folder.mkdir(parents=True, exist_ok=True)
        self._own = self.folder / f"{uuid.uuid4().hex}.jsonl"

    def read(self) -> dict[Key, Comparison]:
        return read_entries(sorted(self.folder.glob("*.jsonl")))

    def add(self, key: Key, comparison: Comparison) -> None:
        with self._own.open("a", encoding="utf-8") as file:
            file.write(format_entry(key, comparison))
