"""The jobs that gather finished runs."""

from collections.abc import Sequence
from pathlib import Path

from mcsp.collection.members import stored_members
from mcsp.errors import McspError
from mcsp.pipeline.bundle import PUBLISHED
from mcsp.pipeline.jobs.job import options_of
from mcsp.pipeline.jobs.outcome import describe_failures
from mcsp.pipeline.jobs.stored import read_header
from mcsp.report.groups import Study
from mcsp.results.origin import Job, Origin, read_origin, write_origin


def summarise(job: Job, listing: Path, summary: Path, by_pair: Path, by_group: Path) -> None:
    """Join the rows whose paths are listed in a file, with a zero byte after each."""
    from mcsp.report.summary import write_summary

    paths = listing.read_text("utf-8", "surrogateescape").split("\0")
    write_summary([Path(path) for path in paths if path], summary, by_pair, by_group)
    write_origin(summary, Origin(job))


def report(summary: Path, output: Path, matrix: Path | None = None) -> None:
    from mcsp.report.page import write_report

    study = None
    if matrix and (origin := read_origin(matrix)):
        members = stored_members(read_header(matrix.with_name("genomes.json.gz"))["members"])
        study = Study(
            {each.name: each.files for each in members}, options_of(origin.job), (origin.reading or {}).get("format")
        )
    write_report(output, summary, summary.parent / "pairs", matrix, study=study)


def report_paper(summary: Path, output: Path) -> None:
    """Write the experiment's tables, figures and page. Print what its bounds say of the paper's theorem."""
    from mcsp.report.page import write_report
    from mcsp.report.paper import write_paper

    paper = write_paper(summary, PUBLISHED)
    write_report(output, summary, summary.parent.parent / "pairs", paper=paper)
    print(paper.theorem)


def require_partitions(tables: Sequence[Path]) -> None:
    if failures := [line for table in tables for line in describe_failures(table, unsolved_only=True)]:
        raise McspError("\n".join(["strict is set, and some pairs got no partition.", *failures]))
