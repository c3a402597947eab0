"""The ``edit`` step: a family with the same genes, pairs and costs as before keeps its edits."""

from typing import Any

import numpy as np

from orthomend.base.job import Job, Notes
from orthomend.editing import step
from orthomend.grow.earlier import Earlier
from orthomend.model.calls import Calls


def run(job: Job) -> Notes:
    earlier = Earlier(job)
    study = earlier.study
    family_of = earlier.spread(study.placement.family, -1)
    notes = Notes({"families_with_kept_edits": 0})

    def stored(calls: Calls, family: int) -> dict[str, Any] | None:
        genes, pairs = calls.members(family), calls.pairs(family)
        number = int(family_of[genes[0]])
        if number < 0 or (family_of[genes] != number).any():
            return None
        old = study.calls(number)
        if not (
            np.array_equal(old.cost, calls.cost[pairs])
            and np.array_equal(old.edge, calls.edge[pairs])
        ):
            return None
        notes.counts["families_with_kept_edits"] += 1
        row = study.families.take(np.array([number]))
        return {
            **{name: getattr(old, name) for name in ("left", "right", "ortholog", "edit_merge")},
            **{name: getattr(row, name) for name in ("prime_modules", "lower_bound", "optimal")},
            "joined": study.joined(number),
            "total_cost": row.cost,
        }

    notes.add(step.run(job, stored))
    return notes
