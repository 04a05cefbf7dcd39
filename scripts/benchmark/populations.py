"""Genomes that descend from one along a known tree, and how well a history finds their past. The tests use it too."""

from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from Bio.Seq import reverse_complement

import mcsp
from mcsp.ancestry.changes import Change
from planted import random_dna

_LETTERS = np.frombuffer(b"ACGT", np.uint8)
_APART, _SIZES = 1500, (500, 4000)  # bases between any two sites; and the shortest and longest indel
_MOVED = 1000  # more bases, since a shorter piece that moves counts as lost and gained
_NEAR = 300  # bases between a planted site and a row that finds it
_MOST_LOST = 300  # bases at the end of a contig


class Plan(NamedTuple):
    genomes: int
    inversions: int
    moves: int = 0
    each_indel: int = 0  # so many insertions, deletions, and landings of one element
    drafts: float = 0  # the share of the genomes
    contigs: int = 30
    mutations: float = 3e-4  # per base and branch


class Planted(NamedTuple):
    kind: str
    node: str
    pieces: list[int]  # the piece that it moves, gains or loses; and those before its other cuts


class Score(NamedTuple):
    planted: int
    on_branch: int
    or_marked: int  # on its branch, or else marked ambiguous
    rows: int
    marked: int


class Population:
    """No site is used twice, so the planted history is a shortest one. Each event falls on any branch alike."""

    def __init__(self, ancestor: str, plan: Plan, seed: int) -> None:
        self.plan, self._seed, chance = plan, seed, np.random.default_rng(seed)
        self.parents = [-1]
        leaves = [0]
        while len(leaves) < plan.genomes:
            self.parents += [leaves.pop(chance.integers(len(leaves)))] * 2
            leaves += [len(self.parents) - 2, len(self.parents) - 1]
        self.names = [f"{'g' if node in leaves else 'n'}{node}" for node in range(len(self.parents))]
        sites = self._cut_up(ancestor, chance)
        cuts = chance.permutation(sites.pop("cut", [])).tolist()
        events = [("inversion", [cuts.pop(), cuts.pop()]) for _ in range(plan.inversions)]
        events += [
            (kind, [piece, cuts.pop()] if kind == "move" else [piece]) for kind in sites for piece in sites[kind]
        ]
        self.events = [Planted(kind, self.names[chance.integers(1, len(self.names))], own) for kind, own in events]
        self._orders = [list(range(1, len(self._texts)))]
        self._lacks = [set(sites.get("gain", []))]
        for name, parent in zip(self.names[1:], self.parents[1:], strict=True):
            own = [event for event in self.events if event.node == name]
            self._orders.append(_rearranged(self._orders[parent], own))
            self._lacks.append(self._lacks[parent] ^ {each.pieces[0] for each in own if each.kind in ("gain", "loss")})

    def _cut_up(self, ancestor: str, chance: np.random.Generator) -> dict[str, list[int]]:
        """Cut the ancestor into pieces, numbered from 1. Returns the pieces of each kind of event."""
        plan, element = self.plan, random_dna(1300, self._seed)
        kinds = ["cut"] * (2 * plan.inversions + plan.moves) + ["move"] * plan.moves
        kinds = chance.permutation(kinds + ["gain", "loss", "element"] * plan.each_indel).tolist()
        sizes = chance.integers(*_SIZES, len(kinds)) + _MOVED * np.isin(kinds, ["move"])
        taken = _APART + sizes * np.isin(kinds, ["move", "loss"])
        starts = (
            np.sort(chance.integers(0, len(ancestor) - taken.sum() - _APART, len(kinds))) + np.cumsum(taken) - taken
        )
        self._texts, sites, reached = [""], dict[str, list[int]](), 0
        for kind, start, size in zip(kinds, (starts + _APART).tolist(), sizes.tolist(), strict=True):
            self._texts.append(ancestor[reached:start])
            reached = start + size * (kind in ("move", "loss"))
            if kind != "cut":
                new = {"gain": random_dna(size, start), "element": element}
                self._texts.append(new.get(kind, ancestor[start:reached]))
            sites.setdefault("gain" if kind == "element" else kind, []).append(len(self._texts) - 1)
        self._texts.append(ancestor[reached:])
        return sites

    @property
    def rearrangements(self) -> int:
        return self.plan.inversions + 2 * self.plan.moves

    @property
    def newick(self) -> str:
        below: dict[int, list[str]] = {}
        for node in range(len(self.parents) - 1, -1, -1):
            text = f"({','.join(below[node])})" if node in below else ""
            below.setdefault(self.parents[node], []).append(text + self.names[node])
        return below[-1][0] + ";\n"

    def genomes(self) -> Iterator[mcsp.Genome]:
        """A finished genome is one line. A draft is in shuffled contigs, which have lost some bases at their ends."""
        edges = np.cumsum([0, *map(len, self._texts)]).tolist()
        leaves = [node for node, name in enumerate(self.names) if name.startswith("g")]
        drafts = np.random.default_rng(self._seed).permutation(leaves)[: round(self.plan.drafts * len(leaves))]
        for leaf in leaves:
            letters, node = np.frombuffer("".join(self._texts).encode(), np.uint8).copy(), leaf
            while node:
                chance = np.random.default_rng([self._seed, node])
                places = chance.integers(len(letters), size=round(self.plan.mutations * len(letters)))
                letters[places], node = chance.choice(_LETTERS, len(places)), self.parents[node]
            text = letters.tobytes().decode()
            pieces = ((piece, text[edges[abs(piece)] : edges[abs(piece) + 1]]) for piece in self._present(leaf))
            texts = ["".join(own if piece > 0 else reverse_complement(own) for piece, own in pieces)]
            texts = _contigs(texts[0], self.plan.contigs, self._seed + leaf) if leaf in drafts else texts
            name = self.names[leaf]
            yield mcsp.Genome(name, tuple(mcsp.Record(f"{name}_{i}" if i else name, t) for i, t in enumerate(texts)))

    def _present(self, node: int) -> list[int]:
        return [piece for piece in self._orders[node] if abs(piece) not in self._lacks[node]]

    def score(self, changes: Sequence[Change], reference: str, of_indels: bool) -> Score:
        """The reference must be a finished genome."""
        node, position, ends = self.names.index(reference), 0, {}
        for piece in self._orders[node]:
            ends[-piece] = position
            position += len(self._texts[abs(piece)]) * (abs(piece) not in self._lacks[node])
            ends[piece] = position
        rows = [row for row in changes if (not row.operations) == of_indels]
        planted = [each for each in self.events if (each.kind in ("gain", "loss")) == of_indels]
        on_branch = or_marked = 0
        for kind, name, pieces in planted:
            sites = [ends[piece] for piece in pieces] + [ends[-pieces[0]]] * (kind != "inversion")
            near = [row for row in rows if all(_is_at(row, site) for site in sites)]
            is_right = any(row.node == name and (row.kind == kind or not of_indels) for row in near)
            on_branch, or_marked = on_branch + is_right, or_marked + (is_right or any(row.ambiguous for row in near))
        return Score(len(planted), on_branch, or_marked, len(rows), sum(row.ambiguous for row in rows))


def _is_at(row: Change, site: int) -> bool:
    return any(cut.start - _NEAR <= site <= cut.end + _NEAR for cut in row.cuts)


def _rearranged(order: list[int], events: Sequence[Planted]) -> list[int]:
    order = list(order)

    def after(piece: int) -> int:
        return order.index(piece) + 1 if piece in order else order.index(-piece)

    for kind, _, pieces in events:
        if kind == "inversion":
            i, j = sorted(map(after, pieces))
            order[i:j] = [-piece for piece in reversed(order[i:j])]
        elif kind == "move":
            moved = order.pop([abs(piece) for piece in order].index(pieces[0]))
            order.insert(after(pieces[1]), moved)
    return order


def _contigs(text: str, count: int, seed: int) -> list[str]:
    chance = np.random.default_rng(seed)
    breaks = [0, *np.sort(chance.integers(len(text), size=count - 1)).tolist(), len(text)]
    texts = [text[start + chance.integers(_MOST_LOST) : end] for start, end in pairwise(breaks)]
    return [reverse_complement(texts[i]) if i % 2 else texts[i] for i in chance.permutation(count) if texts[i]]
