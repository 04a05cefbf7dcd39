"""The measures of two genomes as columns of a table."""

from collections.abc import Mapping, Sequence
from typing import Any

from mcsp.report.sentences import percent
from mcsp.report.table import MISSING, Cell, number
from mcsp.results.measures import Measure


def explain(measures: Sequence[Measure]) -> str:
    return " ".join(f"'{each.title[0].upper()}{each.title[1:]}' is {each.meaning}." for each in measures)


def measure_cell(measure: Measure, row: Mapping[Any, Any]) -> Cell:
    """The cell for a measure. `row` is from summary.csv or pairs.tsv, or is a result's measures plus `shared`."""
    cell = number(row[measure.name], 3 if measure.kind == "fraction" else 0)
    # With nothing in common, a small count would read as "almost identical".
    if cell.value is None or (measure.kind == "count" and not row["shared"]):
        return Cell(MISSING)
    if measure.kind == "share":
        return cell._replace(text=percent(cell.value))
    if measure.bound and (bound := row[measure.bound]) != cell.value:
        return cell._replace(text=f"between {bound:,.0f} and {cell.text}")
    return cell._replace(text=f"{cell.text}, proven") if measure.bound else cell
