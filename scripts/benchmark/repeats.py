"""Genomes full of repeats: whether planted elements are listed, and the cost beside minimap2."""

import itertools
import json
import os
import re
import statistics
import subprocess
import sys
import tempfile
from collections.abc import Sequence
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from Bio.Seq import reverse_complement

import mcsp
from inputs import data
from planted import plant, random_dna
from quality import Rows
from segments import write_fasta

# The first bases of each element, and its length. A Ty1 starts with its long terminal repeat, which also occurs alone.
_HUMAN = {"GGCCGGGCGCGGTGGCTCACGCCTGTAATCCCAGCA": 300, "GGAGCCAAGATGGCCGAATAGGAACAGCTCC": 6000}
_YEAST = {"TGTTGGAATA": 300, "TGTTGGAATA(?=.{5500,5700}TGTTGGAATA)": 6000}
_NEAR = 50  # bases between a planted site and its row


class Pair(NamedTuple):
    genomes: tuple[mcsp.Genome, mcsp.Genome]
    inversions: int
    indels: int  # with the elements
    elements: list[tuple[str, int, int]]  # the record, the site and the length of each


def _human(bases: int) -> list[str]:
    """The start of chromosome X, without its runs of N."""
    path = os.environ.get("MCSP_HUMAN") or data() / "chromosomes" / "hs37chrXtrunc.fa.gz"
    return [str(mcsp.read(path)[0].records[0].symbols).replace("N", "")[:bases]]


def _yeast() -> list[str]:
    genomes = mcsp.read(data() / "chromosomes" / "yeast_S288C.fa.gz")
    return [str(genome.records[0].symbols).replace("N", "") for genome in genomes]


def _own_elements(chromosomes: Sequence[str], kinds: dict[str, int]) -> list[list[str]]:
    """Per kind of element, its copies in these chromosomes."""
    strands = [*chromosomes, *map(reverse_complement, chromosomes)]
    return [
        [text[found.start() :][:length] for text in strands for found in re.finditer(opening, text)]
        for opening, length in kinds.items()
    ]


