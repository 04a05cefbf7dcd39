from pathlib import Path
from typing import Any

import click

from mcsp.cli.common import GroupedCommand, input_files, inputs_and_options, read_inputs
from mcsp.cli.progress import progress_line
from mcsp.errors import InputError
from mcsp.options import FORMULATIONS, Stage
from mcsp.runtime.files import is_among, require_writable
from mcsp.solving import checked_instance, uncompiled_if_small


@click.command("model", cls=GroupedCommand)
@click.option("--formulation", "method", type=click.Choice(FORMULATIONS), required=True, help="The model to write.")
@click.option(
    "-o", "--output", type=click.Path(dir_okay=False, path_type=Path), required=True, help="X.mps, or X.mps.gz."
)
@inputs_and_options(Stage.MODEL, without=("method",))
def command(output: Path, **arguments: Any) -> None:
    """Write an integer program as an MPS file.

    cb (common blocks) and cs (common substrings) are Blum and Raidl's models; reduced also takes genomes that
    differ in content.

    \b
    Example:
      mcsp model pair.fasta --formulation cs -o pair.mps.gz
    """
    from mcsp.ilp.solving import write_formulation

    genomes, options = read_inputs(arguments)
    if is_among(output, input_files(arguments)):
        raise InputError(f"{output} is an input, so it is kept. Choose another name for the model.")
    if output.is_file() or not output.exists():  # and so is no device or pipe
        require_writable(output.parent)
    with progress_line(lambda: ("writing the model", 0.0)), uncompiled_if_small(genomes, options):
        size = write_formulation(checked_instance(genomes, options).strings, options, output)
    click.echo(size)
