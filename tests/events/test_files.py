"""The events in files, with genes, and among several genomes."""

import json
import shutil
import subprocess

import pytest
from Bio import SeqIO
from Bio.Seq import reverse_complement

import mcsp
from annotated import cds, compare, record
from helpers import EXAMPLES, genbank, read_rows
from planted import random_dna

P, Q, R, S, T, NEW = (random_dna(3000, seed) for seed in range(6))
GENES = {"left": (2000, 2900), "cut": (5500, 6500), "lost": (9200, 10_100), "also;lost": (10_500, 11_800)}
FIRST, SECOND = P + Q + R + S + T, P + reverse_complement(Q) + R + T


def fasta(*records):
    return "".join(f">{name}\n{letters}\n" for name, letters in records)


def variants(path):
    return [line.split("\t") for line in path.read_text().splitlines() if not line.startswith("#")]


@pytest.mark.parametrize("form", ["GenBank", "EMBL", "GFF3", "SeqRecord"])
def test_an_event_in_dna_names_its_genes(form, write):
    features = [("CDS", f"{start + 1}..{end}", f'gene="{name}"') for name, (start, end) in GENES.items()]
    path = write("a.gb", genbank(features, FIRST, topology="linear"))
    if form == "EMBL":
        path = write("a.embl", SeqIO.read(path, "genbank").format("embl"))
    elif form == "GFF3":
        lines = [
            f"rec\t.\tCDS\t{start + 1}\t{end}\t.\t+\t0\tID={start};gene={name.replace(';', '%3B')}\n"
            for name, (start, end) in GENES.items()
        ]
        path = write("a.gff", f"##gff-version 3\n{''.join(lines)}##FASTA\n>rec\n{FIRST}\n")
    first = SeqIO.read(path, "genbank") if form == "SeqRecord" else mcsp.read(path, write("b.fa", ">b\nA\n"))[0]
    events = mcsp.solve(first, SECOND, unit="segments").events
    assert [(event.kind, event.genes) for event in events] == [
        ("inversion", ("left", "cut")),
        ("deletion", ("lost", "also;lost")),
    ]
    assert mcsp.solve(SECOND, first, unit="segments").events[1].genes == ("lost", "also;lost")


def test_genes_have_their_events_in_bases(write):
    genes = [cds(gene=name) for name in ("dnaA", "gyrB", "recA", "rpoB", "tufA", "ftsZ")]
    moved = [genes[0], *genes[2:4], genes[1], genes[4], cds(gene="tnpA"), genes[5]]
    events = compare(write, record(*genes), record(*moved, name="other"), drop_private=True).events
    assert [(each.kind, each.start_a, each.end_a, each.start_b, each.end_b) for each in events] == [
        ("move", 100, 190, 300, 390),
        ("insertion", 490, 490, 500, 590),
    ]
    assert events[1].genes == ("tnpA",)


def test_the_files_of_a_pair(cli, write, tmp_path):
    inputs = write("a.fa", fasta(("a", FIRST))), write("b.fa", fasta(("b", SECOND)))
    out = cli("solve", *inputs, "--unit", "segments", "-o", tmp_path).out
    assert out.startswith("1 inversion, and 1 indel.\n")
    rows = read_rows(tmp_path / "events.tsv")
    assert " ".join(rows[0]) == (
        "event genome kind record_a start_a end_a record_b start_b end_b ambiguous repeat elsewhere genes "
        "subtype element source copies_a copies_b element_name"
    )
    assert [(row["event"], row["genome"], row["kind"], row["ambiguous"]) for row in rows] == [
        ("1", "b", "inversion", "no"),
        ("2", "b", "deletion", ""),
    ]
    places = [int(row[key]) for row in rows for key in ("start_a", "end_a", "start_b", "end_b")]
    assert places == pytest.approx([3000, 6000, 3000, 6000, 9000, 12_000, 9000, 9000], abs=8)
    cuts = read_rows(tmp_path / "breakpoints.tsv")
    assert [(row["event"], row["genome"]) for row in cuts] == [("1", "a")] * 2 + [("1", "b")] * 2
    assert [int(row["start"]) for row in cuts] == pytest.approx([3000, 6000] * 2, abs=8)
    assert [(cells[1], cells[4]) for cells in variants(tmp_path / "events.vcf")] == [
        (rows[0]["start_a"], "<INV>"),
        (rows[1]["start_a"], "<DEL>"),
    ]
    assert (tmp_path / "backbone.unimog").read_text() == ">a\n1 2 3 |\n>b\n1 -2 3 |\n"
    assert [row["backbone"] for row in read_rows(tmp_path / "blocks.tsv")] == ["1", "2", "3"]
    document = json.loads((tmp_path / "result.json").read_text())
    assert [document["distances"][key] for key in ("rearrangements", "indels", "record_ends")] == [1, 1, 0]
    assert "replayed" in cli("verify", tmp_path / "result.json", *inputs).out


