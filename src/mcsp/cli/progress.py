"""A progress line on standard error, if that is a terminal."""

import contextlib
import sys
import threading
from collections.abc import Iterator

from mcsp.runtime.clock import Describe, waits

_QUIET_SECONDS = 0.5  # Quick runs show nothing, and do not pay for importing rich.


@contextlib.contextmanager
def progress_line(describe: Describe) -> Iterator[None]:
    """Show the progress while the block runs. `describe` is called from another thread."""
    if not sys.stderr.isatty():
        yield
        return
    finished = threading.Event()

    def show() -> None:
        if finished.wait(_QUIET_SECONDS):
            return
        from rich.console import Console
        from rich.progress import BarColumn, Progress, TextColumn, TimeElapsedColumn

        columns = (BarColumn(), TimeElapsedColumn(), TextColumn("{task.description}"))
        with Progress(*columns, console=Console(stderr=True), transient=True, redirect_stdout=False) as progress:
            task = progress.add_task("", total=1.0001)
            while not finished.wait(0.1):
                text, share = [*waits, describe][0]()
                progress.update(task, description=text, completed=min(share, 1))

    thread = threading.Thread(target=show, daemon=True)
    thread.start()
    try:
        yield
    finally:
        finished.set()
        thread.join()
