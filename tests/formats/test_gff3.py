"""GFF3 as annotators write it."""

from urllib.parse import quote

import pytest
from Bio.Seq import reverse_complement
from hypothesis import given, settings
from hypothesis import strategies as st

import mcsp
from annotated import coding, families
from formats_inputs import DNA, gff, read
from helpers import genbank, read_rows


def places(text):
    return [(gene.family, gene.strand, gene.start, gene.end) for gene in read(text)[0].records[0]]


CIRCLE = "region 1 200 + . ID=c;Is_circular=true"


@pytest.mark.parametrize(
    ("rows", "family"),
    [
        (["CDS 1 9 + 0 ID=P_1;Name=repA_2;gene=repA_2;product=Replication protein"], "repa"),
        (["CDS 1 9 + 0 ID=B_1;Name=ParA%2C putative;product=ParA%2C putative"], "para, putative"),
        (["gene 1 9 + . ID=gene-T;Name=T;locus_tag=T", "CDS 1 9 + 0 Parent=gene-T;Name=WP_1;protein_id=WP_1"], None),
        (["gene 1 9 + . ID=g;Name=dnaA", "mRNA 1 9 + . ID=m;Parent=g;Name=dnaA-201", "CDS 1 9 + 0 Parent=m"], "dnaa"),
        (["mRNA 1 9 + . ID=m;product=kinase", "CDS 1 9 + 0 ID=m.cds;Parent=m"], "kinase"),
        (["gene 1 9 + . Name=cox1", "CDS 1 9 + 0 ."], "cox1"),
        (["CDS 1 9 + 0 ID=repA;Name=repA"], "repa"),
        (["CDS 1 9 + 0 ID=X_CDS_0001;phrog=453;function=DNA, RNA;product=primase"], "primase"),
        (["tRNA 1 9 + . ID=X_tRNA_1;trna=c.trna1;isotype=Thr;anticodon=CGT"], "trnT"),
    ],
    ids=["Prokka", "Bakta", "NCBI", "Ensembl", "on the mRNA", "no parent", "by hand", "pharokka", "tRNAscan-SE"],
)
def test_where_annotators_put_the_name(rows, family):
    (found,) = families(read(gff(*rows))[0])
    assert found == family if family else found.startswith("unnamed:")


@pytest.mark.parametrize("ids", [("ID=x;", "ID=x;"), ("ID=x1;", "ID=x2;"), ("", "")])
@pytest.mark.parametrize("order", [1, -1])
def test_the_lines_of_one_cds_are_spliced(ids, order):
    spliced = "G" + coding("MKLW")
    sequence = reverse_complement(spliced[:5] + "TTTT" + spliced[5:])
    lines = [f"CDS 16 20 - 1 {ids[0]}Parent=m", f"CDS 1 11 - 2 {ids[1]}Parent=m"][::order]
    (record,) = read(gff("mRNA 1 20 - . ID=m", *lines, sequence=sequence), "proteins")[0].records
    assert [(gene.start, gene.end, gene.strand) for gene in record] == [(0, 20, -1)]
    assert record.details[0].translation == "MKLW"


def test_isoforms_are_one_gene_with_the_longest_protein_and_every_id():
    rows = ["gene 1 90 + . ID=g", "mRNA 1 90 + . ID=m1;Parent=g", "mRNA 1 90 + . ID=m2;Parent=g"]
    rows += ["CDS 1 9 + 0 Parent=m1", "CDS 31 36 + 0 Parent=m1,m2", "CDS 61 90 + 0 Parent=m2"]
    (details,) = read(gff(*rows), "proteins")[0].records[0].details
    assert (len(details.translation), set(details.ids)) == (12, {"g", "m1", "m2"})


