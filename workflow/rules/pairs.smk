# A pair that cannot be read is stored as such, and becomes a row of the summary.
rule parse_pair:
    input:
        files=pair_inputs,
    output:
        genomes=f"{OUT}/pairs/{{pair}}/genomes.json.gz",
    log:
        f"{OUT}/logs/{{pair}}/parse.log",
    wildcard_constraints:
        pair="[^/]+",
    localrule: True
    conda:
        "../../envs/mcsp.yaml"
    resources:
        mem_mb=needs.memory_to_parse,
        runtime=needs.short_runtime,
    params:
        job=plan.parse_job,
    shell:
        '"$MCSP_PYTHON" -P "$MCSP_MAIN" step parse {params.job:q} {output.genomes:q} -- {input.files:q} 2> {log:q}'


rule check_relatedness:
    input:
        genomes=rules.parse_pair.output.genomes,
    output:
        counts=f"{OUT}/pairs/{{pair}}/relatedness.tsv",
    log:
        f"{OUT}/logs/{{pair}}/relatedness.log",
    localrule: True
    conda:
        "../../envs/mcsp.yaml"
    resources:
        mem_mb=needs.memory_to_parse,
        runtime=needs.short_runtime,
    params:
        job=plan.check_job,
    shell:
        '"$MCSP_PYTHON" -P "$MCSP_MAIN" step check {params.job:q} {input.genomes:q} {output.counts:q} 2> {log:q}'


rule write_model:
    input:
        genomes=rules.parse_pair.output.genomes,
        counts=rules.check_relatedness.output.counts,
    output:
        model=f"{OUT}/pairs/{{pair}}/{{method}}.mps.gz",
    log:
        f"{OUT}/logs/{{pair}}/{{method}}.model.log",
    wildcard_constraints:
        method="cb|cs|reduced",
    conda:
        "../../envs/mcsp.yaml"
    resources:
        mem_mb=lambda wildcards, input, attempt: needs.memory_to_write(plan.options(wildcards), input, attempt),
        runtime=needs.short_runtime,
    params:
        job=plan.model_job,
    shell:
        '"$MCSP_PYTHON" -P "$MCSP_MAIN" step model {params.job:q} {input.genomes:q} {output.model:q} 2> {log:q}'


rule solve_model:
    input:
        genomes=rules.parse_pair.output.genomes,
        model=rules.write_model.output.model,
    output:
        row=f"{OUT}/pairs/{{pair}}/{{method}}.{{solver}}/run.csv",
        result=f"{OUT}/pairs/{{pair}}/{{method}}.{{solver}}/result.json",
    log:
        f"{OUT}/logs/{{pair}}/{{method}}.{{solver}}.log",
    wildcard_constraints:
        method="cb|cs|reduced",
        solver="highs|gurobi|cplex",
    conda:
        "../../envs/mcsp.yaml"
    threads: 1
    resources:
        mem_mb=lambda wildcards, input, attempt: needs.memory_for_solver(plan.options(wildcards), input, attempt),
        runtime=lambda wildcards, input, attempt: needs.runtime_to_solve(plan.options(wildcards), input, attempt),
        seats=lambda wildcards: needs.seats(plan.options(wildcards)),
    params:
        job=plan.solve_job,
    shell:
        '"$MCSP_PYTHON" -P "$MCSP_MAIN" step solve {params.job:q} {input.genomes:q} {output.row:q} --model {input.model:q}'
        " --runtime {resources.runtime} > {log:q} 2>&1"


rule solve_pair:
    input:
        genomes=rules.parse_pair.output.genomes,
        counts=rules.check_relatedness.output.counts,
    output:
        row=f"{OUT}/pairs/{{pair}}/{{run}}/run.csv",
        result=f"{OUT}/pairs/{{pair}}/{{run}}/result.json",
    log:
        f"{OUT}/logs/{{pair}}/{{run}}.log",
    wildcard_constraints:
        run=r"search|greedy|auto\.(highs|gurobi|cplex)",
    conda:
        "../../envs/mcsp.yaml"
    threads: lambda wildcards: plan.options(wildcards).threads
    resources:
        mem_mb=lambda wildcards, input, attempt: needs.memory_for_engine(plan.options(wildcards), input, attempt),
        runtime=lambda wildcards, input, attempt: needs.runtime_to_solve(plan.options(wildcards), input, attempt),
        seats=lambda wildcards: needs.seats(plan.options(wildcards)),
    params:
        job=plan.solve_job,
    shell:
        '"$MCSP_PYTHON" -P "$MCSP_MAIN" step solve {params.job:q} {input.genomes:q} {output.row:q} --threads {threads}'
        " --runtime {resources.runtime} > {log:q} 2>&1"


rule models:
    input:
        plan.model_files(),
