"""Checks a partition against the genomes as they were read.

This shares no code with the solvers or their encoding, on purpose: it works on the letters and genes
themselves and has its own table of complements.
"""

import bisect
import functools
import operator
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from typing import Any

from mcsp.errors import NotValidError
from mcsp.problem.genome import Genome, Record
from mcsp.problem.partition import Block, Place

_OTHER_STRAND = str.maketrans("ATCGRYKMBVDH", "TAGCYRMKVBHD")

Row = Any  # a string of letters, or a list of (family, strand)


def verify(genomes: Sequence[Genome], blocks: Sequence[Block], *, both_strands: bool, drop_private: bool) -> None:
    """Raise NotValidError, naming the first fault, unless the blocks are a partition."""
    rows = [[_row(record) for record in genome.records] for genome in genomes]
    counts = [_count(genome_rows, both_strands) for genome_rows in rows]
    shared = functools.reduce(operator.and_, counts)
    dropped = set().union(*counts) - set(shared) if drop_private else set()
    words = []
    for number, spelt in enumerate(_spell(genomes, rows, blocks, both_strands, dropped), 1):
        words.append(spelt[0])
        for genome, word in zip(genomes, spelt, strict=True):
            if len(word) != blocks[number - 1].length:
                raise _fault(genome, number, f"has {len(word)} symbols, not {blocks[number - 1].length}")
            if word != spelt[0]:
                raise _fault(genome, number, f"does not spell what it spells in '{genomes[0].name}'")
    covered = _count(words, both_strands)
    for symbol, wanted in shared.items():
        if covered[symbol] != wanted:
            name = symbol if isinstance(symbol, str) else symbol[0]
            raise NotValidError(f"The blocks cover {covered[symbol]} copies of '{name}', not {wanted}.")


def verify_pairings(genomes: Sequence[Genome], blocks: Sequence[Block], *, both_strands: bool, skipping: bool) -> None:
    """Check only that the places of each block hold the same genes, and not that all shared genes are covered.

    With `skipping`, a place may hold other genes between them.
    """
    rows = [[_row(record) for record in genome.records] for genome in genomes]
    for number, spelt in enumerate(_spell(genomes, rows, blocks, both_strands, set()), 1):
        length, first = blocks[number - 1].length, spelt[0]
        for genome, word in zip(genomes, spelt, strict=True):
            if skipping:
                same_ends = (word[0], word[-1]) == (first[0], first[-1])
                agree = same_ends and _longest_common_subsequence(word, first) >= length
            else:
                agree = word == first and len(word) == length
            if not agree:
                raise _fault(genome, number, f"does not spell what it spells in '{genomes[0].name}'")


def _spell(
    genomes: Sequence[Genome], rows: list[list[Row]], blocks: Sequence[Block], both_strands: bool, dropped: set
) -> Iterator[list[Row]]:
    """Per block, what it spells in each genome, in its own direction. Raises NotValidError if two overlap."""
    taken = [[bytearray(len(row)) for row in genome_rows] for genome_rows in rows]
    for number, block in enumerate(blocks, 1):
        if len(block.places) != len(genomes):
            raise NotValidError(f"Block {number} has {len(block.places)} places for {len(genomes)} genomes.")
        words = []
        for g, place in enumerate(block.places):
            try:
                word = _read(genomes[g], rows[g], taken[g], place, dropped)
            except NotValidError as fault:
                raise _fault(genomes[g], number, str(fault)) from None
            if place.strand != "+" and (place.strand != "-" or not both_strands):
                raise _fault(genomes[g], number, f"is on strand '{place.strand}', which is not read")
            words.append(word if place.strand == "+" else _reverse(word))
        yield words


def _fault(genome: Genome, block: int, fault: str) -> NotValidError:
    return NotValidError(f"In '{genome.name}', block {block} {fault}.")


def _longest_common_subsequence(word: Row, other: Row) -> int:
    """The length of that subsequence, by Hunt and Szymanski's method, which suits orders with few equal genes."""
    places = defaultdict(list)
    for i, gene in enumerate(other):
        places[gene].append(i)
    ends: list[int] = []  # per length, the earliest place in `other` at which a common subsequence ends
    for gene in word:
        for i in reversed(places[gene]):
            length = bisect.bisect_left(ends, i)
            ends[length : length + 1] = [i]
    return len(ends)


def _row(record: Record) -> Row:
    return record.symbols if isinstance(record.symbols, str) else [gene[:2] for gene in record.symbols]


def _reverse(word: Row) -> Row:
    if isinstance(word, str):
        return word[::-1].translate(_OTHER_STRAND)
    return [(family, -strand) for family, strand in reversed(word)]


def _count(rows: list[Row], both_strands: bool) -> Counter:
    if rows and isinstance(rows[0], str):
        row: Row = "".join(rows)
    else:
        row = [gene for genes in rows for gene in genes]
    return Counter(row + _reverse(row) if both_strands else row)


def _read(genome: Genome, rows: list[Row], taken: list[bytearray], place: Place, dropped: set) -> Row:
    """Read the symbols at a place, and mark them as taken."""
    if not 0 <= place.record < len(rows):
        raise NotValidError(f"is in record {place.record}, which does not exist")
    row, marks = rows[place.record], taken[place.record]
    furthest = place.start + len(row) if genome.records[place.record].circular else len(row)
    if not (0 <= place.start < len(row) and place.start < place.end <= furthest):
        raise NotValidError(f"runs from {place.start} to {place.end}, outside its record")
    word = row[:0]
    for start, end in ((place.start, min(place.end, len(row))), (0, place.end - len(row))):
        if start < end:
            if marks.find(1, start, end) >= 0:
                raise NotValidError("overlaps an earlier block")
            marks[start:end] = b"\1" * (end - start)
            word += row[start:end]
    if not dropped:
        return word
    kept = [symbol for symbol in word if symbol not in dropped]
    if word[0] in dropped or word[-1] in dropped:
        raise NotValidError("starts or ends on a dropped symbol")
    return "".join(kept) if isinstance(word, str) else kept
