"""Made-up files in fixtures/cases whose events must tell the whole difference."""

import shutil
import subprocess
from itertools import pairwise

import pytest
from Bio import SeqIO
from Bio.Seq import reverse_complement

import mcsp
from helpers import FIXTURES, genbank, read_rows
from histories import Plan, plant_history
from mcsp.events.event import parse_source
from planted import plant, random_dna
from rebuilding import rebuild
from subtypes import plant_subtypes, score

NOTHING = "No rearrangement, and no indel"


def near(*values):
    return pytest.approx(values, abs=5)


@pytest.fixture
def run(cli, tmp_path):
    class Run:
        def __init__(self, folder, *flags, files="*"):
            self.paths = [path for each in files.split() for path in sorted((FIXTURES / "cases" / folder).glob(each))]
            flags += ("--unit", "segments") * (".fa" in self.paths[0].suffixes)
            done = cli("solve", *self.paths, *flags, "-o", tmp_path)
            assert cli("verify", tmp_path / "result.json", *self.paths).status == 0
            self.lines, self.warnings = done.out.splitlines(), done.err
            self.rows, self.page = read_rows(tmp_path / "events.tsv"), (tmp_path / "report.html").read_text()
            self.vcf = "".join(path.read_text() for path in tmp_path.glob("events.vcf"))
            self.variants = [line.split("\t") for line in self.vcf.splitlines() if not line.startswith("#")]

        def columns(self, names):
            return [tuple(row[name] for name in names.split()) for row in self.rows]

        def lengths(self, side):
            return [int(row[f"end_{side}"]) - int(row[f"start_{side}"]) for row in self.rows]

        def assert_rebuilds(self):
            """The rebuilt records are the second genome's, on either strand and from any origin, but for slivers."""
            a, b = ({own.name: (own.symbols, own.circular) for own in each.records} for each in mcsp.read(*self.paths))
            with (tmp_path / "indels.fasta").open() as file:
                inserted = {each.id: str(each.seq) for each in SeqIO.parse(file, "fasta")}
            rebuilt = sorted((each for each in rebuild(a, self.vcf, inserted) if len(each[0]) > 200), key=self._order)
            for (dna, circular), true in zip(rebuilt, sorted(b.values(), key=self._order), strict=True):
                strands = [each * 2 for each in (true[0], reverse_complement(true[0]))]
                words = [dna[i : i + 30] for i in range(20, len(dna) - 30, 500)]
                places = max(([text.find(word) for word in words] for text in strands), key=lambda own: -own.count(-1))
                steps = [(j - i) % len(true[0]) for i, j in pairwise(places) if min(i, j) >= 0]
                assert (len(dna), circular) == (pytest.approx(len(true[0]), abs=10), true[1])
                assert steps == near(*[500] * max(len(steps), len(words) - 4))

        @staticmethod
        def _order(record):
            return len(record[0])

    return Run


@pytest.mark.parametrize(("folder", "count"), [("element_among_fragments", 3), ("new_element", 9)])
def test_the_copies_of_an_element_have_one_label(folder, count, run):
    done = run(folder, "--verbose")
    assert done.columns("kind subtype element") == [("insertion", "element", "E1")] * count
    assert f"Repeat element E1, of about 1,300 bases, accounts for {count} indels." in done.lines


def test_an_amplification_has_its_unit_and_its_counts(run):
    done = run("tandem_duplication")
    assert done.columns("kind subtype copies_a copies_b") == [("insertion", "tandem", "1", "5")]
    assert (*done.lengths("b"), *parse_source(done.rows[0]["source"])[1:3]) == near(12_000, 10_000, 13_000)
    assert done.variants[0][7].endswith(f"SUBTYPE=tandem;SOURCE={done.rows[0]['source']};COPIES_A=1;COPIES_B=5")
    swapped = run("tandem_duplication", files="b* a*")
    assert swapped.columns("kind subtype copies_a copies_b") == [("deletion", "tandem", "5", "1")]


def test_a_copy_has_its_source(run):
    done = run("inverted_copy")
    assert done.columns("kind subtype source") == [("insertion", "copy", "b:10000-15000:-")]
    assert done.lines[2].endswith("a copy of 10,000-15,000, reversed")


