"""An ancestor and a descendant with a known history of rearrangements and indels. The tests use it too."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from Bio.Seq import reverse_complement

import mcsp
from planted import plant, random_dna

_APART = 2000  # bases between the sites of any two events
_INDEL, _MOVED = (500, 4000), (2000, 10_000)  # the shortest and the longest
_SPARE_CUTS = 6  # so that the last event too finds two on one chromosome, or on two

Site = tuple[str, int]  # a record of the ancestor, and a position


class Plan(NamedTuple):
    inversions: int = 0
    moves: int = 0
    translocations: int = 0
    each_indel: int = 0  # so many insertions, deletions and copies
    divergence: float = 0.0
    element: int = 0  # the bases of an element between whose copies the inversions happen
    apart: bool = False  # whether each rearrangement keeps clear of the others

    @property
    def rearrangements(self) -> int:
        return self.inversions + 2 * self.moves + self.translocations


class History(NamedTuple):
    ancestor: mcsp.Genome
    descendant: mcsp.Genome
    events: list[tuple[str, list[Site]]]  # the rearrangements, each with its kind and its cuts


def plant_history(chromosomes: Sequence[str], plan: Plan, seed: int) -> History:
    """No cut is used twice, so the history is a shortest one. Point mutations come last."""
    chance = np.random.default_rng(seed)
    pieces, inherited, orders, movable = _cut_up(chromosomes, plan, chance)
    homes = [list(order) for order in orders]
    # Cut c lies between the pieces c and c + 1. A piece is negative where it is reversed.
    unused = [cut for order in orders for cut in order[:-1] if cut not in movable and cut + 1 not in movable]
    element, events = random_dna(plan.element, seed), []
    kinds = ["inversion"] * plan.inversions + ["move"] * plan.moves + ["translocation"] * plan.translocations
    for kind in map(str, chance.permutation(kinds)):
        cuts = [movable[-1] - 1, movable.pop()] if kind == "move" else []
        cuts += _choose_cuts(kind, orders, unused, plan.apart, chance)
        if kind == "inversion":
            for cut, wanted in zip(cuts, (True, False), strict=True):
                copy = element if any(cut in order for order in orders) == wanted else reverse_complement(element)
                for texts in (pieces, inherited):
                    texts[cut] += copy[: plan.element // 2]
                    texts[cut + 1] = copy[plan.element // 2 :] + texts[cut + 1]
        _rearrange(kind, orders, cuts)
        events.append((kind, cuts))

    sites: dict[int, Site] = {}
    for number, home in enumerate(homes, 1):
        ends = np.cumsum([len(pieces[piece]) for piece in home]).tolist()
        sites |= {piece: (f"chr{number}", end) for piece, end in zip(home, ends, strict=True)}
    later = ["".join(inherited[i] if i > 0 else reverse_complement(inherited[-i]) for i in order) for order in orders]
    return History(
        _genome("ancestor", ["".join(pieces[piece] for piece in home) for home in homes]),
        _genome("descendant", [plant(text, 0, plan.divergence, seed + i).letters for i, text in enumerate(later)]),
        [(kind, sorted(sites[cut] for cut in cuts)) for kind, cuts in events],
    )


def _genome(name: str, texts: Sequence[str], prefix: str = "chr") -> mcsp.Genome:
    return mcsp.Genome(name, tuple(mcsp.Record(f"{prefix}{i}", text) for i, text in enumerate(texts, 1)))


def _cut_up(
    chromosomes: Sequence[str], plan: Plan, chance: np.random.Generator
) -> tuple[dict[int, str], dict[int, str], list[list[int]], list[int]]:
    """The pieces between cuts, without and with indels; those of each chromosome; and those that are to move."""
    cuts = 2 * (plan.inversions + plan.translocations) + plan.moves + _SPARE_CUTS * len(chromosomes)
    cuts *= 4 if plan.apart else 1
    kinds = ["cut"] * cuts + ["move"] * plan.moves + ["insertion", "deletion", "copy"] * plan.each_indel
    shares = np.cumsum([len(text) for text in chromosomes]) / sum(map(len, chromosomes))
    parts: list[list[tuple[str, str]]] = []  # per chromosome, each stretch and what happens at its end
    for text, own in zip(
        chromosomes, np.split(chance.permutation(kinds), (shares * len(kinds)).astype(int)), strict=False
    ):
        sizes = np.select(
            [own == "deletion", own == "move"], [chance.integers(*each, len(own)) for each in (_INDEL, _MOVED)]
        )
        taken = _APART + sizes
        starts = (
            np.sort(chance.integers(0, len(text) - taken.sum() - _APART, len(own))) + _APART + np.cumsum(taken) - taken
        )
        parts.append([])
        reached = 0
        for kind, start, size in zip(own, starts, sizes, strict=True):
            parts[-1].append((text[reached:start], {"move": "cut", "deletion": ""}.get(kind, kind)))
            if size:
                parts[-1].append((text[start : start + size], kind))
            reached = start + size
        parts[-1].append((text[reached:], "cut"))

    # A copy of what is deleted would be a move.
    sources = [text for own in parts for text, kind in own if kind != "deletion" and len(text) > _INDEL[1]]
    pieces, inherited, movable = {1: ""}, {1: ""}, []
    orders: list[list[int]] = [[] for _ in parts]
    for order, stretches in zip(orders, parts, strict=True):
        for text, kind in stretches:
            piece, size = len(pieces), int(chance.integers(*_INDEL))
            source = sources[chance.integers(len(sources))]
            start = int(chance.integers(len(source) - size))
            added = {"copy": source[start : start + size], "insertion": random_dna(size, start)}.get(kind, "")
            pieces[piece] += text
            inherited[piece] += "" if kind == "deletion" else text + added
            if kind in ("cut", "move"):
                order.append(piece)
                movable += [piece] * (kind == "move")
                pieces[piece + 1] = inherited[piece + 1] = ""
    return pieces, inherited, orders, movable


def _locate(orders: list[list[int]], cut: int) -> tuple[int, int]:
    """Its chromosome now, and the number of pieces to its left."""
    return next(
        (number, i + (piece > 0))
        for number, order in enumerate(orders)
        for i, piece in enumerate(order)
        if abs(piece) == cut
    )


def _choose_cuts(
    kind: str, orders: list[list[int]], unused: list[int], apart: bool, chance: np.random.Generator
) -> list[int]:
    """Take them from `unused`. To keep clear of the other events, an inversion takes two that follow each other."""
    while True:
        cuts = chance.choice(unused, 1 if kind == "move" else 2, replace=False).tolist()
        (one, i), (other, j) = _locate(orders, cuts[0]), _locate(orders, cuts[-1])
        if kind == "move" or (one != other if kind == "translocation" else one == other and (not apart or j == i + 1)):
            unused[:] = [cut for cut in unused if cut not in cuts]
            return cuts


def _rearrange(kind: str, orders: list[list[int]], cuts: list[int]) -> None:
    (one, i), (other, j) = sorted(_locate(orders, cut) for cut in cuts[:2])
    if kind == "inversion":
        orders[one][i:j] = [-piece for piece in reversed(orders[one][i:j])]
    elif kind == "translocation":
        orders[one][i:], orders[other][j:] = orders[other][j:], orders[one][i:]
    else:
        moved = orders[one].pop(i)
        number, place = _locate(orders, cuts[2])
        orders[number].insert(place, moved)


def as_draft(genome: mcsp.Genome, contigs: int, seed: int) -> tuple[mcsp.Genome, list[Site]]:
    """The genome in shuffled contigs, half of them reversed; and where it was cut."""
    chance = np.random.default_rng(seed)
    places = np.sort(chance.choice(len(genome), contigs - len(genome.records), replace=False))
    texts, ends = [], []
    for record in genome.records:
        own = places[(places >= 0) & (places < len(record))].tolist()
        texts += [str(record.symbols[start:end]) for start, end in zip([0, *own], [*own, None], strict=True)]
        ends += [(record.name, place) for place in own]
        places -= len(record)
    texts = [reverse_complement(texts[i]) if chance.integers(2) else texts[i] for i in chance.permutation(len(texts))]
    return _genome(genome.name, list(filter(None, texts)), "contig"), ends
