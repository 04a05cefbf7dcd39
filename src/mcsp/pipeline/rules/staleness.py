"""Whether a finished job must run again, by the origin beside its output. Nothing here changes a file.

Snakemake sees some of this itself, but not an input with an older date, and nothing once .snakemake/ is lost.
"""

import functools
import json
from collections.abc import Callable
from pathlib import Path

from mcsp.errors import InputError
from mcsp.formats.decoding import without_warnings
from mcsp.notes import SOLVER_DIED
from mcsp.options import Options
from mcsp.pipeline.jobs.job import fitted, read_input
from mcsp.pipeline.jobs.stored import load_genomes, read_header
from mcsp.results.origin import read_origin
from mcsp.stored.earlier_studies import origin_of


def is_stale(
    output: Path,
    job: str,
    reading: str = "null",
    genomes: Path | None = None,
    runtime: Callable[[], float | None] = lambda: None,
) -> bool:
    """Whether the output must be remade. `job` and `reading` are the current parameters of its job and parsing job.

    For a pair's job, also give the pair's stored `genomes`; for a run, also the `runtime` that it would get.
    """
    if not output.exists():
        return False
    asked, origin = json.loads(job), read_origin(output)
    if genomes and (origin is None or origin.reading is None):
        if not _still_reads_as_letters(genomes, reading):
            return True
        origin = origin or origin_of(output, genomes.parent, asked)
    elif origin is None or origin.reading != json.loads(reading):
        return True
    if origin is None or origin.job != asked or origin.licence_limited or origin.try_again:
        return True
    if output.name == "run.csv" and SOLVER_DIED.encode() in output.read_bytes():  # Up to 1.2, such runs were stored.
        return True
    if not origin.is_current() or origin.inputs_have_changed():
        return True
    now = origin.cut and fitted(Options.of(asked["options"]), runtime())
    return any(then < getattr(now, name) for name, then in (origin.cut or {}).items())


@functools.cache
def _still_reads_as_letters(genomes: Path, reading: str) -> bool:
    """Whether the input still reads as the stored genomes of letters. This is for input without fingerprints."""
    job = json.loads(reading)
    if read_header(genomes).get("has_genes", True) or "unit" in job["options"]:
        return False
    if job.get("downloaded") or not all(Path(path).is_file() for path in job.get("files", ())):
        return True
    try:
        with without_warnings():  # They belong in the job's log.
            return read_input(job) == load_genomes(genomes)
    except InputError:
        return False


def lacks_pairs(receipt: Path) -> bool:
    """Whether the journal has lost a file that a collection's results need, or has a pair to be solved again."""
    if not receipt.exists():
        return False
    try:
        recalled = json.loads(receipt.read_bytes())
        batches = [json.loads(path.read_bytes()) for path in receipt.parent.glob("[0-9]*.json")]
    except ValueError:
        return True
    receipts = [recalled, *(batch for batch in batches if batch["round"] == recalled["round"])]
    files = [receipt.parent.parent / name for each in receipts for name in each["journal"]]
    return any(each.get("licence_limited") for each in receipts) or not all(map(Path.exists, files))
