"""Which genes match by name."""

from dataclasses import replace

import pytest

import mcsp
from annotated import cds, compare, families, protein, record, rrna, trna
from helpers import genbank
from mcsp.formats.gene_names import Compartment, name_gene
from mcsp.homology.genes import matching_content

MITOCHONDRION, OTHER = Compartment.MITOCHONDRION, Compartment.OTHER


@pytest.mark.parametrize(
    ("kind", "family", "spellings"),
    [
        ("CDS", "cox1", ["COX1", "COI", "CO1", "coxI", "MT-CO1", "COI_2", "cytochrome c oxidase subunit I"]),
        ("CDS", "nad4l", ["ND4L", "nad4l", "NADH4L", "NADH dehydrogenase subunit 4L"]),
        ("CDS", "nad5", ["ND5", "NDV", "nad5_0"]),
        ("CDS", "cob", ["CYTB", "cob", "cyt b", "cytochrome b"]),
        ("CDS", "atp8", ["ATP8", "ATPase 8", "ATP synthase F0 subunit 8"]),
        ("CDS", "atpi", ["atpI", "atpI_2"]),
        ("CDS", "nadv", ["nadV"]),
        ("CDS", "clpp", ["clpP", "clpP1", "clpP_2", "clpP_120"]),
        ("CDS", "group_101", ["group_101"]),
        ("CDS", "group_7", ["group_7"]),
        ("CDS", "abc_0012", ["ABC_0012"]),
        ("tRNA", "trnF", ["TRNF", "trnF(gaa)", "tRNA-Phe", "trnF-GAA", "MT-TF", "F", "Phe", "phenylalanine tRNA"]),
        ("tRNA", "trnM", ["trnfM-CAU", "tRNA-fMet", "trnM2", "tRNA-iMet", "M"]),
        ("tRNA", "trnA", ["trnA", "TRNA", "trnA-UGC", "trna(tgc)", "trnA_2", "tRNA-Ala", "A", "MT-TA"]),
        ("tRNA", "trnN", ["tRNA-Asn", "tRNA-asparagine"]),
        ("tRNA", "trnB", ["tRNA-Asx"]),
        ("tRNA", "trnZ", ["tRNA-Glx"]),
        ("tRNA", "trnO", ["tRNA-Pyl"]),
        ("tRNA", "trnL", ["L1", "L2", "L(UUR)", "Leu2"]),
        ("tRNA", "", ["tRNA", "tRNA-Undet", "tRNA-Undet(NNN)", "tRNA-OTHER", "tRNA-Xxx", "tRNA-???"]),
        ("rRNA", "rrnL", ["RNR2", "16S ribosomal RNA", "l-rRNA", "lrRNA", "rrnL", "large subunit ribosomal RNA"]),
        ("rRNA", "rrnS", ["mt-rnr1", "12S ribosomal RNA", "s-rRNA", "srRNA"]),
        ("CDS", "", ["hypothetical protein", "unknown", "orf1", ""]),
    ],
)
def test_spellings_of_one_gene(kind, family, spellings):
    assert {name_gene(kind, {"gene": spelling}, MITOCHONDRION).family for spelling in spellings} == {family}


@pytest.mark.parametrize(
    ("kind", "qualifiers", "family"),
    [
        ("rRNA", {"product": "16S ribosomal RNA"}, "rrnS"),
        ("CDS", {"gene": "ndhA", "product": "NADH dehydrogenase subunit 1"}, "ndha"),
        ("tRNA", {"gene": "T1", "product": "tRNA-Trp"}, "trnW"),
        ("tRNA", {"gene": "TRNA", "product": "tRNA-Gly"}, "trnG"),
        ("tRNA", {"Name": "contig.tRNA1-ThrCGT", "isotype": "Thr"}, "trnT"),
        ("tRNA", {"anticodon": "(pos:1..3,aa:Phe,seq:gaa)"}, "trnF"),
        ("CDS", {"label": "repA CDS", "product": "hypothetical protein"}, "repa"),
        ("CDS", {"label": "ORF frame 2"}, ""),
        ("CDS", {"Name": "ABC_1", "locus_tag": "ABC_1"}, ""),
    ],
)
def test_which_qualifier_names_a_gene(kind, qualifiers, family):
    assert name_gene(kind, qualifiers, OTHER).family == family


