import sys
from typing import Any

import click

from mcsp.cli.common import GroupedCommand, inputs_and_options, read_inputs
from mcsp.errors import NotValidError
from mcsp.notes import printable
from mcsp.options import DECLARATIONS, LIMITS, Options, Stage
from mcsp.solving import uncompiled_if_small
from mcsp.stored.checking import verify_stored
from mcsp.stored.earlier_readings import was_fastg_read_as_fasta
from mcsp.stored.result_file import read_result
from mcsp.units import unit_of


@click.command("verify", cls=GroupedCommand)
@click.argument("result", metavar="RESULT.json")
@inputs_and_options(Stage.COMPARE)
def command(result: str, **arguments: Any) -> None:
    """Check a result's partition and measures against the input.

    The result's own options apply unless others are given. Exits with 1 if it is not valid. It says what it could
    not check, such as proofs of optimality, which are not stored.

    \b
    Example:
      mcsp verify out/result.json a.gb b.gb
    """
    document, blocks, origin = read_result(result, arguments["max_input_mb"] or Options.max_input_mb)
    for name, declaration in DECLARATIONS.items():
        if declaration.stage <= Stage.COMPARE and declaration.heading != LIMITS and arguments[name] is None:
            arguments[name] = document["options"].get(name)
    if unit_of(Options.of({"unit": arguments["unit"]}).unit).found:
        arguments["families"] = None  # The stored families have taken the table in.
    if was_fastg := was_fastg_read_as_fasta(document):
        arguments["format"] = arguments["format"] or "fasta"
    genomes, options = read_inputs(arguments)
    if len(genomes) > len(document["genomes"]):  # They were picked.
        by_name = {genome.name: genome for genome in genomes}
        names = [str(stored.get("name")) for stored in document["genomes"]]
        if names and set(names) <= set(by_name):
            genomes = [by_name[name] for name in names]
    try:
        with uncompiled_if_small(genomes, options):
            lines = verify_stored(document, blocks, origin, genomes, options)
        remark = "Not checked against today's reading: it took each strand of a FASTG for a record. Solve it again."
        click.echo(printable("\n".join(lines + [remark] * was_fastg)))
    except NotValidError as fault:
        click.echo(f"Not valid. {fault}")
        sys.exit(1)
