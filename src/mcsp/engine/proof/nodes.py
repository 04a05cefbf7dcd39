"""Processes one node of the branch-and-bound tree, entirely in compiled code.

A branch decides whether the symbol at a position is cut from the one before or joined to it. A node tries four
positions at once: eight *trials*, of which number 2i cuts at position i and number 2i + 1 joins there. Only an integer
certificate ever prunes a trial or rules out an edge.
"""

from typing import NamedTuple

import numpy as np

from mcsp.engine.bound.certificate import find_best_paths, mark_possible, new_certificate
from mcsp.engine.bound.network import Network
from mcsp.engine.proof.repricing import reprice
from mcsp.engine.vectors import WIDTH, spread, store
from mcsp.runtime.arrays import Doubles, Flags, Floats, Indices, Ints, Table
from mcsp.runtime.compiled import kernel, routine

_CANDIDATES = WIDTH // 2
# A position's pseudocost starts as a fraction of one trial that did better than the mean. Without that optimism the
# same few positions are tried for ever, and trees grow several times as large.
_PRIOR_TRIALS, _OPTIMISM = 0.3, 1.25
_LEAST_CHANGE = 0.1
_NEIGHBOURS_DISCOUNT = 0.3  # Trials at nearby positions give much the same information.


class Tree(NamedTuple):
    """What all nodes share. Positions count from where each circle was opened."""

    network: Network
    start: Ints  # per edge
    end: Ints
    # Pseudocosts. They only guide the choice of branches, so threads update them without a lock.
    falls: Table[Doubles]  # per outcome (cut, joined) and position: the sum of the bound's falls per unit of change
    trials: Doubles  # per position, the number of terms in that sum


class Node(NamedTuple):
    most_joins: float
    possible: Flags  # per edge
    joined: Flags  # per position, whether a branch has joined it to the one before
    prices: Floats
    taken: Floats  # per edge, its share in the best paths


class _Live(NamedTuple):
    """The part of the tree's network that is still possible at a node."""

    network: Network
    edges: Indices  # their numbers in the tree
    words: Indices


class _Trials(NamedTuple):
    positions: Ints
    most_joins: Doubles  # per trial
    possible: Flags  # per trial and live edge
    gain: Floats  # per live edge and trial
    prices: Floats  # per live side and trial
    taken: Floats  # per live edge and trial


@kernel
def branch(tree: Tree, node: Node, wanted: int, first: Node, second: Node, bounds: Doubles) -> tuple[int, float]:
    """Write the children that may still hold `wanted` joins to `first` and `second`, and their bounds to `bounds`.

    Returns their number and the *doubt*: the greatest p(1 − p) over the open positions, where p is the chance of a
    join. It is −1 if no position is open: then the node's possible edges are the only partition that it can hold.
    """
    live = _narrow(tree, node)
    chance = _chances_of_joins(tree, node, live)
    positions = np.empty(_CANDIDATES, np.int32)
    doubt = _choose_positions(tree, chance, positions)
    if doubt < 0:
        return 0, doubt
    trials = _try_positions(tree, node, live, positions, wanted)
    best, best_score, forced = 0, 0.0, -1
    for candidate in range(_CANDIDATES):
        cut, joined = trials.most_joins[2 * candidate], trials.most_joins[2 * candidate + 1]
        cut_fall, joined_fall = _fall(node, cut, wanted), _fall(node, joined, wanted)
        position = positions[candidate]
        tree.falls[0, position] += cut_fall / max(chance[position], _LEAST_CHANGE)
        tree.falls[1, position] += joined_fall / max(1 - chance[position], _LEAST_CHANGE)
        tree.trials[position] += 1
        if max(cut, joined) < wanted:
            return 0, doubt
        # If one outcome is pruned, the other is forced. The node then has one child, with all the forced outcomes.
        if min(cut, joined) < wanted and (forced < 0 or max(cut, joined) < trials.most_joins[forced]):
            forced = 2 * candidate + int(joined > cut)
        if cut_fall * joined_fall > best_score:
            best, best_score = candidate, cut_fall * joined_fall
    count = 1 if forced >= 0 else 2
    for number in range(count):
        trial = forced if forced >= 0 else 2 * best + number
        bounds[number] = min(trials.most_joins[trial], node.most_joins)
        _write_child(node, live, trials, trial, wanted, second if number else first)
    return count, doubt


