"""The one step from a backbone to its events, which are replayed before they are returned."""

from collections.abc import Sequence

from mcsp.events.backbone import Backbone
from mcsp.events.differences import Difference, find_differences
from mcsp.events.event import Event
from mcsp.events.rows import list_events
from mcsp.events.scenario import find_scenario
from mcsp.problem.positions import base_span, has_positions
from mcsp.verify.ledger import verify_ledger
from mcsp.verify.scenario import verify_scenario

MOST_BREAKPOINTS = 10_000  # of a backbone whose events are listed; the time grows with their square


def find_events(backbone: Backbone, least: int) -> tuple[Sequence[Difference], tuple[Event, ...] | None]:
    """The differences beside the backbone, and the list of all events. If those are too many, the list is None.

    `least` is the least length of a segment, or 0 for genes. Raises NotValidError unless the rearrangements turn the
    first backbone into the second, in the fewest operations; and, for segments, unless the rows hold all other DNA.
    """
    genomes, blocks, g = backbone.genomes, backbone.blocks, backbone.first
    differences, steps = find_differences(backbone, least), None
    if backbone.breakpoints <= MOST_BREAKPOINTS:
        places, is_placed = (blocks[abs(end) - 1].places[g] for end in backbone.ends[::2]), has_positions(genomes[g])
        spans = (base_span(genomes[g], place) if is_placed else (place.start, place.end) for place in places)
        steps = find_scenario(backbone, [end - start for start, end in spans])
    rows = None if steps is None else [(step.kind.name, step.operations) for step in steps]
    verify_scenario(genomes, blocks, backbone.kept, rows, backbone.rearrangements, backbone.are_whole)
    if steps is None:
        return differences, None
    events = list_events(backbone, steps, differences, are_genes=not least)
    if least:
        partners = [row for number in backbone.kept for row in backbone.members[number - 1]]
        verify_ledger(genomes, partners, [(row.counts, row.stretches) for row in events[len(steps) :]], least)
    return differences, events
