"""Gene trees and histories, as columns."""

from collections.abc import Iterator
from dataclasses import dataclass, fields
from functools import cached_property
from itertools import pairwise
from typing import Any, Self

import numpy as np

from orthomend.base.arrays import Arrays, offsets
from orthomend.base.trees import follow, last_children, subtree_ends

# What happens at a node. At ORIGIN, the last child has an origin of its own.
LEAF, SPECIATION, DUPLICATION, TRANSFER, ORIGIN, LOSS = range(6)
EVENT_NAMES = ("leaf", "speciation", "duplication", "transfer", "origin", "loss")

# What else is known of a node that is no speciation. In a gene tree, its sides may share no
# species, or one may be a lone fragment. In a history, it may join families for which no common
# tree was drawn: because they are older than the species, or because only weak hits link them.
# In both, it may join PIECES of one gene: then it is no event, and both sides are of one lineage.
PLAIN, DISJOINT, FRAGMENT, ANCIENT, REMOTE, PIECES = range(6)

# The events of the histories, losses included. ``donor`` is -1 unless it is a transfer. Each event
# but a loss begins a group's next lineage, and ``host`` is the lineage that it happened to, or -1
# for the first origin.
EVENT = np.dtype(
    [(name, "i4") for name in ("group", "event", "branch", "donor", "host")] + [("support", "f4")]
)

_BLANK: dict[str, tuple[type, Any]] = {
    "gene": (np.int32, -1),
    "event": (np.int8, LEAF),
    "branch": (np.int32, -1),
    "arrival": (np.int32, -1),
    "support": (np.float32, 1),
    "length": (np.float64, np.nan),
    "proved": (np.bool_, True),
    "note": (np.int8, PLAIN),
}


@dataclass(frozen=True)
class Forest(Arrays):
    """A row for each node of some trees. A node comes before its children, and a subtree is a run.

    Two genes of different species are orthologs exactly if they meet at a speciation. In a history,
    the first child of any other node stays in its lineage, and the last one begins a new lineage. A
    transfer between orthologs is a node of its own there, with only the child that leaves.
    """

    parent: np.ndarray  # int32, or -1 for a root
    gene: np.ndarray  # int32, or -1 for an inner node
    event: np.ndarray  # int8
    branch: np.ndarray  # int32: its place in the species tree; for a transfer, the donor
    arrival: np.ndarray  # int32: the branch of the origin or transfer that leads to it, or -1
    support: np.ndarray  # float32: in a gene tree, of its pairs' calls; in a history, of its event
    length: np.ndarray  # float64: of the branch above it, or NaN
    proved: np.ndarray  # bool: it is a node of the cotree
    note: np.ndarray  # int8

    @classmethod
    def of(cls, parent: Any, **columns: Any) -> Self:
        """Make one from the columns that are known."""
        whole: dict[str, np.ndarray] = {
            name: np.full(len(parent), columns.get(name, blank), kind)
            for name, (kind, blank) in _BLANK.items()
        }
        return cls(np.asarray(parent, np.int32), **whole)

    @classmethod
    def joined(cls, forests: list[Self]) -> Self:
        """Put forests end to end."""
        forests = [cls.of([]), *forests]
        columns = {
            field.name: np.concatenate([getattr(forest, field.name) for forest in forests])
            for field in fields(cls)
        }
        sizes = [len(forest) for forest in forests]
        shift = np.repeat(offsets(sizes)[:-1].astype(np.int32), sizes)
        columns["parent"] += shift * (columns["parent"] >= 0)
        return cls(**columns)

    def __len__(self) -> int:
        return len(self.parent)

    @cached_property
    def start(self) -> np.ndarray:
        """Each tree's root, and then the number of nodes."""
        return np.append(np.flatnonzero(self.parent < 0), len(self))

    @cached_property
    def ends(self) -> np.ndarray:
        """The first node after each node's subtree."""
        return subtree_ends(self.parent)

    @property
    def count(self) -> int:
        return len(self.start) - 1

    def tree_numbers(self) -> np.ndarray:
        """Return the tree that each node is in."""
        return np.cumsum(self.parent < 0) - 1

    def tree(self, number: int) -> Self:
        return self.trees(number, number + 1)

    def trees(self, first: int, last: int) -> Self:
        rows = slice(self.start[first], self.start[last])
        parent = np.maximum(self.parent[rows] - np.int32(rows.start), -1)
        return type(self)(parent, **{name: getattr(self, name)[rows] for name in _BLANK})

    def batches(self, nodes: int) -> Iterator[tuple[int, Self]]:
        """Yield runs of whole trees of about so many nodes, each after its first tree's number."""
        cuts = np.searchsorted(self.start, np.arange(0, len(self), nodes))
        for first, last in pairwise(np.unique([*cuts, self.count]).tolist()):
            yield first, self.trees(first, last)

    def regrouped(self, label: np.ndarray, kept: np.ndarray) -> Self:
        """Return a tree for each label from 0 up, of the nodes that have it and are ``kept``.

        The nodes of a label must hang together. One that is left out hands its children to its
        parent.
        """
        nodes = np.arange(len(self))
        is_top = (self.parent < 0) | (label != label[self.parent])
        nearest_kept = follow(np.where(kept | is_top, nodes, self.parent))
        chosen = np.flatnonzero(kept & (label >= 0))
        chosen = chosen[np.argsort(label[chosen], kind="stable")]
        number = np.full(len(self), -1, np.int32)
        number[chosen] = np.arange(len(chosen))
        parent = np.where(is_top, -1, number[nearest_kept[self.parent]])[chosen]
        return type(self)(parent, **{name: getattr(self, name)[chosen] for name in _BLANK})

    def cotrees(self) -> Self:
        """Return the least resolved trees that give the same orthologs."""
        return self.regrouped(self.tree_numbers(), self.proved)

    def children(self, node: int) -> list[int]:
        found = []
        child = node + 1
        while child < self.ends[node]:
            found.append(child)
            child = int(self.ends[child])
        return found

    def genes(self, first: int = 0, last: int | None = None) -> np.ndarray:
        """Return the genes of a run of nodes, from left to right."""
        genes = self.gene[first:last]
        return genes[genes >= 0]

    def meeting(self, a: int, b: int) -> int:
        """Return the last common ancestor of two genes, which must be in one tree."""
        node, other = np.flatnonzero((self.gene == a) | (self.gene == b))
        while self.ends[node] <= other:
            node = self.parent[node]
        return int(node)

    def recipient(self, transfer: int) -> int:
        return int(self.arrival[self.children(transfer)].max())

    def restricted(self, group: np.ndarray) -> Self:
        """Return a binary tree for each group of genes, where a history holds several.

        Each group must be a run of lineages: what is left of a subtree when later ones are cut off.
        """
        nodes = np.arange(len(self))
        label = group[self.gene[follow(np.where(self.gene < 0, nodes + 1, nodes))]]
        last = last_children(self.parent)
        return self.regrouped(label, (last != nodes + 1) & (label == label[last]))
