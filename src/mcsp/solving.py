"""Genomes and options in, a verified result out."""

import contextlib
import gc
import importlib
from collections.abc import Iterator, Sequence
from dataclasses import fields, replace
from pathlib import Path
from typing import Any

from mcsp.distances.least import least_distance
from mcsp.errors import McspError, NotCompiledError, UnrelatedError
from mcsp.ilp.solvers import needs_licence, require_installed, threads_of
from mcsp.notes import Note, first_few
from mcsp.options import FORMULATIONS, Options
from mcsp.problem.finding import Figures, Finding
from mcsp.problem.genome import Genome, shared_families
from mcsp.problem.instance import Instance, encode
from mcsp.problem.orders import Orders
from mcsp.problem.partition import Block, to_blocks
from mcsp.problem.relatedness import require_related
from mcsp.results.remarks import remarks_on, remarks_on_unrelated
from mcsp.results.result import Result
from mcsp.runtime.clock import Clock, stage
from mcsp.units import find_orders, unit_of
from mcsp.verify.distance import verify_distance
from mcsp.verify.partition import verify

_PARTITION_SHARE = 1 / 3  # of the time limit, if the exact distance is wanted too
_PAIRS_SHARE, _LEAST_FOR_A_PAIR = 0.1, 0.2  # of the time limit, and on top of it; seconds
_FEW_BASES, _FEW_SYMBOLS = 350_000, 2000  # Plain Python takes seconds for these bases, and far less for these symbols.
_NO_SOLUTION = Note("no_solution", "No partition was found in time. Raise the time limit, or use the method auto.")


def solve_genomes(genomes: Sequence[Genome], options: Options) -> Result:
    """The result for genomes as they were read. Raises InputError if they cannot be compared."""
    with uncompiled_if_small(genomes, options):
        return solve_instance(checked_instance(genomes, options, with_pairs=True), options, Clock())


def uncompiled_if_small(genomes: Sequence[Genome], options: Options) -> contextlib.AbstractContextManager[None]:
    """Spare one small comparison the wait for the compiler."""
    from mcsp.runtime.compiled import plain_python_if

    total, unit = sum(map(len, genomes)), unit_of(options.unit, genomes)
    return plain_python_if(total * (len(genomes) - 1) <= _FEW_BASES if unit.in_bases else total <= _FEW_SYMBOLS)


def checked_instance(genomes: Sequence[Genome] | Orders, options: Options, with_pairs: bool = False) -> Instance:
    """The instance of genomes as they were read, or of orders found before. Unrelated ones may be refused."""
    instance = encode(genomes if isinstance(genomes, Orders) else find_orders(genomes, options, with_pairs), options)
    if options.unrelated == "refuse":
        try:
            require_related(instance)
        except UnrelatedError as refusal:
            raise UnrelatedError(str(refusal), *remarks_on_unrelated(instance.orders)) from None
    return instance


def prepare(options: Options, with_distance: bool, model_is_written: bool = False) -> None:
    """Import modules and load kernels ahead, so that neither counts against the time limit."""
    if options.method in FORMULATIONS:
        from mcsp.ilp.solving import load_solver

        load_solver(options, model_is_written)  # First, so that its process starts while we load.
    elif options.method == "auto" and needs_licence(options.solver):
        require_installed(options.solver)
    if options.method not in FORMULATIONS:
        importlib.import_module("mcsp.engine.running")
    if stages := ["greedy"] * (not model_is_written) + ["distance"] * with_distance:
        from mcsp.runtime.compiled import need

        need(*stages)


def has_indel_distance(instance: Instance) -> bool:
    return len(instance.genomes) == 2 and instance.genomes[0].has_genes


def solve_instance(
    instance: Instance, options: Options, clock: Clock, mps: Path | None = None, with_subtypes: bool = True
) -> Result:
    """Partition, verify and measure, and find the events. `mps` is the compressed model, if it is already written."""
    with_distance = has_indel_distance(instance)
    prepare(options, with_distance, model_is_written=mps is not None)
    clock.start(options.time_limit * (_PARTITION_SHARE if with_distance and options.exact_distance else 1))
    result = _partition(instance, options, clock, mps)
    clock.limit = options.time_limit
    if with_distance and result.has_partition:
        with contextlib.suppress(NotCompiledError):  # The partition is kept.
            _add_indel_distance(result, clock)
    result.seconds, result.cpu_seconds = clock.elapsed(), clock.cpu_elapsed()
    result.options, result.trace = replace(result.options, threads=threads_of(options)), tuple(clock.trace)
    if instance.orders.pairs and result.has_partition:
        result.pairs = tuple(_partition_pairs(instance.orders.pairs, options, clock))
    with stage("finding the events", 1.0):
        result.add_events(with_subtypes)
    result.notes, result.interrupted = first_few([*result.notes, *remarks_on(result)]), clock.interrupted
    return result


