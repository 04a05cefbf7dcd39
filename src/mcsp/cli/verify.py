import sys
from typing import Any

import click

from mcsp.cli.common import GroupedCommand, inputs_and_options, read_inputs
from mcsp.errors import NotValidError
from mcsp.formats.decoding import Source, read_source
from mcsp.formats.file_lists import collection_files
from mcsp.notes import printable
from mcsp.options import DECLARATIONS, LIMITS, Options, Stage
from mcsp.solving import uncompiled_if_small
from mcsp.stored.checking import verify_stored
from mcsp.stored.earlier_readings import was_fastg_read_as_fasta
from mcsp.stored.result_file import read_history, read_result
from mcsp.units import unit_of


@click.command("verify", cls=GroupedCommand)
@click.argument("result", metavar="RESULT.json")
@inputs_and_options(Stage.COMPARE)
def command(result: str, **arguments: Any) -> None:
    """Check a result or a history against its input.

    The result's own options apply unless you give others. The exit status is 1 if it is not valid. The last line
    says what could not be checked, such as the proof that a partition is optimal, which is not stored.

    \b
    Examples:
      mcsp verify out/result.json a.gb b.gb
      mcsp verify out/history.json strains/
    """
    source = read_source(result, arguments["max_input_mb"] or Options.max_input_mb)
    try:
        lines = _of_history(history, arguments) if (history := read_history(source)) else _of_result(source, arguments)
    except NotValidError as fault:
        click.echo(f"Not valid. {fault}")
        sys.exit(1)
    click.echo(printable("\n".join(lines)))


def _take_options(document: dict[str, Any], arguments: dict[str, Any]) -> None:
    for name, declaration in DECLARATIONS.items():
        if declaration.stage <= Stage.COMPARE and declaration.heading != LIMITS and arguments[name] is None:
            arguments[name] = document["options"].get(name)


def _of_history(document: dict[str, Any], arguments: dict[str, Any]) -> list[str]:
    from mcsp.ancestry.checking import verify_stored_history
    from mcsp.ancestry.members import how_to_keep

    _take_options(document, arguments)
    arguments["inputs"] = collection_files(arguments["inputs"])
    genomes, options = read_inputs(arguments, how_to_keep(arguments["inputs"], arguments["families"]))
    return verify_stored_history(document, genomes, options)


def _of_result(source: Source, arguments: dict[str, Any]) -> list[str]:
    document, blocks, origin = read_result(source)
    _take_options(document, arguments)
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
    with uncompiled_if_small(genomes, options):
        lines = verify_stored(document, blocks, origin, genomes, options)
    remark = "Not checked against today's reading: this result counts each strand of a FASTG. Solve it again."
    return lines + [remark] * was_fastg
