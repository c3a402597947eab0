"""The result of ``orthomend.edit``, in terms of the caller's nodes.

Its larger attributes are built when they are first read.
"""

import math
from collections.abc import Hashable, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import networkx as nx
import numpy as np

from orthomend.cograph.cotree import Cotree
from orthomend.cograph.editor import MatrixEdit
from orthomend.cograph.matrices import Part

Pair = tuple[Hashable, Hashable]


@dataclass(frozen=True)
class Merge:
    """Two modules, and the pairs to flip so that they become one."""

    left: frozenset[Hashable]
    right: frozenset[Hashable]
    edits: list[Pair]


class EditResult:
    """A cograph and how it was reached. ``optimal`` is true only with a proof."""

    def __init__(
        self,
        parts: list[tuple[Part, MatrixEdit]],
        attributes: dict[Hashable, dict[str, Any]],
        species: Mapping[Hashable, Hashable],
    ) -> None:
        self._parts, self._attributes, self._species = parts, attributes, species
        self.cost = math.fsum(edit.cost for _, edit in parts)
        self.lower_bound = math.fsum(edit.lower_bound for _, edit in parts)
        self.optimal = all(edit.optimal for _, edit in parts)

    def __repr__(self) -> str:
        facts = f"cost={self.cost:g}, lower_bound={self.lower_bound:g}, optimal={self.optimal}"
        return f"<EditResult {facts}>"

    def _flipped(self, were_edges: bool) -> list[Pair]:
        pairs = []
        for part, edit in self._parts:
            chosen = part.adjacent[edit.edits[:, 0], edit.edits[:, 1]] == were_edges
            a, b = (edit.edits[chosen, end].tolist() for end in (0, 1))
            pairs += [(part.nodes[i], part.nodes[j]) for i, j in zip(a, b, strict=True)]
        return pairs

    @cached_property
    def added(self) -> list[Pair]:
        return self._flipped(were_edges=False)

    @cached_property
    def removed(self) -> list[Pair]:
        return self._flipped(were_edges=True)

    @cached_property
    def cograph(self) -> nx.Graph:
        """The edited graph, with the input's nodes and their attributes."""
        graph = nx.Graph()
        graph.add_nodes_from((node, data) for node, data in self._attributes.items())
        # Filling the adjacency mappings directly is three times as fast as add_edges_from.
        near = dict(graph.adjacency())
        for part, edit in self._parts:
            nodes, mappings = part.nodes, [near[node] for node in part.nodes]
            for i, row in enumerate(edit.tree.graph()):
                node, own = nodes[i], mappings[i]
                for j in row[:i].nonzero()[0].tolist():
                    own[nodes[j]] = mappings[j][node] = {}
        return graph

    @cached_property
    def cotree(self) -> Cotree:
        return Cotree([(part.nodes, edit.tree) for part, edit in self._parts], self._species)

    @cached_property
    def merges(self) -> list[Merge]:
        """The merges of the children of each prime node, in order."""
        merges = []
        for part, edit in self._parts:
            wanted: dict[int, list[Pair]] = {m: [] for prime in edit.primes for m in prime.merges}
            for a, b, merge in edit.edits.tolist():
                wanted[merge].append((part.nodes[a], part.nodes[b]))
            members = {i: frozenset([node]) for i, node in enumerate(part.nodes)}
            for merge in range(max(wanted, default=-1) + 1):
                left = members.pop(edit.tree.left[merge])
                right = members.pop(edit.tree.right[merge])
                members[len(part.nodes) + merge] = left | right
                if merge in wanted:
                    merges.append(Merge(left, right, wanted[merge]))
        return merges

    @cached_property
    def frequencies(self) -> dict[Pair, float]:
        """For a consensus, the share of samples with an edge, for each pair that any sample flips.

        Every other pair is in all samples as it is in the input.
        """
        shares = {}
        for part, edit in self._parts:
            for prime in edit.primes:
                if prime.frequency is None:
                    continue
                share = prime.frequency[np.ix_(prime.child, prime.child)]
                changed = share != part.adjacent[np.ix_(prime.vertices, prime.vertices)]
                for i, j in np.argwhere(changed & (prime.child[:, None] < prime.child)):
                    a, b = sorted((prime.vertices[i], prime.vertices[j]))
                    shares[part.nodes[a], part.nodes[b]] = float(share[i, j])
        return shares
