"""L-BFGS on the smoothed worth. SciPy's takes twice the memory, and longer on bookkeeping than we do on a gradient."""

from typing import NamedTuple

import numpy as np

from mcsp.engine.bound.network import Network
from mcsp.engine.bound.smoothing import Flow, smoothed_worth
from mcsp.runtime.arrays import Doubles, Floats, Real, Table
from mcsp.runtime.compiled import kernel, routine, summing_routine

_MEMORY = 4
_FLOOR = np.float32(0.003)


class Descent(NamedTuple):
    """The state of L-BFGS, which can be resumed at the same temperature. Each vector is as long as the prices."""

    gradient: Floats
    scale: Floats  # an estimate of the inverse curvature
    drift: Floats  # a direction with far less curvature than `scale` suggests; may be empty
    moves: Table[Floats]  # the last few steps
    changes: Table[Floats]  # and the changes of gradient that they made
    products: Doubles  # per step, move · change; 0 if it is not to be used
    weights: Doubles
    progress: Doubles  # steps made, the present worth, the present step size


def new_descent(prices: Floats, drift: Floats) -> Descent:
    vectors = np.empty((2 + 2 * _MEMORY, len(prices)), np.float32)
    history = vectors[2 : 2 + _MEMORY], vectors[2 + _MEMORY :]
    return Descent(vectors[0], vectors[1], drift, *history, *np.zeros((3, _MEMORY)))


@summing_routine
def _dot(a: Floats, b: Floats) -> Real:
    total = np.float32(0)
    for i in range(len(a)):
        total += a[i] * b[i]
    return total


@routine
def _add(target: Floats, factor: Real, source: Floats) -> None:
    for i in range(len(source)):
        target[i] += np.float32(factor) * source[i]


@kernel
def descend(
    network: Network, prices: Floats, temperature: float, flow: Flow, descent: Descent, steps: int, resume: bool
) -> float:
    """Take up to `steps` steps, and return the smoothed worth. `flow` is left at the last prices tried."""
    gradient = descent.gradient
    made, worth, size = int(descent.progress[0]), descent.progress[1], descent.progress[2]
    if not resume:
        made, worth, size = 0, smoothed_worth(network, prices, temperature, flow, gradient), 0.5 * temperature
        for slot in range(_MEMORY):
            descent.products[slot] = 0
    for _ in range(steps):
        slot = made % _MEMORY
        made += 1
        descent.products[slot] = 0
        move, change = descent.moves[slot], descent.changes[slot]
        _update_scale(network, flow, descent.scale)
        _choose_move(descent, slot, size)
        slope = _dot(move, gradient)
        _add(prices, 1.0, move)
        trial = smoothed_worth(network, prices, temperature, flow, change)
        if not trial <= worth + 1e-4 * slope + 1e-4 * temperature:
            # The step was too long. Undo it, but keep what it showed about the curvature.
            _add(prices, -1.0, move)
            _add(change, -1.0, gradient)
        else:
            _add(change, -1.0, gradient)
            _add(gradient, 1.0, change)
            worth = trial
        product = _dot(move, change)
        if product > 1e-12:
            descent.products[slot] = product
            size = product / (_scaled_square(change, descent.scale) + _dot(descent.drift, change) ** 2)
    descent.progress[0], descent.progress[1], descent.progress[2] = made, worth, size
    return worth


@summing_routine
def _scaled_square(vector: Floats, scale: Floats) -> Real:
    total = np.float32(1e-20)
    for i in range(len(vector)):
        total += vector[i] * vector[i] * scale[i]
    return total


@routine
def _update_scale(network: Network, flow: Flow, scale: Floats) -> None:
    """Estimate the inverse curvature in each price. The curvature is roughly the word's expected use."""
    others = network.genomes - 1
    for word in range(len(network.word_gain)):
        for other in range(others):
            use = flow.use[word * (others + 1)] + flow.use[word * (others + 1) + 1 + other]
            scale[word * others + other] = np.float32(1) / (use + _FLOOR)


@routine
def _choose_move(descent: Descent, slot: int, size: Real) -> None:
    """The two-loop recursion, over the remembered steps, into `moves[slot]`."""
    move = descent.moves[slot]
    for i in range(len(move)):
        move[i] = -descent.gradient[i]
    for age in range(1, _MEMORY):
        old = (slot - age) % _MEMORY
        if descent.products[old] > 0:
            descent.weights[old] = _dot(descent.moves[old], move) / descent.products[old]
            _add(move, -descent.weights[old], descent.changes[old])
    along = _dot(descent.drift, move)
    for i in range(len(move)):
        move[i] *= np.float32(size) * descent.scale[i]
    _add(move, size * along, descent.drift)
    for age in range(_MEMORY - 1, 0, -1):
        old = (slot - age) % _MEMORY
        if descent.products[old] > 0:
            correction = descent.weights[old] - _dot(descent.changes[old], move) / descent.products[old]
            _add(move, correction, descent.moves[old])
