"""The pairs of a run, and the sample sheet that lists them."""

import logging
import os
import unicodedata
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from mcsp.errors import InputError, suggest
from mcsp.formats.tables import read_table
from mcsp.pipeline.bundle import EXAMPLES
from mcsp.pipeline.config.columns import meant_column
from mcsp.pipeline.config.option_schema import PLURALS
from mcsp.pipeline.config.schema import checked, load_schema, standard_key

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


def require_nameable(path: str) -> str:
    """The path, or an InputError if the locale cannot encode it."""
    try:
        os.fsencode(path)
    except UnicodeEncodeError:
        raise InputError(f"{path!a}: no file can have this name in the present locale. Set LC_ALL=C.UTF-8.") from None
    return path


def resolve(folder: Path, given: str) -> str:
    """A path as another rule would name it: relative to the working directory if it is inside that."""
    path = folder / os.path.expanduser(require_nameable(given))  # noqa: PTH111 (Path's raises for an unknown user)
    if ("\\" in given or not given.isascii()) and not os.path.exists(path):  # noqa: PTH110 (Path's can raise)
        path = _as_stored(folder, given)
    tidy = Path(os.path.normpath(path))
    path = tidy if tidy.resolve() == path.resolve() else path
    inside = path.is_absolute() and not Path(given).is_absolute() and path.is_relative_to(Path.cwd())
    return str(path.relative_to(Path.cwd()) if inside else path)


def _as_stored(folder: Path, given: str) -> Path:
    """The path as this file system spells it. Windows writes backslashes, and macOS may decompose accents."""
    given = os.path.expanduser(given.replace("\\", "/"))  # noqa: PTH111
    spellings = (folder / unicodedata.normalize(form, given) for form in ("NFC", "NFD"))
    return next(filter(os.path.exists, spellings), folder / given)


def read_pairs(sheet: str | list[Mapping[str, Any]]) -> list[Pair]:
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
        settings = {PLURALS.get(key, key): value for key, value in row.items() if key != "group"}
        paths = [or_bundled_example(resolve(folder, path)) for path in files]
        pairs[name] = Pair(name, row.get("group", ""), settings, paths, where)
    return list(pairs.values())


def or_bundled_example(path: str) -> str:
    """The path, or the package's copy of an example: snakedeploy copies the example config without its files."""
    given = Path(path)
    is_example = given.parent == Path("resources/examples") and (EXAMPLES / given.name).exists()
    return str(EXAMPLES / given.name) if is_example and not given.parent.exists() else path


def _read_rows(path: Path) -> list[tuple[str, Mapping[str, Any]]]:
    known = load_schema("pairs")["properties"]

    def column(cell: str) -> str:
        return standard_key(cell.lstrip("# "))

    table = read_table(path, lambda cells: sum(column(cell) in known for cell in cells) >= 2)
    if not table or not any(column(cell) in known for cell in table[0][1]):
        raise InputError(f"{path}: no header was found. The first row must name the columns id, a and b.")
    (line, header), *body = table
    columns = [column(cell) for cell in header]
    unused = [name for name in known if name not in columns]
    for place, (given, name) in enumerate(zip(header, columns, strict=True)):
        if name and columns.count(name) > 1:
            raise InputError(f"{path}, line {line}: the column '{name}' is there twice. Keep one.")
        if name and name not in known:
            if "id" in unused or "a" in unused:
                raise InputError(f"{path}, line {line}: '{given}' is not a known column. {suggest(name, known)}")
            if meant := meant_column(name, [cells[place] for _, cells in body if place < len(cells)], unused):
                raise InputError(
                    f"{path}, line {line}: '{given}' is not a known column. Did you mean '{meant}'? "
                    "If it is a column of your own, give it a name that cannot be mistaken for that."
                )
    if unknown := [name for name in columns if name and name not in known]:
        log.warning("%s: these columns are not used: %s.", path, ", ".join(unknown))
    if not body:
        raise InputError(f"{path}: the sheet has a header but no pairs. Add a row for each.")
    rows: list[tuple[str, Mapping[str, Any]]] = []
    for line, cells in body:
        if any(cell and not name for cell, name in zip(cells, columns + [""] * len(cells), strict=False)):
            raise InputError(f"{path}, line {line}: a cell has no column. Quote cells that hold the separator.")
        row = {name: cell for name, cell in zip(columns, cells, strict=False) if name in known}
        rows.append((f"{path}, line {line}", row))
    return rows