@pytest.mark.skipif(not shutil.which("bcftools"), reason="bcftools is not installed")
@pytest.mark.parametrize("names", [("one", "two"), ("gi|1|a,b<c>", "*é:1-2[x]"), ("a,b", "a;b"), ("#", "=1")])
@pytest.mark.parametrize("origin", [0, 4500, 10_000, 16_000])
def test_bcftools_takes_the_vcf_without_a_warning(names, origin, cli, write, tmp_path):
    """The origins lie in no event, in the inversion, in the deletion and in what is replaced."""
    more = [random_dna(3000, seed) for seed in range(6, 12)]
    circle = FIRST + more[0] + more[1]
    first = fasta((names[0], circle[origin:] + circle[:origin]), (names[1], "".join(more[2:5])))
    second = fasta(("x", SECOND + NEW + more[1][:1500] + more[3] + more[1][1500:]), ("y", more[2] + more[4]))
    inputs = write("a.fa", first), write("b c.fa", second)
    cli("solve", *inputs, "--unit", "segments", "--topology", "circular", "-o", tmp_path)
    path = tmp_path / "events.vcf"
    assert {row["kind"] for row in read_rows(tmp_path / "events.tsv")} == {
        "inversion",
        "deletion",
        "replacement",
        "move",
    }
    for command in ("view", "sort"):
        done = subprocess.run(["bcftools", command, path], capture_output=True, text=True, check=True)
        assert "[" not in done.stderr  # as in [W::vcf_parse]
        assert sum(line[0] != "#" for line in done.stdout.splitlines()) == len(variants(path)) >= 9


def test_several_genomes_share_the_numbers_of_their_events(cli, write, tmp_path):
    genomes = {
        "first": FIRST,
        "both": SECOND,
        "inverted": P + reverse_complement(Q) + R + S + T,
        "lacking": P + R + S + T,
        "part": R + S + T,
    }
    path = write("all.fa", fasta(*genomes.items()))
    assert "in several genomes" in cli("solve", path, "--unit", "segments", "-o", tmp_path).out.splitlines()[0]
    assert [(row["event"], row["genome"], row["kind"]) for row in read_rows(tmp_path / "events.tsv")] == [
        ("1", "both", "inversion"),
        ("2", "both", "deletion"),
        ("1", "inverted", "inversion"),
        ("3", "lacking", "deletion"),
        ("4", "part", "record_end"),
    ]
    calls = {cells[2]: "".join(cells[9:]) for cells in variants(tmp_path / "events.vcf")}
    assert calls == {"event1": "110.", "event2": "1000", "event3": "001."}
    assert not (tmp_path / "backbone.unimog").exists()
    assert "2 in all, were replayed" in cli("verify", tmp_path / "result.json", path).out


def test_among_several_genomes_the_rearrangements_are_numbered_first():
    result = mcsp.solve(FIRST, P + R + S + T, P + Q + R + reverse_complement(S) + T, unit="segments")
    assert [(event.event, event.kind) for event in result.events] == [(2, "deletion"), (1, "inversion")]


def test_a_collection_has_the_measures_of_solve(cli, tmp_path):
    paths = sorted(EXAMPLES.glob("strain_*.fasta"))
    cli("matrix", *paths, "--unit", "segments", "-o", tmp_path)
    genomes = {genome.name: genome for genome in mcsp.read(*paths)}
    for row in read_rows(tmp_path / "pairs.tsv"):
        result = mcsp.solve(genomes[row["a"]], genomes[row["b"]], unit="segments")
        assert all(int(row[name]) == getattr(result, name) for name in ("rearrangements", "indels", "record_ends"))
    assert (tmp_path / "rearrangements.phy").read_text().splitlines()[1].split()[:3] == ["strain_a", "0", "2"]


def test_the_workflow_gives_the_files_of_solve(snakemake, cli, write, tmp_path):
    features = [("CDS", f"{start + 1}..{end}", f'gene="{name}"') for name, (start, end) in GENES.items()]
    write("a.gb", genbank(features, FIRST, topology="linear"))
    write("b.fa", fasta(("b", SECOND.replace(T[1000:1500], "N" * 500))))
    write("c.fa", fasta(("c", P + R + S + T)))
    write("sheet.csv", "id,a,b,others\ntwo,a.gb,b.fa,\nthree,a.gb,b.fa,c.fa\n")
    snakemake("--config", "pairs=sheet.csv", "unit=segments", "methods=search")
    assert [row["rearrangements"] for row in read_rows(tmp_path / "results/summary.csv")] == ["1", ""]
    for name, files in {"two": ["a.gb", "b.fa"], "three": ["a.gb", "b.fa", "c.fa"]}.items():
        cli("solve", *(tmp_path / file for file in files), "--unit", "segments", "-o", tmp_path / name)
        for file in ("events.tsv", "breakpoints.tsv", "events.vcf"):
            text = (tmp_path / "results/pairs" / name / "search" / file).read_text()
            assert text == (tmp_path / name / file).read_text()
    assert {"gap", "inversion"} < {row["kind"] for row in read_rows(tmp_path / "three/events.tsv")}
