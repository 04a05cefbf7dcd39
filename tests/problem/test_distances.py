import random

import pytest

import mcsp
from mcsp.problem.adjacencies import dcj
from naive import cut, dcj_by_search


@pytest.mark.parametrize("seed", range(40))
def test_dcj_equals_a_search_over_operations(seed):
    chance = random.Random(seed)
    count = chance.randint(2, 4)

    def genome():
        order = [block * chance.choice((1, -1)) for block in chance.sample(range(1, count + 1), count)]
        return [(part, chance.random() < 0.4) for part in cut(order, chance.randint(1, 2), chance)]

    a, b = genome(), genome()
    assert dcj(a, b) == dcj_by_search(a, b)


@pytest.mark.parametrize(
    ("a", "b", "options", "expected"),
    [
        ([1, 2, 3], [1, 2, 3], {}, (0, 0, 0)),
        ([1, 2, 3], [-1, -3, -2], {"topology": "circular"}, (0, 0, 0)),
        ([1], [-1], {"topology": "circular"}, (0, 0, 0)),
        ([1, 2, 3, 4, 5], [1, -3, -2, 4, 5], {}, (2, 1, 0.5)),
        ([1, 9, 2], [1, 2], {}, (0, 0, 1)),
        ([1, 9, 2], [1, 2], {"drop_private": True}, (0, 0, 1 / 3)),
        (range(1, 101), range(100, 200), {"drop_private": True}, (0, 0, 1)),
        (range(1, 101), range(100, 200), {"drop_private": True, "topology": "circular"}, (0, 0, 0.99)),
        ([1, 2, 9], [1, 2], {"topology": "circular"}, (0, 0, 0.6)),
        ([1, 2], [3, 4], {}, (None, None, 1)),
    ],
)
def test_breakpoints_dcj_and_distance(a, b, options, expected):
    assert mcsp.solve(a, b, unrelated="match", **options).distances == pytest.approx(expected)
