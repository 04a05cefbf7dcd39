rule summarise:
    input:
        rows=plan.row_files(plan.main_pairs),
    output:
        summary=report(f"{OUT}/summary.csv", caption="../report/summary.rst", category="Results"),
        by_pair=report(f"{OUT}/tables/by_pair.csv", caption="../report/side_by_side.rst", category="Results"),
        by_group=report(f"{OUT}/tables/by_group.csv", caption="../report/side_by_side.rst", category="Results"),
    log:
        f"{OUT}/logs/summarise.log",
    localrule: True
    conda:
        "../../envs/mcsp.yaml"
    resources:
        mem_mb=needs.memory_to_gather,
        runtime=needs.short_runtime,
    params:
        step="summarise",
        job=lambda wildcards: plan.fingerprint(plan.main_pairs),
    script:
        "../scripts/step_with_list.py"


rule report:
    input:
        summary=rules.summarise.output.summary,
        matrix=[f"{OUT}/matrix/pairs.tsv"] if plan.collection else [],
    output:
        page=report(f"{OUT}/report.html", caption="../report/page.rst", category="Results"),
    log:
        f"{OUT}/logs/report.log",
    localrule: True
    conda:
        "../../envs/mcsp.yaml"
    resources:
        mem_mb=needs.memory_to_gather,
        runtime=needs.short_runtime,
    shell:
        '"$MCSP_PYTHON" -P "$MCSP_MAIN" step report {input.summary:q} {output.page:q} {input.matrix:q} 2> {log:q}'


# With `strict`, this fails the run once everything else is written.
rule require_partitions:
    input:
        page=rules.report.output.page,
        tables=[rules.summarise.output.summary, *rules.report.input.matrix],
    output:
        flag=touch(f"{OUT}/logs/all_partitioned"),
    log:
        f"{OUT}/logs/strict.log",
    localrule: True
    conda:
        "../../envs/mcsp.yaml"
    resources:
        mem_mb=needs.memory_to_gather,
        runtime=needs.short_runtime,
    shell:
        '"$MCSP_PYTHON" -P "$MCSP_MAIN" step require-partitions {input.tables:q} 2>&1 | tee {log:q}'
