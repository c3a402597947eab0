"""The ``species`` step: a run's, in which a tree or a root that the user once gave still holds."""

from dataclasses import replace

import numpy as np

from orthomend.base.job import Job, Notes
from orthomend.grow.earlier import Earlier
from orthomend.ids.genes import same_tips
from orthomend.ids.nodes import Ancestors, root_has_moved
from orthomend.ingest.given_tree import on_outgroup
from orthomend.model.species_tree import SpeciesTree
from orthomend.species import step
from orthomend.species.grafting import grafted
from orthomend.store.species_tree import Given
from orthomend.store.work import tips_of


def run(job: Job) -> Notes:
    earlier = Earlier(job)
    settings, counts = earlier.study.settings, earlier.study.run["counts"]
    has_tree = bool(settings["species_tree"] or counts.get("species_tree_kept"))
    has_root = bool(has_tree or settings.get("outgroup") or counts.get("species_root_kept"))
    tips = tips_of(job)
    before, after = same_tips(earlier.study.tips, tips, earlier.now)
    if job.settings.species_tree or (job.settings.outgroup and not has_tree) or len(before) < 2:
        return step.run(job)
    old = Ancestors(earlier.study.species_tree, before)

    def is_as_before(tree: SpeciesTree) -> bool:
        return not root_has_moved(old, Ancestors(tree, after))

    if not has_root:
        return step.run(job, lambda given, apart: replace(given, is_as_before=is_as_before))

    def carried(given: Given, apart: np.ndarray) -> Given:
        kept = dict(zip(before.tolist(), after.tolist(), strict=True))
        tree = grafted(earlier.study.species_tree, kept, apart)
        if given.outgroup.any():
            return on_outgroup(tree, given.outgroup, earlier.study.path / "species_tree.nwk")
        side = tree.clades()[tree.children()[-1][0]]
        return Given(tree, True, given.outgroup) if has_tree else Given(None, False, side)

    notes = step.run(job, carried)
    notes.counts["species_tree_kept"] = int(has_tree)
    notes.counts["species_root_kept"] = int(not job.settings.outgroup)
    return notes
