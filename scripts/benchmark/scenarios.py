"""Events: the right answer on planted and real genomes, and the cost."""

import dataclasses
import itertools
import random
import statistics
import sys
import tempfile
import time
from collections import Counter
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

import mcsp
from histories import History, Plan, Site, as_draft, plant_history
from inputs import data
from planted import random_dna
from quality import Rows
from segments import seconds_to_run, write_fasta

_NEAR = 20  # bases
_DIVERGENCES = (0, 0.02, 0.05, 0.1)
_SEEDS = 5
_ANCESTORS = ("random", "B_quintana", "B_henselae")  # with no repeats, some, and large ones
_SEVERAL_RECORDS = 10  # The drafts and the yeasts have more, and are no circles.
_PAIRS = (
    ("ecoli_K12", "ecoli_O157"),
    ("ecoli_K12", "ecoli_DH1"),
    ("ecoli_K12", "shigella_flexneri"),
    ("aureus_COL", "aureus_USA300"),
    ("pertussis_F657", "pertussis_H762"),
    ("pylori_G27", "pylori_SJM180"),
    ("cholerae_N16961", "cholerae_O395"),
    ("klebsiella_1084", "klebsiella_NTUH"),
    ("ecoli_K12", "ecoli_K12_draft"),
    ("aureus_USA300", "aureus_USA300_draft"),
    ("yeast_S288C", "yeast_CBS432"),
    ("yeast_CBS432", "yeast_UFRJ50816"),
)
_PLANS = {
    "20 inversions": Plan(inversions=20),
    "20 inversions, 5 moves, 30 indels": Plan(inversions=20, moves=5, each_indel=10),
    "the same and 4 translocations, in 3 chromosomes": Plan(inversions=20, moves=5, translocations=4, each_indel=10),
    "8 inversions and 5 moves that overlap no other, 30 indels": Plan(inversions=8, moves=5, each_indel=10, apart=True),
    "20 inversions between copies of 1 kb, 30 indels": Plan(inversions=20, each_indel=10, element=1000),
}


class Score(NamedTuple):
    """A result against the history that was planted."""

    right_counts: bool  # rearrangements and indels
    cuts: int
    near_cuts: int
    events: int
    right_kinds: int  # the planted events that have a row of their kind with their cuts
    right_repeats: int  # of these, those whose repeat is the element, within a twentieth


def solve(*genomes: mcsp.Genome) -> mcsp.Result:
    return mcsp.solve(*genomes, unit="segments")


def score(result: mcsp.Result, history: History, plan: Plan) -> Score:
    """A cut is near if all of its interval is, or of the element's."""
    rows = [(event, [cut for cut in event.cuts if cut.genome != event.genome]) for event in result.events]
    near = right_kinds = right_repeats = 0
    for kind, sites in history.events:
        reach = _NEAR + plan.element // 2 * (kind == "inversion")
        near += sum(any(_lies_at(cut, site, reach) for _, cuts in rows for cut in cuts) for site in sites)
        for event, cuts in rows:
            if event.kind == kind and len(cuts) == len(sites) and all(map(_holds, cuts, sites)):
                right_kinds += 1
                right_repeats += abs((event.repeat or 0) - plan.element) <= plan.element / 20
    right_counts = (result.rearrangements, result.indels) == (plan.rearrangements, 3 * plan.each_indel)
    cuts_planted = sum(len(sites) for _, sites in history.events)
    return Score(right_counts, cuts_planted, near, len(history.events), right_kinds, right_repeats)


def _lies_at(cut: Sequence, site: Site, reach: int) -> bool:
    _, record, start, end = cut
    return bool(record == site[0] and site[1] - reach <= start and end <= site[1] + reach)


def _holds(cut: Sequence, site: Site, slack: int = 200) -> bool:
    _, record, start, end = cut
    return bool(record == site[0] and start - slack <= site[1] <= end + slack)


def _places(event: mcsp.Event, in_first: bool) -> list[tuple]:
    """Its cuts in one genome, or else its stretch there."""
    a, b = ("", event.record_a, event.start_a, event.end_a), ("", event.record_b, event.start_b, event.end_b)
    return [cut for cut in event.cuts if (cut.genome != event.genome) == in_first] or [a if in_first else b]


def _is_same(one: mcsp.Event, other: mcsp.Event) -> bool:
    places, others = _places(one, in_first=True), _places(other, in_first=True)
    return (one.kind, len(places)) == (other.kind, len(others)) and all(
        _holds(place, (record, start)) or _holds(place, (record, end)) or _holds(("", record, start, end), place[1:3])
        for place, (_, record, start, end) in zip(places, others, strict=True)
    )


def compare_draft(whole: mcsp.Result, draft: mcsp.Result, ends: Sequence[Site]) -> tuple[list, list, int]:
    """The draft's events that the whole lacks; those inside contigs that it misses; and how many are inside.

    A contig must go on for one least segment beyond a cut or an indel, or nothing could place that piece.
    """
    real, found = ([event for event in result.events if event.counts] for result in (whole, draft))
    margin = whole.options.min_segment
    inside = [
        event
        for event in real
        if not any(_holds(place, end, margin) for place in _places(event, in_first=False) for end in ends)
    ]
    invented = [event for event in found if not any(_is_same(event, each) for each in real)]
    return invented, [event for event in inside if not any(_is_same(event, each) for each in found)], len(inside)


