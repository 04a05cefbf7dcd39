"""Made-up files in fixtures/cases whose blocks and distances mislead, and real genomes whose history is known."""

from collections import Counter

import pytest

import mcsp
from helpers import DATA, FIXTURES, default_matching, needs_data

pytestmark = pytest.mark.usefixtures("_either_matching")


def solve(folder, files="a.fa b.fa", **options):
    genomes = mcsp.read(*(FIXTURES / "cases" / folder / f"{name}.gz" for name in files.split()))
    return mcsp.solve(*genomes, unit="segments", **options)


def kinds(result):
    return Counter(event.kind for event in result.events)


def codes(result):
    return [note.code for note in result.notes]


def test_related_prophages_at_different_sites_did_not_move():
    result = solve("prophage_mosaic", topology="circular")
    assert (result.size, result.distances.dcj, result.rearrangements, result.indels) == (8, 6, 0, 3)
    assert solve("prophage_mosaic", topology="circular", min_move=0).rearrangements == 6
    assert solve("prophage_mosaic", topology="circular", min_move=1000).rearrangements == 6


def test_new_copies_of_an_element_are_listed_among_its_old_fragments():
    result = solve("element_among_fragments")
    assert [(event.kind, event.elsewhere) for event in result.events] == [("insertion", pytest.approx(1, abs=0.2))] * 3
    assert [event.size for event in result.events] == pytest.approx([1300] * 3, abs=10)


def test_old_copies_of_an_element_did_not_move():
    result = solve("ltr_false_moves")
    assert (result.rearrangements, kinds(result)) == (0, {"insertion": 10, "deletion": 10})


@pytest.mark.parametrize("files", ["a.fa b.fa", "b.fa a.fa"])
def test_a_genome_and_its_draft_differ_only_in_record_ends(files):
    result = solve("draft_events", files)
    assert (result.rearrangements, result.indels, result.record_ends, codes(result)) == (0, 0, 39, ["draft"])
    assert set(kinds(result)) == {"record_end"}


def test_inversions_between_insertion_elements_are_no_isomers():
    result = solve("isomer_advice", topology="circular")
    assert (kinds(result), codes(result), result.isomers) == ({"inversion": 2}, [], ())
    assert [event.repeat for event in result.events] == pytest.approx([1050, 1050], abs=10)
    starts = sorted([cut.start for cut in event.cuts if cut.genome == "a1"] for event in result.events)
    assert [*starts[0], *starts[1]] == pytest.approx([10_000, 83_150, 36_050, 57_100], abs=10)


def test_a_plasmid_that_entered_the_chromosome_is_no_draft():
    result = solve("finished_called_draft", topology="circular")
    (event,) = result.events
    assert (event.kind, event.record_a, event.lengths, codes(result)) == ("fusion", "a2", (8000, 8000), [])
    assert kinds(solve("finished_called_draft", "b.fa a.fa", topology="circular")) == {"fission": 1}


@pytest.mark.parametrize("files", ["finished.fa scaffold.fa", "scaffold.fa finished.fa"])
def test_a_run_of_n_is_no_event(files):
    result = solve("n_gaps", files)
    assert (result.dcj_indel, result.rearrangements, result.indels, kinds(result)) == (0, 0, 0, {"gap": 3})


@pytest.mark.parametrize(
    ("folder", "files"),
    [
        ("circle_against_plain_fasta", "ref.gb assembly.fa"),
        ("circle_against_plain_fasta", "rotated.fa ref.gb"),
        ("replicons_read_as_draft", "a.fa b.fa"),
    ],
)
def test_circles_that_are_read_as_lines_get_the_hint(folder, files):
    result = solve(folder, files)
    assert (result.rearrangements, result.indels, codes(result)) == (0, 0, ["may_be_circles"])
    result = solve(folder, files, topology="circular")
    assert (result.events, result.dcj_indel, codes(result)) == ((), 0, [])


@needs_data
@default_matching
@pytest.mark.parametrize(
    ("first", "second", "inversions", "draft"),
    [
        ("pertussis_F657.fa", "pertussis_H762.fa", 3, False),
        ("ecoli_K12.gbk", "ecoli_O157.gbk", 0, False),
        ("ecoli_K12.gbk", "ecoli_K12_draft.fa", 0, True),
        ("yeast_S288C.fa", "yeast_CBS432.fa", 3, False),
    ],
)
def test_real_chromosomes(first, second, inversions, draft):
    result = mcsp.solve(*mcsp.read(*(DATA / "chromosomes" / f"{name}.gz" for name in (first, second))), unit="segments")
    assert result.rearrangements == kinds(result)["inversion"] == inversions
    assert {"draft", "isomer"} & set(codes(result)) == ({"draft"} if draft else set())


@needs_data
@default_matching
def test_one_element_makes_the_indels_and_the_short_repeats_of_four_pertussis():
    names = ("F657", "H762", "H910", "J010")
    result = mcsp.solve(
        *mcsp.read(*(DATA / "chromosomes" / f"pertussis_{name}.fa.gz" for name in names)), unit="segments"
    )
    assert {event.element for event in result.events if (event.repeat or 0) < 2000} == {"E1"}
    assert len({event.event for event in result.events if not event.cuts}) == 28
