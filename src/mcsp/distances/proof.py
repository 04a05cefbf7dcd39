"""Raises a part's bound by its linear program, then by branching on choices, until it meets the best matching."""

import math
from collections.abc import Generator, Iterator

import numpy as np

from mcsp.distances.annealing import COLD, anneal_from
from mcsp.distances.bound.choices import decide, free_choices, lost_circles
from mcsp.distances.bound.packing import build_packing
from mcsp.distances.bound.relaxation import Relaxation
from mcsp.distances.graph import LOST_CIRCLE_COST, NOBODY, Array
from mcsp.distances.parts import Part
from mcsp.distances.swaps import adopt_pairs

# Per stage at the root: the steps per end for excluding inconsistent components, and the tolerance per gene.
_STAGES = ((0, 0.02), (3000, 0.003), (20_000, 0.0005))
_SMALLEST_PART = 50  # genes; a smaller part gets the tolerance of one this large
_LEAST_ROOT_ROUNDS, _MOST_ROOT_ROUNDS, _ROOT_CAUTION = 6, 200, 0.75
_LEAST_NODE_ROUNDS, _MOST_NODE_ROUNDS, _NODE_CAUTION = 2, 12, 0.3
_NODE_TOLERANCE = 0.3
_POLISHING_STEPS = 30  # per gene


class Prover:
    """Raises one part's lower bound. Its methods are generators that yield the steps of work done."""

    def __init__(self, part: Part, random_state: Array) -> None:
        self._part, self._random_state = part, random_state
        self._packing = build_packing(part.graph, part.starts)
        self._root = Relaxation(self._packing)
        # Pseudocosts, per outcome (refused, taken) and choice: the summed rises per unit of change, and their number.
        self._rises = np.zeros((2, len(self._packing.choices)))
        self._tries = np.zeros_like(self._rises)

    def relax(self) -> Iterator[int]:
        """Solve the linear program in stages, each spending more steps on excluding inconsistent components."""
        part, root = self._part, self._root
        genes = max(len(part.genes), _SMALLEST_PART)
        for patience, tolerance in _STAGES:
            root.tighten(patience)
            for rounds in range(1, _MOST_ROOT_ROUNDS + 1):
                yield from root.prove_bound(_ROOT_CAUTION)
                part.bound = max(part.bound, math.ceil(root.bound / 2))
                yield root.improve_prices()
                if rounds >= _LEAST_ROOT_ROUNDS and abs(root.estimate - root.bound) < tolerance * genes:
                    break

    def branch(self) -> Iterator[int]:
        """Search depth first for a matching that meets the bound. If there is none, the bound rises by one."""
        part = self._part
        while not part.is_proven:
            stack = [self._root]
            while stack:
                node = stack.pop()
                is_free = free_choices(self._packing, node.allowed)
                yield self._try_rounding(node, is_free)
                if part.is_proven:
                    return
                if not is_free.any():
                    continue
                choice = self._choose(node, is_free)
                children = []
                for is_taken in (False, True):
                    child = yield from self._child(node, choice, is_taken)
                    if child is not None:
                        children.append(child)
                stack += sorted(children, key=lambda child: child.estimate, reverse=True)
            part.bound = min(part.bound + 1, part.events)

    def _child(self, node: Relaxation, choice: int, is_taken: bool) -> Generator[int, None, Relaxation | None]:
        """The child that takes or refuses `choice`, or None if it holds no matching that meets the part's bound."""
        allowed = decide(self._packing, node.allowed, choice, is_taken)
        if allowed is None:
            return None
        child = node.restricted(allowed)
        most = 2 * self._part.bound - LOST_CIRCLE_COST * lost_circles(self._packing, allowed, self._part.graph.circle)
        yield child.improve_prices()
        for rounds in range(1, _MOST_NODE_ROUNDS + 1):
            yield child.improve_prices()
            yield from child.prove_bound(_NODE_CAUTION)
            is_solved = rounds >= _LEAST_NODE_ROUNDS and abs(child.estimate - child.bound) < _NODE_TOLERANCE
            if child.bound > most or (is_solved and child.estimate < most):
                break

        change = 1 - node.taken[choice] if is_taken else node.taken[choice]
        if change > 0.05:
            self._rises[int(is_taken), choice] += max(child.estimate - node.estimate, 0) / change
            self._tries[int(is_taken), choice] += 1
        return child if child.bound <= most else None

    def _try_rounding(self, node: Relaxation, is_free: Array) -> int:
        """Anneal briefly from the pairs that the node favours. If no choice is free, they are its only matching."""
        choices = self._packing.choices
        weight = np.where(is_free, np.minimum(node.taken, 1), 2 * node.allowed)
        likely = np.flatnonzero((weight > 0.3) & (choices[:, 1] != NOBODY))
        partner = self._part.graph.partner.copy()
        adopt_pairs(partner, choices[likely[np.argsort(weight[likely], kind="stable")]])
        return anneal_from(partner, self._part, self._random_state, COLD, COLD, _POLISHING_STEPS * len(partner))

    def _choose(self, node: Relaxation, is_free: Array) -> int:
        """The free choice to branch on: the one whose pseudocosts promise the greatest product of rises."""
        taken = np.clip(node.taken, 0, 1)
        # The linear program ignores lost circles, so branch first on a choice that is about to lose one.
        loses_circle = is_free & self._would_lose_circle(taken)
        if loses_circle.any():
            return int(np.argmax(loses_circle))

        doubt = taken * (1 - taken) * is_free
        if doubt.max() < 0.01:
            return int(np.argmax(is_free * (1 + taken)))
        usual = (self._rises.sum(axis=1, keepdims=True) + 1) / (self._tries.sum(axis=1, keepdims=True) + 1)
        if_refused, if_taken = (self._rises + usual / 2) / (self._tries + 1 / 2)
        return int(np.argmax(doubt * if_refused * if_taken))

    def _would_lose_circle(self, taken: Array) -> Array:
        """Per choice: whether it leaves a gene unmatched on a circle of which hardly any pair is taken."""
        chooser, partner = self._packing.choices.T
        circle = self._part.graph.circle[chooser]
        is_pair = (circle != NOBODY) & (partner != NOBODY)
        matches = np.bincount(circle[is_pair], taken[is_pair], len(self._part.genes))
        return (circle != NOBODY) & (partner == NOBODY) & (matches[circle] < 0.5)
