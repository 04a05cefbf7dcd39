"""Planted tandem duplications, copies and elements, and whether each is named rightly. The tests use it too."""

import itertools
from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from Bio.Seq import reverse_complement

import mcsp
from inputs import data
from mcsp.events.event import parse_source
from planted import plant, random_dna
from quality import Rows

_EACH = 10  # indels of each subtype
_SIZES = (300, 5000)
_NEAR = 0.1  # of a length, for a source's ends


class Planted(NamedTuple):
    genomes: tuple[str, str]
    # Each indel's subtype, its stretch in the descendant, and its source, its copies or its element.
    indels: list[tuple[str, int, int, tuple[int, ...]]]


def plant_subtypes(ancestor: str, divergence: float, seed: int) -> Planted:
    """The ancestor is cut into slots. One half of each gets an indel, and the other is the source of a copy."""
    chance = np.random.default_rng(seed)
    kinds = chance.permutation(["tandem", "copy", "element"] * _EACH).tolist()
    slot, elements = len(ancestor) // len(kinds), [random_dna(size, seed + size) for size in (300, 1300)]
    sources = chance.permutation(len(kinds)).tolist()
    parts, plans = [], []
    for number, kind in enumerate(kinds):
        size, strand = int(chance.integers(*_SIZES)), int(chance.choice([1, -1]))
        site, source = number * slot + slot // 2 + 500, sources[number] * slot + 500
        detail = {"tandem": int(chance.integers(1, 5)), "copy": strand, "element": kinds[:number].count(kind) % 2}[kind]
        if kind == "tandem":
            dna = ancestor[site : site + size] * detail
        else:
            dna = ancestor[source : source + size] if kind == "copy" else elements[detail]
            dna = dna if strand > 0 else reverse_complement(dna)
        parts += [ancestor[number * slot : number * slot + 500], ancestor[number * slot + 500 : site], dna]
        parts.append(ancestor[site : (number + 1) * slot if number + 1 < len(kinds) else None])
        plans.append((kind, size, detail))
    parts = [plant(part, 0, divergence, 1000 * seed + i).letters for i, part in enumerate(parts)]
    starts = [0, *itertools.accumulate(map(len, parts))]
    indels = []
    for number, (kind, size, detail) in enumerate(plans):
        facts = {"tandem": (size, detail + 1), "copy": (starts[4 * sources[number] + 1], size, detail)}
        indels.append((kind, starts[4 * number + 2], starts[4 * number + 3], facts.get(kind, (detail,))))
    return Planted((ancestor, "".join(parts)), indels)


def score(events: Sequence[mcsp.Event], planted: Planted) -> dict[str, list[bool]]:
    """Per subtype and indel, whether one row has its subtype and its source, count or label."""
    right, labels = defaultdict(list), {}  # type: ignore[var-annotated]
    for kind, start, end, facts in planted.indels:
        reach = end + facts[0] * (kind == "tandem")
        rows = [row for row in events if (row.start_b or 0) < reach and (row.end_b or 0) > start]
        is_right = len(rows) == 1 and rows[0].subtype == kind
        if is_right and kind == "element":
            is_right = labels.setdefault(facts, rows[0].element) == rows[0].element
            is_right &= len(set(labels.values())) == len(labels)
        elif is_right:
            _, low, high, strand = parse_source(rows[0].source or "")
            first, size = (start, facts[0]) if kind == "tandem" else facts[:2]
            is_right = max(abs(low - first), abs(high - first - size)) <= _NEAR * size
            is_right &= (
                (rows[0].copies_a, rows[0].copies_b) == (1, facts[1]) if kind == "tandem" else strand == facts[2]
            )
        right[kind].append(is_right)
    return right


def planted_subtypes() -> Rows:
    """Ten indels of each subtype in random DNA and two chromosomes, at 0, 1, 2 and 5% divergence; five seeds each."""
    yield "ancestor", "tandem", "copy", "element"
    paths = data() / "real" / "fasta" / "B_quintana.fna.gz", data() / "chromosomes" / "ecoli_K12.gbk.gz"
    ancestors = {path.name: str(mcsp.read(path)[0].records[0].symbols) for path in paths}
    for name, ancestor in ({"random": random_dna(1_500_000, 0)} | ancestors).items():
        right: dict[str, list[bool]] = {"tandem": [], "copy": [], "element": []}
        for seed, divergence in enumerate([0, 0.01, 0.02, 0.05] * 5):
            planted = plant_subtypes(ancestor, divergence, seed)
            for kind, own in score(mcsp.solve(*planted.genomes, unit="segments").events, planted).items():
                right[kind] += own
        yield name, *(f"{sum(each)} of {len(each)}" for each in right.values())


SUITES = (planted_subtypes,)