@pytest.mark.parametrize(
    ("folder", "headline", "sentence"),
    [
        ("terminal_deletion", ", but these counts leave out 25% of 'a'.", "'b' lacks the last 10,000 bases of 'a'."),
        ("plasmid_gain", ", but these counts leave out 23% of 'b'.", "only 'b' has 'pX', of 12,000 bases."),
        (
            "unbalanced_translocation",
            ", but these counts leave out 14% of 'a' and 17% of 'b'.",
            "the last 9,998 bases of 'chr2' in 'a' are replaced by the last 11,998 bases of 'chr2' in 'b' (a copy of",
        ),
        ("end_to_end_fusion", ".", "'chr12' joins 'chr1' and 'chr2' of 'a' end to end."),
        (
            "diploid",
            ", but these counts leave out 49% of 'b'.",
            "'b' also has 'h2', of 38,000 bases, which is mostly a copy",
        ),
    ],
)
def test_the_first_lines_say_what_is_not_counted(folder, headline, sentence, run):
    done = run(folder)
    assert done.lines[0].startswith(NOTHING + headline)
    assert done.lines[1].startswith(f"Not counted: {sentence}")
    assert sentence.replace("'", "&#x27;") in done.page


@pytest.mark.parametrize(
    ("folder", "files", "kind", "length"),
    [
        ("terminal_deletion", "a* b*", "deletion", 10_000),
        ("end_to_end_fusion", "a* b*", "fusion", 30_000),
        ("end_to_end_fusion", "b* a*", "fission", 30_000),
        ("unbalanced_translocation", "a* b*", "replacement", 10_000),
    ],
)
def test_the_ends_of_whole_chromosomes_count(folder, files, kind, length, run):
    done = run(folder, "--whole-chromosomes", files=files)
    assert (done.columns("kind"), done.lengths("a"), done.warnings) == ([(kind,)], near(length), "")
    done.assert_rebuilds()


@pytest.mark.parametrize("flags", [(), ("--whole-chromosomes",)])
def test_exchanged_tips_are_no_rearrangement_but_have_their_breakends(flags, run):
    done = run("exchanged_tips", *flags)
    assert done.lines[0] == f"{NOTHING}."
    assert done.columns("kind subtype source") == [("record_end", "tip", f"chr{i}:0-3000:+") for i in (2, 1)]
    assert {(cells[0], cells[4][:-1]) for cells in done.variants if cells[1] == "3001"} == {
        ("chr1", "]chr2:3000]"),
        ("chr2", "]chr1:3000]"),
    }


def test_a_diploid_gets_its_note(run):
    done = run("diploid")
    assert "one haplotype at a time" in done.warnings
    assert done.lines[2].startswith("One genome has most of the other twice")
    small, host = random_dna(3000, 0), random_dna(40_000, 1)
    assert not mcsp.solve(small, host[:9000] + small + host[9000:] + small, unit="segments").notes


def test_a_scaffold_with_a_flipped_contig_gets_its_note(run):
    done = run("scaffold_flipped_contig", files="ref* scaffold.*")
    assert (done.columns("kind"), done.warnings.count("Across 2 runs of N")) == ([("gap",)] * 2, 1)
    assert done.lines[1].startswith("Not counted: contigs that a scaffold joins")
    correct = run("scaffold_flipped_contig", files="ref* scaffold_correct*")
    assert (correct.lines[0], correct.warnings) == (f"{NOTHING}.", "")


def test_a_fusion_and_a_move_have_their_true_lengths(run):
    done = run("plasmid_as_line_enters")
    assert (done.rows[0]["kind"], (done.lengths("a")[0], done.lengths("b")[0])) == ("fusion", near(12_000, 12_000))
    done = run("one_copy_moves")
    assert (done.columns("kind"), done.lengths("a"), done.lengths("b")) == ([("move",)], [1], [1])


@pytest.mark.parametrize("folder", ["fusion_missing_from_vcf", "overlapping_inversions", "deletion_over_origin"])
def test_the_vcf_has_the_junctions_of_the_second_genome(folder, run):
    done = run(folder)
    assert all(f"EVENT={row['event']};" in done.vcf for row in done.rows if row["kind"] != "record_end")
    done.assert_rebuilds()


