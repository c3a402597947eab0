"""The steps from edited families to the results."""

from typing import TYPE_CHECKING

from orthomend.pipeline.stages.families import family_needs
from orthomend.pipeline.stages.inputs import may_have_positions

if TYPE_CHECKING:
    from orthomend.pipeline.plan import Plan

STEPS = {
    "synteny": ("synteny.step", "Finding collinear blocks"),
    "resolve": ("resolve.step", "Resolving gene trees"),
    "history": ("history.step", "Tracing gene histories"),
    "export": ("export.step", "Writing results"),
}


def add(plan: "Plan") -> None:
    if plan.settings.gene_order and may_have_positions(plan):
        plan.add("synteny", 1, "edit triples", "graph shards")
    keys = "graph shards"
    plan.add("resolve", plan.shards, "edit triples synteny", keys)
    plan.steps["resolve"].settings["steps"] = list(plan.steps)
    plan.add("history", 1, "resolve", "graph estimator shards")
    plan.add("export", 1, "resolve history", " ".join(vars(plan.settings)))
    plan.steps["export"].settings["steps"] = {s.name: s.jobs for s in plan.steps.values()}


def needs(plan: "Plan", name: str) -> tuple[float, float]:
    if name == "synteny":
        return plan.usual_needs(name, 2 * plan.proteome_mb or plan.hits_mb / 10)
    return family_needs(plan, name) if name == "resolve" else plan.usual_needs(name)
