"""The names of the genes that an event touches."""

from bisect import bisect_left
from collections.abc import Sequence

from mcsp.problem.genome import Gene, Genome, Record, bases_of
from mcsp.problem.joints import Joint
from mcsp.problem.positions import length_in_bases


class GeneNames:
    """Looks up one genome's genes by position: among its symbols, or for segments in its annotation."""

    def __init__(self, genome: Genome, are_genes: bool) -> None:
        self._records, self._are_genes = genome.records, are_genes
        self._starts = [[gene.start or 0 for gene in record.annotation] for record in genome.records]

    def held(self, joint: Joint, span: Sequence[int]) -> list[str]:
        """The names of the genes that lie mostly in the joint, or hold most of its unmatched stretch."""
        record = self._records[joint.record]
        if self._are_genes:
            return _labels(record.genes, joint.unmatched)
        start, end = span
        first, stop = self._around(joint.record, start, end)
        held = []
        for i in range(first, stop):
            gene, shift = record.annotation[i % len(record.annotation)], _shift(record, i)
            overlap = min(end, (gene.end or 0) + shift) - max(start, (gene.start or 0) + shift)
            if 2 * overlap > min(end - start, bases_of(gene)):
                held.append(i)
        return _labels(record.annotation, held)

    def beside(self, joint: Joint, span: Sequence[int]) -> list[str]:
        """The names of the genes on the two sides of a cut, or of the gene that it runs through."""
        record = self._records[joint.record]
        if self._are_genes:
            sides = [i for i in (joint.before, joint.after) if record.circular or 0 <= i < len(record)]
            return _labels(record.genes, sides)
        first, stop = self._around(joint.record, *span)
        if first == stop:
            return []
        reach = (record.annotation[first % len(record.annotation)].end or 0) + _shift(record, first)
        runs_through = first == stop - 2 and reach > span[1]
        return _labels(record.annotation, [first] if runs_through else [first, stop - 1])

    def _around(self, number: int, start: int, end: int) -> tuple[int, int]:
        """The range of genes from the last that starts before a span to the first after it, counted round a circle."""
        record, starts = self._records[number], self._starts[number]
        turns, end = divmod(end, length_in_bases(record) + 1)
        first, stop = bisect_left(starts, start) - 1, bisect_left(starts, end) + turns * len(starts) + 1
        return (first, stop) if record.circular and starts else (max(first, 0), min(stop, len(starts)))


def _shift(record: Record, i: int) -> int:
    return i // len(record.annotation) * length_in_bases(record)


def _labels(genes: Sequence[Gene], indices: Sequence[int]) -> list[str]:
    """A gene's symbol, or else its locus tag, which says more than 'hypothetical protein'."""
    chosen = (genes[i % len(genes)] for i in indices)
    names = (
        (gene.name if gene.name and " " not in gene.name else gene.locus_tag or gene.name or gene.family)
        for gene in chosen
    )
    return [name.replace(",", "") for name in names]
