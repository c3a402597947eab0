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
