rule models:
    """Gather evidence of fusions and pieces, and place a share of the pseudogenes."""
    input:
        RUN.inputs("models"),
    output:
        RUN.stamp("models", "{shard}"),
    log:
        RUN.log("models", "{shard}"),
    conda:
        "../../envs/orthomend.yaml"
    threads: 1
    resources:
        mem_mb=RUN.memory("models"),
        runtime=RUN.runtime("models"),
    params:
        step=RUN.command("models"),
    shell:
        "{params.step} --shard {wildcards.shard} --threads {threads} --log {log:q}"


rule score:
    """Score the gene pairs of a share of the species pairs."""
    input:
        RUN.inputs("score"),
    output:
        RUN.stamp("score", "{shard}"),
    log:
        RUN.log("score", "{shard}"),
    conda:
        "../../envs/orthomend.yaml"
    threads: 1
    resources:
        mem_mb=RUN.memory("score"),
        runtime=RUN.runtime("score"),
    params:
        step=RUN.command("score"),
    shell:
        "{params.step} --shard {wildcards.shard} --threads {threads} --log {log:q}"


rule subgenomes:
    """Find the allopolyploids, and sort their genes into subgenomes."""
    input:
        RUN.inputs("subgenomes"),
    output:
        RUN.stamp("subgenomes"),
    log:
        RUN.log("subgenomes"),
    conda:
        "../../envs/orthomend.yaml"
    threads: 1
    resources:
        mem_mb=RUN.memory("subgenomes"),
        runtime=RUN.runtime("subgenomes"),
    params:
        step=RUN.command("subgenomes"),
    shell:
        "{params.step} --threads {threads} --log {log:q}"


rule group:
    """Gather related genes, and deal the groups to shards."""
    input:
        RUN.inputs("group"),
    output:
        RUN.stamp("group"),
    log:
        RUN.log("group"),
    conda:
        "../../envs/orthomend.yaml"
    threads: 1
    resources:
        mem_mb=RUN.memory("group"),
        runtime=RUN.runtime("group"),
    params:
        step=RUN.command("group"),
    shell:
        "{params.step} --threads {threads} --log {log:q}"


rule species:
    """Estimate the species tree, and the rates of events on its branches."""
    input:
        RUN.inputs("species"),
    output:
        RUN.stamp("species"),
    log:
        RUN.log("species"),
    conda:
        "../../envs/orthomend.yaml"
    threads: 1
    resources:
        mem_mb=RUN.memory("species"),
        runtime=RUN.runtime("species"),
    params:
        step=RUN.command("species"),
    shell:
        "{params.step} --threads {threads} --log {log:q}"


rule estimate:
    """Estimate the orthology graph of a shard's groups."""
    input:
        RUN.inputs("estimate"),
    output:
        RUN.stamp("estimate", "{shard}"),
    log:
        RUN.log("estimate", "{shard}"),
    conda:
        "../../envs/orthomend.yaml"
    threads: 1
    resources:
        mem_mb=RUN.memory("estimate"),
        runtime=RUN.runtime("estimate"),
    params:
        step=RUN.command("estimate"),
    shell:
        "{params.step} --shard {wildcards.shard} --threads {threads} --log {log:q}"
