"""What the rules need of Snakemake, and its manual does not offer.

A digest in `params` is the documented way to rerun a job. But it does nothing in a study that was copied without
.snakemake/, and a new parameter would rerun every job that users have finished. So stale jobs are forced.
"""

import contextlib
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import snakemake

from mcsp.errors import McspError

_MAJOR, _TESTED = "9", "9.27"


@contextlib.contextmanager
def _or_stop() -> Iterator[None]:
    """Stop if a private part is missing, since going on could pass stale results off as new."""
    try:
        yield
    except (AttributeError, ImportError, KeyError, TypeError) as error:
        raise McspError(
            f"mcsp cannot work with Snakemake {snakemake.__version__} ({error}). "
            f"Install version {_TESTED}: pip install 'snakemake=={_TESTED}.*'"
        ) from None


class Host:
    """Snakemake's `workflow`, as the module that is being parsed sees it."""

    @_or_stop()
    def __init__(self, workflow: Any) -> None:
        if snakemake.__version__.partition(".")[0] != _MAJOR:
            raise TypeError("another major version")
        self._workflow = workflow
        # `rules` is no guide to a module's own rules: a host that overrides one replaces all, without their prefix.
        self._name_in_host = workflow.modifier.modify_rulename
        self.plans_jobs = workflow.is_main_process  # and does not just run one, on a cluster's node
        self.folder = Path(str(workflow.main_snakefile)).resolve().parent
        self.load_config, self.config_files = workflow.configfile, workflow.configfiles
        self.given_config_files = workflow.overwrite_configfiles or ()
        self.overrides = [workflow.config_settings.overwrite_config, workflow.config_settings.config]
        self.uses_conda = any(each.name == "CONDA" for each in workflow.deployment_settings.deployment_method)

    @_or_stop()
    def output(self, rule: str, wildcards: Any) -> Path:
        """The first output of a rule's job, with a module's prefix."""
        return Path(self._workflow.get_rule(self._name_in_host(rule)).output[0].apply_wildcards(dict(wildcards)))

    @_or_stop()
    def force(self, output: Path) -> None:
        """Force the job that makes this file, as --forcerun would, but only if the targets need it anyway."""
        self._workflow.dag.forcefiles.add(str(output))

    @_or_stop()
    def is_forced(self, rule: str) -> bool:
        return self._name_in_host(rule) in {each.name for each in self._workflow.dag.forcerules}

    @_or_stop()
    def runtime(self, rule: str, wildcards: Any, genomes: Path) -> int | None:
        """The minutes that a job on these genomes would get now, after profiles and --set-resources."""
        from snakemake.iocontainers import InputFiles

        solving = self._workflow.get_rule(self._name_in_host(rule))
        inputs, others = InputFiles(fromdict={"genomes": str(genomes)}), set(solving.resources.keys())
        resources = solving.expand_resources(dict(wildcards), inputs, 1, skip_evaluation=others - {"runtime", "_cores"})
        return minutes if isinstance(minutes := resources.get("runtime"), int) else None
