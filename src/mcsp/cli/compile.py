import click

from mcsp.cli.progress import progress_line
from mcsp.errors import McspError


@click.command("compile")
def command() -> None:
    """Compile the fast code now, so that no run waits for it.

    Otherwise the first run that needs a part compiles it. The cache is in $MCSP_CACHE_DIR, or else in
    ~/.cache/mcsp. Once filled, it may be read-only.

    \b
    Examples:
      mcsp compile
      MCSP_CACHE_DIR=/opt/mcsp-cache NUMBA_CPU_NAME=generic mcsp compile
    """
    from mcsp.runtime.compiled import STAGES, kernels_of, need  # `mcsp --help` imports this module, and needs no numba.
    from mcsp.runtime.kernel_cache import is_sealed, usual_folder, writable_folder

    folder, kernels = usual_folder(), [each for stage in STAGES for each in kernels_of(stage)]
    missing = sum(not is_sealed(folder / each.name) for each in kernels)
    if missing and writable_folder() != folder:
        raise McspError(f"{folder} cannot be written. Name another folder in MCSP_CACHE_DIR.")
    with progress_line(lambda: ("loading", 0.0)):
        need(*STAGES)
    click.echo(f"All {len(kernels)} kernels are compiled, in {folder}; {missing or 'none'} of them just now.")
