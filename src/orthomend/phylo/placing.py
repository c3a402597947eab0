"""The distances that a core leaves out, from placing one gene after another."""

import numpy as np

from orthomend.base.kernels import kernel, kernel_in_place
from orthomend.phylo.constants import ANCHORS, BEYOND_BEST, DETOUR, FARTHEST


@kernel
def placed(
    known: np.ndarray, species: np.ndarray, rank: np.ndarray, searched: np.ndarray
) -> np.ndarray:
    """Return the matrix with its NaNs filled in. ``rank`` is each species' as in ``model.core``.

    The next gene is the earliest that hits a placed one. Its distance to another follows from the
    four-point condition, on its hits that are nearest to itself and those nearest to the other.
    For additive distances that is exact, unless the two are closer than those hits are to them.
    O(n² times a gene's hits).
    """
    n = len(known)
    filled = known.copy()
    order = np.argsort(rank[species], kind="mergesort")
    done, reached = np.zeros(n, np.bool_), np.zeros(n, np.bool_)
    hits = np.empty(n, np.int64)
    here, there = np.empty(ANCHORS, np.int64), np.empty(ANCHORS, np.int64)
    for _ in range(n):
        a = -1
        for gene in order:
            if not done[gene] and (a < 0 or reached[gene] > reached[a]):
                a = gene
        count = 0
        for other in range(n):
            if not np.isnan(known[a, other]):
                reached[other] = True
                hits[count] = other
                count += done[other]
        anchors = _nearest(filled[a], hits[:count], here)
        for b in range(n):
            if done[b] and np.isnan(known[a, b]):
                _nearest(filled[b], hits[:count], there)
                filled[a, b] = filled[b, a] = _guess(filled, a, b, here[:anchors], there[:anchors])
        done[a] = True
    _beyond_hits(known, filled, species, searched)
    return filled


@kernel_in_place
def _nearest(distance: np.ndarray, among: np.ndarray, found: np.ndarray) -> int:
    """Put the nearest ones into ``found``, in order, and return their number."""
    count = 0
    for gene in among:
        place = count
        while place and distance[gene] < distance[found[place - 1]]:
            if place < len(found):
                found[place] = found[place - 1]
            place -= 1
        if place < len(found):
            found[place] = gene
            count = min(count + 1, len(found))
    return count


@kernel_in_place
def _guess(filled: np.ndarray, a: int, b: int, near_a: np.ndarray, near_b: np.ndarray) -> float:
    """A quartet counts the more, the closer its two anchors are to the two genes."""
    total = weights = 0.0
    for x in near_a:
        for y in near_b:
            if x != y:
                own = np.float64(filled[a, x]) + filled[b, y]
                crossed = np.float64(filled[a, y]) + filled[b, x]
                weight = 1 / (own + 1e-3) ** 2
                total += weight * (max(own, crossed) - filled[x, y])
                weights += weight
    if weights:
        return min(max(total / weights, 1e-4), FARTHEST)
    if not len(near_a):
        return FARTHEST
    first, second = float(filled[a, near_a[0]]), float(filled[b, near_a[0]])
    return min(max(first, second) + DETOUR * min(first, second), FARTHEST)


@kernel
def _beyond_hits(
    known: np.ndarray, filled: np.ndarray, species: np.ndarray, searched: np.ndarray
) -> None:
    """Where a search found no hit, the genes are farther than their best hits."""
    best = np.full((len(known), len(searched)), np.nan, np.float32)
    for a in range(len(known)):
        for b in range(len(known)):
            if species[a] != species[b]:
                best[a, species[b]] = np.fmin(best[a, species[b]], known[a, b])
    for a in range(len(known)):
        for b in range(a):
            if np.isnan(known[a, b]) and searched[species[a], species[b]]:
                least = BEYOND_BEST * np.fmax(best[a, species[b]], best[b, species[a]])
                filled[a, b] = filled[b, a] = np.fmax(filled[a, b], least)
