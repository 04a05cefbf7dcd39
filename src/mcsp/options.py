"""Every option, declared once. Flags, checks, schemas, job parameters and cache keys follow from here."""

import math
import numbers
import os
from collections.abc import Mapping
from dataclasses import dataclass, field, fields
from enum import IntEnum
from functools import partial
from typing import Any, NamedTuple

from mcsp.errors import InputError, suggest

SOLVERS = ("highs", "gurobi", "cplex")
FORMULATIONS = ("cb", "cs", "reduced")
METHODS = ("auto", "search", "greedy", *FORMULATIONS)
# Each unit is a module of units/. Its entry has the options that it implies.
UNITS: dict[str, dict[str, Any]] = {
    "letters": {},
    "segments": {"unrelated": "match", "drop_private": True},
    "genes": {},
    "proteins": {"unrelated": "match"},
}
TRUTHS = dict.fromkeys(("true", "yes", "y", "on", "1"), True) | dict.fromkeys(("false", "no", "n", "off", "0"), False)
_SECRET_WORDS = ("secret", "password", "accessid", "token", "apikey", "authkey")


class Stage(IntEnum):
    """The steps from files to a result. An option belongs to the first that it affects."""

    READ = 0  # files to genomes
    HOMOLOGY = 1  # genomes to orders of segments, or of protein families
    COMPARE = 2  # orders to an instance
    MODEL = 3  # an instance to an integer program
    SOLVE = 4
    GROUP = 5  # a collection's pairs to its groups; which pairs are solved, but not how


class Declaration(NamedTuple):
    """An option's type, range and help. `kind` is bool, int, float, str (a choice or a file) or dict."""

    default: Any
    kind: type
    stage: Stage
    heading: str  # its section in --help
    help: str
    choices: tuple[str, ...] = ()
    least: float = 0
    most: float = math.inf
    units: tuple[str, ...] = tuple(UNITS)  # the units that it applies to
    changes_answer: bool = True  # False if a stored result holds whatever the value


def _option(heading: str, default: Any, stage: Stage, help: str, kind: type | None = None, **details: Any) -> Any:
    metadata = {"declaration": Declaration(default, kind or type(default), stage, heading, help, **details)}
    if isinstance(default, dict):  # It may hold a password.
        return field(default_factory=dict, repr=False, metadata=metadata)
    return field(default=default, metadata=metadata)


LIMITS = "Limits"
HEADINGS = "What to compare", "How to solve", "Groups", LIMITS
_what, _how, _groups, _limit = (partial(_option, heading) for heading in HEADINGS)


