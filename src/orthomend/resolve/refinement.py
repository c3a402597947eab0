"""Resolving a cotree.

Genes are nodes 0 to n - 1; the inner nodes follow, children first, and the root is last.
"""

import numpy as np

from orthomend.base.kernels import kernel
from orthomend.model.species_tree import Ancestry
from orthomend.phylo.bundles import Merges


@kernel
def refine(
    merges: Merges, total: np.ndarray, species: np.ndarray, ancestry: Ancestry
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Return each inner node's children and whether it is a speciation, and each node's place in
    the species tree. ``species`` has the places of the leaves.

    The k children of a cotree node are joined two at a time, in O(k³ + kn). Under a speciation
    the pair that meets deepest in the species tree goes first. Otherwise it is the pair that
    parts farthest from the rest of the family, which does not assume a clock; then the first in
    gene order. ``total`` comes in as the distances, and holds sums between subtrees, each in the
    row of its first gene.
    """
    left, right, joined = merges
    ancestors, depth = ancestry.ancestors, ancestry.depth
    n = len(species)
    children = np.empty((n - 1, 2), np.int64)
    speciation = np.zeros(n - 1, np.bool_)
    place, owner = np.empty(2 * n - 1, np.int64), np.full(2 * n - 1, 2 * n - 2)
    for merge in range(n - 2, -1, -1):  # The merge at the top of a run of like merges owns it.
        inner = merge < n - 2 and joined[owner[n + merge] - n] == joined[merge]
        owner[n + merge] = owner[n + merge] if inner else n + merge
        owner[left[merge]] = owner[right[merge]] = owner[n + merge]
    above = np.empty(2 * n - 1, np.int64)
    for merge in range(n - 1):
        above[left[merge]] = above[right[merge]] = owner[n + merge]
    node, size, waits_for = np.empty(n, np.int64), np.ones(n), np.empty(n, np.int64)
    to_all, members, outward = np.zeros(n), np.empty(n, np.int64), np.zeros(n)
    for gene in range(n):
        node[gene], place[gene], waits_for[gene] = gene, species[gene], above[gene]
        for other in range(n):
            to_all[gene] += total[gene, other]
    made = 0
    for top in range(n, 2 * n - 1):
        if owner[top] != top:
            continue
        k, outside = 0, float(n)
        for gene in range(n):
            if waits_for[gene] == top:
                members[k], outside = gene, outside - size[gene]
                k += 1
        for x in members[:k]:
            outward[x] = to_all[x]
            for y in members[:k]:
                outward[x] -= total[x, y]
            outward[x] = outward[x] / outside if outside else 0.0
        for count in range(k, 1, -1):
            first, second, least = 0, 1, np.inf
            for i in range(count):
                for j in range(i + 1, count):
                    x, y = members[i], members[j]
                    value = total[x, y] - outward[x] * size[y] - outward[y] * size[x]
                    value /= size[x] * size[y]
                    if joined[top - n]:
                        value -= 1e3 * depth[ancestors[place[node[x]], place[node[y]]]]
                    if value < least:
                        first, second, least = i, j, value
            x, y = members[first], members[second]
            for i in range(second, count - 1):
                members[i] = members[i + 1]
            children[made, 0], children[made, 1] = node[x], node[y]
            speciation[made] = joined[top - n]
            place[n + made] = ancestors[place[node[x]], place[node[y]]]
            for other in range(n):
                total[x, other] += total[y, other]
            total[x, x] += total[x, y]
            for other in range(n):
                total[other, x] = total[x, other]
            node[x], size[x], waits_for[y] = n + made, size[x] + size[y], -1
            to_all[x], outward[x] = to_all[x] + to_all[y], outward[x] + outward[y]
            made += 1
        waits_for[members[0]] = above[top]
    return children, speciation, place


@kernel
def lay_out(children: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Return the genes from left to right, and where each node's run of them starts and stops."""
    n = len(children) + 1
    start, stop = np.zeros(2 * n - 1, np.int64), np.ones(2 * n - 1, np.int64)
    for i in range(n - 1):  # For now, ``stop`` is the size.
        stop[n + i] = stop[children[i, 0]] + stop[children[i, 1]]
    for i in range(n - 2, -1, -1):
        start[children[i, 0]] = start[n + i]
        start[children[i, 1]] = start[n + i] + stop[children[i, 0]]
    order = np.empty(n, np.int64)
    for node in range(2 * n - 1):
        stop[node] += start[node]
        if node < n:
            order[start[node]] = node
    return order, start, stop
