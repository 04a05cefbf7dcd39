"""The jobs that gather finished runs."""

from collections.abc import Sequence
from pathlib import Path

from mcsp.collection.members import stored_members
from mcsp.errors import McspError
from mcsp.pipeline.bundle import PUBLISHED
from mcsp.pipeline.jobs.job import options_of
from mcsp.pipeline.jobs.outcome import describe_failures, describe_false_bounds
from mcsp.pipeline.jobs.stored import read_header
from mcsp.report.groups import Study
from mcsp.results.origin import Job, Origin, read_origin, write_origin
from mcsp.runtime.files import write_text


def summarise(
    job: Job, listing: Path, summary: Path, by_pair: Path, by_group: Path, comparison: Path | None = None
) -> None:
    """Join the rows whose paths are listed in a file, with a zero byte after each."""
    from mcsp.report.statistics import compare_runs, format_comparison
    from mcsp.report.summary import read_frame, write_summary

    known = {}
    if job.get("published"):
        from mcsp.report.paper import best_known_sizes

        known = best_known_sizes(PUBLISHED)
    paths = listing.read_text("utf-8", "surrogateescape").split("\0")
    write_summary([Path(path) for path in paths if path], summary, by_pair, by_group, known)
    if comparison:
        write_text(comparison, format_comparison(compare_runs(read_frame(summary))))
    write_origin(summary, Origin(job))


def draw_figures(summary: Path, outputs: Sequence[Path]) -> None:
    from mcsp.report.experiment import write_figures
    from mcsp.report.summary import read_frame

    write_figures(read_frame(summary), summary.parent / "pairs", outputs[0].parent)


def write_instances(job: Job, folder: Path) -> None:
    from mcsp.problem.generate import format_fasta, grid_instances, random_pair

    for name, (_, arguments) in grid_instances(**job["grid"]).items():
        write_text(folder / f"{name}.fasta", format_fasta(dict(zip("ab", random_pair(*arguments), strict=True))))


def report(
    summary: Path, output: Path, matrix: Path | None = None, *, with_figures: bool = False, with_history: bool = False
) -> None:
    from mcsp.report.page import write_report

    study = None
    if matrix and (origin := read_origin(matrix)):
        members = stored_members(read_header(matrix.with_name("genomes.json.gz"))["members"])
        study = Study(
            {each.name: each.files for each in members}, options_of(origin.job), (origin.reading or {}).get("format")
        )
    figures = summary.parent / "figures" if with_figures else None
    write_report(
        output, summary, summary.parent / "pairs", matrix, study=study, figures=figures, with_history=with_history
    )


def report_paper(summary: Path, output: Path) -> None:
    """Write the experiment's tables, figures and page. Print what its bounds say of the paper's theorem."""
    from mcsp.report.page import write_report
    from mcsp.report.paper import write_paper

    pair_folders = summary.parent.parent / "pairs"
    paper = write_paper(summary, pair_folders, PUBLISHED)
    write_report(output, summary, pair_folders, paper=paper)
    print(paper.theorem)


def require_partitions(tables: Sequence[Path]) -> None:
    if failures := [line for table in tables for line in describe_failures(table, unsolved_only=True)]:
        raise McspError("\n".join(["strict is set, and some pairs got no partition.", *failures]))


def check_bounds(summary: Path) -> None:
    if lines := describe_false_bounds(summary):
        advice = (
            "Every table is written, without these bounds. A solver, one of its parameters or a formulation is at "
            "fault. Correct it, delete the folders of these runs, and run again."
        )
        raise McspError("\n".join([*lines, advice]))
