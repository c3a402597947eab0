rule anchor:
    """Find the close old relatives of added genes, by shared words."""
    input:
        RUN.inputs("anchor"),
    output:
        RUN.stamp("anchor"),
    log:
        RUN.log("anchor"),
    conda:
        "../../envs/orthomend.yaml"
    threads: 4
    resources:
        mem_mb=RUN.memory("anchor"),
        runtime=RUN.runtime("anchor"),
    params:
        step=RUN.command("anchor"),
    shell:
        "{params.step} --threads {threads} --log {log:q}"


rule seek:
    """Search a share of the other added genes against the old genes' representatives."""
    input:
        RUN.inputs("seek"),
    output:
        RUN.stamp("seek", "{shard}"),
    log:
        RUN.log("seek", "{shard}"),
    conda:
        "../../envs/search.yaml"
    threads: 4
    resources:
        mem_mb=RUN.memory("seek"),
        runtime=RUN.runtime("seek"),
    params:
        step=RUN.command("seek"),
    shell:
        "{params.step} --shard {wildcards.shard} --threads {threads} --log {log:q}"
