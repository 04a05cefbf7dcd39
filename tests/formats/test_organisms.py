"""The organism and strain that label a track, and the genes that are drawn on one of segments."""

import pytest

import mcsp
from helpers import genbank


@pytest.mark.parametrize(
    ("title", "organism"),
    [
        ("CP1.1 Escherichia coli strain Y-1 plasmid pY1, complete sequence", "Escherichia coli strain Y-1"),
        ("NC_1 Bartonella henselae str. Houston-1, complete sequence", "Bartonella henselae str. Houston-1"),
        ("AP1 Klebsiella pneumoniae K2044 DNA, complete genome", "Klebsiella pneumoniae K2044"),
        ("contig_1 [organism=Vibrio cholerae] [strain=O395] [topology=circular]", "Vibrio cholerae O395"),
        ("1 length=5000 depth=1.00x circular=true", ""),
        ("p1 Hypothetical protein of the second kind", ""),
        ("chrI", ""),
    ],
)
def test_fasta(title, organism, write):
    assert mcsp.read(write("a.fa", f">{title}\nACGT\n"))[0].organism == organism


@pytest.mark.parametrize("unit", ["segments", "genes"])
@pytest.mark.parametrize(
    ("qualifiers", "organism"),
    [
        (['organism="Escherichia coli"', 'strain="DH1"'], "Escherichia coli DH1"),
        (['organism="Escherichia coli str. K-12"', 'strain="K-12"'], "Escherichia coli str. K-12"),
        (['organism="Genus species"', 'strain="strain"'], ""),  # as Prokka writes by default
    ],
)
def test_genbank(qualifiers, organism, unit, write):
    text = genbank([("source", "1..200", *qualifiers), ("CDS", "1..30", 'gene="abcA"')])
    assert mcsp.read(write("a.gb", text), unit=unit)[0].organism == organism


def test_a_trans_spliced_gene_does_not_span_what_lies_between_its_parts(write):
    features = [("CDS", "join(1..30,3001..3060)", 'gene="rps12"'), ("CDS", "join(101..400,1501..1800)", 'gene="rpl2"')]
    (genome,) = mcsp.read(write("a.gb", genbank(features, "ACGT" * 2500)), unit="segments")
    assert [(gene.start, gene.end) for gene in genome.records[0].annotation] == [(0, 30), (100, 1800)]
