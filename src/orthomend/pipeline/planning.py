"""Making a run's plan, stage by stage."""

from collections.abc import Mapping
from typing import Any

from orthomend.base.code_digest import Code
from orthomend.base.settings import Settings
from orthomend.ingest.sources import check_sources, input_files
from orthomend.pipeline.plan import Plan
from orthomend.pipeline.stages import adding, families, inputs, results, search
from orthomend.pipeline.steps import module_of

_CODE = Code()


def make_plan(settings: Settings) -> Plan:
    """Check that the inputs exist and go together, and return the steps that they need."""
    check_sources(settings)
    plan = Plan(settings, input_files(settings), code_of)
    plan.species, plan.proteome_mb = inputs.proteome_sizes(plan)
    plan.hits_mb = plan.megabytes("hits") + plan.megabytes("graph")
    if settings.add_to:
        adding.prepare(plan)
    elif not (settings.hits or settings.graph):
        plan.searches, plan.hits_mb = search.sizes(plan)
    plan.shards = settings.shards or plan.shards_on(settings.cores or 2)
    inputs.add_genes(plan)
    if "ingest" in plan.from_earlier:
        adding.add_search(plan)
    else:
        (search.add if plan.searches else inputs.add_tables)(plan)
    families.add(plan)
    results.add(plan)
    adding.share_jobs(plan)
    return plan


def code_of(step: str, settings: Mapping[str, Any]) -> str:
    """Return the digest of the code that a step runs."""
    return _CODE.digest(module_of(step, settings))