def half_repeats(bases: int, count: int) -> tuple[list[str], list[list[str]]]:
    """Chromosomes of which half is copies of 200 families, whole or truncated and up to 20% diverged; and two of these.

    Those two, of 300 and 6,000 bases, are each a third of all copies.
    """
    chance, letters = np.random.default_rng(0), np.frombuffer(b"ACGT", np.uint8)
    sizes = [300, 6000, *chance.integers(200, 8000, 198)]
    families = [random_dna(size, number) for number, size in enumerate(sizes)]
    chromosomes = []
    for number in range(count):
        text, end = np.frombuffer(random_dna(bases // count, 1000 + number).encode(), np.uint8).copy(), 0
        while end < len(text):
            family = families[chance.choice([0, 1, int(chance.integers(2, len(families)))])]
            family = family[chance.integers(len(family) - 100) * (chance.random() < 0.7) :]
            copy = np.frombuffer((reverse_complement(family) if chance.integers(2) else family).encode(), np.uint8)
            start = end + int(chance.exponential(len(copy)))
            place, end = text[start : start + len(copy)], start + len(copy)
            is_changed = chance.random(len(place)) < chance.uniform(0, 0.2) * 4 / 3
            place[:] = np.where(is_changed, chance.choice(letters, len(place)), copy[: len(place)])
        chromosomes.append(text.tobytes().decode())
    return chromosomes, [[families[0]], [families[1]]]


def planted_pair(
    chromosomes: Sequence[str], elements: list[list[str]], divergence: float, seed: int = 0, apart: int = 1_000_000
) -> Pair:
    """Per `apart` bases: an inversion, an insertion, a deletion, a copy, and an element of each kind."""
    chance, records, planted, events = np.random.default_rng(seed), [], [], 0
    for number, text in enumerate(chromosomes, 1):
        count = round(len(text) / apart)
        chosen = [copies[chance.integers(len(copies))] for copies in elements for _ in range(count)]
        chosen = [reverse_complement(each) if chance.integers(2) else each for each in chosen]
        chance.shuffle(chosen)
        descendant = plant(text, count, divergence, 100 * seed + number, count, chosen)
        records.append((mcsp.Record(f"chr{number}", text), mcsp.Record(f"chr{number}", descendant.letters)))
        planted += [(f"chr{number}", site, len(each)) for site, each in zip(descendant.sites, chosen, strict=True)]
        events += count
    a, b = zip(*records, strict=True)
    return Pair((mcsp.Genome("a", a), mcsp.Genome("b", b)), events, 3 * events + len(planted), planted)


def is_listed(events: Sequence[mcsp.Event], record: str, site: int, length: int) -> bool:
    return any(
        (event.kind, event.record_a) == ("insertion", record)
        and abs((event.start_a or 0) - site) <= _NEAR
        and abs(event.lengths[1] - length) <= length / 10
        for event in events
    )


def planted_elements() -> Rows:
    """Copies of a genome's own elements, planted among inversions and other indels; three seeds each."""
    yield "genome", "divergence", "listed of 300 bases", "of 6 kb", "rearrangements found", "indels found"
    for name, chromosomes, kinds in (("human", _human(20_000_000), _HUMAN), ("yeast", _yeast(), _YEAST)):
        elements = _own_elements(chromosomes, kinds)
        for divergence in (0.002, 0.012, 0.05):
            listed: dict[int, list[bool]] = {length: [] for length in kinds.values()}
            counts = np.zeros(4, np.int64)
            for seed in range(3):
                pair = planted_pair(chromosomes, elements, divergence, seed, apart=200_000)
                result = mcsp.solve(*pair.genomes, unit="segments")
                for element in pair.elements:
                    listed[element[2]].append(is_listed(result.events, *element))
                counts += result.rearrangements or 0, pair.inversions, result.indels or 0, pair.indels
            shares = (f"{sum(each)} of {len(each)}" for each in listed.values())
            yield name, divergence, *shares, *(f"{found} for {true}" for found, true in counts.reshape(2, 2))


def costs_of(*command: Any) -> tuple[float, float, float]:
    """The seconds, CPU seconds and peak megabytes of a command, by GNU time."""
    done = subprocess.run(["time", "-f", "%e %U %S %M", *command], check=True, capture_output=True, text=True)
    seconds, user, system, kilobytes = map(float, done.stderr.split()[-4:])
    return seconds, user + system, kilobytes / 1e3


def _whole_commands(pair: Pair, turns: int, with_minimap2: bool) -> list[object]:
    """What our command finds, and the medians of its costs and of minimap2's, taken in turns."""
    with tempfile.TemporaryDirectory() as folder:
        paths, out = [write_fasta(each, Path(folder, f"{each.name}.fna")) for each in pair.genomes], Path(folder, "out")
        commands = [(sys.executable, "-m", "mcsp", "solve", *paths, "--unit", "segments", "-o", out)]
        commands += [("minimap2", "-t1", "-cx", "asm5", *paths)] * with_minimap2
        costs = [[each for command in commands for each in costs_of(*command)[::2]] for _ in range(turns)]
        found = json.loads((out / "result.json").read_text())["distances"]
    counts = f"{found['rearrangements']} for {pair.inversions}", f"{found['indels']} for {pair.indels}"
    return [*counts, *(f"{statistics.median(each):.1f}" for each in zip(*costs, strict=True))]


def human_dna() -> Rows:
    """The whole command with -o on human DNA with planted events, beside minimap2 -t1 -cx asm5; three turns."""
    yield "Mb", "divergence", "rearrangements", "indels", "seconds", "MB", "minimap2 (s)", "minimap2 (MB)"
    elements = _own_elements(_human(20_000_000), _HUMAN)
    for megabases, divergence in itertools.product((5, 20, 50), (0.002, 0.012)):
        pair = planted_pair(_human(megabases * 10**6), elements, divergence)
        yield megabases, divergence, *_whole_commands(pair, turns=3, with_minimap2=True)


def largest_genomes() -> Rows:
    """The whole command with -o on made-up genomes of 400 Mb, of which half is repeats."""
    yield "divergence", "rearrangements", "indels", "seconds", "MB"
    chromosomes, elements = half_repeats(400_000_000, 8)
    for divergence in (0.002, 0.012):
        yield (
            divergence,
            *_whole_commands(planted_pair(chromosomes, elements, divergence), turns=1, with_minimap2=False),
        )


SUITES = (planted_elements, human_dna, largest_genomes)
