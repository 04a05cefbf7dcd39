"""One module per unit, named in `options.UNITS`. `unit.Unit` says what it provides.

Importing one is cheap, since every job asks it something. Its methods import what they need.
"""

import importlib
from collections.abc import Sequence
from dataclasses import replace

from mcsp.notes import first_few
from mcsp.options import Options
from mcsp.problem.genome import Genome
from mcsp.problem.orders import Orders
from mcsp.units.unit import Unit


def unit_of(name: str, genomes: Sequence[Genome] = ()) -> Unit:
    """The unit of this name. Under the default, genomes of genes are compared as genes."""
    if name == Options.unit and genomes and genomes[0].has_genes:
        name = "genes"
    unit: Unit = importlib.import_module(f"{__name__}.{name}").UNIT
    return unit


def find_orders(genomes: Sequence[Genome], options: Options, with_pairs: bool = False) -> Orders:
    """The genomes as orders of the chosen unit. Raises InputError if they cannot be compared."""
    from mcsp.problem.instance import with_names_and_topology

    unit, (first, *later) = unit_of(options.unit, genomes), with_names_and_topology(genomes, options)
    orders = unit.find_orders([first, *later], options)
    has_pairs = with_pairs and unit.has_orders and len(later) > 1
    return replace(
        orders,
        notes=first_few([*(note for genome in genomes for note in genome.notes), *orders.notes]),
        pairs=tuple(unit.find_orders([first, other], options) for other in later if has_pairs),
    )
