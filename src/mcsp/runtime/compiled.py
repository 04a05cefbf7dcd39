"""Kernels: functions that numba compiles, for the types that their annotations name, when a run first needs them."""

import contextlib
import functools
import importlib
import itertools
import logging
import threading
import typing
import warnings
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Annotated, Any, TypeVar, cast

import numba
import numpy as np
from numba.extending import typeof_impl

from mcsp.errors import SettingError
from mcsp.internals.numba import load_without_compiler, store_without_bitcode
from mcsp.runtime.arrays import Integer
from mcsp.runtime.clock import Clock
from mcsp.runtime.interrupts import ctrl_c_deferred, interruptibly
from mcsp.runtime.kernel_cache import Locator, find_sealed

F = TypeVar("F", bound=Callable[..., Any])

# The modules whose kernels are needed together. Those that take longest to compile come first, and so start first.
STAGES = {
    "proof": "engine.proof.nodes",
    "search": "engine.search.rounds engine.bound.descent engine.search.paths engine.search.auction engine.repair "
    "engine.graph engine.bound.network engine.bound.certificate engine.search.holding",
    "distance_proof": "distances.bound.whole_prices distances.bound.saddle distances.bound.consistency",
    "distance_search": "distances.swaps distances.enumeration distances.counting",
    "segments": "homology.segments.chains homology.segments.cuts homology.segments.families homology.segments.seeds "
    "homology.segments.identity homology.segments.anchors homology.segments.tandems homology.segments.settled "
    "homology.segments.hits homology.segments.links",
    "greedy": "engine.greedy words.index words.readings engine.bound.cover",
    "distance": "distances.safe distances.parts distances.graph",
    "ancestry": "ancestry.annealing ancestry.dcj",
}
_UNSLICED = ("segments", "greedy")  # Their kernels do a whole step in one call, which may take seconds.
_PLAIN = ("segments", "greedy", "distance")  # Their kernels also run as plain Python, and give the same answers.
_loading = threading.Lock()

log = logging.getLogger(__name__)


def _compile(function: Callable[..., Any], **flags: Any) -> Any:
    return numba.njit(nogil=True, error_model="numpy", no_cfunc_wrapper=True, **flags)(function)


@functools.cache
def _numba_type(annotation: Any, dimensions: int = 1) -> Any:
    if typing.get_origin(annotation) is Annotated:
        return _numba_type(typing.get_args(annotation)[0], dimensions=2)
    if typing.get_origin(annotation) is np.ndarray:
        (element,) = typing.get_args(typing.get_args(annotation)[1])
        return numba.types.Array(_numba_type(element), dimensions, "C")
    if hasattr(annotation, "_fields"):
        members = typing.get_type_hints(annotation, include_extras=True).values()
        return numba.types.BaseTuple.from_types(list(map(_numba_type, members)), annotation)
    return numba.from_dtype(np.dtype(int if annotation == Integer else annotation))


class Routine:
    """A function for compiled code to call. Numba sees it only when it compiles a caller, which most runs never do."""

    def __init__(self, function: Callable[..., Any], **flags: Any) -> None:
        self.function, self._flags = function, flags

    def __call__(self, *arguments: Any) -> Any:
        return self.function(*arguments)  # A kernel that runs as plain Python calls it.

    @functools.cached_property
    def for_any_types(self) -> Any:
        """The dispatcher that compiled code calls. It is stored within the caller, so no kernel waits for another."""
        return _compile(self.function, **self._flags)


@typeof_impl.register(Routine)
def _typeof_routine(called: Routine, context: Any) -> Any:
    return numba.typeof(called.for_any_types)


