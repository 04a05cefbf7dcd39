"""`mcsp verify` on results that store segments, families and distances, and on those of the first release."""

import json
import random
import re
from pathlib import Path

import pytest

import mcsp
from helpers import EXAMPLES, FIXTURES, genbank, unpack_study
from mcsp.events import differences
from mcsp.events.kinds import GAP
from mcsp.units.segments import Segments

STRAINS = [EXAMPLES / "strain_a.fasta", EXAMPLES / "strain_b.fasta"]
PLASMIDS = [EXAMPLES / "plasmid_a.gb", EXAMPLES / "plasmid_b.gb"]


def _set(*path):
    def change(document):
        for key in path[:-2]:
            document = document[key]
        document[path[-2]] = path[-1]

    return change


@pytest.mark.parametrize(
    ("change", "fault"),
    [
        (_set("segments", 0, "strand", "-"), "does not spell"),
        (_set("segments", 0, "end", 5000), "overlaps another"),
        (_set("segments", 0, "lone", True), "block 4"),
        (_set("segments", 0, "record", 7), "damaged"),
        (_set("segments", None), "damaged"),
        (_set("blocks", 0, "places", 1, "base_start", 0), "blocks[0].places[1].base_start is 0"),
        (_set("genomes", 1, "sha256", "0"), "differs from the genome"),
        (_set("distances", "dcj_indel", 4), "distance of 5, not 4"),
        (_set("distances", "dcj", 0), "distances.dcj is 0, but the input gives 2"),
        (_set("distances", "distance", -7), "distances.distance is -7"),
        (_set("shared", 999), "shared is 999"),
        (_set("status", "feasible"), "status is 'feasible'"),
        (_set("distances", "dcj_indel_bound", 6), "exceeds"),
        (_set("distances", "matching", []), "match"),
        (_set("distances", "containment", 0.5), "containment"),
    ],
)
def test_a_changed_result_is_not_valid(change, fault, cli, write):
    document = json.loads(cli("solve", *STRAINS, "--unit", "segments", "--json").out)
    change(document)
    status, out, _ = cli("verify", write("result.json", json.dumps(document)), *STRAINS)
    assert (status, out[:10]) == (1, "Not valid.")
    assert fault in out


@pytest.mark.parametrize("unit", ["segments", "proteins", "genes"])
def test_a_stored_result_verifies_without_finding_homologues_again(unit, cli, monkeypatch):
    folder = FIXTURES / "release1.1" / unit
    monkeypatch.setattr("mcsp.homology.segments.steps.find_segments", None)
    if unit == "proteins":
        monkeypatch.setattr("mcsp.units.genes.match_genes", None)
    inputs = sorted(path for path in folder.iterdir() if path.name != "result.json")
    status, out, _ = cli("verify", folder / "result.json", *inputs)
    assert status == 0
    assert "DCJ-indel distance" in out


@pytest.mark.parametrize(
    ("folder", "arguments"),
    [
        ("results/pairs/genes/auto.highs", "plasmid_a.gb plasmid_b.gb"),
        ("results/pairs/proteins/auto.highs", "phage_a.gb phage_b.gb"),
        ("results/pairs/segments/auto.highs", "strains.fasta --pick first --pick second"),
        ("three", "strains.fasta"),
    ],
)
def test_the_events_of_release_1_2_0_still_verify(folder, arguments, cli, tmp_path, monkeypatch):
    unpack_study("release1.2", tmp_path)
    monkeypatch.chdir(tmp_path)
    status, out, _ = cli("verify", f"{folder}/result.json", *arguments.split())
    assert (status, out[:7]) == (0, "Valid: ")
    assert "into 1 block." in out if "proteins" in folder else "replayed" in out


@pytest.fixture
def better_finder(monkeypatch, tmp_path):
    """The study of 1.2.0, under a later revision that calls the indels between two neighbours gaps."""
    unpack_study("release1.2", tmp_path)
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(differences, "_between", _relabelled(differences._between))
    monkeypatch.setattr(Segments, "revision", Segments.revision + 1)


def _relabelled(between):
    return lambda *arguments: (each._replace(kind=GAP) for each in between(*arguments))


STORED = {
    "results/pairs/segments/auto.highs/result.json": ["strains.fasta", "--pick", "first", "--pick", "second"],
    "three/result.json": ["strains.fasta"],
}


@pytest.mark.usefixtures("better_finder")
@pytest.mark.parametrize("path", STORED)
def test_a_better_finder_leaves_an_earlier_result_valid_and_says_what_is_unchecked(path, cli, monkeypatch):
    status, out, _ = cli("verify", path, *STORED[path])
    assert (status, out[:7], "replayed" in out, "Not checked: which blocks" in out) == (0, "Valid: ", True, True)
    monkeypatch.setattr(Segments, "revision", 5)  # which finds events as 1.2.0 did
    assert cli("verify", path, *STORED[path]).status == 1