@routine
def _fall(node: Node, most_joins: float, wanted: int) -> float:
    """How far a trial has lowered the bound, capped at what prunes the node."""
    return max(node.most_joins - max(most_joins, wanted - 0.05), 1e-3)


@routine
def _narrow(tree: Tree, node: Node) -> _Live:
    """The network of the node's possible edges. Words missing from some genome are dropped, from `node` too."""
    whole, genomes = tree.network, tree.network.genomes
    new_side = np.empty(len(whole.word_gain) * genomes, np.int32)
    for side in range(len(new_side)):
        new_side[side] = 0
    for edge in range(len(whole.take)):
        new_side[whole.side[edge]] |= node.possible[edge]
    words, word_count = np.empty(len(whole.word_gain), np.uint32), 0
    for word in range(len(words)):
        everywhere = 1
        for genome in range(genomes):
            everywhere &= new_side[word * genomes + genome]
        for genome in range(genomes):
            new_side[word * genomes + genome] = word_count * genomes + genome if everywhere else -1
        words[word_count] = word
        word_count += everywhere
    edges, kept_before = np.empty(len(whole.take), np.uint32), np.empty(len(whole.take) + 1, np.uint32)
    count = 0
    for edge in range(len(edges)):
        node.possible[edge] &= new_side[whole.side[edge]] >= 0
        kept_before[edge], edges[count] = count, edge
        count += node.possible[edge]
    kept_before[len(edges)] = count
    take, sides = np.empty(count, np.uint32), np.empty(count, np.uint32)
    for edge in range(count):
        take[edge], sides[edge] = kept_before[whole.take[edges[edge]]], new_side[whole.side[edges[edge]]]
    gain, word_gain = np.empty(count, np.float32), np.empty(word_count, np.float32)
    return _Live(Network(genomes, take, whole.skip[:count], sides, gain, word_gain), edges[:count], words[:word_count])


@routine
def _chances_of_joins(tree: Tree, node: Node, live: _Live) -> Doubles:
    """Per position, the share of the best paths that join it; −1 if it is decided."""
    chance, crossing = np.empty(len(node.joined)), np.empty(len(node.joined), np.int32)
    for position in range(len(chance)):
        chance[position] = crossing[position] = 0
    for edge in live.edges:
        chance[tree.start[edge] + 1] += node.taken[edge]
        chance[tree.end[edge]] -= node.taken[edge]
        crossing[tree.start[edge] + 1] += 1
        crossing[tree.end[edge]] -= 1
    share, edges = 0.0, 0
    for position in range(len(chance)):
        share, edges = share + chance[position], edges + crossing[position]
        if node.joined[position] or not edges:
            chance[position] = -1
        else:
            chance[position] = min(share, 1.0) if share > 0 else 0.0
    return chance


@routine
def _choose_positions(tree: Tree, chance: Doubles, positions: Ints) -> float:
    """Fill `positions` with those that promise the greatest product of falls. Returns the doubt (see `branch`)."""
    falls, trials = 0.1, 1.0
    for position in range(len(chance)):
        falls, trials = falls + tree.falls[0, position] + tree.falls[1, position], trials + 2 * tree.trials[position]
    prior, doubt = _PRIOR_TRIALS * _OPTIMISM * falls / trials, -1.0
    promise = np.empty(len(chance))
    for position in range(len(chance)):
        variance = chance[position] * (1 - chance[position])
        doubt = max(doubt, variance)
        cut, joined = tree.falls[0, position] + prior, tree.falls[1, position] + prior
        promise[position] = variance * cut * joined / (tree.trials[position] + _PRIOR_TRIALS) ** 2
    for candidate in range(_CANDIDATES):
        best = 0
        for position in range(len(chance)):
            if promise[position] > promise[best]:
                best = position
        # A decided position has a negative variance. If too few are open, the first is tried again.
        positions[candidate] = best if promise[best] >= 0 else positions[0]
        promise[best] = -1
        for near in range(max(best - 2, 0), min(best + 3, len(chance))):
            promise[near] *= _NEIGHBOURS_DISCOUNT
    return doubt