class Kernel(Routine):
    def __init__(self, function: Callable[..., Any]) -> None:
        super().__init__(function)
        self.name = f"{function.__module__}.{function.__name__}"
        self._stage = next(stage for stage in STAGES if function.__module__ in _modules(stage))
        self._loaded: Any = None

    def __call__(self, *arguments: Any) -> Any:
        if self._loaded is None:
            need(self._stage)
        if self._loaded is None:
            with np.errstate(over="ignore"):  # Hashes wrap around.
                return self.function(*arguments)
        try:
            return interruptibly(self._loaded, *arguments) if self._stage in _UNSLICED else self._loaded(*arguments)
        except TypeError as error:
            warnings.warn(f"{self.name} must be compiled again, which is slow. Please report: {error}", stacklevel=2)
            return self.for_any_types(*arguments)

    def load(self, folder: Path) -> None:
        """Load the kernel from this folder of the cache, or compile it into the folder if that is empty."""
        if self._loaded is not None:
            return
        hints = typing.get_type_hints(self.function, include_extras=True)
        signature = tuple(_numba_type(annotation) for name, annotation in hints.items() if name != "return")
        with Locator.pointing_at(folder):
            dispatcher = _compile(self.function, cache=True)
        load_without_compiler(dispatcher)
        store_without_bitcode(dispatcher)
        dispatcher.compile(signature)
        dispatcher.disable_compile()
        self._loaded = dispatcher


def kernel(function: F) -> F:
    """A compiled function that Python calls. Its module must be in one of the `STAGES`."""
    return cast(F, Kernel(function))


def routine(function: Callable[..., Any]) -> Callable[..., Any]:
    """A compiled function that only other compiled functions call, and that is stored within them."""
    return cast(Any, Routine(function, no_cpython_wrapper=True, forceinline=True))


def summing_routine(function: Callable[..., Any]) -> Callable[..., Any]:
    """A routine whose sums may be taken in any order, and so in vector registers."""
    return cast(Any, Routine(function, no_cpython_wrapper=True, fastmath={"reassoc", "nsz"}))


def _modules(stage: str) -> list[str]:
    return [f"mcsp.{module}" for module in STAGES[stage].split()]


@functools.cache
def kernels_of(stage: str) -> list[Kernel]:
    return [
        each
        for module in _modules(stage)
        for each in vars(importlib.import_module(module)).values()
        if isinstance(each, Kernel) and each.function.__module__ == module
    ]


_ready: set[str] = set()
_may_be_plain: set[str] = set()
_is_plain: set[str] = set()
_comparisons = itertools.count()


@contextlib.contextmanager
def plain_python_if(is_small: bool) -> Iterator[None]:
    """For a small comparison, call the kernels of stages that are not compiled yet as plain Python, which is quicker.

    This holds only for a process's first comparison, since compiling pays for a program that makes many.
    """
    if is_small and (next(_comparisons) == 0 or numba.config.DISABLE_JIT):
        _may_be_plain.update(_PLAIN)
    try:
        yield
    finally:
        _may_be_plain.clear()
        _is_plain.clear()


def need(*stages: str, clock: Clock | None = None) -> None:
    """Load the kernels of these stages, after compiling those that the cache lacks. The clock stands still meanwhile.

    Raises NotCompiledError if the clock is interrupted before all are compiled.
    """
    if not (wanted := [stage for stage in stages if stage not in _ready and stage not in _is_plain]):
        return
    clock = clock or Clock()
    with clock.paused():
        names = (each.name for stage in wanted for each in kernels_of(stage))
        folders = {} if numba.config.DISABLE_JIT else find_sealed(names)
        plain = {stage for stage in _may_be_plain & {*wanted} if all(k.name not in folders for k in kernels_of(stage))}
        if plain and not (_is_plain or numba.config.DISABLE_JIT):
            log.info(
                "This small comparison runs without compiled code. To make such runs faster, run 'mcsp compile' once."
            )
        _is_plain.update(plain)
        kernels = [each for stage in wanted if stage not in plain for each in kernels_of(stage)]
        if kernels and numba.config.DISABLE_JIT:
            raise SettingError(
                "This run needs compiled code, which NUMBA_DISABLE_JIT forbids. Unset it. Only a small comparison "
                "that needs no search can do without."
            )
        if missing := [each.name for each in kernels if each.name not in folders]:
            from mcsp.runtime.compilers import compile_kernels

            folders |= compile_kernels(missing, clock)
        # LLVM calls back into Python, and would go on without the code if Ctrl-C struck there.
        with _loading, ctrl_c_deferred():
            for each in kernels:
                each.load(folders[each.name])
        numba.typeof(np.empty(0))  # It imports numpy.ma, which the first call would do on the clock.
        _ready.update({*wanted} - plain)
