"""The ``species`` step: the species tree and the model on it, from a sample of the groups."""

from collections.abc import Callable

import numpy as np

from orthomend.base.job import Job, Notes
from orthomend.model.groups import Grouping, groups_in
from orthomend.phylo.doubling import shared_doublings
from orthomend.phylo.order import learn_sharing
from orthomend.phylo.rates import with_more_transfers
from orthomend.species.distances import AmongStrains, Closest
from orthomend.species.grafting import with_subgenomes
from orthomend.species.learning import Learner
from orthomend.species.tree import SAMPLES, chosen_tree
from orthomend.store.sampling import load_strains
from orthomend.store.species_tree import Given, save_tree
from orthomend.store.work import context_of, genes_of, save_parameters, tips_of


def run(job: Job, amend: Callable[[Given, np.ndarray], Given] | None = None) -> Notes:
    """``amend`` may add to what is given of the tree, once the tips' distances are known."""
    folder, names = job.output("group"), genes_of(job).species_names
    grouping, count, notes = Grouping.load(folder), len(names), Notes()
    context = context_of(job)
    sample = list(groups_in(np.load(folder / "sample.npy"), grouping.group))
    core = None if context.rank is None else (context.rank, context.searched)
    closest, sharing = Closest(sample, context.species, count, core), np.zeros((2, count, count))
    if context.order:
        sharing = learn_sharing(context.order, closest.a, closest.b, context.species, count)
    strains = load_strains(job.output("ingest"))
    distances = AmongStrains(strains, sample, context.species, core) if strains else closest
    apart = distances.apart()
    learner = Learner(sample, context, apart, sharing)
    population = strains.population if strains else np.arange(count)
    tips = tips_of(job)
    given = with_subgenomes(Given.of(job, tips.species[-1] + 1), tips, apart, notes.warnings)
    given = amend(given, apart) if amend else given
    resampled = distances.resampled(SAMPLES)
    tree = chosen_tree(given, apart, resampled, learner.fits, names, notes.warnings, population)
    save_tree(tree, job.folder)
    notes.counts["species_distances_measured"] = int(strains is not None)
    notes.counts["species_root_fitted"] = int(tree.support is not None and tree.support[-1] >= 0)
    notes.counts["species_pairs_sharing_order"] = int(np.triu(sharing[0] > sharing[1], 1).sum())
    model = learner.model(tree)
    rates = with_more_transfers(model.rates)
    doubled = shared_doublings(learner.parted_copies(model), tree)
    save_parameters(model._replace(rates=rates, doubled=doubled), job.folder)
    return notes
