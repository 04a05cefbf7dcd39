"""What makes the rows of summary.csv doubtful when they are seen together. A row is a mapping of its cells' texts."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from typing import Any

from mcsp.notes import some_of
from mcsp.outputs.layout import run_name
from mcsp.results.measures import MEASURES

Row = Mapping[Any, Any]
_FALSE_BOUND = "ERROR: this run's bound is false."
_BOUNDS = {"size": "lower_bound"} | {each.name: each.bound for each in MEASURES if each.bound and each.in_summary}
_SHOWN = 5


def run_of(row: Row) -> str:
    """The run's name, which earlier releases did not store."""
    return row.get("run") or run_name(row["method"], row["solver"])


def without_false_bounds(rows: Sequence[Row]) -> list[Row]:
    """The rows, in which a bound above another run's verified value is taken out, and told in the message."""
    checked = [dict(row) for row in rows]
    for value, bound in _BOUNDS.items():
        by_value = sorted((row for row in rows if row[value]), key=lambda row: -int(row[value]))
        best = {row["id"]: row for row in by_value}
        for row in checked:
            if row[bound] and (other := best.get(row["id"])) and int(row[bound]) > int(other[value]):
                fault = f"Its {bound} was {row[bound]}, but {run_of(other)} has the verified {value} {other[value]}."
                row |= {bound: "", "message": f"{_FALSE_BOUND} {fault} {row['message']}".strip()}
                if value == "size":
                    row |= {"gap_pct": "", "status": "feasible" if row["status"] == "optimal" else row["status"]}
    return list(checked)


def false_bounds(rows: Sequence[Row]) -> list[str]:
    """A line for each row that `without_false_bounds` has changed."""
    return [f"{row['id']}, {run_of(row)}: {row['message']}" for row in rows if row["message"].startswith(_FALSE_BOUND)]


def unlike_conditions(rows: Sequence[Row]) -> list[str]:
    """A sentence for each solver with several versions, and for several processors."""
    worked = [row for row in rows if row["status"] in ("optimal", "feasible", "no_solution")]
    versions = defaultdict(set)
    for row in worked:
        versions[row["solver"]].add(row.get("solver_version"))
    mixed = {f"versions of {solver}": own for solver, own in versions.items()}
    mixed["processors"] = {row.get("processor") for row in worked}
    return [
        f"These runs had different {what} ({some_of(known, _SHOWN)}), so their times and sizes may not be comparable."
        for what, values in mixed.items()
        if len(known := sorted(filter(None, values))) > 1
    ]
