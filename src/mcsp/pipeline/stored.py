"""What jobs hand to each other: parsed genomes or a model, or else the reason why there are none."""

import gzip
import json
from pathlib import Path

from mcsp.errors import InputError, NotApplicableError, TooLargeError, UnrelatedError
from mcsp.files import replacing
from mcsp.problem.genome import Gene, Genome, Record

_REFUSAL = b"* refused: "  # A comment in MPS, so no solver takes such a file for a model.
_ERRORS = {kind.status: kind for kind in (InputError, UnrelatedError, NotApplicableError, TooLargeError)}


def _write(path: Path, data: bytes) -> None:
    with replacing(path) as partial:
        partial.write_bytes(gzip.compress(data, compresslevel=3, mtime=0))


def store_refusal(path: Path, error: InputError) -> None:
    _write(path, _REFUSAL + json.dumps({"status": error.status, "message": str(error)}).encode() + b"\n")


def raise_if_refused(path: Path) -> None:
    with gzip.open(path) as file:
        if file.read(len(_REFUSAL)) == _REFUSAL:
            refusal = json.load(file)
            raise _ERRORS[refusal["status"]](refusal["message"])


def store_genomes(path: Path, genomes: list[Genome]) -> None:
    """The first line holds only the lengths, for those who need no more."""
    content = [
        [genome.name, [[each.name, each.symbols, each.circular] for each in genome.records]] for genome in genomes
    ]
    _write(path, f"{json.dumps([len(genome) for genome in genomes])}\n{json.dumps(content)}\n".encode())


def load_genomes(path: Path) -> list[Genome]:
    raise_if_refused(path)
    with gzip.open(path) as file:
        file.readline()
        return [Genome(name, tuple(_record(*record) for record in records)) for name, records in json.load(file)]


def _record(name: str, symbols: str | list[list], circular: bool) -> Record:
    return Record(name, symbols if isinstance(symbols, str) else tuple(Gene(*gene) for gene in symbols), circular)


def stored_lengths(path: str) -> list[int]:
    try:
        with gzip.open(str(path)) as file:
            return list(json.loads(file.readline()))
    except (OSError, EOFError, ValueError):
        return []
