"""Synteny blocks with positions."""

import random

import pytest

import mcsp
from formats_inputs import codes, read
from helpers import DATA, needs_data, read_rows

DASHES = "-" * 80 + "\n"


def coords(orders, first=0):
    """Each sequence has blocks of 900 bases, 1,000 apart. Sibelia's first base is 1."""
    text = "Seq_id\tSize\tDescription\n" + "".join(f"{i}\t9000\t{name}\n" for i, name in enumerate(orders, 1)) + DASHES
    for block in sorted({abs(each) for order in orders.values() for each in order}):
        text += f"Block #{block}\nSeq_id\tStrand\tStart\tEnd\tLength\n"
        for i, order in enumerate(orders.values(), 1):
            for place, each in enumerate(order):
                start, end = (1000 * place + first, 1000 * place + 900)[:: 1 if each > 0 else -1]
                text += f"{i}\t{'+' if each > 0 else '-'}\t{start}\t{end}\t900\n" * (abs(each) == block)
        text += DASHES
    return text


def infercars(orders):
    text = ""
    for block in sorted({abs(each) for order in orders.values() for each in order}):
        text += f">{block}\n"
        for name, order in orders.items():
            for place, each in enumerate(order):
                text += f"{name}:{1000 * place}-{1000 * place + 900} {'+-'[each < 0]}\n" * (abs(each) == block)
        text += "\n"
    return text


PAIR = {"a.chr": [1, 2, 3, 4], "a.p": [5], "b.chr": [1, -3, -2, 4], "b.p": [5]}


@pytest.mark.parametrize("text", [coords(PAIR), coords(PAIR, 1), infercars(PAIR)], ids=["0", "1", "infercars"])
def test_events_have_coordinates_in_bases(text, cli, write, tmp_path):
    path = write("blocks.txt", text)
    assert cli("solve", path, "-o", tmp_path / "out").out.startswith("1 inversion, and no indel.")
    (row,) = read_rows(tmp_path / "out/events.tsv")
    assert [row[name] for name in ("genome", "record_a", "start_a", "end_a")] == ["b", "chr", "1000", "2900"]
    assert cli("verify", tmp_path / "out/result.json", path).out.startswith("Valid: ")


@pytest.mark.parametrize("write_as", [coords, infercars])
@pytest.mark.parametrize(
    ("names", "expected"),
    [
        ("hg19.chr1 hg19.chr2 mm9.chr1 mm9.chr2", {"hg19": "chr1 chr2", "mm9": "chr1 chr2"}),
        ("a.NC_000001.1 a.NC_000002.1 b.NC_000003.2 b.c.4", {"a": "NC_000001.1 NC_000002.1", "b": "NC_000003.2 c.4"}),
        ("GCF_000001.1.x GCF_000001.1.y GCF_000001.2.x GCF_000001.2.y", {"GCF_000001.1": "x y", "GCF_000001.2": "x y"}),
        ("ST.03.01.1 ST.03.01.2 ST.03.02.1 ST.03.02.2", {"ST.03.01": "1 2", "ST.03.02": "1 2"}),
        ("E.coli.x E.coli.y S.typhi.x S.typhi.y", {"E.coli": "x y", "S.typhi": "x y"}),
    ],
)
def test_a_genome_is_the_start_of_its_records_names(names, expected, write_as):
    genomes = read(write_as(dict(zip(names.split(), PAIR.values(), strict=True))))
    assert {genome.name: " ".join(record.name for record in genome.records) for genome in genomes} == expected


@pytest.mark.parametrize("names", ["ST.03.01 ST.03.02 ST.04.01", "NC_000001.1 NC_000002.1 x", "E.coli S.typhi B.sub"])
def test_sequences_with_the_same_blocks_are_genomes(names):
    orders = dict.fromkeys(names.split(), (1, 2, 3))
    for text in (coords(orders), infercars({f"{name}.1": order for name, order in orders.items()})):
        assert [(genome.name, genome.notes) for genome in read(text)] == [(name, ()) for name in orders]


def test_records_that_name_no_genome_get_a_note():
    genomes = read(coords({name.replace(".", "_"): order for name, order in PAIR.items()}))
    assert (len(genomes), codes(genomes[0])) == (4, ["records_as_genomes"])


def test_every_block_counts_as_in_a_gene_order_unless_a_least_move_is_given():
    genomes = read(coords({"a": [1, 2, 3, 4, 7, 5, 6], "b": [1, 8, 7, 9, 2, 3, 4, 5, 6]}))
    counts = [mcsp.solve(*genomes, unrelated="match", min_move=least).rearrangements for least in (None, 1000)]
    assert counts == [2, 0]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (coords(PAIR)[:-90], "cut short|must have"),
        (coords(PAIR).removesuffix(DASHES), "cut short"),
        (coords(PAIR).replace("b.p", "a.p"), "line 5: two sequences"),
        (coords(PAIR).replace("3\t+\t0", "7\t+\t0"), "line 10: .*a listed Seq_id"),
        (coords(PAIR).replace("\t900\n", "\t90\n"), "line 9: .*does not fit"),
        (coords(PAIR).replace("9000", "800"), "does not fit"),
        (coords(PAIR) * 2, "must have"),
        (infercars(PAIR).replace("0-900 +", "0-900 ?"), "line 2: .*hg19.chr1"),
        (infercars(PAIR).replace("0-900", "900-900"), "line 2: .*no bases"),
    ],
    ids=range(9),
)
def test_a_damaged_file_is_named(text, message):
    with pytest.raises(mcsp.McspError, match=message):
        read(text)


@needs_data
def test_real_blocks_give_the_measures_of_their_gene_orders():
    placed = mcsp.read(DATA / "trees/pyogenes_blocks_coords.txt.gz")
    bare = {each.name: each for each in mcsp.read(DATA / "real/gene_orders/streptococcus_pyogenes.grimm")}
    assert [each.name for each in placed] == list(bare)
    for chance in map(random.Random, range(100)):
        a, b = chance.sample(placed, 2)
        one, other = (mcsp.solve(*pair, unrelated="match") for pair in ((a, b), (bare[a.name], bare[b.name])))
        assert (one.size, one.measures) == (other.size, other.measures)
