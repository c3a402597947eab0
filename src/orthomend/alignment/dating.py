"""A species tree's branches in substitutions per site, and from those in time."""

import numpy as np

from orthomend.alignment.builders import Builder, build_tree
from orthomend.model.species_tree import SpeciesTree


def binary(tree: SpeciesTree, species: int) -> SpeciesTree:
    """Resolve the polytomies in any order, by branches of no length."""
    parent = [-1] * species
    length = tree.length[:species].tolist()
    number = list(range(species))
    for node, children in enumerate(tree.children()[species:], species):
        waiting = [number[child] for child in children]
        while len(waiting) > 1:
            parent[waiting.pop(0)] = parent[waiting.pop(0)] = len(parent)
            waiting.append(len(parent))
            parent.append(-1)
            length.append(0.0)
        number.append(waiting[0])
        length[-1] = tree.length[node]
    return SpeciesTree(np.array(parent), np.array(length))


def is_dated(tree: SpeciesTree) -> bool:
    """Tell whether all species are equally far from the root, but for rounding."""
    depth = np.zeros(len(tree.parent))
    for node in range(len(depth) - 2, -1, -1):
        depth[node] = depth[tree.parent[node]] + tree.length[node]
    depth = depth[: tree.parent[:-1].min()]
    return bool(depth.min() > 0.99 * depth.max())


def in_substitutions(tree: SpeciesTree, rows: np.ndarray, builder: Builder) -> SpeciesTree:
    """Fit the lengths of a binary tree to a row of aligned proteins for each species.

    The builder makes a tree of its own, and ours gets the lengths that best give its distances. So
    if the two agree, these are its lengths, and a branch that it contradicts gets little or none.
    Sequences cannot tell where the root is on its branch. It is put where the mean paths to the
    species on its two sides are most nearly equal.
    """
    distinct, row = np.unique(rows, axis=0, return_inverse=True)
    apart = np.zeros((len(rows), len(rows)))
    if len(distinct) > 1:
        built = build_tree(distinct, builder, 0, supports=False)
        inside = built.clades()[:-1, row.ravel()].astype(np.float64)
        apart = (inside.T * built.length[:-1]) @ (1 - inside)
    return _with_balanced_root(tree, fitted_lengths(tree, apart + apart.T))


def fitted_lengths(tree: SpeciesTree, apart: np.ndarray) -> np.ndarray:
    """Return the lengths from 0 up whose paths fit some distances with the least squared error.

    The root's first child gets the length of both branches at the root.
    """
    from scipy.optimize import nnls

    branches = np.delete(np.arange(len(tree.parent) - 1), tree.children()[-1][1])
    inside = tree.clades()[branches].astype(np.float64)
    outside = 1 - inside
    # How many pairs of species have both of two branches on their path.
    shared = (inside @ inside.T) * (outside @ outside.T) + (inside @ outside.T) * (
        outside @ inside.T
    )
    across = ((inside @ apart) * outside).sum(axis=1)
    factor = np.linalg.cholesky(shared)
    length = np.zeros(len(tree.parent))
    length[branches] = nnls(factor.T, np.linalg.solve(factor, across), maxiter=50 * len(shared))[0]
    return length


def _with_balanced_root(tree: SpeciesTree, length: np.ndarray) -> SpeciesTree:
    a, b = tree.children()[-1]
    path = _mean_paths(SpeciesTree(tree.parent, length))
    whole = length[a]
    length[a] = np.clip((whole + path[b] - path[a]) / 2, 0, whole)
    length[b] = whole - length[a]
    return SpeciesTree(tree.parent, length)


def _mean_paths(tree: SpeciesTree) -> np.ndarray:
    """Return the mean distance from each node to its species."""
    size = tree.clades().sum(axis=1)
    path = np.zeros(len(size))
    for node, above in enumerate(tree.parent[:-1].tolist()):
        path[above] += (path[node] + tree.length[node]) * size[node] / size[above]
    return path


def levels(tree: SpeciesTree) -> np.ndarray:
    """Return the most branches between each node and a species below it."""
    most = np.zeros(len(tree.parent), np.int64)
    for node, above in enumerate(tree.parent[:-1].tolist()):
        most[above] = max(most[above], most[node] + 1)
    return most


def dated(tree: SpeciesTree, root_age: float, shortest: float) -> SpeciesTree:
    """Set the lengths to times, none under ``shortest``, for which the root's age must leave room.

    A node divides its parent's age as its own branch divides the mean path from that parent to its
    species. So a tree that is ultrametric keeps its proportions.
    """
    path = _mean_paths(tree)
    youngest = shortest * levels(tree)
    age = np.full(len(path), root_age)
    for node in range(len(path) - 2, -1, -1):
        share = path[node] and path[node] / (path[node] + tree.length[node])
        older = age[tree.parent[node]]
        age[node] = min(max(share * older, youngest[node]), older - shortest)
    return SpeciesTree(tree.parent, age[tree.parent] - age)
