"""Every order of blocks in a history, as a strip.

A block has its length in the reference, and each order is lined up with the one that it came from or led to. So a
rearrangement moves only what it changed. Each record of the reference has a *slot*, as wide as any order needs it.
"""

from bisect import bisect
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from itertools import accumulate, product
from typing import NamedTuple

import numpy as np

from mcsp.ancestry.changes import Change
from mcsp.ancestry.comparison import FIRST, LAST, RECORD
from mcsp.ancestry.orders import chromosomes, signed_ends
from mcsp.ancestry.result import History, signed_blocks
from mcsp.problem.adjacencies import Chromosomes
from mcsp.report.picture import svg

SPAN, HEIGHT = 10_000, 14  # of a strip, in its own units
_BAR, _BORDER = 9, 12  # the height of a block, and the gap between two
_MOST_WITH_BORDERS = 120  # With more blocks, those that follow each other as in the reference are drawn as one.
_RAINBOW = ("#5e4fa2", "#3288bd", "#4fb8a5", "#9ccf6a", "#f2d04b", "#f58f45", "#d53e4f")


class _Chromosome(NamedTuple):
    slot: int
    left: float
    length: int
    turn: int  # On a circle, how far from the left its first block starts.
    blocks: Sequence[int]
    is_circle: bool


Spots = dict[int, tuple[_Chromosome, int]]  # per signed block: its chromosome, and where on that it starts


