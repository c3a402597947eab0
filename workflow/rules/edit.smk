rule edit:
    """Edit each family of a shard into a cograph."""
    input:
        RUN.inputs("edit"),
    output:
        RUN.stamp("edit", "{shard}"),
    log:
        RUN.log("edit", "{shard}"),
    conda:
        "../../envs/orthomend.yaml"
    threads: 1
    resources:
        mem_mb=RUN.memory("edit"),
        runtime=RUN.runtime("edit"),
    params:
        step=RUN.command("edit"),
    shell:
        "{params.step} --shard {wildcards.shard} --threads {threads} --log {log:q}"
