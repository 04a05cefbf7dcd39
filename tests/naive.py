"""Slow, plain twins of the fast code, and small random cases for them."""

import functools
import itertools
import random
from collections import Counter

from mcsp import Gene, Genome, Record

COMPLEMENT = dict(zip("ACGTN", "TGCAN", strict=True))


def row(record):
    return tuple(symbol if isinstance(symbol, str) else symbol[:2] for symbol in record)


def reverse(word):
    return tuple(COMPLEMENT[symbol] if isinstance(symbol, str) else (symbol[0], -symbol[1]) for symbol in word[::-1])


def canonical(word, both):
    return min(word, reverse(word)) if both else word


def occurrences(genomes, both, drop=False):
    """Per common word, per genome, the positions of each of its places. Positions count through all genomes."""
    kinds = [{canonical((symbol,), both) for record in genome.records for symbol in row(record)} for genome in genomes]
    shared = set.intersection(*kinds)
    words, offset = {}, 0
    for g, genome in enumerate(genomes):
        for record in genome.records:
            symbols = [symbol for symbol in row(record) if not drop or canonical((symbol,), both) in shared]
            n = len(symbols)
            for start, length in itertools.product(range(n), range(1, n + 1)):
                if record.circular or start + length <= n:
                    indices = [(start + i) % n for i in range(length)]
                    word = canonical(tuple(symbols[i] for i in indices), both)
                    words.setdefault(word, [[] for _ in genomes])[g].append([offset + i for i in indices])
            offset += n
    return {word: places for word, places in words.items() if all(places)}


def brute_force(genomes, both=False, drop=False):
    """The least size, by trying every block at the first genome's leftmost undecided position."""
    words = occurrences(genomes, both, drop)
    shared = sum(min(map(len, places)) for word, places in words.items() if len(word) == 1)
    blocks = {}
    for word, places in words.items():
        for choice in itertools.product(*places) if len(word) > 1 else ():
            blocks.setdefault(min(choice[0]), set()).add(
                (sum(1 << p for place in choice for p in place), len(word) - 1)
            )

    @functools.cache
    def most_joins(position, used):
        if position == len(genomes[0]):
            return 0
        taking = (
            joins + most_joins(position + 1, used | mask) for mask, joins in blocks.get(position, ()) if not used & mask
        )
        return max([most_joins(position + 1, used), *taking])

    return shared - most_joins(0, 0)


def random_genomes(seed, count=2, genes=False, both=False, circles=False, records=1, related=True, length=7):
    """Genomes that share stretches: each is the first with pieces moved, and reversed or changed if allowed."""
    chance = random.Random(seed)
    alphabet = (
        [(name, sign) for name in "xyz" for sign in (1, -1)][: chance.randint(3, 6)]
        if genes
        else "ATCN"[: chance.randint(2, 4)]
    )
    first = tuple(chance.choices(alphabet, k=length))
    genomes = []
    for g in range(count):
        pieces = cut(first, chance.randint(2, max(2, length * 2 // 3)), chance)
        chance.shuffle(pieces)
        symbols = [s for piece in pieces for s in (reverse(piece) if both and chance.random() < 0.4 else piece)]
        for _ in range(0 if related else chance.randint(1, 2)):
            at = chance.randrange(len(symbols))
            symbols[at : at + chance.randint(0, 1)] = chance.choices([*alphabet, ("w", 1) if genes else "G"])
        parts = cut(tuple(symbols), chance.randint(1, records), chance)
        made = (
            Record(
                f"r{r}",
                tuple(Gene(*s, s[0]) for s in part) if genes else "".join(part),
                circles and chance.random() < 0.7,
            )
            for r, part in enumerate(parts)
        )
        genomes.append(Genome(f"g{g}", tuple(made)))
    return genomes


def cut(symbols, parts, chance):
    ends = [0, *sorted(chance.sample(range(1, len(symbols)), parts - 1)), len(symbols)]
    return [symbols[a:b] for a, b in itertools.pairwise(ends)]


SHAPES = [
    dict(zip(("count", "genes", "both", "circles", "records", "related"), values, strict=True))
    for values in itertools.product((2, 3), (False, True), (False, True), (False, True), (1, 3), (True, False))
]


def shape_id(shape):
    return "-".join(f"{key}{int(value)}" for key, value in shape.items())


def rules(shape, drop=False):
    return {"strand": "both" if shape["both"] else "forward", "unrelated": "match", "drop_private": drop}


def dcj_by_search(a, b):
    """Breadth-first search over double-cut-and-join operations. A genome is a list of (signed blocks, circular)."""

    def joins(genome):
        pairs = [zip(order, order[1:] + order[:circular], strict=False) for order, circular in genome]
        return frozenset(frozenset((left, -right)) for left, right in itertools.chain(*pairs))

    ends = {sign * block for order, _ in a for block in order for sign in (1, -1)}

    def moves(state):
        loose = ends - {end for join in state for end in join}
        items = [*map(tuple, state), *((end, None) for end in loose), (None, None)]
        for (p, q), (r, s) in itertools.combinations(items, 2):
            rest = state - {frozenset((p, q)), frozenset((r, s))}
            for new in (((p, r), (q, s)), ((p, s), (q, r))):
                yield rest | {frozenset(join) for join in new if None not in join}

    seen, frontier = set(), {joins(a)}
    for distance in itertools.count():
        if joins(b) in frontier:
            return distance
        seen |= frontier
        frontier = {new for state in frontier for new in moves(state)} - seen


def is_related(genomes, both):
    counts = [Counter(canonical((s,), both) for record in genome.records for s in row(record)) for genome in genomes]
    return all(count == counts[0] for count in counts)
