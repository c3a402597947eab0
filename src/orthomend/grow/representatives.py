"""The old genes against which the new ones are searched. The stored hits lead to the others."""

import numpy as np

from orthomend.group.scores import mean_bits
from orthomend.grow.earlier import Earlier

_ROUNDS = 3


def representatives(earlier: Earlier, alike: np.ndarray) -> np.ndarray:
    """Return some old genes, so that every other has a similarity of ``alike`` to one of them.

    The genes with the most such relatives go first. In each round, a gene is taken if no undecided
    relative comes before it. Those that are still undecided after a few rounds are taken too.
    """
    count = len(earlier.genes)
    species = earlier.genes.species
    links = []
    for pairs in earlier.scores():
        a, b = pairs["a"], pairs["b"]
        close = earlier.distance(a, b, mean_bits(pairs)) <= -np.log(np.maximum(alike[a], alike[b]))
        close &= (earlier.group[a] == earlier.group[b]) | (species[a] == species[b])
        links.append((a[close], b[close]))
    degree = np.zeros(count, np.int64)
    for a, b in links:
        degree += np.bincount(np.concatenate([a, b]), minlength=count)
    rank = np.argsort(np.lexsort((-earlier.genes.lengths, -degree)))
    undecided = earlier.searched & ~earlier.is_new
    taken = np.zeros(count, np.bool_)
    for _ in range(_ROUNDS):
        first = undecided.copy()
        for a, b in links:
            first[np.where(rank[a] < rank[b], b, a)[undecided[a] & undecided[b]]] = False
        taken |= first
        undecided &= ~first
        for a, b in links:
            undecided[a[first[b]]] = undecided[b[first[a]]] = False
    return np.flatnonzero(taken | undecided)
