import os
import sys
import time
from pathlib import Path

from snakemake.exceptions import WorkflowError

# A checkout runs its own source. A wheel or a remote module runs the installed package.
source = Path(str(getattr(workflow, "current_basedir", ""))).parent.parent / "src"
if (source / "mcsp").is_dir():
    sys.path.insert(0, str(source))
try:
    from mcsp.pipeline.rules import checks, job_files, job_resources, messages, staleness
except ImportError as error:
    raise WorkflowError(
        f"The package mcsp-workflow must be installed beside Snakemake, in this workflow's version ({error}). "
        "See its README."
    ) from None

from mcsp.collection.outputs import MATRICES
from mcsp.errors import McspError
from mcsp.ilp.solvers import threads_of
from mcsp.internals.snakemake import Host
from mcsp.outputs.folder import HISTORY_FOLDER
from mcsp.pipeline.bundle import ROOT, job_environment
from mcsp.pipeline.config.yaml_file import as_typed, overrides_last, readable_config, refuse_repeated_keys
from mcsp.pipeline.rules.job_parameters import JobParameters
from mcsp.pipeline.plan import FORMULATION_PATTERN, SEED_PATTERN, SOLVER_PATTERN, Plan
from mcsp.units import unit_of

started = time.time()
try:
    host = Host(workflow)
    standalone = host.folder in (ROOT, ROOT / "workflow")
    if standalone and not host.given_config_files and os.path.exists("config/config.yaml"):
        host.load_config(readable_config("config/config.yaml"))
    if standalone and host.plans_jobs:
        for path in host.given_config_files:
            refuse_repeated_keys(path, Path(path).read_bytes())
    plan = Plan(overrides_last(as_typed(config, host.config_files), host.overrides))
    history_batches = plan.history_batches  # It lists the folders, which may be empty.
    if standalone and host.plans_jobs:
        checks.require_inputs(plan)
    if host.plans_jobs:
        checks.require_valid_solver_options(plan)
except McspError as error:
    raise WorkflowError(str(error)) from None

# Paths to Python and to the package stay out of the commands, where moving either would rerun every job.
os.environ.update(job_environment(host.uses_conda))
OUT = plan.outdir
parameters = JobParameters(plan)
announced = set()
GENOMES = f"{OUT}/pairs/{{pair}}/genomes.json.gz"
COUNTS = f"{OUT}/pairs/{{pair}}/relatedness.tsv"
MODEL = f"{OUT}/pairs/{{pair}}/{{method}}.mps.gz"
COLLECTION = f"{OUT}/matrix/genomes.json.gz"
KNOWN = f"{OUT}/matrix/batches/known.npz"
RECALLED = f"{OUT}/matrix/batches/recalled.json"


def rerun_if_stale(rule_name, wildcards, job, *more):
    """Input functions call this, since Snakemake calls them for each job before it decides which jobs to run."""
    output = host.output(rule_name, wildcards)
    if host.plans_jobs and staleness.is_stale(output, job, *more):
        host.force(output)


def input_of_pair(rule_name, get_job, get_input):
    """The input function of one of a pair's rules."""

    def get_watched_input(wildcards):
        genomes = host.output("parse_pair", wildcards)
        runtime = lambda: host.runtime(rule_name, wildcards, genomes.with_name(Path(get_compared(wildcards)).name))
        rerun_if_stale(rule_name, wildcards, get_job(wildcards), parameters.parse_pair(wildcards), genomes, runtime)
        return get_input(wildcards)

    return get_watched_input


def input_of_collection(rule_name, get_job, files):
    """The input function of one of a collection's rules."""

    def get_watched_input(wildcards):
        rerun_if_stale(rule_name, wildcards, get_job(wildcards), parameters.parse_collection(wildcards))
        return files

    return get_watched_input


def get_history_files(wildcards):
    checks.require_history(plan)
    job = parameters.parse_history(wildcards)
    rerun_if_stale("parse_history", wildcards, job, job)
    return user_files(job_files.history_inputs(plan))


def user_files(paths):
    """Marked so that a module's prefix leaves them alone. Braces would be wildcards, so only an origin watches those."""
    return [local(path) for path in paths if "{" not in path]


def get_pair_files(wildcards):
    pair = plan.pairs[wildcards.pair]
    return [f"{OUT}/paper/data/{pair.download}"] if pair.download else user_files(job_files.pair_inputs(plan, pair))


def get_genomes(wildcards):
    return f"{OUT}/pairs/{wildcards.pair}/genomes.json.gz"


def get_compared(wildcards):
    """The genomes as they were read, or their orders where those have to be found first."""
    is_found = unit_of(plan.options(wildcards).unit).found
    return f"{OUT}/pairs/{wildcards.pair}/orders.json.gz" if is_found else get_genomes(wildcards)


def get_named_model(wildcards):
    return f"{OUT}/pairs/{wildcards.pair}/{plan.options(wildcards).method}.mps.gz"


def get_command_files(wildcards):
    return user_files(plan.run(wildcards)[0].files)


def get_rows(wildcards):
    rerun_if_stale("summarise", wildcards, parameters.summarise(plan.main_pairs))
    return job_files.rows(plan, plan.main_pairs)


def get_experiment_rows(wildcards):
    """Snakemake asks only if the experiment is wanted, which is the time to say what it costs."""
    checks.require_distinct_ids(plan)
    if host.plans_jobs and plan.experiment and not announced:
        announced.add("experiment")
        logger.info(messages.experiment_cost(plan))
    rerun_if_stale("summarise_paper", wildcards, parameters.summarise(plan.experiment))
    return job_files.rows(plan, plan.experiment)


def get_collection_to_recall(wildcards):
    known = host.output("recall_pairs", wildcards)
    if host.plans_jobs and (host.is_forced("solve_batch") or staleness.lacks_pairs(known.with_name("recalled.json"))):
        host.force(known)
    return input_of_collection("recall_pairs", parameters.recall_pairs, COLLECTION)(wildcards)


def sized_by_options(get_resource):
    """A resource that depends on the options of a pair's job."""
    return lambda wildcards, input, attempt: get_resource(plan.options(wildcards), input, attempt)
