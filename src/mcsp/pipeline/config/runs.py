"""The runs that each pair gets: those of `methods` and `solvers`, and the named ones, each under every seed."""

import difflib
import re
import shlex
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from mcsp.errors import InputError
from mcsp.options import METHODS, is_secret, needs_solver
from mcsp.pipeline.config.pairs import resolve
from mcsp.pipeline.config.schema import checked

_NAME = re.compile(r"[A-Za-z0-9][A-Za-z0-9_-]{0,39}")
# These name other logs of a pair, or other columns of the tables.
_RESERVED = (*METHODS, "parse", "homologues", "relatedness", "published", "best_known")
_PLACEHOLDERS = ("instance", "time_limit", "seed")
_OF_A_SHELL = ("|", "||", "&", "&&", ";", "<", ">", ">>", "2>", "2>&1")


@dataclass(frozen=True)
class Run:
    name: str
    method: str  # For a command it is search, whose job also needs neither a model nor a solver.
    solver: str
    settings: dict[str, Any] = field(default_factory=dict)  # They override the config's and the row's.
    command: list[str] = field(default_factory=list)
    files: list[str] = field(default_factory=list)


def named_runs(config: Mapping[str, Any]) -> dict[str, Run]:
    """The config's `runs`, by name. Raises InputError for the first mistake."""
    names = [str(name) for name in config["runs"]]
    taken = {*_RESERVED, *(name.lower() + end for name in [*names, *METHODS] for end in ("_lp", "_cpu"))}
    runs = {}
    for name, given in zip(names, config["runs"].values(), strict=True):
        where = f"config, run '{name}'"
        if not _NAME.fullmatch(name):
            raise InputError(
                f"{where}: a run's name is also its folder's, so use only letters, digits, _ and -, and at most 40."
            )
        if name.lower() in taken:
            raise InputError(f"{where}: a method, another run or an output has this name already. Choose another.")
        taken.add(name.lower())
        runs[name] = _run(name, checked(given, "run", where), config["solvers"][0], where)
    return runs


def _run(name: str, settings: dict[str, Any], first_solver: str, where: str) -> Run:
    if ("method" in settings) == ("command" in settings):
        raise InputError(f"{where}: give either a method or a command.")
    what, method = settings.get("method", "a command"), settings.pop("method", "search")
    unused = ["restarts"] if "command" in settings else ["files"]
    for key in unused + ["solver", "solver_options"] * (not needs_solver(method)):
        if key in settings:
            raise InputError(f"{where}: {what} has no use for {key}. Remove it.")
    for parameter in filter(is_secret, map(str, settings.get("solver_options", ()))):
        raise InputError(f"{where}: {parameter} is a credential. Move it to the config's own solver_options.")
    command = _arguments(settings.pop("command"), where) if "command" in settings else []
    files = [resolve(Path(), path) for path in settings.pop("files", ())]
    return Run(name, method, settings.pop("solver", first_solver), settings, command, files)


def _arguments(command: str | list[Any], where: str) -> list[str]:
    try:
        arguments = shlex.split(command) if isinstance(command, str) else list(map(str, command))
    except ValueError:
        raise InputError(f"{where}: a quote in the command is not closed. Close it.") from None
    if not arguments or "\0" in "".join(arguments):
        raise InputError(f"{where}: the command is empty, or holds a zero byte. Give a program and its arguments.")
    for argument in arguments:
        if isinstance(command, str) and argument in _OF_A_SHELL:
            raise InputError(f"{where}: the command runs without a shell, so {argument} does nothing. Use a script.")
        for word in set(re.findall(r"\{([\w-]+)\}", argument)) - set(_PLACEHOLDERS):
            for meant in difflib.get_close_matches(word.lower(), _PLACEHOLDERS, 1, 0.8):
                raise InputError(f"{where}: {{{word}}} is not a known placeholder. Did you mean {{{meant}}}?")
    return arguments
