"""The shortest history of a few genomes of a few genes, by trying every order at every node.

An order is a frozenset of adjacencies, each a frozenset of two signed ends.
"""

import functools
import itertools
import random

import numpy as np

import mcsp


def matchings(ends):
    if not ends:
        yield frozenset()
        return
    first, *rest = ends
    yield from matchings(rest)
    for other in rest:
        for tail in matchings([end for end in rest if end != other]):
            yield tail | {frozenset((first, other))}


def one_operation_away(order, ends):
    tips = [(end, 0) for end in ends if not any(end in pair for pair in order)]
    for (x, p), (y, q) in itertools.combinations([*map(tuple, order), *tips, (0, 0)], 2):
        for joined in ([(x, y), (p, q)], [(x, q), (p, y)]):
            yield order - {frozenset((x, p)), frozenset((y, q))} | {frozenset(pair) for pair in joined if all(pair)}


@functools.cache
def all_orders(genes):
    """Every order, and the DCJ distances between them, by breadth-first search."""
    from scipy.sparse.csgraph import shortest_path

    ends = [end for gene in range(1, genes + 1) for end in (-gene, gene)]
    orders = list(matchings(ends))
    place, graph = {order: i for i, order in enumerate(orders)}, np.zeros((len(orders),) * 2)
    for order in orders:
        graph[place[order], [place[other] for other in one_operation_away(order, ends)]] = 1
    return orders, shortest_path(graph, unweighted=True).astype(np.int16)


def as_genome(name, order, genes):
    partners = {x: y for pair in order for x, y in itertools.permutations(pair)}
    records, seen = [], set()
    for end in sorted((end for gene in range(1, genes + 1) for end in (-gene, gene)), key=partners.__contains__):
        own = []
        while end and abs(end) not in seen:
            seen.add(abs(end))
            own.append(mcsp.Gene(str(abs(end)), -1 if end > 0 else 1))
            end = partners.get(-end)
        records += [mcsp.Record(f"r{len(records)}", tuple(own), circular=bool(end))] * bool(own)
    return mcsp.Genome(name, tuple(records))


def random_case(seed, genes, are_whole=False):
    """Genomes, their tree with its polytomies, and the fewest operations. Some genomes are equal, and some drafts."""
    chance, (orders, apart) = random.Random(seed), all_orders(genes)
    genomes = []

    def clade(state, leaves):
        for _ in range(chance.choice([0, 0, 1, 1, 2, 3])):
            near = np.flatnonzero(apart[state] == 1)
            state = chance.choices(near, [8 ** len(orders[i]) for i in near])[0]
        if leaves == 1:
            lost = 0.4 * (chance.random() < 0.4 and not are_whole)
            own = frozenset(pair for pair in sorted(orders[state], key=sorted) if chance.random() >= lost)
            genomes.append(as_genome(f"g{len(genomes)}", own, genes))
            return genomes[-1].name, np.array([0 if own == o or (own < o and not are_whole) else 99 for o in orders])
        cuts = sorted(chance.sample(range(1, leaves), min(leaves - 1, chance.choice([1, 1, 1, 2, 3]))))
        children = [clade(state, stop - start) for start, stop in itertools.pairwise([0, *cuts, leaves])]
        costs = sum((apart + below.astype(np.int16)).min(axis=1) for _, below in children)
        return f"({','.join(text for text, _ in children)})", costs

    tree, costs = clade(chance.choice([i for i, o in enumerate(orders) if len(o) >= genes - 1]), chance.randint(2, 8))
    return genomes, tree, int(costs.min())
