"""The packing's linear program, solved by column generation over cycles and paths."""

import copy
import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from mcsp.distances.bound.consistency import are_consistent
from mcsp.distances.bound.packing import UNIT, Packing
from mcsp.distances.bound.saddle import approach_optimum
from mcsp.distances.bound.whole_prices import raise_prices, round_prices
from mcsp.distances.graph import Array

_FIRST_PRICE = 0.7  # a link's initial price; three links then cover a cycle's worth
_ITERATIONS = 30
_PRICE_STEP = 0.1  # multiplies the dual step and divides the primal step
_DEAREST_KEPT = 0.3  # An unused component is dropped once its price exceeds its worth by this.
_STEPS_AT_ONCE = 1_000_000
_STEPS_PER_ROUND = 40_000  # what the calls from Python cost
_ENTRIES_PER_STEP = 6


class Components(NamedTuple):
    worths: Array
    amounts: Array
    sizes: Array
    rows: Array  # the rows of all components, concatenated

    def totals(self, per_row: Array) -> Array:
        return np.add.reduceat(per_row[self.rows], np.cumsum(self.sizes) - self.sizes)

    def only(self, kept: Array) -> "Components":
        return Components(
            self.worths[kept], self.amounts[kept], self.sizes[kept], self.rows[np.repeat(kept, self.sizes)]
        )


class Relaxation:
    """The linear program at one node. Methods replace its arrays and never change them, so shallow copies are safe."""

    def __init__(self, packing: Packing) -> None:
        self.packing = packing
        choices = len(packing.choices)
        self.allowed: Array = np.ones(choices, np.bool_)
        self.taken: Array = np.zeros(choices, np.float32)  # how far each choice is taken
        self.bound = -math.inf  # proven: no matching of allowed choices costs less, lost circles aside
        self.estimate = math.inf  # an estimate of the bound that the program can reach
        self._components = Components(*(np.zeros(0, kind) for kind in (np.int32, np.float32, np.int32, np.int32)))
        self._patience = 0
        self._maxima: Array = np.zeros(2, np.float32)
        self._in_program: Array = np.zeros(choices, np.bool_)
        self._prices: Array = np.zeros(len(packing.limits) + 2 * choices, np.float32)
        self._prices[: len(packing.link)] = _FIRST_PRICE
        self._proving_prices: Array = self._prices
        self._row_keys = np.random.default_rng(0).integers(2**63, size=len(self._prices))

    def restricted(self, allowed: Array) -> "Relaxation":
        other = copy.copy(self)
        is_forbidden = np.append(np.zeros(len(self.packing.limits), np.bool_), np.repeat(~allowed, 2))
        other.allowed = allowed
        other._components = self._components.only(self._components.totals(is_forbidden) == 0)
        return other

    def tighten(self, patience: int) -> None:
        """Drop the inconsistent components, and allow pricing `patience` steps at each end to keep them out."""
        components = self._components
        self._components = components.only(are_consistent(self.packing, components.sizes, components.rows))
        self._patience = patience

    def prove_bound(self, caution: float) -> Iterator[int]:
        """Prove a bound from the prices, and add the underpriced components as columns. Yields steps of work.

        The prices that proved the last bound are mixed in with the weight `caution`. Without them, rows that no
        component uses yet would be free, and the search for cheap components would roam the whole part.
        """
        packing = self.packing
        tried = caution * self._proving_prices + (1 - caution) * self._prices
        whole = round_prices(packing, tried.astype(np.float32))
        pieces = [self._components]
        end = 0
        while end < len(packing.link):
            end, steps, worths, sizes, rows = raise_prices(
                packing, self.allowed, whole, end, _STEPS_AT_ONCE, self._patience
            )
            pieces.append(Components(worths, np.zeros(len(sizes), np.float32), sizes, rows))
            yield steps
        self.bound = max(self.bound, packing.base_cost - int(whole[: len(packing.limits)] @ packing.limits) / UNIT)
        self._proving_prices = (whole / UNIT).astype(np.float32)

        components = Components(*map(np.concatenate, zip(*pieces, strict=True)))
        is_first = np.zeros(len(components.sizes), np.bool_)
        is_first[np.unique(components.totals(self._row_keys), return_index=True)[1]] = True
        is_cheap = components.totals(self._proving_prices) < components.worths + _DEAREST_KEPT
        self._components = components.only(is_first & (is_cheap | (components.amounts > 0)))

    def improve_prices(self) -> int:
        """Take some primal-dual steps towards the optimum over the current columns. Returns the steps of work."""
        packing, components = self.packing, self._components
        first_edge = len(packing.limits)
        is_row = np.zeros(len(self._prices), np.bool_)
        is_row[components.rows] = True
        in_program = is_row[first_edge::2] | is_row[first_edge + 1 :: 2]
        is_row[:first_edge], is_row[first_edge:] = True, np.repeat(in_program, 2)
        # An edge has a price of its own only while its choice stays in the program.
        has_price = np.append(np.ones(first_edge, np.bool_), np.repeat(in_program & self._in_program, 2))
        self._prices = np.where(has_price, self._prices, self._proving_prices)
        self._in_program = in_program

        # The columns are the components, the two maxima, and the choices.
        choices = np.flatnonzero(in_program)
        edges, count = first_edge + 2 * choices, len(choices)
        choice_rows = np.column_stack([edges, edges + 1, packing.holder_rows[choices]]).ravel()
        rows = np.concatenate([components.rows, np.arange(first_edge - 4, first_edge), choice_rows])
        signs = [np.ones(len(components.rows)), -np.ones(4), np.tile([-1.0, -1.0, 1.0, 1.0], count)]
        worths = np.concatenate([components.worths, [-1, -1], np.zeros(count)], dtype=np.float32)
        amounts = np.concatenate([components.amounts, self._maxima, self.taken[choices]])
        prices = self._prices[is_row]
        approach_optimum(
            np.cumsum(np.concatenate([[0], components.sizes, [2, 2], np.full(count, 4)])).astype(np.uint32),
            (np.cumsum(is_row) - 1).astype(np.uint32)[rows],
            np.concatenate(signs, dtype=np.float32),
            worths,
            np.concatenate([packing.limits, np.zeros(2 * count)], dtype=np.float32),
            amounts,
            prices,
            _ITERATIONS,
            _PRICE_STEP,
        )

        self._prices[is_row] = prices
        first_maximum = len(components.sizes)
        self._components = components._replace(amounts=amounts[:first_maximum])
        self._maxima = amounts[first_maximum : first_maximum + 2]
        self.taken = np.zeros_like(self.taken)
        self.taken[choices] = amounts[first_maximum + 2 :]
        self.estimate = packing.base_cost - float((worths * amounts).sum(dtype=np.float64))
        return _STEPS_PER_ROUND + 2 * len(self._prices) + len(rows) * _ITERATIONS // _ENTRIES_PER_STEP
