"""The stored calls among the genes of a group."""

from typing import NamedTuple

import numpy as np

from orthomend.base.arrays import upper
from orthomend.estimate.odds import as_weighed
from orthomend.grow.constants import PARTED
from orthomend.grow.earlier import Earlier
from orthomend.model.calls import Cause, pair_index
from orthomend.model.groups import MEMBER, PAIR
from orthomend.search.sets import Sets


class Stored(NamedTuple):
    """Square matrices as in ``Graph``. The support is NaN for genes that shared no group."""

    support: np.ndarray
    transfer: np.ndarray
    cause: np.ndarray
    cost: np.ndarray  # for one pair of genes, whatever their twins
    ortholog: np.ndarray  # after editing
    trees: int


class Memory:
    """``forgotten`` marks the genes whose calls are to be made afresh, such as the new ones.

    ``group``, ``part`` and ``pace`` are the old ones of each gene, or -1 and NaN for those.
    """

    def __init__(self, earlier: Earlier, forgotten: np.ndarray) -> None:
        study = self._study = earlier.study
        self._now = earlier.now
        self._family = np.where(forgotten, -1, earlier.spread(study.placement.family, -1))
        self.group = np.where(forgotten, -1, earlier.spread(study.placement.group, -1))
        self._sizes = np.bincount(study.placement.group[study.placement.stand_in < 0] + 1)[1:]
        members = np.concatenate([np.empty(0, MEMBER), *study.of_shards("parts.npy")])
        self.part = np.full(len(forgotten), -1)
        self.part[earlier.now[members["gene"]]] = members["first"]
        self.pace = np.full(len(forgotten), np.nan)
        self.pace[earlier.now[members["gene"]]] = members["pace"]
        transfers = np.concatenate([np.empty(0, PAIR), *study.of_shards("transfers.npy")])
        self._transfers = _Pairs(earlier, transfers["a"], transfers["b"], transfers["value"])
        a, b = np.hstack(list(study.of_shards("misplaced.npy")))
        self._misplaced = _Pairs(earlier, a, b, np.full(len(a), Cause.OUT_OF_PLACE, np.uint8))

    def is_whole(self, genes: np.ndarray) -> bool:
        """Tell whether some genes are all of one old group, and no others."""
        group = self.group[genes]
        return bool(
            group[0] >= 0 and self._sizes[group[0]] == len(genes) == (group == group[0]).sum()
        )

    def among(self, genes: np.ndarray) -> Stored:
        group, family = self.group[genes], self._family[genes]
        together = (group[:, None] == group) & (group >= 0)
        support = np.where(together, np.float32(PARTED), np.float32(np.nan))
        transfer = np.zeros(support.shape, np.float32)
        cause = np.full(support.shape, Cause.TREES, np.uint8)
        cost = np.zeros(support.shape, np.float32)
        ortholog = np.zeros(support.shape, np.bool_)
        self._transfers.fill(genes, transfer)
        self._misplaced.fill(genes, cause)
        trees = 0
        for number in set(family.tolist()) - {-1}:
            calls = self._study.calls(number)
            here = np.flatnonzero(family == number)
            there = np.searchsorted(self._now[calls.genes], genes[here])
            low, high = upper(len(here)).nonzero()
            stored = pair_index(there[low], there[high], len(calls.genes))
            a, b = here[low], here[high]
            size = self._study.twins.size[calls.genes[there]]
            support[a, b] = support[b, a] = as_weighed(calls.support[stored])
            cause[a, b] = cause[b, a] = calls.cause[stored]
            cost[a, b] = cost[b, a] = calls.cost[stored] / (size[low] * size[high])
            ortholog[a, b] = ortholog[b, a] = calls.ortholog[stored]
            trees = max(trees, calls.trees)
        return Stored(support, transfer, cause, cost, ortholog, trees)


class _Pairs:
    """A value for each of a few pairs of old genes."""

    def __init__(self, earlier: Earlier, a: np.ndarray, b: np.ndarray, values: np.ndarray) -> None:
        self._rows = Sets(earlier.now[a], np.arange(len(a)), len(earlier.genes))
        self._has = self._rows.sizes() > 0
        self._other = earlier.now[b]
        self._values = values

    def fill(self, genes: np.ndarray, matrix: np.ndarray) -> None:
        if self._has[genes].any():
            a, rows = self._rows.of_each(genes)
            b = np.searchsorted(genes, self._other[rows]) % len(genes)
            inside = genes[b] == self._other[rows]
            a, b = a[inside], b[inside]
            matrix[a, b] = matrix[b, a] = self._values[rows[inside]]
