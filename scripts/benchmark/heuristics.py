"""The engine beside CMSA, the best published heuristic for long strings, as resources/examples/cmsa.py has it."""

import itertools
import sys
from statistics import mean

import mcsp
from mcsp.options import Options
from mcsp.pipeline.bundle import EXAMPLES
from mcsp.pipeline.jobs.command import run_command
from mcsp.problem.generate import random_pair
from mcsp.solving import checked_instance
from quality import Rows

_LIMIT, _TUNING_SEED, _SEEDS = 30, 901, (1, 2, 3)
_SETTINGS = (
    "",
    "--skip 0.3",
    "--constructions 10 --max-age 3",
    "--keep 0.5 --solver-share 0.2",
    "--keep 0 --skip 0 --solver-share 0.2",
    "--keep 0 --constructions 100 --solver-share 0.5",
)


def _cmsa_size(pair: tuple[str, str], setting: str) -> int:
    command = [sys.executable, str(EXAMPLES / "cmsa.py"), "{instance}", "{time_limit}", "{seed}", *setting.split()]
    genomes = [mcsp.Genome(name, (mcsp.Record(name, text),)) for name, text in zip("ab", pair, strict=True)]
    options = Options(method="search", time_limit=_LIMIT)
    result = run_command(command, checked_instance(genomes, options), options)
    assert result.size, result.message
    return result.size


def cmsa() -> Rows:
    """Mean sizes of three random pairs after 30 s. CMSA has HiGHS, and the best of six settings on a fourth pair."""
    yield "n", "letters", "greedy", "CMSA", "search", "search in 1 s", "bound", "setting", "sizes in tuning"
    for length, alphabet in itertools.product((1000, 10_000), (4, 20)):
        tried = {setting: _cmsa_size(random_pair(length, alphabet, _TUNING_SEED), setting) for setting in _SETTINGS}
        best, sizes = min(tried, key=tried.__getitem__), []
        for pair in (random_pair(length, alphabet, seed) for seed in _SEEDS):
            full, quick = (mcsp.solve(*pair, method="search", time_limit=limit) for limit in (_LIMIT, 1))
            greedy = mcsp.solve(*pair, method="greedy")
            sizes.append([greedy.size, _cmsa_size(pair, best), full.size, quick.size, full.lower_bound])
        means = (f"{mean(column):,.1f}" for column in zip(*sizes, strict=True))
        yield f"{length:,}", alphabet, *means, best or "default", list(tried.values())


SUITES = (cmsa,)
