"""The subtrees that put a family's twins back. Nodes are as in ``refinement``."""

import numpy as np

from orthomend.base.kernels import kernel
from orthomend.model.species_tree import Ancestry


@kernel
def module_trees(
    order: np.ndarray, module: np.ndarray, species: np.ndarray, ancestry: Ancestry
) -> tuple[np.ndarray, np.ndarray, np.ndarray, np.ndarray]:
    """Return the children and events of the inner nodes within modules, the place of each node so
    far, and each module's root.

    ``order`` lists the genes by module, and within one as the species tree lists its leaves.
    Neighbours are joined from the deepest meeting in the species tree up, in O(n). Ties make a
    balanced tree, so that many copies in one species do not make a deep one.
    """
    n, count = len(order), module.max() + 1
    children, speciation = np.empty((n - count, 2), np.int64), np.empty(n - count, np.bool_)
    place, root = np.empty(2 * n - count, np.int64), np.empty(count, np.int64)
    waiting, gaps = np.empty(n, np.int64), np.empty(n, np.int64)
    for gene in range(n):
        place[gene] = species[gene]
    made = height = 0
    for position in range(n):
        node, gap = order[position], -1
        if position + 1 < n and module[order[position + 1]] == module[node]:
            meeting = ancestry.ancestors[species[node], species[order[position + 1]]]
            lowest_bit = (position + 1) & -(position + 1)
            gap = (ancestry.depth[meeting] + 1) * (n + 1) - lowest_bit
        while height and gaps[height - 1] >= gap:
            height -= 1
            left = waiting[height]
            children[made, 0], children[made, 1] = left, node
            speciation[made] = not (place[left] == place[node] == species[order[position]])
            place[n + made] = ancestry.ancestors[place[left], place[node]]
            node, made = n + made, made + 1
        if gap < 0:
            root[module[order[position]]] = node
        else:
            waiting[height], gaps[height] = node, gap
            height += 1
    return children, speciation, place, root
