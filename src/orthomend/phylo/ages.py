"""Parting a group at the duplications that are clearly older than all of its species.

Genes are joined by average linkage. Each cluster knows its pace: the distances from its genes to
their closest relatives in other species, over those species' typical distances. Two clusters stay
apart if they are much farther from each other than the root of the species tree is at that pace.
If no species has genes in both, only the clock speaks for a duplication, so they must be farther.
"""

import numpy as np

from orthomend.base.kernels import kernel, kernel_in_place
from orthomend.phylo.constants import ANCIENT, FLOOR, ONLY_CLOCK, UNSURE_PACE, WIDE

# What is known of a cluster: its genes, their species' mean distance from the root, the two sums
# whose ratio is its pace, and the distance of the farthest two species in those sums.
_SIZE, _HEIGHT, _SEEN, _EXPECTED, _WIDEST = range(5)


@kernel
def contemporaries(
    species: np.ndarray, distance: np.ndarray, apart: np.ndarray, height: np.ndarray
) -> np.ndarray:
    """Return the first gene of each gene's part. This takes about O(n²)."""
    n = len(species)
    label, between, barred = np.arange(n), distance.astype(np.float64), np.zeros((n, n), np.bool_)
    known, nearest = np.zeros((n, 5)), np.empty(n, np.int64)
    closest = np.full((n, len(apart)), np.inf, np.float32)
    present = np.zeros((n, len(apart)), np.bool_)
    for gene in range(n):
        present[gene, species[gene]] = True
        known[gene, _SIZE], known[gene, _HEIGHT] = 1, height[species[gene]]
        nearest[gene] = _nearest(between, barred, known, gene)
    while True:
        x = y = -1
        for j in range(n):
            if nearest[j] >= 0 and (x < 0 or between[j, nearest[j]] < between[y, x]):
                x, y = nearest[j], j
        if x < 0:
            return label
        doubt = 1.0 if (present[x] & present[y]).any() else ONLY_CLOCK
        if _too_old(known, x, y, between[y, x] / doubt):
            barred[y, x] = True
            nearest[y] = _nearest(between, barred, known, y)
            continue
        share = known[y, _SIZE] / (known[x, _SIZE] + known[y, _SIZE])
        known[x, _HEIGHT] += share * (known[y, _HEIGHT] - known[x, _HEIGHT])
        known[x, _WIDEST] = max(known[x, _WIDEST], known[y, _WIDEST])
        for column in (_SIZE, _SEEN, _EXPECTED):
            known[x, column] += known[y, column]
        known[y, _SIZE], nearest[y] = 0, -1
        present[x] |= present[y]
        for b in range(n):
            for a in range(n * (label[b] == y)):
                if label[a] == x and species[a] != species[b]:
                    typical = apart[species[a], species[b]]
                    _meet(known[x], closest[a], species[b], distance[a, b], typical)
                    _meet(known[x], closest[b], species[a], distance[a, b], typical)
        for other in range(n):
            between[x, other] += share * (between[y, other] - between[x, other])
            between[other, x] = between[x, other]
            barred[x, other] = barred[other, x] = False
            if label[other] == y:
                label[other] = x
        for j in range(x, n):
            if known[j, _SIZE]:
                now = nearest[j]
                if j == x or now in (-1, x, y) or between[j, x] <= between[j, now]:
                    nearest[j] = _nearest(between, barred, known, j)


@kernel_in_place
def _nearest(between: np.ndarray, barred: np.ndarray, known: np.ndarray, cluster: int) -> int:
    """Return the closest earlier cluster that may be joined, or -1."""
    found, least = -1, np.inf
    for other in range(cluster):
        if between[cluster, other] < least and known[other, _SIZE] and not barred[cluster, other]:
            found, least = other, between[cluster, other]
    return found


@kernel_in_place
def _meet(known: np.ndarray, closest: np.ndarray, species: int, far: float, typical: float) -> None:
    """Count a gene's relative towards its cluster's pace, if it is the closest in its species."""
    if far < closest[species]:
        if closest[species] < np.inf:
            known[_SEEN] -= closest[species]
        else:
            known[_EXPECTED] += typical
        known[_SEEN] += far
        closest[species], known[_WIDEST] = far, max(known[_WIDEST], typical)


@kernel_in_place
def _too_old(known: np.ndarray, x: int, y: int, distance: float) -> bool:
    """A cluster of close species says little of its pace, and may be much faster than the other."""
    root = known[x, _HEIGHT] + known[y, _HEIGHT] + 1e-9
    sure_x = min(known[x, _WIDEST] / root / WIDE, 1.0)
    sure_y = min(known[y, _WIDEST] / root / WIDE, 1.0)
    if not sure_x + sure_y:
        return False
    own = sure_x * known[x, _SEEN] / (known[x, _EXPECTED] + 1e-9)
    own += sure_y * known[y, _SEEN] / (known[y, _EXPECTED] + 1e-9)
    pace = own / 2 * (1 + UNSURE_PACE * (2 - sure_x - sure_y) / (sure_x + sure_y))
    return distance * max(sure_x, sure_y) > ANCIENT * (pace * root + FLOOR)
