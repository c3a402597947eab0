"""The calls on pairs of genes: as they were estimated, and what editing made of them."""

from dataclasses import dataclass
from enum import IntEnum
from typing import Any, NamedTuple

import numpy as np

from orthomend.base.arrays import Arrays


class Cause(IntEnum):
    """What decided a pair's estimate. The numbers are stored."""

    UNRECORDED = 0  # in the results of formats 1 and 2
    GIVEN = 1  # another tool's graph
    BEST_HIT = 2  # the estimator of that name
    CLOSEST = 3  # called, and each is the other's closest relative in its species
    COPY = 4  # called, and so is a closer relative
    LINEAGE = 5  # called by the drawn trees, though a closer relative is not
    IN_PLACE = 6  # called, and gene order speaks against a closer relative
    INDIRECT = 7  # called by way of their relatives, since they have no hit
    TREES = 8  # not called, by the drawn trees
    OUT_OF_PLACE = 9  # not called, and gene order speaks against it
    NO_HIT = 10  # not called, since they do not hit each other


@dataclass(frozen=True)
class Calls(Arrays):
    """The estimated families of one shard. Twins are left out, and their stand-ins speak for them.

    Family ``f`` has the genes ``genes[start[f]:start[f + 1]]``, ascending. Its pairs are
    ``pair_start[f]:pair_start[f + 1]`` of the last five arrays, ordered as by ``np.triu_indices``.
    """

    start: np.ndarray  # int64
    genes: np.ndarray  # int32
    trees: np.ndarray  # int32: how many were drawn for each family's group
    pair_start: np.ndarray  # int64
    edge: np.ndarray  # bool: in the estimated graph
    support: np.ndarray  # float32: the probability of orthology
    cost: np.ndarray  # float32: the price of flipping the pair, and with it all its twins' pairs
    cause: np.ndarray  # uint8
    distance: np.ndarray  # float32: NaN throughout where there are no scores

    def __len__(self) -> int:
        return len(self.start) - 1

    def members(self, family: int) -> np.ndarray:
        return self.genes[self.start[family] : self.start[family + 1]]

    def pairs(self, family: int) -> slice:
        return slice(self.pair_start[family], self.pair_start[family + 1])

    def merges(self, family: int) -> slice:
        """Return a family's rows among the merges of ``Edits``."""
        return slice(self.start[family] - family, self.start[family + 1] - family - 1)


@dataclass(frozen=True)
class Edits(Arrays):
    """The edited families of one shard, in the order of its ``Calls``.

    The n - 1 merges of a family of n genes form a binary tree: nodes 0 to n - 1 are its genes, and
    merge ``m`` makes node n + m. Contracting the branches between merges with the same ``joined``
    gives the cotree.
    """

    # For each merge
    left: np.ndarray  # int32
    right: np.ndarray  # int32
    joined: np.ndarray  # bool: the two sides are orthologs
    # For each pair, like Calls.edge
    ortholog: np.ndarray  # bool
    # For each edit, in the order of np.flatnonzero(ortholog != Calls.edge)
    edit_merge: np.ndarray  # int32: the merge m, within its family, that flips the pair
    # For each family
    prime_modules: np.ndarray  # int32
    total_cost: np.ndarray  # float64
    lower_bound: np.ndarray  # float64
    optimal: np.ndarray  # bool


class FamilyCalls(NamedTuple):
    """One family's part of ``Calls`` and ``Edits``."""

    genes: np.ndarray
    trees: int
    edge: np.ndarray
    ortholog: np.ndarray
    support: np.ndarray
    cost: np.ndarray
    cause: np.ndarray
    edit_merge: np.ndarray
    left: np.ndarray
    right: np.ndarray

    @classmethod
    def of_twins(cls, stand_in: int) -> "FamilyCalls":
        """Return those of a family that is just one gene's twins, and so was never estimated."""
        flags = np.empty(0, np.bool_)
        values = np.empty(0, np.float32)
        numbers = np.empty(0, np.int32)
        return cls(np.array([stand_in]), 0, flags, flags, values, values, *[numbers] * 4)

    def pair(self, a: int, b: int) -> int:
        """Return the index of the pair of two of its genes."""
        low, high = sorted(np.searchsorted(self.genes, [a, b]).tolist())
        return pair_index(low, high, len(self.genes))


def pair_index(low: Any, high: Any, size: int) -> Any:
    """Return where a pair of positions comes in ``np.triu_indices(size, 1)``."""
    return low * (2 * size - low - 3) // 2 + high - 1
