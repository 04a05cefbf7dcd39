"""Flags made from the declared options, help that groups them, and the handling of Ctrl-C."""

import contextlib
import signal
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import click

from mcsp.errors import McspError
from mcsp.formats.reading import READERS, Keep, read_comparison
from mcsp.ilp.solvers import check_parameters
from mcsp.options import DECLARATIONS, HEADINGS, Options, Stage, is_secret
from mcsp.problem.genome import Genome
from mcsp.runtime.clock import Clock, stage
from mcsp.units import unit_of

Decorator = Callable[[Callable[..., Any]], Callable[..., Any]]
_FILES = "Input and output"


class GroupedCommand(click.Command):
    """A command that compares genomes."""

    def invoke(self, ctx: click.Context) -> Any:
        with contextlib.suppress(MemoryError):  # Leaving the block frees what the run held.
            return super().invoke(ctx)
        unit = ctx.meta.get("unit", unit_of(Options.unit))
        raise McspError(f"Out of memory. Give the run more memory, or {unit.to_save_memory}")

    def format_options(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        groups: dict[str, list[tuple[str, str]]] = {heading: [] for heading in (_FILES, *HEADINGS)}
        for parameter in self.get_params(ctx):
            if isinstance(parameter, click.Option) and (record := parameter.get_help_record(ctx)):
                declaration = DECLARATIONS.get(parameter.name or "")
                groups[declaration.heading if declaration else _FILES].append(record)
        for heading, records in groups.items():
            if records:
                with formatter.section(heading):
                    formatter.write_dl(records)


def _flag(name: str, help: str | None = None) -> Decorator:
    """The flag of a declared option. Left out, it is None, which stands for the default."""
    declaration = DECLARATIONS[name]
    flag = f"--{name.replace('_', '-')}"
    has_default, help = help is None and declaration.default is not None, help or declaration.help
    if declaration.kind is dict:
        help += " Repeat for each."
        singular = flag.removesuffix("s")
        return click.option(singular, name, metavar="NAME=VALUE", multiple=True, callback=_parse_settings, help=help)
    if declaration.kind is bool:
        return click.option(flag, default=None, is_flag=True, help=help)
    if has_default:
        help += f"  [default: {str(declaration.default).removesuffix('.0')}]"
    if declaration.choices:
        return click.option(flag, type=click.Choice(declaration.choices, case_sensitive=False), help=help)
    metavar = "FILE" if declaration.kind is str else "N"
    return click.option(flag, type=declaration.kind, metavar=metavar, help=help)


def _parse_settings(context: click.Context, parameter: click.Parameter, given: tuple[str, ...]) -> dict[str, Any]:
    settings: dict[str, Any] = {}
    for setting in given:
        name, equals, value = setting.partition("=")
        if not equals:
            raise click.BadParameter("write each as NAME=VALUE.")
        settings[name] = value
        if not is_secret(name):
            with contextlib.suppress(ValueError):
                settings[name] = int(value) if value.lstrip("-").isdigit() else float(value)
    return settings


def inputs_and_options(last: Stage, without: tuple[str, ...] = (), **own_help: str) -> Decorator:
    """INPUT…, and a flag for each option up to a stage. `own_help` replaces a flag's help and its default."""
    decorators: list[Decorator] = [
        click.argument("inputs", metavar="INPUT...", nargs=-1, required=True),
        click.option("--format", type=click.Choice(list(READERS)), help="Give this if the format is misread."),
        click.option(
            "--pick", metavar="NAME", multiple=True, help="Use only the sequence of this name. Repeat for each."
        ),
    ]
    for name, declaration in DECLARATIONS.items():
        if declaration.stage <= last and name not in without:
            decorators.append(_flag(name, own_help.get(name)))

    def decorate(function: Callable[..., Any]) -> Callable[..., Any]:
        for decorator in reversed(decorators):
            function = decorator(function)
        return function

    return decorate


@stage("reading the files")
def read_inputs(arguments: dict[str, Any], keep: Keep | None = None) -> tuple[list[Genome], Options]:
    options = Options.of({name: value for name, value in arguments.items() if name in DECLARATIONS})
    check_parameters(options.solver, options.solver_options)
    unit = click.get_current_context().meta["unit"] = unit_of(options.unit)
    paths, format, pick = arguments["inputs"], arguments["format"], arguments["pick"]
    return read_comparison(paths, unit, options, format, pick, keep), options


def input_files(arguments: dict[str, Any]) -> list[Path]:
    """Every file that a command reads, and so must not replace."""
    paths = [*arguments["inputs"], arguments["families"]]
    return [Path("/dev/stdin" if path == "-" else path) for path in paths if path]


@contextlib.contextmanager
def stopping_on_signals(clock: Clock) -> Iterator[list[int]]:
    """Let a first SIGINT or SIGTERM stop the search, and append it to the list. A second acts as usual.

    Ctrl-C also acts as usual while the run has no partition to keep.
    """
    received: list[int] = []
    usual = {number: signal.getsignal(number) for number in (signal.SIGINT, signal.SIGTERM)}

    def restore() -> None:
        for number, handler in usual.items():
            signal.signal(number, handler)

    def stop(number: int, frame: object) -> None:
        clock.interrupted = True
        received.append(number)
        restore()
        if number == signal.SIGINT and not clock.has_reported:
            raise KeyboardInterrupt

    for number in usual:
        signal.signal(number, stop)
    try:
        yield received
    finally:
        restore()
