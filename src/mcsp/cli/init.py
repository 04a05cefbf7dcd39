import shutil
from pathlib import Path

import click

from mcsp.errors import InputError
from mcsp.pipeline.bundle import ROOT

_FOLDERS = (
    "config",
    "profiles/slurm",
    "resources/examples",
    "resources/examples/plasmids",
    "resources/examples/strains",
)


@click.command("init")
@click.argument("folder", metavar="[DIR]", type=click.Path(file_okay=False, path_type=Path), default=".")
def command(folder: Path) -> None:
    """Write an example config, sample sheet and inputs.

    \b
    Example:
      mcsp init study && cd study && mcsp run --cores 2
    """
    files = [path.relative_to(ROOT) for name in _FOLDERS for path in sorted((ROOT / name).iterdir()) if path.is_file()]
    for path in files:
        if (folder / path).exists():
            raise InputError(f"{folder / path} exists already, so nothing was written. Choose another folder.")
    for path in files:
        (folder / path).parent.mkdir(parents=True, exist_ok=True)
        shutil.copyfile(ROOT / path, folder / path)
    click.echo(f"List your pairs in {folder / 'config/pairs.tsv'}, then run 'mcsp run --cores 2' in {folder.resolve()}")
