"""What the resolve stage hands on."""

from dataclasses import dataclass

import numpy as np


@dataclass(frozen=True)
class GeneTree:
    """A binary tree. Nodes 0 to n - 1 are the family's genes, and inner node i is node n + i."""

    # For each inner node
    children: list[list[int]]
    speciation: list[bool]
    in_cotree: list[bool]
    shown: list[bool]  # False where nothing resolves the polytomy that the node is part of
    support: list[float]
    overlap: list[bool]  # its two sides share a species
    # For each node
    place: list[int]  # the last common ancestor of its species
    length: list[float] | None
    start: list[int]  # its genes are order[start:stop]
    stop: list[int]
    order: list[int]
    hogs: np.ndarray  # see ``hogs.levels``
    contradicts: bool  # the species tree
