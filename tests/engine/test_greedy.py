import pytest

from helpers import strings_of
from mcsp.engine.greedy import greedy
from mcsp.words.readings import sort_readings
from naive import SHAPES, occurrences, random_genomes, rules, shape_id


@pytest.mark.parametrize("shape", SHAPES, ids=shape_id)
def test_each_block_is_a_longest_free_word(shape):
    for seed in range(4):
        genomes = random_genomes(seed, length=24, **shape)
        strings = strings_of(genomes, **rules(shape))
        words, used = occurrences(genomes, shape["both"]), set()
        pieces = greedy(strings, sort_readings(strings))
        for starts, length in [*zip(*pieces, strict=True), (None, 1)]:
            free = {word: [[p for p in own if used.isdisjoint(p)] for own in places] for word, places in words.items()}
            free = {word: places for word, places in free.items() if all(places)}
            assert length == max(map(len, free), default=1)
            if starts is not None:
                matches = [
                    [place for own, start in zip(places, starts, strict=True) for place in own if place[0] == start]
                    for word, places in free.items()
                    if len(word) == length
                ]
                (block,) = [places for places in matches if len(places) == len(genomes)]
                used.update(*block)
