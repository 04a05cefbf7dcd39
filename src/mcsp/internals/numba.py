"""Two shortcuts through numba. Without either, a run is only slower to start."""

import contextlib
import functools
from typing import Any

import llvmlite.binding
import numba

_IS_KNOWN = numba.version_info.short <= (0, 68)  # A later version may store kernels in another way.


@functools.cache
def _start_runtime(context: Any) -> None:
    """Start numba's runtime without compiling its helpers, of which each stored kernel has its own copy."""
    from numba.core.runtime import _nrt_python, rtsys

    if not _IS_KNOWN:
        rtsys.initialize(context)
        return
    for name, address in _nrt_python.c_helpers.items():
        llvmlite.binding.add_symbol(name if name.startswith("_") else f"NRT_{name}", address)


def load_without_compiler(dispatcher: Any) -> None:
    """Load cached code without importing numba's whole compiler, which is a third of a short run."""
    with contextlib.suppress(AttributeError):
        cache = dispatcher._cache
        usual = cache.load_overload

        def load(*arguments: Any) -> Any:
            try:
                _start_runtime(dispatcher.targetctx)
                return cache._load_overload(*arguments) or usual(*arguments)
            except (ImportError, AttributeError, TypeError):
                return usual(*arguments)

        cache.load_overload = load


def store_without_bitcode(dispatcher: Any) -> None:
    """Store a kernel without the bitcode for linking other code to it, which takes most of the time to load.

    Nothing is linked to a stored kernel of ours, so the name of its entry point is enough.
    """

    def reduce(compiled: Any) -> Any:
        match stored := usual(compiled):
            case ((name, "object", (code, _)), description, *others, str(), reload, tuple(environments)):
                stub = f'define void @"{description.llvm_cpython_wrapper_name}"() {{ ret void }}'
                library = (name, "object", (code, llvmlite.binding.parse_assembly(stub).as_bitcode()))
                # Each environment imports its module, which for NumPy's functions is much of the compiler.
                return (library, description, *others, "", reload, tuple(each for each in environments if each.consts))
        return stored

    if _IS_KNOWN:
        with contextlib.suppress(AttributeError):
            usual = dispatcher._cache._impl.reduce
            dispatcher._cache._impl.reduce = reduce
