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
    depth = _depths(tree)
    return bool(depth.min() > 0.99 * depth.max())


def in_substitutions(tree: SpeciesTree, rows: np.ndarray, builder: Builder) -> SpeciesTree:
    """Fit the lengths of a binary tree to a row of aligned proteins for each species.

    The builder makes a tree of its own, and ours gets the lengths that best give its distances. So
    if the two agree, these are its lengths, and a branch that it contradicts gets little or none.
    """
    distinct, row = np.unique(rows, axis=0, return_inverse=True)
    apart = np.zeros((len(rows), len(rows)))
    if len(distinct) > 1:
        built = build_tree(distinct, builder, 0, supports=False)
        inside = built.clades()[:-1, row.ravel()].astype(np.float64)
        apart = (inside.T * built.length[:-1]) @ (1 - inside)
    return with_root_placed(SpeciesTree(tree.parent, fitted_lengths(tree, apart + apart.T)))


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


def with_root_placed(tree: SpeciesTree) -> SpeciesTree:
    """Move the root along its branch, where sequences cannot place it, to its expected place.

    Under a clock, the species on both sides would be equally far from it. The two sides may differ
    in pace as much as the species within them do, so the less clocklike those are, the nearer the
    root comes to the middle of its branch.
    """
    a, b = tree.children()[-1]
    whole = tree.length[a] + tree.length[b]
    length = tree.length.copy()
    length[[a, b]] = 0
    depth = _depths(SpeciesTree(tree.parent, length))
    sides = [depth[tree.clades()[child]] for child in (a, b)]
    scatter = sum(side.var() * len(side) for side in sides) / max(len(depth) - 2, 1)
    places = np.linspace(0, whole, 1001)
    misfit = (sides[0].mean() + places - (sides[1].mean() + whole - places)) ** 2
    weights = np.exp((misfit.min() - misfit) / (4 * scatter + 1e-18))
    length[a] = np.average(places, weights=weights)
    length[b] = whole - length[a]
    return SpeciesTree(tree.parent, length)


def _depths(tree: SpeciesTree) -> np.ndarray:
    """Return each species' distance from the root."""
    depth = np.zeros(len(tree.parent))
    for node in range(len(depth) - 2, -1, -1):
        depth[node] = depth[tree.parent[node]] + tree.length[node]
    return depth[: tree.parent[:-1].min()]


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
