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
from mcsp.results.measures import MATRICES
from mcsp.runtime.files import is_among, replacing, require_writable, sha256_of, write_text

LEDGER = ".mcsp-files"  # the checksum of each file that we wrote
_HEAD = 1 << 16  # bytes

log = logging.getLogger(__name__)


class Kind(NamedTuple):
    """The files that one kind of folder may hold, and how to know them where there is no ledger."""

    command: str  # that writes it
    openings: Mapping[str, str]  # per name, a pattern for how our file starts
    witnesses: tuple[str, ...]  # files that no other program writes; the rest count as ours only beside one of these


RESULT_FOLDER = Kind(
    "solve",
    openings={
        "result.json": r'(?s)\s*\{.*"(cpu_seconds|places)":',
        "blocks.tsv": r"block\tlength\tgenome_a\trecord_a\t",
        "genes.tsv": r"block\tfamily\tgenome_a\trecord_a\t",
        "segments.tsv": r"genome\trecord\tstart\tend\tstrand\tfamily\tblock\n",
        "blocks.paf": r"\Z|.*\t255\t(tp:A:P|cg:Z:\d+=\n)",
        "blocks.grimm": r"(>.*\n)+([-\d ]+[$@]\n|[-\d ]*\Z)",
        "blocks.unimog": r"(>.*\n)+([-\d ]+[|)]\n|[-\d ]*\Z)",
        "backbone.unimog": r"(>.*\n)+[-\d ]+[|)]\n",
        "events.tsv": r"event\tgenome\tkind\trecord_a\t",
        "breakpoints.tsv": r"event\tgenome\trecord\tstart\tend\n",
        "events.vcf": r"##fileformat=.*\n##source=mcsp\n",
        "indels.fasta": r"\Z|>event\d+_[ab]",
        "orders.unimog": r"// The orders from which mcsp |>.*\n[-\w. ]+([|)]\n|\Z)",
        "blocks.svg": r'<svg xmlns="http://www.w3.org/2000/svg" .*role="img".*\n<title>',
        "report.html": r"(?s)<!doctype html>.*<title>mcsp",
    },
    witnesses=("result.json", "blocks.tsv"),
)
COLLECTION_FOLDER = Kind(
    "matrix",
    openings={
        "pairs.tsv": r"a\tb\tstatus\tsize\tlower_bound\tshared\t",
        "groups.tsv": r"genome\tfile\tlength\tcommunity\tgroup\thub\n",
        "notes.tsv": r"code\tpairs\ta\tb\ttext\n",
        **{f"{measure}.phy": r"\d+\n\S+ +0 |\Z" for measure in MATRICES},
        "tree.nwk": r"\(.*?:\d+\.\d{6},",
        "report.html": r"(?s)<!doctype html>.*<title>mcsp",
    },
    witnesses=("pairs.tsv", "report.html"),
)
HISTORY_FOLDER = Kind(
    "history",
    openings={
        "history.json": r'(?s)\s*\{.*"structures":',
        "structures.tsv": r"genome\tstructure\tfits\n",
        "changes.tsv": r"change\tnode\tgenomes\tkind\t",
        "tree.nwk": r"(?!)",  # Without the ledger, it cannot be told from the user's own.
        "ancestors.unimog": r">.*\n[-\d ]+[|)]\n",
        "common_blocks.tsv": r"block\tgenome\trecord\tstart\tend\tstrand\n",
        "presence.Rtab": r"Gene\t",
        "history.svg": RESULT_FOLDER.openings["blocks.svg"],
        "report.html": RESULT_FOLDER.openings["report.html"],
    },
    witnesses=("history.json", "changes.tsv"),
)


def _our_files(folder: Path, kind: Kind) -> dict[str, str | None]:
    """The files of this kind that mcsp wrote in the folder, each with its checksum if the ledger has it."""
    ledger, present = _read_ledger(folder), [name for name in kind.openings if os.path.lexists(folder / name)]
    if any(name in ledger for name in kind.witnesses):
        return {name: ledger[name] for name in present if name in ledger}
    ours = [name for name in present if re.match(kind.openings[name], _head(folder / name))]
    return dict.fromkeys(ours if set(ours) & set(kind.witnesses) else ())


def replaceable(folder: Path, kind: Kind, inputs: Sequence[Path] = ()) -> list[str]:
    """The names of our earlier files of this kind.

    Raises SettingError if the folder cannot be written, or if it would then hold parts of two results.
    """
    require_writable(folder)
    for other in (RESULT_FOLDER, HISTORY_FOLDER, COLLECTION_FOLDER):  # The last shares two names with a history.
        if other is not kind and (foreign := [name for name in _our_files(folder, other) if name not in kind.openings]):
            raise SettingError(
                f"{folder} holds a result of mcsp {other.command} ({foreign[0]}). It is kept, and nothing was written. "
                f"Choose another folder for mcsp {kind.command}."
            )
    ours = _our_files(folder, kind)
    for name, checksum in ours.items():
        path = folder / name
        is_edited = path.is_symlink() or not path.is_file() or (checksum is not None and sha256_of(path) != checksum)
        if is_edited or is_among(path, inputs):
            raise SettingError(
                f"{path} belongs to an earlier result, but {'was edited since' if is_edited else 'is an input'}. "
                "It is kept, and nothing was written. Move it away, or choose another folder."
            )
    return list(ours)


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
        # The last file is removed first and put in place last, so that the files beside it always belong to it.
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
