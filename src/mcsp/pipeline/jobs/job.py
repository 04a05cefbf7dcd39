"""A job's parameters, as job_parameters.py writes them, and the origin of what it makes."""

from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

from mcsp.options import Options
from mcsp.pipeline.config.credentials import reveal
from mcsp.problem.genome import Genome, Record
from mcsp.results.origin import Job, Origin, read_origin, take_fingerprints
from mcsp.units import unit_of

SAFE_SHARE = 0.85  # of a job's run time on a cluster


def options_of(job: Job) -> Options:
    """The job's options, with the solver's secrets put back."""
    values = job["options"]
    parameters = reveal(values.get("solver", Options.solver), values.get("solver_options", {}))
    return Options.of(values | {"solver_options": parameters})


def fitted(options: Options, minutes: float | None) -> Options:
    """Cut the time limits so that the job can save before a scheduler kills it. The relaxation's is cut first."""
    if not minutes:
        return options
    seconds = max(SAFE_SHARE * 60 * minutes - 60, 20 * minutes)
    time_limit = min(options.time_limit, seconds)
    return replace(options, time_limit=time_limit, lp_time_limit=min(options.lp_time_limit, seconds - time_limit))


def origin_of_input(job: Job) -> Origin:
    """The origin of a parsing job. Take it before the files are read, so that a change meanwhile is noticed."""
    others = job["options"].get("families"), job.get("tree")
    own_files = [] if job.get("downloaded") else [*job.get("files", []), *others]
    return Origin(job, reading=job, inputs=take_fingerprints(filter(None, own_files), options_of(job).max_input_mb))


def origin_after(earlier: Path, job: Job) -> Origin:
    """The origin of a job that reads an earlier job's output. Only genomes of letters can lack an origin."""
    return (read_origin(earlier) or Origin(job, "letters", unit_of("letters").revision))._replace(job=job)


def read_input(job: Job, folder: Path = Path(), keep: Callable[[Genome], Genome] | None = None) -> list[Genome]:
    """The genomes of a parsing job. Raises InputError if its files give fewer than two."""
    if "generate" in job:
        from mcsp.problem.generate import random_pair

        texts = random_pair(*job["generate"])
        return [Genome(name, (Record(name, text),)) for name, text in zip("ab", texts, strict=True)]
    from mcsp.formats.reading import read_comparison

    files, options = [folder / path for path in job["files"]], options_of(job)
    return read_comparison(files, unit_of(options.unit), options, job.get("format"), job.get("pick", ()), keep)
