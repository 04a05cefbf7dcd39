"""The blocks that are drawn faint, since the events count them as lost and gained."""

from bisect import bisect_left, bisect_right
from collections.abc import Callable
from itertools import accumulate

from mcsp.problem.partition import Place
from mcsp.problem.positions import base_span, has_positions, length_in_bases
from mcsp.results.result import Result


def set_aside(result: Result, genomes: int) -> list[set[int]]:
    """The set-aside blocks of each of the first `genomes` genomes.

    Among several, a block is set aside in a later genome if it holds no match of that genome's backbone with the first.
    """
    numbers = range(1, len(result.blocks) + 1)
    if result.backbone:
        return [set(numbers) - set(result.backbone.kept)] * 2
    if not (result.pairs and all(map(has_positions, result.genomes))):
        return [set()] * genomes
    later = []
    for g, pair in enumerate(result.pairs[: genomes - 1], 1):
        in_first, in_own = _locator(result, 0, pair), _locator(result, g, pair)
        places = zip(numbers, (block.places for block in result.blocks), strict=True)
        later.append({number for number, own in places if not in_first(own[0]) & in_own(own[g])})
    return [set.intersection(*later), *later]


def _locator(result: Result, g: int, pair: Result) -> Callable[[Place], set[int]]:
    """A function that gives the matches of the pair's backbone that overlap a place in genome `g` of the result."""
    side, spans = min(g, 1), []
    genome = pair.genomes[side]
    for number in pair.backbone.kept if pair.backbone else ():
        record = pair.blocks[number - 1].places[side].record
        length = length_in_bases(genome.records[record])
        for row in pair.members[number - 1]:
            start, end = genome.genes[row[side]].start or 0, genome.genes[row[side]].end or 0
            spans += [(record, start - shift, end - shift, row[0]) for shift in (0, length) if end > shift]
    spans.sort()
    reach = list(accumulate(((record, end) for record, _, end, _ in spans), max))  # Genes may lie within others.

    def locate(place: Place) -> set[int]:
        start, end = base_span(result.genomes[g], place)
        first = bisect_right(reach, (place.record, start))
        return {span[3] for span in spans[first : bisect_left(spans, (place.record, end))]}

    return locate
