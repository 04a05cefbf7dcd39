"""From the features of GenBank and EMBL to genes."""

import pytest

import mcsp
from annotated import families
from helpers import genbank


def read(write, features, **more):
    return mcsp.read(write("x.gb", genbank(features, **more)), unit="genes")[0]


def places(genome):
    return [(gene.family, gene.strand, gene.start, gene.end) for gene in genome.records[0]]


def test_each_gene_counts_once_at_its_place(write):
    features = [
        ("gene", "10..30", 'gene="a"'),
        ("CDS", "10..30", 'gene="a"'),
        ("CDS", "join(10..15,20..30)", 'gene="a"'),
        ("CDS", "complement(join(195..200,1..8))", 'gene="origin"'),
        ("CDS", "join(complement(150..152),60..80)", 'gene="trans"', "trans_splicing"),
        ("CDS", "<100..>120", 'gene="a"'),
        ("CDS", "160..180", 'locus_tag="t"', 'product="kinase isoform X1"'),
        ("CDS", "163..180", 'locus_tag="t"', 'product="kinase isoform X2"'),
        ("misc_feature", "nonsense"),
    ]
    assert places(read(write, features)) == [
        ("origin", -1, 194, 208),
        ("a", 1, 9, 30),
        ("trans", 1, 59, 80),
        ("a", 1, 99, 120),
        ("kinase isoform x1", 1, 159, 180),
    ]


@pytest.mark.parametrize(
    ("location", "strand"),
    [
        ("join(181..200,1..10)", 1),
        ("join(1..10,181..200)", 1),
        ("181..10", 1),
        ("complement(181..10)", -1),
        ("complement(join(181..200,1..10))", -1),
        ("complement(join(1..10,181..200))", -1),
        ("join(complement(1..10),complement(181..200))", -1),
        ("join(complement(181..200),complement(1..10))", -1),
    ],
)
def test_ways_over_the_origin(location, strand, write):
    assert places(read(write, [("CDS", location, 'gene="a"')])) == [("a", strand, 180, 210)]


def test_a_gene_from_end_to_end_of_a_line_crosses_no_origin(write):
    genome = read(write, [("CDS", "join(1..10,181..200)", 'gene="a"')], topology="linear")
    assert places(genome) == [("a", 1, 0, 200)]


@pytest.mark.parametrize(
    ("location", "place", "note"),
    [
        ("-3..9", (1, 0, 9), "starts before the first base"),
        ("complement(<0..9)", (-1, 0, 9), "starts before the first base"),
        ("190..8", (1, 189, 208), "--topology circular"),
        ("90..60", None, "left out"),
        ("?..9", None, "left out"),
        ("nonsense", None, "left out"),
    ],
)
def test_an_odd_location_costs_no_other_gene_and_is_named(location, place, note, write):
    genome = read(write, [("CDS", location, 'gene="a"'), ("CDS", "20..30", 'gene="b"')], topology="linear")
    assert {name: tuple(rest) for name, *rest in places(genome)}.get("a") == place
    assert "b" in families(genome)
    assert "x.gb, line 3" in genome.notes[0].text
    assert note in genome.notes[0].text


def test_a_thousand_odd_locations_make_a_short_message(write):
    genome = read(write, [("CDS", "-3..9", 'gene="a"')] * 1000)
    assert len(genome.notes) == 4


@pytest.mark.parametrize(
    ("features", "expected"),
    [
        ([("gene", "1..60", 'gene="a"'), ("CDS", "11..50", 'product="p"')], ["a"]),
        ([("gene", "1..60", 'gene="a"', 'locus_tag="t"'), ("CDS", "11..50", 'locus_tag="t"')], ["a"]),
        ([("gene", "1..60", 'gene="a"', 'locus_tag="t"'), ("CDS", "11..50", 'locus_tag="u"', 'product="p"')], ["p"]),
        ([("gene", "complement(1..60)", 'gene="a"'), ("CDS", "11..50", 'product="p"')], ["p"]),
        ([("gene", "1..60", 'gene="trnK"'), ("tRNA", "1..60"), ("CDS", "11..40", 'product="p"')], ["p", "trnK"]),
        (
            [("gene", "1..60", 'gene="a"'), ("CDS", "1..20", 'product="p"'), ("CDS", "31..60", 'product="q"')],
            ["p", "q"],
        ),
    ],
    ids=["enclosed", "same tag", "other tag", "other strand", "in an intron", "operon"],
)
def test_a_name_on_the_enclosing_gene(features, expected, write):
    assert families(read(write, features)) == expected


def test_an_embl_qualifier_may_hold_a_bare_line(write):
    text = (
        "ID   x; SV 1; linear; DNA; STD; UNC; 8 BP.\nFT   CDS             1..3\n"
        'FT                   /note="one\nFT\nFT                   two"\nFT                   /gene="a"\nFT\n'
        'FT   CDS             4..6\nFT                   /gene="b"\nSQ   Sequence 8 BP;\n     acgtacgt 8\n//\n'
    )
    assert families(mcsp.read(write("x", text), unit="genes")[0]) == ["a", "b"]


def test_an_open_quote_is_named_with_its_line(write):
    with pytest.raises(mcsp.McspError, match="line 5: this CDS feature of 'rec' is damaged"):
        read(write, [("CDS", "1..9", 'gene="a"'), ("CDS", "20..30", 'gene="b')])
