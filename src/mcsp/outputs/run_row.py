"""run.csv: one row of summary.csv."""

from mcsp.outputs.tables import format_table
from mcsp.results.measures import MEASURES
from mcsp.results.result import Result

COLUMNS = (
    *("id", "group", "method", "solver", "status", "size", "lower_bound", "gap_pct", "lp_bound", "lp_gap_pct"),
    *("time_first", "time_best", "seconds", "cpu_seconds", "variables", "constraints"),
    *("length_a", "length_b", "shared", "message"),
    *(each.name for each in MEASURES if each.in_summary),
)


def format_run(pair: str, group: str, result: Result) -> str:
    lengths = [*map(len, result.genomes), None, None]
    own = {"id": pair, "group": group, "method": result.options.method, "length_a": lengths[0], "length_b": lengths[1]}
    return format_table(COLUMNS, [[own[name] if name in own else getattr(result, name) for name in COLUMNS]], ",")