def test_genes_under_one_region_or_operon_stay_apart():
    rows = ["operon 1 90 + . ID=o", "CDS 1 9 + 0 Parent=o", "CDS 31 39 + 0 Parent=o", "mRNA 101 190 + . ID=m"]
    rows += ["CDS 101 109 + 0 Parent=m;gene=a", "CDS 131 139 + 0 Parent=m;gene=b"]
    assert len(read(gff(*rows))[0]) == 4


@pytest.mark.parametrize("sequence", [DNA, ""])
@pytest.mark.parametrize("strand", "+-")
@pytest.mark.parametrize(
    "parts", [["181 210"], ["181 10"], ["181 200", "1 10"], ["1 10", "181 200"], ["181 190", "205 210"]]
)
def test_ways_over_the_origin(parts, strand, sequence):
    text = gff(CIRCLE, *(f"CDS {part} {strand} 0 ID=x;gene=a" for part in parts), sequence=sequence)
    assert places(text) == [("a", int(f"{strand}1"), 180, 210)]


def test_a_gene_over_the_origin_may_be_most_of_the_circle():
    assert places(gff(CIRCLE, "CDS 121 300 + 0 gene=a")) == [("a", 1, 120, 300)]


def test_a_gene_from_end_to_end_of_a_line_crosses_no_origin():
    assert places(gff("CDS 1 10 - 0 ID=x;gene=a", "CDS 181 200 - 0 ID=x;gene=a")) == [("a", -1, 0, 200)]


@pytest.mark.parametrize("unit", ["letters", "segments"])
def test_letters_come_with_their_topology(unit):
    (record,) = read(gff(CIRCLE), unit)[0].records
    assert (record.name, record.symbols, record.circular) == ("c", DNA, True)


@pytest.mark.parametrize("unit", ["letters", "segments", "proteins"])
def test_a_missing_sequence_is_asked_for(unit):
    with pytest.raises(mcsp.McspError, match=r"no sequence. Give its FASTA file too"):
        read(gff("CDS 1 9 + 0 gene=a", sequence=""), unit)


CLEAN = gff(CIRCLE, "CDS 1 9 + 0 ID=1;gene=a", "CDS 21 29 - 0 ID=2;product=b c")


@pytest.mark.parametrize(
    "text",
    [
        CLEAN.replace("\t", "    "),
        CLEAN.replace("##gff-version 3\n", ""),
        CLEAN.replace("##FASTA\n", ""),
        "My plasmid\n" + CLEAN.replace("\n", "\t\n"),
        CLEAN.replace("ID=1;gene=a", '"ID=1; gene=a;"'),
    ],
    ids=["spaces", "no header", "no ##FASTA", "title and tabs", "quoted"],
)
def test_ways_of_saving(text):
    assert read(text) == read(CLEAN)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (CLEAN[: CLEAN.index("\t29")], "line 4: a feature has nine columns"),
        (CLEAN.replace("\t21\t", "\t2x\t"), "line 4: '2x' is not a position"),
        (CLEAN.replace("\t-\t", "\t-1\t"), "line 4: '-1' is not a strand"),
        (CLEAN.replace("ID=1;gene=a", 'gene_id "a";'), "line 3: this is GTF"),
        (CLEAN.replace("##FASTA", "##sequence-region c 1 300\n##FASTA"), "cut short"),
        (CLEAN + ">c\nACGT\n", "two sequences are named 'c'"),
        (CLEAN + "AC?T\n", "line 8: record 'c' has '\\?'"),
        (CLEAN.replace(">c", ">other"), "record 'c' has no sequence"),
    ],
    ids=range(8),
)
def test_what_cannot_be_read_is_named(text, message):
    with pytest.raises(mcsp.McspError, match=message):
        read(text, "proteins")


exons = st.lists(st.integers(1, 90), min_size=2, max_size=6, unique=True).map(sorted)
product = st.text("abc ,;=%&", min_size=1, max_size=12).map(lambda text: f"x{text}x")


