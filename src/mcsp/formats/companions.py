"""Which FASTA file holds the sequence of a GFF3 file that has none."""

import re
from collections import defaultdict
from collections.abc import Mapping, Sequence
from functools import partial
from itertools import takewhile
from pathlib import Path
from urllib.parse import unquote

from mcsp.errors import InputError
from mcsp.formats.decoding import COMPRESSED_ENDING

Lengths = Mapping[str, int]  # of a file's records by name; 0 where unknown


def pair_files(
    paths: Sequence[str | Path], annotations: Mapping[int, Lengths], sequences: Mapping[int, Lengths]
) -> dict[int, int]:
    """Map each GFF3 file to its FASTA file, if it has one. Both are given by their places in `paths`.

    The FASTA file must have all annotated records, at their lengths. Many genomes call them 1, 2, 3, so file names and
    their order decide the rest. Raises InputError if they do not.
    """
    sequences = {i: {unquote(name): length for name, length in own.items()} for i, own in sequences.items()}
    with_record, with_name = defaultdict(list), defaultdict(list)
    for i, lengths in sequences.items():
        with_name[_without_ending(paths[i])].append(i)
        for name in lengths:
            with_record[name].append(i)
    beside = 1 if min(annotations, default=0) < min(sequences, default=0) else -1

    def likeness(i: int, j: int) -> tuple[int, bool, bool]:
        words = zip(_words(paths[i]), _words(paths[j]), strict=False)
        alike = len(list(takewhile(lambda pair: pair[0] == pair[1], words)))
        is_next = j == i + beside and i - beside not in annotations
        return alike, Path(paths[i]).parent.name == Path(paths[j]).parent.name, is_next

    pairs = {}
    for i, wanted in annotations.items():
        # Try the files of the same name first, which spares a large collection a look at all its files.
        for some in (with_name[_without_ending(paths[i])], with_record[next(iter(wanted), "")]):
            fitting = [j for j in some if wanted and _fits(wanted, sequences[j])]
            fitting.sort(key=partial(likeness, i), reverse=True)
            if len(fitting) > 1 and likeness(i, fitting[0]) == likeness(i, fitting[1]):
                raise InputError(
                    f"{paths[i]}: its records are in both {paths[fitting[0]]} and {paths[fitting[1]]}. "
                    "Give the right FASTA file the same name, or list it directly after this file."
                )
            if fitting:
                pairs[i] = fitting[0]
                break
    return pairs


def _fits(wanted: Lengths, found: Lengths) -> bool:
    return all(name in found and length in (0, found[name]) for name, length in wanted.items())


def _words(path: str | Path) -> list[str]:
    return re.split(r"[._-]", Path(path).name)


def _without_ending(path: str | Path) -> str:
    return re.sub(rf"\.\w+({COMPRESSED_ENDING})?$", "", str(path))