@pytest.mark.parametrize(
    ("qualifiers", "anticodon"),
    [
        ({"gene": "trnL1", "anticodon": "(pos:1..3,aa:Leu,seq:taa)"}, "UAA"),
        ({"gene": "trnL2(taa)"}, "UAA"),
        ({"gene": "trnL1(tag)"}, "UAG"),
        ({"product": "tRNA-Leu(CUN)"}, "UAG"),
        ({"gene": "trnS1", "codon_recognized": "UCN"}, "UGA"),
        ({"product": "tRNA-Ser", "note": "codon recognized: AGA"}, "GCU"),
        ({"gene": "trnS1(tct)"}, "GCU"),
        ({"gene": "trnS2"}, ""),
        ({"product": "tRNA-Gly(gcc)"}, "GCC"),
        ({"product": "tRNA-Gly(GGC)"}, ""),
        ({"gene": "trnI-CAU"}, "CAU"),
        ({"product": "tRNA-Met", "note": "fMet"}, "fMet"),
    ],
)
def test_the_anticodon_counts_and_the_number_does_not(qualifiers, anticodon):
    assert name_gene("tRNA", qualifiers, MITOCHONDRION).anticodon == anticodon


@pytest.mark.parametrize(
    ("first", "second", "blocks", "matched"),
    [
        ("trnL1(taa) trnL2(tag)", "trnL1(tag) trnL2(taa)", 2, 2),
        ("trnL1(taa) trnL2(tag)", "trnL1 trnL2", 1, 2),
        ("trnG-GCC trnG-UCC", "trnG-UCC trnG-GCC", 2, 2),
        ("trnG-GCC trnG-UCC", "trnG trnG", 1, 2),
        ("trnK(ctt) trnD", "trnK(ttt) trnD", 1, 2),
        ("trnfM trnM", "trnM trnfM", 2, 2),
        ("trnfM trnM", "tRNA-Met tRNA-Met", 1, 2),
        ("trnfM trnD", "trnM trnD", 1, 2),
    ],
)
def test_trnas_of_one_amino_acid_are_told_apart_only_if_all_say_which(first, second, blocks, matched, write):
    result = compare(write, *([trna(gene=name) for name in names.split()] for names in (first, second)))
    assert (result.size, result.shared) == (blocks, matched)


@pytest.mark.parametrize(("second_place", "matched"), [("101..171", 1), ("101..871", 2)])
def test_one_anticodon_on_unlike_trnas_is_not_believed(second_place, matched, write):
    twice = genbank([("tRNA", place, 'gene="trnG-UCC"') for place in ("1..71", second_place)], "ACGT" * 250)
    assert compare(write, twice, [trna(gene="trnG-GCC"), trna(gene="trnG-UCC")]).shared == matched


SIXTEEN, TWELVE, VALINE = rrna(product="16S ribosomal RNA"), rrna(product="12S ribosomal RNA"), trna(gene="trnV")


@pytest.mark.parametrize(
    "contigs",
    [
        record(TWELVE, name="one") + record(VALINE, SIXTEEN, name="two"),
        record(VALINE, SIXTEEN, cds(gene="ND1")),
        record(VALINE, SIXTEEN),
    ],
    ids=["12S on another contig", "beside ND1", "beside a tRNA"],
)
def test_a_mitochondrial_16s_is_the_large_rrna(contigs, write):
    result = compare(write, contigs, [TWELVE, VALINE, SIXTEEN])
    assert "rrnL" in families(result.genomes[0])


def test_a_16s_beside_a_23s_or_other_genes_is_the_small_rrna(write):
    text = record(TWELVE, name="a") + record(SIXTEEN, rrna(gene="rrn23"), name="b") + record(SIXTEEN, cds(gene="rbcL"))
    assert [families(genome)[0] for genome in mcsp.read(write("x", text), unit="genes")] == ["rrnS"] * 3


def test_equal_products_match_where_only_one_file_has_symbols(write):
    products = ["replication initiator", "DNA gyrase subunit B", "transposase", "transposase"]
    with_symbols = [cds(gene=s, product=p) for s, p in zip(["dnaA", "gyrB", "tnpA", "tnpB"], products, strict=True)]
    bare = [cds(product=product) for product in products]
    for pair in ((with_symbols, bare), (bare, with_symbols), (with_symbols, bare, with_symbols)):
        result = compare(write, *pair)
        assert (result.size, result.shared) == (1, 4)
        assert families(result.genomes[0]) == ["dnaa", "gyrb", "transposase", "transposase"]


def test_different_symbols_stay_apart_whatever_their_products(write):
    first, second = ([cds(gene=name, product="transposase"), cds(gene="repA")] for name in ("tnpA", "tnpB"))
    assert compare(write, first, second).shared == 1


PRODUCTS = ["terminase", "portal", "capsid", "tape measure", "lysin", "integrase"]


@pytest.mark.parametrize("style", ["{}", "orf{}", "ORF1{}", "gp{}", "g{}", "PROKKA_0000{}", "Phage_{}", "{}.1"])
def test_names_that_count_along_a_genome_give_way_to_products(style, write):
    first, second = (
        [cds(gene=style.format(i), product=product) for i, product in enumerate(order, 1)]
        for order in (PRODUCTS, PRODUCTS[3:] + PRODUCTS[:3])
    )
    result = compare(write, first, second)
    assert (result.size, result.shared) == (2, 6)


