"""A run's own files in the workflow: run.csv, which is one row of summary.csv, and trace.tsv."""

import contextlib
import platform
import re
from pathlib import Path

from mcsp.outputs.layout import run_name
from mcsp.outputs.result_json import solver_version
from mcsp.outputs.tables import format_table
from mcsp.results.measures import MEASURES
from mcsp.results.result import Result

_MEASURES = [each.name for each in MEASURES if each.in_summary]
_EARLY_MEASURES = 6  # A column never moves, so any further measure goes last.
COLUMNS = (
    *("id", "group", "method", "solver", "status", "size", "lower_bound", "gap_pct", "lp_bound", "lp_gap_pct"),
    *("time_first", "time_best", "seconds", "cpu_seconds", "variables", "constraints"),
    *("length_a", "length_b", "shared", "message"),
    *_MEASURES[:_EARLY_MEASURES],
    *("run", "seed", "primal_integral", "solver_version", "processor", "time_limit", "best_size", "folder"),
    *_MEASURES[_EARLY_MEASURES:],
)
_OF_THE_SUMMARY = ("primal_integral", "best_size", "folder")  # These are filled in when the rows are joined.


def format_run(pair: str, group: str, result: Result, name: str = "") -> str:
    """The header and the row. `name` is that of a named run."""
    lengths, options = [*map(len, result.genomes), None, None], result.options
    own = {"id": pair, "group": group, "length_a": lengths[0], "length_b": lengths[1], **dict.fromkeys(_OF_THE_SUMMARY)}
    own |= {"run": name or run_name(options.method, options.solver), "seed": options.seed}
    own |= {"solver_version": solver_version(result), "processor": _processor(), "time_limit": options.time_limit}
    return format_table(COLUMNS, [[own[name] if name in own else getattr(result, name) for name in COLUMNS]], ",")


def format_trace(result: Result) -> str:
    """A row for each change of the size or the bound, and a last one for the end of the run."""
    end = [] if result.seconds is None else [(result.seconds, result.size, result.lower_bound)]
    return format_table(("seconds", "size", "lower_bound"), [*result.trace, *end])


def _processor() -> str:
    with contextlib.suppress(OSError):
        if model := re.search(r"(?m)^model name\s*: (.+)", Path("/proc/cpuinfo").read_text()):
            return model[1]
    return platform.machine()
