"""Lengths, supports and counts of a resolved tree. Nodes are as in ``refinement``."""

import numpy as np

from orthomend.base.kernels import kernel
from orthomend.model.species_tree import Ancestry
from orthomend.resolve.refinement import lay_out


@kernel
def _tally(genes: np.ndarray, label: np.ndarray, count: np.ndarray, seen: np.ndarray) -> np.ndarray:
    """Add the genes' labels to ``count``, which was zero, and return them, each once."""
    found = 0
    for gene in genes:
        if not count[label[gene]]:
            seen[found] = label[gene]
            found += 1
        count[label[gene]] += 1
    return seen[:found]


@kernel
def _clear(count: np.ndarray, labels: np.ndarray) -> None:
    for label in labels:
        count[label] = 0


@kernel
def measure(
    children: np.ndarray,
    speciation: np.ndarray,
    distance: np.ndarray,
    probability: np.ndarray,
    species: np.ndarray,
    module: np.ndarray,
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Return each node's branch length, and each inner node's support and shared species.

    The distance between a node's two sides is shared out by their distances to the rest of the
    family, which is exact for additive distances. Support is the mean probability that the pairs
    across the node are what it says. The matrices are over the modules, each pair of which is
    visited once; a module is a clade, and its genes lie at no distance from each other.
    """
    n, m = len(species), len(distance)
    order, start, stop = lay_out(children)
    length, height, outward = np.zeros(2 * n - 1), np.zeros(2 * n - 1), np.zeros(2 * n - 1)
    support, overlap = np.ones(n - 1), np.zeros(n - 1, np.bool_)
    width = max(m, species.max() + 1)
    count, seen = np.zeros((2, width), np.int64), np.empty((2, width), np.int64)
    size, to_all = np.zeros(m), np.zeros(m)
    for gene in range(n):
        size[module[gene]] += 1
    for x in range(m):
        for y in range(m):
            to_all[x] += distance[x, y] * size[y]
    for gene in range(n):
        outward[gene] = to_all[module[gene]]
    for i in range(n - 1):
        a, b = children[i, 0], children[i, 1]
        side_a, side_b = order[start[a] : stop[a]], order[start[b] : stop[b]]
        size_a, size_b = len(side_a), len(side_b)
        in_a, foreign = _tally(side_a, species, count[0], seen[0]), size_a * size_b
        for gene in side_b:
            foreign -= count[0, species[gene]]
        _clear(count[0], in_a)
        overlap[i] = foreign < size_a * size_b
        if module[side_a[0]] == module[side_b[0]]:
            outward[n + i] = outward[a] + outward[b]
            continue
        in_a = _tally(side_a, module, count[0], seen[0])
        in_b = _tally(side_b, module, count[1], seen[1])
        across = orthologous = 0.0
        for x in in_a:
            for y in in_b:
                across += distance[x, y] * (size[x] * size[y])
                orthologous += probability[x, y] * (size[x] * size[y])
        _clear(count[0], in_a)
        _clear(count[1], in_b)
        if foreign:
            support[i] = orthologous / foreign if speciation[i] else 1 - orthologous / foreign
        mean, lead = across / (size_a * size_b), 0.0
        if i < n - 2:
            lead = (outward[a] - across) / size_a - (outward[b] - across) / size_b
            lead = min(max(lead / (n - size_a - size_b), -mean), mean)
        reach_a, reach_b = max((mean + lead) / 2, height[a]), max((mean - lead) / 2, height[b])
        length[a], length[b] = reach_a - height[a], reach_b - height[b]
        height[n + i] = (reach_a * size_a + reach_b * size_b) / (size_a + size_b)
        outward[n + i] = outward[a] + outward[b] - 2 * across
    return length, support, overlap


@kernel
def count_orthologs(
    children: np.ndarray, speciation: np.ndarray, species: np.ndarray, table: np.ndarray
) -> int:
    """Add the tree's ortholog pairs to ``table``, each at one of its two cells, and count them.

    A speciation costs its genes plus the pairs of species across it, not the pairs of genes.
    """
    order, start, stop = lay_out(children)
    count, seen = np.zeros((2, len(table)), np.int64), np.empty((2, len(table)), np.int64)
    pairs = 0
    for i in range(len(children)):
        if speciation[i]:
            a, b = children[i, 0], children[i, 1]
            pairs += (stop[a] - start[a]) * (stop[b] - start[b])
            in_a = _tally(order[start[a] : stop[a]], species, count[0], seen[0])
            in_b = _tally(order[start[b] : stop[b]], species, count[1], seen[1])
            for x in in_a:
                for y in in_b:
                    table[x, y] += count[0, x] * count[1, y]
            _clear(count[0], in_a)
            _clear(count[1], in_b)
    return pairs


@kernel
def contradicts(
    children: np.ndarray, speciation: np.ndarray, place: np.ndarray, ancestry: Ancestry
) -> bool:
    """Tell whether both sides of a speciation have genes in one of the clades that it parts."""
    n = len(children) + 1
    order, start, stop = lay_out(children)
    on_left = np.full(len(ancestry.parent), -1)
    for i in range(n - 1):
        a, b, own = children[i, 0], children[i, 1], place[n + i]
        if speciation[i] and own in (place[a], place[b]):
            for position in range(start[a], stop[b]):
                clade = place[order[position]]
                while ancestry.parent[clade] != own:
                    clade = ancestry.parent[clade]
                if position < stop[a]:
                    on_left[clade] = i
                elif on_left[clade] == i:
                    return True
    return False
