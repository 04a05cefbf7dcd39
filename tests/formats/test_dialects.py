"""What annotators and pangenome programs write. Each folder of fixtures/cases stands for a kind of file."""

import re

import pytest
from Bio.Seq import Seq

import mcsp
from annotated import cds, coding, compare, families, protein
from formats_inputs import CASES, codes, gff, read, solve
from helpers import DATA, genbank, needs_data


@pytest.mark.parametrize(
    ("folder", "files", "unit", "genes", "events"),
    [
        ("gff3_genes_without_cds", "a.gff b.gff", "genes", 10, 1),
        ("tair_two_parents", "a.gff a.gff", "genes", 3, 0),
        ("polycistronic", "a.gff a.gff", "genes", 4, 0),
        ("exons_as_separate_cds", "joined.gb split.gb", "genes", 10, 0),
        ("geseq_rps12_one_id", "geseq.gff3 ref.gb", "genes", 9, 0),
        ("geseq_fragment", "geseq.gff3 ref.gb", "genes", 10, 0),
        ("geseq_phase", "geseq.gff3 other.gb", "proteins", 10, 0),
        ("ncbi_gff_against_gbff", "genomic.gff genomic.gbff", "genes", 10, 0),
        ("pharokka_split_product", "p.gff p.gbk", "genes", 10, 0),
    ],
)
def test_every_gene_is_read_once_and_finds_its_partner(folder, files, unit, genes, events):
    result = solve(folder, files, unit=unit)
    assert (*map(len, result.genomes), result.shared) == (genes, genes, genes)
    assert (result.dcj_indel, result.size, result.message) == (events, 1 + events, "")


def test_the_genetic_code_in_prodigals_comment():
    path = CASES / "prodigal_code/p.gff"
    (genome,), (dna,) = mcsp.read(path, unit="proteins"), mcsp.read(path)
    first = Seq(dna.records[0].symbols[:456])
    assert "*" in first.translate()[:-1]
    assert genome.records[0].details[0].translation == first.translate(4, cds=True)
    (note,) = read(re.sub("# Model.*\n", "", path.read_text()), "proteins")[0].notes
    assert (note.code, "line 3" in note.text, "and 2 more" in note.text) == ("inner_stops", True, True)


@pytest.mark.parametrize(
    ("rows", "genes"),
    [
        (["gene 1 90 - . ID=gene_cob;gene_id=cob", "mRNA 1 90 - . ID=transcript_cob;Parent=gene_cob"], ["cob"]),
        (["gene 1 90 + . ID=cox1;Name=cox1", "CDS 31 45 + 0 ID=orf45;gene=orf45"], ["orf45", "cox1"]),
        (["gene 1 90 + . Name=cox1", "CDS 87 120 + 0 product=kinase"], ["cox1", "kinase"]),
        (["mRNA 1 90 + . ID=m;gene=nad5", "gene 101 170 + . Name=trnF"], ["nad5", "trnF"]),
        (["gene 1 90 + . ID=g;Name=ssrA", "tmRNA 1 90 + . Parent=g", "CDS 101 109 + 0 gene=a"], ["a"]),
        (["gene 1 90 + . Name=x;gene_biotype=lncRNA", "pseudogene 1 90 - . Name=y", "CDS 101 109 + 0 gene=a"], ["a"]),
        (["CDS 1 90 + 0 gene=ycf1", "CDS 101 130 - 0 gene=ycf1-fragment"], ["ycf1", "ycf1"]),
        (
            [
                "gene 1 90 + . ID=g",
                "mRNA 1 90 + . ID=m;Parent=g",
                *(f"CDS {i}1 {i}9 + 0 Parent=m;gene={'xab'[i]}" for i in (1, 2)),
            ],
            ["a", "b"],
        ),
    ],
    ids=[
        "MITOS2",
        "MFannot",
        "overlapped",
        "bare lines",
        "another RNA",
        "said not to code",
        "fragment elsewhere",
        "operon",
    ],
)
def test_other_habits(rows, genes):
    (genome,) = read(gff(*rows))
    assert (families(genome), genome.notes) == (genes, ())


def test_the_exons_of_a_gene_without_cds_give_its_protein():
    dna = coding("MKLWY")
    exons = [f"exon {place} + 0 Parent=transcript_cob" for place in ("1 7", "12 22")]
    text = gff("gene 1 22 + . ID=gene_cob;gene_id=cob", *exons, sequence=f"{dna[:7]}TTTT{dna[7:]}")
    assert read(text, "proteins")[0].records[0].details[0].translation == "MKLWY"


OTHERS = ["CDS 31 39 + 0 gene=b", "CDS 51 59 + 0 gene=c"]
TAGGED = [("CDS", f"{i}1..{i}9", 'gene="a"', 'locus_tag="T1"') for i in (1, 2, 3)]


@pytest.mark.parametrize(
    ("text", "code", "words"),
    [
        (gff(*OTHERS, "ORF 101 130 + . ID=x", "ORF 141 170 + . ID=y"), "genes_left_out", "line 4: .*x.* and 1 more"),
        (genbank([("CDS", "1..9", 'gene="a"'), ("gene", "21..90", 'gene="b"')]), "genes_left_out", "line 5: .*b"),
        (gff(*OTHERS, "CDS 1 9 + 0 ID=tnp", "CDS 71 79 + 0 ID=tnp"), "genes_joined", "line 4: .*tnp"),
        (gff("CDS 1 9 + 0 ID=ycf2", "CDS 71 79 - 0 ID=ycf2"), "genes_joined", "line 2"),
        (genbank(TAGGED), "genes_split", "line 6: .*and 1 more"),
    ],
    ids=range(5),
)
def test_a_dialect_that_is_not_known_gets_a_note(text, code, words):
    (note,) = read(text)[0].notes
    assert note.code == code
    assert re.search(words, note.text)