def solve_for_history(genomes: Sequence[Genome], options: Options) -> Result:
    """The partition and the events of two genomes, without the search for their DCJ-indel distance."""
    instance, clock = checked_instance(genomes, options), Clock()
    prepare(options, with_distance=False)
    clock.start(options.time_limit)
    result = _partition(instance, options, clock)
    result.add_events(for_history=True)
    result.notes = first_few([*result.notes, *remarks_on(result)])
    return result


def _partition_pairs(pairs: Sequence[Orders], options: Options, clock: Clock) -> Iterator[Result]:
    """Partition the first genome with each later one: a joint partition hides inversions in what a third lacks."""
    options = replace(options, method="auto", solver=Options.solver, solver_options={})
    prepare(options, with_distance=False)
    for orders in pairs:
        clock.start(max(_PAIRS_SHARE * options.time_limit / len(pairs), min(options.time_limit, _LEAST_FOR_A_PAIR)))
        yield _partition(encode(orders, options), options, clock)


def _partition(instance: Instance, options: Options, clock: Clock, mps: Path | None = None) -> Result:
    """Search and verify. The search gets the canonical form, except for a written model, which names positions."""
    result = Result(replace(options, strand="both" if instance.strings.both_strands else "forward"), instance.orders)
    # Most pairs of a diverse collection share nothing, and need no engine.
    if (
        options.method not in FORMULATIONS
        and instance.genomes[0].has_genes
        and not shared_families(instance.genomes[:2])
    ):
        return _verified(result, Finding(size=0, bound=0, time_first=0.0, time_best=0.0), ())
    turned = result.turned if instance.orders.form and not mps else None
    searched = encode(turned.orders, options) if turned else instance
    if options.method in FORMULATIONS:
        from mcsp.ilp.solving import solve_formulation

        finding = solve_formulation(searched.strings, options, clock, mps)
    else:
        from mcsp.engine.running import run_engine

        finding = run_engine(searched.strings, options, clock, _look_below)
    with _collector_paused():
        blocks = () if finding.pieces is None else to_blocks(searched, finding.pieces)
        return _verified(result, finding, turned.blocks_as_given(blocks, result.kinds_kept) if turned else blocks)


def _look_below(*arguments: Any) -> Finding:
    from mcsp.ilp.solving import look_below

    return look_below(*arguments)


@contextlib.contextmanager
def _collector_paused() -> Iterator[None]:
    """Pause the garbage collector, which would double the time to build many small tuples."""
    enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if enabled:
            gc.enable()


def _verified(result: Result, finding: Finding, blocks: tuple[Block, ...]) -> Result:
    options, both_strands = result.options, result.options.strand == "both"
    result.blocks = blocks
    for each in fields(Figures):
        setattr(result, each.name, getattr(finding, each.name))
    if finding.size is None:
        had_time = any(note.code == "solver_stopped" for note in finding.notes)
        why = _NO_SOLUTION._replace(text="No partition was found.") if had_time else _NO_SOLUTION
        return replace(result, failure=why.code, notes=(why, *finding.notes))
    verify(result.orders.partitioned, blocks, both_strands=both_strands, drop_private=options.drop_private)
    if result.size != finding.size or (result.lower_bound or 0) > finding.size:
        raise McspError(
            f"The method {options.method} claims size {finding.size} and bound {result.lower_bound}, "
            f"but its partition has {result.size} blocks. Please report this, with the input."
        )
    return result


def _add_indel_distance(result: Result, clock: Clock) -> None:
    (a, b), turned = result.genomes, result.turned
    one, other = turned.orders.genomes
    least = least_distance(one, other, turned.matching_as_turned(result.members), result.options, clock)
    least = least._replace(matching=turned.matching_as_given(least.matching))
    verify_distance(a, b, least.matching, least.dcj_indel)
    if least.bound > least.dcj_indel:
        raise McspError(f"The bound {least.bound} exceeds the distance {least.dcj_indel}. Please report this.")
    result.least, result.notes = least, (*least.notes, *result.notes)
