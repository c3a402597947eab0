"""The cotree of an edited graph."""

from collections.abc import Hashable, Mapping, Sequence
from typing import TYPE_CHECKING

from orthomend.base.trees import escape, newick, preorder
from orthomend.cograph.quotient import MergeTree

if TYPE_CHECKING:
    import ete3


class Cotree:
    """The least resolved tree of a cograph. ``D=N`` marks a series node, ``D=Y`` a parallel one."""

    def __init__(
        self,
        parts: Sequence[tuple[Sequence[Hashable], MergeTree]],
        species: Mapping[Hashable, Hashable],
    ) -> None:
        """Put the merge trees of unconnected parts under one parallel node."""
        self._species = species
        self._leaf: list[Hashable] = []
        self._children: list[list[int]] = []
        self._series: list[bool | None] = []
        tops = []
        for nodes, tree in parts:
            base = len(self._leaf)
            self._leaf += nodes
            self._children += [[] for _ in nodes]
            self._series += [None] * len(nodes)
            merges = zip(tree.left.tolist(), tree.right.tolist(), tree.joined.tolist(), strict=True)
            for left, right, joined in merges:
                self._add([base + left, base + right], joined)
            tops.append(len(self._leaf) - 1)
        if len(tops) > 1:
            self._add(tops, False)

    def _add(self, sides: list[int], series: bool) -> None:
        runs = [self._children[side] if self._series[side] == series else [side] for side in sides]
        for run in runs[1:]:
            runs[0] += run
        self._children.append(runs[0])
        self._series.append(series)
        self._leaf.append(None)

    def _tags(self, node: int) -> dict[str, str]:
        if self._series[node] is not None:
            return {"D": "N" if self._series[node] else "Y"}
        known = self._leaf[node] in self._species
        return {"S": str(self._species[self._leaf[node]])} if known else {}

    def to_newick(self) -> str:
        """Return Newick with NHX tags. Reserved characters in names are percent-encoded."""
        if not self._leaf:
            return ";"
        nodes, parent = preorder(self._children, len(self._leaf) - 1)
        return newick(parent, list(map(self._label, nodes.tolist()))).decode().rstrip("\n")

    def _label(self, node: int) -> str:
        name = escape(str(self._leaf[node])) if self._series[node] is None else ""
        return name + "".join(f"[&&NHX:{k}={escape(v)}]" for k, v in self._tags(node).items())

    def to_ete3(self) -> "ete3.Tree":
        """Return an ete3 tree with the features ``D`` and ``S``, and the names unencoded."""
        import ete3

        root = ete3.Tree()
        todo = [(len(self._leaf) - 1, root)] if self._leaf else []
        while todo:
            node, made = todo.pop()
            made.add_features(**self._tags(node))
            if self._series[node] is None:
                made.name = str(self._leaf[node])
            else:
                todo += [(child, made.add_child()) for child in self._children[node]]
        return root
