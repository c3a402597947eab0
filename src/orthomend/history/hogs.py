"""Hierarchical orthologous groups, read off the orthogroups' histories."""

import numpy as np

from orthomend.base.kernels import kernel
from orthomend.model.forest import SPECIATION, Forest
from orthomend.model.results import Hogs
from orthomend.model.species_tree import Ancestry

_NODES = 200_000  # in a batch


def hierarchy(trees: Forest, species: np.ndarray, ancestry: Ancestry) -> Hogs:
    """``trees`` are binary, and there is one for each orthogroup."""
    lowest = np.full(len(species), -1, np.int32)
    found, before = [np.empty((0, 4), np.int32)], 0
    for first, batch in trees.batches(_NODES):
        leaves = np.flatnonzero(batch.gene >= 0)
        above = _joining_nodes(batch.gene, batch.event, batch.branch, batch.ends, species, ancestry)
        tree = batch.tree_numbers()[leaves]
        order = np.lexsort((batch.gene[leaves], tree))
        leaves = leaves[order]
        rows, own = _numbered(leaves, tree[order], species[batch.gene[leaves]], *above, ancestry)
        ranked = np.lexsort((rows[:, 2], -rows[:, 1], rows[:, 0]))
        number = np.append(before + np.argsort(ranked), -1)
        rows = rows[ranked]
        rows[:, 0] += first
        rows[:, 3] = number[rows[:, 3]]
        lowest[batch.gene[leaves]] = number[own]
        found.append(rows)
        before += len(rows)
    orthogroup, level, number, parent = np.concatenate(found).T
    return Hogs(orthogroup, level, number, parent, lowest)


@kernel
def _joining_nodes(
    gene: np.ndarray,
    event: np.ndarray,
    branch: np.ndarray,
    ends: np.ndarray,
    species: np.ndarray,
    ancestry: Ancestry,
) -> tuple[np.ndarray, np.ndarray]:
    """Return, for each leaf and level above it, the highest node that joins it to others, or -1.

    The entry of a leaf and a level is at ``first[leaf] + depth[level]``; ``first`` is returned too.
    A node joins its genes at a level if both sides have genes there, and if it is a speciation or
    lies strictly below the level. The time is the sum of the genes' depths in both trees.
    """
    parent, ancestors, depth = ancestry[:3]
    first = np.zeros(len(gene) + 1, np.int64)
    for node in range(len(gene)):
        first[node + 1] = first[node] + (depth[species[gene[node]]] if gene[node] >= 0 else 0)
    top = np.full(first[-1], -1, np.int32)
    on_side = np.full((2, len(parent)), -1)  # the last node that had the level on that side
    joins = np.full(len(parent), -1)
    for node in range(len(gene)):
        any_new = False
        for leaf in range(node + 1, ends[node]):
            side = int(leaf >= ends[node + 1])
            level = parent[species[gene[leaf]]] if gene[leaf] >= 0 else -1
            while level >= 0 and on_side[side, level] != node:
                on_side[side, level] = node
                if side and on_side[0, level] == node and top[first[leaf] + depth[level]] < 0:
                    below = ancestors[branch[node], level] == level and level != branch[node]
                    if event[node] == SPECIATION or below or parent[level] < 0:
                        joins[level] = node
                        any_new = True
                level = parent[level]
        for leaf in range(node + 1, ends[node] if any_new else 0):
            level = parent[species[gene[leaf]]] if gene[leaf] >= 0 else -1
            while level >= 0 and top[first[leaf] + depth[level]] < 0:
                if joins[level] == node:
                    top[first[leaf] + depth[level]] = node
                level = parent[level]
    return top, first


@kernel
def _numbered(
    leaves: np.ndarray,
    tree: np.ndarray,
    species: np.ndarray,
    top: np.ndarray,
    first: np.ndarray,
    ancestry: Ancestry,
) -> tuple[np.ndarray, np.ndarray]:
    """Return the groups, numbered in the order of the leaves, and each leaf's lowest one.

    A group is a row: its tree, its level, its number there, and the row of the group above or -1.
    """
    parent, depth = ancestry.parent, ancestry.depth
    rows, lowest = np.empty((len(top), 4), np.int32), np.full(len(leaves), -1, np.int32)
    count, counted_for = np.zeros(len(parent), np.int32), np.full(len(parent), -1)
    # The groups that a node makes are chained: its latest, and for each the one before it.
    latest, before = np.full(len(first), -1), np.empty(len(top), np.int64)
    made = 0
    for i in range(len(leaves)):
        level, below = parent[species[i]], -1
        while level >= 0:
            node = top[first[leaves[i]] + depth[level]]
            group = latest[node] if node >= 0 else -1
            while group >= 0 and rows[group, 1] != level:
                group = before[group]
            known = group >= 0
            if not known:
                group = made
                made += 1
                count[level] = 1 + count[level] * (counted_for[level] == tree[i])
                counted_for[level] = tree[i]
                rows[group, 0], rows[group, 1] = tree[i], level
                rows[group, 2], rows[group, 3] = count[level], -1
                if node >= 0:
                    before[group] = latest[node]
                    latest[node] = group
            if below < 0:
                lowest[i] = group
            else:
                rows[below, 3] = group
            level = -1 if known else parent[level]
            below = group
    return rows[:made].copy(), lowest
