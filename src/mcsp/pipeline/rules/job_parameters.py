"""Each job's parameters: one JSON text with only what the job depends on, so that an edit reruns no more than it must.

Snakemake reruns a job whose text differs from last time. So do not change an existing job's text needlessly.
"""

import hashlib
import json
from collections.abc import Sequence
from typing import Any

from mcsp.options import DECLARATIONS, Options, Stage
from mcsp.pipeline.config.pairs import Pair
from mcsp.pipeline.plan import Plan, Wildcards
from mcsp.pipeline.rules import job_files


def _text(options: Options, stage: Stage, **more: Any) -> str:
    told = {key: value for key, value in more.items() if value}
    return json.dumps({"options": options.up_to(stage)} | told, sort_keys=True)


def _digest(names: Sequence[str]) -> str:
    return hashlib.sha256(json.dumps(names).encode()).hexdigest()


class JobParameters:
    """A method per rule, which Snakemake calls with the job's wildcards."""

    def __init__(self, plan: Plan) -> None:
        self._plan = plan

    def parse_pair(self, wildcards: Wildcards) -> str:
        pair = self._plan.pairs[wildcards["pair"]]
        return _text(
            self._plan.options(wildcards),
            Stage.READ,
            files=pair.files,
            format=self._plan.setting(pair, "format"),
            pick=pair.settings.get("pick"),
            downloaded=bool(pair.download),
            generate=pair.generate,
        )

    def find_homologues(self, wildcards: Wildcards) -> str:
        return _text(self._plan.options(wildcards), Stage.HOMOLOGY)

    def check_relatedness(self, wildcards: Wildcards) -> str:
        return _text(self._plan.options(wildcards), Stage.COMPARE)

    def write_model(self, wildcards: Wildcards) -> str:
        return _text(self._plan.options(wildcards), Stage.MODEL)

    def solve(self, wildcards: Wildcards) -> str:
        pair, (run, _) = self._plan.pairs[wildcards["pair"]], self._plan.run(wildcards)
        own = {"run": run.name, "command": run.command, "files": run.files} if run.name in self._plan.named_runs else {}
        return _text(self._plan.options(wildcards), Stage.SOLVE, id=pair.id, group=pair.group, **own)

    def parse_collection(self, wildcards: Wildcards) -> str:
        """Folders and lists are represented by a digest of their files' names, which may be tens of thousands."""
        plan, names = self._plan, self._plan.collection_files
        return _text(
            plan.matrix_options,
            Stage.READ,
            files=plan.collection,
            listed=names != plan.collection and _digest(names),
            format=plan.config.get("format"),
            screen=plan.matrix_options.screen,
        )

    def screen_pairs(self, wildcards: Wildcards) -> str:
        return json.dumps({"options": {"min_containment": self._plan.matrix_options.min_containment}})

    def recall_pairs(self, wildcards: Wildcards) -> str:
        """Includes the screen and the number of batches, since a change to either needs a new list of missing pairs."""
        options = self._plan.matrix_options
        screen = options.screen and self.screen_pairs(wildcards)
        return _text(options, Stage.SOLVE, batches=self._plan.config["batches"], screen=screen)

    def gather_matrix(self, wildcards: Wildcards) -> str:
        return _text(self._plan.matrix_options, Stage.GROUP, batches=self._plan.config["batches"])

    def solve_batch(self, wildcards: Wildcards) -> str:
        share = [int(wildcards["batch"]), self._plan.config["batches"]]
        return _text(self._plan.matrix_options, Stage.SOLVE, share=share)

    def parse_history(self, wildcards: Wildcards) -> str:
        """Has all options, since the other jobs take theirs from this one. DNA needs those of segments."""
        plan, options = self._plan, self._plan.matrix_options
        changed = (name for name in DECLARATIONS if getattr(options, name) != DECLARATIONS[name].default)
        values = {name: getattr(options, name) for name in changed if DECLARATIONS[name].stage <= Stage.SOLVE}
        job = {key: plan.config.get(key) for key in ("format", "reference", "outgroup")}
        job |= {"files": plan.history, "listed": _digest(plan.history_files), "tree": plan.tree}
        return json.dumps(job | {"options": values | {"threads": 1}}, sort_keys=True)

    def compare_with_reference(self, wildcards: Wildcards) -> str:
        return json.dumps({"share": [int(wildcards["batch"]), self._plan.history_batches]})

    def summarise(self, pairs: Sequence[Pair]) -> str:
        """A text that changes with the rows and their order, and with whether the report has a collection."""
        rows = hashlib.sha256(" ".join(job_files.rows(self._plan, pairs)).encode()).hexdigest()
        is_published = pairs is self._plan.experiment and "grid" not in self._plan.config
        return json.dumps({"rows": rows, "collection": bool(self._plan.collection), "published": is_published})

    def write_instances(self, wildcards: Wildcards) -> str:
        return json.dumps({"grid": self._plan.config.get("grid")}, sort_keys=True)
