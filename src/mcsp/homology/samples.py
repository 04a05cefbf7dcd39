"""Sampled k-mers of a genome, from which the screen estimates how much of it another genome shares."""

import zlib
from typing import NamedTuple

import numpy as np

from mcsp.homology.segments.text import UNKNOWN, base_codes
from mcsp.problem.genome import Genome, with_details

_WORD, _ONE_IN = 16, 8  # k in bases; one k-mer in 8 is sampled
# In bases. Near 80% identity shared samples are far apart, but a long bridge would span most of a small plasmid.
_LEAST_BRIDGE, _MOST_BRIDGE, _BRIDGES_IN_GENOME = 1000, 3000, 16
_AMINO_ACIDS, _ONE_PEPTIDE_IN = 8, 2
_SCATTER, _SCATTER_LONG = np.uint32(0x9E3779B1), np.uint64(0x9E3779B97F4A7C15)


class Samples(NamedTuple):
    """A genome's sampled k-mers. The stretch between two shared ones counts as shared if it is at most `bridge`."""

    words: np.ndarray  # hashed to 32 bits
    places: np.ndarray  # rising
    length: int  # of the genome, as `containment` counts it
    bridge: int
    extent: int  # the length of one k-mer, in the units of `places`


def sample_dna(genome: Genome) -> Samples:
    """Sample the canonical k-mers by their hashes, so that every genome chooses the same ones."""
    bridge = min(max(len(genome) // _BRIDGES_IN_GENOME, _LEAST_BRIDGE), _MOST_BRIDGE)
    letters = ("N" * bridge).join(str(record.symbols) for record in genome.records) + "N" * _WORD
    codes = np.frombuffer(base_codes(letters), np.uint8)
    forward: np.ndarray
    backward: np.ndarray
    forward, backward, unknown = (codes & 3).astype(np.uint32), (~codes & 3).astype(np.uint32), codes >= UNKNOWN
    for width in (1, 2, 4, 8):
        forward = forward[:-width] << 2 * width | forward[width:]
        backward = backward[width:] << 2 * width | backward[:-width]
        unknown = unknown[:-width] | unknown[width:]
    hashes = np.minimum(forward, backward) * _SCATTER
    places = np.flatnonzero((hashes < 2**32 // _ONE_IN) & ~unknown)
    return Samples(hashes[places] * np.uint32(_ONE_IN), places.astype(np.uint32), len(genome), bridge, _WORD)


def sample_genes(genome: Genome) -> Samples:
    """Sample what each gene may match by: its names, and k-mers of its protein if that was read."""
    words: list[int] = []
    places: list[int] = []
    for place, (gene, details) in enumerate(pair for record in genome.records for pair in with_details(record)):
        names = {gene.family, gene.name * bool(details.named_by), details.product, *details.marks} - {""}
        words += [zlib.crc32(name.lower().encode(errors="replace")) for name in names]
        words += _peptides(details.translation) if len(details.translation) >= _AMINO_ACIDS else []
        places += [place] * (len(words) - len(places))
    return Samples(np.array(words, np.uint32), np.array(places, np.uint32), len(genome), bridge=1, extent=1)


def _peptides(protein: str) -> list[int]:
    windows = np.ndarray(len(protein) - _AMINO_ACIDS + 1, "<u8", protein.encode("ascii", "replace"), strides=1)
    hashes = (windows ^ windows >> 29) * _SCATTER_LONG >> 31
    return (hashes[hashes < 2**33 // _ONE_PEPTIDE_IN]).tolist()
