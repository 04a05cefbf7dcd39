"""Approaches a linear program's solution and dual prices by the primal-dual hybrid gradient method.

Steps are scaled by the lengths of rows and columns, then reflected and pulled back towards the start (Lu and Yang,
2024). Unlike the simplex method's, these prices move smoothly when columns come and go between calls.
"""

import numpy as np

from mcsp.runtime.arrays import Floats, Indices, Integer, Real
from mcsp.runtime.compiled import kernel, routine


@routine
def _at_least_zero(value: Real) -> Real:
    """Clip negative and tiny values to 0. Tiny ones would otherwise shrink to subnormal numbers, which are slow."""
    return value if value > np.float32(1e-7) else np.float32(0)


@kernel
def approach_optimum(
    starts: Indices,
    rows: Indices,
    signs: Floats,
    worths: Floats,
    limits: Floats,
    amounts: Floats,
    prices: Floats,
    iterations: Integer,
    weight: float,
) -> None:
    """Improve the primal `amounts` and dual `prices` in place, for the most worth within the rows' `limits`.

    Column j has the coefficients `signs`, each 1 or −1, in `rows`, both from starts[j] to starts[j + 1].
    """
    columns, count = len(worths), len(limits)
    amount, amount_step = np.empty(columns, np.float32), np.empty(columns, np.float32)
    price, price_step, load = np.empty(count, np.float32), np.empty(count, np.float32), np.empty(count, np.float32)
    for row in range(count):
        load[row] = 0
    for row in rows:
        load[row] += 1
    for row in range(count):
        price[row], price_step[row], load[row] = prices[row], weight / max(load[row], 1), 0
    for column in range(columns):
        amount[column], amount_step[column] = amounts[column], 1 / (weight * (starts[column + 1] - starts[column]))

    zero = np.float32(0)
    for iteration in range(iterations):
        is_last = iteration == iterations - 1
        pull = np.float32(1 / (iteration + 2))
        for column in range(columns):
            profit = worths[column]
            for entry in range(starts[column], starts[column + 1]):
                profit -= signs[entry] * price[rows[entry]]
            stepped = _at_least_zero(amount[column] + amount_step[column] * profit)
            reflected = stepped + stepped - amount[column]
            amount[column] = reflected + pull * (amounts[column] - reflected)
            if is_last:
                amounts[column] = stepped
            if reflected != zero:
                for entry in range(starts[column], starts[column + 1]):
                    load[rows[entry]] += signs[entry] * reflected
        for row in range(count):
            stepped = _at_least_zero(price[row] + price_step[row] * (load[row] - limits[row]))
            reflected = stepped + stepped - price[row]
            price[row] = reflected + pull * (prices[row] - reflected)
            load[row] = zero
            if is_last:
                prices[row] = stepped
