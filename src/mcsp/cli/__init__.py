"""The command line. Each command is a module, imported only when it is called."""

import atexit
import contextlib
import ctypes
import gc
import importlib
import io
import logging
import os
import sys
import time
from typing import NoReturn

import click

from mcsp.errors import InputError, McspError
from mcsp.notes import bounded
from mcsp.version import __version__

COMMANDS = ("solve", "check", "verify", "model", "matrix", "history", "generate", "init", "run", "compile", "step")
_M_TRIM_THRESHOLD, _M_MMAP_THRESHOLD = -1, -3


class _Commands(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        return importlib.import_module(f"{__name__}.{cmd_name}").command if cmd_name in COMMANDS else None


@click.group(cls=_Commands, context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 110})
@click.version_option(__version__, prog_name="mcsp")
def mcsp() -> None:
    """Cut sequences into the fewest blocks, so that each is a rearrangement of the other's.

    For two genomes, use solve. For many genomes and their tree, use history. For an experiment, use init and run.

    \b
    Examples:
      mcsp generate --length 200 | mcsp solve -
      mcsp solve a.fna b.fna --unit segments -o out
      mcsp history strains/ --tree tree.nwk -o out
      mcsp init study && cd study && mcsp run --cores 2
    """


class _Messages(logging.Handler):
    def emit(self, record: logging.LogRecord) -> None:
        click.echo(f"mcsp: {bounded(record.getMessage())}", err=True)


def main(arguments: list[str] | None = None) -> NoReturn:
    """Run a command. Expected failures are caught here, once."""
    log = logging.getLogger("mcsp")
    log.handlers, log.propagate = [_Messages()], False
    log.setLevel(logging.INFO)
    try:
        mcsp.main(arguments, prog_name="mcsp", obj=time.perf_counter())  # A command may ask when it began.
    except McspError as error:
        log.error("%s", error)
        sys.exit(2 if isinstance(error, InputError) else 1)
    except OSError as error:
        log.error("%s: %s.", error.filename or "A file could not be used", error.strerror or error)
    except MemoryError:
        log.error("Out of memory. Give the run more memory.")
    sys.exit(1)


def start() -> NoReturn:
    """`main`, with the settings that suit a process of our own."""
    # We use no BLAS, whose threads would only take start-up time and address space.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    # Collecting garbage among numba's many objects is a quarter of a short run.
    gc.set_threshold(200_000)
    _reuse_freed_memory()
    status = None
    atexit.register(lambda: _end_at_once(status))  # It runs after all that are registered later.
    try:
        main()
    except SystemExit as stop:
        status = stop.code
        raise


def _reuse_freed_memory() -> None:
    """Make glibc keep freed memory for reuse. It would reach these limits by itself, but only slowly."""
    with contextlib.suppress(AttributeError):
        mallopt = ctypes.CDLL(None).mallopt
        mallopt(_M_MMAP_THRESHOLD, 32 << 20)
        mallopt(_M_TRIM_THRESHOLD, 64 << 20)


def _end_at_once(status: object) -> None:
    """Exit without freeing every object, which takes seconds after a large run."""
    with contextlib.suppress(OSError, AttributeError):  # Python's own exit deals with a stream that fails or is absent.
        if isinstance(status, int):
            sys.stdout.flush()
            sys.stderr.flush()
            os._exit(status)
