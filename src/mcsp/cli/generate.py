import click

from mcsp.problem.generate import format_fasta, random_pair


@click.command("generate")
@click.option("--length", type=int, required=True, help="Letters in each string.")
@click.option("--alphabet", type=int, default=4, show_default=True, help="Different letters; up to 4 are DNA.")
@click.option("--seed", type=click.IntRange(0), default=0, show_default=True)
def command(length: int, alphabet: int, seed: int) -> None:
    """Print a random string and a shuffle of it, as FASTA.

    \b
    Example:
      mcsp generate --length 1000 --alphabet 4 --seed 1 > pair.fasta
    """
    click.echo(format_fasta(dict(zip("ab", random_pair(length, alphabet, seed), strict=True))), nl=False)
