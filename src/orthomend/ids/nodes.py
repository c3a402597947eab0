"""Which inner nodes of two species trees are the same ancestor."""

import numpy as np

from orthomend.ids.groups import records
from orthomend.model.ids import GONE, GROWN, KEPT, NEW, SHRUNK
from orthomend.model.species_tree import SpeciesTree


class Ancestors:
    """A tree's inner nodes, each known by the tips below it that the other tree has too.

    A node that parts none of those tips is no ancestor that both trees could have.
    """

    def __init__(self, tree: SpeciesTree, shared: np.ndarray) -> None:
        clades = tree.clades()
        self.tree = tree
        self.tips = clades.shape[1]
        self.size = clades.sum(axis=1)[self.tips :]
        self.below = clades[:, shared]
        self.node: dict[bytes, int] = {}
        for node in np.flatnonzero(self.below.sum(axis=1) > 1).tolist():  # The lowest comes first.
            self.node.setdefault(self.below[node].tobytes(), node)
        self.top = self.node.get(self.below[-1].tobytes(), -1)  # the ancestor of all shared tips

    def sides(self) -> set[bytes]:
        """Return the sets of shared tips that their last common ancestor parts."""
        return {
            self.below[n].tobytes() for n in self.tree.children()[self.top] if self.below[n].any()
        }

    def is_root(self) -> bool:
        return self.top == len(self.below) - 1


def root_has_moved(old: Ancestors, new: Ancestors) -> bool:
    """Tell whether the tips that both trees have are rooted otherwise."""
    return min(old.top, new.top) >= 0 and old.sides() != new.sides()


def follow_nodes(old: Ancestors, new: Ancestors) -> tuple[np.ndarray, np.ndarray]:
    """Return what ``follow_groups`` does, for the inner nodes."""
    source = np.full(len(new.size), -1)
    for key in old.node.keys() & new.node.keys():
        source[new.node[key] - new.tips] = old.node[key] - old.tips
    kept = np.flatnonzero(source >= 0)
    before = old.size[source[kept]]
    after = new.size[kept]
    shared = new.below[new.tips + kept].sum(axis=1)
    same = (before == shared) & (after == shared)
    change = np.select([same, after >= before], [KEPT, GROWN], SHRUNK)
    gone = np.setdiff1d(np.arange(len(old.size)), source)
    fresh = np.flatnonzero(source < 0)
    return source, np.concatenate(
        [
            records(source[kept], kept, change, before, after, shared),
            records(gone, -1, GONE, old.size[gone], 0, 0),
            records(-1, fresh, NEW, 0, new.size[fresh], 0),
        ]
    )
