"""The ledger fails if any DNA is unaccounted for, and the finder always satisfies it."""

import json
from dataclasses import replace

import pytest

import mcsp
from histories import Plan, plant_history
from mcsp import Genome, Record
from mcsp.errors import NotValidError
from mcsp.events import finding
from mcsp.options import Options
from mcsp.problem.canonical import form_of_genes
from mcsp.problem.genome import Gene, with_segments
from mcsp.problem.orders import Orders
from mcsp.runtime.clock import Clock
from mcsp.solving import checked_instance, solve_instance
from planted import random_dna

P, Q, R, S = (random_dna(3000, seed) for seed in range(4))


def with_rows(result, change, monkeypatch):
    """Find the events again, by a finder whose list has this fault."""
    with monkeypatch.context() as patch:
        patch.setattr(finding, "list_events", lambda *_, **__: tuple(change(list(result.events))))
        replace(result).add_events()


@pytest.mark.parametrize("topology", ["linear", "circular"])
def test_each_indel_must_be_listed_once_and_whole(topology, monkeypatch):
    a, b, _ = plant_history([random_dna(90_000, 0)], Plan(inversions=2, each_indel=2, divergence=0.02), 0)
    result = mcsp.solve(a, b, unit="segments", topology=topology)
    assert result.indels == 6
    with_rows(result, lambda rows: rows, monkeypatch)
    for i, row in enumerate(result.events[2:], 2):
        end = "end_b" if row.kind == "insertion" else "end_a"
        for instead in ([], [row, row], *([replace(row, **{end: getattr(row, end) + step})] for step in (-9, 9))):
            with pytest.raises(NotValidError, match=r"neither matched nor a row|listed twice"):
                with_rows(result, lambda rows, i=i, instead=instead: rows[:i] + instead + rows[i + 1 :], monkeypatch)


@pytest.mark.parametrize(
    ("kind", "records"),
    [("record_end", [P + Q]), ("unmatched_record", [P + Q + R, S]), ("gap", [P + "N" * 100 + R])],
)
def test_the_rows_that_are_not_counted_hold_dna_too(kind, records, monkeypatch):
    other = Genome("b", tuple(Record(str(number), text) for number, text in enumerate(records)))
    result = mcsp.solve(P + Q + R, other, unit="segments")
    assert [row.kind for row in result.events] == [kind]
    with pytest.raises(NotValidError, match="neither matched nor a row"):
        with_rows(result, lambda rows: [], monkeypatch)


def test_verify_refuses_a_stored_result_with_a_shortened_indel(cli, write):
    pair = write("pair.fa", f">a\n{P + R}\n>b\n{P + Q + R}\n")
    document = json.loads(cli("solve", pair, "--unit", "segments", "--json").out)
    assert cli("verify", write("result.json", json.dumps(document)), pair).status == 0
    document["events"][0]["end_b"] -= 500
    assert cli("verify", write("result.json", json.dumps(document)), pair).status == 1


def events_of(*genomes):
    """The rows of genomes that are given as their length and their segments: (family, start, end)."""
    orders = [
        Genome(name, (with_segments(Record(name, "A" * length), [Gene(f, 1, "", "", *span) for f, *span in own]),))
        for name, (length, *own) in zip("ab", genomes, strict=True)
    ]
    options = Options(unit="segments")
    instance = checked_instance(Orders(tuple(orders), form=form_of_genes(orders, True)), options)
    result = solve_instance(instance, options, Clock())
    return [(row.kind, row.start_a, row.end_a, row.start_b, row.end_b) for row in result.events]


def test_dna_that_is_in_no_segment_becomes_a_row():
    a = 2000, ("x", 0, 1000), ("y", 1000, 2000)
    assert events_of(a, (2199, ("x", 0, 1000), ("y", 1199, 2199))) == []
    assert events_of(a, (2200, ("x", 0, 1000), ("y", 1200, 2200))) == [("insertion", 1000, 1000, 1000, 1200)]
    assert events_of(a, (2300, ("x", 0, 1000), ("y", 1000, 2000))) == [("record_end", 2000, 2000, 2000, 2300)]


def test_partners_of_unlike_lengths_become_a_row():
    a = 2000, ("x", 0, 1000), ("y", 1000, 2000)
    assert events_of(a, (2299, ("x", 0, 1000), ("y", 1000, 2299))) == []
    assert events_of(a, (2300, ("x", 0, 1000), ("y", 1000, 2300))) == [("replacement", 1000, 2000, 1000, 2300)]


def test_dna_opposite_a_run_of_n_keeps_its_row_beside_an_indel():
    result = mcsp.solve(P + Q + R, P + S + "N" * 100 + R, unit="segments")
    assert sorted((row.kind, row.lengths) for row in result.events) == [
        ("gap", pytest.approx((3000, 3100), abs=9)),
        ("insertion", pytest.approx((0, 3100), abs=9)),
    ]
