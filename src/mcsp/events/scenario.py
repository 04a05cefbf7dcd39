"""One shortest series of rearrangements that turns the first permutation of a breakpoint graph into the second.

Record ends are joined first, or get caps, so that the breakpoint graph has only cycles. Then each operation makes one
adjacency of the second genome, and so lowers the count by one. What is left to choose is their order, and that decides
their kinds.

Inside, ends are numbered from 0: 2i and 2i + 1 are those of one block. An *arc* is an adjacency that is still to make.
"""

from collections import Counter
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from mcsp.events.graph import BreakpointGraph, follow
from mcsp.events.kinds import FISSION, FUSION, INVERSION, KINDS, MOVE, TRANSLOCATION, Kind

Operation = tuple[int, int, int, int]  # x, p, y, q: x is cut from p and y from q; x is joined to y, and p to q
_FAR = 20  # times its length: an inverted stretch that went so far moved, and is not the rest of two inversions
_COMPARISONS, _FEWEST_SCORED = 800_000_000, 8  # for scoring inversions in all; and how many to score at each step


class Step(NamedTuple):
    """One rearrangement. It names the ends of blocks, and 0 stands for the end of a line."""

    kind: Kind
    operations: list[Operation]
    marks: list[tuple[int, int]]  # per cut, an end beside it in each genome
    bounds: tuple[int, int] | None  # the two ends of what it turns, moves, takes in or cuts out
    ambiguous: bool


class _Choice(NamedTuple):
    kind: Kind
    operations: list[Operation]
    bounds: tuple[int, int] | None = None
    has_twin: bool = False  # whether steps of other kinds would give the same genome


