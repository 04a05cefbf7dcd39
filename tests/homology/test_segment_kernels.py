"""Each compiled step beside a plain twin, and all of them on patchworks of every shape."""

import functools
import itertools
import json
import random
from collections import Counter

import numpy as np
import pytest
from Bio.Seq import reverse_complement

import mcsp
from mcsp import Genome, Record
from mcsp.homology.segments import anchors, chains, hits, links, room, seeds
from mcsp.homology.segments.text import lay_out
from mcsp.outputs.data_files import format_data_files
from mcsp.outputs.result_json import format_result
from mcsp.results.origin import Origin
from mcsp.stored.checking import verify_stored
from planted import plant, random_dna

SHAPE = seeds.Shape(8, int("1111001111001111", 2), 1)


def pair(seed):
    """Two texts, and what they spell: . is a stop."""
    a = random_dna(400, seed)
    b = plant(a[:150] + "NNN" + reverse_complement(a[150:]), 0, 0.08, seed).letters
    texts = [lay_out(Genome("", (Record("", each),)), 30, False) for each in (a[:90] + "N" + a[90:], b)]
    return texts, ["".join("ACGTN..........."[code] for code in text.codes) for text in texts]


def signed(text, position):
    return text[position] if position >= 0 else reverse_complement(text[-position - 1])


def hit_pairs(found):
    return list(zip(*(each.tolist() for each in hits.positions(found)), strict=True))


def sorted_hits(texts):
    found, _ = hits.all_hits(*(seeds.index_seeds(text.codes, SHAPE).entries for text in texts), SHAPE.span, 10**6)
    return np.sort(found)


@pytest.mark.parametrize("seed", range(4))
def test_hits_are_the_windows_that_agree_where_the_shape_looks(seed):
    texts, (a, b) = pair(seed)

    def usable(text):
        """Windows with their seed, but for its own reverse and those that repeat one just before."""
        latest = {}
        for start in range(len(text) - 7):
            word = "".join(text[start + step] for step in (0, 1, 3, 4, 6, 7))
            if set(text[start : start + 8]) <= set("ACGT"):
                before = latest.get(min(word, reverse_complement(word)), (-999, ""))
                latest[min(word, reverse_complement(word))] = start, word
                if word != reverse_complement(word):
                    yield start, word, start - before[0] <= 200 and before[1] == word

    possible, certain = set(), set()
    for (i, word, repeats), (j, other, other_repeats) in itertools.product(usable(a), usable(b)):
        if word in (other, reverse_complement(other)):
            possible.add(hit := (i, j if word == other else -j - 8))
            if not (repeats or other_repeats):
                certain.add(hit)
    assert certain <= set(hit_pairs(sorted_hits(texts))) <= possible
    assert len(certain) > 100