class Strips:
    """Orders have numbers. `of_node` has that of each node, and `of_change` those before and after a rearrangement."""

    def __init__(self, history: History) -> None:
        work = history.workings
        own = [genome.name for genome in work.genomes].index(history.reference)
        places, self.records = work.blocks.places[own], [record.name for record in work.genomes[own].records]
        blocks = np.abs(signed_blocks(places, work.numbers)).tolist()
        # A row for each part of a block: its record, start and end in the reference, and its number.
        self._parts = sorted(zip(*places[:, [RECORD, FIRST, LAST]].T.tolist(), blocks, strict=True))
        self._lengths, self._homes = [0] * (history.blocks + 1), [0] * (history.blocks + 1)
        for record, start, end, block in self._parts:
            self._lengths[block], self._homes[block] = self._lengths[block] + max(end - start, 1), record
        self._starts = list(accumulate(self._lengths, initial=0))  # per block, along the whole reference
        self.slots = sorted(set(self._homes[1:]))
        self._gap = self._starts[-1] * min(0.01, 0.1 / len(self.slots))
        self._names = signed_ends(work.numbers)
        self._number_orders(history)
        self.reference = self.of_node[work.tree.node_of[history.reference]]
        self._line_up_all(history.changes)

    def _number_orders(self, history: History) -> None:
        """Replay each branch, so that the orders between its rearrangements get numbers too."""
        work, numbers = history.workings, dict[bytes, int]()
        ends = {name: end for end, name in enumerate(self._names.tolist())}
        self.of_node = [numbers.setdefault(order.tobytes(), len(numbers)) for order in work.orders]
        self.of_change: dict[int, tuple[int, int]] = {}
        replayed: dict[str, np.ndarray] = {}
        for change in (each for each in history.changes if each.steps):
            parent = work.tree.parents[work.tree.node_of[change.node]]
            order = replayed.setdefault(change.node, work.orders[parent].copy())
            before = numbers[order.tobytes()]
            for x, p, y, q in change.steps:
                for one, other in ((x, y), (y, x), (p, q), (q, p)):
                    if one:
                        order[ends[one]] = ends[other or one]
            self.of_change[change.change] = before, numbers.setdefault(order.tobytes(), len(numbers))
        self._orders = [np.frombuffer(order, work.orders.dtype) for order in numbers]

    def _line_up_all(self, changes: Sequence[Change]) -> None:
        """Go outward from the reference, one rearrangement at a time. Then set the slots side by side."""
        neighbours, as_given = defaultdict(list), defaultdict(list)
        for change in (each for each in changes if each.steps):
            (before, after), inside = self.of_change[change.change], self._inside(change)
            neighbours[before].append((after, inside))
            neighbours[after].append((before, inside))
        for block, home in enumerate(self._homes[1:], 1):
            as_given[home].append(block)
        records = [_Chromosome(slot, 0, self._length(own), 0, own, False) for slot, own in as_given.items()]
        self._lined_up: dict[int, list[_Chromosome]] = {}
        waiting = [(self.reference, set[int](), records)]
        for number, inside, guide in waiting:
            if number not in self._lined_up:
                own = self._line_up(chromosomes(self._orders[number], self._names), self._spots(guide), inside)
                self._lined_up[number] = own
                waiting += [(*other, own) for other in neighbours[number]]
        in_slot: dict[int, list[float]] = defaultdict(list)
        for each in (each for own in self._lined_up.values() for each in own):
            in_slot[each.slot] += [each.left, each.left + each.length]
        self._offsets, reached = {}, 0.0
        for slot in sorted(in_slot):
            self._offsets[slot] = reached - min(in_slot[slot])
            reached = self._offsets[slot] + max(in_slot[slot]) + self._gap
        self.scale = SPAN / (reached - self._gap)

    def _inside(self, change: Change) -> set[int]:
        """The blocks within a change's stretch of the reference."""
        record = self.records.index(change.record)
        first, stop = (bisect(self._parts, (record, end)) for end in (change.start, change.end))
        return {block for *_, block in self._parts[first:stop]}

    def _length(self, blocks: Sequence[int]) -> int:
        return sum(self._lengths[abs(block)] for block in blocks)

    def _along(self, blocks: Sequence[int], start: int = 0) -> Iterator[tuple[int, int]]:
        return zip(blocks, accumulate((self._lengths[abs(block)] for block in blocks), initial=start), strict=False)

    def _spots(self, order: Sequence[_Chromosome]) -> Spots:
        return {block: (each, at % each.length) for each in order for block, at in self._along(each.blocks, each.turn)}

    def _choices(
        self, blocks: Sequence[int], is_circle: bool, guide: Spots, inside: set[int]
    ) -> Iterator[tuple[int, _Chromosome]]:
        """Each way to turn and shift a chromosome, with the length that then lies where the guide has it."""
        length, votes = self._length(blocks), Counter[tuple[int, int, int]]()
        readings = list(blocks), [-block for block in reversed(blocks)]
        for way, reading in enumerate(readings):
            for block, at in (each for each in self._along(reading) if each[0] in guide):
                there, start = guide[block]
                shift = (start - at) % length if is_circle else round(there.left + start - at)
                # An end of a line that is not `inside` the change holds it, or a long inversion would turn it round.
                is_end = not is_circle and block in (reading[0], reading[-1]) and abs(block) not in inside
                votes[there.slot, way, shift] += self._lengths[abs(block)] + is_end * length
        for (slot, way, shift), weight in votes.items():
            left, turn = (0, shift) if is_circle else (shift, 0)
            yield weight, _Chromosome(slot, left, length, turn, readings[way], is_circle)

    def _line_up(self, order: Chromosomes, guide: Spots, inside: set[int]) -> list[_Chromosome]:
        """Place each chromosome as well as can be. It shares a slot only if it has nothing of a free one."""
        choices = [(i, *choice) for i, each in enumerate(order) for choice in self._choices(*each, guide, inside)]
        choices.sort(key=lambda choice: -choice[1])
        chosen: dict[int, _Chromosome] = {}
        taken: set[int] = set()
        for may_share, (i, _, each) in product((False, True), choices):
            if i not in chosen and (may_share or each.slot not in taken):
                chosen[i] = each
                taken.add(each.slot)
        placed = sorted(chosen.values(), key=lambda each: (each.slot, each.left, -each.length))
        for i in range(1, len(placed)):
            before, each = placed[i - 1 : i + 1]
            if before.slot == each.slot:
                placed[i] = each._replace(left=max(each.left, before.left + before.length + self._gap))
        return placed

    def _x(self, chromosome: _Chromosome, at: float) -> float:
        return round(self.scale * (self._offsets[chromosome.slot] + chromosome.left + at), 1)

    def _runs(self, blocks: Sequence[int], cuts: Sequence[int] = ()) -> list[list[int]]:
        """The blocks in runs that follow each other as in the reference, and have none of these ends between them."""
        runs: list[list[int]] = []
        for block in blocks:
            goes_on = runs and runs[-1][-1] + 1 == block and self._homes[abs(block)] == self._homes[abs(block - 1)]
            if goes_on and -block not in cuts:
                runs[-1].append(block)
            else:
                runs.append([block])
        return runs

    @property
    def has_chromosomes(self) -> bool:
        return svg.has_chromosomes([high - low for low, high in self._slot_spans()])

    def _slot_spans(self) -> list[tuple[int, int]]:
        firsts = [self._starts[self._homes.index(slot, 1)] for slot in self.slots]
        return list(zip(firsts, [*firsts[1:], self._starts[-1]], strict=True))

    def draw_colours(self) -> str:
        """The gradient along the reference. A block is drawn at its place in that, and then moved."""
        total, stops = self._starts[-1], [(i / (len(_RAINBOW) - 1), colour) for i, colour in enumerate(_RAINBOW)]
        if self.has_chromosomes:
            spans = enumerate(self._slot_spans())
            stops = [
                (span[end] / total, svg.chromosome_colour(i, bool(end)).fill) for i, span in spans for end in (0, 1)
            ]
        inner = "".join(f'<stop offset="{offset:.5f}" stop-color="{colour}"/>' for offset, colour in stops)
        place = f'gradientUnits="userSpaceOnUse" x1="0" x2="{self.scale * total:.1f}"'
        return f'<linearGradient id="colours" {place}>{inner}</linearGradient>'

    def draw(self, number: int) -> str:
        """An order, as the SVG group `order-NUMBER`. A block lies lower if it is inverted against the reference."""
        boxes, has_borders = [], len(self._lengths) <= _MOST_WITH_BORDERS
        for each in self._lined_up[number]:
            at = each.turn
            for run in [[block] for block in each.blocks] if has_borders else self._runs(each.blocks):
                length, way, at = self._length(run), 1 if run[0] > 0 else -1, at % each.length
                source = self._starts[run[0]] if way > 0 else self._starts[1 - run[0]]
                first = min(length, each.length - at)  # The rest passes a circle's origin.
                for start, done, size in [(at, 0, first), *[(0, first, length - first)] * (first < length)]:
                    width, begin = self.scale * size, self.scale * (source + way * done)
                    drawn = max(width - _BORDER, 0.7 * width) if has_borders else width
                    moved = f"{way} 0 0 1 {self._x(each, start) - way * begin:.1f} {(HEIGHT - _BAR) * (way < 0)}"
                    shape = f'x="{begin - drawn * (way < 0):.1f}" width="{drawn:.1f}" height="{_BAR}"'
                    boxes.append(f'<rect {shape} transform="matrix({moved})"/>')
                at += length
        return f'<g id="order-{number}" fill="url(#colours)">{"".join(boxes)}</g>'

    @property
    def count(self) -> int:
        return len(self._orders)

    def extent(self, slot: int) -> tuple[float, float] | None:
        """Where the reference's strip has what lies in a slot."""
        own = [each for each in self._lined_up[self.reference] if each.slot == slot]
        return (self._x(own[0], 0), self._x(own[-1], own[-1].length)) if own else None

    def locate(self, number: int, places: Sequence[tuple[str, int]]) -> list[float]:
        """Where an order has these records and positions of the reference; or the end of a block beside them."""
        spots, found = self._spots(self._lined_up[number]) if places else {}, []
        for name, position in places:
            record = self.records.index(name)
            i = bisect(self._parts, (record, position + 1))
            for _, start, end, block in [each for each in self._parts[max(i - 1, 0) : i + 1] if each[0] == record][:1]:
                share = min(max((position - start) / max(end - start, 1), 0), 1)
                found.append(self._within(spots, block, share))
        return found

    def _within(self, spots: Spots, block: int, share: float) -> float:
        each, at = spots.get(block) or spots[-block]
        at += round(self._lengths[block] * (share if block in spots else 1 - share))
        return self._x(each, at if at <= each.length else at - each.length)

    def describe(self, number: int, change: Change) -> tuple[str, list[float]]:
        """An order's chromosomes that a rearrangement touches, as text with | for its cuts; and where these lie."""
        ends = sorted({end for step in change.steps for end in step if end})
        blocks, texts = {block for end in ends for block in (end, -end)}, []
        touched = [each for each in self._lined_up[number] if not blocks.isdisjoint(each.blocks)]
        for each in touched:
            first = min(self._along(each.blocks, each.turn), key=lambda spot: spot[1] % each.length)[0]
            i, words = each.blocks.index(first), []
            for run in self._runs([*each.blocks[i:], *each.blocks[:i]], ends):
                words += ["|"] * (-run[0] in ends) + [f"{run[0]}…{run[-1]}" if run[1:] else str(run[0])]
            words += ["|"] * (run[-1] in ends and not each.is_circle)
            texts.append(("({})" if each.is_circle else "[{}]").format(" ".join(words)).replace("-", "−"))
        spots = self._spots(touched)
        return " ".join(texts), sorted({self._within(spots, abs(end), end > 0) for end in ends})

    def last_position(self) -> int:
        return self._parts[-1][2]
