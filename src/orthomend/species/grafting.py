"""Giving the user's species tree a tip for each subgenome, or for each added species."""

import numpy as np

from orthomend.base.trees import preorder
from orthomend.model.species_tree import SpeciesTree
from orthomend.model.tips import Tips
from orthomend.store.species_tree import Given


def with_subgenomes(given: Given, tips: Tips, apart: np.ndarray, warnings: list[str]) -> Given:
    """A polyploid leaves the tree, and each subgenome goes where its distances put it."""
    subgenomes = np.flatnonzero(tips.is_subgenome).tolist()
    if not subgenomes:
        return given
    outgroup = given.outgroup[tips.species]
    if given.tree is None:
        return Given(None, False, outgroup)
    warnings.append(
        "A hybrid has no one place in the given species tree, so its leaf was taken out, and "
        f"{', '.join(tips.names[tip] for tip in subgenomes)} were placed by their distances."
    )
    if len(tips) - len(subgenomes) < 2:
        return Given(None, False, outgroup)
    kept = {int(tips.species[tip]): int(tip) for tip in np.flatnonzero(~tips.is_subgenome)}
    return Given(grafted(given.tree, kept, apart), given.rooted, outgroup)


def grafted(tree: SpeciesTree, kept: dict[int, int], apart: np.ndarray) -> SpeciesTree:
    """Return a tree of all tips. ``kept`` says which of them some leaves of ``tree`` are."""
    growing = _Growing(tree, dict(kept), len(apart))
    for tip in sorted(set(range(len(apart))) - set(kept.values())):
        growing.graft(tip, _place(growing, tip, apart))
    return growing.finished()


class _Growing:
    """A tree that has some of the tips. Its inner nodes are in no order."""

    def __init__(self, tree: SpeciesTree, kept: dict[int, int], tips: int) -> None:
        self._tips = tips
        self.children: list[list[int]] = [[] for _ in range(tips)]
        self._length = [0.0] * tips
        for node, children in enumerate(tree.children()):
            below = [kept[child] for child in children if child in kept]
            if below:
                kept[node] = self._join(below, 0.0) if below[1:] else below[0]
            if node in kept:
                self._length[kept[node]] += float(tree.length[node])
        self.root = kept[len(tree.parent) - 1]

    def _join(self, children: list[int], length: float) -> int:
        self.children.append(children)
        self._length.append(length)
        return len(self.children) - 1

    def clades(self) -> dict[int, list[int]]:
        """Return the tips below each node, with children before their parents."""
        found: dict[int, list[int]] = {}
        for node in preorder(self.children, self.root)[0][::-1].tolist():
            found[node] = [tip for child in self.children[node] for tip in found[child]] or [node]
        return found

    def graft(self, tip: int, sister: int) -> None:
        """Join halfway along the sister's branch, and end level with the sister's first tip."""
        depth = 0.0
        node = sister
        while self.children[node]:
            node = self.children[node][0]
            depth += self._length[node]
        half = depth / 10 if sister == self.root else self._length[sister] / 2
        self._length[sister] = half
        self._length[tip] = half + depth
        fork = len(self.children)
        self.children = [[fork if n == sister else n for n in own] for own in self.children]
        self._join([sister, tip], half)
        if sister == self.root:
            self.root = fork

    def finished(self) -> SpeciesTree:
        nodes = [*range(self._tips), *(node for node in self.clades() if node >= self._tips)]
        parent = np.full(len(nodes), -1, np.int32)
        for number, node in enumerate(nodes):
            parent[self.children[node]] = number
        return SpeciesTree(parent[nodes], np.array(self._length)[nodes])


def _place(tree: _Growing, tip: int, apart: np.ndarray) -> int:
    """Return the node on whose branch a tip belongs: the paths across it pass the closest."""
    clades = tree.clades()
    placed = np.array(clades.pop(tree.root))

    def sides(node: int) -> tuple[float, float, float]:
        """Return the mean distances from the tip to the clade and the rest, and between those."""
        inside = np.array(clades[node])
        outside = np.setdiff1d(placed, inside)
        across = apart[np.ix_(inside, outside)]
        return apart[tip, inside].mean(), apart[tip, outside].mean(), across.mean()

    best = min(clades, key=lambda node: np.dot(sides(node), [1, 1, -1]))
    top = tree.children[tree.root]
    if best not in top or len(top) > 2:
        return best
    # To distances, the root's two branches are one, so the closest two of the three are joined.
    return [*top, tree.root][int(np.argmin(sides(top[0])))]