@pytest.mark.usefixtures("better_finder")
@pytest.mark.parametrize(
    ("change", "fault"),
    [
        (_set("events", 0, "kind", "translocation"), "labelled translocation"),
        (_set("events", 0, "operations", []), "0 operations"),
        (_set("events", -1, "kind", "miracle"), "damaged"),
        (lambda document: document["events"].pop(0), "do not give|not neighbours"),
        (lambda document: document["events"].pop(), "not the number of such events"),
        (_set("distances", "rearrangements", 9), "not 9"),
        (_set("distances", "indels", 9), "indels, 9"),
        (_set("distances", "dcj", 9), "dcj is 9"),
        (_set("blocks", 0, "places", 1, "base_start", 7), "base_start is 7"),
    ],
)
def test_a_doctored_result_of_an_earlier_revision_is_still_refused(change, fault, cli, write):
    path, inputs = next(iter(STORED.items()))
    document = json.loads(Path(path).read_text())
    change(document)
    status, out, _ = cli("verify", write("doctored.json", json.dumps(document)), *inputs)
    assert status == 1
    assert re.search(fault, out)


def test_a_genbank_file_that_has_lost_a_gene_is_not_taken_for_misread(cli, write):
    stored = first_release(cli, write, ["dnaA dnaB dnaC"] * 2)
    assert "differs from the genome" in cli("verify", stored, *annotated(write, ["dnaA dnaB"] * 2)).out


def first_release(cli, write, names, options=()):
    """The result that the first release would store if it took the genes for these names."""
    document = json.loads(cli("solve", *annotated(write, names), "--unit", "genes", *options, "--json").out)
    document["versions"]["mcsp"] = "1.0.0"
    return write("result.json", json.dumps(document))


def annotated(write, names):
    return [
        write(
            f"{label}.gb", genbank([("CDS", f"{i}1..{i}9", f'gene="{name}"') for i, name in enumerate(own.split(), 1)])
        )
        for label, own in zip("ab", names, strict=True)
    ]


@pytest.mark.parametrize("options", [("--unrelated", "match"), ("--drop-private",)], ids=["kept", "dropped"])
def test_corrected_names_fail_a_result_of_the_first_release_only_if_it_pairs_different_genes(options, cli, write):
    stored = first_release(cli, write, ["dnaA dnaB oldX dnaC", "dnaA dnaB oldY dnaC"], options)
    status, out, _ = cli("verify", stored, *annotated(write, ["dnaA dnaB newX dnaC"] * 2))
    assert status == 0
    assert "may match more" in out
    status, out, _ = cli("verify", stored, *annotated(write, ["dnaA dnaB oldX dnaC", "dnaA gyrB oldY dnaC"]))
    assert status == 1
    assert "Solve it again" in out
    stored.write_text(stored.read_text().replace('"1.0.0"', f'"{mcsp.__version__}"'))
    assert cli("verify", stored, *annotated(write, ["dnaA dnaB newX dnaC"] * 2)).status == 1


def test_a_private_segment_cannot_be_passed_off_as_lone(cli, write):
    document = json.loads(cli("solve", *STRAINS, "--unit", "segments", "--json").out)
    document |= {"blocks": document["blocks"][1:2], "size": 1, "lower_bound": 1}
    kept = {(g, place["base_start"]) for g, place in enumerate(document["blocks"][0]["places"])}
    for segment in document["segments"]:
        segment["lone"] = (segment["genome"], segment["start"]) not in kept
    assert "has no homologue" in cli("verify", write("result.json", json.dumps(document)), *STRAINS).out


def test_a_result_that_could_be_checked_only_in_part_says_what_was_not(cli, write):
    document = json.loads(cli("solve", *PLASMIDS, "--unit", "genes", "--unrelated", "match", "--json").out)
    document["versions"]["mcsp"], document["genomes"][0]["sha256"] = "1.0.0", "0"
    document |= {"blocks": document["blocks"][:1], "size": 1, "lower_bound": 1}
    document["distances"]["dcj_indel"] = 0
    assert "Its shared is" in cli("verify", write("result.json", json.dumps(document)), *PLASMIDS).out
    document["shared"] = document["blocks"][0]["length"]
    document["distances"] |= {"breakpoints": 0, "dcj": 0}
    status, out, _ = cli("verify", write("result.json", json.dumps(document)), *PLASMIDS)
    assert status == 0
    assert out.startswith("Valid in part: it has 1 block, with equal genes paired")
    assert re.search("Not checked: .*cover all that is shared.*distance, dcj_indel,", out)


