import importlib.util
import os
import sys
from pathlib import Path

from snakemake.exceptions import WorkflowError
from snakemake.settings.types import DeploymentMethod

# A checkout runs its own source. A wheel or a remote module runs the installed package.
source = Path(str(workflow.current_basedir)).parent.parent / "src"
if (source / "mcsp").is_dir():
    sys.path.insert(0, str(source))
if importlib.util.find_spec("mcsp") is None:
    raise WorkflowError("The package mcsp-workflow must be installed beside Snakemake: see its README.")

from mcsp import McspError
from mcsp.pipeline import needs
from mcsp.pipeline.bundle import ROOT, job_environment
from mcsp.pipeline.config_file import as_typed, readable_config, refuse_repeated_keys
from mcsp.pipeline.plan import Plan

standalone = Path(workflow.main_snakefile).resolve().parent in (ROOT, ROOT / "workflow")

try:
    if standalone and not workflow.overwrite_configfiles and os.path.exists("config/config.yaml"):
        workflow.configfile(readable_config("config/config.yaml"))
    if standalone and workflow.is_main_process:
        for path in workflow.overwrite_configfiles or ():
            refuse_repeated_keys(path, Path(path).read_bytes())
    plan = Plan(as_typed(config, workflow.configfiles), say=logger.info if workflow.is_main_process else None)
    if standalone and workflow.is_main_process:
        plan.require_inputs()
        if not workflow.dryrun:
            plan.forget_licence_limits()
except McspError as error:
    raise WorkflowError(str(error)) from None

# Paths to Python and to the package stay out of the commands, where moving either would rerun every job.
os.environ.update(job_environment(DeploymentMethod.CONDA in workflow.deployment_settings.deployment_method))
OUT = plan.outdir


def user_files(paths):
    """Marked so that a module's prefix leaves them alone."""
    return [local(path) for path in paths]


def pair_inputs(wildcards):
    pair = plan.pairs[wildcards.pair]
    return [f"{OUT}/paper/data/{pair.download}"] if pair.download else user_files(plan.files_of(pair))