@dataclass(frozen=True)
class Options:
    """Checked settings. Raises InputError for a value that its declaration does not allow.

    What a unit implies is filled in.
    """

    unit: str = _what(
        "letters",
        Stage.READ,
        "What is matched. Use segments, stretches of similar DNA, for real genomes. genes match by name, proteins by "
        "sequence, and letters only exactly.",
        choices=tuple(UNITS),
    )
    strand: str = _what(
        "auto",
        Stage.HOMOLOGY,
        "Whether a block may be reversed. auto is forward for letters, and both for the other units.",
        choices=("auto", "forward", "both"),
    )
    topology: str = _what(
        "auto",
        Stage.HOMOLOGY,
        "Whether the sequences are linear or circular. auto is what the file says, and otherwise linear.",
        choices=("auto", "linear", "circular"),
    )
    unrelated: str = _what(
        "refuse",
        Stage.MODEL,
        "What to do if the genomes' genes or letters differ: refuse them, or match what they share. With segments and "
        "proteins, they are always matched.",
        choices=("refuse", "match"),
    )
    drop_private: bool = _what(False, Stage.COMPARE, "Ignore what some genome lacks, so that it splits no block.")
    families: str | None = _what(
        None,
        Stage.READ,
        "Take gene families from this table: from a pangenome program, OrthoFinder, or two columns of your own.",
        str,
    )
    min_segment: int = _what(
        200,
        Stage.HOMOLOGY,
        "The shortest segment, in bases. Shorter matches and shorter indels are not seen.",
        least=30,
        most=1e6,
        units=("segments",),
    )
    min_move: int | None = _what(
        None,
        Stage.SOLVE,
        "A displaced block of so many bases always counts as a move. A shorter one that looks like mobile DNA counts "
        "as a deletion and an insertion. By default, up to 50,000, depending on the genomes' lengths.",
        int,
        most=1e9,
        units=tuple(name for name in UNITS if name != "letters"),
    )
    whole_chromosomes: bool = _what(
        False,
        Stage.SOLVE,
        "The sequences are whole chromosomes, not contigs. Count end-to-end fusions, and DNA lost or gained at ends.",
        units=tuple(name for name in UNITS if name != "letters"),
    )
    method: str = _how(
        "auto",
        Stage.MODEL,
        "auto looks for the fewest blocks and proves it if it can; search gives a bound but tries no proof; greedy "
        "quickly takes the longest matches first; cb, cs and reduced hand an integer program to the solver.",
        choices=METHODS,
    )
    time_limit: float = _how(
        10.0, Stage.SOLVE, "Seconds for each pair. A run ends sooner once it has a proof.", most=1e9
    )
    exact_distance: bool = _how(
        False,
        Stage.SOLVE,
        "Work harder on the DCJ-indel distance and its proof. This cuts the partition to a third of the time limit.",
    )
    threads: int = _how(
        1, Stage.SOLVE, "Threads that work on one comparison.", least=1, most=1024, changes_answer=False
    )
    restarts: int | None = _how(
        None,
        Stage.SOLVE,
        "Start the search so many times, however long that takes. A seed then always gives the same blocks.",
        int,
        least=1,
        most=1e9,
    )
    seed: int = _how(0, Stage.SOLVE, "The random seed, for the search and the solver.")
    solver: str = _how(
        "highs", Stage.SOLVE, "The solver for integer programs. highs needs no licence.", choices=SOLVERS
    )
    solver_options: Mapping[str, Any] = _how(
        {}, Stage.SOLVE, "The solver's own parameters, such as its threads (by default 1)."
    )
    lp_time_limit: float = _how(0.0, Stage.SOLVE, "Seconds for a model's LP relaxation; 0 for none.", most=1e9)
    max_input_mb: float = _limit(
        1000.0, Stage.READ, "Refuse a file of more megabytes than this, once unpacked.", most=1e6
    )
    max_bases: int = _limit(
        500_000_000,
        Stage.HOMOLOGY,
        "With segments, refuse a genome of more bases than this.",
        least=1,
        most=1e9,
        units=("segments",),
    )
    max_symbols: int = _limit(
        40_000_000,
        Stage.COMPARE,
        "Refuse a comparison of more letters, segments or genes than this.",
        least=1,
        most=4e8,
    )
    max_edges: int = _limit(
        80_000_000,
        Stage.SOLVE,
        "The most candidate blocks that the search holds, at about 100 bytes each.",
        least=1,
        most=2e9,
    )
    max_nonzeros: int = _limit(
        50_000_000, Stage.MODEL, "Refuse an integer program with more nonzeros than this.", least=1, most=2e9
    )
    min_containment: float = _groups(
        0.5, Stage.GROUP, "Link two genomes of a collection if the shorter has this share in the other.", most=1
    )
    max_events: int = _groups(
        4, Stage.GROUP, "Make a collection's groups from the links with at most this DCJ-indel distance.", most=1e9
    )
    screen: bool = _groups(
        False, Stage.GROUP, "Skip the pairs of a collection that a quick test finds to share too little."
    )

    def __post_init__(self) -> None:
        for name, declaration in DECLARATIONS.items():
            value = getattr(self, name)
            if value is not declaration.default:
                object.__setattr__(self, name, _checked(name, value, declaration))
        for name, value in UNITS[self.unit].items():
            object.__setattr__(self, name, value)

    @classmethod
    def of(cls, values: Mapping[str, Any]) -> "Options":
        """Options from keywords. None stands for the default, and a misspelt name is refused."""
        for name in values:
            if name not in DECLARATIONS:
                raise InputError(f"There is no option '{name}'. {suggest(name, DECLARATIONS)}")
        return cls(**{name: value for name, value in values.items() if value is not None})

    def up_to(self, stage: Stage) -> dict[str, Any]:
        """The values that this stage depends on. Defaults are left out, so a new option makes nothing stale."""
        return {
            name: getattr(self, name)
            for name, each in DECLARATIONS.items()
            if each.stage <= stage and each.changes_answer and self.unit in each.units
            if getattr(self, name) != each.default
        }


DECLARATIONS: dict[str, Declaration] = {each.name: each.metadata["declaration"] for each in fields(Options)}


def _checked(name: str, value: Any, declaration: Declaration) -> Any:
    if declaration.choices:
        if value not in declaration.choices:
            raise InputError(f"'{value}' is not a value of {name}. {suggest(str(value), declaration.choices)}")
        return value
    if declaration.kind is str:
        return checked_path(name, value)
    if declaration.kind is bool:
        if (truth := TRUTHS.get(str(value).strip().lower())) is None:
            raise InputError(f"{name} must be true or false, not {value!r}.")
        return truth
    if declaration.kind in (int, float):
        _require_in_range(name, value, declaration)
    try:
        return declaration.kind(value)
    except (TypeError, ValueError):
        raise InputError(f"{name} must be a mapping from names to values, not a {type(value).__name__}.") from None


def checked_path(name: str, value: Any) -> str:
    """The value as text. Raises InputError if it is no path."""
    if not isinstance(value, str | bytes | os.PathLike):
        raise InputError(f"{name} must be the path of a file, not {value!r:.100}.")
    return os.fsdecode(value)


def _require_in_range(name: str, value: Any, declaration: Declaration) -> None:
    kind, noun = (numbers.Integral, "whole number") if declaration.kind is int else (numbers.Real, "number")
    if not (isinstance(value, kind) and declaration.least <= value <= declaration.most):  # type: ignore[operator]
        upward = f"to {declaration.most:,.0f}" if declaration.most < math.inf else "up"
        raise InputError(f"{name} must be a {noun} from {declaration.least:,} {upward}, not {value!r}.")


def needs_solver(method: str) -> bool:
    """Whether the method may call a solver, and so has a run for each."""
    return method == "auto" or method in FORMULATIONS


def is_secret(parameter: str) -> bool:
    """Whether a solver's parameter holds a credential, as some of Gurobi's do. Its value is never written."""
    return any(word in parameter.lower().replace("_", "") for word in _SECRET_WORDS)
