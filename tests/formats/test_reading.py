"""A file as people save it gives what a clean one does, or a message that names the cause."""

import bz2
import gzip
import io
import lzma
import tarfile

import pytest
from Bio import SeqIO, bgzf
from xopen import xopen

import mcsp
from helpers import EXAMPLES, genbank

FASTA = ">a first\nACGTACGTAC\nGTACG\n>b second\nTTGACCAGTA\nCCGTA\n"
UNIMOG = ">a\n1 -2 3 |\n4 5 )\n>b\n5 4 3 2 1 |\n"
RECORD = genbank([("CDS", "1..30", 'gene="cox1"'), ("tRNA", "complement(40..90)", 'product="tRNA-Phe"')])


def content(genomes):
    return [
        (
            genome.name,
            [("".join(r) if not genome.has_genes else [g[:2] for g in r], r.circular) for r in genome.records],
        )
        for genome in genomes
    ]


def bgzip(data):
    buffer = io.BytesIO()
    writer = bgzf.BgzfWriter(fileobj=buffer)
    writer.write(data)
    writer.flush()
    return buffer.getvalue()


def compressed(text, format):
    buffer = io.BytesIO()
    with xopen(buffer, "wb", format=format, threads=0) as file:
        file.write(text.encode())
    return buffer.getvalue()


SAVED = {
    "gzip": lambda text: gzip.compress(text.encode()),
    "gzip twice": lambda text: gzip.compress(gzip.compress(text.encode())),
    "bgzip": lambda text: bgzip(text.encode()),
    "bzip2": lambda text: bz2.compress(text.encode()),
    "zstd": lambda text: compressed(text, "zst"),
    "xz": lambda text: lzma.compress(text.encode()),
    **{
        name: lambda text, name=name: text.encode(name)
        for name in ("utf-8-sig", "utf-16", "utf-16-be", "utf-16-le", "utf-32")
    },
    "code page": lambda text: ("# séquences\n" + text).encode("cp1252"),
    "crlf": lambda text: text.replace("\n", "\r\n"),
    "crcrlf": lambda text: text.replace("\n", "\r\r\n"),
    "cr": lambda text: text.replace("\n", "\r"),
    "blank lines": lambda text: "\n" + text.replace("\n", "\n\n"),
    "trailing space": lambda text: text.replace("\n", " \t\n"),
    "no last line end": lambda text: text.rstrip(),
    "indented": lambda text: text.replace(">", " \t>"),
    "title": lambda text: "Samples of May 2020\n" + text,
    "end-of-file mark": lambda text: text + "\x1a",
    "no-break spaces": lambda text: text.replace(" ", "\u00a0"),
}


@pytest.mark.parametrize("saved", SAVED)
@pytest.mark.parametrize(
    ("text", "unit"), [(FASTA, None), (UNIMOG, None), (RECORD, None), (RECORD, "genes")], ids=range(4)
)
def test_ways_of_saving(text, unit, saved, write):
    clean = mcsp.read(write("clean", text), unit=unit)
    assert content(mcsp.read(write("other.txt", SAVED[saved](text)), unit=unit)) == content(clean)


@pytest.mark.parametrize(
    "body",
    [
        "acgtACGTac\ngtacg",
        "ACGTACGTAC GTACG",
        "ACG TAC GTA CGT ACG",
        "        1 acgtacgtac gtacg",
        "ACGTACGTAC 10\nGTACG      15",
        "--ACGT--ACGTAC\nGTA..CG-",
        "ACGTACGTACGTACG*",
        "; a note\nACGTACGTAC\n# another\nGTACG",
        "ACGTACGTAC\nGTACG\n>empty",
    ],
)
def test_ways_of_writing_a_sequence(body, write):
    genomes = mcsp.read(write("pair", f">a\n{body}\n>b\n{body}\n"))
    assert content(genomes) == [(name, [("ACGTACGTACGTACG", False)]) for name in "ab"]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("@r1 x\nACGT\n+\n@III\n@r2\nTT\nGA\n+\nII\nII\n", [("r1", [("ACGT", False)]), ("r2", [("TTGA", False)])]),
        (">x\nAC\n>x\nCA\n>\nCC\n", [("x", [("AC", False)]), ("x_2", [("CA", False)]), ("unnamed3", [("CC", False)])]),
        (">p [topology=circular]\nAC\n", [("p", [("AC", True)])]),
        (">a\n1213\n>b\n1312\n", [("a", [("1213", False)]), ("b", [("1312", False)])]),
        ("1213\n1312\n", [("a", [("1213", False)]), ("b", [("1312", False)])]),
        ("FILE: x\n4\n3\n0.1\n12n3 3n21", [("a", [("12N3", False)]), ("b", [("3N21", False)])]),
        ("FILE: x\n4\n3\n1\n0.1\n2\n3\n12\n21\n", [("a", [("12", False)]), ("b", [("21", False)])]),
        (">g\n1\n-2 // a note\n) 3", [("g", [([("1", 1), ("2", -1)], True), ([("3", 1)], False)])]),
        (
            "> g h\n# chr1\n+1 −2$\n3 @ 4",
            [("g h", [([("1", 1), ("2", -1)], False), ([("3", 1)], True), ([("4", 1)], False)])],
        ),
        (">g\n1 2 3\n", [("g", [([("1", 1), ("2", 1), ("3", 1)], False)])]),
        (">g\ncox1 –trnL(UUR)\n", [("g", [([("cox1", 1), ("trnL(UUR)", -1)], True)])]),
        (">g\ncob -atp -trnV\n", [("g", [([("cob", 1), ("atp", -1), ("trnV", -1)], True)])]),
        (">g\nA -C G |\n", [("g", [([("A", 1), ("C", -1), ("G", 1)], False)])]),
    ],
)
def test_formats_are_told_from_their_content(text, expected, write):
    assert content(mcsp.read(write("input.fasta", text))) == expected