def find_scenario(graph: BreakpointGraph, lengths: Sequence[int] = ()) -> list[Step]:
    """The steps in order. Short stretches are preferred, by the blocks' `lengths` in the graph's order; by default 1.

    The steps are found from the permutation `graph.first`, and are read backwards if that is the second.
    """
    if not graph.rearrangements:
        return []
    partners, closures = _closed(graph)
    caps = sorted(partners[0].keys() - graph.ends)
    lengths = lengths or [1] * (len(graph.ends) // 2)
    ends = [*graph.ends, *(end for cap in caps for end in (-cap, cap))]
    index = {end: i for i, end in enumerate(ends)}
    genome = _Genome(index, partners[graph.first], partners[1 - graph.first], [*lengths, *[0] * len(caps)])
    contig_ends = np.array([index[end] for end in _between_contigs(graph)], np.int64)
    choices = []
    while genome.find_arcs():
        choices.append(_choose(genome, contig_ends, max(_FEWEST_SCORED, _COMPARISONS // len(ends) ** 2)))

    component = {end: number for number, each in enumerate(graph.components) for end in each.ends}
    touched = [
        {component[ends[i]] for each in choice.operations for i in each if ends[i] in component} for choice in choices
    ]
    steps_in = Counter(number for own in touched for number in own)
    # Closing a path is one more row of it: a record's end, a fusion or a fission.
    steps_in.update(number for number, each in enumerate(graph.components) if len(set(each.adjacencies)) > 1)
    steps = []
    for (kind, operations, bounds, has_twin), own in zip(choices, touched, strict=True):
        marks = bounds if kind is INVERSION and bounds else [i for x, _, _, q in operations for i in (x, q)]
        named = [[ends[i] if ends[i] in component else 0 for i in each] for each in operations]
        steps.append(
            Step(
                kind,
                [(x, p, y, q) for x, p, y, q in named],
                [
                    (end, end) if end in component else (partners[0][end], partners[1][end])
                    for end in (ends[i] for i in marks)
                ],
                bounds and (ends[bounds[0]], ends[bounds[1]]),
                has_twin or any(steps_in[number] > 1 for number in own),
            )
        )
    length_of = dict(zip(map(abs, graph.ends[::2]), lengths, strict=True))
    fusions, fissions = (
        [_end_to_end(graph, g, pair, steps_in[component[pair[0]]] > 1, length_of) for pair in closures[g]]
        for g in (graph.first, 1 - graph.first)
    )
    steps = [*fusions, *steps, *map(_undone, fissions)]
    return list(map(_undone, reversed(steps))) if graph.first else steps


def _end_to_end(
    graph: BreakpointGraph, g: int, pair: tuple[int, int], ambiguous: bool, length_of: dict[int, int]
) -> Step:
    """The fusion of two ends of lines of permutation `g`. What it takes in is the shorter line."""
    lines = [next(follow(graph.partners[g], [end]))[0] for end in pair]
    shorter = min(lines, key=lambda line: sum(length_of[abs(block)] for block in line))
    return Step(FUSION, [(pair[0], 0, pair[1], 0)], [(end, end) for end in pair], (-shorter[0], shorter[-1]), ambiguous)


def _undone(step: Step) -> Step:
    kind = KINDS[step.kind.opposite or step.kind.name]
    return step._replace(kind=kind, operations=[(x, y, p, q) for x, p, y, q in reversed(step.operations)])


def _between_contigs(graph: BreakpointGraph) -> Iterator[int]:
    """The ends that one genome joins and the other has on two records. An inversion may hide at two such joins."""
    for ends, adjacencies, is_open in graph.components:
        is_free_join = is_open and sum(adjacencies) == 1
        if is_free_join and len({graph.chromosome_of[adjacencies[0]][abs(end)] for end in ends}) == 2:
            yield from ends


def _closed(graph: BreakpointGraph) -> tuple[list[dict[int, int]], list[list[tuple[int, int]]]]:
    """The adjacencies of both genomes, with those that close each path; and which of these cost an operation.

    A cap is a block of its own, of no length.
    """
    partners = [dict(each) for each in graph.partners]
    counted: list[list[tuple[int, int]]] = [[], []]
    cap = max(graph.ends)
    for path in graph.components:
        first, last = path.ends[0], path.ends[-1]
        if path.is_cycle or first == last:
            continue
        if path.adjacencies[0] != path.adjacencies[1]:
            poorer = int(first in partners[0])
            partners[poorer] |= {first: last, last: first}
            counted[poorer] += [(first, last)] * (not path.is_open)
        else:
            cap += 1
            for end in (first, last):
                lacking = partners[end in partners[0]]
                lacking[end], lacking[cap] = cap, end
    return partners, counted


class _Genome:
    """The first genome while it is being rearranged. A chromosome is an array of its ends from left to right."""

    def __init__(self, index: dict[int, int], now: dict[int, int], wanted: dict[int, int], lengths: list[int]) -> None:
        self.partner, self.wanted = (
            np.array([index.get(each.get(end, 0), -1) for end in index]) for each in (now, wanted)
        )
        self._lengths = np.array(lengths)
        # Per end: its chromosome, its place there, the bases to its left, and the bases of its circle or else 0.
        self.home, self.place, self.reach, self.around = np.zeros((4, len(index)), np.int64)
        self._chromosomes: dict[int, np.ndarray] = {}
        for blocks, _ in follow(now, index):
            self._lay_out(np.array([index[end] for block in blocks for end in (-block, block)]))
        self.arcs = np.flatnonzero(self.wanted >= 0)

    def _lay_out(self, ends: np.ndarray) -> None:
        lengths = self._lengths[ends[::2] >> 1]
        totals = np.cumsum(lengths)
        self._chromosomes[ends[0]] = ends
        self.home[ends], self.place[ends] = ends[0], np.arange(len(ends))
        self.reach[ends[::2]], self.reach[ends[1::2]] = totals - lengths, totals
        self.around[ends] = max(totals[-1], 1) if self.partner[ends[0]] >= 0 else 0

    def find_arcs(self) -> bool:
        """Update `arcs`, which holds both ends of each arc. Returns whether any are left."""
        self.arcs = self.arcs[self.partner[self.arcs] != self.wanted[self.arcs]]
        return bool(len(self.arcs))

    def join(self, x: int) -> Operation:
        """Give an end the partner that it has in the second genome."""
        y = int(self.wanted[x])
        p, q = int(self.partner[x]), int(self.partner[y])
        pieces = {}  # by their first ends, each in both directions
        for home in {self.home[x], self.home[y]}:
            cuts = sorted((self.place[end] + 1) // 2 * 2 for end in (x, y) if self.home[end] == home)
            for piece in np.split(self._chromosomes.pop(home), cuts):
                if len(piece):
                    pieces[piece[0]], pieces[piece[-1]] = piece, piece[::-1]
        self.partner[[x, y, p, q]] = y, x, q, p
        for end in sorted(pieces, key=lambda end: self.partner[end] >= 0):
            parts = []
            while end in pieces:
                parts.append(pieces.pop(end))
                del pieces[parts[-1][-1]]
                end = self.partner[parts[-1][-1]]
            if parts:
                self._lay_out(np.concatenate(parts))
        return int(x), p, y, q

    def bases(self, left: np.ndarray | int, right: np.ndarray | int) -> np.ndarray:
        """The bases from one block end rightward to another. Negative if that lies to the left on a line."""
        behind = self.place[right] < self.place[left]
        turn = np.where(self.around[left] > 0, self.around[left], -1)
        return np.asarray(self.reach[right] - self.reach[left] + behind * turn)


def _choose(genome: _Genome, contig_ends: np.ndarray, most_scored: int) -> _Choice:
    """Take the next step: the kind that mends most breakpoints with fewest doubts."""
    x = genome.arcs
    y, p = genome.wanted[x], genome.partner[x]
    together = genome.home[x] == genome.home[y]
    inverts = together & ((genome.place[x] ^ genome.place[y]) & 1 == 0)
    exchanges = ~together & (genome.around[x] + genome.around[y] == 0)
    mends_two = genome.wanted[p] == genome.partner[y]
    if (inverts & mends_two).any():
        return _invert(genome, inverts & mends_two, inverts, together, most_scored)
    if (exchanges & mends_two).any():
        return _Choice(TRANSLOCATION, [genome.join(x[(exchanges & mends_two).argmax()])])
    if move := _move(genome, x[together & ~inverts & (genome.place[x] & 1 == 1)]):
        return move
    if inverts.any():
        return _invert(genome, inverts, inverts, together, most_scored)
    if exchanges.any():
        return _Choice(TRANSLOCATION, [genome.join(x[exchanges.argmax()])])
    if together.all() and _turn_contigs(genome, x[0], contig_ends):
        return _choose(genome, contig_ends, most_scored)._replace(has_twin=True)
    if not together.all():
        circles = x[~together & (genome.around[x] > 0)]
        end = int(circles[genome.around[circles].argmin()])
        operation = genome.join(end)
        return _Choice(FUSION, [operation], operation[:2])
    return _cut_out(genome, x[genome.place[x] & 1 == 1])


def _turn_contigs(genome: _Genome, x: int, contig_ends: np.ndarray) -> bool:
    """Invert between two contigs' ends, which is free, so that an inversion makes this arc and no circle is cut out."""
    low, high = sorted(genome.place[[x, genome.wanted[x]]])
    right_ends = contig_ends[(genome.home[contig_ends] == genome.home[x]) & (genome.place[contig_ends] & 1 == 1)]
    inside = (low < genome.place[right_ends]) & (genome.place[right_ends] < high)
    if inside.all() or not inside.any():
        return False
    one, other = right_ends[inside][0], right_ends[~inside][0]
    p, q = genome.partner[[one, other]]
    genome.wanted[[one, other, p, q]] = other, one, q, p
    genome.join(one)
    return True


def _invert(genome: _Genome, offered: np.ndarray, inverts: np.ndarray, together: np.ndarray, most: int) -> _Choice:
    """Take the inversion that leaves the most others possible (Bergeron's rule). The masks are per end of an arc."""
    places = genome.home * len(genome.home) + genome.place
    here, there = places[genome.arcs], places[genome.wanted[genome.arcs]]
    chosen = np.flatnonzero(offered & (here < there))
    chosen = chosen[np.argsort((there - here)[chosen], kind="stable")[:most]]
    if len(chosen) > 1:
        # An inversion turns the arcs that have one end inside it.
        low, high = ((each[chosen, None] + 1) // 2 * 2 for each in (here, there))
        arcs = together & (here < there)
        turned = ((low <= here[arcs]) & (here[arcs] < high)) != ((low <= there[arcs]) & (there[arcs] < high))
        chosen = chosen[[(turned @ np.where(inverts[arcs], -1, 1)).argmax()]]
    end = genome.arcs[chosen[0]]
    length, around = genome.bases(end, genome.wanted[end]), genome.around[end]
    holds_x = bool(genome.place[end] & 1) == bool(0 < around < 2 * length)  # of the shorter side
    x, p, y, q = operation = genome.join(end)
    return _Choice(INVERSION, [operation], (x, q) if holds_x else (p, y))


def _move(genome: _Genome, x: np.ndarray) -> _Choice | None:
    """The shortest move that mends three breakpoints. Each x is the right end of a block, and could close a gap."""
    y = genome.wanted[x]
    p, q = genome.partner[x], genome.partner[y]
    target = genome.wanted[p]
    length, ahead, behind = genome.bases(x, y), genome.bases(y, target), genome.bases(target, x)
    is_away = genome.home[target] != genome.home[x]
    places = len(genome.place)
    is_outside = (genome.place[target] - genome.place[x]) % places >= (genome.place[y] - genome.place[x]) % places
    is_inverted = ~is_away & (genome.place[target] & 1 == 0)
    distance = np.where(genome.around[x] > 0, np.minimum(ahead, behind), np.maximum(ahead, behind))
    possible = (genome.partner[target] == genome.wanted[q]) & (length >= 0) & (is_away | is_outside)
    possible &= ~is_inverted | (distance >= _FAR * length)
    if not possible.any():
        return None
    best = np.flatnonzero(possible)[length[possible].argmin()]
    operations = [genome.join(x[best]), genome.join(p[best])]
    return _Choice(MOVE, operations, (int(p[best]), int(q[best])), bool(is_inverted[best]))


def _cut_out(genome: _Genome, x: np.ndarray) -> _Choice:
    """Cut out the smallest circle, as no other step is left. If it can go back in elsewhere, that is a move."""
    y = genome.wanted[x]
    lengths = genome.bases(x, y)
    closes_itself = lengths < 0  # on a line: the circle runs from y to x
    best = np.where(closes_itself, genome.bases(y, x), lengths).argmin()
    operations = [genome.join(x[best])]
    left, p, right, q = operations[0]
    inner = (right, left) if closes_itself[best] or 0 < genome.around[left] < genome.around[p] else (p, q)
    genome.find_arcs()
    arcs = genome.arcs[genome.home[genome.arcs] == genome.home[inner[0]]]
    if len(leaving := arcs[genome.home[genome.wanted[arcs]] != genome.home[inner[0]]]):
        return _Choice(MOVE, [*operations, genome.join(leaving[0])], inner, has_twin=True)
    return _Choice(FISSION, operations, inner)
