"""Caches the indexes of the most recently used genomes, since a collection compares each genome many times."""

from mcsp.homology.segments.seeds import Seeds, Shape, index_seeds
from mcsp.homology.segments.text import lay_out
from mcsp.problem.genome import Genome
from mcsp.problem.overlaps import overlap_of

_MOST_BASES, _MOST_GENOMES = 60_000_000, 512  # A base takes about 4 bytes.


class Index:
    """One genome's text, checksum, end overlaps and seeds, which all its comparisons share."""

    def __init__(self, genome: Genome, least: int, both_strands: bool) -> None:
        self.text = lay_out(genome, least, both_strands)
        self.checksum = genome.dna_checksum()
        self.overlaps = [overlap_of(str(each.symbols)) if each.circular else 0 for each in genome.records]
        self._seeds: dict[Shape, Seeds] = {}

    def seeds(self, shape: Shape) -> Seeds:
        if shape not in self._seeds:
            self._seeds[shape] = index_seeds(self.text.codes, shape)
        return self._seeds[shape]


_recent: dict[tuple, Index] = {}  # least recently used first


def index_of(genome: Genome, least: int, both_strands: bool) -> Index:
    """The genome's index for segments of at least `least` bases, cached by sequence and topology, not by name."""
    key = (least, both_strands, *((record.symbols, record.circular) for record in genome.records))
    index = _recent.pop(key, None)
    if index is None:
        index = Index(genome, least, both_strands)
        excess = sum(len(each.text.codes) for each in (index, *_recent.values())) - _MOST_BASES
        while _recent and (excess > 0 or len(_recent) >= _MOST_GENOMES):
            excess -= len(_recent.pop(next(iter(_recent))).text.codes)
    if len(index.text.codes) <= _MOST_BASES:
        _recent[key] = index
    return index
