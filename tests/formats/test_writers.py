"""Files as assemblers, converters, editors and PIRATE write them."""

import io
import re
import shutil
import zipfile

import pytest
from Bio.Seq import reverse_complement

import mcsp
from formats_inputs import CASES, codes, gff, read, solve
from helpers import FIXTURES, genbank, read_rows
from planted import random_dna

HINTS = CASES / "refusal_hints"
DNA = random_dna(900, 0)


def shape(genomes):
    return [(len(record), record.circular) for genome in genomes for record in genome.records]


def test_a_fastg_has_each_edge_once():
    path = CASES / "fastg_both_strands/graph.fastg"
    for format in (None, "fastg"):
        edges = mcsp.read(path, format=format)
        assert (shape(edges), edges[0].name) == ([(3055, False), (2500, False)], "EDGE_1_length_3055_cov_20.5")
    assert solve("fastg_both_strands", "ref.fa graph.fastg", "segments").indels == 0


@pytest.mark.parametrize(("other", "expected"), [("", (900, True)), (">F:E;\nACGT\n", (955, False))])
def test_an_edge_that_leads_only_to_itself_is_a_circle(other, expected):
    turn = DNA + DNA[:55]
    assert shape(read(f">E:E;\n{turn}\n>E':E';\n{reverse_complement(turn)}\n{other}", "letters"))[0] == expected


def test_a_fasta_whose_headers_end_in_semicolons_is_no_fastg():
    assert len(read(">a;size=3;\nACGT\n>b 5';\nACGT\n>c;\nACGT\n", "letters")) == 3


def test_a_loop_on_a_segment_with_other_links_is_no_circle():
    result = solve("gfa_repeat_loop", "finished.fa graph.gfa", "segments")
    assert (result.rearrangements, [each.circular for each in result.genomes[1].records]) == (0, [False, False])


@pytest.mark.parametrize("empty", ["\t\tLN:i:0", "\t*\tLN:i:0", "\t"])
def test_an_empty_segment_is_left_out_in_silence(empty, write, caplog):
    text = (HINTS / "empty_segment.gfa").read_text().replace("\t\tLN:i:0", empty)
    assert (shape(mcsp.read(write("x.gfa", text))), caplog.text) == ([(300, False)] * 2, "")


@pytest.mark.parametrize(
    ("folder", "files"),
    [("gff_parts_without_id", "converted.gff3 source.gb"), ("gff_trans_spliced_one_strand", "plastid.gb plastid.gff3")],
)
def test_a_gff3_gives_the_genes_of_its_genbank_file(folder, files):
    result = solve(folder, files)
    a, b = ([(gene.family, gene.start, gene.end) for gene in genome.genes] for genome in result.genomes)
    assert (a, result.events, result.message) == (b, (), "")


def test_a_genbank_file_need_not_say_that_a_gene_is_trans_spliced():
    text = (CASES / "gff_trans_spliced_one_strand/plastid.gb").read_text()
    silent = re.sub(r" +/trans_splicing\n", "", text)
    assert (silent != text, read(silent)) == (True, read(text))


def test_lines_with_one_name_and_no_id_are_joined_only_over_a_circles_origin():
    halves = "CDS 1 30 + 0 Name=abcA", "CDS 61 90 + 0 Name=abcB", "CDS 171 200 + 0 Name=abcA"
    assert [len(read(gff(*more, *halves))[0]) for more in ([], ["region 1 200 + . Is_circular=true"])] == [3, 2]
    assert codes(read(gff("CDS 1 30 + 0 Name=abcA", "CDS 61 90 + 0 Name=abcA"))[0]) == ["genes_split"]


def test_partial_ends_are_read_as_in_genbank():
    (genome,) = mcsp.read(HINTS / "chevron.gff", unit="genes")
    assert [(gene.start, gene.end) for gene in genome.genes] == [(0, 240), (300, 600)]


