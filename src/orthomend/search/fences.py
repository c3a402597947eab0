"""The hits between two sets of ``model.twins``.

They can only make homologs of the sets' groups, and a few are enough for that. So in a set with
twins, one gene of each cluster speaks for the others.
"""

import numpy as np

from orthomend.search.pairs import Pairs
from orthomend.search.records import Clusters, Proteins
from orthomend.search.sets import ranks


class Fences:
    def __init__(
        self, set_of: np.ndarray, kept: np.ndarray, proteins: Proteins, clusters: Clusters
    ) -> None:
        genes = np.flatnonzero(kept)
        sequence = proteins.of_gene[genes]
        unit = set_of[genes].astype(np.int64) << 32 | clusters.cluster[sequence]
        speaks = (ranks(unit, -sequence) == 0) | (set_of[genes] < 0)
        self._set_of = set_of
        self._speaks = np.zeros(len(kept), np.bool_)
        self._speaks[genes] = speaks
        self._gene = np.zeros(len(proteins), np.int64)  # for each sequence: its speaker, if any
        self._gene[sequence] = genes
        self._gene[sequence[speaks]] = genes[speaks]

    def pairs(self, sequences: Pairs) -> Pairs:
        a, b = sequences
        wanted = self._wanted(self._gene[a], self._gene[b])
        return a[wanted], b[wanted]

    def hits(self, hits: np.ndarray) -> np.ndarray:
        return hits[self._wanted(hits["query"], hits["subject"])]

    def _wanted(self, a: np.ndarray, b: np.ndarray) -> np.ndarray:
        return (self._set_of[a] == self._set_of[b]) | (self._speaks[a] & self._speaks[b])
