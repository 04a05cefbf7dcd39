"""The rearrangements on each branch: a scenario between its two ends, placed in the reference."""

from collections.abc import Hashable, Iterator

import numpy as np

from mcsp.ancestry.ancestors import Ancestors
from mcsp.ancestry.axis import Axis
from mcsp.ancestry.blocks import Blocks
from mcsp.ancestry.changes import Cut, Row, on_branch
from mcsp.ancestry.clades import Clades
from mcsp.ancestry.indels import Characters
from mcsp.ancestry.orders import UNKNOWN, chromosomes, signed_ends
from mcsp.events.genes import GeneNames
from mcsp.events.graph import BreakpointGraph
from mcsp.events.kinds import FISSION, FUSION, INVERSION, MOVE
from mcsp.events.scenario import Step, find_scenario
from mcsp.problem.joints import Joint


def block_numbers(blocks: Blocks, axis: Axis) -> np.ndarray:
    """Per block, its number along the reference as that was given; negative if the axis runs the other way."""
    stretches = list(map(axis.stretch, blocks.lows.tolist(), blocks.highs.tolist()))
    ranks = np.argsort(sorted(range(len(stretches)), key=stretches.__getitem__))
    return np.asarray((ranks + 1) * [each.step for each in stretches])


class Rearrangements:
    def __init__(self, axis: Axis, blocks: Blocks, numbers: np.ndarray, clades: Clades, characters: Characters) -> None:
        self._axis, self._blocks, self._clades, self._characters = axis, blocks, clades, characters
        self._genes = GeneNames(axis.reference, axis.reference.has_genes)
        # Scenarios are found on the axis' numbers, which do not depend on how the reference was written.
        self._names = signed_ends(np.arange(1, len(blocks.lows) + 1))
        self._shown = dict(zip(self._names.tolist(), signed_ends(numbers).tolist(), strict=True))

    def rows(self, ancestors: Ancestors) -> Iterator[Row]:
        tree, orders = self._clades.tree, ancestors.orders
        doubts, extra_circles = ancestors.doubts(), ancestors.extra_circles()
        lengths, sites = (self._blocks.highs - self._blocks.lows).tolist(), dict[Hashable, str]()
        for node, parent in enumerate(tree.parents[1:], 1):
            if np.array_equal(orders[node], orders[parent]):
                continue
            before, after = (chromosomes(orders[each], self._names) for each in (parent, node))
            graph = BreakpointGraph(before, after, self._names[1::2].tolist())
            graph.open_ends = set()
            for step in find_scenario(graph, lengths):
                named = sorted({end for operation in step.operations for end in operation if end})
                ends = [2 * abs(end) - 2 + (end > 0) for end in named]
                is_doubtful = (
                    (parent == 0 and len(tree.children[0]) == 2)
                    or doubts[[parent, node]][:, ends].any()
                    or self._may_lie_lower(node, ends)
                    or (step.kind in (FISSION, FUSION, MOVE) and extra_circles[[parent, node]].any())
                    or (step.kind is FISSION and self._is_only_inferred(node, ends))
                )
                site = sites.setdefault(tuple(named), f"R{len(sites) + 1}")
                yield self._row(step, node, site, bool(is_doubtful), named)

    def _may_lie_lower(self, node: int, ends: list[int]) -> bool:
        """Whether all that is known of these ends comes from one child, as when the others are drafts."""
        below = self._clades.known[np.ix_(self._clades.tree.children[node], ends)]
        return bool((below != UNKNOWN).any(axis=1).sum() == 1)

    def _is_only_inferred(self, node: int, ends: list[int]) -> bool:
        """Whether a draft leaves some of these ends open, where another rearrangement may hide."""
        return bool((self._clades.known[node, ends] == UNKNOWN).any())

    def _row(self, step: Step, node: int, site: str, is_doubtful: bool, ends: list[int]) -> Row:
        tree, cuts = self._clades.tree, sorted(set(map(self._cut, ends)))
        stretches = sorted((self._axis.stretch(*cut), Cut(*self._axis.shown(*cut, with_spacers=True))) for cut in cuts)
        near = (self._genes.beside(Joint(i, start - 1, end), cut[1:]) for (i, start, end, _), cut in stretches)
        stretch = self._stretch(step)
        return on_branch(
            tree,
            node,
            step.kind.name,
            site,
            Cut(*self._axis.shown(*stretch)) if stretch else stretches[0][1],
            ambiguous=is_doubtful,
            element=self._characters.element_at(cuts),
            genes=tuple(dict.fromkeys(name for names in near for name in names)),
            cuts=tuple(cut for _, cut in stretches),
            steps=tuple(tuple(self._shown.get(end, 0) for end in each) for each in step.operations),
        )

    def _cut(self, end: int) -> tuple[int, int]:
        """The stretch of the axis between a block's end and the next block, or else the end of its record."""
        lows, highs, block = self._blocks.lows, self._blocks.highs, abs(end) - 1
        first, last = self._axis.record_at(int(lows[block]))
        own = range(*np.searchsorted(lows, [first, last]))
        left, right = (block, block + 1) if end > 0 else (block - 1, block)
        if left in own and right in own:
            return int(highs[left]), int(lows[right])
        if not self._axis.is_circle(first):
            return (int(highs[block]), last) if end > 0 else (first, int(lows[block]))
        turn = (last - first) * int(highs[own[-1]] < last)  # The cut passes the origin, unless the last block does.
        return int(highs[own[-1]]) - (last - first) + turn, int(lows[own[0]]) + turn

    def _stretch(self, step: Step) -> tuple[int, int] | None:
        """The stretch of the axis between the two ends of what a step turns or moves, if one record has both."""
        if not step.bounds:
            return None
        edges = (((self._blocks.highs if end > 0 else self._blocks.lows)[abs(end) - 1], end) for end in step.bounds)
        (low, one), (high, other) = sorted((int(position), end) for position, end in edges)
        first, last = self._axis.record_at(low)
        if self._axis.record_at(high)[0] != first:
            return None
        is_circle = self._axis.is_circle(first)
        is_outside = other < 0 < one or (step.kind is INVERSION and one * other > 0 and 2 * (high - low) > last - first)
        low, high = (high, low + last - first) if is_circle and is_outside else (low, high)
        turn = (last - first) * (low >= last and is_circle)
        return low - turn, high - turn