def renumbered(text):
    """The file as in PIRATE's modified_gffs, where each type of feature is counted by itself."""
    counts = {}

    def rename(match):
        counts[match[2]] = counts.get(match[2], 0) + 1
        name = f"{match[3]}_{'' if match[2] == 'CDS' else match[2] + '_'}{counts[match[2]]:05}"
        return f"{match[1]}ID={name};locus_tag={name};"

    return re.sub(r"(made\t(\w+)\t.*\t)ID=([AB])_\d+;locus_tag=\w+;", rename, text)


@pytest.mark.parametrize(
    "change",
    [str, lambda text: re.sub(".*tRNA.*\n", "", text), lambda text: re.sub("=([AB])_", r"=X\1_", text)],
    ids=["as annotated", "with RNA genes that are not read", "with other tags"],
)
def test_pirates_table_needs_pirates_files(change, write):
    folder = CASES / "pirate_renumbered"

    def genomes(edit):
        files = [write(name, edit((folder / name).read_text())) for name in ("A.gff", "B.gff")]
        return mcsp.read(*files, unit="genes", families=folder / "PIRATE.gene_families.tsv")

    with pytest.raises(mcsp.McspError, match="modified_gffs"):
        genomes(change)
    assert mcsp.solve(*genomes(renumbered), unrelated="match").rearrangements == 1


def test_a_folder_gives_all_its_genomes_and_names_what_it_passes_over(cli, write, tmp_path):
    shutil.copytree(CASES / "folder_skips_files/plasmids", tmp_path / "in")
    arguments = "matrix", tmp_path / "in", "--unit", "segments", "-o", tmp_path / "in/out"
    assert "skipped" not in cli(*arguments).err
    assert len(read_rows(tmp_path / "in/out/groups.tsv")) == 5
    shutil.rmtree(tmp_path / "in/out")
    for name in ("p6.dna", "more/p7.gb", "more/notes.txt", ".DS_Store"):
        write(f"in/{name}", "")
    assert "subfolder: more/p7.gb, p6.dna. " in cli(*arguments).err


def zipped(name):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        archive.writestr(name, "<geneious/>")
    return buffer.getvalue()


@pytest.mark.parametrize("unit", ["segments", "genes"])
@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("plasmid.dna", "SnapGene.*GenBank"),
        ("plasmid.geneious", "Geneious.*GenBank"),
        (zipped("plasmid.geneious"), "Geneious.*GenBank"),
        ("pair.xmfa", "XMFA. Give the genomes"),
        (b"> 1:1-4 + a.fa\nACGT\n> 2:1-4 + b.fa\nACGT\n=\n", "XMFA"),
        (b"##maf version=1\na\ns a.c 0 4 + 4 ACGT\n", "MAF.*maf2synteny"),
        ("master.gb", "master record.*Fetch its contigs.*ZZZZ01000001-ZZZZ01000012"),
    ],
    ids=range(7),
)
def test_a_refusal_names_the_kind_of_file(content, message, unit, write):
    with pytest.raises(mcsp.McspError, match=message):
        mcsp.read(HINTS / content if isinstance(content, str) else write("x", content), unit=unit)


def test_a_master_record_above_its_contigs_is_passed_over():
    assert shape(read((HINTS / "master.gb").read_text() + genbank([]), "letters")) == [(200, True)]


@pytest.mark.parametrize("name", ["a", "é"])
def test_a_vertical_tab_is_white_space(name):
    assert read(f">{name}\n{DNA}\vACGT\v\n", "letters")[0].records[0].symbols == DNA + "ACGT"


@pytest.mark.parametrize(
    ("case", "files", "said"),
    [
        ("fastg_both_strands", "ref.fa graph.fastg", "each strand of a FASTG"),
        ("gfa_repeat_loop", "finished.fa graph.gfa", "which sequences are circular"),
        ("gff_parts_without_id", "converted.gff3 source.gb", "other genes are read"),
        ("gff_trans_spliced_one_strand", "plastid.gb plastid.gff3", "other genes are read"),
    ],
)
def test_what_release_1_2_0_made_of_such_a_file_verifies_and_says_so(case, files, said, cli):
    stored = FIXTURES / "release1.2/misread" / f"{case}.json"
    status, out, _ = cli("verify", stored, *(CASES / case / name for name in files.split()))
    assert (status, said in out) == (0, True), out
