rule download_instances:
    output:
        folder=directory(f"{OUT}/paper/data/{{set}}"),
    log:
        f"{OUT}/logs/download_{{set}}.log",
    wildcard_constraints:
        set="set1|set2",
    localrule: True
    conda:
        "../../envs/mcsp.yaml"
    resources:
        mem_mb=job_resources.base_memory,
        runtime=job_resources.short_runtime,
    params:
        addresses=lambda wildcards: [plan.config["paper_downloads"]] if plan.config.get("paper_downloads") else [],
    shell:
        '"$MCSP_PYTHON" -P "$MCSP_MAIN" step download {wildcards.set} {output.folder:q} {params.addresses:q} 2>&1 | tee {log:q}'


use rule summarise as summarise_paper with:
    input:
        rows=get_experiment_rows,
    output:
        summary=f"{OUT}/paper/summary.csv",
        by_pair=f"{OUT}/paper/by_pair.csv",
        by_group=f"{OUT}/paper/by_group.csv",
    log:
        f"{OUT}/logs/summarise_paper.log",
    params:
        job=lambda wildcards: parameters.summarise(plan.experiment),


rule report_paper:
    input:
        summary=rules.summarise_paper.output.summary,
    output:
        page=report(f"{OUT}/paper/report.html", caption="../report/page.rst", category="Paper"),
        tables=directory(f"{OUT}/paper/tables"),
        figures=directory(f"{OUT}/paper/figures"),
    log:
        f"{OUT}/logs/report_paper.log",
    localrule: True
    conda:
        "../../envs/mcsp.yaml"
    resources:
        mem_mb=job_resources.memory_to_report,
        runtime=job_resources.short_runtime,
    shell:
        '"$MCSP_PYTHON" -P "$MCSP_MAIN" step report-paper {input.summary:q} {output.page:q} 2>&1 | tee {log:q}'


use rule check_bounds as check_paper_bounds with:
    input:
        page=rules.report_paper.output.page,
        summary=rules.summarise_paper.output.summary,
    output:
        flag=touch(f"{OUT}/logs/paper_bounds_agree"),
    log:
        f"{OUT}/logs/paper_bounds.log",


rule write_instances:
    output:
        folder=directory(f"{OUT}/paper/instances"),
    log:
        f"{OUT}/logs/instances.log",
    localrule: True
    conda:
        "../../envs/mcsp.yaml"
    resources:
        mem_mb=job_resources.base_memory,
        runtime=job_resources.short_runtime,
    params:
        job=parameters.write_instances,
    shell:
        '"$MCSP_PYTHON" -P "$MCSP_MAIN" step instances {params.job:q} {output.folder:q} 2> {log:q}'


rule paper:
    input:
        rules.report_paper.output,
        rules.check_bounds.output if plan.is_experiment else rules.check_paper_bounds.output,
        rules.write_instances.output if "grid" in plan.config else [],
