"""All that is settled before any pair is compared: the genomes, the reference, and which leaf is which genome."""

from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from mcsp.ancestry.members import Member, members_of, usual_reference
from mcsp.ancestry.names import Names, nearest_to
from mcsp.ancestry.pairs import Pairs, keep_reference, kept_reference
from mcsp.ancestry.tree import rooted_at
from mcsp.formats.decoding import Source
from mcsp.formats.trees import PlainTree, read_trees
from mcsp.notes import Note, counted, some_of
from mcsp.options import Options
from mcsp.problem.genome import Genome

_MOST_NAMED = 5


class Choices(NamedTuple):
    """What the user says besides the options."""

    tree: Source | None = None
    reference: str | None = None
    outgroup: str | None = None
    format: str | None = None


class Setting:
    """Raises InputError if the genomes, the tree and the names do not fit together. Pairs are kept in `outdir`."""

    def __init__(self, genomes: Sequence[Genome], options: Options, choices: Choices, outdir: Path) -> None:
        self.members, self.options = members_of(genomes, options)
        self.notes: list[Note] = []
        self.is_rooted = choices.outgroup is not None
        self._names = Names(self.members)
        self.tree: PlainTree | None = None
        self.leaves: dict[int, Member] = {}
        self.outgroup: Member | None = None
        if choices.tree:
            self._take_tree(choices.tree, choices.outgroup)
        elif choices.outgroup is not None:
            self.outgroup = self._names.require(choices.outgroup, "outgroup")
        if choices.reference is not None:
            reference = self._names.require(choices.reference, "reference")
        else:
            ingroup = [member for member in self.members if member is not self.outgroup]
            reference = kept_reference(outdir, self.members) or usual_reference(ingroup, self.options, choices.format)
        keep_reference(outdir, reference)
        self.pairs = Pairs(outdir, reference, self.options, choices.format)

    def _take_tree(self, source: Source, outgroup: str | None) -> None:
        tree, count = read_trees(source)
        if count > 1:
            remark = f"The tree's file has {count:,} trees, and the first was used. To use another, give it alone."
            self.notes.append(Note("several_trees", remark))
        self.leaves = self._match(tree, source)
        if outgroup is not None:
            leaf = next((node for node, label in _leaves(tree).items() if label == outgroup), None)
            if leaf is None:  # A leaf without a genome can root the tree too.
                member = self._names.require(outgroup, "outgroup")
                leaf = next(node for node, each in self.leaves.items() if each is member)
            self.outgroup, tree = self.leaves.get(leaf), rooted_at(tree, leaf)
            self.leaves = self._match(tree, source)
        if spare := [label for node, label in _leaves(tree).items() if node not in self.leaves]:
            remark = f"The tree has {counted(len(spare), 'leaf', 'leaves')} without a genome"
            remedy = "Such leaves were pruned. Check that no genome is missing from the input."
            self.notes.append(Note("pruned_leaves", f"{remark}: {some_of(sorted(spare), _MOST_NAMED)}. {remedy}"))
        self.tree = tree

    def _match(self, tree: PlainTree, source: Source) -> dict[int, Member]:
        """The genome of each leaf that has one. Of several leaves, a genome takes that which spells its name best."""
        labels, best = _leaves(tree), dict[Member, tuple[int, int]]()
        for rank, node, member in sorted(
            (found[0], node, found[1]) for node, label in labels.items() if (found := self._names.find(label))
        ):
            if best.setdefault(member, (rank, node))[0] == rank and best[member][1] != node:
                raise source.error(f"the genome '{member.name}' has two leaves. Remove one, or rename it.")
        leaves = {node: member for member, (_, node) in best.items()}
        if strays := [member for member in self.members if member not in best]:
            spare = [label for node, label in labels.items() if node not in leaves]
            others = f" These have none either: {some_of([each.name for each in strays[1:]], _MOST_NAMED)}." * (
                len(strays) > 1
            )
            raise source.error(
                f"the genome '{strays[0].name}' has no leaf.{nearest_to(strays[0], spare or labels.values())}{others} "
                "Give each leaf the name of its genome or its file, or leave the genome out."
            )
        return leaves


def _leaves(tree: PlainTree) -> dict[int, str]:
    inner = set(tree.parents)
    return {node: label for node, label in enumerate(tree.labels) if node not in inner}
