"""A history in a few plain lines."""

from collections import Counter, defaultdict
from collections.abc import Iterator

from mcsp.ancestry.changes import Change
from mcsp.ancestry.result import History
from mcsp.events.kinds import GAIN, LOSS, MOVE, REARRANGEMENTS
from mcsp.notes import counted, in_words, some_of
from mcsp.report.sentences import percent

UNCERTAIN = "uncertain in branch, direction or order"
_MOST_STRUCTURES, _MOST_GENOMES, _MOST_SITES, _MOST_NAMED = 5, 3, 3, 3


def summarise_history(history: History) -> str:
    return "\n".join([*_on_structures(history), *_on_rearrangements(history), *_on_recurrence(history)])


def genomes_by_structure(history: History) -> dict[str | None, list[str]]:
    """From the largest structure down. Under None are the genomes that fit several."""
    groups = defaultdict(list)
    for member in history.members:
        groups[member.structure].append(member.genome)
    return dict(sorted(groups.items(), key=lambda each: -len(each[1])))


def describe_structures(history: History) -> str:
    """One sentence on who has which structure."""
    groups = genomes_by_structure(history)
    unsettled = groups.pop(None, [])
    if len(groups) == 1:
        return f"All {len(history.members):,} genomes have the same structure."
    if len(groups) == len(history.members):
        return f"Each of the {len(groups):,} genomes has a different structure."
    shared = [(name, own) for name, own in groups.items() if len(own) > 1][:_MOST_NAMED]
    rest = list(groups.values())[len(shared) :]
    parts = [
        f"{in_words(own)} share one" if len(own) <= _MOST_GENOMES else f"{len(own):,} are like {name}"
        for name, own in shared
    ]
    if len(rest) > _MOST_GENOMES + 1 or any(own[1:] for own in rest):
        parts.append(f"the other {len(rest):,} structures belong to {sum(map(len, rest)):,} genomes" * bool(shared))
    elif rest:
        names = [own[0] for own in rest]
        parts.append(f"{in_words(names)} {'each have their' if rest[1:] else 'has its'} own")
    parts += [f"{len(unsettled):,} could have any of several"] * bool(unsettled)
    who = "; ".join(filter(None, parts))
    start = f"{len(history.members):,} genomes have {history.structures:,} structures"
    return f"{start}: {who}." if who else f"{start}."


def describe_rearrangements(history: History) -> list[str]:
    """A paragraph on the rearrangements, and one on the gains and losses if there are any."""
    return "\n".join(_on_rearrangements(history)).replace("\n  ", " By kind: ").split("\n")


def describe_element(change: Change) -> str:
    return f"{'between copies' if change.steps else 'a copy'} of repeat element {change.element}"


def describe_coverage(history: History) -> str:
    blocks = counted(history.blocks, "common block")
    return f"The genomes have {blocks}, with {percent(history.coverage)} of the reference genome, {history.reference}."


def repeated_sites(history: History) -> list[tuple[Change, int]]:
    """The first row of each site that changed more than once, and how often. Repeats at one fork count once."""
    rows = [each for each in history.changes if each.is_evidence and each.times]
    counts, firsts = Counter(each.site for each in rows), {each.site: each for each in reversed(rows)}
    return [(firsts[site], count) for site, count in counts.most_common() if count > 1]


def _on_structures(history: History) -> Iterator[str]:
    groups = genomes_by_structure(history)
    unsettled, largest = groups.pop(None, []), list(groups.values())
    structures = counted(history.structures, "structure")
    yield f"{len(history.members):,} genomes have {structures} (orders of their common blocks):"
    shared = [names for names in largest[:_MOST_STRUCTURES] if len(names) > 1]
    for names in shared:
        yield f"  {len(names):,} genomes share a structure: {some_of(names, _MOST_GENOMES)}"
    if rest := [names for names in largest[len(shared) :] if len(names) > 1]:
        yield f"  {sum(map(len, rest)):,} genomes share {counted(len(rest), 'other structure')}"
    if alone := [names[0] for names in largest if len(names) == 1]:
        has = "each have a structure of their own" if alone[1:] else "has a structure of its own"
        yield f"  {counted(len(alone), 'genome')} {has}: {some_of(alone, _MOST_GENOMES)}"
    if unsettled:
        yield f"  {counted(len(unsettled), 'draft')} could have any of several: {some_of(unsettled, _MOST_GENOMES)}"
    yield describe_coverage(history)


def _on_rearrangements(history: History) -> Iterator[str]:
    tree = "The tree" if history.workings.setting.tree else "A tree built from these structures"
    total, rows = counted(history.rearrangements, "rearrangement"), [each for each in history.changes if each.steps]
    circles = f", with {counted(history.extra_circles, 'extra circle')} in its ancestors" * bool(history.extra_circles)
    if not history.rearrangements:
        yield f"{tree} needs no rearrangement."
    elif history.status == "optimal":
        yield f"{tree} needs {total}{circles}. That is proven to be the fewest."
    else:
        yield f"{tree} needs {total}{circles}. Fewer may do, but at least {history.lower_bound:,} are needed."
    kinds = Counter(each.kind for each in history.changes)
    if rows:
        counts = ", ".join(counted(kinds[kind], kind) for kind in REARRANGEMENTS if kinds[kind])
        twice = " (a move counts twice)" * bool(kinds[MOVE.name])
        yield f"  {counts}{twice}.{_on_doubts(rows) if history.workings.setting.tree else ''}"
    if indels := [each for each in history.changes if not each.steps]:
        counts = f"{counted(kinds[GAIN], GAIN)} and {counted(kinds[LOSS], LOSS, 'losses')}"
        yield f"The tree also has {counts} of {history.workings.setting.pairs.unit.content}.{_on_doubts(indels)}"


def _on_doubts(rows: list[Change]) -> str:
    count = sum(each.ambiguous for each in rows)
    return f" {count:,} of these {'is' if count == 1 else 'are'} {UNCERTAIN}." * bool(count)


def _on_recurrence(history: History) -> Iterator[str]:
    """The rearrangements that happened most often, and the one indel."""
    repeated = repeated_sites(history)
    shown = [each for each in repeated if each[0].steps][:_MOST_SITES] + [e for e in repeated if not e[0].steps][:1]
    if any(each.times for each in history.changes):
        yield "The changes that happened most often:" if shown else "No change is known to have happened twice."
    for row, count in shown:
        what = row.kind if row.steps else "gain or loss"
        element = f", {describe_element(row)}" if row.element else ""
        yield f"  {count:,} times: the {what} at {row.record}:{row.start:,}-{row.end:,}{element} (site {row.site})"
