"""A partition of some orders, and what follows from it."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Self

from mcsp.distances.least import LeastDistance
from mcsp.events.backbone import Backbone
from mcsp.events.choice import choose_blocks
from mcsp.events.differences import Difference
from mcsp.events.event import Event, rows_of_each
from mcsp.events.finding import find_events
from mcsp.events.kinds import INDELS
from mcsp.events.sharing import number_together
from mcsp.options import Options
from mcsp.problem.adjacencies import Chromosomes, chromosomes_of
from mcsp.problem.genome import Genome, bases_of
from mcsp.problem.isomers import find_isomers
from mcsp.problem.orders import Orders
from mcsp.problem.partition import Block, Members, matched_symbols, shared_kinds
from mcsp.problem.positions import base_span, length_in_bases
from mcsp.problem.turning import Turned
from mcsp.units import unit_of
from mcsp.units.unit import Unit


@dataclass(repr=False)
class Solution:
    """The data that the measures are computed from. The blocks are a partition of `orders.partitioned`."""

    options: Options
    orders: Orders
    blocks: tuple[Block, ...] = ()
    failure: str = ""  # the status, if there is no partition
    least: LeastDistance | None = None
    pairs: tuple[Self, ...] = ()  # of three or more genomes: the first with each later one, as if alone
    # `add_events` sets the rest. Only two genomes of genes or segments with something in common have a backbone.
    backbone: Backbone | None = None
    differences: Sequence[Difference] = ()
    events: tuple[Event, ...] = ()
    has_too_many_events: bool = False

    @property
    def has_partition(self) -> bool:
        return not self.failure

    @property
    def genomes(self) -> tuple[Genome, ...]:
        return self.orders.genomes

    @cached_property
    def unit(self) -> Unit:
        return unit_of(self.options.unit, self.genomes)

    @cached_property
    def kinds_kept(self) -> set | None:
        return shared_kinds(self.orders.partitioned, self.options)

    @cached_property
    def turned(self) -> Turned:
        return Turned(self.orders)

    @cached_property
    def members(self) -> Members:
        """Per block and symbol, its index in each genome."""
        return matched_symbols(self.orders.partitioned, self.blocks, self.kinds_kept) if self.blocks else []

    @cached_property
    def identities(self) -> tuple[float | None, ...]:
        """Per block of segments, its share of equal bases, in the genome where that is lowest."""

        def mean(rows: list[tuple[int, ...]], g: int) -> float | None:
            known = [(self.orders.identity(g, row[g]), bases_of(self.genomes[g].genes[row[g]])) for row in rows]
            weighted = [(identity * bases, bases) for identity, bases in known if identity is not None]
            equal, total = map(sum, zip((0, 0), *weighted, strict=True))
            return round(equal / total, 4) if total else None

        if not self.unit.in_bases:
            return ()
        means = ([mean(rows, g) for g in range(len(self.genomes))] for rows in self.members)
        return tuple(min((each for each in own if each is not None), default=None) for own in means)

    @cached_property
    def permutations(self) -> list[Chromosomes]:
        return chromosomes_of(self.genomes, self.blocks)

    @cached_property
    def between_inverted_repeats(self) -> tuple[int, ...]:
        """The numbers of the blocks that are inverted between inverted repeats of any size."""
        may_have_some = self.unit.in_bases and len(self.blocks) > 1
        return find_isomers(self.genomes, self.blocks, self.permutations) if may_have_some else ()

    @property
    def has_event_list(self) -> bool:
        return self.backbone is not None and not self.has_too_many_events

    def add_events(self, with_subtypes: bool = True, for_history: bool = False) -> None:
        """Find and replay the events between the first genome and each later one. The partitions must be verified."""
        options = self.options
        pairs: Sequence[Solution] = self.pairs or (self,)
        least = options.min_segment if self.unit.in_bases else 0
        for pair in pairs:
            pair._find_events(least, for_history)
        compared = [(pair.genomes, pair.events) for pair in pairs]
        lists = number_together(compared, least) if self.pairs else [self.events]
        if least and with_subtypes and any(lists):
            from mcsp.events.subtypes import add_subtypes

            lists = add_subtypes([(pair.genomes, events) for pair, events in zip(pairs, lists, strict=True)], options)
        self.events = tuple(event for events in lists for event in events)
        for pair, events in zip(pairs, lists, strict=True):
            pair.events = events

    def _find_events(self, least: int, for_history: bool) -> None:
        if self.blocks and self.unit.has_orders and len(self.genomes) == 2:
            found, options = (self.genomes, self.blocks, self.members), self.options
            order = self.turned.in_canonical_order(self.blocks, self.members)
            choice = choose_blocks(*found, order, self.unit.in_bases, options.min_move, for_history)
            self.backbone = Backbone(*found, choice, self.turned.first, options.whole_chromosomes)
            self.differences, events = find_events(self.backbone, least)
            self.events, self.has_too_many_events = events or (), events is None

    @cached_property
    def events_by_size(self) -> list[list[Event]]:
        """The rows of each event: translocations, other rearrangements and then indels, each from the largest down."""
        return sorted(
            rows_of_each(self.events),
            key=lambda rows: (rows[0].kind in INDELS, rows[0].size is not None, -(rows[0].size or 0)),
        )

    @cached_property
    def isomers(self) -> tuple[int, ...]:
        """The numbers of the blocks between inverted repeats whose middles lie in a possible isomer."""
        flipped = [event for event in self.events if event.is_isomer]
        numbers = []
        for number in self.between_inverted_repeats if flipped else ():
            block = self.blocks[number - 1]
            record = self.genomes[0].records[block.places[0].record]
            middle, length = sum(base_span(self.genomes[0], block.places[0])) // 2, length_in_bases(record)
            here = (event for event in flipped if event.record_a == record.name)
            if any((middle - (event.start_a or 0)) % length < event.lengths[0] for event in here):
                numbers.append(number)
        return tuple(numbers)