def test_a_genbank_record_with_only_gene_features():
    assert families(read(genbank([("gene", "1..90", 'gene="cox1"'), ("gene", "101..170", 'gene="trnF"')]))[0]) == [
        "cox1",
        "trnF",
    ]


@needs_data
@pytest.mark.parametrize("folder", ["annotations", "real/genbank", "chromosomes"])
def test_no_real_annotation_gets_such_a_note(folder):
    for path in (DATA / folder).glob("*.g[bf]*"):
        assert not any(genome.notes for genome in mcsp.read(path, unit="genes" if "ncbi" in path.name else "proteins"))


def test_a_splice_variant_stands_at_one_place_on_either_strand():
    forward, backward = (
        read(gff(*(f"CDS {place} {strand} 0 gene=a" for place in places)))[0].genes
        for places, strand in ((["11 60", "21 90"], "+"), (["141 190", "111 180"], "-"))
    )
    assert [(gene.start, gene.end) for gene in forward] == [(200 - gene.end, 200 - gene.start) for gene in backward]


@pytest.mark.parametrize(
    ("first", "second", "shared"),
    [
        ({"translation": protein(1)}, {"translation": protein(1)}, 1),
        ({"protein_id": "WP_000001.1"}, {"protein_id": "WP_000001.1"}, 1),
        ({"locus_tag": "PROKKA_00001"}, {"locus_tag": "PROKKA_00001"}, 0),
        ({"protein_id": "gnl|Prokka|P_1"}, {"protein_id": "gnl|Prokka|P_1"}, 0),
        ({"protein_id": "P_1", "locus_tag": "P_1"}, {"protein_id": "P_1", "locus_tag": "P_1"}, 0),
    ],
)
def test_genes_without_a_name_match_by_protein_or_its_id(first, second, shared, write):
    genes = [cds(**{"translation": protein(seed)} | own) for seed, own in ((2, first), (3, second))]
    assert compare(write, genes[:1], genes[1:]).shared == shared


@pytest.mark.parametrize(
    ("folder", "files", "table", "genes", "blocks"),
    [
        ("orthofinder_ensembl_versions", "a.gff3 b.gff3", "N0.tsv", 10, 3),
        *(
            ("ensembl_versions", "A.gff B.gff", f"Orthogroups_{ids}.tsv", 6, 1)
            for ids in ("plain", "primary", "gffread", "pep")
        ),
        ("ppanggolin_matrix", "A.gff B.gff", "matrix.csv", 6, 1),
        ("ppanggolin_matrix", "A.gff B.gff", "matrix_comma.csv", 6, 1),
        ("ppanggolin_tsv", "A.gff B.gff", "gene_families.tsv", 6, 1),
        ("ppanggolin_tsv", "A.gff B.gff", "gene_families_local.tsv", 6, 1),
        ("pirate", "A.gff B.gff", "PIRATE.gene_families.tsv", 6, 1),
    ],
)
def test_a_table_lists_every_gene(folder, files, table, genes, blocks):
    result = solve(folder, files, unit="genes", families=CASES / folder / table)
    assert (result.shared, result.size, result.dcj_indel, result.message) == (genes, blocks, blocks // 2, "")


def test_the_pieces_of_a_gene_in_pirates_table(write):
    text = (CASES / "pirate/PIRATE.gene_families.tsv").read_text().replace("A_00002", "(A_00002:A_9);A_8")
    assert solve("pirate", "A.gff B.gff", unit="genes", families=write("table.tsv", text)).shared == 6


def test_genes_that_panaroo_found_again():
    result = solve(
        "panaroo_refound", "a.gff b.gff", unit="genes", families=CASES / "panaroo_refound/gene_presence_absence.csv"
    )
    assert (result.dcj_indel, codes(result)) == (2, ["refound_genes"])
    assert "2 genes of 'cb'" in result.message


@needs_data
@pytest.mark.parametrize("unit", ["genes", "proteins"])
def test_real_twins_are_no_events_apart(unit, write):
    folder = DATA / "annotations"
    features, _, dna = (folder / "contigs_prokka.gff").read_text().partition("##FASTA\n")
    for files in (
        [folder / "contigs_prokka.gff", folder / "contigs_prokka.gbk"],
        [folder / "contigs_bakta.gff3", folder / "contigs_bakta.gbff"],
        [write("split.gff", features), write("split.fna", dna), folder / "contigs_prokka.gbk"],
    ):
        result = mcsp.solve(*mcsp.read(*files, unit=unit), unit=unit)
        assert (result.dcj_indel, result.message) == (0, "")


def test_ppanggolins_matrix_after_a_spreadsheet_has_saved_it(write):
    text = re.sub(r'"(\w+)" "(\w+)"', r'"\1 ""\2"""', (CASES / "ppanggolin_matrix/matrix.csv").read_text())
    assert solve("ppanggolin_matrix", "A.gff B.gff", families=write("matrix.csv", text)).shared == 6
