"""From the pairs with the reference to a verified history."""

import statistics
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from mcsp.ancestry.ancestors import Ancestors
from mcsp.ancestry.blocks import find_blocks
from mcsp.ancestry.bound import find_bound
from mcsp.ancestry.changes import gains_and_losses, numbered
from mcsp.ancestry.clades import Clades
from mcsp.ancestry.comparison import HIGH, LOW, SINGLE
from mcsp.ancestry.indels import Characters
from mcsp.ancestry.members import Member
from mcsp.ancestry.pieces import Layout, as_rows
from mcsp.ancestry.rearrangements import Rearrangements, block_numbers
from mcsp.ancestry.remarks import on_genomes, on_left_out, remarks_on
from mcsp.ancestry.result import History, Workings, describe_history
from mcsp.ancestry.setting import Setting
from mcsp.ancestry.structures import Membership, find_structures, tree_of_structures
from mcsp.ancestry.tree import Tree, pruned, rooted_at
from mcsp.errors import InputError
from mcsp.notes import Note, first_few
from mcsp.runtime.clock import stage
from mcsp.verify.history import verify_history

_NOTHING_COMMON = (
    "No stretch of the reference '{}' occurs exactly once in every genome. If some genomes are of another species, "
    "leave them out; if the reference is, name another with --reference. DNA needs about 80% identity: for more "
    "distant genomes, annotate them and use --unit proteins."
)


class _Compared(NamedTuple):
    member: Member
    layout: Layout
    pieces: np.ndarray  # those that are single-copy
    notes: Sequence[Note]


def infer_history(setting: Setting) -> History:
    """All pairs must be solved. Raises InputError if the genomes have nothing in common."""
    pairs, axis = setting.pairs, setting.pairs.axis
    min_segment = setting.options.min_segment if pairs.unit.in_bases else None
    with stage("finding the common blocks", 1.0):
        compared, left_out = _take_pairs(setting)
        members, layouts, pieces, _ = zip(*compared, strict=True)
        if len(members) < 2 or not (blocks := find_blocks(axis, layouts, pieces, min_segment or 1)):
            raise InputError(_NOTHING_COMMON.format(pairs.reference.name), *left_out)
        memberships = find_structures([member.name for member in members], blocks.orders)
        comparisons = zip(layouts, map(pairs.comparison, members), strict=True)
        characters = Characters(axis, blocks.core, comparisons, min_segment)
    with stage("finding the ancestors and their bound", 1.0):
        tree = _tree(setting, members, memberships, blocks.orders)
        place_of = {member.name: place for place, member in enumerate(members)}
        at_leaves = [place_of[tree.names[leaf]] for leaf in tree.leaves]
        clades = Clades(tree, blocks.orders[at_leaves])
        ancestors = Ancestors(clades)
        bound = find_bound(clades, ancestors.operations())
        ancestors.polish(bound.value)
    with stage("listing and checking the changes", 1.0):
        numbers = block_numbers(blocks, axis)
        rows = list(Rearrangements(axis, blocks, numbers, clades, characters).rows(ancestors))
        indels = gains_and_losses(characters, at_leaves, tree, axis) if setting.tree else ()
        rows += sorted(indels, key=lambda row: row[1].cuts)
        history = History(
            rearrangements=ancestors.operations(),
            lower_bound=bound.value,
            structures=len({each.structure for each in memberships} - {None}),
            blocks=len(blocks.lows),
            reference=pairs.reference.name,
            coverage=blocks.core.size / len(axis.reference),
            extra_circles=int(ancestors.extra_circles().sum()),
            notes=(),
            changes=numbered(rows, tree, is_phylogeny=bool(setting.tree)),
            members=tuple(memberships),
            workings=Workings(setting, members, blocks, numbers, characters, tree, ancestors.orders, bound.paths),
        )
        verify_history(describe_history(history), {member.name: member.records for member in members})
    of_pairs = on_genomes(setting, [(each.member, each.notes) for each in compared])
    return replace(history, notes=first_few([*left_out, *setting.notes, *remarks_on(history), *of_pairs]))


def _take_pairs(setting: Setting) -> tuple[list[_Compared], list[Note]]:
    """The genomes that share enough with the reference, and notes on the others. One stranger would leave no block."""
    compared, shares, refusals = [], {}, {}
    for member in setting.members:
        comparison = setting.pairs.comparison(member)
        pieces = (rows := as_rows(comparison.pieces))[rows[:, SINGLE] > 0]
        shares[member], refusals[member] = int((pieces[:, HIGH] - pieces[:, LOW]).sum()), comparison.refusal
        if len(pieces):
            layout = Layout(member, comparison.lengths, setting.options.whole_chromosomes)
            compared.append(_Compared(member, layout, pieces, list(map(Note._make, comparison.notes))))
    usual = statistics.median(share for member, share in shares.items() if member is not setting.pairs.reference)
    strangers = {member: refusals[member] for member, share in shares.items() if 2 * share < usual or not share}
    return [each for each in compared if each.member not in strangers], list(on_left_out(setting, strangers))


def _tree(setting: Setting, members: Sequence[Member], memberships: Sequence[Membership], orders: np.ndarray) -> Tree:
    """The user's tree of these members, or else that of their structures."""
    if setting.tree:
        kept = set(members)
        return pruned(setting.tree, {node: each.name for node, each in setting.leaves.items() if each in kept})
    tree = tree_of_structures(memberships, orders)
    if setting.outgroup in members:
        tree = rooted_at(tree, tree.labels.index(str(members.index(setting.outgroup))))
    return pruned(tree, {node: members[int(label)].name for node, label in enumerate(tree.labels) if label})
