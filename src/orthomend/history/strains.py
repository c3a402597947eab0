"""Among strains, genes come and go, and are too alike to show where they came from."""

import numpy as np

from orthomend.base.kernels import kernel
from orthomend.history.draft import GENE, Draft
from orthomend.model.species_tree import SpeciesTree


def within_populations(tree: SpeciesTree, population: np.ndarray) -> np.ndarray:
    """Mark the branches whose species are all strains of one population."""
    below = tree.clades()
    first = population[below.argmax(axis=1)]
    alike = (~below | (population == first[:, None])).all(axis=1)
    return alike & (np.bincount(population)[first] > 1)


@kernel
def allow_any_donor(
    draft: Draft, order: np.ndarray, ancestors: np.ndarray, among_strains: np.ndarray
) -> None:
    """Raise ``draft.odds`` at the nodes within a population. ``order`` has parents first.

    The rates are those of a transfer from one branch. But nothing tells the branches apart that
    had the gene, so the odds that one side left are the number of those on the other. O(nodes).
    """
    place = np.empty(len(draft.kind), np.int32)
    branches = np.empty(len(draft.kind), np.int32)
    for row in range(len(order) - 1, -1, -1):
        node = order[row]
        if draft.kind[node] == GENE:
            place[node] = draft.place[node]
            branches[node] = 1
            continue
        a, b = draft.children[node, 0], draft.children[node, 1]
        place[node] = ancestors[place[a], place[b]]
        branches[node] = min(branches[a] + branches[b] + 1, len(among_strains))
        if among_strains[place[node]] and draft.odds[node, 0] > 0:
            draft.odds[node, 0] = max(draft.odds[node, 0], branches[b])
            draft.odds[node, 1] = max(draft.odds[node, 1], branches[a])
