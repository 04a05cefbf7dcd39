"""The declaration of a file format, and of what its reader is asked for."""

from collections.abc import Callable
from typing import NamedTuple, Protocol

from mcsp.formats.decoding import Source
from mcsp.problem.genome import Genome


class Wanted(Protocol):
    """What a unit takes from a file. Readers know nothing else of it."""

    name: str
    reads_genes: bool
    reads_proteins: bool
    needs_letters: bool


class Format(NamedTuple):
    """A file format. One that has both letters and genes gives whichever the unit asks for."""

    title: str  # for messages
    read: Callable[[Source, Wanted], list[Genome]]  # from a file's text and the unit to its entries
    landmark: str = ""  # a regular expression for a line by which the format is known
    has_letters: bool = False
    has_genes: bool = False
    is_gene_order: bool = False  # Its entries are whole genomes. In other formats, they are records.