def _histories(ancestor: str, plan: Plan) -> list[tuple[History, Plan, int]]:
    if ancestor == "random":
        genome = random_dna(1_800_000, 0)
    else:
        genome = str(mcsp.read(data() / "real" / "fasta" / f"{ancestor}.fna.gz")[0].records[0].symbols)
    third = len(genome) // 3
    chromosomes = [genome[:third], genome[third : 2 * third], genome[2 * third :]] if plan.translocations else [genome]
    plans = [plan._replace(divergence=divergence) for divergence in _DIVERGENCES for _ in range(_SEEDS)]
    return [(plant_history(chromosomes, each, seed), each, seed) for seed, each in enumerate(plans)]


def planted_histories() -> Rows:
    """Random DNA and two Bartonella against descendants at 0, 2, 5 and 10% divergence; five seeds each."""
    yield "ancestor", "planted", "both counts right", f"cuts within {_NEAR} bases", "the planted kind", "right repeat"
    for ancestor, (name, plan) in itertools.product(_ANCESTORS, _PLANS.items()):
        scores = [score(solve(*history[:2]), history, own) for history, own, _ in _histories(ancestor, plan)]
        right, cuts, near, events, kinds, repeats = map(sum, zip(*scores, strict=True))
        shares = f"{right} of {len(scores)}", f"{near} of {cuts}", f"{kinds} of {events}"
        yield ancestor, name, *shares, f"{repeats} of {kinds}" if plan.element else ""


def planted_drafts() -> Rows:
    """The same descendants in 100 shuffled contigs, against what the whole descendant gives."""
    yield (
        "ancestor",
        "planted",
        "events inside contigs",
        "missed",
        "new events",
        "of these two, ambiguous rearrangements",
    )
    for ancestor, (name, plan) in itertools.product(_ANCESTORS, _PLANS.items()):
        counts = Counter[str]()
        for (first, descendant, _), _, seed in _histories(ancestor, plan):
            draft, ends = as_draft(descendant, 100, seed)
            new, missed, inside = compare_draft(solve(first, descendant), solve(first, draft), ends)
            counts.update(inside=inside, missed=len(missed), new=len(new))
            counts.update(ambiguous=sum(bool(event.ambiguous) for event in new + missed))
        yield ancestor, name, counts["inside"], counts["missed"], counts["new"], counts["ambiguous"]


def real_events() -> Rows:
    """Real pairs, with no --topology and as circles; and the whole command with -o beside minimap2 -t1 -cx asm5."""
    yield "pair", "blocks", "DCJ-indel", "rearrangements", "as circles", "indels", "seconds", "minimap2 (s)", "ratio"
    for names in _PAIRS:
        genomes = mcsp.read(*(next((data() / "chromosomes").glob(f"{name}.*")) for name in names))
        result = solve(*genomes)
        are_circles = max(len(genome.records) for genome in genomes) < _SEVERAL_RECORDS
        as_circles = mcsp.solve(*genomes, unit="segments", topology="circular").rearrangements if are_circles else ""
        with tempfile.TemporaryDirectory() as folder:
            paths = [write_fasta(genome, Path(folder, f"{g}.fna")) for g, genome in enumerate(genomes)]
            command = sys.executable, "-m", "mcsp", "solve", *paths, "--unit", "segments", "-o", Path(folder, "out")
            turns = [
                (seconds_to_run(*command), seconds_to_run("minimap2", "-t1", "-cx", "asm5", *paths)) for _ in "123"
            ]
        ours, theirs = map(statistics.median, zip(*turns, strict=True))
        counts = result.size, result.dcj_indel, result.rearrangements, as_circles, result.indels
        yield " and ".join(names), *counts, f"{ours:.1f}", f"{theirs:.1f}", f"{theirs / ours:.1f}"


def event_costs() -> Rows:
    """CPU seconds to find and replay the events of gene orders, in which every tenth gene is replaced."""
    yield "genes", "made by", "breakpoints", "rearrangements", "indels", "seconds"
    for genes, inversions in ((100_000, 100), (500_000, 100), (100_000, 2500), (5500, None), (11_000, None)):
        chance, first = random.Random(0), list(range(1, genes + 1))
        second = [gene if gene % 10 else gene + genes for gene in first]
        for _ in range(inversions or 0):
            start, end = sorted(chance.sample(range(genes), 2))
            second[start:end] = [-gene for gene in reversed(second[start:end])]
        if inversions is None:
            chance.shuffle(second)
        solved = mcsp.solve(first, second, drop_private=True, method="greedy")
        result, started = dataclasses.replace(solved), time.process_time()
        result.add_events()
        seconds = time.process_time() - started
        made_by = f"{inversions} inversions" if inversions else "shuffling"
        yield genes, made_by, result.breakpoints, result.rearrangements, result.indels, f"{seconds:.1f}"


SUITES = (planted_histories, planted_drafts, real_events, event_costs)
