"""Whether genomes hold the same symbols, and if not, how they differ."""

import numpy as np

from mcsp.errors import UnrelatedError
from mcsp.problem.instance import Instance
from mcsp.problem.strings import count_symbols

_SHOWN = 6


def symbol_counts(instance: Instance) -> dict[str, list[int]]:
    """Per symbol that is compared, its copies in each genome."""
    counts = count_symbols(instance.strings)
    return {instance.symbol_names[kind]: counts[:, kind].tolist() for kind in np.flatnonzero(counts.any(axis=0))}


def differing_counts(instance: Instance) -> dict[str, list[int]]:
    return {symbol: counts for symbol, counts in symbol_counts(instance).items() if len(set(counts)) > 1}


def is_related(instance: Instance) -> bool:
    counts = count_symbols(instance.strings)
    return bool((counts == counts[0]).all())


def require_related(instance: Instance) -> None:
    if is_related(instance):
        return
    differing = list(differing_counts(instance).items())
    listed = [f"{symbol}: {' against '.join(map(str, counts))}" for symbol, counts in differing[:_SHOWN]]
    if len(differing) > _SHOWN:
        listed.append(f"and {len(differing) - _SHOWN} more")
    names = " and ".join(genome.name for genome in instance.genomes)
    raise UnrelatedError(
        f"{names} are not related: their counts differ ({'; '.join(listed)}). "
        "To cover what they share, use --unrelated match (unrelated: match in a config or sheet)."
    )
