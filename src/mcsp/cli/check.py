import logging
import sys
from typing import Any

import click

from mcsp.cli.common import GroupedCommand, inputs_and_options, read_inputs
from mcsp.cli.progress import progress_line
from mcsp.notes import printable
from mcsp.options import Stage
from mcsp.problem.content import total_bases
from mcsp.problem.genome import bases_of, shared_families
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
    """Say whether genomes are related, and which counts differ.

    Exits with 1 if they are not related. With --unit segments, genomes are related if they share any DNA.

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
    lines = [f"{'Related' if related else 'Not related'}: the genomes share {shared:,} {unit.symbol}s."]
    families = shared_families(instance.genomes)
    for genome in instance.genomes:
        size, circles = f"{len(genome):,} {unit.symbol}s", sum(record.circular for record in genome.records)
        if unit.in_bases:
            share = sum(bases_of(each) for each in genome.genes if each.family in families) / total_bases(genome)
            size = f"{total_bases(genome):,} bases in {size}, {percent(share)} of them shared"
        lines.append(f"  {genome.name}: {size}; {len(genome.records) - circles} linear and {circles} circular records")
    if rows:
        lines.append("\t".join(["symbol", *(genome.name for genome in instance.genomes), "difference"]))
        for symbol, counts in rows:
            lines.append("\t".join(map(str, [symbol, *counts, max(counts) - min(counts)])))
    click.echo(printable("\n".join(lines)))
    for note in instance.orders.notes if related else remarks_on_unrelated(instance.orders):
        log.warning("%s", note.text)
    sys.exit(0 if related else 1)
