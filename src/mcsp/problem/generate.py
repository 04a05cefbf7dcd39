"""Random instances."""

import itertools
import string

import numpy as np

from mcsp.errors import InputError

MAX_LENGTH = 100_000_000


def random_pair(length: int, alphabet: int, seed: int) -> tuple[str, str]:
    """A string of uniformly random letters and a random shuffle of it. Up to four letters are DNA."""
    if not (1 <= alphabet <= 26 and 1 <= length <= MAX_LENGTH):
        raise InputError(f"The alphabet must have 1 to 26 letters, and the length must be 1 to {MAX_LENGTH:,}.")
    letters = np.frombuffer(("ACGT" if alphabet <= 4 else string.ascii_uppercase).encode(), np.uint8)
    # A bit generator's raw stream, unlike numpy's distributions, is the same in every version.
    bits = np.random.PCG64(seed)
    first = letters[bits.random_raw(length) % np.uint64(alphabet)]
    second = first[np.argsort(bits.random_raw(length), kind="stable")]
    return first.tobytes().decode(), second.tobytes().decode()


def grid_instances(
    lengths: list[int], alphabets: list[int], repeats: int, seed: int
) -> dict[str, tuple[str, tuple[int, int, int]]]:
    """Per id, an instance's group and its arguments for `random_pair`."""
    # An instance's seed does not depend on the grid's size, so a larger grid keeps the instances of a smaller one.
    return {
        f"grid_n{n}_a{k}_{i}": (f"grid_n{n}_a{k}", (n, k, int(f"{seed}{n:09}{k:02}{i:06}")))
        for n, k, i in itertools.product(lengths, alphabets, range(1, repeats + 1))
    }


def format_fasta(sequences: dict[str, str]) -> str:
    lines = []
    for name, letters in sequences.items():
        lines += [f">{name}", *(letters[start : start + 80] for start in range(0, len(letters), 80))]
    return "\n".join([*lines, ""])
