import pytest

from helpers import linear
from mcsp import Block, Genome, Place, Record
from mcsp.errors import NotValidError
from mcsp.verify.partition import verify


def block(length, a, b, strand="+", record=0):
    return Block(length, (Place(0, a, a + length, "+"), Place(record, b, b + length, strand)))


GENOMES = linear("AGACTG", "ACTAGG")
GOOD = [block(2, 0, 3), block(3, 2, 0), block(1, 5, 5)]


@pytest.mark.parametrize(
    ("blocks", "fault"),
    [
        (GOOD[:2], "cover 1 copies of 'G', not 2"),
        ([*GOOD, GOOD[2]], "overlaps"),
        ([*GOOD[:2], block(1, 5, 4)], "overlaps"),
        ([block(2, 0, 4), *GOOD[1:]], "does not spell"),
        ([*GOOD[:2], block(1, 5, 6)], "outside its record"),
        ([*GOOD[:2], block(1, 5, -1)], "outside its record"),
        ([*GOOD[:2], block(2, 5, 5)], "outside its record"),
        ([*GOOD, block(0, 1, 1)], "outside its record"),
        ([*GOOD[:2], block(1, 5, 5, record=1)], "does not exist"),
        ([*GOOD[:2], block(1, 5, 5, strand="-")], "strand"),
        ([*GOOD[:2], GOOD[2]._replace(length=2)], "has 1 symbols, not 2"),
        ([*GOOD[:2], Block(1, GOOD[2].places[:1])], "1 places for 2 genomes"),
    ],
)
def test_each_kind_of_fault_is_named(blocks, fault):
    verify(GENOMES, GOOD, both_strands=False, drop_private=False)
    with pytest.raises(NotValidError, match=fault):
        verify(GENOMES, blocks, both_strands=False, drop_private=False)


def test_a_reversed_block_must_be_complemented_too():
    verify(linear("AAC", "GTT"), [block(3, 0, 0, "-")], both_strands=True, drop_private=False)
    with pytest.raises(NotValidError, match="does not spell"):
        verify(linear("AAC", "CAA"), [block(3, 0, 0, "-")], both_strands=True, drop_private=False)


def test_a_block_goes_round_a_circle_at_most_once():
    genomes = [Genome(name, (Record(name, text, True),)) for name, text in (("a", "AC"), ("b", "CA"))]
    verify(genomes, [block(2, 0, 1)], both_strands=False, drop_private=False)
    with pytest.raises(NotValidError, match="outside"):
        verify(genomes, [block(3, 0, 1)], both_strands=False, drop_private=False)


def test_a_block_spans_private_symbols_only_if_they_are_dropped():
    blocks = [Block(2, (Place(0, 0, 3, "+"), Place(0, 0, 2, "+")))]
    verify(linear("AXC", "AC"), blocks, both_strands=False, drop_private=True)
    with pytest.raises(NotValidError, match="has 3 symbols"):
        verify(linear("AXC", "AC"), blocks, both_strands=False, drop_private=False)
    with pytest.raises(NotValidError, match="dropped symbol"):
        verify(linear("ACX", "AC"), blocks, both_strands=False, drop_private=True)
