"""The workflow's jobs. JOB is a JSON text that mcsp.pipeline.plan writes. None of this is public."""

import json
import logging
import shlex
import sys
from pathlib import Path
from typing import Any

import click

from mcsp.errors import McspError
from mcsp.files import write_text
from mcsp.options import Options
from mcsp.pipeline import steps
from mcsp.pipeline.outcome import describe_failures
from mcsp.pipeline.stored import load_genomes, store_genomes

job_argument = click.argument("job", type=json.loads)


def path_argument(name: str, **settings: Any) -> Any:
    return click.argument(name, type=click.Path(path_type=Path), **settings)


@click.group("step", hidden=True)
@click.pass_context
def command(context: click.Context) -> None:
    """One job of the workflow."""
    if context.invoked_subcommand not in (
        "download",
        "report-paper",
        "require-partitions",
    ):  # These talk to the user.
        logging.getLogger(__name__).info("To repeat this job: %s", shlex.join(["mcsp", *sys.argv[1:]]))


@command.command("parse")
@job_argument
@path_argument("output")
@click.argument("inputs", nargs=-1)
def parse(job: steps.Job, output: Path, inputs: list[str]) -> None:
    steps.parse_pair(job, inputs, output)


@command.command("check")
@job_argument
@path_argument("genomes")
@path_argument("output")
def check(job: steps.Job, genomes: Path, output: Path) -> None:
    steps.check_relatedness(job, genomes, output)


@command.command("model")
@job_argument
@path_argument("genomes")
@path_argument("output")
def model(job: steps.Job, genomes: Path, output: Path) -> None:
    steps.write_model(job, genomes, output)


@command.command("solve")
@job_argument
@path_argument("genomes")
@path_argument("output")
@click.option("--model", type=click.Path(path_type=Path))
@click.option("--threads", type=int, default=1)
@click.option("--runtime", "minutes", type=float)
def solve(**arguments: Any) -> None:
    steps.solve(**arguments)


@command.command("summarise")
@job_argument
@path_argument("listing")
@path_argument("outputs", nargs=3)
def summarise(job: steps.Job, listing: Path, outputs: tuple[Path, Path, Path]) -> None:
    from mcsp.report.summary import write_summary

    write_summary([Path(path) for path in json.loads(listing.read_text())], *outputs)


@command.command("report")
@path_argument("summary")
@path_argument("output")
@path_argument("matrix", required=False)
def report(summary: Path, output: Path, matrix: Path | None) -> None:
    from mcsp.report.page import write_report

    write_report(output, summary, summary.parent / "pairs", matrix)


@command.command("require-partitions")
@path_argument("tables", nargs=-1)
def require_partitions(tables: tuple[Path, ...]) -> None:
    if failures := [line for table in tables for line in describe_failures(table, unsolved_only=True)]:
        raise McspError("\n".join(["strict is set, and some pairs got no partition.", *failures]))


@command.command("download")
@click.argument("name")
@path_argument("folder")
@path_argument("addresses", required=False)
def download(name: str, folder: Path, addresses: Path | None) -> None:
    from mcsp.pipeline.bundle import PUBLISHED
    from mcsp.pipeline.download import download_set

    download_set(name, folder, addresses or PUBLISHED / "downloads.tsv")


@command.command("report-paper")
@path_argument("summary")
@path_argument("output")
def report_paper(summary: Path, output: Path) -> None:
    from mcsp.pipeline.bundle import PUBLISHED
    from mcsp.report.page import write_report
    from mcsp.report.paper import write_paper

    paper = write_paper(summary, PUBLISHED)
    write_report(output, summary, summary.parent.parent / "pairs", paper=paper)
    click.echo(paper.theorem)


@command.command("parse-collection")
@job_argument
@path_argument("listing")
@path_argument("output")
def parse_collection(job: steps.Job, listing: Path, output: Path) -> None:
    store_genomes(output, steps.read_job(job, []))


@command.command("batch")
@job_argument
@path_argument("genomes")
@path_argument("output")
def batch(job: steps.Job, genomes: Path, output: Path) -> None:
    from mcsp.collection.compare import Collection
    from mcsp.collection.journal import format_entry

    comparisons = Collection(load_genomes(genomes), Options.of(job["options"]), genomes.parent).compare(*job["share"])
    write_text(output, "".join(format_entry(*entry) for entry in comparisons.items()))


@command.command("gather-matrix")
@path_argument("genomes")
@path_argument("output")
@path_argument("batches", nargs=-1)
def gather_matrix(genomes: Path, output: Path, batches: tuple[Path, ...]) -> None:
    from mcsp.collection.journal import read_entries
    from mcsp.collection.outputs import write_collection

    write_collection(load_genomes(genomes), read_entries(batches), output.parent)
