"""The jobs for one pair. A fault of the input is stored and passed on; any other fails the job."""

import contextlib
import itertools
import logging
import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path

from mcsp.errors import InputError, McspError, SettingError
from mcsp.notes import Note
from mcsp.outputs.tables import format_cell, format_lines, format_table
from mcsp.pipeline.jobs.job import fitted, options_of, origin_after, origin_of_input, read_input
from mcsp.pipeline.jobs.stored import (
    load_compared,
    load_genomes,
    raise_if_refused,
    store_genomes,
    store_orders,
    store_refusal,
)
from mcsp.problem.orders import Orders
from mcsp.results.origin import Job, take_fingerprints, write_origin
from mcsp.runtime.files import write_text
from mcsp.units import find_orders, unit_of

log = logging.getLogger(__name__)


@contextlib.contextmanager
def _storing_refusal(output: Path) -> Iterator[None]:
    try:
        yield
    except SettingError:
        raise
    except InputError as error:
        log.warning("%s", error)
        store_refusal(output, error)


def parse_pair(job: Job, output: Path, inputs: Sequence[Path]) -> None:
    origin = origin_of_input(job)
    with _storing_refusal(output):
        genomes = read_input(job, inputs[0] if job.get("downloaded") else Path())
        store_genomes(output, genomes)
        unit = unit_of(options_of(job).unit, genomes)
        origin = origin._replace(unit=unit.name, revision=unit.revision)
    write_origin(output, origin)


def find_homologues(job: Job, genomes: Path, output: Path) -> None:
    """Find the orders by similarity and store them. Every later job works on these."""
    with _storing_refusal(output):
        store_orders(output, find_orders(load_genomes(genomes), options_of(job), with_pairs=True))
    write_origin(output, origin_after(genomes, job))


def check_relatedness(job: Job, genomes: Path, output: Path) -> None:
    """Write each symbol's count in each genome. The table is empty if there is nothing to count."""
    from mcsp.problem.instance import encode
    from mcsp.problem.relatedness import symbol_counts

    options = options_of(job)
    try:
        compared = load_compared(genomes)
        instance = encode(compared if isinstance(compared, Orders) else find_orders(compared, options), options)
    except InputError as error:
        log.warning("%s", error)
        write_text(output, format_table(["symbol", "difference"], []))
    else:  # Row by row: hundreds of genomes with genes of their own give tens of millions of cells.
        header = format_table(["symbol", *(genome.name for genome in instance.genomes), "difference"], [])
        rows = ([format_cell(name), *row, max(row) - min(row)] for name, row in symbol_counts(instance))
        write_text(output, itertools.chain([header], format_lines(rows)))
    write_origin(output, origin_after(genomes, job))


def write_model(job: Job, genomes: Path, output: Path) -> None:
    from mcsp.ilp.solving import write_formulation
    from mcsp.solving import checked_instance

    options = options_of(job)
    with _storing_refusal(output):
        strings = checked_instance(load_compared(genomes), options).strings
        log.info("%s", write_formulation(strings, options, output))
    write_origin(output, origin_after(genomes, job))


def solve(
    job: Job, genomes: Path, output: Path, *, model: Path | None = None, threads: int = 1, runtime: float | None = None
) -> None:
    """Write the files of one result, and last its row. `runtime` is the job's, in minutes."""
    from mcsp.outputs.folder import RESULT_FOLDER, replaceable
    from mcsp.outputs.run_row import format_run, format_trace
    from mcsp.report.result_files import write_result
    from mcsp.results.measures import measures_of
    from mcsp.results.result import Result, is_licence_limited, solver_died
    from mcsp.runtime.clock import Clock
    from mcsp.solving import checked_instance, solve_instance

    replaceable(output.parent, RESULT_FOLDER)  # Refuse an unusable folder before the work, not after.
    scripts = take_fingerprints(job.get("files", ()), math.inf)
    asked = replace(options_of(job), threads=threads)
    options, loaded, cut = fitted(asked, runtime), None, {}
    try:
        compared = load_compared(genomes)
        loaded = compared if isinstance(compared, Orders) else Orders(tuple(compared))
        instance = checked_instance(compared, options, with_pairs=True)
        if model:
            raise_if_refused(model)
        if "command" in job:
            from mcsp.pipeline.jobs.command import run_command

            result = run_command(job["command"], instance, options)
        else:
            result = solve_instance(instance, options, Clock(), model)
        distance_is_open = asked.exact_distance and result.dcj_indel != result.dcj_indel_bound
        wants = {"time_limit": distance_is_open or not result.optimal, "lp_time_limit": result.lp_bound is None}
        cut = {
            name: limit for name in wants if wants[name] and (limit := getattr(options, name)) < getattr(asked, name)
        }
    except SettingError:
        raise
    except InputError as error:
        result = replace(Result.refused(error, options, loaded), command=tuple(job.get("command", ())))
    if solver_died(result.notes):
        raise McspError(
            f"{result.message} Nothing is stored, so the next run tries again. Give the job more memory, or lower "
            "max_nonzeros to have such a model refused."
        )
    if options != asked:
        remark = f"The time limit was cut to {options.time_limit:.0f} s to fit the job's runtime. Raise the runtime."
        result.notes += (Note("time_limit_cut", remark),)
    log.info("%s. %s", result, result.message)
    write_result(result, output.parent)
    write_text(output.with_name("trace.tsv"), format_trace(result))
    write_text(output, format_run(job["id"], job.get("group", ""), result, job.get("run", "")))
    origin = origin_after(genomes, job)
    origin = origin._replace(
        measures=measures_of(unit_of(origin.unit or options.unit)),
        cut=cut,
        inputs=(origin.inputs or {}) | scripts,
        try_again=any(note.code == "not_started" for note in result.notes),
        licence_limited=is_licence_limited(result.status, result.notes),
    )
    write_origin(output, origin)