@pytest.mark.parametrize("seed", range(4))
def test_each_choice_of_hits_is_what_a_plain_filter_of_all_gives(seed):
    texts, _ = pair(seed)
    first, second = (seeds.index_seeds(text.codes, SHAPE) for text in texts)
    every = hit_pairs(sorted_hits(texts))
    place = {(a, b): b if b > 0 else -b - SHAPE.span for a, b in every}
    of_a, of_b = Counter(a for a, _ in every), Counter(place.values())

    single = {(a, b) for a, b in every if of_a[a] == of_b[place[a, b]] == 1}
    sample = hit_pairs(hits.single_copy_hits(first, second, SHAPE.span))
    assert set(sample) <= single
    assert [a // 32 for a, _ in sample] == sorted({a // 32 for a, _ in single})

    earliest = {a: sorted(place[hit] for hit in every if hit[0] == a)[:3] for a in of_a}
    found = hits.first_copy_hits(first.entries, second.entries, True, SHAPE.span)
    assert set(hit_pairs(found)) == {hit for hit in every if place[hit] in earliest[hit[0]]}

    found = hits.hits_in_line(first.entries, second.entries, np.array([[100, 100]]), 3, SHAPE.span)
    near = sorted((hit for hit in every if abs(hit[0] - place[hit]) <= 3), key=place.get, reverse=True)
    assert set(hit_pairs(found)) == set(dict(near).items()) != set()

    bins = np.arange(len(first.is_repeat)) % 2 == 0
    assert hits.entries_in(first, bins).tolist() == [
        each for each in first.entries.tolist() if (each % 2**32 // 2 // 64) % 2 == 0
    ]

    known, _ = anchors.find_anchors(texts[0].codes, texts[1].codes, sorted_hits(texts), SHAPE.span)
    covered = {(i + step, j + step) for i, j, length, _ in known.tolist() for step in range(length)}
    outside = anchors.outside_anchors(sorted_hits(texts), known, SHAPE.span)
    assert hit_pairs(outside) == [(a, b) for a, b in every if (a + 4, b + 4) not in covered]


def test_a_chain_claims_the_room_of_its_bases_but_for_long_gaps():
    knots = np.array([[10, -400], [70, -340], [75, -330], [100, -305], [200, -205], [260, -145]])
    free = room.Room(np.full(7, 40, np.int32), np.full(7, 64, np.int32))
    bases = [*range(10, 100), *range(200, 260)], [*range(305, 400), *range(145, 205)]
    taken = [
        np.bincount(np.array(own) // 64, minlength=7).clip(0, most) for own, most in zip(bases, (40, 64), strict=True)
    ]
    assert room.claim(free, knots, 100, True) == (taken[0].sum(), taken[1].sum())
    assert [each.tolist() for each in free] == [(40 - taken[0]).tolist(), (64 - taken[1]).tolist()]


@pytest.mark.parametrize("seed", range(4))
def test_anchors_score_what_they_spell_and_chains_are_the_best(seed):
    texts, (a, b) = pair(seed)
    found, _ = anchors.find_anchors(texts[0].codes, texts[1].codes, sorted_hits(texts), SHAPE.span)
    found = found[np.argsort(found[:, 0], kind="stable")]
    rows = found.tolist()
    assert {row[1] > 0 for row in rows} == {True, False}
    for i, j, length, score in rows:
        equal = [a[i + step] == signed(b, j + step) != "N" for step in range(length)]
        assert score == 2 * equal.count(True) - 3 * equal.count(False)

    @functools.cache
    def best(last):
        i, j, length, score = rows[last]
        totals = [score]
        for before, (own, other, size, _) in enumerate(rows[:last]):
            gaps = i - own - size, j - other - size
            drift, overlap = abs(gaps[0] - gaps[1]), max(-min(gaps), 0)
            if gaps[0] <= 60 and drift <= 15 and overlap < min(length, size) and j * other > 0:
                cost = 10 + 0.03 * max(min(gaps), 0) + 0.4 * drift + overlap * max(score / length, 1)
                totals.append(best(before) + score - cost)
        return max(totals)

    total, scratch = np.empty(len(rows)), np.empty((2, len(rows)), np.int64)
    chains._link(found, np.sign(found[:, 1]).astype(np.int64), 30, total, scratch[0], scratch[1])
    assert total.tolist() == pytest.approx([best(last) for last in range(len(rows))])


@pytest.mark.parametrize("seed", range(10))
def test_families_are_the_connected_groups_with_their_strands(seed):
    chance = np.random.default_rng(seed)
    truth, ends = chance.choice([1, -1], 30), chance.integers(0, 30, (25, 2))
    roots = np.arange(60)
    links._join(np.column_stack([ends, truth[ends].prod(axis=1)]), roots)
    family, strand = roots[::2] >> 1, 1 - 2 * (roots[::2] & 1)
    expected = list(range(30))
    for i, j in ends.tolist():
        joined = {expected[i], expected[j]}
        expected = [min(joined) if each in joined else each for each in expected]
    assert family.tolist() == expected
    assert (strand == truth * truth[family]).all()


def patchwork(seed):
    """Genomes of a few records, sewn from parts of the same few stretches, with N, repeats and tiny records."""
    chance = random.Random(seed)
    stretches = [random_dna(chance.choice([40, 130, 260, 700, 1500]), seed + i) for i in range(4)]
    stretches += ["N" * 250, random_dna(chance.choice([1, 7, 110, 230]), seed) * 9]

    def part():
        text = chance.choice(stretches)
        text = text[chance.choice([0, 0, 60, 140]) :] or text
        return chance.choice([text, reverse_complement(text)])

    def record(number):
        text = "".join(part() for _ in range(chance.randint(1, 7))) + (random_dna(300, number) if not number else "")
        turn = chance.randrange(len(text))
        return Record(str(number), text[turn:] + text[:turn], chance.random() < 0.5)

    count = chance.choice([2, 2, 3])
    return [Genome(f"g{g}", tuple(map(record, range(chance.randint(1, 3))))) for g in range(count)]


@pytest.mark.usefixtures("_either_matching")
@pytest.mark.parametrize("seed", range(60))
def test_any_patchwork_gives_sound_segments_and_files(seed):
    genomes, least = patchwork(seed), (30, 100, 200)[seed % 3]
    strand = ("both", "forward")[seed % 7 == 0]
    result = mcsp.solve(*genomes, unit="segments", min_segment=least, strand=strand, whole_chromosomes=seed % 2)
    assert all(each.end - each.start >= least for genome in result.genomes for each in genome.genes)
    assert verify_stored(json.loads(format_result(result)), result.blocks, Origin({}), genomes, result.options)
    for line in format_data_files(result)["blocks.paf"].splitlines():
        cells = line.split("\t")
        for size, start, end in (map(int, cells[1:4]), map(int, cells[6:9])):
            assert 0 <= start < end <= size
