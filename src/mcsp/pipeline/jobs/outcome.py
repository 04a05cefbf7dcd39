"""Which runs of a finished table got no partition."""

import csv
import itertools
from collections.abc import Iterator
from pathlib import Path

from mcsp.notes import bounded

_SHOWN = 20


def describe_failures(table: Path, unsolved_only: bool = False) -> list[str]:
    """A line for each of the first failures in summary.csv, or in a collection's pairs.tsv."""
    lines = _failed_pairs(table) if table.suffix == ".tsv" else iter(_failed_runs(table, unsolved_only))
    shown = list(map(bounded, itertools.islice(lines, _SHOWN)))
    if more := sum(1 for _ in lines):
        shown.append(f"… and {more:,} more in {table}.")
    return shown


def _failed_runs(table: Path, unsolved_only: bool) -> list[str]:
    """A line for each pair that no run solved, then for each failed run of the other pairs."""
    with table.open(encoding="utf-8", newline="") as file:
        rows = list(csv.DictReader(file))
    solved = {row["id"] for row in rows if row["size"]}
    unsolved, others = [], []
    for row in rows:
        reason = f"{row['id']} ({row['status']}). {row['message']}"
        if row["id"] not in solved:
            unsolved.append(f"Not solved: {reason}")
        elif not row["size"] and not unsolved_only:
            others.append(f"No partition from {row['method']} with {row['solver']}: {reason}")
    return list(dict.fromkeys(unsolved + others))


def _failed_pairs(table: Path) -> Iterator[str]:
    """Yield a line for each unsolved pair. The table is streamed, since it may have millions of rows."""
    with table.open(encoding="utf-8", newline="") as file:
        rows = csv.reader(file, delimiter="\t")
        a, b, status, size, message = map(next(rows).index, ("a", "b", "status", "size", "message"))
        for row in rows:
            if not row[size]:
                yield f"Not solved: {row[a]} against {row[b]} ({row[status]}). {row[message]}"
