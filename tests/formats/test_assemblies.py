"""What assemblers write."""

import random

import pytest

import mcsp
from formats_inputs import CASES, codes, read, solve
from helpers import read_rows

CIRCLE = "".join(random.Random(0).choices("ACGT", k=3000))


def test_getorganelles_isomers():
    result = solve("getorganelle_isomers", "path1.fa path2.fa", "segments")
    (event,) = result.events
    assert (event.kind, event.start_a, event.end_a, codes(result)) == ("inversion", 8000, 9500, ["isomer"])
    assert all(genome.records[0].circular for genome in result.genomes)


def test_canus_overlapping_ends():
    result = solve("overlapping_ends", "a.fa b.fa", "segments")
    assert (result.dcj_indel, codes(result)) == (0, ["ends_trimmed"] * 2)


@pytest.mark.parametrize("files", ["mono.fa dimer.fa", "dimer.fa mono.fa"])
def test_a_dimer(files):
    result = solve("overlapping_ends", files, "segments")
    assert (result.dcj_indel, codes(result)) == (1, ["multimer"])
    assert "'dimer' is a dimer of 'monomer'" in result.message


@pytest.mark.parametrize(
    ("title", "circular"),
    [
        ("1 length=3000 depth=1.00x circular=true", True),
        ("ctg0 length=3000 coverage=9 circular=yes", True),
        ("u9ctg_len-3000_circular-yes_depth-9-9-9", True),
        ("u9ctg_len-3000_circular-possibly_depth-9-9-9", False),
        ("Utg2 LN:i:3000 RC:i:9 XO:i:1", True),
        ("Utg2 LN:i:3000 RC:i:9 XO:i:0", False),
        ("ptg000001c", True),
        ("ptg000001l", False),
        ("tig1 len=3000 suggestCircular=no trim=0-2000", False),
        ("NC_1 Porcine circular virus, circular=false", False),
    ],
)
def test_marks_of_a_circle(title, circular):
    assert read(f">{title}\n{CIRCLE}\n", "letters")[0].records[0] == mcsp.Record(title.split()[0], CIRCLE, circular)


@pytest.mark.parametrize(
    ("title", "overlap"),
    [
        ("tig1 len=3900 suggestCircular=yes trim=400-3400", CIRCLE[:900]),
        ("tig1 len=9000 suggestCircular=yes trim=400-3400", CIRCLE[:900]),
        ("tig1 suggestCircular=yes", CIRCLE[:300] + CIRCLE[301:700] + "A" + CIRCLE[701:900]),
        ("k141_7 flag=3 multi=9.0 len=3141", CIRCLE[:141]),
        ("NODE_1_length_3055_cov_9.0_cutoff_0_type_circular", CIRCLE[:55]),
    ],
    ids=["Canu", "polished", "no trim, with errors", "MEGAHIT", "SPAdes"],
)
def test_one_turn_is_read(title, overlap):
    assert read(f">{title}\n{CIRCLE}{overlap}\n", "letters")[0].records[0].symbols == CIRCLE


def test_other_circles_keep_their_ends_and_get_a_note():
    result = mcsp.solve(CIRCLE, CIRCLE + CIRCLE[:700], unit="segments", topology="circular")
    assert (result.indels, codes(result)) == (1, ["ends_overlap"])


def test_a_finished_gfa():
    result = solve("gfa", "a.gfa b.gfa", "segments")
    assert (result.size, result.dcj_indel, result.message) == (1, 0, "")
    assert all(genome.records[0].circular for genome in result.genomes)


def gfa(*lines):
    return "\n".join(["H VN:Z:1.0", f"S 1 {CIRCLE}{CIRCLE[:77]} DP:f:9", "S 2 ACGTT", *lines, ""]).replace(" ", "\t")


@pytest.mark.parametrize(
    ("lines", "length", "notes"),
    [
        (["L 1 + 1 + 77M", "L 1 - 1 - 77M", "P contig_1 1+ *"], 3000, ["ends_trimmed"]),
        (["L 1 - 1 - *"], 3000, ["ends_trimmed"]),
        (["L 1 + 1 - 0M"], 3077, ["graph_not_read"]),
        (["L 1 + 2 + 0M", "P contig_1 1+,2+ *"], 3077, ["graph_not_read"]),
    ],
)
def test_only_a_link_that_closes_a_segment_is_read(lines, length, notes):
    entry, _ = read(gfa(*lines), "letters")
    assert (len(entry), entry.records[0].circular, codes(entry)) == (length, length == 3000, notes)


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("P a#1 1+,2+ *\nP b#1 1+ *", "line 4: this is a pangenome"),
        ("W a 0 chr 0 9 >1>2", "pangenome"),
        ("S 3 ACGT SN:Z:chr SO:i:0 SR:i:1", "pangenome"),
        ("S 3 * LN:i:9", "line 4: segment '3' has no sequence"),
        ("S 3 4 ACGT", "GFA 2"),
        ("S 2 ACGT", "two segments"),
        ("S 3 AC?T", "line 4: record '3' has '\\?'"),
        ("L 1 + 9 + 0M", "two segments of the file"),
        ("L 2 + 2 + 5M", "cannot be an overlap"),
        ("L 1 +", "not a complete line"),
    ],
)
def test_what_a_gfa_cannot_give_is_named(line, message):
    with pytest.raises(mcsp.McspError, match=message):
        read(gfa(line), "letters")


def test_files_of_one_name_take_their_folders_names(cli, tmp_path):
    files = sorted(CASES.glob("ncbi_datasets_names/*/genomic.gbff"))
    assert cli("matrix", *files, "--unit", "segments", "-o", tmp_path).status == 0
    rows = read_rows(tmp_path / "pairs.tsv")
    assert {row[column] for row in rows for column in "ab"} == {path.parent.name for path in files}


def test_the_folders_are_the_nearest_that_differ(write):
    files = [write(f"{folder}/assembly.fa", ">1\nACGT\n") for folder in ("x/flye", "y/flye")]
    assert [genome.name for genome in mcsp.read(*files, write("z/own.fa", ">1\nAC\n"))] == ["x", "y", "own"]


def test_a_title_above_a_gfa_is_no_segment_and_a_gff3_of_the_segment_s_is_no_gfa():
    assert read("S aureus assembly\n" + gfa(), "letters") == read(gfa(), "letters")
    assert len(read("S\tx\tCDS\t1\t9\t.\t+\t0\tgene=N\n")[0]) == 1
