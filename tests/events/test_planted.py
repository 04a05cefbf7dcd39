"""Small seeded cases of the benchmarks' planted histories."""

import pytest
from Bio.Seq import reverse_complement

import mcsp
from histories import Plan, as_draft, plant_history
from planted import random_dna
from scenarios import compare_draft, score, solve

P, Q, R, S = (random_dna(5000, seed) for seed in range(4))


def planted(plan, seed):
    count = 3 if plan.translocations else 1
    return plant_history([random_dna(300_000 // count + i, seed) for i in range(count)], plan, seed)


@pytest.mark.parametrize(("seed", "divergence"), [(0, 0), (1, 0.05), (2, 0.1)])
@pytest.mark.parametrize(
    ("plan", "kinds_are_known"),
    [
        (Plan(inversions=10), True),
        (Plan(inversions=6, moves=2, each_indel=2), False),
        (Plan(inversions=4, moves=2, translocations=2, each_indel=2), False),
        (Plan(inversions=2, moves=2, each_indel=2, apart=True), True),
        (Plan(inversions=6, each_indel=2, element=1000), True),
    ],
)
def test_a_planted_history_is_found(plan, kinds_are_known, seed, divergence):
    plan = plan._replace(divergence=divergence)
    history = planted(plan, seed)
    found = score(solve(history.ancestor, history.descendant), history, plan)
    assert found.right_counts
    assert found.near_cuts >= 0.9 * found.cuts
    if kinds_are_known:
        assert found.right_kinds == found.right_repeats == found.events


@pytest.mark.parametrize("seed", range(4))
def test_a_draft_has_the_events_that_lie_inside_its_contigs_and_no_other(seed):
    ancestor, descendant, _ = planted(Plan(inversions=8, each_indel=3, divergence=0.03), seed)
    draft, ends = as_draft(descendant, 30, seed)
    new, missed, inside = compare_draft(solve(ancestor, descendant), solve(ancestor, draft), ends)
    assert (new, missed) == ([], [])
    assert inside > 10


def test_a_short_piece_at_a_contigs_end_still_shows_its_inversion():
    contigs = P + reverse_complement(Q[-400:]), reverse_complement(Q[400:-400]), reverse_complement(Q[:400]) + R
    draft = mcsp.Genome("draft", tuple(mcsp.Record(str(i), text) for i, text in enumerate(contigs)))
    result = mcsp.solve(random_dna(200_000, 9) + P + Q + R, draft, unit="segments", min_move=3000)
    assert [event.kind for event in result.events if event.counts] == ["inversion"]


def test_a_scaffolders_guess_is_no_rearrangement():
    gap = "N" * 100
    result = solve(P + Q + R + S, gap.join([P, R, reverse_complement(Q), S]))
    assert (result.rearrangements, result.indels) == (0, 0)
    assert {event.kind for event in result.events} == {"gap"}


def test_a_copy_is_found_elsewhere_and_new_dna_is_not():
    result = solve(P + Q + R, P + R[1000:3000] + Q + S[:900] + R)
    assert [(event.kind, event.elsewhere) for event in result.events] == [("insertion", 1), ("insertion", 0)]


@pytest.mark.parametrize("topology", ["linear", "circular"])
def test_a_plastids_isomer_is_known_also_where_its_line_starts_with_the_flipped_region(topology):
    rest = Q + R[:1500] + reverse_complement(Q)
    result = mcsp.solve(P[:1000] + rest, reverse_complement(P[:1000]) + rest, unit="segments", topology=topology)
    (event,) = (each for each in result.events if each.counts)
    assert (event.kind, event.repeat) == ("inversion", pytest.approx(len(Q), abs=20))
    assert [note.code for note in result.notes] == ["isomer"]
