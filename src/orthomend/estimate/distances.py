"""The full distance matrix of a group, with estimates for the pairs that have no hit."""

import numpy as np

from orthomend._kernels import kernel
from orthomend.estimate.tuning import T


def complete(distance: np.ndarray, species: np.ndarray, apart: np.ndarray) -> np.ndarray:
    """Return a copy with the NaNs filled in. ``apart`` marks species pairs that were searched."""
    filled = distance.copy()
    if np.isnan(distance).any():
        _fill(distance, filled, species, apart, T["impute"], T["shrink"])
    return filled


@kernel
def _fill(
    known: np.ndarray, filled: np.ndarray, species: np.ndarray, searched: np.ndarray, impute: float, shrink: float
) -> None:
    n = len(known)
    far = np.float32(np.inf)
    nearest = np.full((n, 2), -1)
    weakest = np.zeros(n, np.float32)
    for a in range(n):
        for b in range(n):
            if np.isnan(known[a, b]):
                filled[a, b] = far
            elif a != b:
                weakest[a] = max(weakest[a], known[a, b])
                if nearest[a, 0] < 0 or known[a, b] < known[a, nearest[a, 0]]:
                    nearest[a, 0], nearest[a, 1] = b, nearest[a, 0]
                elif nearest[a, 1] < 0 or known[a, b] < known[a, nearest[a, 1]]:
                    nearest[a, 1] = b
    step = np.float32(impute)
    for k in range(n):
        for a in range(n):
            through = filled[a, k]
            if through < far:
                for b in range(n):
                    guess = max(through, filled[k, b]) + step * min(through, filled[k, b])
                    if known[a, b] != known[a, b] and guess < filled[a, b]:
                        filled[a, b] = guess
    for a in range(n):
        for b in range(a):
            if not np.isnan(known[a, b]):
                continue
            guess = min(filled[a, b], filled[b, a], np.float32(4))
            if not searched[species[a], species[b]]:
                best = far
                for i in range(2):
                    for j in range(2):
                        x, y = nearest[a, i], nearest[b, j]
                        if x >= 0 and y >= 0 and x != y:
                            longer = max(known[a, x] + known[b, y], known[a, y] + known[b, x])
                            four = longer - known[x, y] + 0 * (known[a, y] + known[b, x])
                            if four < best:
                                best = four
                guess = np.float32(shrink * (max(best, 0) if best < far else guess))
            filled[a, b] = filled[b, a] = guess
