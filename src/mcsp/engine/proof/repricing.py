"""Lowers the worth of eight variants of one network at once, one to a lane.

The variants differ in the gains of a few edges, so one pass over the edges serves them all. The worth is smoothed as
in bound/smoothing.py. It is lowered by gradient steps with momentum, which unlike L-BFGS can follow a temperature that
falls at every step. Nothing here is exact, and nothing here proves anything.
"""

import math
from typing import NamedTuple

import numpy as np

from mcsp.engine.bound.network import Network
from mcsp.engine.vectors import (
    WIDTH,
    Lanes,
    exponent_of,
    floor,
    larger,
    multiply_add,
    power_of_two,
    row,
    smaller,
    spread,
    store,
    to_integers,
)
from mcsp.runtime.arrays import Floats, Indices, Integer, Ints
from mcsp.runtime.compiled import routine

_STEPS = 40
_HOTTEST, _COLDEST = 0.01, 0.0007
_RATE, _HARDEST_PUSH = 0.5, 0.9  # the step size and the cap on a step, in units of the temperature
_MOMENTUM, _LOOK_AHEAD = 0.89, 0.15
_LEAST_CURVATURE = 0.03
_BATCH = 48  # slots; a sum at most triples at every second one, so it cannot overflow before it is rescaled
_POWER_OF_TWO = (0.07802455, 0.22606716, 0.69590829)  # 2 ** x to four digits on [0, 1]; the constant term is 1
_NEVER = -100.0  # the gain of an empty slot


class _Slots(NamedTuple):
    """Two independent halves of the network in alternate slots, so that the processor can work on both at once.

    Skipping slot i leads to slot i + 2. The last two slots end the halves. All fields but `take` and `side` have a lane
    for each variant.
    """

    take: Indices
    side: Indices
    gain: Floats
    exponent: Ints  # The sum over the paths from a slot is mantissa × 2 ** exponent, far beyond a float's range.
    mantissa: Floats
    chance: Floats  # the probability that a path which reaches the slot takes it
    taken: Floats  # the probability that a path takes the slot, averaged over the steps with later ones weighing more


@routine
def _all(value: float) -> Lanes:
    return spread(np.float32(value))


@routine
def reprice(network: Network, gain: Floats, prices: Floats, taken: Floats) -> None:
    """Improve the `prices` (per side) under `gain` (per edge). `taken` gets each edge's share in the best paths.

    Each of these tables has a lane for each variant. `prices` has one more row than there are sides.
    """
    slot_of = np.empty(len(network.take), np.uint32)
    slots = _fill_slots(network, gain, slot_of)
    use, velocity = np.empty((len(prices), WIDTH), np.float32), np.empty((len(prices), WIDTH), np.float32)
    for side in range(len(prices)):
        store(use, side, _all(0))
        store(velocity, side, _all(0))
    weights = 0.0
    for step in range(_STEPS):
        temperature = _HOTTEST * math.exp(math.log(_COLDEST / _HOTTEST) * (step / (_STEPS - 1)) ** 2)
        weight = (step + 1.0) ** 2
        weights += weight
        _sum_paths(slots, prices, temperature)
        _send_flow(slots, use, weight / weights)
        if network.genomes == 2:  # A constant lets the compiler unroll the loops.
            _move_prices(2, prices, velocity, use, temperature)
        else:
            _move_prices(network.genomes, prices, velocity, use, temperature)
    for edge in range(len(slot_of)):
        store(taken, edge, row(slots.taken, slot_of[edge]))


@routine
def _find_middle(take: Indices) -> int:
    """The edge nearest to the middle that no edge jumps over."""
    middle = 0
    reach: Integer = 0
    for edge in range(len(take)):
        if reach <= edge and abs(2 * edge - len(take)) < abs(2 * middle - len(take)):
            middle = edge
        reach = max(reach, np.int64(take[edge]))
    return middle


@routine
def _fill_slots(network: Network, gain: Floats, slot_of: Indices) -> _Slots:
    edges, middle = len(network.take), _find_middle(network.take)
    count = 2 * max(middle, edges - middle)
    shape = (count + 2, WIDTH)
    slots = _Slots(
        np.empty(count, np.uint32),
        np.empty(count, np.uint32),
        np.empty(shape, np.float32),
        np.empty(shape, np.int32),
        np.empty(shape, np.float32),
        np.empty(shape, np.float32),
        np.empty(shape, np.float32),
    )
    for slot in range(count):
        slots.take[slot], slots.side[slot] = slot + 2, len(network.word_gain) * network.genomes
        store(slots.gain, slot, _all(_NEVER))
        store(slots.taken, slot, _all(0))
    for edge in range(edges):
        slot_of[edge] = slot = 2 * edge if edge < middle else 2 * (edge - middle) + 1
        slots.take[slot], slots.side[slot] = slot + 2 * (np.int64(network.take[edge]) - edge), network.side[edge]
        store(slots.gain, slot, row(gain, edge) / _all(network.genomes))
    return slots


