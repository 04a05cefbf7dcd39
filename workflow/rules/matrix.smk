# The job names every file, which may be too much for a command line. The shell's own printf has no such limit.
# The user sees the log but for its first line, the command that repeats the job.
rule parse_collection:
    input:
        files=input_of_collection(
            "parse_collection", parameters.parse_collection, user_files(job_files.collection_inputs(plan))
        ),
    output:
        genomes=COLLECTION,
    log:
        f"{OUT}/logs/matrix/parse.log",
    localrule: True
    conda:
        "../../envs/mcsp.yaml"
    resources:
        mem_mb=lambda wildcards, attempt: job_resources.memory_to_parse(wildcards, plan.collection_files, attempt),
        runtime=job_resources.short_runtime,
    params:
        job=parameters.parse_collection,
    shell:
        "printf %s {params.job:q} > {log:q}.job && "
        '"$MCSP_PYTHON" -P "$MCSP_MAIN" step parse-collection {log:q}.job {output.genomes:q} 2>&1 | tee {log:q} | sed 1d'


# With `screen`, one index picks the pairs that may reach `min_containment`.
rule screen_pairs:
    input:
        genomes=input_of_collection("screen_pairs", parameters.screen_pairs, COLLECTION),
    output:
        pairs=f"{OUT}/matrix/batches/screened.npy",
    log:
        f"{OUT}/logs/matrix/screen.log",
    conda:
        "../../envs/mcsp.yaml"
    resources:
        mem_mb=job_resources.memory_to_screen,
        runtime=job_resources.runtime_to_screen,
    params:
        job=parameters.screen_pairs,
    shell:
        '"$MCSP_PYTHON" -P "$MCSP_MAIN" step screen {params.job:q} {input.genomes:q} {output.pairs:q} 2> {log:q}'


SCREENED = [rules.screen_pairs.output.pairs] if plan.matrix_options.screen else []


# Finished pairs go to a journal outside Snakemake's view. This reads it, and lists the pairs that are still missing.
rule recall_pairs:
    input:
        genomes=get_collection_to_recall,
        screened=SCREENED,
    output:
        known=KNOWN,
        receipt=RECALLED,
    log:
        f"{OUT}/logs/matrix/recall.log",
    localrule: True
    conda:
        "../../envs/mcsp.yaml"
    resources:
        mem_mb=job_resources.memory_for_table,
        runtime=job_resources.short_runtime,
    params:
        job=parameters.recall_pairs,
        # Snakemake does not compare a parameter that takes `output` with its last value.
        afresh=lambda wildcards, output: host.is_forced("solve_batch"),
    shell:
        '"$MCSP_PYTHON" -P "$MCSP_MAIN" step recall {params.job:q} {input.genomes:q} {output.known:q} {output.receipt:q}'
        " {input.screened:q} --afresh {params.afresh} 2> {log:q}"


rule solve_batch:
    input:
        genomes=COLLECTION,
        known=KNOWN,
        recalled=RECALLED,
        screened=SCREENED,
    output:
        receipt=f"{OUT}/matrix/batches/{{batch}}.json",
    log:
        f"{OUT}/logs/matrix/batch_{{batch}}.log",
    wildcard_constraints:
        batch=r"\d+",
    conda:
        "../../envs/mcsp.yaml"
    resources:
        mem_mb=lambda wildcards, input, attempt: job_resources.memory_for_batch(plan.matrix_options, input, attempt),
        runtime=lambda wildcards, input, attempt: job_resources.runtime_for_batch(
            plan.matrix_options, plan.config["batches"], input, attempt
        ),
        seats=job_resources.seats(plan.matrix_options),
    params:
        job=parameters.solve_batch,
    shell:
        '"$MCSP_PYTHON" -P "$MCSP_MAIN" step batch {params.job:q} {input.genomes:q} {input.known:q} {input.recalled:q}'
        " {output.receipt:q} > {log:q} 2>&1"


# A file that the unit or the screen has nothing for is only touched.
rule gather_matrix:
    input:
        genomes=input_of_collection("gather_matrix", parameters.gather_matrix, COLLECTION),
        known=KNOWN,
        screened=SCREENED,
        batches=expand(rules.solve_batch.output.receipt, batch=range(plan.config["batches"])),
    output:
        pairs=report(f"{OUT}/matrix/pairs.tsv", caption="../report/matrix.rst", category="Collection"),
        matrices=[touch(f"{OUT}/matrix/{name}.phy") for name in MATRICES],
        tree=touch(f"{OUT}/matrix/tree.nwk"),
        groups=touch(f"{OUT}/matrix/groups.tsv"),
        notes=f"{OUT}/matrix/notes.tsv",
    log:
        f"{OUT}/logs/matrix/gather.log",
    localrule: True
    conda:
        "../../envs/mcsp.yaml"
    resources:
        mem_mb=job_resources.memory_for_table,
        runtime=job_resources.short_runtime,
    params:
        job=parameters.gather_matrix,
    shell:
        '"$MCSP_PYTHON" -P "$MCSP_MAIN" step gather-matrix {params.job:q} {input.genomes:q} {input.known:q} {output.pairs:q}'
        " {input.batches:q} 2>&1 | tee {log:q} | sed 1d"


rule matrix:
    input:
        rules.gather_matrix.output,
        rules.report.output,
