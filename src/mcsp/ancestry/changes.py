"""The rows of changes.tsv, and those of them that parsimony gives: the gains and losses."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, fields, replace
from typing import Any, NamedTuple

import numpy as np

from mcsp.ancestry.axis import Axis
from mcsp.ancestry.comparison import Indel
from mcsp.ancestry.indels import Characters
from mcsp.ancestry.parsimony import margins
from mcsp.ancestry.tree import Tree
from mcsp.events.kinds import GAIN, LOSS
from mcsp.events.scenario import Operation

_AT_ONCE = 4096  # characters, so that their table over the nodes stays small


class Cut(NamedTuple):
    record: str
    start: int
    end: int


@dataclass(frozen=True)
class Change:
    """A row of changes.tsv. docs/history.md describes the attributes."""

    change: int
    node: str
    genomes: int
    kind: str
    operations: int
    site: str
    times: int | None
    ambiguous: bool
    record: str
    start: int
    end: int
    subtype: str | None = None
    element: str | None = None
    genes: tuple[str, ...] = ()
    cuts: tuple[Cut, ...] = ()
    length: int | None = field(default=None, repr=False)  # of what was gained or lost
    steps: tuple[Operation, ...] = field(default=(), repr=False)
    is_evidence: bool = field(default=True, repr=False)  # False if a row of its site at the same fork may be the same


COLUMNS = [each.name for each in fields(Change) if each.repr]
Row = tuple[int, Change]  # with its node


def on_branch(tree: Tree, node: int, kind: str, site: str, place: Cut, **more: Any) -> Row:
    """A row that `numbered` has yet to number and count."""
    operations = len(more.get("steps", ()))
    return node, Change(0, tree.names[node], tree.sizes[node], kind, operations, site, None, **place._asdict(), **more)


def gains_and_losses(characters: Characters, at_leaves: list[int], tree: Tree, axis: Axis) -> Iterator[Row]:
    """Of equally short histories, this takes the one whose changes are latest. `at_leaves` has each leaf's genome."""
    for first in range(0, len(characters.all), _AT_ONCE):
        own = characters.states[at_leaves, first : first + _AT_ONCE]
        states = np.zeros((len(tree.parents), own.shape[1]), np.int8)
        states[tree.leaves] = own
        favour = np.sign(margins(tree.parents, states))
        chosen = favour.copy()
        # Where the root is open, it follows its larger clade, or else the reference.
        is_own = np.array([each.indel.is_own for each in characters.all[first : first + _AT_ONCE]])
        for tie_break in (favour[tree.main_clade], np.where(is_own, -1, 1)):
            chosen[0] = np.where(chosen[0], chosen[0], tie_break)
        for node, parent in enumerate(tree.parents[1:], 1):
            chosen[node] = np.where(favour[node], favour[node], chosen[parent])
            for column in np.flatnonzero(chosen[node] != chosen[parent]).tolist():
                character, kind = characters.all[first + column], GAIN if chosen[node, column] > 0 else LOSS
                indel, places = character.indel, places_of(character.indel, axis)
                yield on_branch(
                    tree,
                    node,
                    kind,
                    f"I{first + column + 1}",
                    places[0],
                    ambiguous=not favour[parent, column],
                    subtype=indel.subtype,
                    element=character.element,
                    genes=tuple(indel.genes),
                    cuts=places,
                    length=indel.length,
                )


def places_of(indel: Indel, axis: Axis) -> tuple[Cut, ...]:
    """The reference's stretch; or else the site of a genome's own, which at a breakpoint has two flanks."""
    if not indel.is_own or (indel.high - indel.low <= indel.length and axis.record_at(indel.low)[1] >= indel.high):
        return (Cut(*axis.shown(indel.low, indel.high, with_spacers=indel.is_own)),)
    return tuple(sorted(Cut(*axis.shown(side, side)) for side in (indel.low, indel.high)))


def numbered(rows: Sequence[Row], tree: Tree, is_phylogeny: bool) -> tuple[Change, ...]:
    """The rows from the root down, with how often each site changed."""
    times = Counter(row.site for _, row in rows)
    at_forks = defaultdict(list)
    for number, (node, row) in enumerate(rows):
        at_forks[row.site, tree.forks[tree.parents[node]]].append(number)
    changes: list[Change] = []
    for number, (node, row) in sorted(enumerate(rows), key=lambda each: each[1][0]):
        same = at_forks[row.site, tree.forks[tree.parents[node]]]
        is_doubtful = row.ambiguous or len(same) > 1 or not is_phylogeny
        count = times[row.site] if is_phylogeny else None
        changes.append(
            replace(row, change=len(changes) + 1, times=count, ambiguous=is_doubtful, is_evidence=number == same[0])
        )
    return tuple(changes)
