"""Real DNA as a biologist would read it."""

import random

import pytest
from Bio.Seq import reverse_complement

import mcsp
from helpers import DATA, default_matching, needs_data
from mcsp import Genome, Record
from mcsp.homology.segments import indexes
from mcsp.problem.positions import base_span
from planted import plant, random_dna, share_with_origin

pytestmark = pytest.mark.usefixtures("_either_matching")
P, Q, R, S, T = (random_dna(3000, seed) for seed in range(5))
ELEMENT = random_dna(1500, 5)


def solve(*genomes, **options):
    return mcsp.solve(*genomes, unit="segments", **options)


def answer(result):
    return result.size, result.distances.dcj, result.dcj_indel


def mutated(letters, divergence=0.05):
    return plant(letters, 0, divergence, 0).letters


def in_records(*texts, name="draft"):
    return Genome(name, tuple(Record(f"contig{i}", text) for i, text in enumerate(texts)))


@pytest.mark.parametrize("divergence", [0, 0.02, 0.05, 0.1, 0.15])
@pytest.mark.parametrize("seed", range(3))
def test_planted_events_are_found_however_the_genomes_are_given(seed, divergence):
    a = random_dna(60_000, seed)
    descendant = plant(a, 5, divergence, seed)
    b = descendant.letters
    result = solve(a, b, topology="circular")
    assert (*answer(result), result.optimal) == (10, 5, 8, True)
    assert share_with_origin(result, descendant) >= 0.99
    turn = random.Random(seed).randrange(len(b))
    for pair in ((b, a), (a, b[turn:] + b[:turn]), (reverse_complement(a), b)):
        other = solve(*pair, topology="circular")
        assert answer(other) == answer(result)
        assert other.distances.distance == pytest.approx(result.distances.distance, abs=0.005)


@pytest.mark.parametrize("turn", [0, 1, 99, 150, 250, 2999])
def test_a_circle_is_whole_wherever_it_starts(turn):
    result = solve(P, P[turn:] + P[:turn], topology="circular")
    assert (*answer(result), result.containment, result.distances.distance) == (1, 0, 0, 1, 0)


@pytest.mark.parametrize("weights", [(1, 1, 1, 1), (3, 1, 1, 3)], ids=["even", "rich in A and T"])
def test_unrelated_dna_shares_nothing(weights):
    a, b = ("".join(random.Random(seed).choices("ACGT", weights, k=300_000)) for seed in range(2))
    result = solve(a, b)
    assert (result.size, result.containment, result.distances) == (0, 0, (None, None, 1))
    assert "nothing in common" in result.message
    assert "--unit proteins" in result.message


@pytest.mark.parametrize(
    ("a", "b", "expected"),
    [
        (P + Q, P + S + Q, (1, 0, 1)),
        (P + Q, P + S[:150] + Q, (1, 0, 0)),
        (P + Q + R, P + reverse_complement(Q) + R, (3, 1, 1)),
        (P + Q[:300] + R, P + reverse_complement(Q[:300]) + R, (3, 1, 1)),
        (P + ELEMENT + Q + R, P + ELEMENT + Q + ELEMENT + R, (1, 0, 1)),
        (P + ELEMENT + Q + ELEMENT + R + S, P + ELEMENT + Q + R + ELEMENT + S, (1, 0, 2)),
        (P + T + Q + T + R + S, P + T + Q + R + reverse_complement(T) + S, (1, 0, 2)),
        (P + ELEMENT + Q + R, P + Q + ELEMENT + R, (4, 2, 2)),
        (P + P, P, (1, 0, 1)),
        (P + "N" * 5000 + Q, P + Q, (1, 0, 0)),
        (P + "AC" * 400 + Q, P + "AC" * 400 + Q, (1, 0, 0)),
    ],
    ids=[
        *("insertion", "short insertion", "inversion", "short inversion", "new copy", "repeat landed elsewhere"),
        *("long repeat landed elsewhere", "single copy moved", "all duplicated", "assembly gap", "microsatellite"),
    ],
)
def test_each_kind_of_event(a, b, expected):
    assert answer(solve(a, mutated(b))) == expected


def test_a_repeat_is_a_family_whose_copies_are_matched_by_their_flanks():
    result = solve(P + ELEMENT + Q + ELEMENT + R, mutated(Q + ELEMENT + R + S + P + ELEMENT))
    copies = [[each.start for each in genome.genes if 1400 < each.end - each.start < 1600] for genome in result.genomes]
    assert [len(own) for own in copies] == [2, 2]
    assert len({each.family for genome in result.genomes for each in genome.genes if each.end - each.start < 1600}) == 1
    assert (result.size, result.shared) == (2, 5)


