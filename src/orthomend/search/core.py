"""Choosing the core of a study of many species, and leaving out the pairs that it spares."""

import numpy as np

from orthomend.base.arrays import distinct, members
from orthomend.base.kernels import kernel
from orthomend.model.core import CORE, NEAREST_SPECIES, Core
from orthomend.search.groups import Groups
from orthomend.search.pairwise import GAP, Aligner
from orthomend.search.records import Clusters
from orthomend.search.sets import Sets

MOST_FOR_ALL_PAIRS = 100  # species. Up to here, a core would not save half of the pairs.
_GROUPS = 60  # the most widespread ones, on which the species are compared
_FOR_EACH_SPECIES = 10  # groups at least


def chosen_core(groups: Groups, species: np.ndarray, population: np.ndarray) -> Core:
    """``species`` are the genes', and ``population`` numbers those that count as one."""
    apart = _rough_distances(groups, species, np.unique(population, return_index=True)[1])
    order: list[int] = []
    nearest = np.ones(len(apart), np.float32)
    for _ in range(len(apart)):
        if len(order) < CORE:  # The farthest ones would be the oddest, so these serve the most.
            merit = -(np.minimum(apart, nearest) ** 2).sum(axis=1, dtype=np.float64)
        else:
            merit = nearest.astype(np.float64)
        merit[order] = -np.inf
        order.append(int(merit.argmax()))
        nearest = np.minimum(nearest, apart[order[-1]])
    return Core(np.argsort(order)[population], apart[np.ix_(order, order)])


def _rough_distances(groups: Groups, species: np.ndarray, chosen: np.ndarray) -> np.ndarray:
    """Return for the chosen species the share of the residues that differ in single-copy genes."""
    proteins = groups.proteins
    place = np.full(species.max() + 1, -1)
    place[chosen] = np.arange(len(chosen))
    genes = np.flatnonzero((proteins.of_gene >= 0) & (place[species] >= 0))
    genes_of = Sets(proteins.of_gene[genes], genes, len(proteins))
    aligner = Aligner(proteins)
    differing, columns = np.zeros((2, len(chosen), len(chosen)), np.int64)
    measured = np.zeros(len(chosen), np.int64)
    used = 0
    for group in np.argsort(-groups.species.sizes(), kind="stable").tolist():
        if used >= _GROUPS and measured.min() >= _FOR_EACH_SPECIES:
            break
        genes = genes_of.of_each(groups.sequences[group])[1]
        own = place[species[genes]]
        single = np.bincount(own)[own] == 1
        genes, own = genes[single], own[single]
        if len(own) > 1 and (used < _GROUPS or measured[own].min() < _FOR_EACH_SPECIES):
            rows = aligner.stack(groups.centre[group], proteins.of_gene[genes])
            _count_differences(rows, own, differing, columns)
            measured[own] += 1
            used += 1
    apart = np.divide(differing, columns, out=np.ones(columns.shape), where=columns > 0)
    np.fill_diagonal(apart, 0)
    return apart.astype(np.float32)


@kernel
def _count_differences(
    rows: np.ndarray, own: np.ndarray, differing: np.ndarray, columns: np.ndarray
) -> None:
    for a in range(len(rows)):
        for b in range(a):
            both = unlike = 0
            for column in range(rows.shape[1]):
                filled = (rows[a, column] != GAP) & (rows[b, column] != GAP)
                both += filled
                unlike += filled & (rows[a, column] != rows[b, column])
            for x, y in ((own[a], own[b]), (own[b], own[a])):
                differing[x, y] += unlike
                columns[x, y] += both


class Thinning:
    """Tells which pairs of sequences are aligned. ``species`` are each sequence's.

    The core and the nearest species are taken among those that have the family, so one that is
    rare keeps all its pairs. Within a cluster, so are the nearest among those that have it.
    """

    def __init__(self, core: Core, species: Sets, clusters: Clusters) -> None:
        self._core = core
        self._ranks = Sets(species.labels(), core.rank[species.items], len(species))
        self._cluster = clusters.cluster

    def family(self, sequences: np.ndarray) -> "Wanted":
        sequences = distinct(sequences)
        place, rank = self._ranks.of_each(sequences)
        ranks, column = np.unique(rank, return_inverse=True)
        rows = np.zeros((2, len(sequences), len(ranks)), np.bool_)
        _add_rows(rows[0], place, column, np.arange(len(ranks)), self._core.among(ranks))
        cluster = np.unique(self._cluster[sequences], return_inverse=True)[1]
        for _, some in members(cluster[place]):
            columns, own = np.unique(column[some], return_inverse=True)
            _add_rows(rows[1], place[some], own, columns, self._core.among(ranks[columns], 0))
        return Wanted(sequences, cluster, Sets(place, column, len(sequences)), rows)

    def kept(self, pairs: np.ndarray, family: np.ndarray) -> np.ndarray:
        """Mark the wanted ones among two rows of sequences. ``family`` numbers each pair's."""
        kept = np.ones(len(family), np.bool_)
        for _, rows in members(family):
            if len(rows) > CORE + NEAREST_SPECIES:
                kept[rows] = self.family(pairs[:, rows].ravel()).marks(*pairs[:, rows])
        return kept


class Wanted:
    """For each sequence of a family, the species that it wants: anywhere, and in its cluster."""

    def __init__(
        self, sequences: np.ndarray, cluster: np.ndarray, columns: Sets, rows: np.ndarray
    ) -> None:
        self._sequences = sequences
        self._cluster = cluster
        self._columns = columns
        self._rows = rows

    def marks(self, a: np.ndarray, b: np.ndarray) -> np.ndarray:
        a, b = np.searchsorted(self._sequences, [a, b])
        pair, column = self._columns.of_each(b)
        near = self._rows[1, a[pair], column] & (self._cluster[a] == self._cluster[b])[pair]
        return np.bincount(pair[near | self._rows[0, a[pair], column]], minlength=len(a)) > 0


@kernel
def _add_rows(
    rows: np.ndarray, place: np.ndarray, own: np.ndarray, columns: np.ndarray, compared: np.ndarray
) -> None:
    """Mark, in each row of ``place``, the ``columns`` that are compared with its ``own``."""
    for item in range(len(place)):
        for other, column in enumerate(columns):
            rows[place[item], column] |= compared[own[item], other]
