"""The summary of a pair gives one answer, and a page explains its terms."""

import json
import random
import re

import pytest

import mcsp
from helpers import EXAMPLES
from mcsp.report.result_files import write_result
from mcsp.report.terms import Terms

STRAINS = EXAMPLES / "strain_a.fasta", EXAMPLES / "strain_b.fasta", "--unit", "segments"
PLASMIDS = EXAMPLES / "plasmid_a.gb", EXAMPLES / "plasmid_b.gb", "--unit", "genes", "--unrelated", "match"
OTHER_COUNTS = re.compile(r"\d+ blocks?|\d+ breakpoints?|DCJ")


def dna(length, seed):
    return "".join(random.Random(seed).choices("ACGT", k=length))


def fasta(write, a, b):
    return write("pair.fa", f">a\n{a}\n>b\n{b}\n"), "--unit", "segments"


@pytest.mark.parametrize("arguments", [STRAINS, PLASMIDS, [EXAMPLES / "repeated_genes.unimog"]])
def test_blocks_and_other_distances_need_verbose(arguments, cli):
    short, whole = (cli("solve", *arguments, *flags).out for flags in ([], ["--verbose"]))
    assert not OTHER_COUNTS.search(short)
    assert (len(short.splitlines()) <= 15, max(map(len, short.splitlines())) <= 100) == (True, True)
    assert whole.startswith(short[: short.index("For the blocks")])
    for words in ("proven optimal", "breakpoints, DCJ distance", "DCJ-indel distance", "Containment", "for clustering"):
        assert words in whole


def test_what_is_shared_is_said_of_each_genome(cli):
    """strain_a has 18,000 bases, of which 1,200 were deleted. Its other two indels are copies of a shared repeat."""
    assert "Shared DNA: 93% of strain_a and 100% of strain_b." in cli("solve", *STRAINS).out


def test_a_figure_that_was_asked_for_needs_no_verbose(cli):
    assert (
        "DCJ-indel distance, as pling and DING report it: 5, proven." in cli("solve", *STRAINS, "--exact-distance").out
    )
    assert "LP relaxation: " in cli("solve", *STRAINS, "--method", "cs", "--lp-time-limit", "10").out


def test_the_blocks_are_the_answer_for_letters(cli):
    assert cli("solve", EXAMPLES / "paper_example.fasta").out.startswith("3 blocks, proven optimal")


def test_events_without_a_proof_say_so(cli, write):
    genes = random.Random(1).choices("123", k=80)
    orders = write("orders.grimm", f">a\n{' '.join(genes)} $\n>b\n{' '.join(random.Random(2).sample(genes, 80))} $\n")
    assert "not proven to be the best. With --method auto" in cli("solve", orders, "--method", "greedy").out
    assert "not proven" not in cli("solve", *STRAINS).out


def test_long_names_go_one_under_the_other(cli, write):
    one, two, three, extra = (dna(3000, seed) for seed in range(4))
    files = [
        write(f"{name}.fa", f">{name * 38}\n{chromosome}\n>plasmid\n{extra}\n")
        for name, chromosome in (("a", one + two + three), ("b", one + three))
    ]
    lines = cli("solve", *files, "--unit", "segments").out.splitlines()
    assert max(map(len, lines)) <= 100
    assert lines[3].index("a" * 38) == lines[4].index("b" * 38) == lines[1].index("in a") == lines[2].index("in b")


def diverged(insertions):
    """Three replacements of equal length, and then this many insertions."""
    shared = [dna(2000, seed) for seed in range(insertions + 4)]
    own_a, own_b = ([dna(600, start + i) for i in range(3)] for start in (100, 200))
    own_b += [dna(600, 300 + i) for i in range(insertions)]
    return ("".join(part + "".join(own[i : i + 1]) for i, part in enumerate(shared)) for own in (own_a, own_b))


def test_a_note_that_asks_for_nothing_leaves_the_terminal_and_keeps_its_code(cli, write, tmp_path):
    arguments = fasta(write, *diverged(9))
    done = cli("solve", *arguments, "-o", tmp_path / "out")
    assert (done.err, "diverged" in done.out) == ("", False)
    (note,) = json.loads((tmp_path / "out/result.json").read_text())["notes"]
    assert note["code"] == "diverged_stretches"
    assert note["text"] in cli("solve", *arguments, "--verbose").err
    shown, folded = (tmp_path / "out/report.html").read_text().split('<details id="details">')
    assert ("too diverged" in shown, "too diverged" in folded) == (False, True)
    assert "diverged" not in cli("matrix", *arguments, "-o", tmp_path / "matrix").err
    assert "diverged_stretches" in (tmp_path / "matrix/notes.tsv").read_text()


def test_such_a_note_is_shown_if_it_may_explain_the_answer(cli, write):
    assert "3 of the indels may be only diverged DNA" in cli("solve", *fasta(write, *diverged(0))).out
    assert "were not searched" in cli("solve", *fasta(write, "A" * 9000, "A" * 8000)).err


def test_a_few_joins_of_many_chromosomes_make_no_draft(cli, write):
    def second_line(joins):
        whole = [f"{i} $" if i > 2 * joins else f"{i}" + " $" * (i % 2 == 0) for i in range(1, 21)]
        parted = [f"{i} $" for i in range(1, 21)]
        return cli("solve", write("x.grimm", "\n".join([">a", *parted, ">b", *whole]))).out.splitlines()[1]

    assert "give --whole-chromosomes" in second_line(3)
    assert "'a' may be a draft" in second_line(10)


def test_a_term_is_explained_once_with_the_terms_that_its_explanation_uses():
    terms = Terms()
    first = terms.explain("DCJ-indel distance: 5")
    assert ("double cut and join" in first, "An indel is" in first) == (True, False)
    assert terms.explain("DCJ distance 2, removed") == ""
    assert terms.explain("'Indels' is their number.") == ""


def test_the_page_folds_the_blocks_and_explains_its_terms_before_the_picture(device, tmp_path):
    write_result(mcsp.solve(*mcsp.read(*STRAINS[:2]), unit="segments"), tmp_path)
    device.goto((tmp_path / "report.html").as_uri())
    shown = device.locator("body").inner_text()
    assert not re.search(r"\d+ blocks|breakpoint|DCJ", shown)
    assert shown.index("An indel is") < shown.index("A block is") < shown.index("Save as SVG")
    device.get_by_text("Blocks and other distances").click()
    shown = device.locator("body").inner_text()
    for words in ("4 blocks, proven optimal", "A segment is", "A breakpoint lies", "double cut and join", "A block is"):
        assert shown.count(words) == 1
