import os
import re
import sys
import sysconfig
from collections.abc import Iterator

import click

from mcsp.pipeline.bundle import ROOT
from mcsp.pipeline.config.yaml_file import readable_config, with_secrets_hidden


def _prepared(arguments: tuple[str, ...]) -> Iterator[str]:
    """The arguments with readable configs and without secrets, since Snakemake logs its command and passes it on."""
    flag = ""
    for argument in arguments:
        flag = argument if argument.startswith("-") else flag
        setting = re.fullmatch(r"((?:--config=)?solver[-_ ]options=)(.*)", argument, re.IGNORECASE | re.DOTALL)
        if flag in ("--configfile", "--configfiles") and argument != flag:
            yield readable_config(argument)
        elif setting:
            yield setting[1] + with_secrets_hidden(setting[2])
        else:
            yield argument


@click.command("run", context_settings={"ignore_unknown_options": True, "help_option_names": ["--help"]})
@click.argument("arguments", metavar="[SNAKEMAKE'S ARGUMENTS]", nargs=-1, type=click.UNPROCESSED)
def command(arguments: tuple[str, ...]) -> None:
    """Run the workflow in the current folder.

    It reads config/config.yaml, or the file after --configfile. -h lists Snakemake's arguments.

    \b
    Examples:
      mcsp run --cores 2
      mcsp run --cores 2 --config pairs=sheet.csv methods=auto time_limit=60
      mcsp run paper --cores 8 --configfile config/paper_quick.yaml
      mcsp run --profile profiles/slurm
    """
    arguments = tuple(_prepared(arguments))
    # Snakemake's jobs call `python`, and this environment may not be activated.
    os.environ["PATH"] = os.pathsep.join([sysconfig.get_path("scripts"), os.environ.get("PATH", os.defpath)])
    os.execv(
        sys.executable, [sys.executable, "-P", "-m", "snakemake", "--snakefile", str(ROOT / "Snakefile"), *arguments]
    )
