import logging
from pathlib import Path
from typing import Any

import click

from mcsp.cli.common import GroupedCommand, input_files, inputs_and_options, read_inputs
from mcsp.cli.progress import progress_line
from mcsp.formats.decoding import read_source
from mcsp.formats.file_lists import collection_files
from mcsp.notes import printable
from mcsp.options import Options, Stage
from mcsp.outputs.folder import HISTORY_FOLDER, replaceable, write_folder
from mcsp.runtime.clock import Clock, stage

log = logging.getLogger(__name__)


@click.command("history", cls=GroupedCommand)
@click.option(
    "-o", "--outdir", type=click.Path(file_okay=False, path_type=Path), required=True, help="The folder for results."
)
@click.option("--tree", metavar="FILE", help="The genomes' tree, in Newick or Nexus.")
@click.option("--reference", metavar="NAME", help="Compare all with this genome. By default, the best assembled one.")
@click.option("--outgroup", metavar="NAME", help="Root the tree on this genome's branch.")
@click.option("--json", "as_json", is_flag=True, help="Print history.json in place of the summary.")
@inputs_and_options(
    Stage.SOLVE,
    without=("lp_time_limit", "exact_distance"),
    threads="Compare so many pairs at once, by default 1.",
    unit="By default, DNA is compared as segments, and gene orders as genes. For annotations, genes match by name, "
    "and proteins by sequence.",
    unrelated="This has no effect: a history always compares what the genomes share.",
)
def command(outdir: Path, tree: str | None, as_json: bool, **arguments: Any) -> None:
    """Say what happened on each branch of the genomes' tree.

    INPUT is the genomes' files, their folder, or a file that lists them. The results are report.html, history.svg,
    changes.tsv and more. A later run into the same folder keeps the reference, and compares only new genomes.

    \b
    Examples:
      mcsp history strains/ --tree tree.nwk -o out
      mcsp history strains/ --tree iqtree.treefile --outgroup cousin --threads 4 -o out
      mcsp history orders.unimog --tree tree.nwk -o out
    """
    from mcsp.ancestry.files import format_history, history_files  # `mcsp --help` needs neither SciPy nor numba.
    from mcsp.ancestry.inference import infer_history
    from mcsp.ancestry.members import how_to_keep
    from mcsp.ancestry.setting import Choices, Setting
    from mcsp.ancestry.summary import summarise_history

    lists, arguments["inputs"] = input_files(arguments), collection_files(arguments["inputs"])
    keep = how_to_keep(arguments["inputs"], arguments["families"])
    inputs = lists + input_files(arguments) + ([Path(tree)] if tree else [])
    replaceable(outdir, HISTORY_FOLDER, inputs)  # Refuse an unusable folder before the work, not after.
    source = read_source(tree, arguments["max_input_mb"] or Options.max_input_mb) if tree else None
    with progress_line(Clock().describe):
        genomes, options = read_inputs(arguments, keep)
    choices = Choices(source, arguments["reference"], arguments["outgroup"], arguments["format"])
    setting = Setting(genomes, options, choices, outdir)
    missing, total = setting.pairs.missing(setting.members), len(setting.pairs.distinct(setting.members))
    done = total - len(missing)
    log.info("Distinct pairs: %s to compute, %s done before.", len(missing), done)
    with progress_line(lambda: (f"{done:,} of {total:,} pairs", done / max(total, 1))):
        for finished in setting.pairs.solve(missing, options.threads):
            done += finished
    with progress_line(Clock().describe):
        history = infer_history(setting)
        with stage("writing the files", 1.0):
            write_folder(outdir, history_files(history), HISTORY_FOLDER, inputs)
    if as_json:
        click.echo("".join(format_history(history)), nl=False)
    else:
        click.echo(printable(f"{summarise_history(history)}\nResults are in {outdir}"))
    for note in history.notes:
        log.warning("%s", note.text)
