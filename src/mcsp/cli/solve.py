import contextlib
import logging
import sys
import time
from pathlib import Path
from typing import Any

import click

from mcsp.cli.common import GroupedCommand, input_files, inputs_and_options, read_inputs, stopping_on_signals
from mcsp.cli.progress import progress_line
from mcsp.errors import InputError
from mcsp.notes import printable, warnings_in
from mcsp.options import Options, Stage
from mcsp.outputs.folder import RESULT_FOLDER, replaceable
from mcsp.outputs.result_json import format_result
from mcsp.report.result_files import write_result
from mcsp.report.terminal import summarise
from mcsp.results.result import Result
from mcsp.runtime.clock import Clock
from mcsp.solving import checked_instance, has_indel_distance, prepare, solve_instance, uncompiled_if_small
from mcsp.units import unit_of

_POPULATION = 4  # genomes, from which an unrooted tree says something
_USE_HISTORY = (
    "This compares each genome with the first only. To learn which genomes have the same structure, and what happened "
    "on their tree, use mcsp history. It is also faster for many genomes."
)

log = logging.getLogger(__name__)


@click.command("solve", cls=GroupedCommand)
@click.option("-o", "--outdir", type=click.Path(file_okay=False, path_type=Path), help="Write the result's files here.")
@click.option("--json", "as_json", is_flag=True, help="Print result.json in place of the summary.")
@click.option("--verbose", is_flag=True, help="Add the blocks, every distance and every note to the summary.")
@inputs_and_options(Stage.SOLVE)
@click.pass_obj
def command(started: float, outdir: Path | None, as_json: bool, verbose: bool, **arguments: Any) -> None:
    """Say how genomes differ, and cut them into the fewest blocks.

    INPUT is one file for each genome, or one file that holds them all; - is standard input. For real DNA, give
    --unit segments: the answer is then the rearrangements and indels. For letters, it is the blocks.

    \b
    Examples:
      mcsp solve a.fna b.fna --unit segments --topology circular -o out
      mcsp solve a.gb b.gb --unit proteins --drop-private -o out
      mcsp solve orders.unimog --unrelated match --exact-distance
      mcsp solve pair.fasta --time-limit 60
      mcsp solve pair.fasta --method cs --solver gurobi --json
    """
    options, clock = Options(), Clock()
    with contextlib.ExitStack() as until_written:
        try:
            with progress_line(clock.describe):
                genomes, options = read_inputs(arguments)
                if len(genomes) >= _POPULATION and unit_of(options.unit, genomes).has_orders:
                    log.info("%s", _USE_HISTORY)
                if outdir:  # Refuse an unusable folder before the work, not after.
                    replaceable(outdir, RESULT_FOLDER, input_files(arguments))
                with uncompiled_if_small(genomes, options):
                    instance = checked_instance(genomes, options, with_pairs=True)
                    prepare(options, has_indel_distance(instance))
                    signals = until_written.enter_context(stopping_on_signals(clock))
                    result = solve_instance(instance, options, clock)
                clock.report(result.size, result.lower_bound)  # From here on, Ctrl-C always has a result to keep.
        except InputError as error:
            if as_json:  # Nothing goes to the folder: a mistyped command must not replace a good result.
                click.echo(format_result(Result.refused(error, options)), nl=False)
            raise
        if outdir:
            with progress_line(lambda: ("writing the result", 1.0)):
                write_result(result, outdir, input_files(arguments))
        waited = time.perf_counter() - started
        click.echo(format_result(result).rstrip() if as_json else printable(summarise(result, waited, verbose)))
        for warning in [note.text for note in result.notes] if verbose else warnings_in(result.notes):
            log.warning("%s", warning)
    sys.exit(128 + signals[0] if signals else 0 if result.has_partition else 1)
