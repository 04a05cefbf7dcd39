# Snakemake reruns a job whose command has changed, so an edit to these commands costs every user their finished runs.


# A pair that cannot be read is stored as such, and becomes a row of the summary.
rule parse_pair:
    input:
        files=input_of_pair("parse_pair", parameters.parse_pair, get_pair_files),
    output:
        genomes=GENOMES,
    log:
        f"{OUT}/logs/{{pair}}/parse.log",
    wildcard_constraints:
        pair="[^/]+",
    localrule: True
    conda:
        "../../envs/mcsp.yaml"
    resources:
        mem_mb=job_resources.memory_to_parse,
        runtime=job_resources.short_runtime,
    params:
        job=parameters.parse_pair,
    shell:
        '"$MCSP_PYTHON" -P "$MCSP_MAIN" step parse {params.job:q} {output.genomes:q} -- {input.files:q} 2> {log:q}'


# Only for segments and proteins. Every method then works on the same orders.
rule find_homologues:
    input:
        genomes=input_of_pair("find_homologues", parameters.find_homologues, get_genomes),
    output:
        orders=f"{OUT}/pairs/{{pair}}/orders.json.gz",
    log:
        f"{OUT}/logs/{{pair}}/homologues.log",
    conda:
        "../../envs/mcsp.yaml"
    resources:
        mem_mb=sized_by_options(job_resources.memory_for_homologues),
        runtime=sized_by_options(job_resources.runtime_for_homologues),
    params:
        job=parameters.find_homologues,
    shell:
        '"$MCSP_PYTHON" -P "$MCSP_MAIN" step homologues {params.job:q} {input.genomes:q} {output.orders:q} 2> {log:q}'


rule check_relatedness:
    input:
        genomes=input_of_pair("check_relatedness", parameters.check_relatedness, get_compared),
    output:
        counts=COUNTS,
    log:
        f"{OUT}/logs/{{pair}}/relatedness.log",
    localrule: True
    conda:
        "../../envs/mcsp.yaml"
    resources:
        mem_mb=job_resources.memory_to_check,
        runtime=job_resources.short_runtime,
    params:
        job=parameters.check_relatedness,
    shell:
        '"$MCSP_PYTHON" -P "$MCSP_MAIN" step check {params.job:q} {input.genomes:q} {output.counts:q} 2> {log:q}'


rule write_model:
    input:
        genomes=input_of_pair("write_model", parameters.write_model, get_compared),
        counts=COUNTS,
    output:
        model=MODEL,
    log:
        f"{OUT}/logs/{{pair}}/{{method}}.model.log",
    wildcard_constraints:
        method=FORMULATION_PATTERN,
    conda:
        "../../envs/mcsp.yaml"
    resources:
        mem_mb=sized_by_options(job_resources.memory_to_write),
        runtime=job_resources.short_runtime,
    params:
        job=parameters.write_model,
    shell:
        '"$MCSP_PYTHON" -P "$MCSP_MAIN" step model {params.job:q} {input.genomes:q} {output.model:q} 2> {log:q}'


rule solve_model:
    input:
        genomes=input_of_pair("solve_model", parameters.solve, get_compared),
        model=MODEL,
    output:
        row=f"{OUT}/pairs/{{pair}}/{{method}}.{{solver}}{{seed}}/run.csv",
        result=f"{OUT}/pairs/{{pair}}/{{method}}.{{solver}}{{seed}}/result.json",
    log:
        f"{OUT}/logs/{{pair}}/{{method}}.{{solver}}{{seed}}.log",
    wildcard_constraints:
        method=FORMULATION_PATTERN,
        solver=SOLVER_PATTERN,
        seed=SEED_PATTERN,
    conda:
        "../../envs/mcsp.yaml"
    threads: lambda wildcards: threads_of(plan.options(wildcards))
    resources:
        mem_mb=sized_by_options(job_resources.memory_for_solver),
        runtime=sized_by_options(job_resources.runtime_to_solve),
        seats=lambda wildcards: job_resources.seats(plan.options(wildcards)),
    params:
        job=parameters.solve,
    shell:
        '"$MCSP_PYTHON" -P "$MCSP_MAIN" step solve {params.job:q} {input.genomes:q} {output.row:q} --model {input.model:q}'
        " --runtime {resources.runtime} > {log:q} 2>&1"


rule solve_pair:
    input:
        genomes=input_of_pair("solve_pair", parameters.solve, get_compared),
        counts=COUNTS,
    output:
        row=f"{OUT}/pairs/{{pair}}/{{run}}/run.csv",
        result=f"{OUT}/pairs/{{pair}}/{{run}}/result.json",
    log:
        f"{OUT}/logs/{{pair}}/{{run}}.log",
    wildcard_constraints:
        run=plan.run_patterns["solve_pair"],
    conda:
        "../../envs/mcsp.yaml"
    threads: lambda wildcards: plan.options(wildcards).threads
    resources:
        mem_mb=sized_by_options(job_resources.memory_for_engine),
        runtime=sized_by_options(job_resources.runtime_to_solve),
        seats=lambda wildcards: job_resources.seats(plan.options(wildcards)),
    params:
        job=parameters.solve,
    shell:
        '"$MCSP_PYTHON" -P "$MCSP_MAIN" step solve {params.job:q} {input.genomes:q} {output.row:q} --threads {threads}'
        " --runtime {resources.runtime} > {log:q} 2>&1"


use rule solve_model as solve_named_model with:
    input:
        genomes=input_of_pair("solve_named_model", parameters.solve, get_compared),
        model=get_named_model,
    output:
        row=f"{OUT}/pairs/{{pair}}/{{run}}/run.csv",
        result=f"{OUT}/pairs/{{pair}}/{{run}}/result.json",
    log:
        f"{OUT}/logs/{{pair}}/{{run}}.log",
    wildcard_constraints:
        run=plan.run_patterns["solve_named_model"],


use rule solve_pair as run_command with:
    input:
        genomes=input_of_pair("run_command", parameters.solve, get_compared),
        counts=COUNTS,
        files=get_command_files,
    wildcard_constraints:
        run=plan.run_patterns["run_command"],


rule models:
    input:
        job_files.models(plan),
