"""The files of a collection, which may be too many for a command line: those of a folder, or of a list."""

import logging
import os
import re
from collections.abc import Sequence
from pathlib import Path

from mcsp.errors import InputError
from mcsp.formats.decoding import COMPRESSED_ENDING, decode, read_bytes
from mcsp.formats.sniffing import is_comment
from mcsp.notes import some_of

_ENDINGS = "fa|fna|fas|fasta|fsa|seq|gb|gbk|gbf|gbff|genbank|ape|embl|gff|gff3|gfa|fastg|unimog|grimm"
_GENOME_FILE = re.compile(rf"(?i)[^.].*\.({_ENDINGS})({COMPRESSED_ENDING})?")
_TREES = (".nwk", ".newick", ".tre", ".tree", ".treefile", ".contree")  # One often lies among the genomes.
_START, _MOST_MB = 4096, 100  # bytes that tell a list from a genome
_MOST_NAMED = 20

log = logging.getLogger(__name__)


def collection_files(given: Sequence[str]) -> list[str]:
    """The paths, with each folder and list replaced by its files. Raises InputError if one is empty or wrong."""
    files = []
    for path in given:
        if os.path.isdir(path):  # noqa: PTH112 (Path's raises for a name that is too long)
            files += _in_folder(Path(path))
        else:
            files += _in_list(Path(path)) if _is_list(path) else [path]
    return files


def fewest_genomes(files: Sequence[str]) -> int:
    """How many genomes the files hold at least, by their names. A GFF3 file may have its FASTA file among them."""
    annotations = sum(".gff" in path.lower() for path in files)
    return max(annotations, len(files) - annotations)


def _in_folder(folder: Path) -> list[str]:
    """The genome files in a folder, or else in its subfolders, as NCBI's downloads have them."""
    for pattern in ("*", "[!.]*/*"):
        if files := sorted(str(each) for each in folder.glob(pattern) if _GENOME_FILE.fullmatch(each.name)):
            _name_the_rest(folder, pattern, set(files))
            return files
    raise InputError(
        f"{folder}: no file in this folder ends in .{_ENDINGS.replace('|', ', .')}. "
        "List the files in a text file, one on each line."
    )


def _name_the_rest(folder: Path, pattern: str, taken: set[str]) -> None:
    """Warn of the files beside the taken ones, and of the genome files in subfolders, that are passed over."""
    beside = (each for glob in {"*", pattern} for each in folder.glob(glob) if not each.is_dir())
    below = (each for each in folder.glob("[!.]*/*") if _GENOME_FILE.fullmatch(each.name))
    rest = {each for each in (*beside, *below) if str(each) not in taken and not each.name.startswith(".")}
    if names := sorted(str(each.relative_to(folder)) for each in rest if each.suffix.lower() not in _TREES):
        remedy = "If one is a genome, give its path as well as the folder."
        log.warning(
            "%s: skipped because of the file's extension or subfolder: %s. %s",
            folder,
            some_of(names, _MOST_NAMED),
            remedy,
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