@default_matching
def test_a_short_flank_tells_a_whole_copy_from_a_truncated_one():
    result = solve(P + S + Q + Q[:-150], P + Q)
    assert result.dcj_indel == 2
    assert min(each.end - each.start for genome in result.genomes for each in genome.genes) >= 200


def test_an_old_paralogue_makes_no_block():
    assert solve(P + ELEMENT + Q + R, P + Q + mutated(ELEMENT, 0.3) + R).size == 1
    assert solve(ELEMENT, mutated(ELEMENT, 0.2)).size == 1


def test_a_run_of_n_matches_nothing():
    assert solve(P + "N" * 3000, Q + "N" * 3000).size == 0


def test_one_strand_sees_no_inversion():
    assert solve(P + Q + R, P + reverse_complement(Q) + R, strand="forward").containment == pytest.approx(2 / 3, 0.01)


def test_min_segment_sets_what_is_seen():
    a, b = P + Q[:100] + R, P + reverse_complement(Q[:100]) + R
    assert [solve(a, b, min_segment=least).size for least in (200, 50)] == [1, 3]


def test_three_genomes_share_their_cuts():
    result = solve(P + Q + R + S, mutated(P + reverse_complement(Q) + R + S), mutated(P + Q + T + S + R, 0.1))
    spans = [base_span(result.genomes[0], block.places[0]) for block in result.blocks]
    assert [round(start, -2) for start, _ in spans] == [0, 3000, 6000, 9000]


def test_a_draft_is_compared_and_warned_about():
    draft = in_records(reverse_complement(R + S), P, "ACGT" * 10, Q)
    result = solve(P + Q + R + S, draft)
    assert (result.size, result.containment) == (3, 1)
    assert "'draft' has 4 separate sequences" in result.message
    assert "every count is too high" in solve(P + Q + R + S, draft, topology="circular").message
    assert solve(in_records(P, Q), in_records(Q, P)).message == ""


def test_lines_that_look_like_circles_are_pointed_out():
    assert "--topology circular" in solve(P + Q, Q + P).message
    assert solve(P + Q, Q + P, topology="linear").message == ""


@pytest.mark.parametrize("topology", ["linear", "circular"])
def test_only_an_inversion_between_inverted_repeats_is_marked(topology):
    def compare(right):
        a, b = (P + Q + T + middle + right + S for middle in (R, reverse_complement(R)))
        return solve(a, mutated(b), topology=topology)

    marked = compare(reverse_complement(T))
    (number,) = marked.isomers
    start, end = base_span(marked.genomes[0], marked.blocks[number - 1].places[0])
    assert 5900 < start < 9100 < 11_900 < end < 15_100
    assert "isomer" in marked.message
    assert compare(T).isomers == compare("").isomers == ()


def test_stretches_that_may_only_have_diverged_are_pointed_out():
    a, b = (random_dna(600, seed).join([P, Q, R, S]) for seed in (10, 11))
    assert "At 3 places" in solve(a, b).message


def test_distance_falls_with_shared_dna_and_rises_with_rearrangement():
    a = random_dna(40_000, 0)
    by_events = [solve(a, plant(a, count, 0.02, 0, others=0).letters).distances.distance for count in (0, 1, 2, 4)]
    assert by_events == sorted(set(by_events))
    by_sharing = [solve(a, a[:kept] + random_dna(40_000 - kept, 1)).distances.distance for kept in (1000, 9000, 39_000)]
    assert by_sharing == pytest.approx([0.975, 0.775, 0.025], abs=0.001)


@pytest.mark.parametrize(
    ("unit", "copies", "noise"), [(1, 50_000, 0), (171, 400, 0.02), (171, 400, 0.15), (900, 30, 0.02)]
)
def test_a_tandem_array_is_one_block_with_itself(unit, copies, noise):
    array = mutated(random_dna(unit, 0) * copies, noise)
    result = solve(array, array)
    assert (*answer(result), result.containment) == (1, 0, 0, 1)


