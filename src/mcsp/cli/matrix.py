import contextlib
import logging
import uuid
from pathlib import Path
from typing import Any

import click

from mcsp.cli.common import GroupedCommand, input_files, inputs_and_options, read_inputs
from mcsp.cli.progress import progress_line
from mcsp.collection.compare import Worker, compare_pairs
from mcsp.collection.journal import Journal
from mcsp.collection.members import members_of, require_few_enough
from mcsp.collection.outputs import Outputs
from mcsp.collection.screen import screen
from mcsp.collection.table import PairTable
from mcsp.formats.file_lists import collection_files, fewest_genomes
from mcsp.notes import counted, printable
from mcsp.options import Stage
from mcsp.outputs.folder import COLLECTION_FOLDER, replaceable, write_folder
from mcsp.problem.genome import Genome
from mcsp.report.groups import Study, describe_groups, describe_rule
from mcsp.results.remarks import USUAL_IN_COLLECTIONS
from mcsp.runtime.files import naming, scratch_beside, write_text
from mcsp.units import unit_of

log = logging.getLogger(__name__)


@click.command("matrix", cls=GroupedCommand)
@click.option(
    "-o", "--outdir", type=click.Path(file_okay=False, path_type=Path), required=True, help="The folder for results."
)
@inputs_and_options(Stage.GROUP, without=("lp_time_limit",), threads="Compare so many pairs at once, by default 1.")
def command(outdir: Path, **arguments: Any) -> None:
    """Compare all pairs, and group the genomes that are alike.

    INPUT is the genomes' files, their folder, or a file that lists them. The results are report.html, groups.tsv,
    pairs.tsv, PHYLIP matrices and a tree. A later run into the same folder computes only new pairs.

    \b
    Examples:
      mcsp matrix plasmids/*.fna --unit segments --topology circular --threads 4 -o out
      mcsp matrix list.txt --unit segments --topology circular --screen -o out
      mcsp matrix genomes/*.gb --unit genes --unrelated match -o out
    """
    lists, arguments["inputs"] = input_files(arguments), collection_files(arguments["inputs"])
    require_few_enough(fewest_genomes(arguments["inputs"]), arguments["screen"])
    genomes, options = read_inputs(arguments, Genome.without_dna)
    inputs, unit = lists + input_files(arguments), unit_of(options.unit, genomes)
    replaceable(outdir, COLLECTION_FOLDER, inputs)  # Refuse an unusable folder before the work, not after.
    members, journal = members_of(genomes, unit, options.screen), Journal(outdir, options, unit)
    screened = screen(members, genomes, unit, options.min_containment) if options.screen else None
    table = PairTable((member.key for member in members), screened)
    journal.recall(table)
    missing, total = table.missing(), table.pairs_wanted()
    done = total - len(missing)
    log.info("Distinct pairs: %s to compute, %s done before.", len(missing), done)
    if len(missing):
        by_key, label = {member.key: genome for member, genome in zip(members, genomes, strict=True)}, uuid.uuid4().hex
        with progress_line(lambda: (f"{done:,} of {total:,} pairs", done / total)):
            for finished in compare_pairs(
                Worker(options, journal, label), missing, table.keys, by_key, options.threads
            ):
                done += finished
        journal.complete(table, journal.files_labelled(label))
    outputs = Outputs(members, table, unit, options)
    _write_with_page(
        outputs, outdir, inputs, Study({each.name: each.files for each in members}, options, arguments["format"])
    )
    statuses = outputs.statuses()
    counts = ", ".join(f"{count:,} {status}" for status, count in statuses.most_common()) or "none"
    pairs = counted(statuses.total(), "pair") + " passed the screen" * options.screen
    if outputs.memberships:
        click.echo(printable(describe_groups(outputs.memberships)))
        click.echo(describe_rule(options))
    click.echo(f"{len(genomes):,} genomes, {pairs}: {counts}. Results are in {outdir}")
    if warning := outputs.warning():
        log.warning("%s", warning)
    for code, count, a, b, text in outputs.notes_by_code:
        if code not in USUAL_IN_COLLECTIONS:
            log.warning("For %s, such as %s and %s: %s (%s)", counted(count, "pair"), a, b, text, code)


def _write_with_page(outputs: Outputs, outdir: Path, inputs: list[Path], study: Study) -> None:
    """Write the collection's files. The page reads copies of the tables, since their names may be the user's."""
    from mcsp.report.page import write_report

    texts = outputs.files()
    tables = [name for name in texts if name.endswith(".tsv")]
    with scratch_beside(outdir / "report") as page_folder, contextlib.ExitStack() as files:
        for name in tables:
            with naming(outdir / name):
                write_text(page_folder / name, texts.pop(name))
        with naming(outdir / "report.html"):
            write_report(page_folder / "report.html", matrix=page_folder / "pairs.tsv", study=study)
        for name in ("report.html", *tables):
            texts[name] = files.enter_context((page_folder / name).open(encoding="utf-8", newline=""))
        write_folder(outdir, texts, COLLECTION_FOLDER, inputs)
