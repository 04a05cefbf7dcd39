"""The instances of the target `paper`: the published ones, or a generated grid."""

import csv
from pathlib import Path
from typing import Any

from mcsp.pipeline.bundle import PUBLISHED
from mcsp.pipeline.config.pairs import Pair, resolve

_INSTANCES_PER_CELL = 10
# Whatever the config sets for its own pairs, these are two plain strings.
_CLASSICAL = {"unit": "letters", "strand": "forward", "topology": "linear", "format": "benchmark"}


def _published(name: str) -> list[dict[str, str]]:
    with (PUBLISHED / name).open(encoding="utf-8") as file:
        return list(csv.DictReader(file, delimiter="\t"))


def experiment_pairs(config: dict[str, Any]) -> list[Pair]:
    if "grid" in config:
        from mcsp.problem.generate import grid_instances  # It imports numpy.

        grid = grid_instances(**config["grid"])
        return [Pair(name, group, _CLASSICAL, generate=arguments) for name, (group, arguments) in grid.items()]
    choice = config.get("paper", {})

    def chosen(key: str, value: object) -> bool:
        return key not in choice or value in choice[key]

    instances = [
        (1, row["group"], int(row["id"]), row["file"])
        for row in _published("set1.tsv")
        if chosen("groups", row["group"])
    ] + [
        (2, f"n{row['n']}_a{row['alphabet']}", number, f"n_{row['n']}_sigma_{row['alphabet']}_linear.{number}")
        for row in _published("set2.tsv")
        if chosen("lengths", int(row["n"])) and chosen("alphabets", int(row["alphabet"]))
        for number in range(1, _INSTANCES_PER_CELL + 1)
    ]
    folder = config.get("paper_data")
    return [
        Pair(
            f"{group}_{number}",
            group,
            _CLASSICAL,
            files=[resolve(Path(), f"{folder}/set{which}/{file}") if folder else file],
            where="config, paper_data",
            download="" if folder else f"set{which}",
        )
        for which, group, number, file in instances
        if chosen("sets", which) and number <= choice.get("repeats", number)
    ]
