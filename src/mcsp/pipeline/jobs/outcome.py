"""Which runs of a finished table got no partition, and what makes its figures doubtful."""

import csv
import itertools
from collections.abc import Iterator
from pathlib import Path

from mcsp.notes import bounded
from mcsp.report.doubts import false_bounds, run_of, unlike_conditions

_SHOWN = 20


def describe_failures(table: Path, unsolved_only: bool = False) -> list[str]:
    """A line for each of the first failures in summary.csv, or in a collection's pairs.tsv."""
    lines = _failed_pairs(table) if table.suffix == ".tsv" else iter(_failed_runs(table, unsolved_only))
    shown = list(map(bounded, itertools.islice(lines, _SHOWN)))
    if more := sum(1 for _ in lines):
        shown.append(f"… and {more:,} more in {table}.")
    return shown


def describe_doubts(table: Path) -> list[str]:
    """The false bounds in summary.csv, and the ways in which its runs were not made alike."""
    rows = _read_summary(table) if table.suffix == ".csv" else []
    return [*false_bounds(rows), *unlike_conditions(rows)]


def describe_false_bounds(table: Path) -> list[str]:
    return false_bounds(_read_summary(table))


def _read_summary(table: Path) -> list[dict[str, str]]:
    with table.open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


def _failed_runs(table: Path, unsolved_only: bool) -> list[str]:
    """A line for each pair that no run solved, then for each failed run of the other pairs."""
    rows = _read_summary(table)
    solved = {row["id"] for row in rows if row["size"]}
    unsolved, others = [], []
    for row in rows:
        reason = f"{row['id']} ({row['status']}). {row['message']}"
        if row["id"] not in solved:
            unsolved.append(f"Not solved: {reason}")
        elif not row["size"] and not unsolved_only:
            others.append(f"No partition from {run_of(row)}: {reason}")
    return list(dict.fromkeys(unsolved + others))


def _failed_pairs(table: Path) -> Iterator[str]:
    """Yield a line for each unsolved pair. The table is streamed, since it may have millions of rows."""
    with table.open(encoding="utf-8", newline="") as file:
        rows = csv.reader(file, delimiter="\t")
        a, b, status, size, message = map(next(rows).index, ("a", "b", "status", "size", "message"))
        for row in rows:
            if not row[size]:
                yield f"Not solved: {row[a]} against {row[b]} ({row[status]}). {row[message]}"
