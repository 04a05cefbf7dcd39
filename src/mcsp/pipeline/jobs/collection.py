"""The jobs for a collection: parse it, screen it, look up what the journal has, solve the rest in batches, and gather.

The look-up and each batch leave a receipt in JSON, which names the journal files that they depend on.
"""

import json
import logging
import uuid
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from mcsp.collection.journal import Journal
from mcsp.collection.members import Member, members_of, require_few_enough, stored_members
from mcsp.collection.table import Entries, PairTable, pair_index
from mcsp.formats.file_lists import collection_files, fewest_genomes
from mcsp.pipeline.jobs.job import options_of, origin_after, origin_of_input, read_input
from mcsp.pipeline.jobs.stored import each_genome, load_genomes, read_header, store_genomes
from mcsp.problem.genome import Genome
from mcsp.results.origin import Job, write_origin
from mcsp.runtime.files import replacing, write_text
from mcsp.units import unit_of

log = logging.getLogger(__name__)


def parse_collection(job_file: Path, output: Path) -> None:
    """Read the collection's files, and store their genomes. Raises InputError if one cannot be read."""
    job = json.loads(job_file.read_bytes())
    listed, is_screened = job | {"files": collection_files(job["files"])}, job.get("screen", False)
    require_few_enough(fewest_genomes(listed["files"]), is_screened)
    origin = origin_of_input(listed)._replace(job=job, reading=job)
    genomes = read_input(listed, keep=Genome.without_dna)
    unit = unit_of(options_of(job).unit, genomes)
    store_genomes(output, genomes, members=members_of(genomes, unit, is_screened), unit=unit.name)
    # The origin has no unit, so each release remakes the collection's files. Finished pairs stay in the journal.
    write_origin(output, origin)


def _open(job: Job, genomes: Path) -> tuple[list[Member], Journal]:
    header = read_header(genomes)
    return stored_members(header["members"]), Journal(genomes.parent, options_of(job), unit_of(header["unit"]))


def screen_pairs(job: Job, genomes: Path, output: Path) -> None:
    from mcsp.collection.screen import screen

    members, journal = _open(job, genomes)
    pairs = screen(members, each_genome(genomes), journal.unit, options_of(job).min_containment)
    log.info("Distinct pairs that passed the screen: %s.", len(pairs))
    with replacing(output) as partial, partial.open("wb") as file:
        np.save(file, pairs)
    write_origin(output, origin_after(genomes, job))


def _write_receipt(path: Path, folder: Path, files: Iterable[Path], **more: Any) -> None:
    write_text(path, json.dumps({"journal": [str(file.relative_to(folder)) for file in files], **more}) + "\n")


def recall_pairs(
    job: Job, genomes: Path, known: Path, receipt: Path, screened: Path | None = None, *, afresh: bool = False
) -> None:
    """Read the journal once for all batches, and store which pairs are done or missing. `afresh` ignores it.

    This begins a round. A batch labels its files with the round, so that it finds them again after a kill.
    """
    members, journal = _open(job, genomes)
    table = PairTable((member.key for member in members), np.load(screened) if screened else None)
    files = [] if afresh else journal.recall(table)
    missing = table.missing()
    table.save(known, missing)
    log.info("Distinct pairs: %s to compute, %s done before.", len(missing), table.pairs_wanted() - len(missing))
    _write_receipt(receipt, genomes.parent, files, round=uuid.uuid4().hex[:8])
    write_origin(known, origin_after(genomes, job))


def solve_batch(job: Job, genomes: Path, known: Path, recalled: Path, receipt: Path) -> None:
    """Solve this batch's share of the missing pairs, except those that it finished before it was killed."""
    options, folder = options_of(job), genomes.parent
    batch, batches = job["share"]
    with np.load(known) as saved:
        pairs = np.array_split(saved["missing"], batches)[batch].copy()
    members, journal = _open(job, genomes)
    keys = sorted({member.key for member in members})
    this_round = json.loads(recalled.read_bytes())["round"]
    label = f"{this_round}.{batch}"
    share = len(pairs)
    pairs = _unfinished(pairs, keys, journal.entries_in(journal.files_labelled(label)))
    log.info("Distinct pairs: %s to compute, %s done before.", len(pairs), share - len(pairs))
    if len(pairs):
        from mcsp.collection.compare import Worker, compare_pairs

        by_key = _load_by_key(genomes, members, {keys[i] for i in np.unique(pairs)})
        for _ in compare_pairs(Worker(options, journal, label), pairs, keys, by_key, processes=1):
            pass
    files = journal.files_labelled(label)
    limited = any(verdict.is_provisional for entries in journal.entries_in(files) for verdict in entries.verdicts)
    _write_receipt(receipt, folder, files, round=this_round, licence_limited=limited)


def _load_by_key(genomes: Path, members: list[Member], wanted: set[str]) -> dict[str, Genome]:
    """One genome for each wanted key. The others are not even parsed."""
    place_of = {member.key: place for place, member in enumerate(members) if member.key in wanted}
    in_order = sorted(place_of, key=place_of.__getitem__)
    return dict(zip(in_order, load_genomes(genomes, set(place_of.values())), strict=True))


def _unfinished(pairs: np.ndarray, keys: list[str], finished: Iterable[Entries]) -> np.ndarray:
    done = [pair_index(*np.searchsorted(keys, entries.keys)[entries.pairs].T) for entries in finished]
    return pairs[~np.isin(pair_index(*pairs.T), np.concatenate(done))] if done else pairs


def gather_matrix(job: Job, genomes: Path, known: Path, output: Path, receipts: Sequence[Path]) -> None:
    from mcsp.collection.outputs import Outputs
    from mcsp.report.groups import describe_groups

    members, journal = _open(job, genomes)
    table = PairTable.load((member.key for member in members), known)
    names = (name for receipt in receipts for name in json.loads(receipt.read_bytes())["journal"])
    journal.complete(table, (genomes.parent / name for name in names))
    outputs = Outputs(members, table, journal.unit, options_of(job))
    for name, pieces in outputs.files().items():
        write_text(output.with_name(name), pieces)
    write_origin(output, origin_after(genomes, job))
    if outputs.memberships:
        log.info("%s", describe_groups(outputs.memberships))
    if warning := outputs.warning():
        log.warning("%s", warning)
