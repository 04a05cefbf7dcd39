"""The benchmarks' inputs, by name, so that a child process can make its own."""

import csv
import os
import random
from pathlib import Path

import mcsp
from mcsp.pipeline.bundle import PUBLISHED
from mcsp.problem.generate import random_pair


def data() -> Path:
    return Path(os.environ["MCSP_DATA"])


def published(table: str) -> list[dict[str, str]]:
    with (PUBLISHED / f"{table}.tsv").open() as file:
        return list(csv.DictReader(file, delimiter="\t"))


def set2_file(length: object, alphabet: object, number: int) -> str:
    return f"n_{length}_sigma_{alphabet}_linear.{number}"


def load(name: str) -> list[mcsp.Genome]:
    """random:N, inverted:FILE:SEED, a published instance's file name, or files under real/ joined by +."""
    kind, *parts = name.split(":")
    if kind == "random":
        texts = random_pair(int(parts[0]), 4, 1)
    elif kind == "inverted":
        original = str(load(parts[0])[0].records[0].symbols)
        texts = (original, _inverted(original, int(parts[1])))
    elif "/" in name:
        return mcsp.read(*(data() / "real" / path for path in name.split("+")))
    else:
        return mcsp.read(data() / "paper" / ("set1" if name.endswith(".dat") else "set2") / name)
    return [mcsp.Genome(label, (mcsp.Record(label, text),)) for label, text in zip("ab", texts, strict=True)]


def _inverted(text: str, seed: int) -> str:
    from Bio.Seq import reverse_complement

    chance = random.Random(seed)
    for _ in range(20):
        start, end = sorted(chance.sample(range(len(text)), 2))
        text = text[:start] + reverse_complement(text[start:end]) + text[end:]
    return text
