"""Two shortcuts through numba. Without either, a run is only slower to start."""

import contextlib
from typing import Any


def load_without_compiler(dispatcher: Any) -> None:
    """Numba imports its whole compiler before it loads cached code, which is a third of a short run."""
    with contextlib.suppress(AttributeError):
        cache = dispatcher._cache
        usual = cache.load_overload

        def load(*arguments: Any) -> Any:
            try:
                return cache._load_overload(*arguments) if start_runtime() else usual(*arguments)
            except (AttributeError, TypeError):
                return usual(*arguments)

        cache.load_overload = load


def start_runtime() -> bool:
    """Do now what numba would do at the first call of a kernel, under a time limit. Returns whether that worked."""
    try:
        from numba.core.registry import cpu_target
        from numba.core.runtime import rtsys

        rtsys.initialize(cpu_target.target_context)
    except (ImportError, AttributeError, TypeError):
        return False
    return True
