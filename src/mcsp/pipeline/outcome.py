"""Which runs of a finished table got no partition."""

import csv
from pathlib import Path

_SHOWN = 20


def failed_rows(table: Path) -> list[dict[str, str]]:
    """Of summary.csv or of a collection's pairs.tsv. Each gets an `id`, and `solved` if another run has one."""
    with table.open(encoding="utf-8", newline="") as file:
        rows = list(csv.DictReader(file, delimiter="\t" if table.suffix == ".tsv" else ","))
    for row in rows:
        row["id"] = row.get("id") or f"{row['a']} against {row['b']}"
    solved = {row["id"] for row in rows if row["size"]}
    return [row | {"solved": "yes" * (row["id"] in solved)} for row in rows if not row["size"]]


def describe_failures(table: Path, unsolved_only: bool = False) -> list[str]:
    lines = []
    for row in sorted(failed_rows(table), key=lambda row: row["solved"]):
        opening = f"No partition from {row['method']} with {row['solver']}" if row["solved"] else "Not solved"
        if not (unsolved_only and row["solved"]):
            lines.append(f"{opening}: {row['id']} ({row['status']}). {row['message']}")
    lines = list(dict.fromkeys(lines))
    return lines[:_SHOWN] + [f"… and {len(lines) - _SHOWN} more in {table}."] * (len(lines) > _SHOWN)
