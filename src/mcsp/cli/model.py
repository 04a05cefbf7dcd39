from pathlib import Path
from typing import Any

import click

from mcsp.cli.common import input_options, model_options, read_inputs
from mcsp.methods import load_method
from mcsp.options import FORMULATIONS
from mcsp.solve import checked_instance


@click.command("model")
@click.option(
    "--formulation", "method", type=click.Choice(FORMULATIONS), required=True, help="Which integer program."
)
@click.option(
    "-o",
    "--output",
    type=click.Path(dir_okay=False, path_type=Path),
    required=True,
    help="X.mps, or X.mps.gz.",
)
@input_options
@model_options
def command(output: Path, **arguments: Any) -> None:
    """Write an integer program as an MPS file.

    cb (common blocks) and cs (common substrings) are Blum and Raidl's models; reduced also serves unequal content.

    \b
    Example:
      mcsp model pair.fasta --formulation cs -o pair.mps.gz
    """
    genomes, options = read_inputs(arguments)
    strings = checked_instance(genomes, options).strings
    load_method(options)
    from mcsp.ilp.formulations import build_model
    from mcsp.ilp.mps import write_mps

    model = build_model(strings, options)
    write_mps(model, output)
    rows, columns = model.matrix.shape
    click.echo(f"{model.name}: {columns} variables, {rows} constraints, {model.matrix.nnz} nonzeros")
