import random

import numpy as np
import pytest

from helpers import strings_of
from mcsp.internals.divsufsort import suffix_array
from mcsp.words.index import count_edges, edge_lengths, edge_starts, index_words, longest_affordable
from mcsp.words.readings import sort_readings
from naive import SHAPES, occurrences, random_genomes, rules, shape_id


@pytest.mark.parametrize("seed", range(30))
def test_suffixes_sort_as_plain_sorting_has_it(seed):
    chance = random.Random(seed)
    text = chance.choices(
        chance.sample(range(1, (9, 999, 99_999)[seed % 3]), 1 + seed % 4), k=chance.randint(0, 40)
    ) * chance.randint(1, 5) + [0]
    assert suffix_array(np.array(text, np.int32)).tolist() == sorted(range(len(text)), key=lambda i: text[i:])


@pytest.mark.parametrize("shape", SHAPES, ids=shape_id)
def test_the_index_holds_exactly_the_common_words(shape):
    for seed in range(4):
        genomes = random_genomes(seed, length=12, **shape)
        strings = strings_of(genomes, **rules(shape))
        readings = sort_readings(strings)
        for shortest, longest in ((1, 99), (2, 3)):
            index = index_words(strings, readings, shortest, longest)
            found = {}
            for word, start, length in zip(index.word, edge_starts(index), edge_lengths(index), strict=True):
                found.setdefault(word, []).append((start, length))
            expected = [
                sorted((place[0], len(place)) for genome in places for place in genome)
                for word, places in occurrences(genomes, shape["both"]).items()
                if shortest <= len(word) <= longest
            ]
            assert sorted(found.values()) == sorted(expected)
        cap = longest_affordable(strings, readings, 20)
        assert count_edges(strings, readings, 2, cap) <= 20
        assert count_edges(strings, readings, 2, cap + 1) > 20 or cap >= readings.longest.max()
