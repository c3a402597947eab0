"""The full distance matrix of a group, with estimates for the pairs that have no hit."""

import numpy as np

from orthomend._kernels import kernel

_FARTHEST = 4.0
_DETOUR = 0.7  # By way of a third gene, a distance is the longer leg plus this much of the shorter.
_BEYOND_BEST = 1.1  # A pair with no hit is at least this much farther than a best hit.
# Two genes of a species that was not searched against itself: the share of the four-point bound
# that sisters get, and the share of that bound by which a branch must part them to get it all.
_SISTERS, _CLEARLY_PARTED = 0.6, 0.35


def complete(distance: np.ndarray, species: np.ndarray, searched: np.ndarray) -> np.ndarray:
    """Return the matrix with its NaNs filled in. ``searched`` is that of ``ensemble.Model``."""
    if not np.isnan(distance).any():
        return distance
    filled = _by_detours(distance)
    _refine(distance, filled, species, searched)
    return filled


@kernel
def _by_detours(known: np.ndarray) -> np.ndarray:
    """Floyd and Warshall's algorithm on the missing entries, in O(n³)."""
    n, far = len(known), np.float32(_FARTHEST)
    filled = np.empty_like(known)
    for a in range(n):
        for b in range(n):
            filled[a, b] = far if np.isnan(known[a, b]) else known[a, b]
    for k in range(n):
        via = filled[k].copy()
        for a in range(n):
            leg, row, given = via[a], filled[a], known[a]
            for b in range(n if leg < far else 0):
                guess = max(leg, via[b]) + np.float32(_DETOUR) * min(leg, via[b])
                row[b] = min(row[b], guess) if given[b] != given[b] else row[b]
    return filled


@kernel
def _refine(
    known: np.ndarray, filled: np.ndarray, species: np.ndarray, searched: np.ndarray
) -> None:
    """Where no search was made, use the four-point condition on each gene's two nearest hits."""
    n = len(known)
    nearest, best = np.full((n, 2), -1), np.zeros((n, len(searched)), np.float32)
    for a in range(n):
        for b in range(n):
            if a == b or np.isnan(known[a, b]):
                continue
            if best[a, species[b]] == 0 or known[a, b] < best[a, species[b]]:
                best[a, species[b]] = known[a, b]
            if nearest[a, 0] < 0 or known[a, b] < known[a, nearest[a, 0]]:
                nearest[a, 0], nearest[a, 1] = b, nearest[a, 0]
            elif nearest[a, 1] < 0 or known[a, b] < known[a, nearest[a, 1]]:
                nearest[a, 1] = b
    for a in range(n):
        for b in range(a):
            if not np.isnan(known[a, b]):
                continue
            guess = float(filled[a, b])
            if not searched[species[a], species[b]]:
                total = parted = count = 0.0
                for choice in range(4):
                    x, y = nearest[a, choice // 2], nearest[b, choice % 2]
                    own, crossed = known[a, x] + known[b, y], known[a, y] + known[b, x]
                    if x >= 0 and y >= 0 and x != y and not np.isnan(crossed + known[x, y]):
                        total += max(own, crossed) - known[x, y]
                        parted += crossed - own
                        count += 1
                if count:
                    guess = max(total / count, 1e-4)
                    parted = min(max(parted, 0.0) / count / guess / _CLEARLY_PARTED, 1.0)
                if species[a] == species[b]:
                    guess *= _SISTERS + (1 - _SISTERS) * parted
            if species[a] != species[b]:
                guess = max(guess, _BEYOND_BEST * max(best[a, species[b]], best[b, species[a]]))
            filled[a, b] = filled[b, a] = guess
