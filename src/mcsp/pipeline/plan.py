"""What one run of the workflow consists of: its pairs, collection and history, and the options of their runs."""

import re
from collections.abc import Mapping
from functools import cached_property
from pathlib import Path
from typing import Any

from mcsp.errors import InputError
from mcsp.formats.file_lists import collection_files
from mcsp.options import DECLARATIONS, FORMULATIONS, METHODS, SOLVERS, Options, needs_solver
from mcsp.outputs.layout import folder_names, run_name
from mcsp.pipeline.bundle import ROOT
from mcsp.pipeline.config.credentials import hide
from mcsp.pipeline.config.experiment import experiment_pairs
from mcsp.pipeline.config.pairs import Pair, or_bundled_example, read_pairs, require_nameable, resolve
from mcsp.pipeline.config.runs import Run, named_runs
from mcsp.pipeline.config.schema import checked

Wildcards = Any

# Constraints on the wildcards. A formulation's runs have a rule of their own, which takes the written model.
FORMULATION_PATTERN = "|".join(FORMULATIONS)
SOLVER_PATTERN = "|".join(SOLVERS)
SEED_PATTERN = r"(\.seed\d+)?"


class Plan:
    """A config, checked and resolved. Raises InputError for the first mistake in it or in its sheet."""

    def __init__(self, config: Mapping[str, Any]) -> None:
        self.config = checked(config, "config", "config")
        self.solver_options = {solver: hide(solver, own) for solver, own in self.config.pop("solver_options").items()}
        self.outdir = _usable_outdir(self.config["outdir"])
        self.collection = [resolve(Path(), path) for path in self.config["collection"]]
        self.history = [or_bundled_example(resolve(Path(), path)) for path in self.config["history"]]
        has_tree = self.history and "tree" in self.config
        self.tree = or_bundled_example(resolve(Path(), self.config["tree"])) if has_tree else None
        self.named_runs = named_runs(self.config)
        if not (self.config["methods"] or self.named_runs):
            raise InputError("config: methods is empty. Name a method, or give runs.")
        self.seeds: list[int] = list(dict.fromkeys(map(int, self.config.get("seeds", ()))))
        first_method, first_solver = [*self.config["methods"], Options.method][0], self.config["solvers"][0]
        self.matrix_options = self.options_for({"lp_time_limit": 0}, first_method, first_solver)
        self.experiment = experiment_pairs(self.config)
        self.main_pairs = self._main_pairs()
        self.folders: dict[str, str] = {}  # per id, its folder's name
        for pairs in (self.experiment, self.main_pairs):
            self.folders |= folder_names(pair.id for pair in pairs)
        self.pairs = {self.folders[pair.id]: pair for pair in [*self.experiment, *self.main_pairs]}
        self._options: dict[tuple[str, str, int | None], Options] = {}
        for pair in self.main_pairs:
            try:
                self.options_for(pair.settings)
            except InputError as error:
                raise InputError(f"{pair.where or 'config'}: {error}") from None
        for where, settings in [("config", self.config), *((pair.where, pair.settings) for pair in self.main_pairs)]:
            if self.seeds and "seed" in settings:
                raise InputError(f"{where}: seed is set, and so is seeds. Keep one of the two.")

    def _main_pairs(self) -> list[Pair]:
        """The sheet's pairs. With no sheet: none for many genomes, else the experiment's if set, else the examples."""
        if "pairs" in self.config:
            return read_pairs(self.config["pairs"])
        if self.collection or self.history:
            return []
        if {"paper", "paper_data", "grid"} & set(self.config):
            return self.experiment
        sheet = Path("config/pairs.tsv")
        return read_pairs(str(sheet if sheet.exists() else ROOT / sheet))

    @cached_property
    def collection_files(self) -> list[str]:
        """The files, with folders and lists expanded. Raises InputError if one is empty, or lists a missing file."""
        return collection_files(self.collection)

    @cached_property
    def history_files(self) -> list[str]:
        return collection_files(self.history)

    @property
    def history_batches(self) -> int:
        """The jobs that share a history's pairs. Several files have one pair less than there are of them."""
        return min(self.config["batches"], len(self.history_files) - 1 or self.config["batches"])

    @property
    def is_experiment(self) -> bool:
        """Whether the main pairs are those of the target `paper`."""
        return self.main_pairs is self.experiment

    def setting(self, pair: Pair, key: str) -> Any:
        """The row's value, or else the config's."""
        return pair.settings.get(key, self.config.get(key))

    @property
    def compares_runs(self) -> bool:
        """Whether the config asks for an experiment's statistics and figures on its page."""
        return bool(self.seeds or self.named_runs)

    def runs(self, pair: Pair) -> list[str]:
        """The folders of the pair's runs, such as greedy, cs.highs and mine.seed1."""
        methods, solvers = self.setting(pair, "methods"), self.setting(pair, "solvers")
        names = [*dict.fromkeys(run_name(method, solver) for method in methods for solver in solvers), *self.named_runs]
        return [f"{name}.seed{seed}" for name in names for seed in self.seeds] or names

    @property
    def run_patterns(self) -> dict[str, str]:
        """Per rule, the constraint on its wildcard `run`."""
        engine = [run_name(method, solver) for method in METHODS if method not in FORMULATIONS for solver in SOLVERS]
        names: dict[str, list[str]] = {"solve_pair": engine, "solve_named_model": [], "run_command": []}
        for name, run in self.named_runs.items():
            rule = "run_command" if run.command else "solve_named_model" if run.method in FORMULATIONS else "solve_pair"
            names[rule].append(name)
        return {rule: f"({'|'.join(map(re.escape, own)) or '(?!)'}){SEED_PATTERN}" for rule, own in names.items()}

    def run(self, wildcards: Wildcards) -> tuple[Run, int | None]:
        """A job's run, and its seed under `seeds`. A job before the runs gets the default run of its method."""
        method, solver = wildcards.get("method", Options.method), wildcards.get("solver", Options.solver)
        name, _, seed = wildcards.get("run", f"{method}.{solver}{wildcards.get('seed', '')}").partition(".seed")
        method, _, solver = name.partition(".")
        return self.named_runs.get(name) or Run(name, method, solver or Options.solver), int(seed) if seed else None

    def options_for(
        self, settings: Mapping[str, Any], method: str = Options.method, solver: str = Options.solver
    ) -> Options:
        """The options of one run with these settings. A solver's secrets are hidden."""
        values = {key: value for key, value in (self.config | dict(settings)).items() if key in DECLARATIONS}
        if method in FORMULATIONS:
            values.setdefault("lp_time_limit", values.get("time_limit", Options.time_limit))
        else:
            values["lp_time_limit"] = 0
        parameters = self.solver_options.get(solver, {}) | values.get("solver_options", {})
        chosen = {"method": method, "solver": solver, "solver_options": parameters if needs_solver(method) else {}}
        return Options.of(values | chosen)

    def options(self, wildcards: Wildcards) -> Options:
        run, seed = self.run(wildcards)
        job = (wildcards["pair"], run.name, seed)
        if job not in self._options:
            settings = self.pairs[wildcards["pair"]].settings | run.settings | ({} if seed is None else {"seed": seed})
            self._options[job] = self.options_for(settings, run.method, run.solver)
        return self._options[job]


def _usable_outdir(given: str) -> str:
    outdir = Path(require_nameable(given))
    if "{" in given or "}" in given:
        raise InputError("config: Snakemake would read the braces in outdir as a wildcard. Choose another name.")
    return str(outdir.absolute() if str(outdir).startswith("-") else outdir)
