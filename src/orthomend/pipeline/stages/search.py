"""The steps from proteomes to hits."""

import math
from typing import TYPE_CHECKING

from orthomend.pipeline.stages import inputs

if TYPE_CHECKING:
    from orthomend.pipeline.plan import Plan

STEPS = {
    "prepare": ("search.prepare", "Preparing proteomes"),
    "search": ("search.align", "Searching"),
    "cluster": ("search.cluster", "Clustering proteins"),
    "compare": ("search.compare", "Searching between clusters"),
    "choose": ("search.choose", "Choosing the pairs to align"),
    "ingest": ("search.hits", "Aligning related proteins"),  # in the fast search only
}
_MOST_JOBS = 200
_MOST_HITS = 12  # times the proteomes' size: what the fast search is taken to keep
_ALIGNER_MB = {"diamond": 2000, "blast": 2000}
_MMSEQS_MB = 3000  # Its tables of words take over 1 GB whatever the input.


def sizes(plan: "Plan") -> tuple[int, float]:
    """Return the number of search jobs, and about how many megabytes of hits they will find."""
    if plan.settings.search == "exhaustive":
        return min(plan.species, _MOST_JOBS), plan.proteome_mb * plan.species
    jobs = min(max(math.ceil(math.sqrt(plan.proteome_mb) / 2), 1), _MOST_JOBS)
    return jobs, plan.proteome_mb * min(plan.species, _MOST_HITS)


def add(plan: "Plan") -> None:
    if plan.settings.search == "exhaustive":
        plan.add("prepare", 1, "genes", "")
        plan.add("search", plan.searches, "prepare", "aligner")
        inputs.add_tables(plan)
    else:
        plan.add("cluster", 1, "genes", "")
        plan.add("compare", plan.searches, "cluster", "aligner")
        plan.add("choose", 1, "compare", "polyploid gene_order all_species_pairs")
        plan.add("ingest", plan.shards, "choose", "search estimator shards")


def needs(plan: "Plan", name: str) -> tuple[float, float]:
    size = plan.proteome_mb
    if name in ("search", "compare"):
        slowness = 20 if plan.settings.aligner == "blast" else 1
        work = size**2 / max(plan.searches, 1) * slowness / (1 if name == "search" else 10)
        least = _ALIGNER_MB.get(plan.settings.aligner, _MMSEQS_MB)
        return least + min(10 * size, 14_000), 30 + work / 5
    memory, minutes = plan.usual_needs(name)
    if name == "ingest":  # Without twins, each gene is aligned with a few of every species.
        return memory, minutes + size * plan.species / plan.shards / 50
    if name == "prepare":
        return memory, minutes
    return memory + 600 + 6 * size, minutes + size / 10
