"""The ``history`` step: a run's, which keeps to the old orthogroups as long as the root stays."""

from orthomend.base.job import Job, Notes
from orthomend.grow.earlier import Earlier
from orthomend.history import step
from orthomend.ids.genes import same_tips
from orthomend.ids.nodes import Ancestors, root_has_moved
from orthomend.store.work import species_tree_of, tips_of


def run(job: Job) -> Notes:
    earlier = Earlier(job)
    study = earlier.study
    before, after = same_tips(study.tips, tips_of(job), earlier.now)
    old, new = Ancestors(study.species_tree, before), Ancestors(species_tree_of(job), after)
    if root_has_moved(old, new) or not new.is_root():
        return step.run(job)
    return step.run(job, earlier.spread(study.placement.any_group(), -1))
