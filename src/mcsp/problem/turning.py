"""Converts orders to canonical form for a search, and the search's answers back to the orders as given."""

from collections.abc import Iterable, Sequence
from functools import cached_property
from itertools import accumulate

from mcsp.problem.canonical import Turn
from mcsp.problem.genome import Gene, Genome, Record, shared_families
from mcsp.problem.orders import Orders
from mcsp.problem.partition import Block, Members, Place, kept_indices

_OTHER_STRAND = {"+": "-", "-": "+"}


class Turned:
    """Orders of genes or segments in canonical form. A symbol's index counts through its genome's records."""

    def __init__(self, given: Orders) -> None:
        self._given, self._form = given, given.form
        self.first = given.form[0][0]  # the given genome that comes first
        self._as_given: list[list[int]] = []  # per canonical genome and symbol, its given index
        for g, turns in self._form:
            lengths = list(map(len, given.genomes[g].records))
            firsts = list(accumulate(lengths, initial=0))
            self._as_given.append(
                [
                    firsts[record] + (first + step * i) % lengths[record]
                    for record, step, first in turns
                    for i in range(lengths[record])
                ]
            )

    @cached_property
    def _as_turned(self) -> list[dict[int, int]]:
        return [dict(zip(indices, range(len(indices)), strict=True)) for indices in self._as_given]

    @cached_property
    def orders(self) -> Orders:
        """The canonical orders. Families are numbered as they come, first copy forward; private ones are merged."""
        given = self._given
        shared = shared_families(given.genomes)
        symbols: dict[tuple[str, int], Gene] = {}
        genomes: list[Genome] = []
        for (g, turns), indices in zip(self._form, self._as_given, strict=True):
            genes, private, records = (given.genomes[g].genes[i] for i in indices), Gene(f"own {len(genomes)}"), []
            for number, step, _ in turns:
                record, row = given.genomes[g].records[number], []
                for _, gene in zip(record.genes, genes, strict=False):
                    kind = gene.family, gene.strand * step
                    if kind not in symbols and gene.family in shared:
                        family = str(len(symbols))
                        symbols |= {kind: Gene(family), (gene.family, -kind[1]): Gene(family, -1)}
                    row.append(symbols.get(kind, private))
                records.append(Record("", tuple(row), record.circular))
            genomes.append(Genome(given.genomes[g].name, tuple(records)))
        lone = (sorted(self._as_turned[c][i] for i in given.lone[g]) for c, (g, _) in enumerate(self._form))
        return Orders(tuple(genomes), lone=tuple(map(tuple, lone)) if given.lone else ())

    def blocks_as_given(self, blocks: Iterable[Block], shared: set | None) -> tuple[Block, ...]:
        """Convert blocks to the order and strand of the first given genome. `shared` is from `shared_kinds`."""
        given = []
        for length, turned in blocks:
            by_genome = {
                g: _place_as_given(place, turns[place.record], self._given.genomes[g])
                for (g, turns), place in zip(self._form, turned, strict=True)
            }
            places = [by_genome[g] for g in range(len(turned))]
            if places[0].strand == "-":
                places = [place._replace(strand=_OTHER_STRAND[place.strand]) for place in places]
            given.append(_from_origin(Block(length, tuple(places)), self._given.partitioned, shared))
        return tuple(sorted(given, key=lambda block: block.places[0]))

    def matching_as_turned(self, members: Members) -> list[tuple[int, int]]:
        one, other = self._as_turned
        return sorted((one[row[self.first]], other[row[1 - self.first]]) for rows in members for row in rows)

    def matching_as_given(self, matching: Iterable[tuple[int, int]]) -> tuple[tuple[int, int], ...]:
        one, other = self._as_given
        return tuple(sorted((other[j], one[i]) if self.first else (one[i], other[j]) for i, j in matching))

    def in_canonical_order(self, blocks: Sequence[Block], members: Members) -> list[int]:
        """The numbers of the given blocks along the genome that comes first; negative where it has them reversed."""
        steps = {turn.record: turn.step for turn in self._form[0][1]}
        ranked = []
        for number, (block, rows) in enumerate(zip(blocks, members, strict=True), 1):
            place = block.places[self.first]
            sign = steps[place.record] * (1 if place.strand == "+" else -1)
            ranked.append((min(self._as_turned[0][row[self.first]] for row in rows), sign * number))
        return [number for _, number in sorted(ranked)]


def _place_as_given(place: Place, turn: Turn, genome: Genome) -> Place:
    leftmost = place.start if turn.step > 0 else place.end - 1
    start = (turn.first + turn.step * leftmost) % len(genome.records[turn.record])
    strand = place.strand if turn.step > 0 else _OTHER_STRAND[place.strand]
    return Place(turn.record, start, start + place.end - place.start, strand)


def _from_origin(block: Block, genomes: Sequence[Genome], shared: set | None) -> Block:
    """Start a block at the first genome's origin if it is a whole circle in every genome, and so may start anywhere."""
    records = [genome.records[place.record] for genome, place in zip(genomes, block.places, strict=True)]
    if block.places[0].end <= len(records[0]) or not all(record.circular for record in records):
        return block
    indices = []
    for record, place in zip(records, block.places, strict=True):
        indices.append(kept_indices(record, place._replace(end=place.start + len(record)), shared))
        if len(indices[-1]) > block.length:
            return block
    k, places = indices[0].index(min(indices[0])), []
    for record, place, own in zip(records, block.places, indices, strict=True):
        start, last = (own[k], own[k - 1]) if place.strand == "+" else (own[k - 1], own[k])
        places.append(place._replace(start=start, end=start + (last - start) % len(record) + 1))
    return Block(block.length, tuple(places))
