"""What a format's module says about it."""

from collections.abc import Callable
from typing import NamedTuple

from mcsp.formats.decoding import Source
from mcsp.problem.genome import Genome
from mcsp.units.unit import Unit


class Format(NamedTuple):
    """A file format. One that has both letters and genes gives whichever the unit asks for."""

    title: str  # for messages
    read: Callable[[Source, Unit], list[Genome]]  # from a file's text and the unit to its entries
    landmark: str = ""  # a regular expression for a line by which the format is known
    has_letters: bool = False
    has_genes: bool = False
    is_gene_order: bool = False  # Its entries are whole genomes. Those of any other format are single records.
