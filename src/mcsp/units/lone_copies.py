"""Copies of repeats that have no true partner.

A partition must match as many copies as it can. So it pairs an element that landed here in one genome with one that
landed there in the other, and calls that a move. A first partition shows which pairs are of this kind.
"""

from collections import Counter
from collections.abc import Container, Sequence
from itertools import pairwise

from mcsp.engine.running import run_engine
from mcsp.options import Options
from mcsp.problem.canonical import Form
from mcsp.problem.genome import Gene, Genome, bases_of, shared_families
from mcsp.problem.instance import encode
from mcsp.problem.orders import Orders, repeated_families
from mcsp.problem.partition import Block, Members, block_orders, matched_symbols, shared_kinds, to_blocks
from mcsp.problem.turning import Turned
from mcsp.runtime.clock import Clock, stage

_SHORT = 5  # times `min_segment`
_TRIES = 3
_RUNS = 2  # A fixed amount of search, so that every method and time limit gets the same instance.

Gap = frozenset[int]  # the two ends of blocks that face each other, or the one that faces the end of a line


@stage("pairing the copies of repeats", 0.8)
def find_lone_copies(genomes: Sequence[Genome], form: Form, options: Options) -> tuple[tuple[int, ...], ...]:
    """Per genome, the segments of shared families that are to stay without a partner.

    Segments with the same `variant` in all genomes are partners by their flanks. Any other counts as a copy.
    """
    settled = set.intersection(*({each.variant for each in genome.genes} for genome in genomes))
    shared, repeats = shared_families(genomes), repeated_families(genomes)
    is_copy = [
        [each.family in (repeats if each.variant in settled else shared) for each in genome.genes] for genome in genomes
    ]
    if not any(map(any, is_copy)):
        return ((),) * len(genomes)
    settings = Options(unit=options.unit, strand=options.strand, method="search", restarts=_RUNS)
    inserted: list[list[int]] = [[] for _ in genomes]
    # The partner of an inserted copy gets another try, since its true partner may have been passed over.
    for _ in range(_TRIES):
        narrowed = tuple(each.with_genes([_in_subfamily(gene, settled) for gene in each.genes]) for each in genomes)
        blocks, members = _partition(Orders(narrowed, lone=tuple(map(tuple, inserted)), form=form), settings)
        lengths = {
            number: sum(bases_of(genomes[0].genes[row[0]]) for row in rows)
            for number, rows in enumerate(members, 1)
            if all(is_copy[0][row[0]] for row in rows)
        }
        misplaced = _misplaced(genomes, blocks, lengths, _SHORT * options.min_segment)
        kept = [row for number, rows in enumerate(members, 1) if number not in misplaced for row in rows]
        if not misplaced:
            break
        for number, culprits in misplaced.items():
            settled -= {genomes[0].genes[row[0]].variant for row in members[number - 1]}
            for g in culprits:
                inserted[g] += [row[g] for row in members[number - 1]]
    matched = [{row[g] for row in kept} for g in range(len(genomes))]
    return tuple(
        tuple(i for i, flag in enumerate(flags) if flag and i not in partnered)
        for flags, partnered in zip(is_copy, matched, strict=True)
    )


def _in_subfamily(segment: Gene, settled: Container[str]) -> Gene:
    family = f"{segment.family}/{segment.variant}" if segment.variant in settled else segment.family
    return Gene(family, segment.strand, start=segment.start, end=segment.end)


def _partition(orders: Orders, settings: Options) -> tuple[tuple[Block, ...], Members]:
    turned, shared = Turned(orders), shared_kinds(orders.partitioned, settings)
    instance, clock = encode(turned.orders, settings), Clock()
    clock.start(settings.time_limit)
    pieces = run_engine(instance.strings, settings, clock).pieces
    assert pieces is not None
    blocks = turned.blocks_as_given(to_blocks(instance, pieces), shared)
    return blocks, matched_symbols(orders.partitioned, blocks, shared)


def _misplaced(
    genomes: Sequence[Genome], blocks: tuple[Block, ...], lengths: dict[int, int], short: int
) -> dict[int, list[int]]:
    """Find the *unanchored* blocks, those without a single-copy segment, whose copies landed at different places.

    `lengths` has the bases of each unanchored block. One is misplaced if it is short, or if some genome has it inserted
    into an adjacency of all genomes. A long one at a breakpoint stays, as it may be part of a large duplication that an
    inversion has cut. Returns, per misplaced block, the genomes whose copy is to blame.
    """
    gaps_of: dict[int, dict[int, Gap]] = {block: {} for block in lengths}
    genomes_with: Counter[Gap] = Counter()
    for g, genome in enumerate(genomes):
        for record, order in zip(genome.records, block_orders(blocks, g, len(genome.records)), strict=True):
            for gap, inside in _gaps(order, record.circular, lengths).items():
                genomes_with[gap] += 1
                for block in inside:
                    gaps_of[block][g] = gap
    misplaced = {}
    for block, gaps in gaps_of.items():
        inserted = [g for g, gap in gaps.items() if genomes_with[gap] == len(genomes)]
        if inserted and len(set(gaps.values())) > 1:
            misplaced[block] = inserted
        elif gaps and lengths[block] < short:
            misplaced[block] = list(range(len(genomes)))
    return misplaced


def _gaps(order: list[int], circular: bool, unanchored: Container[int]) -> dict[Gap, list[int]]:
    """The gaps between a record's anchored blocks, with the other blocks in each. Without anchors there are none."""
    anchors = [i for i, block in enumerate(order) if abs(block) not in unanchored]
    if not anchors:
        return {}
    stretches = {frozenset([order[i], -order[j]]): order[i + 1 : j] for i, j in pairwise(anchors)}
    first, last = anchors[0], anchors[-1]
    if circular:
        stretches[frozenset([order[last], -order[first]])] = order[last + 1 :] + order[:first]
    else:
        stretches[frozenset([-order[first]])] = order[:first]
        stretches[frozenset([order[last]])] = order[last + 1 :]
    return {gap: [abs(block) for block in inside] for gap, inside in stretches.items()}
