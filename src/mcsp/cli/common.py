"""Options that several commands share, and the handling of Ctrl-C."""

import contextlib
import functools
import signal
from collections.abc import Callable, Iterator
from typing import Any

import click

from mcsp.clock import Clock
from mcsp.formats.reading import READERS, read_genomes
from mcsp.options import CHOICES, Options
from mcsp.problem.genome import Genome

Decorator = Callable[[Callable[..., Any]], Callable[..., Any]]


def option(name: str, help: str, **settings: Any) -> Decorator:
    """A flag for one of the Options. Left out, it is None, which stands for the default."""
    default = getattr(Options, name, None)
    if name in CHOICES:
        settings["type"] = click.Choice(CHOICES[name], case_sensitive=False)
    shown = f"  [default: {default}]" if default else ""
    return click.option(f"--{name.replace('_', '-')}", default=None, help=help + shown, **settings)


def _together(*decorators: Decorator) -> Decorator:
    return lambda function: functools.reduce(lambda inner, decorate: decorate(inner), reversed(decorators), function)


input_options = _together(
    click.argument("inputs", metavar="INPUT...", nargs=-1, required=True),
    click.option("--format", type=click.Choice(list(READERS)), help="Override what the content shows."),
    click.option("--pick", metavar="NAME", multiple=True, help="Use only this entry; repeat for each."),
    option("unit", "Compare letters, or the genes of annotations."),
    option("strand", "Whether a block may be reversed; auto is forward for letters and both for genes."),
    option("topology", "auto is what the file says, else linear."),
    option("families", "A table from gene to family.", metavar="FILE"),
    option("drop_private", "First remove the symbols that some genome lacks.", is_flag=True),
    option("max_input_mb", "The most text to read from one file.", type=float),
    option("max_symbols", "The most symbols in one comparison.", type=int),
)
model_options = _together(
    option("unrelated", "If symbol counts differ: refuse, or match what the genomes share."),
    option("max_nonzeros", "The largest integer program to build.", type=int),
)
solving_options = _together(
    option("method", "auto searches, then tries to prove; cb, cs and reduced are integer programs."),
    option("solver", "The solver for integer programs."),
    option("time_limit", "Seconds per pair. A proof ends the run early.", type=float),
    option("restarts", "A fixed amount of search, so that a seed always gives the same blocks.", type=int),
    option("seed", "The seed for search and solver.  [default: 0]", type=int),
    option("threads", "Threads for the search.", type=int),
    option("max_edges", "The most word occurrences to hold in memory.", type=int),
)


def read_inputs(arguments: dict[str, Any]) -> tuple[list[Genome], Options]:
    """The genomes and the options that a command was given."""
    settings = {name: value for name, value in arguments.items() if name not in ("inputs", "format", "pick")}
    options = Options.of(settings)
    return read_genomes(arguments["inputs"], options, arguments["format"], arguments["pick"]), options


@contextlib.contextmanager
def stopping_on_signals(clock: Clock) -> Iterator[list[int]]:
    """A first SIGINT or SIGTERM asks the run to stop and is put in the list. A second acts as usual."""
    received: list[int] = []
    usual = {number: signal.getsignal(number) for number in (signal.SIGINT, signal.SIGTERM)}

    def restore() -> None:
        for number, handler in usual.items():
            signal.signal(number, handler)

    def stop(number: int, frame: object) -> None:
        clock.interrupted = True
        received.append(number)
        restore()

    for number in usual:
        signal.signal(number, stop)
    try:
        yield received
    finally:
        restore()
