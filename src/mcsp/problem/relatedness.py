"""Whether genomes hold the same symbols, and if not, how they differ."""

import itertools
from collections.abc import Iterator

import numpy as np

from mcsp.errors import UnrelatedError
from mcsp.problem.instance import Instance
from mcsp.problem.strings import count_compactly, genome_per_position, kinds, offsets
from mcsp.runtime.arrays import Flags

_SYMBOLS_SHOWN, _GENOMES_SHOWN = 6, 4


def symbol_counts(instance: Instance, only: Flags | None = None) -> Iterator[tuple[str, list[int]]]:
    """Each symbol that is compared, or is at these positions, with its copies in each genome."""
    strings, chosen = instance.strings, slice(None) if only is None else only
    kind = kinds(strings)[chosen]
    first = offsets(np.bincount(kind))
    genomes = genome_per_position(strings)[chosen][np.argsort(kind, kind="stable")]
    for each in np.flatnonzero(np.diff(first)).tolist():
        copies = np.bincount(genomes[first[each] : first[each + 1]], minlength=strings.genomes)
        yield instance.symbol_names[each], copies.tolist()


def differing(instance: Instance) -> Flags:
    """Per position, whether the genomes differ in their copies of its symbol."""
    counts, columns = count_compactly(instance.strings)
    return np.asarray((counts != counts[0]).any(axis=0)[columns])


def require_related(instance: Instance) -> None:
    """Raise UnrelatedError, naming the first few symbols whose counts differ, unless there are none."""
    if not (where := differing(instance)).any():
        return
    rows, names = symbol_counts(instance, where), [genome.name for genome in instance.genomes]
    listed = [f"{symbol}: {_describe(counts)}" for symbol, counts in itertools.islice(rows, _SYMBOLS_SHOWN)]
    if more := np.count_nonzero(np.bincount(kinds(instance.strings)[where])) - len(listed):
        listed.append(f"and {more:,} more")
    if len(names) > _GENOMES_SHOWN:
        names = [names[0], f"{len(names) - 1:,} other genomes"]
    raise UnrelatedError(
        f"{' and '.join(names)} are not related: their counts of letters or genes differ ({'; '.join(listed)}). "
        "To compare what they share, use --unrelated match (unrelated: match in a config or sheet)."
    )


def _describe(counts: list[int]) -> str:
    if len(counts) > _GENOMES_SHOWN:
        return f"from {min(counts)} to {max(counts)}"
    return " against ".join(map(str, counts))
