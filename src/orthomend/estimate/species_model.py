"""Learning the species tree's root and the rates of events from a sample of the groups."""

from dataclasses import replace

import numpy as np

from orthomend._arrays import distinct
from orthomend._species_tree import SpeciesTree
from orthomend.estimate.ensemble import Group, Model, fit, group_of, vote
from orthomend.estimate.groups import Known
from orthomend.estimate.reconcile import (
    DUPLICATION,
    KEEP_BOTH,
    KEEP_FIRST,
    KEEP_SECOND,
    ORIGIN,
    TRANSFER,
)
from orthomend.estimate.species_tree import forks_of, rootings, species_distances

# The samples are bounded, because this runs in one job: one for the distances between species,
# and a part of it for drawing trees.
_SAMPLE_GROUPS, _SAMPLE_CELLS, _FOR_EACH_SPECIES = 2000, 2_000_000, 20
_TREE_GROUPS, _TREE_WORK = 300, 3_000_000
_ROOTINGS = 9
# Errors in the trees pass for transfers at up to half this rate. A study with no more than that is
# modelled without transfers, which would otherwise explain its old duplications away.
_FALSE_TRANSFERS = 0.03
_PRIOR = 150.0  # A branch's own rates count as much as the mean of all once it has this many genes.


def learn_model(
    sample: list[Known],
    species: np.ndarray,
    residues: np.ndarray,
    searched: np.ndarray,
    tree: SpeciesTree | None,
) -> tuple[SpeciesTree, Model]:
    """Return the species tree, which is estimated unless one is given, and the model on it."""
    apart = species_distances(sample, species, len(searched))
    groups: list[Group] = []
    work = 0
    for known in (sample[i] for i in _scattered(len(sample))):
        more = len(known.genes) * (len(known.genes) + 10 * len(searched))
        if len(groups) < _TREE_GROUPS and work + more < _TREE_WORK:
            groups.append(group_of(known, species, residues, searched))
            work += more

    def learnt(tree: SpeciesTree, prior: float, rounds: int) -> Model:
        """Draw a history for each group, count the events, and repeat with those rates."""
        forks = forks_of(tree, apart)
        tally = np.zeros((ORIGIN + 1, 2 * len(forks) + 1))
        for turn in range(rounds):
            model = Model(forks, rates_from(tally, forks, prior), apart, searched)
            tally = np.zeros_like(tally)
            for group in groups:
                vote(group, model, 1, turn, tally)
        return Model(forks, rates_from(tally, forks, prior), apart, searched)

    if tree is None:
        trees = rootings(apart, _ROOTINGS)
        even = learnt(trees[0], 1e9, 2)  # The same rates on all branches favour no root.
        models = [replace(even, forks=forks_of(rooted, apart)) for rooted in trees]
        tree = trees[
            int(np.argmax([sum(fit(group, model) for group in groups) for model in models]))
        ]
    return tree, learnt(tree, _PRIOR, 4)


def rates_from(tally: np.ndarray, forks: np.ndarray, prior: float) -> np.ndarray:
    """Turn counts of events into chances. A branch with few genes takes the mean of all."""
    species, width = len(forks) + 1, tally.shape[1]
    visits = tally[:ORIGIN].sum(axis=0)

    def shrunk(events: np.ndarray, trials: np.ndarray, start: float) -> np.ndarray:
        mean = (events.sum() + 20 * start) / (trials.sum() + 20)
        return (events + prior * mean) / (trials + prior)

    rates = np.zeros_like(tally)
    rates[DUPLICATION] = shrunk(tally[DUPLICATION], visits, 0.05)
    seen = tally[TRANSFER].sum() / max(visits.sum(), 1)
    belief = seen**2 / (seen**2 + _FALSE_TRANSFERS**2) if visits.any() else 1.0
    rates[TRANSFER] = np.maximum(belief * shrunk(tally[TRANSFER], visits, 0.01), 1e-4)
    onward = 1 - rates[DUPLICATION] - rates[TRANSFER]
    splits = tally[:DUPLICATION, species:].sum(axis=0)
    lost = shrunk(tally[[KEEP_SECOND, KEEP_FIRST], species:], np.stack([splits, splits]), 0.1)
    rates[KEEP_SECOND, species:], rates[KEEP_FIRST, species:] = lost * onward[species:]
    rates[KEEP_BOTH, species:] = (1 - lost.sum(axis=0)) * onward[species:]
    rates[DUPLICATION] *= 2  # Either copy may be the first.
    rates[TRANSFER] /= max(width - 3, 1) * 0.7  # about the number of branches that it can reach
    rates[ORIGIN] = tally[ORIGIN] + (prior / 2) / width
    rates[ORIGIN, -1] += prior / 2
    rates[ORIGIN] /= rates[ORIGIN].sum()
    return rates


def sampled_groups(group: np.ndarray, species: np.ndarray) -> np.ndarray:
    """Mark the genes of a bounded sample of the groups, in which every species has a part."""
    placed = group >= 0
    size = np.bincount(group[placed])
    order = _scattered(len(size))
    chosen = np.zeros(len(size) + 1, np.bool_)  # The last entry answers for group -1.
    chosen[order[np.cumsum(size[order] ** 2) <= _SAMPLE_CELLS][:_SAMPLE_GROUPS]] = True
    present = distinct(species[placed].astype(np.int64) << 32 | group[placed])
    own, groups = present >> 32, present & 0xFFFFFFFF
    order = np.lexsort((size[groups], -np.bincount(groups)[groups], own))
    chosen[groups[order[np.arange(len(own)) - np.searchsorted(own, own) < _FOR_EACH_SPECIES]]] = (
        True
    )
    return chosen[group]


def _scattered(count: int) -> np.ndarray:
    """Return a fixed order of 0 to count - 1, of which every beginning is evenly spread."""
    return np.argsort(np.arange(count) * 0.6180339887498949 % 1, kind="stable")
