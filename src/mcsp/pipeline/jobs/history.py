"""The jobs for a history: parse its genomes, compare them with the reference in batches, and gather the pairs.

The pairs are kept outside Snakemake's view, so that they survive a killed job and a change of the genomes.
"""

import json
import logging
from pathlib import Path

from mcsp.ancestry.members import how_to_keep
from mcsp.ancestry.setting import Choices, Setting
from mcsp.formats.decoding import read_source
from mcsp.formats.file_lists import collection_files
from mcsp.notes import printable
from mcsp.pipeline.jobs.job import options_of, origin_of_input, read_input
from mcsp.pipeline.jobs.stored import load_genomes, read_header, store_genomes
from mcsp.problem.genome import Genome
from mcsp.results.origin import Job, write_origin
from mcsp.runtime.files import write_text

log = logging.getLogger(__name__)


def _setting(job: Job, genomes: list[Genome], stored: Path) -> Setting:
    options = options_of(job)
    tree = read_source(job["tree"], options.max_input_mb) if job["tree"] else None
    return Setting(genomes, options, Choices(tree, job["reference"], job["outgroup"], job["format"]), stored.parents[1])


def parse_history(job_file: Path, output: Path) -> None:
    """Store the genomes, most in outline, and the reference. Raises InputError if they do not fit the tree."""
    job = json.loads(job_file.read_bytes())
    listed = job | {"files": collection_files(job["files"])}
    keep = how_to_keep(listed["files"], job["options"].get("families"))
    origin, genomes = origin_of_input(listed)._replace(job=job, reading=job), read_input(listed, keep=keep)
    setting = _setting(job, genomes, output)
    settled = job | {"reference": setting.pairs.reference.name}
    store_genomes(output, genomes, job=settled, longest=max(member.length for member in setting.members))
    write_origin(output, origin)


def _solved(genomes: Path, batch: int = 0, batches: int = 1) -> Setting:
    """The history's setting, once this share of its pairs is in the folder."""
    setting = _setting(read_header(genomes)["job"], load_genomes(genomes), genomes)
    missing = setting.pairs.missing(setting.pairs.distinct(setting.members)[batch::batches])
    if missing or batches > 1:
        log.info("Pairs to compute: %s.", len(missing))
    for _ in setting.pairs.solve(missing):
        pass
    return setting


def compare_with_reference(job: Job, genomes: Path) -> None:
    _solved(genomes, *job["share"])


def gather_history(genomes: Path) -> None:
    from mcsp.ancestry.files import history_files
    from mcsp.ancestry.inference import infer_history
    from mcsp.ancestry.summary import summarise_history

    history = infer_history(_solved(genomes))
    for name, pieces in history_files(history).items():
        write_text(genomes.parents[1] / name, pieces)
    print(printable(summarise_history(history)), flush=True)
    for note in history.notes:
        log.warning("%s", note.text)
