import logging
import sys
from typing import Any

import click

from mcsp.cli.common import GroupedCommand, inputs_and_options, read_inputs
from mcsp.cli.progress import progress_line
from mcsp.notes import counted, printable, warnings_in
from mcsp.options import Stage
from mcsp.problem.content import shares_in_common, total_bases
from mcsp.problem.instance import encode
from mcsp.problem.relatedness import differing, symbol_counts
from mcsp.problem.strings import count_shared
from mcsp.report.sentences import percent
from mcsp.results.remarks import remarks_on_unrelated
from mcsp.runtime.clock import Clock
from mcsp.solving import uncompiled_if_small
from mcsp.units import find_orders, unit_of

log = logging.getLogger(__name__)


@click.command("check", cls=GroupedCommand)
@inputs_and_options(Stage.COMPARE)
def command(**arguments: Any) -> None:
    """Say whether genomes have the same content.

    Genomes are related if they have equally many copies of every letter or gene. If they are not, this lists the
    counts that differ, and exits with 1. With --unit segments, genomes are related if they share any DNA.

    \b
    Examples:
      mcsp check a.gb b.gb --unit genes
      mcsp check a.fna b.fna --unit segments
    """
    with progress_line(Clock().describe):
        genomes, options = read_inputs(arguments)
        with uncompiled_if_small(genomes, options):
            instance = encode(find_orders(genomes, options), options)
    unit = unit_of(options.unit, genomes)
    shared = count_shared(instance.strings)
    rows = [] if unit.in_bases else sorted(symbol_counts(instance, differing(instance)))
    related = bool(shared) if unit.in_bases else not rows
    lines = [f"{'Related' if related else 'Not related'}: the genomes share {counted(shared, unit.symbol)}."]
    shares = shares_in_common(instance.genomes, in_bases=True) if unit.in_bases else []
    for g, genome in enumerate(instance.genomes):
        size, circles = counted(len(genome), unit.symbol), sum(record.circular for record in genome.records)
        if shares:
            size = f"{total_bases(genome):,} bases in {size}, {percent(shares[g])} of them shared"
        lines.append(f"  {genome.name}: {size}; {len(genome.records) - circles} linear and {circles} circular records")
    if rows:
        lines.append("\t".join(["symbol", *(genome.name for genome in instance.genomes), "difference"]))
        for symbol, counts in rows:
            lines.append("\t".join(map(str, [symbol, *counts, max(counts) - min(counts)])))
    click.echo(printable("\n".join(lines)))
    for warning in warnings_in(instance.orders.notes if related else remarks_on_unrelated(instance.orders)):
        log.warning("%s", warning)
    sys.exit(0 if related else 1)
