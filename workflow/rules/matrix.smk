rule parse_collection:
    input:
        files=lambda wildcards: user_files(plan.collection_files()),
    output:
        genomes=f"{OUT}/matrix/genomes.json.gz",
    log:
        f"{OUT}/logs/matrix/parse.log",
    localrule: True
    conda:
        "../../envs/mcsp.yaml"
    resources:
        mem_mb=needs.memory_to_parse,
        runtime=needs.short_runtime,
    params:
        step="parse-collection",
        job=plan.collection_job,
    script:
        "../scripts/step_with_list.py"


# Finished pairs also go to a journal outside Snakemake's view, so that a batch that runs again skips them.
rule solve_batch:
    input:
        genomes=rules.parse_collection.output.genomes,
    output:
        rows=f"{OUT}/matrix/batches/{{batch}}.jsonl",
    log:
        f"{OUT}/logs/matrix/batch_{{batch}}.log",
    wildcard_constraints:
        batch=r"\d+",
    conda:
        "../../envs/mcsp.yaml"
    resources:
        mem_mb=lambda wildcards, input, attempt: needs.memory_for_batch(plan.matrix_options, input, attempt),
        runtime=lambda wildcards, input, attempt: needs.runtime_for_batch(
            plan.matrix_options, plan.config["batches"], input, attempt
        ),
        seats=needs.seats(plan.matrix_options),
    params:
        job=plan.batch_job,
    shell:
        '"$MCSP_PYTHON" -P "$MCSP_MAIN" step batch {params.job:q} {input.genomes:q} {output.rows:q} > {log:q} 2>&1'


rule gather_matrix:
    input:
        genomes=rules.parse_collection.output.genomes,
        batches=expand(rules.solve_batch.output.rows, batch=range(plan.config["batches"])),
    output:
        pairs=report(f"{OUT}/matrix/pairs.tsv", caption="../report/matrix.rst", category="Collection"),
        matrices=[f"{OUT}/matrix/{name}.phy" for name in ("size", "breakpoints", "dcj", "distance")],
        tree=f"{OUT}/matrix/tree.nwk",
    log:
        f"{OUT}/logs/matrix/gather.log",
    localrule: True
    conda:
        "../../envs/mcsp.yaml"
    resources:
        mem_mb=needs.memory_to_gather,
        runtime=needs.short_runtime,
    shell:
        '"$MCSP_PYTHON" -P "$MCSP_MAIN" step gather-matrix {input.genomes:q} {output.pairs:q} {input.batches:q} 2> {log:q}'


rule matrix:
    input:
        rules.gather_matrix.output,
        rules.report.output,
