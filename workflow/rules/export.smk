rule synteny:
    """Find collinear blocks, and date the duplicated ones."""
    input:
        RUN.inputs("synteny"),
    output:
        RUN.stamp("synteny"),
    log:
        RUN.log("synteny"),
    conda:
        "../../envs/orthomend.yaml"
    threads: 1
    resources:
        mem_mb=RUN.memory("synteny"),
        runtime=RUN.runtime("synteny"),
    params:
        step=RUN.command("synteny"),
    shell:
        "{params.step} --threads {threads} --log {log:q}"


rule resolve:
    """Resolve a shard's cotrees into gene trees."""
    input:
        RUN.inputs("resolve"),
    output:
        RUN.stamp("resolve", "{shard}"),
    log:
        RUN.log("resolve", "{shard}"),
    conda:
        "../../envs/orthomend.yaml"
    threads: 1
    resources:
        mem_mb=RUN.memory("resolve"),
        runtime=RUN.runtime("resolve"),
    params:
        step=RUN.command("resolve"),
    shell:
        "{params.step} --shard {wildcards.shard} --threads {threads} --log {log:q}"


rule history:
    """Reconcile each homolog group with the species tree."""
    input:
        RUN.inputs("history"),
    output:
        RUN.stamp("history"),
    log:
        RUN.log("history"),
    localrule: RUN.few_hits
    conda:
        "../../envs/orthomend.yaml"
    threads: 1
    resources:
        mem_mb=RUN.memory("history"),
        runtime=RUN.runtime("history"),
    params:
        step=RUN.command("history"),
    shell:
        "{params.step} --threads {threads} --log {log:q}"


rule export:
    """Store the study, write its views, and move the results into place."""
    input:
        RUN.inputs("export"),
    output:
        RUN.results,
        RUN.stamp("export"),
    log:
        RUN.log("export"),
    localrule: RUN.few_hits
    conda:
        "../../envs/orthomend.yaml"
    threads: 4
    resources:
        mem_mb=RUN.memory("export"),
        runtime=RUN.runtime("export"),
    params:
        step=RUN.command("export"),
    shell:
        "{params.step} --threads {threads} --log {log:q}"
