"""What jobs hand to each other: genomes, orders or a model, or else the reason why there are none.

Genomes and orders are gzipped lines of JSON: a header, which can be read alone, and then a line per genome.
"""

import contextlib
import dataclasses
import gzip
import json
from collections.abc import Container, Iterable, Iterator, Sequence
from itertools import chain, islice
from pathlib import Path
from typing import Any

from mcsp.errors import InputError, NotApplicableError, TooLargeError, UnrelatedError
from mcsp.notes import Note
from mcsp.problem.genome import Gene, GeneDetails, Genome, Record
from mcsp.problem.orders import Orders
from mcsp.runtime.files import replacing
from mcsp.stored.earlier_studies import genomes_of_1_0, note_of_1_1

_REFUSAL = b"* refused: "  # A comment in MPS, so no solver takes such a file for a model.
_ERRORS = {kind.status: kind for kind in (InputError, UnrelatedError, NotApplicableError, TooLargeError)}

Header = dict[str, Any]


def _write(path: Path, lines: Iterable[bytes]) -> None:
    with (
        replacing(path) as partial,
        partial.open("wb") as raw,
        gzip.GzipFile("", "wb", compresslevel=1, fileobj=raw, mtime=0) as file,
    ):
        for line in lines:
            file.write(line + b"\n")


def store_refusal(path: Path, error: InputError) -> None:
    """Store the error in place of the job's output. Loading that file raises the error."""
    refusal = {"status": error.status, "message": str(error)}
    _write(path, [_REFUSAL + json.dumps(refusal).encode()])


def raise_if_refused(path: Path) -> None:
    with gzip.open(path) as file:
        if file.read(len(_REFUSAL)) == _REFUSAL:
            refusal = json.load(file)
            raise _ERRORS[refusal["status"]](refusal["message"])


def _fields(item: Any) -> dict[str, Any]:
    return {field.name: getattr(item, field.name) for field in dataclasses.fields(item)}


def store_genomes(path: Path, genomes: Sequence[Genome], **header: Any) -> None:
    """Store every field of the genomes and their records, under a header that also holds the keywords."""
    lines = [json.dumps(genome, default=_fields, separators=(",", ":")).encode() for genome in genomes]
    header |= {
        "lengths": [len(genome) for genome in genomes],
        "bytes": [len(line) for line in lines],
        "dna": [sum(len(record.dna) for record in genome.records) for genome in genomes],
        "has_genes": any(genome.has_genes for genome in genomes),
    }
    _write(path, [json.dumps(header).encode(), *lines])


def store_orders(path: Path, orders: Orders) -> None:
    """Store orders for `load_compared`: their genomes first, then those of each of their pairs, without DNA."""
    parts = [orders, *orders.pairs]
    genomes = [*orders.genomes, *(genome.without_dna() for pair in orders.pairs for genome in pair.genomes)]
    store_genomes(path, genomes, orders=[_fields(part) | {"genomes": len(part.genomes), "pairs": 0} for part in parts])


def read_header(path: str | Path) -> Header:
    """The header of stored genomes or orders. It is empty for a refusal, and if the file is missing or damaged."""
    with contextlib.suppress(OSError, EOFError, ValueError), gzip.open(str(path)) as file:
        header = json.loads(file.readline())
        return next(genomes_of_1_0(header, file)) if isinstance(header, list) else dict(header)
    return {}


def load_genomes(path: Path, only: Container[int] | None = None) -> list[Genome]:
    """All genomes, or only those at these places. Raises the stored InputError if there are none."""
    return list(each_genome(path, only))


def each_genome(path: Path, only: Container[int] | None = None) -> Iterator[Genome]:
    raise_if_refused(path)
    with gzip.open(path) as file:
        if isinstance(header := json.loads(file.readline()), list):
            yield from map(_genome, list(genomes_of_1_0(header, file))[1:])
        else:
            yield from (_genome(json.loads(line)) for place, line in enumerate(file) if only is None or place in only)


def load_compared(path: Path) -> list[Genome] | Orders:
    """The genomes or the orders, whichever the file holds."""
    from mcsp.problem.canonical import Turn  # It imports numpy, which planning the workflow does not need.

    genomes, stored = load_genomes(path), read_header(path).get("orders", ())
    whole = genomes[: stored[0]["genomes"]] if stored else genomes
    sources = (genome for later in whole[1:] for genome in (whole[0], later))
    of_pairs = zip(genomes[len(whole) :], sources, strict=False)
    remaining = chain(whole, (own.with_dna(each.dna for each in source.records) for own, source in of_pairs))
    parts = [
        Orders(
            tuple(islice(remaining, each["genomes"])),
            _notes(each),
            _tuples(each["checksums"]),
            _tuples(each["lone"]),
            form=tuple((g, tuple(map(Turn._make, turns))) for g, turns in each.get("form", ())),
            identities=_tuples(each.get("identities", [])),
        )
        for each in stored
    ]
    return dataclasses.replace(parts[0], pairs=tuple(parts[1:])) if parts else genomes


def _tuples(value: Any) -> Any:
    return tuple(map(_tuples, value)) if isinstance(value, list) else value


def _notes(fields: dict[str, Any]) -> tuple[Note, ...]:
    return tuple(Note(*(note_of_1_1(each) if isinstance(each, str) else each)) for each in fields.get("notes", ()))


def _genome(fields: dict[str, Any]) -> Genome:
    return Genome(
        fields["name"], tuple(map(_record, fields["records"])), _notes(fields), tuple(fields.get("files", ()))
    )


def _record(fields: dict[str, Any]) -> Record:
    if not isinstance(fields["symbols"], str):
        fields["symbols"] = tuple(map(Gene._make, fields["symbols"]))
    fields["details"] = tuple(GeneDetails(*_tuples(each)) for each in fields.get("details", ()))
    fields["annotation"] = tuple(map(Gene._make, fields.get("annotation", ())))
    fields["gaps"] = _tuples(fields.get("gaps", []))
    fields.pop("mended", None)  # Only 1.2.0 stored it.
    return Record(**fields)
