"""The pairs of a run, and the sample sheet that lists them."""

import difflib
import logging
import os
import re
import unicodedata
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from mcsp.errors import InputError, suggest
from mcsp.formats.tables import read_table
from mcsp.pipeline.schema import checked, load_schema, standard_key

log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Pair:
    id: str
    group: str
    settings: dict[str, Any]  # what the row sets, in the config's keys
    files: list[str] = field(default_factory=list)
    where: str = ""  # the sheet and line, for messages
    download: str = ""  # the published set that holds `files`
    generate: tuple[int, int, int] | None = None  # length, alphabet and seed


def declarable(paths: list[str]) -> list[str]:
    """Snakemake would read braces in a path as wildcards, so such files are watched by `stamps`."""
    return [path for path in paths if "{" not in path]


def stamps(paths: list[str]) -> list[tuple[int, int]]:
    undeclared = [Path(path).stat() for path in paths if "{" in path and Path(path).exists()]
    return [(status.st_size, status.st_mtime_ns) for status in undeclared]


def require_nameable(path: str) -> str:
    try:
        os.fsencode(path)
    except UnicodeEncodeError:
        raise InputError(f"{path!a}: no file can have this name in the present locale. Set LC_ALL=C.UTF-8.") from None
    return path


def resolve(folder: Path, given: str) -> str:
    """A path as another rule would name it: relative to the working directory if it is inside that."""
    path = folder / os.path.expanduser(require_nameable(given))  # noqa: PTH111 (Path's raises for an unknown user)
    if ("\\" in given or not given.isascii()) and not os.path.exists(path):  # noqa: PTH110 (Path's can raise)
        path = _respell(folder, given)
    tidy = Path(os.path.normpath(path))
    path = tidy if tidy.resolve() == path.resolve() else path
    inside = path.is_absolute() and not Path(given).is_absolute() and path.is_relative_to(Path.cwd())
    return str(path.relative_to(Path.cwd()) if inside else path)


def _respell(folder: Path, given: str) -> Path:
    """Windows writes backslashes, and macOS may store an accent apart from its letter."""
    given = os.path.expanduser(given.replace("\\", "/"))  # noqa: PTH111
    spellings = (folder / unicodedata.normalize(form, given) for form in ("NFC", "NFD"))
    return next(filter(os.path.exists, spellings), folder / given)


def read_pairs(sheet: str | list[Mapping[str, Any]]) -> list[Pair]:
    """The rows of a sheet, or of a list in the config."""
    if isinstance(sheet, str):
        folder, rows = Path(sheet).parent, _read_rows(Path(require_nameable(sheet)))
    else:
        folder, rows = Path(), [(f"config, pair {number}", row) for number, row in enumerate(sheet, 1)]
    pairs: dict[str, Pair] = {}
    for where, given in rows:
        row = checked(given, "pairs", where)
        name = row.pop("id")
        if name in pairs:
            raise InputError(f"{where}: the id '{name}' is also used in {pairs[name].where}. Give each pair its own.")
        files = [row.pop("a"), *([row.pop("b")] if "b" in row else []), *row.pop("others", [])]
        if "families" in row:
            row["families"] = resolve(folder, row["families"])
        settings = {key + "s" * (key in ("method", "solver")): value for key, value in row.items() if key != "group"}
        pairs[name] = Pair(name, row.get("group", ""), settings, [resolve(folder, path) for path in files], where)
    return list(pairs.values())


def _read_rows(path: Path) -> list[tuple[str, Mapping[str, Any]]]:
    known = load_schema("pairs")["properties"]

    def column(cell: str) -> str:
        return standard_key(cell.lstrip("# "))

    table = read_table(path, lambda cells: sum(column(cell) in known for cell in cells) >= 2)
    if not table or not any(column(cell) in known for cell in table[0][1]):
        raise InputError(f"{path}: no header was found. The first row must name the columns id, a and b.")
    (line, header), *body = table
    columns = [column(cell) for cell in header]
    for given, name in zip(header, columns, strict=True):
        if name and columns.count(name) > 1:
            raise InputError(f"{path}, line {line}: the column '{name}' is there twice. Keep one.")
        # Columns of the user's own are welcome, but not those that look like a slip.
        lacks_required = not {"id", "a"} <= set(columns)
        if (
            name
            and name not in known
            and (lacks_required or _looks_like(name, [each for each in known if each not in columns]))
        ):
            raise InputError(f"{path}, line {line}: '{given}' is not a known column. {suggest(name, known)}")
    if unknown := [name for name in columns if name and name not in known]:
        log.warning("%s: these columns are not used: %s.", path, ", ".join(unknown))
    if not body:
        raise InputError(f"{path}: the sheet has a header but no pairs. Add a row for each.")
    rows: list[tuple[str, Mapping[str, Any]]] = []
    for line, cells in body:
        if any(cell and not name for cell, name in zip(cells, columns + [""] * len(cells), strict=False)):
            raise InputError(f"{path}, line {line}: a cell has no column. Quote cells that hold the separator.")
        rows.append(
            (
                f"{path}, line {line}",
                {name: cell for name, cell in zip(columns, cells, strict=False) if name in known},
            )
        )
    return rows


def _looks_like(name: str, choices: list[str]) -> bool:
    is_part = len(name) > 3 and any(name in choice for choice in choices)
    is_second_file = "b" in choices and re.search("(^|_)b$|2$", name)
    return bool(difflib.get_close_matches(name, choices, cutoff=0.78) or is_part or is_second_file)
