"""The files of a collection, which may be too many for a command line: those of a folder, or of a list."""

import os
import re
from collections.abc import Sequence
from pathlib import Path

from mcsp.errors import InputError
from mcsp.formats.decoding import COMPRESSED_ENDING, decode, read_bytes
from mcsp.formats.sniffing import is_comment

_ENDINGS = "fa|fna|fas|fasta|fsa|gb|gbk|gbff|genbank|embl|gff|gff3|gfa|unimog|grimm"
_GENOME_FILE = re.compile(rf"(?i)[^.].*\.({_ENDINGS})({COMPRESSED_ENDING})?")
_START, _MOST_MB = 4096, 100  # bytes that tell a list from a genome


def collection_files(given: Sequence[str]) -> list[str]:
    """The paths, with each folder and list replaced by its files. Raises InputError if one is empty or wrong."""
    files = []
    for path in given:
        if os.path.isdir(path):  # noqa: PTH112 (Path's raises for a name that is too long)
            files += _in_folder(Path(path))
        else:
            files += _in_list(Path(path)) if _is_list(path) else [path]
    return files


def _in_folder(folder: Path) -> list[str]:
    """The genome files in a folder, or else in its subfolders, as NCBI's downloads have them."""
    for pattern in ("*", "[!.]*/*"):
        if files := sorted(str(each) for each in folder.glob(pattern) if _GENOME_FILE.fullmatch(each.name)):
            return files
    raise InputError(
        f"{folder}: no file in this folder ends in .{_ENDINGS.replace('|', ', .')}. List the files, one a line."
    )


def _names(text: str) -> list[tuple[int, str]]:
    lines = enumerate(text.split("\n"), 1)
    return [(number, line.strip().strip('"')) for number, line in lines if line.strip() and not is_comment(line)]


def _located(name: str, folder: Path) -> str | None:
    """The path of a listed file: beside the list, or else in the working directory, as pling reads it."""
    own = os.path.expanduser(name)  # noqa: PTH111 (Path's raises for an unknown user)
    return next(filter(os.path.isfile, (str(folder / own), own, str(folder / own.replace("\\", "/")))), None)


def _is_list(path: str) -> bool:
    """Whether a file starts with the names of files. A pipe is never a list, since it can be read only once."""
    if _GENOME_FILE.fullmatch(Path(path).name) or not os.path.isfile(path):  # noqa: PTH113
        return False
    try:
        with Path(path).open("rb") as file:
            names = [name for _, name in _names(decode(path, file.read(_START)).text)][:5]
    except (InputError, OSError):  # The reader will say so.
        return False
    if any(name.startswith((">", "@", "LOCUS ", "ID ", "FILE:")) or "\t" in name for name in names):
        return False
    return any(_GENOME_FILE.fullmatch(Path(name).name) or _located(name, Path(path).parent) for name in names)


def _in_list(path: Path) -> list[str]:
    source = decode(str(path), read_bytes(path, _MOST_MB), names_matter=True)
    files: list[str] = []
    for number, name in _names(source.text):
        if file := _located(name, path.parent):
            files.append(file)
        elif files or _GENOME_FILE.fullmatch(Path(name).name):  # Above the first, a line may be a title.
            raise source.error(f"there is no file {name}. Give its path from this list's folder.", number)
    return files
