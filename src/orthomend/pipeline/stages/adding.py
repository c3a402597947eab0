"""The steps that take the place of a run's, or join them, when genomes are added to a study."""

import math
from pathlib import Path
from typing import TYPE_CHECKING

from orthomend.pipeline.stages import families, inputs, results, search
from orthomend.store.layout import FORMAT_VERSION, read_run

if TYPE_CHECKING:
    from orthomend.pipeline.plan import Plan

STEPS = {
    "genes": ("grow.genes", "Listing genes"),
    "anchor": ("grow.anchoring", "Finding close relatives of the new genes"),
    "seek": ("grow.seeking", "Searching for the other new genes"),
    "ingest": ("grow.hits", "Aligning the new genes"),
    "models": ("grow.models", "Checking gene models"),
    "score": ("grow.scores", "Scoring pairs"),
    "group": ("grow.groups", "Grouping related genes"),
    "species": ("grow.species", "Fitting the species tree"),
    "estimate": ("grow.estimate", "Updating the estimate of orthology"),
    "edit": ("grow.editing", "Editing to cographs"),
    "history": ("grow.history", "Tracing gene histories"),
}

_MOST_ADDED = 20  # More may be strains, which a whole search takes at far less cost.
_MOST_JOBS = 200
_MB_IN_A_JOB = 10  # of new proteins


def prepare(plan: "Plan") -> None:
    """Count the old study into the plan's sizes, and choose the steps that are to draw on it."""
    folder = Path(str(plan.settings.add_to))
    run = read_run(folder)
    before, evidence = run["counts"]["species"], folder / "evidence"
    if run["format_version"] < FORMAT_VERSION or not (evidence / "survey.searched.npy").exists():
        plan.why_whole = "These results do not hold all that is needed to add to their hits"
    elif plan.species > min(before, _MOST_ADDED):
        plan.why_whole = "So many genomes are added that little could be saved"
    plan.from_earlier = {"genes", "species"} if plan.why_whole else set(STEPS)
    new_mb = plan.proteome_mb
    plan.species += before
    plan.proteome_mb += (evidence / "residues.bin").stat().st_size / 1e6
    plan.searches, plan.hits_mb = search.sizes(plan)
    if not plan.why_whole:
        plan.searches = min(max(math.ceil(new_mb / _MB_IN_A_JOB), 1), _MOST_JOBS)


def add_search(plan: "Plan") -> None:
    plan.add("anchor", 1, "genes", "")
    plan.add("seek", plan.searches, "anchor", "aligner")
    plan.add("ingest", plan.shards, "seek", "shards")


def share_jobs(plan: "Plan") -> None:
    """Do a small addition in three jobs, since starting a dozen would be a third of the work.

    Each step still leaves its own stamp, and is not repeated after an interruption.
    """
    names = list(plan.steps)
    is_small = plan.shards_on(2) == 1 and all(step.jobs == 1 for step in plan.steps.values())
    if "seek" in names and is_small and not plan.settings.profile:
        leader = "export"
        for name in reversed(names):
            leader = (
                name if name in ("anchor", "seek") else leader
            )  # The aligner has its own needs.
            plan.leader = {name: leader} | plan.leader


def needs(plan: "Plan", name: str) -> tuple[float, float]:
    for stage in (families, results):
        if name in stage.STEPS:
            return stage.needs(plan, name)
    if name == "genes":
        return inputs.needs(plan, name)
    memory, minutes = search.needs(plan, "compare" if name == "seek" else "ingest")
    return memory + (1500 + plan.hits_mb / 10 if name == "anchor" else plan.share(name)), minutes
