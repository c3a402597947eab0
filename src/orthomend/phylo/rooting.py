"""Species trees without a root, and the ways to root them."""

from typing import Self

import numpy as np

from orthomend.model.species_tree import SpeciesTree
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
        """Put the root on a branch, as near as can be to halfway between the farthest species."""
        near, count, (a, b) = self._near, self._count, self._branches[branch]
        walk = [(a, b), (b, a)]
        for node, before in walk:
            walk += [(after, node) for after in near[node] if after != before]
        number, depth = {node: node for node in range(count)}, dict.fromkeys(range(len(near)), 0.0)
        for node, _ in reversed(walk):
            number.setdefault(node, len(number))
        root = len(walk)
        parent, length = np.full(root + 1, -1, np.int32), np.zeros(root + 1)
        for node, above in walk[:1:-1]:
            parent[number[node]], length[number[node]] = number[above], near[node][above]
            depth[above] = max(depth[above], depth[node] + near[node][above])
        offset = np.clip((near[a][b] + depth[b] - depth[a]) / 2, 0, near[a][b])
        parent[[number[a], number[b]]] = root
        length[[number[a], number[b]]] = offset, near[a][b] - offset
        return SpeciesTree(parent, length)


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
