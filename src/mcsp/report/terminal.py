"""The short summary that `mcsp solve` prints."""

from mcsp.problem.partition import block_orders
from mcsp.report.picture import headline
from mcsp.result import Result

_MOST_SHOWN = 100  # characters of one genome


def summarise(result: Result) -> str:
    method = result.options.method + (f" with {result.solver}" if result.variables is not None else "")
    lines = [f"{headline(result) if result.has_partition else 'No partition'} ({method}, {result.seconds:.2f} s)"]
    if result.interrupted:
        lines.append("Interrupted: this is the best found so far.")
    if result.lp_bound is not None:
        lines.append(f"LP relaxation: {result.lp_bound:.4f}")
    if not result.has_partition:
        return "\n".join(lines)
    width = max(len(genome.name) for genome in result.genomes)
    spelled = (
        [_spell(result, g) for g in range(len(result.genomes))] if max(map(len, result.genomes)) < _MOST_SHOWN else []
    )
    for g, genome in enumerate(result.genomes):
        unmatched = len(genome) - (result.shared or 0)
        counts = f"{len(genome):,} {'genes' if genome.has_genes else 'letters'}"
        counts += f", {unmatched:,} without a partner" * bool(unmatched)
        if spelled and max(map(len, spelled)) <= _MOST_SHOWN:
            counts = f"{spelled[g]}  ({counts})" if unmatched else spelled[g]
        lines.append(f"  {genome.name:<{width}}  {counts}")
    if result.distances:
        lines.append(
            f"Under this matching: {result.distances.breakpoints:,} breakpoints, DCJ distance {result.distances.dcj:,} "
            "(upper bounds on the least over all matchings)."
        )
    return "\n".join(lines)


def _spell(result: Result, g: int) -> str:
    """Each block in brackets after its number, which is negative if the block is reversed."""
    genome = result.genomes[g]
    records = []
    for record, order in zip(genome.records, block_orders(result.blocks, g, len(genome.records)), strict=True):
        words = [
            each if isinstance(each, str) else "-" * (each.strand < 0) + (each.name or each.family)
            for each in record.symbols
        ]
        glue = " " if genome.has_genes else ""
        places = [result.blocks[abs(number) - 1].places[g] for number in order]
        at = max(places[-1].end - len(record), 0) if places else 0
        parts = []
        for number, place in zip(order, places, strict=True):
            parts += [
                glue.join(words[at : place.start]),
                f"{number}[{glue.join((words * 2)[place.start : place.end])}]",
            ]
            at = place.end
        records.append(" ".join(filter(None, [*parts, glue.join(words[at:])])))
    return " | ".join(records)