@routine
def _try_positions(tree: Tree, node: Node, live: _Live, positions: Ints, wanted: int) -> _Trials:
    """Reprice and certify the trials.

    A decision enters the bound as a Lagrangian term: an edge gains a reward for each decided join that it makes, and
    loses one for joining across a cut. A partition that obeys gains one reward per decided join, which is subtracted
    from the bound. The reward exceeds the node's slack over `wanted`, so that disobeying does not pay.
    """
    genomes, edges = live.network.genomes, len(live.edges)
    reward = int(node.most_joins - wanted) + 2
    joined_up_to, joined = np.empty(len(node.joined), np.int32), 0
    for position in range(len(joined_up_to)):
        joined_up_to[position] = joined = joined + node.joined[position]
    gain, taken = np.empty((edges, WIDTH), np.float32), np.empty((edges, WIDTH), np.float32)
    for edge in range(edges):
        start, end = tree.start[live.edges[edge]], tree.end[live.edges[edge]]
        rewards = joined_up_to[end - 1] - joined_up_to[start]
        store(gain, edge, spread(np.float32(end - start - 1 + rewards * reward * genomes)))
        for candidate in range(_CANDIDATES):
            if start < positions[candidate] < end:
                gain[edge, 2 * candidate] -= reward * genomes
                gain[edge, 2 * candidate + 1] += reward * genomes
    prices = _prices_per_side(node, live)
    reprice(live.network, gain, prices, taken)
    trials = _Trials(positions, np.empty(WIDTH), np.empty((WIDTH, edges), np.bool_), gain, prices, taken)
    for trial in range(WIDTH):
        _certify_trial(tree, live, trials, trial, wanted, reward * (joined + trial % 2))
    return trials


@routine
def _prices_per_side(node: Node, live: _Live) -> Floats:
    genomes, words = live.network.genomes, len(live.words)
    prices = np.empty((words * genomes + 1, WIDTH), np.float32)
    for word in range(words):
        total = np.float32(0)
        for genome in range(1, genomes):
            price = node.prices[live.words[word] * (genomes - 1) + genome - 1]
            store(prices, word * genomes + genome, spread(price))
            total += price
        store(prices, word * genomes, spread(-total))
    store(prices, words * genomes, spread(np.float32(0)))
    return prices


@routine
def _certify_trial(tree: Tree, live: _Live, trials: _Trials, trial: int, wanted: int, rewards: int) -> None:
    """Fill in the trial's bound, and which edges can be in a partition that obeys it and has `wanted` joins."""
    network, genomes = live.network, live.network.genomes
    certificate, prices = new_certificate(network), np.empty(len(live.words) * (genomes - 1), np.float32)
    for edge in range(len(live.edges)):
        network.gain[edge] = trials.gain[edge, trial]
    for word in range(len(live.words)):
        for genome in range(1, genomes):
            prices[word * (genomes - 1) + genome - 1] = trials.prices[word * genomes + genome, trial]
    find_best_paths(network, prices, certificate)
    trials.most_joins[trial] = (certificate.ahead[0] - rewards * certificate.unit) / certificate.unit
    possible, position = trials.possible[trial], trials.positions[trial // 2]
    if trials.most_joins[trial] < wanted:
        for edge in range(len(possible)):
            possible[edge] = False
        return
    mark_possible(network, certificate, wanted + rewards, possible)
    for edge in range(len(possible)):
        start, end = tree.start[live.edges[edge]], tree.end[live.edges[edge]]
        if trial % 2:
            possible[edge] &= (start != position) & (end != position)
        else:
            possible[edge] &= (start >= position) | (end <= position)


@routine
def _write_child(node: Node, live: _Live, trials: _Trials, trial: int, wanted: int, child: Node) -> None:
    """Write the trial to `child`, with all forced joins and without edges that both outcomes of a position rule out."""
    others = live.network.genomes - 1
    for edge in range(len(node.possible)):
        child.possible[edge], child.taken[edge] = False, 0
    for edge in range(len(live.edges)):
        possible = trials.possible[trial, edge]
        for candidate in range(_CANDIDATES):
            possible &= trials.possible[2 * candidate, edge] | trials.possible[2 * candidate + 1, edge]
        child.possible[live.edges[edge]], child.taken[live.edges[edge]] = possible, trials.taken[edge, trial]
    for position in range(len(node.joined)):
        child.joined[position] = node.joined[position]
    for candidate in range(_CANDIDATES):
        if trial == 2 * candidate + 1 or trials.most_joins[2 * candidate] < wanted:
            child.joined[trials.positions[candidate]] = True
    for word in range(len(live.words)):
        for other in range(others):
            child.prices[live.words[word] * others + other] = trials.prices[word * (others + 1) + 1 + other, trial]
