rule prepare:
    """Write the proteomes under ids that no aligner rewrites."""
    input:
        RUN.inputs("prepare"),
    output:
        RUN.stamp("prepare"),
    log:
        RUN.log("prepare"),
    localrule: RUN.few_genes
    conda:
        "../../envs/orthomend.yaml"
    threads: 1
    resources:
        mem_mb=RUN.memory("prepare"),
        runtime=RUN.runtime("prepare"),
    params:
        step=RUN.command("prepare"),
    shell:
        "{params.step} --threads {threads} --log {log:q}"


rule search:
    """Search all proteomes against a share of them."""
    input:
        RUN.inputs("search"),
    output:
        RUN.stamp("search", "{shard}"),
    log:
        RUN.log("search", "{shard}"),
    conda:
        "../../envs/search.yaml"
    threads: 4
    resources:
        mem_mb=RUN.memory("search"),
        runtime=RUN.runtime("search"),
    params:
        step=RUN.command("search"),
    shell:
        "{params.step} --shard {wildcards.shard} --threads {threads} --log {log:q}"


rule cluster:
    """Cluster the distinct sequences, for the fast search."""
    input:
        RUN.inputs("cluster"),
    output:
        RUN.stamp("cluster"),
    log:
        RUN.log("cluster"),
    conda:
        "../../envs/orthomend.yaml"
    threads: 4
    resources:
        mem_mb=RUN.memory("cluster"),
        runtime=RUN.runtime("cluster"),
    params:
        step=RUN.command("cluster"),
    shell:
        "{params.step} --threads {threads} --log {log:q}"


rule compare:
    """Search a share of the clusters' representatives against the others."""
    input:
        RUN.inputs("compare"),
    output:
        RUN.stamp("compare", "{shard}"),
    log:
        RUN.log("compare", "{shard}"),
    conda:
        "../../envs/search.yaml"
    threads: 4
    resources:
        mem_mb=RUN.memory("compare"),
        runtime=RUN.runtime("compare"),
    params:
        step=RUN.command("compare"),
    shell:
        "{params.step} --shard {wildcards.shard} --threads {threads} --log {log:q}"


rule choose:
    """Choose the pairs to align, and stand-ins for near-identical genes."""
    input:
        RUN.inputs("choose"),
    output:
        RUN.stamp("choose"),
    log:
        RUN.log("choose"),
    conda:
        "../../envs/orthomend.yaml"
    threads: 4
    resources:
        mem_mb=RUN.memory("choose"),
        runtime=RUN.runtime("choose"),
    params:
        step=RUN.command("choose"),
    shell:
        "{params.step} --threads {threads} --log {log:q}"
