"""Tables of families, as people and pangenome programs write them."""

import csv
import io

import openpyxl
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

import mcsp
from annotated import cds, families, record
from mcsp.formats.family_tables import read_families

ROARY = '"Gene","Non-unique Gene name","Annotation","No. isolates","QC","Avg group size nuc","a","b"\n'
PANAROO = "Gene,Non-unique Gene name,Annotation,a,b\n"


def assigned(write, table, tags=("a", "b")):
    """The families of two genomes of two unnamed genes each."""
    texts = [record(*(cds(locus_tag=f"{t}{i}", protein_id=f"gnl|X|P{t}{i}.1") for i in (1, 2)), name=t) for t in tags]
    paths = [write(f"{name}.gb", text) for name, text in zip("ab", texts, strict=True)]
    genomes = mcsp.read(*paths, unit="genes", families=write("table", table))
    return ["".join("?" if "unnamed" in family else family for family in families(genome)) for genome in genomes]


@pytest.mark.parametrize(
    "table",
    [
        "a1\tX\na2\tY\nb1\tY\nb2\tX\n",
        "a1 X\na2 Y\nb1 Y\nb2 X\n",
        "X,a1\nY,a2\nY,b1\nX,b2\n",
        "a1;X;sure\na2;Y\nb1;Y;;\nb2;X;not sure\n",
        "Made in May, 2020\n\nFamily,Gene\nX,a1\nY,a2\n# b\nY,b1\nX,b2\n",
        "genome\tgene\tlocus_tag\tcluster\na\t\ta1\tX\na\t\ta2\tY\nb\t\tb1\tY\nb\t\tb2\tX\n",
        "a1\tX\na2\tY\ngene\tfamily\nb1\tY\nb2\tX\n",
        "gene\tfamily\na1\tX\na2\tY\nfamily\tgene\nY\tb1\nX\tb2\n",
        "orthogroup\tmember\tnote\nX\ta1\nY\ta2\nY\tb1\nX\tb2\n",
        "Pa1.1\tX\nPa2.1\tY\ngnl|X|Pb1.1\tY\nPb2.1\tX\n",
        ROARY + '"X","","a, b","2","","9","a1","b2\tb9"\n"Y","","","2","","9","a2___7","b1"\n',
        PANAROO + "X,,a1,a1;0_refound_1,b2_pseudo\nY,,,a2_len,b1\nZ,,,,b7\n",
        "Orthogroup\tone\ttwo\nX\tgnl|X|Pa1.1\tb8, b2\nY\tlcl|c_prot_Pa2.1_2\tb1\nZ\t\tb7\n",
        "HOG\tOG\tGene Tree Parent Clade\ta\tb\nX\tOG1\tn1\ta1\tb2\nY\tOG1\tn2\ta2\tb1\n",
        "one,,Orthogroup,two\na1,,X,b2\na2,,Y,b1\n",
        "# gene family\na1,X\na2,Y\nb1,Y\nb2,X\n",
    ],
    ids=range(16),
)
def test_ways_of_writing_one_table(table, write):
    assert assigned(write, table) == ["XY", "YX"]


def test_a_workbook(write):
    book, file = openpyxl.Workbook(), io.BytesIO()
    for row in (["family", "gene"], [1, "a1"], [1, "b2"]):
        book.active.append(row)
    book.save(file)
    assert assigned(write, file.getvalue()) == ["1?", "?1"]


def test_a_missing_value_is_no_family(write):
    assert assigned(write, "a1\tNA\na2\tY\nb1\t-\nb2\tNA\n") == ["?Y", "??"]


def test_genomes_that_use_the_same_ids_are_told_apart_by_their_columns(write):
    table = PANAROO + "X,,,t1,t2\nY,,,t2,t1\n"
    assert assigned(write, table, tags="tt") == ["XY", "YX"]
    with pytest.raises(mcsp.McspError, match="Give each file the name of its column"):
        assigned(write, table.replace("a,b", "one,two"), tags="tt")


@pytest.mark.parametrize(
    ("table", "message"),
    [
        ("a1\tF\na1\tG\n", "line 2: 'a1' is in both"),
        ("a1\tF\na2\n", "line 2: a row must have two cells"),
        ("a1 family one\na2 family two\n", "line 1: a row must have two cells"),
        (PANAROO + "X,,one, two,a1,b1\n", "line 2: a row must have"),
        ("Gene\ta\tb\nX\t1\t0\nY\t1\t1\n", "Give gene_presence_absence.csv"),
        ("Orthogroup\ta\tb\tTotal\nOG0\t2\t1\t3\n", "Give Orthogroups.tsv"),
    ],
    ids=range(6),
)
def test_a_faulty_table_is_named(table, message, write):
    with pytest.raises(mcsp.McspError, match=message):
        assigned(write, table)


def test_a_gene_is_found_by_gff_id_or_name_and_joins_an_unlisted_one(write):
    first = write("a.gff", "##gff-version 3\n" + "".join(f"c\t.\tCDS\t{i}1\t{i}9\t.\t+\t0\tID=id{i}\n" for i in (1, 2)))
    second = write("b.gb", record(cds(gene="xAse"), cds(gene="matK")))
    table = write("table", "id1\tF\nxase\tF\nid2\tMatK\n")
    assert list(map(families, mcsp.read(first, second, unit="genes", families=table))) == [["F", "matk"]] * 2


def test_a_table_that_applies_to_few_genes_is_pointed_out(write):
    table = write("table", "1\tx\n")
    genomes = mcsp.read(write("x", ">a\n1 2 3 |\n>b\n3 2 1 |\n"), families=table)
    for options in ({}, {"families": table}):
        assert mcsp.solve(*genomes, **options).message.count("lists only 1 of the 3 genes") == 2


gene_id = st.from_regex(r"[A-Z]{2}_[0-9]{1,4}", fullmatch=True)


@settings(derandomize=True, deadline=None, database=None, suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(
    st.dictionaries(gene_id, st.tuples(st.sampled_from(["f 1", "f,2", "f~~~3"]), st.booleans()), min_size=1),
    st.sampled_from([("\t", ", ", ["Orthogroup"]), (",", ";", PANAROO.split(",")[:3])]),
)
def test_a_written_pangenome_reads_back(write, genes, layout):
    delimiter, between, headings = layout
    expected = {str(side): {g: family for g, (family, s) in genes.items() if s == side} for side in (False, True)}
    text = io.StringIO()
    writer = csv.writer(text, delimiter=delimiter)
    writer.writerow([*headings, *expected])
    for family in sorted({family for family, _ in genes.values()}):
        cells = [between.join(gene for gene in column if column[gene] == family) for column in expected.values()]
        writer.writerow([family, *["note"] * (len(headings) - 1), *cells])
    assert read_families(write("table", text.getvalue())) == expected