def test_embl_equals_genbank(write):
    text = io.StringIO()
    SeqIO.convert(io.StringIO((EXAMPLES / "plasmid_b.gb").read_text()), "genbank", text, "embl")
    for unit in ("letters", "genes"):
        genomes = (mcsp.read(path, unit=unit) for path in (EXAMPLES / "plasmid_b.gb", write("b", text.getvalue())))
        assert content(next(genomes)) == content(next(genomes))


@pytest.mark.parametrize(
    "locus", ["LOCUS rec 200 bp DNA circular", "LOCUS\trec\tcircular", "  LOCUS  rec 200bp CIRCULAR"]
)
def test_a_damaged_locus_line(locus, write):
    damaged = write("x", locus + RECORD[RECORD.index("\n") :])
    assert content(mcsp.read(damaged)) == [("rec", [("ACGT" * 50, True)])]


def _tar():
    buffer = io.BytesIO()
    with tarfile.open(fileobj=buffer, mode="w:gz") as archive:
        archive.add(EXAMPLES / "paper_example.fasta")
    return buffer.getvalue()


@pytest.mark.parametrize(
    ("data", "message"),
    [
        ("", "empty"),
        ("<!DOCTYPE html><html>404</html>", "web page"),
        (gzip.compress(FASTA.encode())[:-12], "cut short"),
        (b"PK\x03\x04", "zip"),
        (_tar(), "tar archive"),
        (bytes(range(256)), "not a text file"),
        (">a\nACGT\nAC?GT\n>b\nAC\n", "line 3: record 'a' has '\\?'"),
        (">a\nACGTACGTAC7ACGTACGTACGTACGT\n>b\nAC\n", "line 2: record 'a' has '7'"),
        (">a\n 1\n 1²²\n", "line 3: record 'a' has"),
        (">a\nACGT\nACGT>b\nAC\n", "line 3.*line of its own"),
        (">a\nMKV*LL\n", "Remove the stop"),
        ("ACGTACGT\n>b\nACGTACGT\n", "line 1: this sequence has no name"),
        (">a\nA C G T\n", "could be a sequence with spaces or a list of genes"),
        (">a\n1 - 2 $\n", "line 2: '-' is not a gene"),
        ("1 2 $\n>b\n2 1 $\n", "line 1: these genes belong to no genome"),
        ("@r\nACGT\n+\nII", "FASTQ record 1 is cut short"),
        (RECORD[:-80], "cut short"),
        (RECORD[:150] + "\n" + RECORD, "cut short"),
        (RECORD[: RECORD.index("ORIGIN")] + "CONTIG      join(X.1:1..200)\n//\n", "has no sequence"),
        ("FILE: x\n4\n3\n0.1\n1234", "cut short"),
        ("g1 212 1 1\ng2 -25 1 1\ng3 7 1 1\n", "none of FASTA"),
    ],
    ids=lambda value: value if isinstance(value, str) and len(value) < 30 else "",
)
def test_what_cannot_be_read_is_named(data, message, write):
    with pytest.raises(mcsp.McspError, match=f"input.*{message}"):
        mcsp.read(write("input", data))


def test_a_message_is_short_whatever_the_file_holds(write):
    with pytest.raises(mcsp.McspError, match="line 2") as refusal:
        mcsp.read(write("x", f">{'n' * 100_000}\nAC?GT\n"))
    assert len(str(refusal.value)) < 500