@pytest.mark.parametrize(
    ("folder", "calls"),
    [
        ("two_translocations", {"1 10", "2 01"}),
        ("two_insertions", {"1 10", "2 01"}),
        ("one_of_two_copies", {"1 010", "2 111"}),
        ("site_deleted", {"1 .1", "2 10"}),
    ],
)
def test_rows_share_a_number_if_they_make_the_same_junctions(folder, calls, run):
    variants = run(folder).variants
    assert {f"{cells[2][5]} {''.join(cells[9:])}" for cells in variants} == calls


def test_an_insertion_is_shared_on_either_strand_and_wherever_a_repeat_lets_it_lie():
    p, q, repeat, new = (random_dna(size, seed) for seed, size in enumerate((5000, 5000, 700, 2000)))
    later = p + repeat + new + repeat + q
    result = mcsp.solve(
        p + repeat + q, later, reverse_complement(later), p + repeat + q[:1500] + new + q[1500:], unit="segments"
    )
    assert [event.event for event in result.events] == [1, 1, 2]


def test_an_element_has_its_annotated_name_and_lies_at_an_inversions_cuts(write):
    p, q, r, s, t, element = (random_dna(1200 if seed == 5 else 4000, seed) for seed in range(6))
    middle = element + q + reverse_complement(element)
    first = write("a.gb", genbank([("CDS", "4101..5000", 'gene="tnpA"')], p + middle + r + s + t, topology="linear"))
    later = write("b.fa", f">b\n{p + reverse_complement(middle) + r + element + s + t}\n")
    events = mcsp.solve(*mcsp.read(first, later), unit="segments").events
    assert [(each.kind, each.element, each.element_name) for each in events] == [
        ("inversion", "E1", "tnpA"),
        ("insertion", "E1", "tnpA"),
    ]


def test_a_repeat_makes_an_inversions_place_imprecise(run):
    for cells in run("isomer_advice", "--topology", "circular").variants:
        info = dict(each.partition("=")[::2] for each in cells[7].split(";"))
        widths = [high - low for low, high in (map(int, info[key].split(",")) for key in ("CIPOS", "CIEND"))]
        assert ("IMPRECISE" in info, widths) == (True, pytest.approx([1050, 1050], abs=10))


@pytest.mark.skipif(not shutil.which("bcftools"), reason="bcftools is not installed")
@pytest.mark.parametrize(
    ("folder", "files"),
    [("deletion_over_origin", "*"), ("fusion_missing_from_vcf", "*"), ("end_to_end_fusion", "b* a*")],
)
def test_bcftools_finds_each_ref_in_the_first_genome(folder, files, run, write, tmp_path):
    done = run(folder, "--whole-chromosomes", files=files)
    fasta = write("a.fa", "".join(f">{each.name}\n{each.symbols}\n" for each in mcsp.read(*done.paths)[0].records))
    subprocess.run(
        ["bcftools", "norm", "-c", "e", "-f", fasta, tmp_path / "events.vcf"], check=True, capture_output=True
    )


def test_a_trimmed_circle_has_the_length_of_its_file(cli, write, tmp_path):
    p, q, r = (random_dna(3000, seed) for seed in range(3))
    first = write("a.fa", f">tig1 len=9500 suggestCircular=yes\n{p + q + r + p[:500]}\n")
    cli("solve", first, write("b.fa", f">b circular=true\n{p + r}\n"), "--unit", "segments", "-o", tmp_path)
    assert "##contig=<ID=tig1,length=9500>" in (tmp_path / "events.vcf").read_text()


@pytest.mark.parametrize("divergence", [0, 0.05])
def test_planted_indels_get_their_subtypes(divergence):
    planted = plant_subtypes(random_dna(400_000, 0), divergence, 0)
    right = score(mcsp.solve(*planted.genomes, unit="segments").events, planted)
    assert all(sum(each) >= len(each) - 1 >= 7 for each in right.values())


@pytest.mark.parametrize("divergence", [0.01, 0.04])
def test_two_descendants_of_one_genome_share_all_its_events(divergence):
    plan = Plan(inversions=6, moves=2, each_indel=5, apart=True)
    ancestor, descendant, _ = plant_history([random_dna(400_000, 0)], plan, 0)
    one, other = (plant(descendant.records[0].symbols, 0, divergence, seed).letters for seed in range(2))
    events = mcsp.solve(ancestor, one, reverse_complement(other), unit="segments").events
    assert sorted(event.event for event in events) == sorted([*range(1, 24)] * 2)
