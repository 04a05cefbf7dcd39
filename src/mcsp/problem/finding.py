"""What a method claims, before it is verified."""

from dataclasses import dataclass

from mcsp.notes import Note
from mcsp.problem.strings import Pieces


@dataclass(kw_only=True, repr=False)
class Figures:
    bound: float | None = None  # unrounded, and safe to round up
    time_first: float | None = None
    time_best: float | None = None
    variables: int | None = None
    constraints: int | None = None
    lp_bound: float | None = None
    notes: tuple[Note, ...] = ()


@dataclass
class Finding(Figures):
    pieces: Pieces | None = None
    size: int | None = None
