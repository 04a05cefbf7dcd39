"""The count of rearrangements, their scenario and its replay, on gene orders."""

import random
from itertools import combinations

import pytest

import mcsp
from helpers import read_rows
from mcsp.errors import NotValidError
from mcsp.events.graph import BreakpointGraph
from mcsp.events.kinds import KINDS, REARRANGEMENTS
from mcsp.events.scenario import find_scenario
from mcsp.problem.adjacencies import dcj
from mcsp.verify.scenario import replay, verify_scenario
from naive import cut


def genome(name, chromosomes):
    genes = [tuple(mcsp.Gene(str(abs(each)), each // abs(each)) for each in order) for order, _ in chromosomes]
    return mcsp.Genome(name, tuple(mcsp.Record(str(i), genes[i], each[1]) for i, each in enumerate(chromosomes)))


def shuffled(count, records, chance):
    order = [gene * chance.choice((1, -1)) for gene in chance.sample(range(1, count + 1), count)]
    return [(part, chance.random() < 0.3) for part in cut(order, chance.randint(1, records), chance)]


def backwards(order):
    return [-gene for gene in reversed(order)]


def joinings(chromosomes):
    """The genome, and all that come of joining its lines end to end."""
    yield chromosomes
    lines = [i for i, (_, circular) in enumerate(chromosomes) if not circular]
    for i in lines:
        yield from joinings([*chromosomes[:i], (chromosomes[i][0], True), *chromosomes[i + 1 :]])
    for i, j in combinations(lines, 2):
        rest = [each for k, each in enumerate(chromosomes) if k not in (i, j)]
        for one in (chromosomes[i][0], backwards(chromosomes[i][0])):
            for other in (chromosomes[j][0], backwards(chromosomes[j][0])):
                yield from joinings([*rest, (one + other, False)])


@pytest.mark.parametrize("seed", range(60))
def test_the_count_is_the_least_dcj_distance_over_all_ways_to_join_records(seed):
    chance = random.Random(seed)
    count = chance.randint(3, 8)
    a, b = shuffled(count, 3, chance), shuffled(count, 2, chance)
    result = mcsp.solve(genome("a", a), genome("b", b))
    assert result.rearrangements == min(dcj(one, other) for one in joinings(a) for other in joinings(b))


@pytest.mark.parametrize("seed", range(100))
def test_whole_chromosomes_cost_their_dcj_distance_and_no_row_is_empty(seed):
    chance = random.Random(seed)
    count = chance.randint(4, 12)
    a, b = shuffled(count, 4, chance), shuffled(count, 4, chance)
    results = [mcsp.solve(genome("a", a), genome("b", b), whole_chromosomes=each) for each in (True, False)]
    assert results[0].rearrangements == dcj(a, b)
    assert all(min(row.lengths) > 0 for each in results for row in each.events if row.cuts and row.size is not None)


def test_the_replay_of_whole_chromosomes_joins_nothing_for_free():
    a, b = [([1], False), ([2], False)], [([1, 2], False)]
    replay(a, b, [("fusion", [(1, 0, -2, 0)])], 1, are_whole=True)
    for rows, fault in (([], "do not give"), ([("fission", [(1, 0, -2, 0)])], "labelled")):
        with pytest.raises(NotValidError, match=fault):
            replay(a, b, rows, len(rows), are_whole=True)


@pytest.mark.parametrize("seed", range(100))
def test_any_pair_gets_a_scenario_of_that_length_whose_cuts_lie_in_the_genomes(seed):
    """`solve` replays it."""
    chance = random.Random(seed)
    count = chance.randint(6, 40)
    result = mcsp.solve(genome("a", shuffled(count, 6, chance)), genome("b", shuffled(count, 6, chance)))
    rows = [event for event in result.events if event.operations]
    assert sum(1 + (event.kind == "move") for event in rows) == result.rearrangements
    lengths = {(each.name, record.name): len(record) for each in result.genomes for record in each.records}
    assert all(0 <= cut.start == cut.end <= lengths[cut[:2]] for event in rows for cut in event.cuts)


@pytest.mark.parametrize(
    ("second", "rows"),
    [
        ("1 2 -4 -3 5 6 | 7 8 9", [("inversion", "1", 2, 4)]),
        ("1 3 4 5 2 6 | 7 8 9", [("move", "1", 1, 2)]),
        ("1 2 4 5 6 | 7 3 8 9", [("move", "1", 2, 3)]),
        ("1 2 8 9 | 7 3 4 5 6", [("translocation", "1", 2, 2)]),
        ("1 2 5 6 | 7 8 9 | 3 4 )", [("fission", "1", 2, 4)]),
        ("1 2 3 4 5 6 7 8 9", [("record_end", "1", 6, 6), ("record_end", "2", 0, 0)]),
        ("1 2 x y 3 4 6 | 7 z 9", [("insertion", "1", 2, 2), ("deletion", "1", 4, 5), ("replacement", "2", 1, 2)]),
        ("1 2 3 4 5 6 | x", [("unmatched_record", "2", 0, 3), ("unmatched_record", None, None, None)]),
    ],
)
def test_each_kind(second, rows, write):
    text = f">a\n1 2 3 4 5 6 |\n7 8 9 |\n>b\n{second}{'' if second.endswith(')') else ' |'}\n"
    result = mcsp.solve(*mcsp.read(write("orders.unimog", text)), unrelated="match", drop_private=True)
    found = [(each.kind, each.record_a and each.record_a[-1], each.start_a, each.end_a) for each in result.events]
    assert found == rows
    assert not any(event.ambiguous for event in result.events)


def test_two_inversions_that_share_a_cut_are_ambiguous():
    result = mcsp.solve([1, 2, 3, 4], [1, -3, 2, 4])
    assert [(event.kind, event.ambiguous) for event in result.events] == [("inversion", True)] * 2


def test_an_inversion_that_contig_ends_hide_makes_no_circle_of_another():
    # 1 2 3 4 5 6 7 8 had 2..5 inverted, and then what lies between 4|5 and 7|8, where the contigs now end.
    contigs = [([1, -5], False), ([-7, -6, 2, 3, 4], False), ([8], False)]
    result = mcsp.solve(genome("a", [(list(range(1, 9)), False)]), genome("b", contigs))
    assert [event.kind for event in result.events if event.counts] == ["inversion"]


@pytest.mark.parametrize(
    ("change", "fault"),
    [
        (lambda rows: rows[:-1], "do not give"),
        (lambda rows: [*rows, rows[0]], "not neighbours"),
        (
            lambda rows: [(kind, [(x, p, q, y) for x, p, y, q in own]) for kind, own in rows],
            "not neighbours|not give|labelled",
        ),
        (lambda rows: [("move", own) for _, own in rows], "operations"),
        (lambda rows: [("inversion", [(1, -2, 77, -78)]), *rows], "backbone"),
    ],
)
def test_the_replay_refuses_a_wrong_scenario(change, fault):
    result = mcsp.solve([1, 2, 3, 4, 5, 6, 7], [1, -2, 3, -6, 5, -4, 7])
    rows = [(event.kind, event.operations) for event in result.events]
    arguments = result.genomes, result.blocks, range(1, 8)
    verify_scenario(*arguments, rows, 3)
    with pytest.raises(NotValidError, match=fault):
        verify_scenario(*arguments, change(rows), 3)
    with pytest.raises(NotValidError, match="not 2"):
        verify_scenario(*arguments, rows, 2)


def scenario(a, b):
    graph = BreakpointGraph(a, b)
    return [(step.kind.name, step.operations) for step in find_scenario(graph)], graph.rearrangements


@pytest.mark.parametrize("seed", range(20))
def test_a_scenario_is_found_and_replayed_between_two_bare_permutations(seed):
    chance = random.Random(seed)
    for _ in range(50):
        count = chance.randint(6, 25)
        a, b = shuffled(count, 6, chance), shuffled(count, 6, chance)
        rows, operations = scenario(a, b)
        replay(a, b, rows, operations)
        replay(a, b, None, operations)
        with pytest.raises(NotValidError, match="needs"):
            replay(a, b, None, operations + 1)


@pytest.mark.parametrize(
    ("kind", "second"),
    [
        ("inversion", [([1, -3, -2, 4], False), ([5, 6, 7], False)]),
        ("move", [([1, 3, 4], False), ([5, 2, 6, 7], False)]),
        ("translocation", [([1, 2, 6, 7], False), ([5, 3, 4], False)]),
        ("fission", [([1, 4], False), ([2, 3], True), ([5, 6, 7], False)]),
    ],
)
def test_the_replay_refuses_any_other_label(kind, second):
    first = [([1, 2, 3, 4], False), ([5, 6, 7], False)]
    for a, b, true in ((first, second, kind), (second, first, KINDS[kind].opposite or kind)):
        ((found, operations),), count = scenario(a, b)
        assert found == true
        for label in {*REARRANGEMENTS, "insertion"} - {true}:
            with pytest.raises(NotValidError, match=label):
                replay(a, b, [(label, operations)], count)


def test_the_replay_refuses_a_detour():
    line = [([1, 2, 3], False)]
    with pytest.raises(NotValidError, match="needs 0"):
        replay(line, line, [("inversion", [(1, -2, 2, -3)]), ("inversion", [(1, 2, -2, -3)])], 2)


def test_every_counted_kind_has_a_form_in_the_vcf():
    assert all(bool(kind.allele) == (kind.role != "uncounted") for kind in KINDS.values())
    assert "BND" not in {kind.allele for kind in KINDS.values() if kind.role == "indel"}


def test_a_collection_replays_its_rearrangements(cli, write, tmp_path, monkeypatch):
    monkeypatch.setattr("mcsp.events.finding.find_scenario", lambda *_: [])
    status, _, err = cli("matrix", write("orders.grimm", ">a\n1 2 3 $\n>b\n1 -2 3 $\n"), "-o", tmp_path / "out")
    assert (status != 0, "do not give" in err, (tmp_path / "out/pairs.tsv").exists()) == (True, True, False)


def test_a_stranger_among_three_does_not_deny_the_events_of_the_others():
    result = mcsp.solve([1, 2, 3], [1, -2, 3], [7, 8], unrelated="match")
    assert [event.kind for event in result.events] == ["inversion"]
    assert ("no rearrangements" in result.message, "leave them out: 'c'" in result.message) == (False, True)


def test_a_wrong_scenario_is_not_returned(monkeypatch):
    monkeypatch.setattr("mcsp.events.finding.find_scenario", lambda *_: [])
    with pytest.raises(NotValidError):
        mcsp.solve([1, 2, 3], [1, -2, 3])


def test_past_the_limit_the_measures_stay_and_the_list_is_left_out(cli, write, tmp_path, monkeypatch):
    orders = write("orders.grimm", ">a\n1 2 3 4 5 $\n>b\n1 -2 3 -4 5 $\n")
    cli("solve", orders, "-o", tmp_path / "out")
    assert len(read_rows(tmp_path / "out/events.tsv")) == 2
    monkeypatch.setattr("mcsp.events.finding.MOST_BREAKPOINTS", 3)
    _, out, err = cli("solve", orders, "-o", tmp_path / "out")
    assert out.startswith("2 rearrangements, and no indel.")
    assert "counted but not listed" in err
    assert not (tmp_path / "out/events.tsv").exists()
    assert cli("verify", tmp_path / "out/result.json", orders).status == 0


def test_letters_and_strangers_have_no_events():
    for result in (mcsp.solve("AGACTG", "ACTAGG"), mcsp.solve([1, 2], [3, 4], unrelated="match")):
        assert (result.rearrangements, result.indels, result.record_ends, result.events) == (None, None, None, ())
