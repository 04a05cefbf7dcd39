"""Two shortcuts through numba. Without either, a run is only slower to start."""

import contextlib
from typing import Any

_LAST_KNOWN = (0, 68)  # Of a later numba, we cannot tell what it needs of a stored kernel.


def load_without_compiler(dispatcher: Any) -> None:
    """Numba imports its whole compiler before it loads cached code, which is a third of a short run."""
    with contextlib.suppress(AttributeError):
        cache = dispatcher._cache
        usual = cache.load_overload

        def load(*arguments: Any) -> Any:
            try:
                from numba.core.runtime import rtsys

                rtsys.initialize(dispatcher.targetctx)
                return cache._load_overload(*arguments) or usual(*arguments)
            except (ImportError, AttributeError, TypeError):
                return usual(*arguments)

        cache.load_overload = load


def store_without_bitcode(dispatcher: Any) -> None:
    """Numba stores what it would need to link other code to a kernel, and reading that is most of the time to load.

    Nothing is linked to a stored kernel of ours, so the name of its entry point is enough.
    """
    import llvmlite.binding
    import numba

    def reduce(compiled: Any) -> Any:
        match stored := usual(compiled):
            case ((name, "object", (code, _)), description, *others, str(), reload, tuple(environments)):
                stub = f'define void @"{description.llvm_cpython_wrapper_name}"() {{ ret void }}'
                library = (name, "object", (code, llvmlite.binding.parse_assembly(stub).as_bitcode()))
                # Each environment imports its module, which for NumPy's functions is much of the compiler.
                return (library, description, *others, "", reload, tuple(each for each in environments if each.consts))
        return stored

    if numba.version_info.short <= _LAST_KNOWN:
        with contextlib.suppress(AttributeError):
            usual = dispatcher._cache._impl.reduce
            dispatcher._cache._impl.reduce = reduce
