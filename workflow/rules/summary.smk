# The rows may be too many for a command line. The shell's own printf has no such limit, and lists them in a file.
rule summarise:
    input:
        rows=get_rows,
    output:
        summary=report(f"{OUT}/summary.csv", caption="../report/summary.rst", category="Results"),
        by_pair=report(f"{OUT}/tables/by_pair.csv", caption="../report/side_by_side.rst", category="Results"),
        by_group=report(f"{OUT}/tables/by_group.csv", caption="../report/side_by_side.rst", category="Results"),
        comparison=f"{OUT}/tables/comparison.csv",
    log:
        f"{OUT}/logs/summarise.log",
    localrule: True
    conda:
        "../../envs/mcsp.yaml"
    resources:
        mem_mb=job_resources.memory_to_summarise,
        runtime=job_resources.short_runtime,
    params:
        job=lambda wildcards: parameters.summarise(plan.main_pairs),
    shell:
        r"printf '%s\0' {input.rows:q} > {log:q}.rows && "
        '"$MCSP_PYTHON" -P "$MCSP_MAIN" step summarise {params.job:q} {log:q}.rows {output:q} 2> {log:q}'


rule figures:
    input:
        summary=rules.summarise.output.summary,
    output:
        [f"{OUT}/figures/{name}.{kind}" for name in ("performance_profile", "convergence") for kind in ("svg", "pdf")],
    log:
        f"{OUT}/logs/figures.log",
    localrule: True
    conda:
        "../../envs/mcsp.yaml"
    resources:
        mem_mb=job_resources.memory_to_report,
        runtime=job_resources.short_runtime,
    shell:
        '"$MCSP_PYTHON" -P "$MCSP_MAIN" step figures {input.summary:q} {output:q} 2> {log:q}'


rule report:
    input:
        summary=rules.summarise.output.summary,
        matrix=[f"{OUT}/matrix/pairs.tsv"] if plan.collection else [],
        figures=rules.figures.output if plan.compares_runs else [],
    output:
        page=report(f"{OUT}/report.html", caption="../report/page.rst", category="Results"),
    log:
        f"{OUT}/logs/report.log",
    localrule: True
    conda:
        "../../envs/mcsp.yaml"
    resources:
        mem_mb=job_resources.memory_to_report,
        runtime=job_resources.short_runtime,
    params:
        with_figures=plan.compares_runs,
        with_history=bool(plan.history),
    shell:
        '"$MCSP_PYTHON" -P "$MCSP_MAIN" step report {input.summary:q} {output.page:q} {input.matrix:q}'
        " --with_figures {params.with_figures} --with_history {params.with_history} 2> {log:q}"


# If one run's bound exceeds another's size, this fails the workflow once the page is written.
rule check_bounds:
    input:
        page=rules.report.output.page,
        summary=rules.summarise.output.summary,
    output:
        flag=touch(f"{OUT}/logs/bounds_agree"),
    log:
        f"{OUT}/logs/bounds.log",
    localrule: True
    conda:
        "../../envs/mcsp.yaml"
    resources:
        mem_mb=job_resources.base_memory,
        runtime=job_resources.short_runtime,
    shell:
        '"$MCSP_PYTHON" -P "$MCSP_MAIN" step check-bounds {input.summary:q} 2>&1 | tee {log:q}'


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
        mem_mb=job_resources.base_memory,
        runtime=job_resources.short_runtime,
    shell:
        '"$MCSP_PYTHON" -P "$MCSP_MAIN" step require-partitions {input.tables:q} 2>&1 | tee {log:q}'
