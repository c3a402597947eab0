"""A rooted species tree as arrays."""

import re
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from orthomend.base.trees import preorder


class Ancestry(NamedTuple):
    """Tables for looking things up in a species tree, as kernels take them."""

    parent: np.ndarray
    ancestors: np.ndarray  # the last common ancestor of every two nodes
    depth: np.ndarray  # each node's number of branches from the root
    first_child: np.ndarray  # or -1
    next_sibling: np.ndarray  # or -1
    rank: np.ndarray  # from the root down and from left to right, so that each clade is a run


@dataclass(frozen=True)
class SpeciesTree:
    """Node ``i`` is species ``i`` of the catalogue; the inner nodes follow, children first.

    The root is last and has the parent -1. Inner nodes have two children or more. ``length`` is
    that of the branch above a node, or NaN where it is unknown. ``support``, if it was measured, is
    that of the branch above each inner node, and at the root that of the root's place.
    """

    parent: np.ndarray
    length: np.ndarray
    support: np.ndarray | None = None

    def children(self) -> list[list[int]]:
        below: list[list[int]] = [[] for _ in self.parent]
        for node, parent in enumerate(self.parent[:-1].tolist()):
            below[parent].append(node)
        return below

    def clades(self) -> np.ndarray:
        """Mark the species below each node."""
        below = np.eye(len(self.parent), self.parent[:-1].min(), dtype=np.bool_)
        for node, parent in enumerate(self.parent[:-1].tolist()):
            below[parent] |= below[node]
        return below

    def depths(self) -> np.ndarray:
        """Return each node's number of branches from the root."""
        depth = np.zeros(len(self.parent), np.int32)
        for node in range(len(depth) - 2, -1, -1):
            depth[node] = depth[self.parent[node]] + 1
        return depth

    def ancestors(self) -> np.ndarray:
        """Return the table of the last common ancestor of every two nodes."""
        size = len(self.parent)
        table = np.full((size, size), size - 1, np.int32)
        for node in range(size - 2, -1, -1):
            # No later node lies below this one, so it meets them where its parent does.
            table[node, node + 1 :] = table[node + 1 :, node] = table[self.parent[node], node + 1 :]
            table[node, node] = node
        return table

    def preorder(self) -> tuple[np.ndarray, np.ndarray]:
        """Return the nodes from the root down and from left to right, and their parents there."""
        return preorder(self.children(), len(self.parent) - 1)

    def ancestry(self) -> "Ancestry":
        first_child, next_sibling = np.full((2, len(self.parent)), -1)
        for node, parent in enumerate(self.parent[:-1].tolist()):
            next_sibling[node] = first_child[parent]
            first_child[parent] = node
        rank = np.argsort(self.preorder()[0])
        arrays = self.parent, self.ancestors(), self.depths(), first_child, next_sibling, rank
        return Ancestry(*(np.array(array, np.int32) for array in arrays))

    def inner_numbers(self) -> np.ndarray:
        """Number the inner nodes: the root is 0, and the others follow level by level."""
        children = self.children()
        inner = [len(children) - 1]
        for node in inner:
            inner += [child for child in children[node] if children[child]]
        return np.argsort(inner).astype(np.int32)

    def names(self, species: list[str], numbers: np.ndarray | None = None) -> list[str]:
        """Name every node. The inner ones are N0, N1 and so on, or by the given ``numbers``."""
        prefix = "N"
        while any(re.fullmatch(rf"{prefix}\d+", name) for name in species):
            prefix += "N"
        numbers = self.inner_numbers() if numbers is None else numbers
        return species + [f"{prefix}{number}" for number in numbers.tolist()]
