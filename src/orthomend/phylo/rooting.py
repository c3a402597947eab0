"""Species trees without a root, and the ways to root them."""

from typing import Self

import numpy as np

from orthomend.model.species_tree import SpeciesTree
from orthomend.phylo.constants import INSET
from orthomend.phylo.joining import join_neighbours


class Unrooted:
    """The species are the first nodes. A branch is a pair of nodes, and is known by its index."""

    def __init__(self, tree: SpeciesTree) -> None:
        parent, length, below = tree.parent, tree.length, tree.clades()
        root, self._count = len(parent) - 1, below.shape[1]
        top = np.flatnonzero(parent == root).tolist()
        lengths = {(node, int(parent[node])): float(length[node]) for node in range(root)}
        if len(top) == 2:
            lengths[top[0], top[1]] = lengths.pop((top[0], root)) + lengths.pop((top[1], root))
        self._branches = list(lengths)
        self.splits = below[[node for node, _ in lengths]]  # the species on one side of each
        self._near: list[dict[int, float]] = [{} for _ in parent]
        for (a, b), branch in lengths.items():
            self._near[a][b] = self._near[b][a] = max(branch, 0.0)

    @classmethod
    def joined(cls, apart: np.ndarray) -> Self:
        """Return the neighbour-joining tree."""
        count = len(apart)
        children, length = join_neighbours(apart.astype(np.float32), False)
        parent = np.full(len(children), -1)
        parent[children[count:]] = np.arange(count, len(children))[:, None]
        return cls(SpeciesTree(parent, length))

    def find(self, side: np.ndarray) -> int | None:
        """Return the branch that parts these species from the others, if there is one."""
        found = np.flatnonzero(
            (self.splits == side).all(axis=1) | (self.splits != side).all(axis=1)
        )
        return int(found[0]) if len(found) else None

    def shorten(self, branch: int, by: float) -> None:
        a, b = self._branches[branch]
        self._near[a][b] = self._near[b][a] = max(self._near[a][b] - by, 0.0)

    def widest(self, apart: np.ndarray) -> list[int]:
        """Order the branches by the mean distance between their sides, the largest first."""
        inside = self.splits.sum(axis=1)
        across = [apart[side][:, ~side].sum(dtype=np.float64) for side in self.splits]
        return np.argsort(
            -np.array(across) / inside / (self._count - inside), kind="stable"
        ).tolist()

    def rooted(self, branch: int) -> SpeciesTree:
        """Put the root on a branch where it suits a clock best, but not at its very end."""
        near, count, (a, b) = self._near, self._count, self._branches[branch]
        walk = [(a, b), (b, a)]
        for node, before in walk:
            walk += [(after, node) for after in near[node] if after != before]
        number = {node: node for node in range(count)}
        for node, _ in reversed(walk):
            number.setdefault(node, len(number))
        root = len(walk)
        parent, length = np.full(root + 1, -1, np.int32), np.zeros(root + 1)
        for node, above in walk[:1:-1]:
            parent[number[node]], length[number[node]] = number[above], near[node][above]
        parent[[number[a], number[b]]] = root
        length[number[b]] = near[a][b]
        tree = SpeciesTree(parent, length)
        offset = np.clip(_clock_shift(tree, number[a]), *np.array([INSET, 1 - INSET]) * near[a][b])
        length[[number[a], number[b]]] = offset, near[a][b] - offset
        return tree


def _heights(tree: SpeciesTree) -> np.ndarray:
    height = np.zeros(len(tree.parent))
    for node in range(len(height) - 2, -1, -1):
        height[node] = height[tree.parent[node]] + tree.length[node]
    return height


def _clock_shift(tree: SpeciesTree, child: int) -> float:
    """Return how far to move the root away from one of its children, for the least deviation."""
    side = tree.clades()[child]
    height = _heights(tree)[: len(side)]
    near, far = height[side, None], height[~side]
    weight = 1 / (near + far + 1e-9) ** 2
    return float(((far - near) * weight).sum() / weight.sum() / 2)


def clock_deviation(tree: SpeciesTree) -> float:
    """Return how far each two species' ancestor lies from halfway between them, as a mean square.

    This is the ancestor deviation of Tria, Landan and Dagan (2017).
    """
    count, height = tree.parent[:-1].min(), _heights(tree)
    since = height[:count, None] - height[tree.ancestors()[:count, :count]]
    deviation = (since - since.T) / (since + since.T + 1e-9)
    return float((deviation**2).sum() / count / (count - 1))


def resolved(tree: SpeciesTree, apart: np.ndarray) -> tuple[np.ndarray, list[int]]:
    """Return the tree as pairs of children, and the number that each of its nodes has there.

    Polytomies are resolved by average linkage.
    """
    count = len(apart)
    forks: list[list[int]] = []
    top, below = list(range(count)), [[species] for species in range(count)]
    for nodes in tree.children()[count:]:
        made = [top[node] for node in nodes]
        pairs = [[0, 1]]
        if len(nodes) > 2:
            means = [
                [apart[np.ix_(below[x], below[y])].mean() * (x != y) for x in nodes] for y in nodes
            ]
            pairs = join_neighbours(np.array(means, np.float32), True)[0][len(nodes) :].tolist()
        for first, second in pairs:
            forks.append([made[first], made[second]])
            made.append(count + len(forks) - 1)
        top.append(made[-1])
        below.append([species for node in nodes for species in below[node]])
    return np.array(forks), top
