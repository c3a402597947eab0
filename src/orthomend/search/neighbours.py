"""Choosing the pairs of clusters whose genes may come to share a tree.

Genes are grouped by how their score compares with each one's best in the other's species. The
clusters' hits foretell that, so the same test is made here, with room for error.
"""

from typing import NamedTuple

import numpy as np

from orthomend.base.arrays import offsets
from orthomend.base.kernels import kernel
from orthomend.search import scoring
from orthomend.search.records import Clusters
from orthomend.search.sets import Sets

_BOTH_ENDS = 0.3  # shares of the best score in a species
_ONE_END = 0.9
NEAREST = 30  # In each species, a gene is aligned with at least this many of its closest relatives.
CROWD = (
    2 * NEAREST
)  # Beyond this many genes of one species, not all of a family's pairs are aligned.
_FEW = 4
_MOST_COUNTED = 10  # of a better neighbour's genes in a species, since not all of them are better
ALL = 2**15 - 1


class Edges(NamedTuple):
    """Hits as seen from one end, in the order of that end."""

    own: np.ndarray
    other: np.ndarray
    bits: np.ndarray


class Neighbourhood:
    """The hits between clusters. ``edges`` has each from both ends, every cluster's best first."""

    def __init__(self, found: np.ndarray, clusters: Clusters, present: Sets) -> None:
        self.found = best_rows(found)
        self.present = present
        own = np.concatenate([self.found["a"], self.found["b"]]).astype(np.int64)
        other = np.concatenate([self.found["b"], self.found["a"]]).astype(np.int64)
        bits = np.tile(self.found["bits"], 2)
        self._order = np.lexsort((other, -bits, own))
        self.edges = Edges(own[self._order], other[self._order], bits[self._order])
        self.first = offsets(np.bincount(own, minlength=len(present)))
        heads = clusters.heads()
        self._inner = np.full(len(present), np.inf)
        to_centre = scoring.bits(clusters.to_representative[heads])
        np.minimum.at(self._inner, clusters.cluster[heads], to_centre)

    def shares(self, asked: Edges) -> np.ndarray:
        """Return each score over its cluster's best, in the other's species where that is least."""
        present = self.present
        return _shares(asked, self.edges, self.first, self._inner, present.start, present.items)

    def at_ends(self, values: np.ndarray) -> np.ndarray:
        """Turn a value for each of ``edges`` into two rows, with a column for each of ``found``."""
        turned = np.empty_like(values)
        turned[self._order] = values
        return turned.reshape(2, -1)

    def wanted(self, copies: np.ndarray | None = None) -> np.ndarray:
        """Return for both ends of each hit how many of the other's genes it needs in a species.

        That is many if the hit is near the best at both ends, and a few at an end where it is about
        the best. ``copies`` has the number of genes for each of ``present.items``. With it, an end
        that has enough better relatives already needs none.
        """
        share = self.at_ends(self.shares(self.edges))
        wanted = np.where(share.min(axis=0) >= _BOTH_ENDS, NEAREST, _FEW * (share >= _ONE_END))
        if copies is not None:
            better = _better_genes(self.edges, self.present.start, self.present.items, copies)
            wanted[self.at_ends(better) >= NEAREST] = 0
        return wanted


def best_rows(found: np.ndarray) -> np.ndarray:
    """Return the best row of each pair, in the order of the pairs."""
    found = found[np.lexsort((-found["bits"], found["b"], found["a"]))]
    return found[np.diff(found["a"].astype(np.int64) << 32 | found["b"], prepend=-1) != 0]


@kernel
def _shares(
    asked: Edges,
    known: Edges,
    first: np.ndarray,
    inner: np.ndarray,
    start: np.ndarray,
    species: np.ndarray,
) -> np.ndarray:
    """The hits of cluster c are ``first[c]:first[c + 1]``, its species ``start[c]:start[c + 1]``.

    In those its best is ``inner[c]``. But a cluster of one species measures hits in that species
    against its best foreign hit, as recent copies are. O(hits times species).
    """
    share = np.zeros(len(asked.own))
    best = np.zeros(species.max() + 1)
    for row, cluster in enumerate(asked.own):
        if row == 0 or cluster != asked.own[row - 1]:
            best[:] = 0
            for hit in range(first[cluster], first[cluster + 1]):
                for there in species[start[known.other[hit]] : start[known.other[hit] + 1]]:
                    best[there] = max(best[there], known.bits[hit])
            own = species[start[cluster] : start[cluster + 1]]
            if len(own) == 1:
                best[own[0]] = 0
                best[own[0]] = best.max()
            else:
                for here in own:
                    best[here] = max(best[here], inner[cluster])
        for there in species[start[asked.other[row]] : start[asked.other[row] + 1]]:
            share[row] = max(share[row], asked.bits[row] / max(best[there], 1.0))
    return share


@kernel
def _better_genes(
    edges: Edges, start: np.ndarray, species: np.ndarray, copies: np.ndarray
) -> np.ndarray:
    """Count the genes of the better neighbours, in the other's species that has fewest of them."""
    better = np.empty(len(edges.own), np.int64)
    seen = np.zeros(species.max() + 1, np.int64)
    for row, other in enumerate(edges.other):
        if row and edges.own[row] != edges.own[row - 1]:
            seen[:] = 0
        better[row] = seen[species[start[other]]]
        for place in range(start[other], start[other + 1]):
            better[row] = min(better[row], seen[species[place]])
            seen[species[place]] += min(copies[place], _MOST_COUNTED)
    return better
