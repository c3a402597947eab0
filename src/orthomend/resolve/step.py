"""The ``resolve`` step: a shard's cotrees to gene trees."""

from collections import defaultdict
from typing import Any

import numpy as np

from orthomend.base.arrays import upper
from orthomend.base.job import Job, Notes
from orthomend.base.messages import progress
from orthomend.model.calls import Calls, Edits
from orthomend.model.forest import Forest
from orthomend.model.groups import Grouping
from orthomend.model.results import Families
from orthomend.model.twins import Twins
from orthomend.resolve.gene_tree import ONE_STAND_IN, Edited, Resolver
from orthomend.store.work import copies_of, genes_of, species_tree_of, twins_of

_TYPES = {
    **dict.fromkeys(("shard", "index", "prime_modules"), np.int32),
    **dict.fromkeys(("orthologs", "added", "removed"), np.int64),
    **dict.fromkeys(("cost", "lower_bound"), np.float64),
    **dict.fromkeys(("optimal", "contradicts"), np.bool_),
}
_UNEDITED = {"added": 0, "removed": 0, "prime_modules": 0, "cost": 0, "lower_bound": 0}


def run(job: Job) -> Notes:
    calls = Calls.load(job.output("estimate", job.shard))
    edits = Edits.load(job.output("edit", job.shard))
    twins = twins_of(job)
    resolver = Resolver(
        genes_of(job).species,
        Grouping.load(job.output("group")).fragment[twins.head],
        species_tree_of(job).ancestry(),
        copies_of(job),
    )
    trees: list[Forest] = []
    columns: dict[str, list[Any]] = defaultdict(list)

    def add(edited: Edited, stand_ins: np.ndarray, facts: dict[str, Any]) -> None:
        tree, orthologs, contradicts = resolver.gene_tree(edited, *twins.expand(stand_ins))
        trees.append(tree)
        for name, value in {**facts, "orthologs": orthologs, "contradicts": contradicts}.items():
            columns[name].append(value)

    for family in range(len(calls)):
        progress(f"shard {job.shard} is at family {family + 1:,} of {len(calls):,}")
        facts = {"shard": job.shard, "index": family} | _editing(calls, edits, family, twins)
        add(Edited.of(calls, edits, family), calls.members(family), facts)
    for gene in _only_twins(job, twins).tolist():
        facts = {"shard": -1, "index": gene, "optimal": True} | _UNEDITED
        add(ONE_STAND_IN, np.array([gene]), facts)
    Forest.joined(trees).save(job.folder, "trees.")
    families = Families(**{name: np.array(columns[name], kind) for name, kind in _TYPES.items()})
    families.save(job.folder, "families.")
    np.save(job.folder / "orthologs.npy", np.triu(resolver.orthologs + resolver.orthologs.T))
    return Notes()


def _editing(calls: Calls, edits: Edits, family: int, twins: Twins) -> dict[str, Any]:
    """The editor's costs are totals over the twins, so its proof holds for the whole family."""
    facts: dict[str, Any] = _UNEDITED | {
        "prime_modules": edits.prime_modules[family],
        "cost": edits.total_cost[family],
        "lower_bound": edits.lower_bound[family],
        "optimal": edits.optimal[family],
    }
    if facts["prime_modules"]:
        size = twins.size[calls.members(family)]
        pairs = np.outer(size, size)[upper(len(size))]
        edge, ortholog = calls.edge[calls.pairs(family)], edits.ortholog[calls.pairs(family)]
        facts["added"] = pairs[ortholog > edge].sum()
        facts["removed"] = pairs[ortholog < edge].sum()
    return facts


def _only_twins(job: Job, twins: Twins) -> np.ndarray:
    """Return this shard's share of the stand-ins whose family is just their own twins."""
    alone = twins.spans_species.copy()
    for folder in job.outputs("estimate"):
        alone[Calls.load(folder).genes] = False
    return np.flatnonzero(alone)[job.shard :: job.settings.shards]