def test_a_remark_on_every_contig_is_logged_only_a_few_times(write, caplog):
    assert len(mcsp.read(write("x", RECORD.replace(" 200 bp", " 201 bp") * 50))) == 50
    assert len(caplog.records) == 3


@pytest.mark.parametrize("last_line", ["acgt", "ac-gt"])
def test_a_sequence_longer_than_any_sample_or_chunk(last_line, write):
    (genome,) = mcsp.read(write("x", ">a\n" + "acgtACGTNN\n" * 60_000 + last_line))
    assert genome.records[0].symbols == "ACGTACGTNN" * 60_000 + "ACGT"


@pytest.mark.parametrize("lines", ["dnaA\ndnaN\nrecF", "cob\nmatk\nrbcl", "cox1\nnad2\natp6"])
def test_a_gene_on_each_line_is_not_silently_taken_for_letters(lines, write, cli):
    finished = cli("solve", write("x", f">a\n{lines}\n>b\n{lines}\n"))
    assert "--format unimog" in " ".join((finished.out + finished.err).split())


@pytest.mark.parametrize(
    "lines", ["MKLV\nAEEW\nMK", "ACG\nTTGA\nacGT", "1 MKLVAEEWQR SLL", "MKLVAEEWQRSLLPE\nMKLVAEEWQRSLLPEEQ"]
)
def test_short_lines_of_a_sequence_draw_no_warning(lines, write):
    assert mcsp.read(write("x", f">a\n{lines}\n"))[0].notes == ()


@pytest.mark.parametrize(
    ("text", "unit", "remedy"), [(UNIMOG, "segments", "--unit genes"), (FASTA, "proteins", "--unit segments")]
)
def test_a_format_that_lacks_the_unit_names_the_right_one(text, unit, remedy, write):
    with pytest.raises(mcsp.McspError, match=remedy):
        mcsp.read(write("x", text), unit=unit)


def test_the_size_limit_holds_once_decompressed(write):
    with pytest.raises(mcsp.McspError, match="more than 1 MB") as refusal:
        mcsp.read(write("bomb", gzip.compress(b">a\n" + b"A" * 3_000_000)), max_input_mb=1)
    assert refusal.value.status == "too_large"


def test_with_a_file_per_genome_records_are_chromosomes(write):
    paths = [write("one.fa", FASTA), write("two.fa.gz", gzip.compress(FASTA.encode()))]
    assert [(genome.name, len(genome.records)) for genome in mcsp.read(*paths)] == [("one", 2), ("two", 2)]
    assert [(genome.name, len(genome.records)) for genome in mcsp.read(*paths, pick="b")] == [("one", 1), ("two", 1)]


def test_picking(write):
    path = write("x", ">NC_1.2\nA\n>beta\nC\n>gamma\nG\n")
    assert [genome.name for genome in mcsp.read(path, pick=["gamma", "NC_1"])] == ["gamma", "NC_1.2"]
    with pytest.raises(mcsp.McspError, match="Did you mean 'beta'"):
        mcsp.read(path, pick=["betta"])


@pytest.mark.parametrize("encoding", ["utf-8", "cp1252", "utf-16"])
def test_the_only_typographic_minus_may_come_after_a_megabyte(encoding, write):
    (genome,) = mcsp.read(write("x", f">a\n{'#' * 1_000_000}\n1 –2 |\n".encode(encoding)))
    assert [gene[:2] for gene in genome.genes] == [("1", 1), ("2", -1)]


@pytest.mark.parametrize("name", ["plain.fa.gz", "plain.xz"])
def test_an_ending_does_not_decide_the_compression(name, write):
    for data in (FASTA.encode(), bz2.compress(FASTA.encode())):
        assert len(mcsp.read(write(name, data))) == 2


def test_a_damaged_feature_costs_a_sequence_only_its_label(write):
    damaged = RECORD.replace("1..30", "join(1..30")
    (genome,) = mcsp.read(write("x", damaged))
    assert [(gene.name, gene.start, gene.strand) for gene in genome.records[0].annotation] == [("tRNA-Phe", 39, -1)]


@pytest.mark.parametrize(("last", "warned"), [("\x1a", False), ("\x0c", False), ("# é", True)])
def test_only_text_outside_ascii_draws_the_warning_of_a_code_page(last, warned, write, caplog):
    mcsp.read(write("x", (FASTA * 50 + last).encode("cp1252")))
    assert ("Windows-1252" in caplog.text) == warned