@pytest.mark.parametrize(("unit", "copies"), [(350, 12), (2000, 30)])
def test_a_diverged_tandem_array_changes_only_by_its_copies(unit, copies):
    array = mutated(random_dna(unit, 0) * copies, 0.02)
    assert answer(solve(array, plant(array, 0, 0.01, 1).letters, topology="circular")) == (1, 0, 0)
    assert answer(solve(P + array + Q, plant(P + array[unit:] + Q, 0, 0.01, 1).letters)) == (1, 0, 1)


def test_skipped_repeats_are_named():
    assert "repeats of very many copies, were not searched" in solve("A" * 9000, "A" * 8000).message


@pytest.mark.parametrize("method", ["search", "greedy", "cb", "cs", "reduced"])
def test_every_method_runs_on_the_same_segments(method):
    a, b = P + ELEMENT + Q + R + ELEMENT, mutated(P + ELEMENT + reverse_complement(Q) + T + R)
    result = solve(a, b, method=method)
    assert (result.size, result.genomes) == (3, solve(a, b).genomes)


def test_a_genome_is_indexed_once(monkeypatch):
    laid_out = []
    indexes._recent.clear()
    monkeypatch.setattr(indexes, "lay_out", lambda *given, real=indexes.lay_out: laid_out.append(1) or real(*given))
    for other in (Q, R, S):
        solve(P, other)
    assert len(laid_out) == 4


@pytest.mark.parametrize(
    ("genomes", "options", "message"),
    [
        ((P, "MKE" * 100), {}, "'E' at position 3, so it is not DNA"),
        ((P, "ACGT"), {}, "Lower --min-segment"),
        ((P, "N" * 900), {}, "no stretch of DNA with 200 known bases"),
        (([1, 2], [2, 1]), {}, "use --unit genes"),
        ((P, Q), {"max_bases": 2999}, "raise --max-bases"),
        ((P + Q, Q + P), {"max_symbols": 3}, "have 4 letters, genes or segments"),
    ],
)
def test_bad_input_names_the_remedy(genomes, options, message):
    with pytest.raises(mcsp.McspError, match=message):
        solve(*genomes, **options)


def test_real_dna_compared_by_letters_is_pointed_to_segments():
    with pytest.raises(mcsp.McspError, match="--unit segments"):
        mcsp.solve(P, mutated(P))
    assert "--unit segments" in mcsp.solve(P, mutated(P), unrelated="match", method="greedy").message
    assert mcsp.solve(P, "".join(random.Random(0).sample(P, len(P))), method="greedy").message == ""


@needs_data
@pytest.mark.parametrize(
    ("a", "b", "size", "dcj", "isomers"),
    [
        ("fasta/MT-human.fa", "fasta/MT-orang.fa", 1, 0, 0),
        ("genbank/plastid_tobacco.gbk", "biopython/NC_000932.gb", 1, 0, 0),
        ("fasta/plastid_cycas.fasta", "fasta/plastid_dioon.fasta", 1, 0, 0),
        ("genbank/plastid_tobacco.gbk", "genbank/plastid_artemisia.gb.gz", 5, 3, 1),
    ],
)
def test_real_genomes(a, b, size, dcj, isomers):
    result = solve(*mcsp.read(DATA / "real" / a, DATA / "real" / b, unit="segments"), topology="circular")
    assert (result.size, result.distances.dcj, len(result.isomers)) == (size, dcj, isomers)


@pytest.mark.parametrize("divergence", [0, 0.02, 0.05, 0.1, 0.15])
def test_a_blocks_identity_is_within_two_points_of_the_planted_one(divergence):
    ancestor = random_dna(150_000, 7)
    result = solve(ancestor, plant(ancestor, 3, divergence, 1, others=0).letters, topology="circular")
    assert result.identities == pytest.approx([1 - divergence] * result.size, abs=0.02)


def test_each_block_has_its_own_identity_and_unknown_bases_do_not_count():
    masked = R[:1000] + "N" * 30 + R[1030:]
    second = mutated(P, 0.1) + reverse_complement(mutated(Q, 0.04)) + masked
    result = solve(P + Q + R, second)
    assert result.identities == pytest.approx([0.9, 0.96, 1], abs=0.015)
    assert result.identities[2] > 0.998
    assert solve(P + Q + R, P + Q + R, second).identities == pytest.approx(result.identities, abs=0.005)


def test_replacements_of_unlike_lengths_are_not_doubted():
    first, second = (
        "".join(part + random_dna(length, length + i) for i, part in enumerate((P, Q, R))) + S for length in (600, 2000)
    )
    result = solve(first, second)
    assert (result.indels, result.notes) == (3, ())