@pytest.mark.parametrize("qualifier", ["gene", "product"])
def test_serial_numbers_of_different_unnamed_proteins_match_nothing(qualifier, write):
    first, second = (
        [cds(**{qualifier: f"ORF{i}"}, translation=protein(i + shift)) for i in range(11, 17)] for shift in (0, 50)
    )
    result = compare(write, first, second)
    assert result.shared == 0
    assert "serial numbers" in result.message
    assert compare(write, first, first).shared == 6


@pytest.mark.parametrize("style", ["{}", "g{}", "group_10{}", "virB{}", "nad{}"])
def test_numbers_that_another_genome_has_in_another_order_are_names(style, write):
    first, second = ([cds(gene=style.format(i)) for i in order] for order in ("123456", "125634"))
    result = compare(write, first, second)
    assert (result.size, result.shared, result.message) == (3, 6, "")


def test_serial_numbers_may_start_anew_on_each_contig(write):
    first, second = (
        "".join(
            record(*(cds(gene=i, product=f"{product} {half}") for i, product in enumerate(order, 1)), name=half)
            for half in ("left", "right")
        )
        for order in (PRODUCTS, PRODUCTS[3:] + PRODUCTS[:3])
    )
    result = compare(write, first, second)
    assert (result.size, result.shared) == (4, 12)


def test_a_convention_that_follows_the_genome_is_no_serial_number(write):
    first, second = ([cds(gene=f"UL{i}", product=f"{word} {'abcdef'[i]}") for i in range(6)] for word in ("x", "y"))
    assert compare(write, first, second).shared == 6


def test_numbered_copies_are_no_serial_numbers(write):
    first, second = ([cds(gene=f"tnpA_{i}") for i in range(start, start + 6)] for start in (1, 7))
    assert compare(write, first, second).shared == 6


@pytest.mark.parametrize("order", ["F 12S V 16S L2 ND1 matK", "tRNA-Phe rrnS trnV rrnL trnL(UUR) nad1 MATK"])
def test_a_gene_order_is_normalised_beside_an_annotation(order, write):
    genes = [trna(gene="TRNF"), TWELVE, VALINE, SIXTEEN, trna(gene="trnL1(taa)"), cds(gene="ND1"), cds(gene="matK")]
    result = compare(write, genes, f">order\n{order} |\n")
    assert (result.size, result.shared) == (1, 7)


def test_a_protein_in_a_gene_order_is_not_taken_for_an_rna(write):
    genes = [cds(gene="F"), cds(gene="tk"), trna(gene="trnF"), trna(gene="trnK"), trna(gene="trnH"), TWELVE]
    assert families(compare(write, genes, ">order\nF TK HIS3 ssuA |\n").genomes[1]) == ["f", "tk", "his3", "ssua"]


def test_gene_orders_match_only_as_typed():
    result = mcsp.solve(["COX1", "a"], ["cox1", "A"], unrelated="match")
    assert result.shared == 0
    assert "differ in case" in result.message


def test_entries_that_are_chromosomes(write):
    genomes = mcsp.read(write("x", ">man.1\n1 2 $\n>man.2\n3 4 $\n>mouse.1\n1 3 $\n>mouse.2\n2 4 $\n"))
    assert "look like chromosomes" in mcsp.solve(*genomes, unrelated="match").message


def test_few_partners_are_pointed_out(write):
    first, second = ([cds(gene=name) for name in names.split()] for names in ("repA xerC glgA", "repA resA mobA"))
    assert "1 of the 3 genes" in compare(write, first, second).message


@pytest.mark.parametrize(("name", "alike"), [("cox1", True), ("12", False)])
def test_only_a_serial_number_makes_a_protein_matter_by_name(name, alike, write):
    texts = [record(cds(gene=name, protein_id=f"P{seed}", translation=protein(seed))) for seed in (1, 2)]
    first, second = (matching_content(mcsp.read(write("x", text), unit="genes")[0].records[0]) for text in texts)
    assert (first == second) == alike


def test_a_program_may_reorder_and_rename_genes_that_it_has_read(write):
    genes = [cds(locus_tag=f"t{i}", translation=protein(i)) for i in range(4)]
    (genome,) = mcsp.read(write("x", record(*genes)), unit="proteins")
    one, two, three, four = genome.records[0].symbols
    edited = replace(genome.records[0], symbols=(three, four, one, two._replace(family="mine")))
    result = mcsp.solve(genome, replace(genome, records=(edited,)), unit="proteins")
    assert families(result.genomes[1]) == ["t2", "t3", "t0", "mine"]
