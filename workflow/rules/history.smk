# As for a collection, the job goes through a file, and the user sees the log but for its first line.
rule parse_history:
    input:
        files=get_history_files,
    output:
        genomes=f"{OUT}/history/batches/genomes.json.gz",
    log:
        f"{OUT}/logs/history/parse.log",
    localrule: True
    conda:
        "../../envs/mcsp.yaml"
    resources:
        mem_mb=lambda wildcards, attempt: job_resources.memory_to_outline(
            plan.history_files, plan.matrix_options, attempt
        ),
        runtime=lambda wildcards, attempt: job_resources.runtime_to_outline(plan.history_files, attempt),
    params:
        job=parameters.parse_history,
    shell:
        "printf %s {params.job:q} > {log:q}.job && "
        '"$MCSP_PYTHON" -P "$MCSP_MAIN" step parse-history {log:q}.job {output.genomes:q} 2>&1 | tee {log:q} | sed 1d'


# A batch reads its own genomes again, and skips the pairs that history/pairs/ already has.
rule compare_with_reference:
    input:
        genomes=rules.parse_history.output.genomes,
    output:
        flag=touch(f"{OUT}/history/batches/{{batch}}.done"),
    log:
        f"{OUT}/logs/history/batch_{{batch}}.log",
    wildcard_constraints:
        batch=r"\d+",
    conda:
        "../../envs/mcsp.yaml"
    resources:
        mem_mb=lambda wildcards, input, attempt: job_resources.memory_to_compare(plan.matrix_options, input, attempt),
        runtime=lambda wildcards, input, attempt: job_resources.runtime_to_compare(
            plan.matrix_options, history_batches, input, attempt
        ),
        seats=job_resources.seats(plan.matrix_options),
    params:
        job=parameters.compare_with_reference,
    shell:
        '"$MCSP_PYTHON" -P "$MCSP_MAIN" step compare-history {params.job:q} {input.genomes:q} > {log:q} 2>&1'


rule gather_history:
    input:
        genomes=rules.parse_history.output.genomes,
        batches=expand(rules.compare_with_reference.output.flag, batch=range(history_batches)),
    output:
        files=[f"{OUT}/history/{name}" for name in HISTORY_FOLDER.openings],
    log:
        f"{OUT}/logs/history/gather.log",
    conda:
        "../../envs/mcsp.yaml"
    resources:
        mem_mb=lambda wildcards, input, attempt: job_resources.memory_for_history(plan.matrix_options, input, attempt),
        runtime=job_resources.runtime_for_history,
    shell:
        '"$MCSP_PYTHON" -P "$MCSP_MAIN" step gather-history {input.genomes:q} 2>&1 | tee {log:q} | sed 1d'


rule history:
    input:
        rules.gather_history.output,
