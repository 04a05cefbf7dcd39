"""Minimum Common String Partition: cut sequences into the fewest blocks that rearrange into each other."""

from mcsp.api import read, solve
from mcsp.errors import McspError
from mcsp.problem.genome import Gene, Genome, Record
from mcsp.problem.partition import Block, Place
from mcsp.result import Result
from mcsp.version import __version__

__all__ = [
    "Block",
    "Gene",
    "Genome",
    "McspError",
    "Place",
    "Record",
    "Result",
    "__version__",
    "read",
    "solve",
]
