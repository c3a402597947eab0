"""The ``edit`` step: each family of a shard to a cograph."""

from collections import defaultdict
from collections.abc import Callable
from typing import Any

import numpy as np

from orthomend.base.arrays import square, upper
from orthomend.base.errors import InputError
from orthomend.base.job import Job, Notes
from orthomend.base.messages import progress
from orthomend.cograph.editor import edit_matrix
from orthomend.cograph.methods import Method
from orthomend.model.calls import Calls, Edits
from orthomend.model.genes import Genes
from orthomend.store.work import genes_of


def run(
    job: Job, stored: Callable[[Calls, int], dict[str, Any] | None] = lambda calls, family: None
) -> Notes:
    """``stored`` may give a family's part of each field of ``Edits``, which saves editing it."""
    settings, catalogue = job.settings, genes_of(job)
    method = Method(settings.method, settings.effort, settings.seed, settings.samples)
    families = Calls.load(job.output("estimate", job.shard))
    parts: dict[str, list[Any]] = defaultdict(list)
    for family in range(len(families)):
        progress(f"shard {job.shard} is at family {family + 1:,} of {len(families):,}")
        values = stored(families, family) or _edited(families, family, catalogue, method)
        for name, value in values.items():
            parts[name].append(value)
    Edits.joined_from(
        parts,
        **dict.fromkeys(("left", "right", "edit_merge", "prime_modules"), np.int32),
        **dict.fromkeys(("joined", "ortholog", "optimal"), np.bool_),
        **dict.fromkeys(("total_cost", "lower_bound"), np.float64),
    ).save(job.folder)
    return Notes()


def _edited(families: Calls, family: int, catalogue: Genes, method: Method) -> dict[str, Any]:
    genes, pairs = families.members(family), families.pairs(family)
    adjacent = square(families.edge[pairs], len(genes))
    costs = square(families.cost[pairs].astype(np.float64), len(genes))
    try:
        edit = edit_matrix(adjacent, method, costs, catalogue.species[genes].astype(np.int64))
    except InputError as error:
        cause = f"in the family of {catalogue.ids[genes[0]].as_py()}, {error.cause}"
        raise InputError(cause, error.remedy) from None
    if len(edit.edits):
        adjacent[edit.edits[:, 0], edit.edits[:, 1]] ^= True
    return {
        **vars(edit.tree),
        "ortholog": adjacent[upper(len(genes))],
        "edit_merge": edit.edits[:, 2],
        "prime_modules": [len(edit.primes)],
        "total_cost": [edit.cost],
        "lower_bound": [edit.lower_bound],
        "optimal": [edit.optimal],
    }
