from pathlib import Path

from orthomend.pipeline.rules import ImportedRules, Rules
from orthomend.pipeline.slurm import follow_jobs

follow_jobs()


wildcard_constraints:
    shard=r"\d+",


# Both kinds of rules check the config against schemas/config.schema.yaml.
if Path(workflow.basedir) in Path(str(workflow.current_basedir)).parents[:2]:
    RUN = Rules(config, workflow.deployment_settings.deployment_method)
else:
    RUN = ImportedRules(config, workflow, checkpoints)

    checkpoint inputs_made:
        """Wait for the inputs that the importing workflow makes. With none, this never runs."""
        input:
            lambda wildcards: RUN.upstream.made,
        output:
            touch(RUN.upstream.mark),
        localrule: True


if workflow.is_main_process:
    RUN.withdraw_stamps()
