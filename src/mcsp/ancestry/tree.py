"""The tree of a history, and how the user's tree becomes it."""

import re
from collections import Counter
from collections.abc import Container, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import count

from mcsp.formats.trees import PlainTree

_SUPPORT = re.compile(r"[-+0-9.eE/%]*")
_ZERO = 1e-8  # Tree programs write their least length for a branch without any change.

Link = tuple[int, float | None]  # a node, and the length of the branch to it


@dataclass(frozen=True)
class Tree:
    """Nodes in preorder, each with a name of its own. The leaves are the genomes, and no node has only one child."""

    parents: list[int]
    names: list[str]
    lengths: list[float | None]

    @cached_property
    def node_of(self) -> dict[str, int]:
        return {name: node for node, name in enumerate(self.names)}

    @cached_property
    def children(self) -> list[list[int]]:
        return _children(self.parents)

    @cached_property
    def leaves(self) -> list[int]:
        return [node for node, own in enumerate(self.children) if not own]

    @cached_property
    def sizes(self) -> list[int]:
        """Per node, the number of genomes at or below it."""
        sizes = [int(not own) for own in self.children]
        for node in range(len(sizes) - 1, 0, -1):
            sizes[self.parents[node]] += sizes[node]
        return sizes

    @cached_property
    def last(self) -> list[int]:
        """Per node, the last one at or below it. A clade is the nodes from the one to the other."""
        last = list(range(len(self.parents)))
        for node in range(len(last) - 1, 0, -1):
            last[self.parents[node]] = max(last[self.parents[node]], last[node])
        return last

    @cached_property
    def forks(self) -> list[int]:
        """Per node, the highest one that only branches of length 0 part from it."""
        forks = list(range(len(self.parents)))
        for node, length in enumerate(self.lengths if any(self.lengths) else ()):
            if node and length is not None and length <= _ZERO:
                forks[node] = forks[self.parents[node]]
        return forks

    @cached_property
    def main_clade(self) -> int:
        """The larger child of a root that has two, and else the root. Nothing tells its state from the root's."""
        own = self.children[0]
        return max(own, key=self.sizes.__getitem__) if len(own) == 2 and self.sizes[0] > 2 else 0


def _children(parents: Sequence[int]) -> list[list[int]]:
    children: list[list[int]] = [[] for _ in parents]
    for node, parent in enumerate(parents[1:], 1):
        children[parent].append(node)
    return children


def rooted_at(tree: PlainTree, leaf: int) -> PlainTree:
    """The tree with a new root on the branch of this leaf."""
    links = [[(child, tree.lengths[child]) for child in own] for own in _children(tree.parents)]
    half = (length := tree.lengths[leaf]) and length / 2
    links.append([(leaf, half), (tree.parents[leaf], half)])
    labels, node = [*tree.labels, ""], leaf
    while node:
        parent = tree.parents[node]
        links[parent].remove((node, tree.lengths[node]))
        links[parent] += [(tree.parents[parent], tree.lengths[parent])] * bool(parent)
        labels[parent], node = "", parent  # Its label named another clade.
    return _walk(len(links) - 1, links, labels)


def pruned(tree: PlainTree, genomes: Mapping[int, str]) -> Tree:
    """The tree of these leaves, under their genomes' names. An inner node keeps a label that names it alone."""
    links: list[list[Link]] = [[] for _ in tree.parents]
    for node in range(len(links) - 1, 0, -1):
        if links[node] or node in genomes:
            links[tree.parents[node]].insert(0, (node, tree.lengths[node]))
    taken = Counter([*tree.labels, *genomes.values()])
    labels = [
        genomes.get(node) or label * (taken[label] == 1 and not _SUPPORT.fullmatch(label))
        for node, label in enumerate(tree.labels)
    ]
    parents, labels, lengths = _walk(0, links, labels)
    return Tree(parents, _named(labels, taken), lengths)


def _named(labels: list[str], taken: Container[str]) -> list[str]:
    free = (name for number in count(1) if (name := f"N{number}") not in taken)
    return [label or next(free) for label in labels]


def _walk(root: int, links: list[list[Link]], labels: list[str]) -> PlainTree:
    """The tree below a node, in preorder. A node with only one child is passed over."""
    tree = PlainTree([], [], [])
    stack: list[tuple[int, float | None, int]] = [(root, None, -1)]
    while stack:
        node, length, parent = stack.pop()
        while len(links[node]) == 1:
            ((node, further),) = links[node]
            length = None if length is None or further is None else length + further
        stack += [(*link, len(tree.parents)) for link in reversed(links[node])]
        tree.parents.append(parent)
        tree.labels.append(labels[node])
        tree.lengths.append(length)
    return tree
