"""Time, in the units of the distances: when the species split, and how fast each gene evolves."""

import numpy as np

from orthomend.base.kernels import kernel
from orthomend.model.species_tree import SpeciesTree
from orthomend.phylo.constants import FLOOR, PACE_QUANTILE, STEM


def branch_times(forks: np.ndarray, apart: np.ndarray) -> np.ndarray:
    """Return ``Model.times``: the least-squares fit of a rooted tree to the species' distances."""
    count, root = len(apart), 2 * len(apart) - 2
    parent = np.full(root + 1, -1)
    parent[forks] = np.arange(count, root + 1)[:, None]
    meeting = SpeciesTree(parent, np.zeros(root + 1)).ancestors()[:count, :count]
    pairs, height = np.bincount(meeting.ravel()), np.zeros(count)
    for _ in range(200):
        shared = (height + height[:, None] - apart) / 2
        end = np.bincount(meeting.ravel(), shared.ravel()) / pairs
        height = height - (shared - end[meeting]).sum(axis=1) / (count - 1)
    end[:count] = height
    end -= end[root]
    # Distances leave the root's place open. It is now where a clock puts it, maybe off its branch.
    first, second = end[forks[-1]]
    shift = np.clip(first, 0, max(first + second, 0)) - first
    side = np.zeros(root + 1)
    side[forks[-1]] = 1, -1
    for fork in range(count - 3, -1, -1):
        side[forks[fork]] = side[count + fork]
    end += shift * side
    for node in range(root - 1, -1, -1):
        end[node] = max(end[node], end[parent[node]])
    return np.stack([np.append(end[parent[:-1]], -STEM * end[:count].mean()), end])


@kernel
def paces(species: np.ndarray, distance: np.ndarray, apart: np.ndarray) -> np.ndarray:
    """Return each gene's pace, from its closest relative in each other species."""
    n, count = len(species), len(apart)
    pace, closest, weight = np.ones(n), np.empty(count), np.empty(count)
    for gene in range(n):
        own = species[gene]
        closest[:] = np.inf
        for other in range(n):
            closest[species[other]] = min(closest[species[other]], distance[gene, other])
        total = 0.0
        for other in range(count):
            present = other != own and closest[other] < np.inf
            weight[other] = present * apart[own, other] / (apart[own, other] + FLOOR)
            closest[other] = (closest[other] + 1e-3) / (apart[own, other] + 1e-3)
            total += weight[other]
        total *= PACE_QUANTILE
        for other in np.argsort(closest):
            total -= weight[other]
            if weight[other] and total <= 0:
                pace[gene] = closest[other]
                break
    return pace
