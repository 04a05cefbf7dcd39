"""The schedule: a brief search of every part, then annealing and proving in turns where that was not enough.

Work is counted in steps of some nanoseconds each, so the clock decides where a search ends, but not its course.
"""

import contextlib
import heapq
from collections.abc import Iterator

from mcsp.distances.annealing import COLD, HOT, anneal_forever, anneal_from, random_state
from mcsp.distances.bound.packing import count_choices
from mcsp.distances.budget import Budget
from mcsp.distances.counting import counting_bound
from mcsp.distances.enumeration import try_matchings
from mcsp.distances.graph import Array
from mcsp.distances.parts import Part, events_of
from mcsp.distances.proof import Prover
from mcsp.errors import NotCompiledError
from mcsp.notes import Note
from mcsp.options import Options
from mcsp.runtime.clock import Clock
from mcsp.runtime.compiled import need

_MOST_CHOICES = 1_000_000  # A part with more gets no linear program.
_TINY = 8  # genes; a part this small has too few matchings to be worth annealing
_BRIEF_STEPS, _MOST_BRIEF_STEPS = 200, 1_000_000  # per gene, and the cap per part
_BRIEF_NODES, _MOST_GENES_IF_BRIEF = 1000, 100
_THOROUGH_NODES, _MOST_GENES_IF_THOROUGH = 50_000, 40
_STEPS_PER_NODE_AND_GENE = 5
_STEPS_PER_CHOICE = 30  # to set a linear program up
_HOPELESS_GAP = 4  # events: branching seldom closes more
_OUT_OF_FAVOUR = 5  # Each step of the less promising task, annealing or proving, counts as this many.
_TOO_MANY_COPIES = Note(
    "too_many_copies",
    f"Over {_MOST_CHOICES:,} pairs of copies could be matched, too many to prove the least DCJ-indel distance. "
    "Take it as an upper limit, which more time may lower.",
)


def search_parts(parts: list[Part], genes: int, options: Options, clock: Clock) -> tuple[Note, ...]:
    """Set each part's matching, events and bound. `genes` is the number of genes in both whole genomes."""
    need("distance_search", clock=clock)
    state, budget = random_state(options.seed), Budget(genes, options.exact_distance, clock)
    steps = 0
    for part in parts:
        steps += _search_briefly(part, state, budget.is_late(steps))
    unproven = sorted((part for part in parts if not part.is_proven), key=lambda part: len(part.genes))
    if not budget.is_late(steps):
        with contextlib.suppress(NotCompiledError):
            budget.spend(_search_on(unproven, state, clock))
    too_large = (count_choices(part.starts) > _MOST_CHOICES for part in unproven if not part.is_proven)
    return (_TOO_MANY_COPIES,) if options.exact_distance and any(too_large) else ()


def _search_briefly(part: Part, state: Array, is_late: bool) -> int:
    """Set the part's first events and bound in linear time, without searching if `is_late`. Returns the steps."""
    genes = len(part.genes)
    part.bound = events_of(counting_bound(part.graph, part.starts))
    steps = 0 if genes <= _TINY or is_late else min(_BRIEF_STEPS * genes, _MOST_BRIEF_STEPS)
    steps = anneal_from(part.graph.partner.copy(), part, state, HOT, COLD, steps)
    if not (part.is_proven or is_late) and genes <= _MOST_GENES_IF_BRIEF:
        steps += _enumerate(part, _BRIEF_NODES)
    return steps


def _search_on(parts: list[Part], state: Array, clock: Clock) -> Iterator[int]:
    """Work on the parts in equal shares until all are proven. Yields steps of work, so that the caller can stop."""
    tasks = [(0, number, _search_part(part, state, clock)) for number, part in enumerate(parts)]
    while tasks:
        spent, number, task = heapq.heappop(tasks)
        steps = next(task, None)
        if steps is not None:
            heapq.heappush(tasks, (spent + steps, number, task))
            yield steps


def _search_part(part: Part, state: Array, clock: Clock) -> Iterator[int]:
    annealing, proving = anneal_forever(part, state), _prove(part, state, clock)
    choices = count_choices(part.starts)
    lead = _STEPS_PER_CHOICE * choices  # how many steps proving is ahead of annealing
    is_branching = False
    while not part.is_proven:
        is_hopeless = part.events - part.bound > _HOPELESS_GAP
        if lead >= 0 or choices > _MOST_CHOICES:
            steps = next(annealing)
            lead -= steps * _OUT_OF_FAVOUR if is_branching and not is_hopeless else steps
        else:
            steps, is_branching = next(proving, (0, True))
            lead += steps * _OUT_OF_FAVOUR if is_branching and is_hopeless else steps
        yield steps


def _prove(part: Part, state: Array, clock: Clock) -> Iterator[tuple[int, bool]]:
    """Yields steps of work, and whether branching has begun."""
    need("distance_proof", clock=clock)
    prover = Prover(part, state)
    for steps in prover.relax():
        yield steps, False
    if len(part.genes) <= _MOST_GENES_IF_THOROUGH:
        # Thanks to safe matches, enumeration beats branching where many copies are alike or many circles can be lost.
        yield _enumerate(part, _THOROUGH_NODES), False
    for steps in prover.branch():
        yield steps, True


def _enumerate(part: Part, nodes: int) -> int:
    part.events, is_complete = try_matchings(part.graph, part.starts, part.events, nodes)
    if is_complete:
        part.bound = part.events
    return 0 if part.is_proven else _STEPS_PER_NODE_AND_GENE * nodes * len(part.genes)
