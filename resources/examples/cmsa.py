"""Construct, Merge, Solve and Adapt (Blum, Pinacho, López-Ibáñez and Lozano, 2016), as a command of an experiment.

Each round builds random greedy partitions, adds their blocks to a pool, lets HiGHS find the best partition in the
pool, and drops the blocks that have long been unused. Unlike the original, greedy starts from a share of the best
partition's blocks. That share adapts to what the solver can finish, which gives smaller partitions for long strings.
"""

import argparse
import json
import random
import time
from collections import defaultdict
from collections.abc import Callable, Iterable
from itertools import compress
from pathlib import Path

import highspy

# A piece is the start and the length of one half of a block, in the two strings joined. Single letters are implied.
Piece = tuple[int, int]
Words = list[tuple[int, list[tuple[int, list[int]]]]]
Offer = Callable[[list[Piece]], None]
STEP, MOST_KEPT, LITTLE = 0.05, 0.95, 0.003  # of the kept share; a round that gains less than LITTLE has stalled


def common_words(text: str) -> Words:
    """For each length from the longest to 2: each start in the first string, with its word's starts in the second."""
    half, starts, words = len(text) // 2, list(range(len(text))), []
    for length in range(2, half + 1):
        copies: dict[str, tuple[list[int], list[int]]] = defaultdict(lambda: ([], []))
        for start in starts:
            if start % half + length <= half:
                copies[text[start : start + length]][start // half].append(start)
        shared = [(own, others) for own, others in copies.values() if own and others]
        if not shared:
            break
        words.append((length, [(start, others) for own, others in shared for start in own]))
        starts = [start for own, others in shared for start in own + others]
    return words[::-1]


def construct(text: str, words: Words, skip: float, kept: list[Piece]) -> list[Piece]:
    """Add the longest free blocks to those kept, in random order, and pass over each with the chance `skip`."""
    taken, pieces = bytearray(len(text)), list(kept)
    for start, length in kept:
        taken[start : start + length] = b"\1" * length
    for length, candidates in words:
        random.shuffle(candidates)
        for start, others in candidates:
            if 1 in taken[start : start + length] or random.random() < skip:
                continue
            if free := [other for other in others if 1 not in taken[other : other + length]]:
                for each in (start, random.choice(free)):
                    taken[each : each + length] = b"\1" * length
                    pieces.append((each, length))
    return pieces


def solve(text: str, pool: list[Piece], best: list[Piece], seconds: float, offer: Offer) -> bool:
    """Choose disjoint pieces, with each word equally often in both strings. Returns whether HiGHS finished."""
    word_rows = {word: len(text) + i for i, word in enumerate(dict.fromkeys(text[s : s + n] for s, n in pool))}
    highs, upper = highspy.Highs(), [1] * len(text) + [0] * len(word_rows)
    highs.silent()
    for name, value in {"threads": 1, "time_limit": seconds, "mip_rel_gap": 0.0}.items():
        highs.setOptionValue(name, value)
    highs.addRows(len(upper), [0] * len(upper), upper, 0, [], [], [])
    for column, (start, length) in enumerate(pool):
        rows = [*range(start, start + length), word_rows[text[start : start + length]]]
        cost, sign = (1 - length, 1) if start < len(text) // 2 else (0, -1)
        highs.addCol(cost, 0, 1, len(rows), rows, [1] * length + [sign])
        highs.setInteger(column)
    in_best, warm_start = set(best), highspy.HighsSolution()
    warm_start.col_value = [piece in in_best for piece in pool]
    highs.setSolution(warm_start)
    highs.cbMipImprovingSolution.subscribe(lambda event: offer(list(compress(pool, event.data_out.mip_solution > 0.5))))
    highs.run()
    return highs.getModelStatus() == highspy.HighsModelStatus.kOptimal


def blocks_of(text: str, pieces: Iterable[Piece]) -> list[tuple[int, int, int]]:
    """Add the single letters, and pair the pieces that spell the same word."""
    half, lengths, start = len(text) // 2, dict(pieces), 0
    waiting, blocks = defaultdict(list), []
    while start < len(text):
        word = text[start : start + lengths.get(start, 1)]
        if start < half:
            waiting[word].append(start)
        else:
            blocks.append((waiting[word].pop(), start - half, len(word)))
        start += len(word)
    return blocks


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("instance", type=Path, help="a FASTA file with two related strings")
    parser.add_argument("time_limit", type=float)
    parser.add_argument("seed", type=int)
    parser.add_argument("--constructions", type=int, default=30, help="greedy partitions in each round")
    parser.add_argument("--skip", type=float, default=0.1, help="the chance that greedy passes over a block")
    parser.add_argument("--keep", type=float, default=0.9, help="the first share of the best blocks that greedy keeps")
    parser.add_argument("--max-age", type=int, default=1, help="rounds that a block may stay unused")
    parser.add_argument("--solver-share", type=float, default=0.1, help="of the time limit, for one round")
    options = parser.parse_args()
    deadline = time.monotonic() + options.time_limit
    random.seed(options.seed)
    text = "".join(line for line in options.instance.read_text().split("\n") if not line.startswith(">"))
    words, best, ages, keep = common_words(text), [], {}, options.keep

    def offer(pieces: list[Piece]) -> None:
        if not best or sum(n - 1 for _, n in pieces) > sum(n - 1 for _, n in best):
            best[:] = pieces
            print(json.dumps({"blocks": blocks_of(text, pieces)}))

    offer(construct(text, words, 0, []))
    while words and time.monotonic() < deadline:
        ages |= dict.fromkeys(best, 0)
        blocks = blocks_of(text, best)
        for _ in range(options.constructions):
            some = random.sample(blocks, round(keep * len(blocks)))
            kept = [(start, n) for a, b, n in some if n > 1 for start in (a, b + len(text) // 2)]
            offer(pieces := construct(text, words, options.skip, kept))
            ages = dict.fromkeys(pieces, 0) | ages
        if not solve(text, list(ages), best, options.solver_share * options.time_limit, offer):
            keep = min(keep + STEP, MOST_KEPT)
        elif len(blocks) - len(blocks_of(text, best)) < 1 + LITTLE * len(blocks):
            keep = max(keep - STEP, 0)
        ages = {piece: age + 1 for piece, age in ages.items() if age + 1 < options.max_age}


if __name__ == "__main__":
    main()
