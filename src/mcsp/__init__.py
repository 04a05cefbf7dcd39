"""Minimum Common String Partition: cut sequences into the fewest blocks that rearrange into each other."""

import importlib
from typing import TYPE_CHECKING, Any

from mcsp.errors import McspError
from mcsp.version import __version__

if TYPE_CHECKING:
    from mcsp.api import Block, Event, Gene, Genome, Place, Record, Result, history, read, solve

__all__ = [
    "Block",
    "Event",
    "Gene",
    "Genome",
    "McspError",
    "Place",
    "Record",
    "Result",
    "__version__",
    "history",
    "read",
    "solve",
]


def __getattr__(name: str) -> Any:
    """Load the public names at their first use, since many jobs of the workflow do without NumPy."""
    if name not in __all__:
        raise AttributeError(f"module 'mcsp' has no attribute '{name}'")
    return getattr(importlib.import_module("mcsp.api"), name)


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
