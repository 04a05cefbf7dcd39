"""Writes files into a folder that may also hold the user's own."""

import contextlib
import json
import logging
import os
import re
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import NamedTuple

from mcsp.errors import SettingError
from mcsp.runtime.files import is_among, replacing, sha256_of, write_text

LEDGER = ".mcsp-files"  # the checksum of each file that we wrote
_HEAD = 1 << 16  # bytes

log = logging.getLogger(__name__)


class Kind(NamedTuple):
    """The files that one kind of folder may hold, and how to know them where there is no ledger."""

    openings: Mapping[str, str]  # per name, a pattern for how our file starts
    witnesses: tuple[str, ...]  # those whose opening no other program writes; one must be there for the rest to count


def replaceable(folder: Path, kind: Kind, inputs: Sequence[Path] = ()) -> list[str]:
    """The names of our earlier files of this kind.

    Raises SettingError if one must stay, since the folder would then hold parts of two results.
    """
    ledger = _read_ledger(folder)
    ours = [name for name in kind.openings if os.path.lexists(folder / name)]
    if any(name in ledger for name in kind.witnesses):
        ours = [name for name in ours if name in ledger]
    else:
        ours = [name for name in ours if re.match(kind.openings[name], _head(folder / name))]
        ours, ledger = ours if set(ours) & set(kind.witnesses) else [], {}
    for path in (folder / name for name in ours):
        is_edited = path.is_symlink() or not path.is_file() or (ledger and sha256_of(path) != ledger[path.name])
        if is_edited or is_among(path, inputs):
            raise SettingError(
                f"{path} belongs to an earlier result, but {'was edited since' if is_edited else 'is an input'}. "
                "It is kept, and nothing was written. Move it away, or choose another folder."
            )
    return ours


def write_folder(
    folder: Path, texts: Mapping[str, str | Iterable[str]], kind: Kind, inputs: Sequence[Path] = ()
) -> None:
    """Put the texts, which may come in parts, in place of the files that are `replaceable`.

    A name that is taken by a file of the user's own is skipped with a warning.
    """
    ledger, ours = _read_ledger(folder), replaceable(folder, kind, inputs)
    new = [name for name in texts if name in ours or not os.path.lexists(folder / name)]
    for path in (folder / name for name in texts if name not in new):
        log.warning("%s was not written by mcsp, so it is kept and that output is skipped.", path)
    with contextlib.ExitStack() as moves:
        partials = {name: moves.enter_context(replacing(folder / name)) for name in reversed(new)}
        for name in new:
            write_text(partials[name], texts[name])
        checksums = {name: sha256_of(partials[name]) for name in new}
        # The last file goes first and comes last, so that the files beside it always belong to it.
        for name in sorted(ours, key=lambda name: name not in new[-1:]):
            (folder / name).unlink()
        others = {name: checksum for name, checksum in ledger.items() if name not in kind.openings}
        write_text(folder / LEDGER, json.dumps(others | checksums, indent=0) + "\n")


def _read_ledger(folder: Path) -> dict[str, str]:
    with contextlib.suppress(OSError, ValueError, TypeError):
        return dict(json.loads((folder / LEDGER).read_bytes()))
    return {}


def _head(path: Path) -> str:
    if not path.is_file():
        return "?"
    with path.open("rb") as file:
        return file.read(_HEAD).decode(errors="replace")
