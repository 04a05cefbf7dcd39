"""Which genomes share a row of the figure, and the tree that joins the rows."""

import heapq
from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import count, pairwise

from mcsp.ancestry.tree import Tree

_FEW_GENOMES = 30  # So many get a row each.
_SCREEN = 36  # rows
_MOST_ROWS = 80  # With more, a screen is filled by closing clades that have rearrangements within them.


@dataclass(eq=False)
class Twig:
    """A drawn branch. It ends at a node of the history's tree, and may stand for several branches without a change."""

    node: int
    children: list["Twig"] = field(default_factory=list)
    genomes: Sequence[int] = ()  # at a tip, its leaves
    is_pool: bool = False  # a tip of genomes that have one structure and are no clade; its node is their ancestor


def walk(root: Twig, closed: Collection[Twig] = ()) -> Iterator[Twig]:
    """The twigs in preorder, down to those that are closed."""
    stack = [root]
    while stack:
        yield (twig := stack.pop())
        stack += [] if twig in closed else reversed(twig.children)


def outline(tree: Tree, changed: Collection[int]) -> Twig:
    """The tree with a tip for each genome; or else for each clade of one structure; or else for each pool.

    `changed` has the nodes whose branches have a rearrangement. A pool is all the genomes that no such branch parts.
    """
    if len(tree.leaves) <= _FEW_GENOMES:
        return joined(tree, [[leaf] for leaf in tree.leaves], changed)
    is_mixed, clade_of, pool_of = [False] * len(tree.parents), [0], [0]
    for node in range(len(is_mixed) - 1, 0, -1):
        is_mixed[tree.parents[node]] |= is_mixed[node] or node in changed
    for node, parent in enumerate(tree.parents[1:], 1):
        clade_of.append(node if is_mixed[parent] else clade_of[parent])
        pool_of.append(node if node in changed else pool_of[parent])
    tops = clade_of if len({clade_of[leaf] for leaf in tree.leaves}) <= _SCREEN else pool_of
    groups = defaultdict(list)
    for leaf in tree.leaves:
        groups[tops[leaf]].append(leaf)
    return joined(tree, list(groups.values()), changed)


def joined(tree: Tree, groups: Sequence[Sequence[int]], kept: Collection[int] = ()) -> Twig:
    """The least tree that has these groups of leaves, each in preorder, and the `kept` nodes above them."""

    def ancestor(one: int, later: int) -> int:
        while tree.last[one] < later:
            one = tree.parents[one]
        return one

    tips = {ancestor(group[0], group[-1]): group for group in groups}
    nodes = sorted({*tips, *kept})
    path: list[Twig] = []
    for node in sorted({*nodes, *(ancestor(*two) for two in pairwise(nodes))}):
        while path and tree.last[path[-1].node] < node:
            path.pop()
        twig = Twig(node)
        if (group := tips.get(node)) and len(group) == tree.sizes[node]:
            twig.genomes = group
        elif group:
            twig.children.append(Twig(node, genomes=group, is_pool=True))
        if path:
            path[-1].children.append(twig)
        path.append(twig)
    return path[0]


def closed_twigs(root: Twig) -> set[Twig]:
    """The clades to close, if the tips are too many. Those with most tips are opened first."""
    tips: dict[Twig, int] = {}
    for twig in reversed(list(walk(root))):
        tips[twig] = sum(tips[child] for child in twig.children) or 1
    if tips[root] <= _MOST_ROWS:
        return set()
    turns = count()
    rows = [(0, next(turns), root)]
    while len(rows) < _SCREEN:
        for child in heapq.heappop(rows)[2].children:
            heapq.heappush(rows, (-tips[child], next(turns), child))
    return {twig for *_, twig in rows if twig.children}
