"""`mcsp.solve`, `mcsp.history`, `mcsp.read` and their types."""

import numbers
import os
import tempfile
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

from mcsp.errors import InputError
from mcsp.events.event import Event
from mcsp.formats.decoding import Source, read_source
from mcsp.formats.families import apply_families
from mcsp.formats.feature_table import annotation_of
from mcsp.formats.labels import with_labels
from mcsp.formats.reading import read_genomes
from mcsp.options import Options, checked_path
from mcsp.problem.genome import Gene, Genome, Record, genome_label, signed_gene
from mcsp.problem.partition import Block, Place
from mcsp.results.result import Result
from mcsp.solving import solve_genomes
from mcsp.units import unit_of
from mcsp.units.unit import Unit

if TYPE_CHECKING:
    from mcsp.ancestry.result import History

__all__ = ["Block", "Event", "Gene", "Genome", "Place", "Record", "Result", "history", "read", "solve"]


def read(*paths: str | Path, format: str | None = None, pick: str | Sequence[str] = (), **options: Any) -> list[Genome]:
    """Read genomes: the entries of one file, or one genome per file.

    `format` overrides what the content shows, and `pick` chooses entries by name. Of the options, `unit`,
    `families` and `max_input_mb` matter here. Raises McspError if a file cannot be read.
    """
    names = pick if isinstance(pick, Iterable) and not isinstance(pick, str) else [pick]
    files = [checked_path("Each argument of mcsp.read", path) for path in paths]
    settings = Options.of(options)
    return read_genomes(files, unit_of(settings.unit), settings, format, list(map(str, names)))


def solve(*genomes: Any, **options: Any) -> Result:
    """Partition two or more genomes into the fewest common blocks.

    A genome is a string, a Biopython Seq or SeqRecord, a list of signed genes such as ["cox1", "-nad2"] or
    [1, -2], or a Genome. The options are those of `mcsp solve`, as in `unit="segments", time_limit=5`.
    Raises McspError if the input is bad, unrelated or too large, or if the method does not serve it.

    >>> solve("AGACTG", "ACTAGG").size
    3
    """
    settings = Options.of(options)
    return solve_genomes(_as_genomes(genomes, settings), settings)


def history(
    *genomes: Any,
    tree: str | Path | None = None,
    reference: str | None = None,
    outgroup: str | None = None,
    **options: Any,
) -> "History":
    """Find the structures of many genomes, their ancestors, and what happened on each branch of their tree.

    The genomes are as for `solve`, and the options are those of `mcsp history`. `tree` is a file, or text in Newick.
    Raises McspError if the input is bad, or if the genomes have nothing in common.

    >>> history([1, 2, 3], [1, -2, 3], [1, 2, 3], tree="((a,b),c);").rearrangements
    1
    """
    from mcsp.ancestry.inference import infer_history
    from mcsp.ancestry.setting import Choices, Setting

    settings, source = Options.of(options), None
    if isinstance(tree, str) and tree.lstrip().startswith(("(", "[", "#")):
        source = Source("tree", tree)
    elif tree is not None:
        source = read_source(checked_path("tree", tree), settings.max_input_mb)
    with tempfile.TemporaryDirectory() as folder:
        choices = Choices(source, *(None if name is None else str(name) for name in (reference, outgroup)))
        setting = Setting(_as_genomes(genomes, settings), settings, choices, Path(folder))
        for _ in setting.pairs.solve(setting.pairs.missing(setting.members)):
            pass
        return infer_history(setting)


def _as_genomes(genomes: Sequence[Any], options: Options) -> list[Genome]:
    converted = [_as_genome(given, genome_label(g), unit_of(options.unit)) for g, given in enumerate(genomes)]
    return apply_families(converted, options.families)


def _as_genome(given: Any, name: str, unit: Unit) -> Genome:
    if isinstance(given, Genome):
        return given
    symbols: str | tuple[Gene, ...]
    try:
        if hasattr(given, "annotations") and hasattr(given, "seq"):
            name = name if given.id in (None, "", "<unknown id>") else given.id
            circular = given.annotations.get("topology") == "circular"
            if unit.reads_genes:
                from mcsp.formats.annotations import annotated_record

                return annotated_record(given, name, circular, unit)
            record = Record(name, _letters(given.seq), circular)
            return Genome(name, (with_labels(record, annotation_of(given, name, circular, strict=False)),))
        if isinstance(given, str) or hasattr(given, "reverse_complement"):
            symbols = _letters(given)
        elif isinstance(given, Iterable) and not isinstance(given, bytes | os.PathLike | set | dict):
            symbols = tuple(map(_gene, given))
        else:
            raise ValueError(
                f"a {type(given).__name__} is not a sequence. To read files, use mcsp.solve(*mcsp.read(path))."
            )
    except ValueError as error:
        raise InputError(f"Genome '{name}': {error}") from None
    return Genome(name, (Record(name, symbols),))


def _letters(sequence: Any) -> str:
    if sequence is None or not getattr(sequence, "defined", True):
        raise ValueError("the record has no sequence. Fetch it with its sequence, or use unit='genes'.")
    return str(sequence)


def _gene(given: Any) -> Gene:
    if isinstance(given, Gene):
        return given
    if not isinstance(given, str | numbers.Integral):
        raise ValueError(f"a gene is a name or a whole number, not a {type(given).__name__}.")
    return signed_gene(str(given))
