"""Homology is transitive only through the same stretch."""

import numpy as np

from orthomend.base.kernels import kernel


@kernel
def witnesses(
    hit: np.ndarray, begin: np.ndarray, end: np.ndarray, asked: np.ndarray | None = None
) -> np.ndarray:
    """Return, for two genes with no hit, the share of their relatives that both hit in one stretch.

    ``begin[c, a]`` and ``end[c, a]`` say where on c its hit with a lies. Two such stretches are one
    if they overlap by half of the shorter. The share is of the relatives of the gene that has
    fewer. This takes O(n) for each such pair, or for each that is ``asked``.
    """
    n = len(hit)
    share, relatives = np.zeros((n, n), np.float32), np.zeros(n)
    first, last = begin.T.copy(), end.T.copy()
    for a in range(n):
        for b in range(n):
            relatives[a] += hit[a, b]
    for a in range(n):
        for b in range(a):
            if hit[a, b] or (asked is not None and not asked[a, b]):
                continue
            count = 0
            for c in range(n):
                overlap = np.int16(min(last[a, c], last[b, c])) - max(first[a, c], first[b, c])
                shorter = min(last[a, c] - first[a, c], last[b, c] - first[b, c])
                count += hit[a, c] & hit[b, c] & (2 * overlap >= shorter)
            share[a, b] = share[b, a] = count / max(min(relatives[a], relatives[b]), 1)
    return share