@routine
def _sum_paths(slots: _Slots, prices: Floats, temperature: float) -> None:
    """From the last slot to the first, sum exp(worth / temperature) over the paths, and fill in the chances."""
    take, side, gain, exponent, mantissa, chance, _ = slots
    doublings, lowest = _all(1 / (temperature * math.log(2))), spread(np.int32(-60))
    for end in range(len(take), len(take) + 2):
        store(exponent, end, spread(np.int32(0)))
        store(mantissa, end, _all(1))
    for stop in range(len(take), 0, -_BATCH):
        first = max(stop - _BATCH, 0)
        for slot in range(first, stop):  # `chance` and `exponent` hold the slot's own factor until the next loop.
            power = (row(prices, side[np.uint64(slot)]) + row(gain, slot)) * doublings
            whole = floor(power)
            factor = multiply_add(_all(_POWER_OF_TWO[0]), power - whole, _all(_POWER_OF_TWO[1]))
            factor = multiply_add(factor, power - whole, _all(_POWER_OF_TWO[2]))
            store(chance, slot, multiply_add(factor, power - whole, _all(1)))
            store(exponent, slot, to_integers(whole))
        for slot in range(stop - 1, first - 1, -1):
            landing = take[np.uint64(slot)]
            if_taken, if_skipped = row(exponent, landing) + row(exponent, slot), row(exponent, slot + 2)
            common = larger(if_taken, if_skipped)
            taking = row(chance, slot) * power_of_two(larger(if_taken - common, lowest)) * row(mantissa, landing)
            discount = power_of_two(larger(if_skipped - common, lowest))
            store(mantissa, slot, multiply_add(row(mantissa, slot + 2), discount, taking))
            store(exponent, slot, common)
            store(chance, slot, taking)
        for slot in range(stop - 1, first - 1, -1):
            total = row(mantissa, slot)
            excess = exponent_of(total)
            # A floor on the chance keeps flows from becoming subnormal numbers, which are slow.
            store(chance, slot, larger(row(chance, slot), total * _all(1e-10)) / total)
            store(exponent, slot, row(exponent, slot) + excess)
            store(mantissa, slot, total * power_of_two(spread(np.int32(0)) - excess))


@routine
def _send_flow(slots: _Slots, use: Floats, weight: float) -> None:
    """Add to `use` how often a path is expected to use each side, and move `taken` toward this flow by `weight`."""
    take, side, _, _, arriving, chance, mean = slots
    for slot in range(len(arriving)):
        store(arriving, slot, _all(1e-15))
    passing = passing_other_half = _all(1)
    for slot in range(len(take)):
        here = passing + row(arriving, slot)
        taken = here * row(chance, slot)
        passing, passing_other_half = passing_other_half, here - taken
        landing, own = take[np.uint64(slot)], side[np.uint64(slot)]
        store(arriving, landing, row(arriving, landing) + taken)
        store(use, own, row(use, own) + taken)
        store(mean, slot, multiply_add(taken - row(mean, slot), _all(weight), row(mean, slot)))


@routine
def _move_prices(genomes: int, prices: Floats, velocity: Floats, use: Floats, temperature: float) -> None:
    """Lower a word's price where it is used more than on average, and raise it where less. Clears `use`.

    The curvature in a price is the variance of the word's use, estimated from the use's distance to a whole number.
    """
    rate = _all(_RATE * temperature * genomes / (genomes - 1))
    highest, lowest = _all(_HARDEST_PUSH * temperature), _all(-_HARDEST_PUSH * temperature)
    for first in range(0, len(prices) - 1, genomes):
        total, curvature = _all(0), _all(_LEAST_CURVATURE)
        for side in range(first, first + genomes):
            fraction = row(use, side) - floor(row(use, side))
            total = total + row(use, side)
            curvature = multiply_add(fraction, _all(1) - fraction, curvature)
        scale, mean, first_price = rate / curvature, total * _all(1 / genomes), _all(0)
        for side in range(first + 1, first + genomes):
            push = larger(smaller((mean - row(use, side)) * scale, highest), lowest)
            before = row(velocity, side)
            speed = multiply_add(before, _all(_MOMENTUM), push)
            price = multiply_add(speed - before, _all(_LOOK_AHEAD), row(prices, side) + speed)
            first_price = first_price - price
            store(velocity, side, speed)
            store(prices, side, price)
            store(use, side, _all(0))
        store(prices, first, first_price)
        store(use, first, _all(0))
