"""Choosing the pairs of clusters whose genes may come to share a tree.

Genes are grouped by how their score compares with each one's best in the other's species. The
representatives' hits foretell that, so the same test is made here, with room for error.
"""

import numpy as np

from orthomend.base.arrays import distinct, offsets
from orthomend.base.components import Components
from orthomend.base.kernels import kernel
from orthomend.search import scoring
from orthomend.search.records import Clusters

_BOTH_ENDS, _ONE_END = 0.3, 0.9  # shares of the best score in a species
_LEAST_COVER = 0.25  # of either representative, unless the hit is the best at one end
_WORTH_COMPLETING = 2  # times the work of the close pairs alone


class Presence:
    """The species of each of some sets of genes."""

    def __init__(self, label: np.ndarray, species: np.ndarray, count: int) -> None:
        keys = distinct(label.astype(np.int64) << 32 | species)
        self.species = keys & 0xFFFFFFFF
        self.start = offsets(np.bincount(keys >> 32, minlength=count))

    def __getitem__(self, label: int) -> np.ndarray:
        return self.species[self.start[label] : self.start[label + 1]]


def best_rows(found: np.ndarray) -> np.ndarray:
    """Return the best row of each pair, in the order of the pairs."""
    found = found[np.lexsort((-found["cover"], -found["bits"], found["b"], found["a"]))]
    return found[np.diff(found["a"].astype(np.int64) << 32 | found["b"], prepend=-1) != 0]


def close_neighbours(found: np.ndarray, clusters: Clusters, present: Presence) -> np.ndarray:
    """Mark the pairs that are near the best at both ends, or about the best at one."""
    heads, count = distinct(clusters.head), len(clusters.representative)
    inner = np.full(count, np.inf)
    np.minimum.at(inner, clusters.cluster[heads], scoring.bits(clusters.to_representative[heads]))
    own, other = (np.concatenate([found[x], found[y]]) for x, y in ("ab", "ba"))
    order, share = np.argsort(own, kind="stable"), np.empty(len(own))
    first, bits = offsets(np.bincount(own, minlength=count)), np.tile(found["bits"], 2)[order]
    share[order] = _shares(first, other[order], bits, inner, present.start, present.species)
    at_ends = share.reshape(2, -1)
    mutual = (at_ends.min(axis=0) >= _BOTH_ENDS) & (found["cover"] >= _LEAST_COVER)
    return mutual | (at_ends.max(axis=0) >= _ONE_END)


def completed(close: np.ndarray, residues: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Return each cluster's block, and the close pairs that are left between blocks.

    A tree is better for having all its distances. So clusters that close pairs connect become one
    block, unless they are a loose chain, in which most pairs would be aligned in vain.
    """
    count, components = len(residues), Components(len(residues))
    components.add(close)
    label, a, b = components.labels(), close["a"], close["b"]
    work = np.bincount(label, residues**2 / 2, count)
    work += np.bincount(label[a], residues[a] * residues[b], count)
    whole = (np.bincount(label, residues, count) ** 2 / 2 <= _WORTH_COMPLETING * work)[label]
    return np.where(whole, label, np.arange(count)), close[~whole[a]]


@kernel
def _shares(
    first: np.ndarray,
    other: np.ndarray,
    bits: np.ndarray,
    inner: np.ndarray,
    start: np.ndarray,
    species: np.ndarray,
) -> np.ndarray:
    """Return each hit's score over its cluster's best, in the other's species where that is least.

    The hits of cluster c are ``first[c]:first[c + 1]``, and its species ``start[c]:start[c + 1]``.
    In those its best is ``inner[c]``. But a cluster of one species measures hits in that species
    against its best foreign hit, as recent copies are. O(hits times species).
    """
    share, best = np.zeros(len(other)), np.zeros(species.max() + 1)
    for cluster in range(len(inner)):
        best[:] = 0
        for hit in range(first[cluster], first[cluster + 1]):
            for place in range(start[other[hit]], start[other[hit] + 1]):
                best[species[place]] = max(best[species[place]], bits[hit])
        if start[cluster + 1] - start[cluster] == 1:
            best[species[start[cluster]]] = 0
            best[species[start[cluster]]] = best.max()
        else:
            for place in range(start[cluster], start[cluster + 1]):
                best[species[place]] = max(best[species[place]], inner[cluster])
        for hit in range(first[cluster], first[cluster + 1]):
            for place in range(start[other[hit]], start[other[hit] + 1]):
                share[hit] = max(share[hit], bits[hit] / max(best[species[place]], 1.0))
    return share