def test_results_of_the_first_release_verify_by_the_definitions_of_their_time(cli, tmp_path):
    unpack_study("format1", tmp_path)
    inputs = {"letters/cs.highs": "paper_example.fasta", "genes/greedy": "repeated_genes.unimog"}
    for run, name in (inputs | {"private/greedy": "private.fasta"}).items():
        result = tmp_path / "results/pairs" / run / "result.json"
        assert cli("verify", result, tmp_path / name).out.startswith("Valid: ")
        result.write_text(result.read_text().replace('"distance": 0.', '"distance": 0.1'))
        assert "distances.distance" in cli("verify", result, tmp_path / name).out


def leaves(value, path=()):
    if isinstance(value, dict | list) and value:
        for key, item in value.items() if isinstance(value, dict) else enumerate(value):
            yield from leaves(item, (*path, key))
    else:
        yield path, value


def other_than(value, chance):
    if isinstance(value, bool):
        return not value
    if isinstance(value, int | float):
        return value + chance.choice([-1, 1, 7]) * (1 if isinstance(value, int) else 0.01)
    return {"+": "-", "-": "+"}.get(value, f"{value}x") if isinstance(value, str) else 1


# By the words in which `verify` says that it did not check them.
UNCHECKED = {
    "its bounds": "lower_bound gap_pct lp_bound dcj_indel_bound",
    "its times and how it was run": "seconds cpu_seconds time_first time_best variables constraints interrupted "
    "options versions format",
    "the homology": "segments families",
    "only a label: name": "name",
    "only a label: genes": "genes",
}


@pytest.mark.parametrize(
    "arguments",
    [
        [EXAMPLES / "random_dna.fasta", "--method", "greedy"],
        [EXAMPLES / "paper_example.fasta", "--method", "cs", "--lp-time-limit", 9],
        [*PLASMIDS, "--unit", "genes", "--unrelated", "match"],
        [*sorted(FIXTURES.glob("release1.1/proteins/*.gb")), "--unit", "proteins"],
        [*STRAINS, "--unit", "segments"],
        [FIXTURES / "release1.2/strains.fasta", "--unit", "segments"],
    ],
    ids=["letters", "model", "genes", "proteins", "segments", "three genomes"],
)
def test_each_claim_that_is_changed_is_refused_or_said_to_be_unchecked(arguments, cli, write):
    document, chance = json.loads(cli("solve", *arguments, "--json").out), random.Random(0)
    inputs = [each for each in arguments if hasattr(each, "exists")]
    assert cli("verify", write("result.json", json.dumps(document)), *inputs).status == 0
    for path, value in leaves(document):
        changed = json.loads(json.dumps(document))
        _set(*path, other_than(value, chance))(changed)
        status, out, err = cli("verify", write("result.json", json.dumps(changed)), *inputs)
        assert (out or err)[:9] in ("Not valid", "Valid: a ") or status == 2
        if status == 0:
            assert any(words in out and set(keys.split()) & set(path) for words, keys in UNCHECKED.items()), path


MISREAD = {
    "gff3_genes_without_cds": ("a.gff b.gff", "other genes are read"),
    "polycistronic": ("a.gff a.gff", "other genes are read"),
    "exons_as_separate_cds": ("joined.gb split.gb", "other genes are read"),
    "geseq_rps12_one_id": ("geseq.gff3 ref.gb", "other genes are read"),
    "ncbi_gff_against_gbff": ("genomic.gff genomic.gbff", "its checksums differ"),
    "overlapping_ends": ("a.fa b.fa", "ends overlapping"),
    "getorganelle_isomers": ("path1.fa path2.fa", "which sequences are circular"),
}


def misread(case):
    files = [FIXTURES / "cases" / case / name for name in MISREAD[case][0].split()]
    return FIXTURES / "release1.1/misread" / f"{case}.json", *files


@pytest.mark.parametrize("case", MISREAD)
def test_a_result_of_a_file_that_was_misread_verifies_and_says_so(case, cli):
    status, out, _ = cli("verify", *misread(case))
    assert (status, MISREAD[case][1] in out, "Not checked" in out) == (0, True, True)


@pytest.mark.parametrize(
    ("change", "fault"),
    [(("Name=trn", "Name=rrn"), "no gene in common"), (("b\t", "c\t"), "differs"), (("3755", "3756"), "differs")],
)
def test_such_a_result_is_still_refused_for_another_input(change, fault, cli, write):
    stored, a, b = misread("gff3_genes_without_cds")
    text = (
        re.sub(r"(?m)^.*Name=(rrnS|cox|atp|nad|cob).*\n", "", b.read_text()) if "Name" in change[0] else b.read_text()
    )
    status, out, _ = cli("verify", stored, a, write("b.gff", text.replace(*change)))
    assert (status, fault in out) == (1, True)
