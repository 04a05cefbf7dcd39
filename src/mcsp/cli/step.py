"""The workflow's jobs, whose bodies are in mcsp.pipeline.jobs. None of this is public.

A command takes what its body's signature says: `job` as the JSON of job_parameters.py, and keywords as options.
"""

import importlib
import inspect
import json
import shlex
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import click

_BODIES = {
    "parse": "pair.parse_pair",
    "homologues": "pair.find_homologues",
    "check": "pair.check_relatedness",
    "model": "pair.write_model",
    "solve": "pair.solve",
    "summarise": "summary.summarise",
    "report": "summary.report",
    "report-paper": "summary.report_paper",
    "figures": "summary.draw_figures",
    "instances": "summary.write_instances",
    "require-partitions": "summary.require_partitions",
    "check-bounds": "summary.check_bounds",
    "download": "download.download_set",
    "parse-collection": "collection.parse_collection",
    "screen": "collection.screen_pairs",
    "recall": "collection.recall_pairs",
    "batch": "collection.solve_batch",
    "gather-matrix": "collection.gather_matrix",
    "parse-history": "history.parse_history",
    "compare-history": "history.compare_with_reference",
    "gather-history": "history.gather_history",
}
_SHOWN_TO_THE_USER = ("download", "report-paper", "require-partitions", "check-bounds")
_TYPES: dict[str, Any] = {"job": json.loads, "name": str, "threads": int, "runtime": float}


class _Steps(click.Group):
    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        """Build one job's command. Only its module is imported, since each job is a new process."""
        if cmd_name not in _BODIES:
            return None
        module, name = _BODIES[cmd_name].split(".")
        body = getattr(importlib.import_module(f"mcsp.pipeline.jobs.{module}"), name)
        parameters: list[click.Parameter] = []
        for each in inspect.signature(body).parameters.values():
            kind = (
                bool if each.annotation is bool else _TYPES.get(each.name, click.Path(path_type=Path, readable=False))
            )
            if each.kind is each.KEYWORD_ONLY:
                parameters.append(click.Option([f"--{each.name}"], type=kind, default=each.default))
            elif each.annotation == Sequence[Path]:
                parameters.append(click.Argument([each.name], type=kind, nargs=-1))
            else:
                parameters.append(click.Argument([each.name], type=kind, required=each.default is each.empty))
        return click.Command(cmd_name, params=parameters, callback=body)


@click.group("step", cls=_Steps, hidden=True)
@click.pass_context
def command(context: click.Context) -> None:
    """One job of the workflow."""
    if context.invoked_subcommand not in _SHOWN_TO_THE_USER:
        click.echo(f"mcsp: To repeat this job: {shlex.join(['mcsp', *sys.argv[1:]])}", err=True)