@settings(derandomize=True, deadline=None, database=None, max_examples=60)
@given(st.lists(st.tuples(exons, st.sampled_from("+-"), product), min_size=1, max_size=5), st.randoms())
def test_a_gff3_gives_the_genes_and_proteins_of_its_genbank_twin(genes, chance):
    sequence = "ACGGTCATTGC" * 50
    rows, features = [], []
    for g, (bounds, strand, name) in enumerate(genes):
        parts = [(100 * g + start, 100 * g + end) for start, end in zip(bounds[::2], bounds[1::2], strict=False)]
        rows += [f"CDS {start} {end} {strand} 0 ID=g{g};product={quote(name)}" for start, end in parts]
        location = f"join({','.join(f'{start}..{end}' for start, end in parts)})"
        features.append(("CDS", location if strand == "+" else f"complement({location})", f'product="{name}"'))
    chance.shuffle(rows)
    twins = gff(*rows, sequence=sequence), genbank(features, sequence, "c", "linear")
    first, second = (read(text, "proteins")[0].records[0] for text in twins)
    assert first == second
    assert [each.translation for each in first.details] == [each.translation for each in second.details]


def split(write, name, letters):
    """A genome as two files. All call their record c."""
    return write(f"{name}.gff", gff("CDS 1 18 + 0 ID=1", sequence="")), write(
        f"{name}.fna", f">c x\n{coding(letters)}\n"
    )


@pytest.mark.parametrize(
    ("names", "order"),
    [
        ("a b", [0, 1, 2, 3]),
        ("a b", [0, 2, 1, 3]),
        ("a b", [3, 0, 1, 2]),
        ("x/genomic y/genomic", [0, 2, 3, 1]),
        ("E_coli.1 E_coli.2", [1, 3, 0, 2]),
    ],
)
def test_each_gff3_finds_its_fasta(names, order, write):
    files = [
        path for name, own in zip(names.split(), ("MKLWY", "MYWLK"), strict=True) for path in split(write, name, own)
    ]
    genomes = mcsp.read(*(files[i] for i in order), unit="proteins")
    assert [genome.records[0].details[0].translation for genome in genomes] == ["MKLWY", "MYWLK"]
    assert [genome.name for genome in genomes] == [name.partition("/")[0] for name in names.split()]


def test_where_names_do_not_tell_the_order_does(write):
    (a, first), (b, second) = split(write, "a", "MKLWY"), split(write, "b", "MYWLK")
    first, second = first.rename(first.with_name("one.fa")), second.rename(second.with_name("two.fa"))
    for files in ([a, first, b, second], [first, a, second, b]):
        assert [genome.records[0].symbols for genome in mcsp.read(*files)] == [coding("MKLWY"), coding("MYWLK")]
    with pytest.raises(mcsp.McspError, match="its records are in both"):
        mcsp.read(a, b, first, second)
    with pytest.raises(mcsp.McspError, match=r"is the sequence of .* too"):
        mcsp.read(a, b, first)
    with pytest.raises(mcsp.McspError, match="must have all its records"):
        mcsp.read(a, b, write("other.fa", ">d\nACGT\n"), unit="genes")


def test_two_files_a_genome_in_a_sheet_and_in_a_collection(write, snakemake, tmp_path):
    files = [path.name for name in "abc" for path in split(write, name, "MKLWY")]
    write("pairs.tsv", "id\ta\tb\tothers\nab\ta.gff\tb.gff\ta.fna,b.fna\n")
    write("config.yaml", f"pairs: pairs.tsv\nunit: proteins\nmethods: [greedy]\ncollection: [{', '.join(files)}]\n")
    snakemake("results/summary.csv", "results/matrix/pairs.tsv", "--configfile", "config.yaml", "--config", "batches=1")
    assert [row["shared"] for row in read_rows(tmp_path / "results/summary.csv")] == ["1"]
    assert [row["shared"] for row in read_rows(tmp_path / "results/matrix/pairs.tsv")] == ["1"] * 3
