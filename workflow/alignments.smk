# The workflow of `orthomend export --format alignments`, which writes plan.json and starts it.
import json
from pathlib import Path

from orthomend.pipeline.slurm import follow_jobs

follow_jobs()
PLAN = json.loads(Path("plan.json").read_bytes())


rule all:
    input:
        expand("stamps/{shard}.done", shard=range(len(PLAN["shards"]))),


rule align:
    """Align each group of a shard, and build its tree. Finished groups outlive a killed job."""
    output:
        touch("stamps/{shard}.done"),
    log:
        "logs/align.{shard}.log",
    threads: 1
    resources:
        mem_mb=lambda wildcards, attempt: 4000 * attempt,
        runtime=lambda wildcards, attempt: 240 * attempt,
    params:
        step=lambda wildcards: PLAN["command"],
    shell:
        "{params.step} --shard {wildcards.shard} --log {log:q}"
